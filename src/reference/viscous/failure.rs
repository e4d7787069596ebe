//! Why there is no solution, and how that is put to the user.

use super::mesh::MAX_ELEMENTS;
use crate::problem::fit::FitError;
use crate::reference::ReferenceError;
use crate::support::format;
use crate::support::progress::Cancelled;

/// Why one solve stopped short.
#[derive(Clone, Copy, Debug)]
pub(super) enum MarchError {
    Cancelled(Cancelled),
    /// The time is measured from the start.
    Stopped(StopReason, f64),
}

impl From<Cancelled> for MarchError {
    fn from(cancelled: Cancelled) -> Self {
        Self::Cancelled(cancelled)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StopReason {
    OutOfWork,
    TooManyElements,
    Unbounded,
    /// Newton's iteration does not converge even on the shortest step.
    StepFailed,
}

impl StopReason {
    /// The message for a solve that stopped at `t`, where all the solves were allowed `work`.
    pub fn explain(self, work: f64, t: f64) -> ReferenceError {
        let t = format::short(t, 4);
        ReferenceError::GaveUp(match self {
            Self::OutOfWork => format!(
                "the solution changes too fast or too often to be followed to the end within the limit \
                 of {work:e} node updates (stopped at t = {t}); try an earlier end time or a larger ν"
            ),
            Self::TooManyElements => {
                format!("the solution has too much detail for {MAX_ELEMENTS} elements at t = {t}")
            }
            Self::Unbounded => format!("the solution grows without bound, near t = {t}"),
            Self::StepFailed => format!(
                "even the shortest step fails at t = {t}, where the solution blows up, a layer is too \
                 thin or a formula is not finite"
            ),
        })
    }
}

/// Why a formula that could not be fitted along `variable` allows no solution.
pub(super) fn unusable_formula(name: &str, variable: &str, error: FitError) -> ReferenceError {
    let (trouble, place) = match error {
        FitError::Cancelled(cancelled) => return cancelled.into(),
        FitError::NotFinite(place) => ("is not finite at", place),
        FitError::Unbounded(place) => ("is unbounded near", place),
        FitError::TooWild(place) => ("oscillates too often to be followed beyond", place),
        FitError::LostDigits(place) => ("loses its digits to rounding near", place),
        FitError::GrowsTooFast => return ReferenceError::GaveUp(format!("{name} grows too fast")),
    };
    ReferenceError::GaveUp(format!("{name} {trouble} {variable} = {}", format::short(place, 6)))
}

//! The one driver of Newton's iteration: when to stop, and when to give up.

use crate::scheme::StepError;
use crate::support::progress::Cancelled;

/// A generous limit: Newton's iteration takes a handful once it is near the root.
const MAX_ITERATIONS: u32 = 50;
/// The error that may be left in u, as a share of max|u|. It is an empirical choice: far below any
/// truncation error, and some thousands of roundings, so that a solve can reach it.
const TOLERANCE: f64 = 1e-12;
/// Updates below this share of max|u| that have stopped shrinking are rounding error, which the
/// matrix magnifies by its condition number, of order r. The size is an empirical margin.
const ROUNDING: f64 = 1e-9;
/// For a solution that has decayed to nothing. Not far below this, the rounding errors of an update
/// are subnormal, and a relative test means nothing.
const FLOOR: f64 = 1e-290;
/// After a first update below this share of max|u|, the Jacobian is as good as new: it is off by
/// about that share, so reusing it still gains some three digits.
const SMALL_UPDATE: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scheme) enum JacobianPolicy {
    Refresh,
    Reuse,
}

/// What one iteration did, in the maximum norm.
#[derive(Clone, Copy, Debug)]
pub(in crate::scheme) struct NewtonUpdate {
    pub change: f64,
    /// The size of u, at the old or the new level.
    pub size: f64,
}

/// Iterates towards time level `level`, at least once.
///
/// Updates are judged, not residuals: a small residual would freeze a slowly changing solution.
pub(in crate::scheme) fn converge(
    level: u64,
    mut iterate: impl FnMut(JacobianPolicy) -> Result<NewtonUpdate, Cancelled>,
) -> Result<(), StepError> {
    let (mut jacobian, mut previous) = (JacobianPolicy::Refresh, None::<f64>);
    for _ in 0..MAX_ITERATIONS {
        let NewtonUpdate { change, size } = iterate(jacobian)?;
        if !(change + size).is_finite() {
            break;
        }
        let is_done = match previous.map(|previous| change / previous) {
            // At this rate all later updates sum to under 2·rate·change; the rest is a margin.
            Some(rate @ ..0.5) => (10.0 * rate).min(1.0) * change <= TOLERANCE * size,
            Some(_) if jacobian == JacobianPolicy::Refresh => change <= ROUNDING * size,
            _ => change <= TOLERANCE * size,
        };
        if is_done || change < FLOOR {
            return Ok(());
        }
        let is_close = jacobian == JacobianPolicy::Refresh && change < SMALL_UPDATE * size;
        jacobian = if is_close { JacobianPolicy::Reuse } else { JacobianPolicy::Refresh };
        previous = Some(change);
    }
    Err(StepError::Failed { step: level, cause: "Newton's iteration did not converge".to_owned() })
}

//! The entropy solution at ν = 0, with any ends and source, by characteristics.
//!
//! With u = φₓ and s = Sₓ the equation is φₜ + φₓ²/2 = S. Its characteristics obey x′ = u, u′ = s and
//! φ′ = u²/2 + S, and where several reach one point the least φ holds. They are carried as a curve
//! of polynomial arcs, with no grid. The problem is solved twice, with different tolerances and
//! steps, and the uncertainty covers both the errors that were allowed and the difference.

mod arc;
mod characteristic;
mod effort;
mod ends;
mod envelope;
mod forcing;
mod march;
mod model;
mod profile;
mod series;
mod stage;
mod steady;
#[cfg(test)]
mod tests;
mod transport;

use super::{Estimate, ReferenceError};
use crate::problem::{Boundary, EndCondition, Piecewise, Problem};
use crate::support::format;
use crate::support::progress::{Cancelled, Progress};
use effort::{Effort, Failure};
use march::Run;
use model::Model;
use profile::Profile;

/// Tried in turn, each with the seconds of work that one run may take.
const TOLERANCES: [(f64, f64); 2] = [(1e-12, 3.0), (1e-9, 4.0)];
/// The second run's tolerance is this much looser, and its steps this much shorter.
const CHECK: [f64; 2] = [30.0, 0.77];
/// One time takes a part of one step, and so far less than this.
const SECONDS_FOR_A_SLICE: f64 = 2.0;

#[derive(Debug)]
pub(super) struct Inviscid {
    model: Model,
    /// The solution, and its check.
    runs: [Run; 2],
}

impl Inviscid {
    pub fn new(
        problem: &Problem,
        fitted: &Piecewise,
        progress: &Progress,
    ) -> Result<Self, ReferenceError> {
        let model = Model::new(problem, fitted, progress)?;
        let mut halt = (Failure::Unresolved, problem.t_start);
        for (tolerance, seconds) in TOLERANCES {
            let run =
                |settings| Run::new(&model, fitted, settings, &Effort::new(seconds, progress));
            let (first, second) =
                rayon::join(|| run([tolerance, 1.0]), || run([CHECK[0] * tolerance, CHECK[1]]));
            match first.and_then(|first| Ok([first, second?])) {
                Ok(runs) => return Ok(Self { model, runs }),
                Err((Failure::Cancelled, _)) => return Err(Cancelled.into()),
                Err(other) => halt = other,
            }
        }
        let reason = match halt.0 {
            Failure::OutOfWork => "following the characteristics takes more than a few seconds",
            Failure::OutOfMemory => "the solution has too many pieces to keep in memory",
            _ => "the characteristics cannot be followed accurately",
        };
        Err(ReferenceError::GaveUp(format!(
            "{reason} (stopped at t = {})",
            format::short(halt.1, 3)
        )))
    }

    pub fn at(&self, t: f64) -> Slice<'_> {
        let (problem, progress) = (&self.model.problem, Progress::default());
        let effort = Effort::new(SECONDS_FOR_A_SLICE, &progress);
        // The last step of a scheme may pass the end time by a rounding.
        let is_covered = t <= problem.t_end + 1e-9 * problem.duration();
        let profile = |run| is_covered.then(|| Profile::new(&self.model, run, t, &effort).ok())?;
        Slice { problem, t, profiles: self.runs.each_ref().map(profile) }
    }
}

pub(super) struct Slice<'a> {
    problem: &'a Problem,
    t: f64,
    profiles: [Option<Profile>; 2],
}

impl Slice<'_> {
    pub fn estimate(&self, x: f64) -> Estimate {
        match (self.given(x), &self.profiles) {
            (Some(value), _) => Estimate { value, uncertainty: 0.0 },
            (None, [Some(solution), Some(check)]) => {
                let Estimate { value, uncertainty } = solution.estimate(x);
                Estimate { value, uncertainty: uncertainty + (value - check.value(x)).abs() }
            }
            (None, [first, second]) => {
                let value = first.as_ref().or(second.as_ref()).map_or(f64::NAN, |p| p.value(x));
                Estimate { value, uncertainty: f64::INFINITY }
            }
        }
    }

    /// The value at an end or at the start, as the problem gives it.
    fn given(&self, x: f64) -> Option<f64> {
        let Problem { domain, boundary, t_start, .. } = self.problem;
        if let Boundary::Ends(ends) = boundary
            && let Some(side) = domain.ends().iter().position(|&end| end == x)
            && let EndCondition::Value(formula) = &ends[side]
        {
            return Some(formula.eval(x, self.t, 0.0));
        }
        let repeats = self.problem.is_periodic() && !(domain.a..domain.b).contains(&x);
        let x = if repeats { domain.a + (x - domain.a).rem_euclid(domain.length()) } else { x };
        (self.t <= *t_start).then(|| self.problem.initial_value(x, 0.0))
    }
}

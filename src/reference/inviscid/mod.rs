//! The entropy solution of uₜ + u uₓ = s(x, t), with any ends, by the method of characteristics.
//!
//! With u = φₓ and s = Sₓ the equation is the Hamilton–Jacobi equation φₜ + φₓ²/2 = S. Its
//! characteristics obey x′ = u, u′ = s and φ′ = u²/2 + S. Where several reach one point, the entropy
//! solution takes the one of least φ (the Lax–Oleinik formula). There is no grid. The graph of u is
//! held as a curve of polynomial pieces in the (x, u) plane, and each time step has three parts:
//!
//! 1. List the characteristics that start in the step: from the curve, in fans and at the ends.
//! 2. Transport them. The curve folds over where they cross.
//! 3. Take the lower envelope of φ. This cuts each fold by equal areas, and so places the shocks.
//!
//! The problem is solved twice, with different tolerances and steps. The uncertainty is the sum of
//! the first run's own estimate of its error and the difference between the two.
//!
//! Each file uses only those above it here.
//!
//! | File | Its job |
//! | --- | --- |
//! | `budget`, `scales` | The limit on work, and the tolerances |
//! | `chebyshev`, `quadrature` | Polynomials on [−1, 1], and adaptive integrals |
//! | `piece`, `interpolation` | One piece of the curve, and fitting pieces to a curve |
//! | `source`, `data` | The source and the end values, with their breakpoints |
//! | `collocation`, `characteristic` | One step of one characteristic, and its whole path |
//! | `slab` | Part 1 of a step |
//! | `transport` | Part 2 |
//! | `envelope` | Part 3 |
//! | `ends`, `steady` | When a step must stop for an end, and when a run may stop |
//! | `march` | The time loop |
//! | `profile` | u and its uncertainty at one time |

mod budget;
mod characteristic;
mod chebyshev;
mod collocation;
mod data;
mod ends;
mod envelope;
mod interpolation;
mod march;
mod piece;
mod profile;
mod quadrature;
mod scales;
mod slab;
mod source;
mod steady;
#[cfg(test)]
mod tests;
mod transport;

use super::{Estimate, ReferenceError};
use crate::problem::{Boundary, EndCondition, Piecewise, Problem};
use crate::support::format;
use crate::support::progress::{Cancelled, Progress};
use budget::{Failure, WorkBudget};
use data::ProblemData;
use march::{March, MarchFailure, MarchSettings};
use profile::PiecewiseProfile;

/// The tolerances that are tried in turn, each with the seconds of work that one run may take.
const ATTEMPTS: [(f64, f64); 2] = [(1e-12, 3.0), (1e-9, 4.0)];
/// The check run's tolerance is this many times looser, so that its error is the larger.
const CHECK_LOOSENING: f64 = 30.0;
/// Its steps are shorter by this factor, which is no simple fraction.
const CHECK_STEP_SCALE: f64 = 0.77;
/// The solution at one time takes a part of one step, and so far less work than this.
const SECONDS_FOR_A_SLICE: f64 = 2.0;
/// The last step of a scheme may pass the end time by rounding, but not by this share of the run.
const OVERRUN: f64 = 1e-9;

#[derive(Debug)]
pub(super) struct Inviscid {
    data: ProblemData,
    /// The run that gives the solution, and the one that checks it.
    marches: [March; 2],
}

impl Inviscid {
    pub fn new(
        problem: &Problem,
        initial: &Piecewise,
        progress: &Progress,
    ) -> Result<Self, ReferenceError> {
        let data = ProblemData::new(problem, initial, progress)?;
        let mut failure = MarchFailure { cause: Failure::Unresolved, t: problem.t_start };
        for (tolerance, seconds) in ATTEMPTS {
            let march = |tolerance, step_scale| {
                let settings = MarchSettings { tolerance, step_scale };
                March::new(&data, initial, settings, &WorkBudget::new(seconds, progress))
            };
            let outcomes = rayon::join(
                || march(tolerance, 1.0),
                || march(CHECK_LOOSENING * tolerance, CHECK_STEP_SCALE),
            );
            match outcomes {
                (Ok(solution), Ok(check)) => return Ok(Self { data, marches: [solution, check] }),
                (Err(stopped), _) | (_, Err(stopped)) => failure = stopped,
            }
        }
        let reason = match failure.cause {
            Failure::Cancelled => return Err(Cancelled.into()),
            Failure::OutOfWork => "following the characteristics takes more than a few seconds",
            Failure::OutOfMemory => "the solution has too many pieces to keep in memory",
            Failure::Unresolved => "the characteristics cannot be followed accurately",
        };
        let t = format::short(failure.t, 3);
        Err(ReferenceError::GaveUp(format!("{reason} (stopped at t = {t})")))
    }

    pub fn at(&self, t: f64) -> Slice<'_> {
        let (problem, progress) = (&self.data.problem, Progress::default());
        let budget = WorkBudget::new(SECONDS_FOR_A_SLICE, &progress);
        let profile = |march| PiecewiseProfile::new(&self.data, march, t, &budget).ok();
        let is_in_the_run = t <= problem.t_end + OVERRUN * problem.duration();
        let profiles =
            if is_in_the_run { self.marches.each_ref().map(profile) } else { [None, None] };
        Slice { problem, t, profiles }
    }
}

/// The solution at one time.
pub(super) struct Slice<'a> {
    problem: &'a Problem,
    t: f64,
    /// The solution and its check. Each is `None` if it could not be carried to this time.
    profiles: [Option<PiecewiseProfile>; 2],
}

impl Slice<'_> {
    pub fn estimate(&self, x: f64) -> Estimate {
        if let Some(value) = self.given_value(x) {
            return Estimate { value, uncertainty: 0.0 };
        }
        match &self.profiles {
            [Some(solution), Some(check)] => {
                let Estimate { value, uncertainty } = solution.estimate(x);
                Estimate { value, uncertainty: uncertainty + (value - check.value(x)).abs() }
            }
            [Some(unchecked), None] | [None, Some(unchecked)] => {
                Estimate { value: unchecked.value(x), uncertainty: f64::INFINITY }
            }
            [None, None] => Estimate { value: f64::NAN, uncertainty: f64::INFINITY },
        }
    }

    /// The value at an end or at the start, as the problem gives it.
    fn given_value(&self, x: f64) -> Option<f64> {
        let Problem { domain, boundary, t_start, .. } = self.problem;
        if let Boundary::Ends(ends) = boundary
            && let Some(side) = domain.ends().iter().position(|&end| end == x)
            && let EndCondition::Value(formula) = &ends[side]
        {
            return Some(formula.eval(x, self.t, 0.0));
        }
        if self.t <= *t_start {
            let wraps = self.problem.is_periodic() && !(domain.a..domain.b).contains(&x);
            let x = if wraps { domain.a + (x - domain.a).rem_euclid(domain.length()) } else { x };
            return Some(self.problem.initial_value(x, 0.0));
        }
        None
    }
}

//! Moving k so that a run stays stable.

use std::sync::Arc;

use crate::scenario::Key;
use crate::scheme::SLACK;
use crate::simulation::Experiment;
use crate::support::{format, rounding};

/// On its limit a scheme no longer damps the shortest wave, so k keeps this share of it.
const SAFETY: f64 = 0.9;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum StepControl {
    #[default]
    Manual,
    /// k is shortened if it must be, and is then the user's again.
    Once,
    /// k is as near to `longest` as is stable.
    KeepStable { longest: f64 },
}

impl StepControl {
    pub fn is_locked(self) -> bool {
        matches!(self, Self::KeepStable { .. })
    }

    /// With the k that this asks for, unless that run would have too many steps.
    pub fn applied_to(self, experiment: Experiment) -> Experiment {
        let scenario = &experiment.scenario;
        let longest = match self {
            Self::Manual => return experiment,
            Self::Once => scenario.k,
            Self::KeepStable { longest } => longest,
        };
        let k = stable_step(longest, experiment.step_limits());
        let is_usable =
            k != scenario.k && scenario.check_steps_of(k, scenario.problem.t_end).is_ok();
        match is_usable.then(|| scenario.edited(Key::K, format::round_trip(k))) {
            Some(Ok(edited)) => Experiment { scenario: Arc::new(edited), ..experiment },
            _ => experiment,
        }
    }
}

/// A scheme that no step can help has no say.
fn stable_step(longest: f64, limits: impl Iterator<Item = f64>) -> f64 {
    let limit = limits.filter(|&limit| limit > 0.0).fold(f64::INFINITY, f64::min);
    if longest <= limit * (1.0 + SLACK) { longest } else { rounding::round_down(SAFETY * limit, 2) }
}

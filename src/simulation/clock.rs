//! Times and step numbers.

use crate::scenario::Scenario;
use crate::support::{math, rounding};

/// Level n is at `start + n k`, never at a running sum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Clock {
    pub start: f64,
    pub k: f64,
}

impl Clock {
    pub fn of(scenario: &Scenario) -> Self {
        Self { start: scenario.problem.t_start, k: scenario.k }
    }

    pub fn time(self, step: u64) -> f64 {
        self.start + step as f64 * self.k
    }

    /// The time of a step without its last-digit noise: 0.3, not 0.30000000000000004.
    pub fn tidy_time(self, step: u64) -> f64 {
        let tidy = rounding::round(self.time(step), 15).max(self.start);
        if self.locate(tidy) == (step, None) { tidy } else { self.time(step) }
    }

    /// The last level at or before `t`, and the short step from it to `t` if one is needed.
    pub fn locate(self, t: f64) -> (u64, Option<f64>) {
        let steps = (t - self.start) / self.k;
        let nearest = steps.round() as u64;
        if (t - self.time(nearest)).abs() <= (1e-6 * self.k).max(2.0 * f64::EPSILON * t.abs()) {
            // However large k is, a later time is not the start.
            return (nearest, (nearest == 0 && t > self.start).then_some(t - self.start));
        }
        let before = steps.floor() as u64;
        (before, Some(t - self.time(before)).filter(|&short| short > 0.0))
    }

    /// About `intervals` even steps through time up to `end`, each on a whole step but the last.
    pub fn whole_step_times(self, end: f64, intervals: usize) -> Vec<f64> {
        let last = self.locate(end);
        let mut steps: Vec<u64> = math::linspace([0.0, last.0 as f64], intervals)
            .map(|step| step.round() as u64)
            .collect();
        steps.dedup();
        steps
            .into_iter()
            .filter(|&step| (step, None) != last)
            .map(|step| self.tidy_time(step))
            .chain([end])
            .collect()
    }
}

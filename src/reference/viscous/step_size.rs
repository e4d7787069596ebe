//! The elementary step size controller.
//!
//! The error indicator of a step with s stages is proportional to Δtˢ. So a step that showed the
//! error e would just have met the tolerance τ at a length of Δt (τ/e)^(1/s). The next step aims a
//! little short of that, and is kept from changing too fast. The limits here are empirical: they
//! set the cost of a solve, while the tolerance sets its accuracy.

use super::stages::STAGES;

/// The share of the ideal step that is aimed for, since a rejected step is wasted.
const SAFETY: f64 = 0.85;
/// A failed Newton iteration gives no error to scale by, so the step is cut to this share.
const AFTER_DIVERGENCE: f64 = 0.4;
/// The least share of a rejected step that is tried next. The power law is no guide far beyond it.
const LEAST_AFTER_REJECTION: f64 = 0.1;
/// The greatest share that is tried after a second failure, when the power law has proved wrong.
const MOST_AFTER_REPEATED_FAILURE: f64 = 0.3;
/// The least share of an accepted step that is tried next.
const LEAST_AFTER_ACCEPTANCE: f64 = 0.5;
/// The most that a step grows at once, so that the predictor stays a fair first guess.
const MAX_GROWTH: f64 = 3.0;
/// A step grows only if it took no more Newton iterations than this, well short of their limit.
const EASY_ITERATIONS: usize = 14;

pub(super) struct StepSizeController {
    /// The length of the step to try next.
    pub next: f64,
    /// The attempts that have failed since the last accepted step.
    failures: usize,
}

/// What a step that showed `error` should be multiplied by.
pub(super) fn ideal_factor(error: f64, tolerance: f64) -> f64 {
    SAFETY * (tolerance / error).powf(1.0 / STAGES as f64)
}

impl StepSizeController {
    pub fn new(first: f64) -> Self {
        Self { next: first, failures: 0 }
    }

    /// Failing again and again means a jump in time, or a solution that cannot be followed.
    pub fn has_failed_repeatedly(&self) -> bool {
        self.failures > 1
    }

    /// Newton's iteration did not converge on a step of `dt`.
    pub fn diverged(&mut self, dt: f64) {
        self.shorten(dt, AFTER_DIVERGENCE);
    }

    /// A step of `dt` had too large an error, and `factor` is its [`ideal_factor`].
    pub fn rejected(&mut self, dt: f64, factor: f64) {
        self.shorten(dt, factor.max(LEAST_AFTER_REJECTION));
    }

    /// A step of `dt` was accepted. It had been cut from `wanted` to land on a stop.
    pub fn accepted(&mut self, dt: f64, wanted: f64, factor: f64, iterations: usize) {
        let is_easy = self.failures == 0 && iterations <= EASY_ITERATIONS;
        let longest = if is_easy { wanted * MAX_GROWTH } else { wanted };
        self.next = (dt * factor.max(LEAST_AFTER_ACCEPTANCE)).min(longest);
        // A step that was short only because of a stop is no reason to shorten the next.
        if factor > 1.0 {
            self.next = self.next.max(wanted);
        }
        self.failures = 0;
    }

    fn shorten(&mut self, dt: f64, factor: f64) {
        self.failures += 1;
        self.next = dt * factor;
        if self.has_failed_repeatedly() {
            self.next = self.next.min(MOST_AFTER_REPEATED_FAILURE * dt);
        }
    }
}

//! The work that a solve may do.
//!
//! The unit of work is one Newton iteration at one node. Work is counted and not timed, so that a
//! problem gets the same answer on a slow machine as on a fast one.

use crate::support::progress::Progress;

/// The work of all the solves together, which takes about five seconds.
pub(super) const MAX_WORK: f64 = 4e7;
/// What is stored counts as work too, so that the solutions together stay within 120 MB.
const BYTES_PER_WORK: f64 = 120e6 / MAX_WORK;
/// A solve that has passed this many stops is driven by data that keep changing. Constant ends make
/// only four stops.
const FORCED_STOPS: usize = 8;
/// Once such a solve has used this share of its allowance, its total cost is extrapolated.
const EXTRAPOLATE_AFTER: f64 = 0.1;
/// The extrapolated cost is discounted, since the rest of the run may be a third cheaper.
const DISCOUNT: f64 = 0.7;

/// The account of one solve.
pub(super) struct WorkBudget {
    pub allowed: f64,
    pub spent: f64,
    /// What the whole solve stands for in the progress shown, and how much of that is reported.
    announced: f64,
    pub reported: f64,
}

impl WorkBudget {
    pub fn new(allowed: f64, announced: f64) -> Self {
        Self { allowed, spent: 0.0, announced, reported: 0.0 }
    }

    /// A solve costs the greater of its arithmetic and the `bytes` that it has stored.
    pub fn charge_storage(&mut self, bytes: usize) {
        self.spent = self.spent.max(bytes as f64 / BYTES_PER_WORK);
    }

    /// Reports that the share `done` of the solve is finished.
    pub fn report(&mut self, done: f64, progress: &Progress) {
        progress.report(done * self.announced - self.reported);
        self.reported = done * self.announced;
    }

    /// Whether the allowance is used up, or plainly will be before the end.
    pub fn is_exhausted(&self, done: f64, stops_passed: usize) -> bool {
        let is_forced =
            stops_passed >= FORCED_STOPS && self.spent > EXTRAPOLATE_AFTER * self.allowed;
        let growth = if is_forced { (DISCOUNT / done).max(1.0) } else { 1.0 };
        self.spent * growth > self.allowed
    }
}

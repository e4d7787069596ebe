//! What the time loop asks of a scheme.

use std::ops::RangeInclusive;

use crate::problem::fit::FitError;
use crate::problem::{BoundaryData, EndData, TimeFunction};
use crate::support::math::max_abs;
use crate::support::progress::{Cancelled, Progress};

/// A scheme set up for one run.
///
/// The state is the caller's, to clone for checkpoints and short steps. A stepper holds only
/// workspace, so results are identical to the bit however a run is cut into calls.
/// The provided methods suit a state that is u at the N + 1 nodes.
pub(crate) trait Stepper: Send {
    fn initial_state(&self) -> Vec<f64>;

    /// Allocates nothing unless k has changed. After an error the state is of no further use.
    fn advance(&mut self, state: &mut [f64], steps: Steps) -> Result<(), StepError>;

    /// Takes a copy of the state to a time between steps, by one step shorter than the run's k.
    /// The copy is only read afterwards. A scheme of three levels must override this.
    fn advance_partway(&mut self, copy: &mut [f64], step: Steps) -> Result<(), StepError> {
        self.advance(copy, step)
    }

    /// Fills all N + 1 nodes. Returns a sentence if the values cannot be trusted.
    fn solution(&mut self, state: &[f64], u: &mut [f64]) -> Option<String> {
        u.copy_from_slice(state);
        None
    }

    /// Whether |u| has passed `limit` or stopped being finite.
    fn has_blown_up(&mut self, state: &[f64], limit: f64) -> bool {
        exceeds(max_abs(state), limit)
    }

    /// Zeroes what has decayed to `negligible`, before it turns subnormal and slow.
    fn flush(&mut self, state: &mut [f64], negligible: f64) {
        state.iter_mut().filter(|value| value.abs() < negligible).for_each(|value| *value = 0.0);
    }

    /// The steps a call needs to reach full speed.
    fn least_chunk(&self) -> u64 {
        1
    }
}

pub(super) fn exceeds(size: f64, limit: f64) -> bool {
    !size.is_finite() || size > limit
}

/// `count` steps from level `first`, where level n is at `t0` + n·`k`.
#[derive(Clone, Copy)]
pub(crate) struct Steps<'a> {
    pub t0: f64,
    pub first: u64,
    pub count: u64,
    pub k: f64,
    pub ends: &'a BoundaryData,
    pub progress: &'a Progress,
}

impl Steps<'_> {
    /// The levels to compute.
    pub(super) fn levels(&self) -> RangeInclusive<u64> {
        self.first + 1..=self.first + self.count
    }

    #[inline]
    pub(super) fn time(&self, level: u64) -> f64 {
        self.t0 + level as f64 * self.k
    }
}

const AHEAD: usize = 64;

/// End values for consecutive levels. One at a time, tabulated ones would cost more than a small grid's step.
#[derive(Clone, Copy)]
pub(super) struct EndsAhead([[f64; AHEAD]; 2]);

impl EndsAhead {
    pub const EMPTY: Self = Self([[0.0; AHEAD]; 2]);

    /// To be called with each of `steps.levels()` in turn.
    #[inline(always)]
    pub fn next(&mut self, steps: &Steps, level: u64) -> [f64; 2] {
        let place = (level - steps.first - 1) as usize % AHEAD;
        if place == 0 {
            self.refill(steps, level);
        }
        [self.0[0][place], self.0[1][place]]
    }

    #[inline(always)]
    fn refill(&mut self, steps: &Steps, level: u64) {
        let time = |ahead: usize| steps.time(level + ahead as u64);
        for (values, end) in self.0.iter_mut().zip(steps.ends.ends()) {
            match end {
                EndData::Value(TimeFunction::Constant(value)) => *values = [*value; AHEAD],
                EndData::Value(TimeFunction::Tabulated(table)) => {
                    *values = table.values(std::array::from_fn(time))
                }
                EndData::Value(formula) => {
                    let left = (steps.first + steps.count + 1 - level).min(AHEAD as u64) as usize;
                    (0..left).for_each(|ahead| values[ahead] = formula.at(time(ahead)));
                }
                EndData::Slope(_) | EndData::Outflow => {}
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum StepError {
    Cancelled,
    Failed {
        /// The level being computed, or 0 while setting up.
        step: u64,
        /// A plain clause, such as "Newton's iteration did not converge".
        cause: String,
    },
}

impl From<Cancelled> for StepError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<FitError> for StepError {
    fn from(error: FitError) -> Self {
        match error {
            FitError::Cancelled(_) => Self::Cancelled,
            _ => Self::Failed { step: 0, cause: format!("the initial data {error}") },
        }
    }
}

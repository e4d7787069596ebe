//! How much work may be done, and why it stops.

use std::cell::Cell;

use crate::support::progress::{Cancelled, Progress};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Failure {
    /// A shorter step may succeed.
    Unresolved,
    OutOfWork,
    OutOfMemory,
    Cancelled,
}

impl From<Cancelled> for Failure {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// Work is counted and not timed, so that a busy computer gets as far as an idle one.
pub(super) struct Effort<'a> {
    /// In about nanoseconds.
    left: Cell<f64>,
    progress: &'a Progress,
}

impl<'a> Effort<'a> {
    pub fn new(seconds: f64, progress: &'a Progress) -> Self {
        Self { left: Cell::new(1e9 * seconds), progress }
    }

    pub fn spend(&self, nanoseconds: f64) -> Result<(), Failure> {
        self.progress.check_cancelled()?;
        self.left.set(self.left.get() - nanoseconds);
        if self.left.get() < 0.0 { Err(Failure::OutOfWork) } else { Ok(()) }
    }
}

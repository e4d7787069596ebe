//! Numerical reference solutions, which can take seconds, and so have a worker of their own.

use std::convert::Infallible;
use std::sync::Arc;

use rayon::prelude::*;

use super::Service;
use crate::simulation::{PreparedProblem, SolveError};
use crate::support::progress::Progress;

#[derive(Default)]
pub(crate) struct References;

impl Service for References {
    type Request = Vec<Arc<PreparedProblem>>;
    /// Each solution is left in its problem, which the other workers share.
    type Reply = Infallible;

    fn serve(
        &mut self,
        problems: Self::Request,
        progress: &Progress,
        _: &(dyn Fn(Infallible) + Sync),
    ) -> Result<(), SolveError> {
        Ok(problems.par_iter().try_for_each(|prepared| prepared.solve(progress))?)
    }
}

//! Successive refinement: solves a problem at one accuracy level after another, while the work lasts.
//!
//! The result is the two finest solutions, whose difference estimates the error. Going from coarse
//! to fine finds a hopeless problem out at the least cost, and each solve shows whether the next
//! can be afforded.

use super::budget::WorkBudget;
use super::dense_output::DenseOutput;
use super::equation::ViscousEquation;
use super::failure::{MarchError, StopReason};
use super::levels::{AccuracyLevel, FALLBACK};
use super::march;
use crate::reference::ReferenceError;
use crate::support::progress::Cancelled;

/// The share of the remaining work that the first, the second and any later solve may use. The first
/// is of no use without a second, which costs at least twice as much, and the second leaves something
/// for the [`FALLBACK`].
const SHARES: [f64; 3] = [0.3, 0.7, 1.0];
/// A level costs two to five times as much as the one before. One that has cost this many times as
/// much, and this share of all the work besides, has met something that it will not get past.
const MAX_COST_RATIO: f64 = 10.0;
const SPARE_SHARE: f64 = 0.125;

/// The two finest solutions within `work`, the finer last.
pub(super) fn two_solutions(
    equation: &ViscousEquation,
    levels: &[AccuracyLevel],
    work: f64,
) -> Result<[DenseOutput; 2], ReferenceError> {
    equation.progress.add_work(work);
    let mut refinement = SolveSequence {
        equation,
        solutions: Vec::new(),
        failure: None,
        work,
        costs: Vec::new(),
        unreported: work,
    };
    for (index, level) in levels.iter().enumerate() {
        if !refinement.is_worth_trying(level) {
            break;
        }
        refinement.solve(level, levels.len() - index)?;
    }
    if refinement.needs_fallback() {
        refinement.solve(&FALLBACK, 1)?;
    }
    let SolveSequence { mut solutions, failure, unreported, .. } = refinement;
    equation.progress.report(unreported);
    if let (Some(fine), Some(coarse)) = (solutions.pop(), solutions.pop()) {
        return Ok([coarse, fine]);
    }
    let (reason, time) = failure.unwrap_or((StopReason::OutOfWork, 0.0));
    Err(reason.explain(work, equation.problem.t_start + time))
}

struct SolveSequence<'a> {
    equation: &'a ViscousEquation<'a>,
    solutions: Vec<DenseOutput>,
    /// What stopped the last solve that failed, and when.
    failure: Option<(StopReason, f64)>,
    /// The limit for all the solves together.
    work: f64,
    /// What each solve has cost, whether or not it reached the end.
    costs: Vec<f64>,
    /// The part of `work` that has not yet been reported as progress.
    unreported: f64,
}

impl SolveSequence<'_> {
    fn last_cost(&self) -> f64 {
        self.costs.last().copied().unwrap_or(self.work)
    }

    fn is_worth_trying(&self, level: &AccuracyLevel) -> bool {
        // A finer level may get past a step that failed, but it is never cheaper.
        let is_stuck = self.failure.is_some_and(|(reason, _)| reason != StopReason::StepFailed);
        let is_too_dear = self.solutions.len() >= 2 && self.last_cost() > level.max_previous_cost;
        !is_stuck && !is_too_dear
    }

    /// Whether the first solve succeeded and the second ran out of work.
    fn needs_fallback(&self) -> bool {
        self.solutions.len() == 1
            && self.costs.len() == 2
            && matches!(self.failure, Some((StopReason::OutOfWork, _)))
    }

    /// `levels_left` counts this level too. They share the unreported progress equally.
    fn solve(&mut self, level: &AccuracyLevel, levels_left: usize) -> Result<(), Cancelled> {
        let left = self.work - self.costs.iter().sum::<f64>();
        let share = SHARES[self.costs.len().min(SHARES.len() - 1)];
        let allowed =
            (share * left).min(MAX_COST_RATIO * self.last_cost() + SPARE_SHARE * self.work);
        let mut budget = WorkBudget::new(allowed, self.unreported / levels_left as f64);
        match march::solve(self.equation, level, &mut budget) {
            Ok(solution) => self.solutions.push(solution),
            Err(MarchError::Stopped(reason, time)) => self.failure = Some((reason, time)),
            Err(MarchError::Cancelled(cancelled)) => return Err(cancelled),
        }
        self.costs.push(budget.spent);
        self.unreported -= budget.reported;
        Ok(())
    }
}

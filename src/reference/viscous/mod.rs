//! The reference solution of uₜ + u uₓ = ν uₓₓ + s for ν > 0.
//!
//! u is a polynomial of high degree on each element of a mesh ([`galerkin`]) that is refined where
//! needed ([`mesh`]) and moves with the layers ([`motion`]). Time is stepped by Radau collocation
//! ([`radau`]), which also gives u between the steps. The problem is solved to finer and
//! finer tolerances ([`solves`]), and the last two solutions give the [`uncertainty`] of the finer.

mod equation;
mod galerkin;
mod history;
mod indicators;
mod lanes;
mod legendre;
mod march;
mod mesh;
mod motion;
mod newton;
mod radau;
mod solves;
mod start;
mod survey;
#[cfg(test)]
mod tests;
mod tridiagonal;
mod uncertainty;

use super::{Estimate, ReferenceError};
use crate::problem::{Domain, EndCondition, Piecewise, Problem};
use crate::support::format;
use crate::support::progress::Progress;
use equation::{Equation, blur};
use history::{History, Profile};
use solves::{LEVELS, Level, MAX_WORK};

/// A solution is of no use if its uncertainty, on average over time, is above this share of u.
const USELESS: f64 = 0.05;
/// Nothing is known after the end time, but a sum of steps may pass it by this share of the run.
const OVERSHOOT: f64 = 1e-12;

#[derive(Debug)]
pub(super) struct Viscous {
    problem: Problem,
    nu: f64,
    history: History,
    /// For each step.
    uncertainties: Vec<f64>,
}

impl Viscous {
    /// `initial` is [`Problem::fit_initial`] for the same ν.
    pub fn new(
        problem: &Problem,
        nu: f64,
        initial: &Piecewise,
        progress: &Progress,
    ) -> Result<Self, ReferenceError> {
        Self::solve(&Equation::new(problem, nu, initial, progress)?, &LEVELS, MAX_WORK)
    }

    fn solve(equation: &Equation, levels: &[Level], work: f64) -> Result<Self, ReferenceError> {
        let [coarse, history] = solves::two_solutions(equation, levels, work)?;
        let uncertainties = uncertainty::by_step(&history, &coarse, equation.progress)?;
        let steps = history.slabs.iter().map(|slab| slab.interval[1] - slab.interval[0]);
        let integral: f64 = steps.zip(&uncertainties).map(|(dt, value)| dt * value).sum();
        let mean = integral / equation.duration;
        if mean.is_nan() || mean > USELESS * history.size {
            return Err(ReferenceError::GaveUp(format!(
                "the solution is so sensitive or so steep that it stays uncertain by about {}",
                format::short(mean, 1)
            )));
        }
        Ok(Self { problem: equation.problem.clone(), nu: equation.nu, history, uncertainties })
    }

    /// The solution at one time, ready to be evaluated at many x.
    pub fn at(&self, t: f64) -> Slice<'_> {
        let elapsed = t - self.problem.t_start;
        // A time that is a jump's but for rounding counts as before it, when u is better known.
        let index = self.history.index_at(elapsed - blur([self.problem.t_start, t]));
        let is_covered = elapsed <= self.problem.duration() * (1.0 + OVERSHOOT) + blur([t; 2]);
        Slice {
            viscous: self,
            t,
            profile: (elapsed > 0.0).then(|| self.history.profile(index, elapsed)),
            uncertainty: if is_covered { self.uncertainties[index] } else { f64::INFINITY },
        }
    }
}

pub(super) struct Slice<'a> {
    viscous: &'a Viscous,
    t: f64,
    /// None at the start.
    profile: Option<Profile>,
    uncertainty: f64,
}

impl Slice<'_> {
    pub fn estimate(&self, x: f64) -> Estimate {
        let Viscous { problem, nu, .. } = self.viscous;
        let Domain { a, b } = problem.domain;
        let given = |value| Estimate { value, uncertainty: 0.0 };
        if let Some(side) = [a, b].iter().position(|&end| end == x)
            && let Some(conditions) = equation::conditions(problem)
            && let EndCondition::Value(formula) = &conditions[side]
        {
            return given(formula.eval(x, self.t, *nu));
        }
        let wraps = problem.is_periodic() && !(a..b).contains(&x);
        let offset = if wraps { (x - a).rem_euclid(b - a) } else { x - a };
        match &self.profile {
            Some(profile) => {
                Estimate { value: profile.value(offset), uncertainty: self.uncertainty }
            }
            None => given(problem.initial_value(if wraps { a + offset } else { x }, *nu)),
        }
    }
}

//! A problem at one viscosity on one grid: all that its schemes share.

use std::sync::Arc;

use super::Stop;
use super::truth::{Truth, usable};
use crate::number::{self, max_abs};
use crate::problem::{Boundary, Ends, Grid, Problem};
use crate::scenario::{Key, Scenario};
use crate::scheme::Setting;
use crate::watch::Watch;

#[derive(Debug)]
pub(crate) struct Case {
    pub truth: Arc<Truth>,
    pub grid: Grid,
    pub(super) ends: Arc<Ends>,
    initial: Vec<f64>,
    /// The least and greatest of the initial and end data.
    pub speeds: [f64; 2],
}

impl Case {
    pub fn new(scenario: &Scenario, nu: f64, watch: &Watch) -> Result<Self, Stop> {
        let truth = Truth::new(scenario, nu, watch)?;
        let initial = Truth::initial_values(&truth.problem, scenario.grid, nu, watch)?;
        let ends = truth.ends(watch)?;
        Self::assemble(Arc::new(truth), Arc::new(ends), scenario.grid, initial)
    }

    pub fn on_grid(&self, grid: Grid, watch: &Watch) -> Result<Self, Stop> {
        let initial = Truth::initial_values(self.problem(), grid, self.nu(), watch)?;
        Self::assemble(self.truth.clone(), self.ends.clone(), grid, initial)
    }

    fn assemble(
        truth: Arc<Truth>,
        ends: Arc<Ends>,
        grid: Grid,
        mut initial: Vec<f64>,
    ) -> Result<Self, Stop> {
        let problem = &truth.problem;
        let keys = if problem.boundary == Boundary::Line {
            [Key::Exact; 2]
        } else {
            [Key::Left, Key::Right]
        };
        let mut values = Vec::new();
        for t in number::spaced(problem.time_span(), 1000) {
            for (key, value) in keys.into_iter().zip(ends.at(t).into_iter().flatten()) {
                values.push(usable(key, value, "t", t)?);
            }
        }
        if let Some(formula) = &problem.exact {
            for x in number::spaced(grid.domain.ends(), grid.cells.min(1000)) {
                usable(Key::Exact, formula.eval(x, problem.t_end, truth.nu), "x", x)?;
            }
        }
        ends.impose(&mut initial, problem.t_start);
        values.extend(truth.profile.iter().flat_map(|profile| profile.range(grid.domain.ends())));
        let speeds = number::extent(values.iter().chain(&initial).copied()).unwrap_or_default();
        // Rounding error must not make sin πx negative, or put its crest over a stability limit.
        let speeds = speeds
            .map(|u| if u.abs() <= 1e-12 * max_abs(&speeds) { 0.0 } else { number::round(u, 12) });
        Ok(Self { truth, grid, ends, initial, speeds })
    }

    pub fn problem(&self) -> &Problem {
        &self.truth.problem
    }

    pub fn nu(&self) -> f64 {
        self.truth.nu
    }

    pub fn setting(&self, k: f64) -> Setting<'_> {
        Setting {
            problem: self.problem(),
            grid: self.grid,
            nu: self.nu(),
            k,
            initial: &self.initial,
            profile: self.truth.profile.as_ref().map_err(|error| *error),
            ends: &self.ends,
            speeds: self.speeds,
        }
    }

    /// A message about this case, which names its ν if it is one of a sweep.
    pub fn placed(&self, in_sweep: bool, message: &str) -> String {
        if in_sweep {
            format!("With ν = {}: {message}", number::short(self.nu(), 6))
        } else {
            message.to_owned()
        }
    }

    /// The cost of the exact solution at every node, in node updates.
    pub fn exact_work(grid: Grid) -> f64 {
        1000.0 * grid.cells as f64
    }
}

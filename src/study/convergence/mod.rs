//! Errors and observed orders as the grid or the step is refined.

mod finite_volume;
mod orders;

use std::sync::Arc;

use rayon::prelude::*;

use crate::problem::{Grid, Sampling};
use crate::reference::Accuracy;
use crate::scenario::{InputError, Key};
use crate::scheme::{Refinement, Scheme, StabilityNumbers};
use crate::simulation::{Case, CaseSnapshot, Clock, Experiment, Run, SolveError};
use crate::support::norms::Norms;
use crate::support::progress::Progress;
use crate::support::warning::Warning;
use crate::support::{format, suggest};
use orders::LevelRun;

#[derive(Debug)]
pub(crate) struct Convergence {
    pub experiment: Experiment,
    pub series: Vec<ConvergenceSeries>,
}

/// One scheme, from the coarsest level to the finest.
#[derive(Debug)]
pub(crate) struct ConvergenceSeries {
    pub scheme: Scheme,
    pub refinement: Refinement,
    /// That of the reference solution, or `None` if each level is measured against the one before.
    pub accuracy: Option<Accuracy>,
    pub levels: Vec<RefinementLevel>,
    warnings: Vec<Warning>,
}

#[derive(Debug)]
pub(crate) struct RefinementLevel {
    pub grid: Grid,
    pub k: f64,
    pub norms: Option<Norms>,
    /// The largest of the reference solution, unless it is exact.
    pub uncertainty: Option<f64>,
    /// In L₁, L₂ and L∞, against the level before.
    pub orders: [Option<f64>; 3],
    pub seconds: f64,
    pub failure: Option<String>,
}

/// What one refinement multiplies the cells by, and divides k by.
fn factors(refinement: Refinement) -> (usize, f64) {
    match refinement {
        Refinement::HoldR => (2, 4.0),
        Refinement::HoldCourant => (2, 2.0),
        Refinement::HoldK => (2, 1.0),
        Refinement::HoldH => (1, 2.0),
    }
}

/// The largest k on the first level that leaves every level stable.
pub(crate) fn max_stable_k(experiment: &Experiment) -> f64 {
    let scenario = &experiment.scenario;
    let limits = experiment.pairs().flat_map(|(scheme, case)| {
        let numbers = case.discretization(scenario.k).numbers();
        let (more_cells, less_k) =
            factors(scenario.refinement.unwrap_or(scheme.refinement(case.nu())));
        (0..scenario.levels as i32).map(move |level| {
            let h = numbers.h / (more_cells as f64).powi(level);
            scheme.max_stable_k(StabilityNumbers { h, ..numbers }) * less_k.powi(level)
        })
    });
    limits.fold(f64::INFINITY, f64::min)
}

impl Convergence {
    /// Refines the first case of `experiment`, up to `most_cells`.
    pub fn new(
        experiment: &Experiment,
        most_cells: usize,
        progress: &Progress,
    ) -> Result<Self, SolveError> {
        let (scenario, base) = (&experiment.scenario, &experiment.cases[0]);
        let t = scenario.last_time();
        let schemes = scenario
            .schemes
            .iter()
            .filter(|scheme| scheme.applies(&base.discretization(scenario.k)).is_ok());
        let mut plans = Vec::new();
        for scheme in schemes {
            let refinement = scenario.refinement.unwrap_or(scheme.refinement(base.nu()));
            let (more_cells, less_k) = factors(refinement);
            let level = |level| {
                let cells = scenario.grid.cells.saturating_mul(more_cells.pow(level as u32));
                let clock =
                    Clock { k: scenario.k / less_k.powi(level as i32), ..experiment.clock() };
                if cells > most_cells {
                    let message = format!(
                        "level {} has {cells} cells, over the limit of {}",
                        level + 1,
                        format::count(most_cells)
                    );
                    return Err(InputError::new(Key::Levels, message));
                }
                scenario
                    .check_steps_of(clock.k, t)
                    .map(|()| (Grid { cells, ..scenario.grid }, clock))
            };
            plans.push((
                scheme,
                refinement,
                (0..scenario.levels).map(level).collect::<Result<Vec<_>, _>>()?,
            ));
        }
        for (grid, clock) in plans.iter().flat_map(|plan| &plan.2) {
            progress.add_work(
                grid.cells as f64 * clock.locate(t).0 as f64 + Case::reference_work(*grid),
            );
        }
        let reference = base.prepared.reference().map(Arc::as_ref);
        let series = plans.into_par_iter().map(|(scheme, refinement, levels)| {
            let solve = |(grid, clock): (Grid, Clock), sampling| {
                let case = Arc::new(base.on_grid(grid, sampling, progress)?);
                let refusal = |reason| {
                    InputError::new(
                        Key::Scheme,
                        format!("{} on {} cells {reason}", scheme.id, grid.cells),
                    )
                };
                scheme.applies(&case.discretization(clock.k)).map_err(refusal)?;
                let run = Run::new(scheme.clone(), case.clone(), clock, 0);
                let result = CaseSnapshot::at(t, &case, reference, &mut [run], progress)?;
                Ok(LevelRun { result, k: clock.k, duration: t - clock.start })
            };
            let solved = levels
                .par_iter()
                .map(|&level| solve(level, base.sampling))
                .collect::<Result<Vec<_>, SolveError>>()?;
            let mut series = ConvergenceSeries::new(scheme, refinement, &solved);
            let solve_means = |level: usize| solve(levels[level], Sampling::Means);
            let advice = finite_volume::advice(&series, base, solve_means)?;
            series.warnings.extend(advice);
            Ok(series)
        });
        Ok(Self {
            experiment: experiment.clone(),
            series: series.collect::<Result<_, SolveError>>()?,
        })
    }

    /// How the levels were made and measured, in a sentence for each way.
    pub fn methods(&self) -> Vec<String> {
        let method_of =
            |series: &ConvergenceSeries| series.method(self.experiment.scenario.sampling);
        let methods = suggest::without_repeats(self.series.iter().map(method_of).collect());
        let sentence = |method: String| {
            let users = self.series.iter().filter(|series| method_of(series) == method);
            let names: Vec<_> = users.map(|series| series.scheme.name.as_str()).collect();
            format!("{}: {method}.", names.join(", "))
        };
        methods.into_iter().map(sentence).collect()
    }

    pub fn failures(&self) -> Vec<String> {
        self.series
            .iter()
            .flat_map(|series| &series.levels)
            .filter_map(|level| level.failure.clone())
            .collect()
    }

    pub fn warnings(&self) -> Vec<Warning> {
        suggest::without_repeats(
            self.series.iter().flat_map(|series| series.warnings.clone()).collect(),
        )
    }
}

impl ConvergenceSeries {
    fn new(scheme: &Scheme, refinement: Refinement, solved: &[LevelRun]) -> Self {
        let accuracy = Accuracy::worst(solved.iter().filter_map(|level| level.result.accuracy()))
            .filter(|_| refinement != Refinement::HoldH);
        let (levels, mut warnings) = orders::measure(scheme, solved, accuracy.is_none());
        warnings.extend(orders::lowered_by_jump(
            &solved[0].result.case,
            scheme,
            refinement,
            &levels,
        ));
        Self { scheme: scheme.clone(), refinement, accuracy, levels, warnings }
    }

    fn method(&self, sampling: Sampling) -> String {
        let refinement = match self.refinement {
            Refinement::HoldR => "h halved with r held",
            Refinement::HoldCourant => "h halved with the Courant number held",
            Refinement::HoldK => "h halved with k held",
            Refinement::HoldH => "k halved with h held",
        };
        let measure = match self.accuracy {
            None => "differences between successive runs".to_owned(),
            Some(accuracy) if sampling == Sampling::Means => {
                format!("errors against the cell means of the {}", accuracy.noun())
            }
            Some(accuracy) => format!("errors against the {}", accuracy.noun()),
        };
        format!("{refinement}; {measure}")
    }
}

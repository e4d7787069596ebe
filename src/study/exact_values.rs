//! The exact or reference solution alone, at chosen places and times.

use std::sync::Arc;

use ndarray::{Array3, s};

use super::setup_check;
use crate::exact::ThetaCache;
use crate::reference::Accuracy;
use crate::scenario::{InputError, Scenario};
use crate::simulation::{PreparedProblem, SolveError};
use crate::support::limits;
use crate::support::progress::Progress;
use crate::support::warning::{self, Warning};

#[derive(Debug)]
pub(crate) struct ExactValues {
    pub x: Vec<f64>,
    pub times: Vec<f64>,
    pub viscosities: Vec<f64>,
    /// Shaped (ν, t, x).
    pub u: Array3<f64>,
    /// The same shape, and NaN where u is exact, unless all of it is.
    pub uncertainty: Option<Array3<f64>>,
    /// Of each (ν, t), in the same order.
    pub accuracies: Vec<Accuracy>,
    pub warnings: Vec<Warning>,
    /// Keeps the solution, so that asking again for other times repeats no work.
    _prepared: Vec<Arc<PreparedProblem>>,
}

impl ExactValues {
    /// At `x`, or else at the nodes.
    pub fn new(
        scenario: &Scenario,
        x: Option<&[f64]>,
        times: &[f64],
        progress: &Progress,
    ) -> Result<Self, SolveError> {
        let mut scenario = scenario.clone();
        scenario.stop_at(scenario.last_time());
        let cell_width = scenario.sampling.cell_width(scenario.grid);
        for &x in x.unwrap_or(&scenario.grid.domain.ends()) {
            scenario.reach_cell(x, cell_width).map_err(InputError::general)?;
        }
        let viscosities = scenario.viscosities().to_vec();
        let shape =
            (viscosities.len(), times.len(), x.map_or(scenario.grid.cells + 1, <[f64]>::len));
        let count = shape.0 as f64 * shape.1 as f64 * shape.2 as f64;
        limits::check_held(count).map_err(InputError::general)?;

        let x = x.map_or_else(|| scenario.grid.nodes().to_vec(), <[f64]>::to_vec);
        let prepare = |&nu: &f64| {
            let prepared = PreparedProblem::shared(&scenario, nu, progress)?;
            prepared.initial_values(scenario.grid, progress)?;
            prepared.required_reference(progress)?;
            Ok(prepared)
        };
        let all = viscosities.iter().map(prepare).collect::<Result<Vec<_>, SolveError>>()?;
        progress.restart();
        progress.add_work(count);
        let mut warnings = setup_check::problem_warnings(&scenario, all.iter().map(Arc::as_ref));
        let (mut u, mut uncertainty, mut accuracies) = (Array3::zeros(shape), None, Vec::new());
        for (case, prepared) in all.iter().enumerate() {
            let mut cache = ThetaCache::new(times);
            for (row, &t) in times.iter().enumerate() {
                let values =
                    prepared.cached_finite_values(t, &x, cell_width, &mut cache, progress)?;
                u.slice_mut(s![case, row, ..]).assign(&values.u);
                if let Some(bounds) = &values.uncertainty {
                    uncertainty
                        .get_or_insert_with(|| Array3::from_elem(shape, f64::NAN))
                        .slice_mut(s![case, row, ..])
                        .assign(bounds);
                }
                accuracies.push(values.accuracy);
                warning::keep_first(&mut warnings, values.warning, 3);
                progress.report(x.len() as f64);
            }
        }
        Ok(Self {
            x,
            times: times.to_vec(),
            viscosities,
            u,
            uncertainty,
            accuracies,
            warnings,
            _prepared: all,
        })
    }
}

//! Errors and observed orders as the grid or the step is refined.

use std::sync::Arc;

use ndarray::{Array1, s};
use rayon::prelude::*;

use crate::norms::Norms;
use crate::problem::Grid;
use crate::scenario::{InputError, Key};
use crate::scheme::{Hold, Numbers, Scheme};
use crate::simulation::{Case, Clock, Experiment, Member, Run, Stop};
use crate::watch::Watch;
use crate::{number, suggest};

#[derive(Debug)]
pub(crate) struct Convergence {
    pub experiment: Experiment,
    pub ladders: Vec<Ladder>,
}

/// One scheme, from the coarsest level to the finest.
#[derive(Debug)]
pub(crate) struct Ladder {
    pub scheme: &'static Scheme,
    pub hold: Hold,
    /// Whether each level is measured against the one before, and not against the exact solution.
    pub by_differences: bool,
    pub levels: Vec<Level>,
}

#[derive(Debug)]
pub(crate) struct Level {
    pub grid: Grid,
    pub k: f64,
    pub norms: Option<Norms>,
    /// In L₂ and L∞, against the level before.
    pub orders: [Option<f64>; 2],
    pub seconds: f64,
    pub failure: Option<String>,
    pub doubt: Option<String>,
}

/// What one refinement multiplies the cells by, and divides k by.
fn refinement(hold: Hold) -> (usize, f64) {
    match hold {
        Hold::R => (2, 4.0),
        Hold::Courant => (2, 2.0),
        Hold::K => (2, 1.0),
        Hold::H => (1, 2.0),
    }
}

/// The largest k on the first level that leaves every level stable.
pub(crate) fn max_stable_k(experiment: &Experiment) -> f64 {
    let scenario = &experiment.scenario;
    let limits = experiment.pairs().flat_map(|(scheme, case)| {
        let numbers = case.setting(scenario.k).numbers();
        let (more_cells, less_k) = refinement(scenario.hold.unwrap_or(scheme.hold(case.nu())));
        (0..scenario.levels as i32).map(move |level| {
            let h = numbers.h / (more_cells as f64).powi(level);
            scheme.max_stable_k(Numbers { h, ..numbers }) * less_k.powi(level)
        })
    });
    limits.fold(f64::INFINITY, f64::min)
}

impl Convergence {
    /// Refines the first case of `experiment`, up to `most_cells`.
    pub fn new(experiment: &Experiment, most_cells: usize, watch: &Watch) -> Result<Self, Stop> {
        let (scenario, base) = (&experiment.scenario, &experiment.cases[0]);
        let t = scenario.last_time();
        let schemes = scenario
            .schemes
            .iter()
            .filter(|scheme| scheme.applies(&base.setting(scenario.k)).is_ok());
        let mut plans = Vec::new();
        for &scheme in schemes {
            let hold = scenario.hold.unwrap_or(scheme.hold(base.nu()));
            let (more_cells, less_k) = refinement(hold);
            let level = |level| {
                let cells = scenario.grid.cells.saturating_mul(more_cells.pow(level as u32));
                let clock =
                    Clock { k: scenario.k / less_k.powi(level as i32), ..experiment.clock() };
                if cells > most_cells {
                    let message = format!(
                        "level {} has {cells} cells, over the limit of {}",
                        level + 1,
                        number::count(most_cells)
                    );
                    return Err(InputError::new(Key::Levels, message));
                }
                scenario
                    .check_steps_of(clock.k, t)
                    .map(|()| (Grid { cells, ..scenario.grid }, clock))
            };
            plans.push((
                scheme,
                hold,
                (0..scenario.levels).map(level).collect::<Result<Vec<_>, _>>()?,
            ));
        }
        for (grid, clock) in plans.iter().flat_map(|plan| &plan.2) {
            watch.expect(grid.cells as f64 * clock.locate(t).0 as f64 + Case::exact_work(*grid));
        }
        let ladders = plans.into_par_iter().map(|(scheme, hold, levels)| {
            let solve = |(grid, clock): (Grid, Clock)| {
                let case = Arc::new(base.on_grid(grid, watch)?);
                let refusal = |reason| {
                    InputError::new(
                        Key::Scheme,
                        format!("{} on {} cells {reason}", scheme.id, grid.cells),
                    )
                };
                scheme.applies(&case.setting(clock.k)).map_err(refusal)?;
                Ok((
                    Member::at(t, &case, &mut [Run::new(scheme, case.clone(), clock, 0)], watch)?,
                    clock.k,
                ))
            };
            let solved = levels.into_par_iter().map(solve).collect::<Result<Vec<_>, Stop>>()?;
            Ok(Ladder::new(scheme, hold, &solved))
        });
        Ok(Self { experiment: experiment.clone(), ladders: ladders.collect::<Result<_, Stop>>()? })
    }

    /// How the levels were made and measured, in a sentence for each way.
    pub fn methods(&self) -> Vec<String> {
        let methods = suggest::without_repeats(self.ladders.iter().map(Ladder::method).collect());
        let sentence = |method: String| {
            let users = self.ladders.iter().filter(|ladder| ladder.method() == method);
            let names: Vec<_> = users.map(|ladder| ladder.scheme.name).collect();
            format!("{}: {method}.", names.join(", "))
        };
        methods.into_iter().map(sentence).collect()
    }

    pub fn failures(&self) -> Vec<String> {
        self.ladders
            .iter()
            .flat_map(|ladder| &ladder.levels)
            .filter_map(|level| level.failure.clone())
            .collect()
    }

    pub fn doubts(&self) -> Vec<String> {
        self.ladders
            .iter()
            .flat_map(|ladder| &ladder.levels)
            .filter_map(|level| level.doubt.clone())
            .collect()
    }
}

impl Ladder {
    fn new(scheme: &'static Scheme, hold: Hold, solved: &[(Member, f64)]) -> Self {
        let by_differences =
            hold == Hold::H || solved.iter().any(|(member, _)| member.exact.is_none());
        let mut levels: Vec<Level> = Vec::new();
        let mut coarser: Option<(Grid, &Array1<f64>)> = None;
        for (member, k) in solved {
            let (grid, curve) = (member.case.grid, &member.curves[0]);
            let u = curve.u.as_ref().ok();
            let difference = || {
                let ((coarse_grid, coarse), u) = coarser.zip(u)?;
                let shared = u.slice(s![..;grid.cells / coarse_grid.cells]).to_vec();
                Some(Norms::on_grid(
                    number::values(coarse),
                    &shared,
                    coarse_grid.h(),
                    member.case.problem().is_periodic(),
                ))
            };
            let norms = if by_differences { difference() } else { curve.norms };
            let order = |norm: fn(Norms) -> f64| {
                Some((norm(levels.last()?.norms?) / norm(norms?)).log2())
                    .filter(|order| order.is_finite())
            };
            let placed = |message: &str| {
                format!("With {} cells and k = {}: {message}", grid.cells, number::short(*k, 6))
            };
            let setting = member.case.setting(*k);
            let instability = (u.is_some() && !scheme.is_stable(setting.numbers()))
                .then(|| scheme.assess(&setting).message);
            levels.push(Level {
                grid,
                k: *k,
                norms,
                orders: [order(|norms| norms.l2), order(|norms| norms.linf)],
                seconds: curve.seconds,
                failure: curve.u.as_ref().err().map(|failure| placed(&failure.message)),
                doubt: instability
                    .as_ref()
                    .or(curve.flag.as_ref())
                    .or(member.warning.as_ref())
                    .map(|doubt| placed(doubt)),
            });
            coarser = u.map(|u| (grid, u));
        }
        Self { scheme, hold, by_differences, levels }
    }

    fn method(&self) -> String {
        let refinement = match self.hold {
            Hold::R => "h halved with r held",
            Hold::Courant => "h halved with the Courant number held",
            Hold::K => "h halved with k held",
            Hold::H => "k halved with h held",
        };
        let measure = if self.by_differences {
            "differences between successive runs"
        } else {
            "errors against the exact solution"
        };
        format!("{refinement}; {measure}")
    }
}

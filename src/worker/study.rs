//! The views that take more than the current time to draw.

use std::sync::Arc;

use super::{Behind, Frame, Service};
use crate::export::{Recording, Wanted};
use crate::io::data::Results;
use crate::limits::MAX_WINDOW_CELLS;
use crate::scenario::{Key, Scenario};
use crate::simulation::{Case, Experiment, Stop};
use crate::study::compare::{Comparison, Pick};
use crate::study::convergence::Convergence;
use crate::study::history::History;
use crate::study::{tables, verdicts};
use crate::view;
use crate::watch::Watch;

/// A file of results from elsewhere.
#[derive(Debug)]
pub(crate) struct Outside {
    pub name: String,
    pub results: Results,
    pub has_times: bool,
    pub viscosities: Vec<f64>,
}

impl Outside {
    pub fn new(name: String, results: Results) -> Self {
        let has_times = results.has_times();
        let viscosities =
            crate::number::sorted_distinct(results.rows.iter().filter_map(|row| row.nu));
        Self { name, results, has_times, viscosities }
    }
}

/// Each file that is opened is a new one, whatever it holds.
impl PartialEq for Outside {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Topic {
    SpaceTime,
    Errors,
    Stability,
    Convergence,
    Table(usize),
    Compare { outside: Arc<Outside>, pick: Pick, span: Option<[f64; 2]> },
}

#[derive(Default)]
pub(crate) struct Study {
    cases: Vec<Arc<Case>>,
    history: Option<Arc<History>>,
    compared: Option<Compared>,
}

/// A comparison with what it was made from, kept so that a zoom does not repeat it.
struct Compared {
    outside: Arc<Outside>,
    pick: Pick,
    scenario: Arc<Scenario>,
    comparison: Arc<Comparison>,
}

/// The whole run, as the Errors and Space–time views show it.
pub(crate) fn record_history(experiment: &Experiment, watch: &Watch) -> Result<History, Stop> {
    let wanted = Wanted {
        history: History::times(experiment, experiment.scenario.problem.t_end),
        ..Wanted::default()
    };
    Ok(Recording::new(experiment, &wanted, watch)?.history)
}

impl Study {
    fn experiment(&mut self, scenario: &Arc<Scenario>, watch: &Watch) -> Result<Experiment, Stop> {
        let experiment = Experiment::reusing(scenario.clone(), &self.cases, watch)?;
        self.cases.clone_from(&experiment.cases);
        Ok(experiment)
    }

    fn history(&mut self, scenario: &Arc<Scenario>, watch: &Watch) -> Result<Arc<History>, Stop> {
        let experiment = self.experiment(scenario, watch)?;
        let is_current = |history: &Arc<History>| {
            history.experiment.runs_like(&experiment)
                && history.experiment.scenario.name() == scenario.name()
        };
        let history = match self.history.take().filter(is_current) {
            Some(history) => history,
            None => Arc::new(record_history(&experiment, watch)?),
        };
        Ok(self.history.insert(history).clone())
    }

    fn comparison(
        &mut self,
        outside: &Arc<Outside>,
        pick: Pick,
        scenario: &Arc<Scenario>,
        watch: &Watch,
    ) -> Result<Arc<Comparison>, Stop> {
        let is_current = |kept: &Compared| {
            kept.outside == *outside && kept.pick == pick && Arc::ptr_eq(&kept.scenario, scenario)
        };
        let comparison = match self.compared.take().filter(is_current) {
            Some(kept) => kept.comparison,
            None => Arc::new(Comparison::new(&outside.results, &pick, scenario, watch)?),
        };
        self.compared = Some(Compared {
            outside: outside.clone(),
            pick,
            scenario: scenario.clone(),
            comparison: comparison.clone(),
        });
        Ok(comparison)
    }
}

impl Service for Study {
    type Request = (Arc<Scenario>, Topic);
    type Reply = Arc<Frame>;

    fn serve(
        &mut self,
        (mut scenario, topic): Self::Request,
        watch: &Watch,
        reply: &(dyn Fn(Arc<Frame>) + Sync),
    ) -> Result<(), Stop> {
        let (figure, numbers) = match topic {
            Topic::SpaceTime => {
                let history = self.history(&scenario, watch)?;
                (view::space_time::figure(&history, scenario.map, watch)?, Behind::History(history))
            }
            Topic::Errors => {
                let history = self.history(&scenario, watch)?;
                (view::errors::figure(&history), Behind::History(history))
            }
            Topic::Stability => {
                let experiment = self.experiment(&scenario, watch)?;
                (
                    view::stability::figure(&experiment, watch)?,
                    Behind::Stability(verdicts::findings(&experiment)),
                )
            }
            Topic::Convergence => {
                let experiment =
                    self.experiment(&Arc::new(scenario.edited(Key::SweepNu, "")?), watch)?;
                let convergence = Convergence::new(&experiment, MAX_WINDOW_CELLS, watch)?;
                (view::convergence::figure(&convergence), Behind::Convergence(convergence))
            }
            Topic::Table(index) => {
                let table = tables::recompute(&[&tables::TABLES[index]], watch)?.remove(0);
                scenario = Arc::new(Scenario::new(table.layer().resolved()?)?);
                (view::tables::figure(&table), Behind::Table(table))
            }
            Topic::Compare { outside, pick, span } => {
                let comparison = self.comparison(&outside, pick, &scenario, watch)?;
                (
                    view::compare::figure(&comparison, &outside.name, span, watch)?,
                    Behind::Comparison(comparison),
                )
            }
        };
        reply(Arc::new(Frame { scenario, figure, numbers }));
        Ok(())
    }
}

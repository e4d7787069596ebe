//! The run that follows the sliders and the clock.

use std::sync::Arc;

use super::{Behind, Frame, Service};
use crate::limits::WINDOW_CHECKPOINT_BYTES;
use crate::scenario::Scenario;
use crate::scheme::{Numbers, SCHEMES};
use crate::simulation::{Experiment, Simulation, Snapshot, Stop};
use crate::study::fixes::{self, Fix};
use crate::study::safe_range::{Band, Knob};
use crate::study::verdicts::{self, Finding};
use crate::watch::Watch;
use crate::{number, view};

#[derive(Clone)]
pub(crate) struct Request {
    pub scenario: Arc<Scenario>,
    /// `None` if the view does not depend on time.
    pub t: Option<f64>,
    /// The part of the domain on screen.
    pub span: [f64; 2],
}

pub(crate) enum Reply {
    /// Comes first, so that warnings do not wait for a long run.
    Advice(Arc<Advice>),
    Frame(Arc<Frame>),
}

/// All that the window says about a set-up before it has run.
#[derive(Debug)]
pub(crate) struct Advice {
    pub scenario: Arc<Scenario>,
    /// For the least and the greatest ν.
    pub numbers: [Numbers; 2],
    pub findings: Vec<(Finding, Vec<Fix>)>,
    pub warnings: Vec<String>,
    /// In the order of [`Knob::ALL`].
    pub bands: [Vec<Band>; 3],
    /// Why each scheme of the registry does not apply, if it does not.
    pub obstacles: Vec<Option<String>>,
}

impl Advice {
    fn new(experiment: &Experiment, watch: &Watch) -> Result<Self, Stop> {
        let scenario = experiment.scenario.clone();
        let mut settings: Vec<_> =
            experiment.cases.iter().map(|case| case.setting(scenario.k)).collect();
        settings.sort_by(|first, second| first.nu.total_cmp(&second.nu));
        let findings = verdicts::findings(experiment);
        watch.check()?;
        Ok(Self {
            numbers: [settings[0].numbers(), settings[settings.len() - 1].numbers()],
            warnings: verdicts::exact_warnings(experiment),
            bands: Knob::ALL.map(|knob| knob.bands(&scenario.problem, &findings)),
            obstacles: SCHEMES
                .iter()
                .map(|scheme| settings.iter().find_map(|setting| scheme.applies(setting).err()))
                .collect(),
            findings: findings
                .iter()
                .map(|finding| (finding.clone(), fixes::fixes(finding, &findings, experiment)))
                .collect(),
            scenario,
        })
    }
}

#[derive(Default)]
pub(crate) struct Live(Option<Session>);

struct Session {
    simulation: Simulation,
    advice: Arc<Advice>,
    /// Those of the last frame, since an overlay or a zoom needs them again.
    snapshots: Vec<Arc<Snapshot>>,
}

impl Live {
    fn session(&mut self, scenario: &Arc<Scenario>, watch: &Watch) -> Result<&mut Session, Stop> {
        if let Some(session) =
            self.0.take_if(|session| Arc::ptr_eq(&session.advice.scenario, scenario))
        {
            return Ok(self.0.insert(session));
        }
        let earlier = self.0.as_ref().map(|session| &session.simulation.experiment.cases[..]);
        let experiment = Experiment::reusing(scenario.clone(), earlier.unwrap_or_default(), watch)?;
        let advice = Arc::new(Advice::new(&experiment, watch)?);
        let session = match self
            .0
            .take()
            .filter(|session| session.simulation.experiment.runs_like(&experiment))
        {
            Some(session) => Session { advice, ..session },
            None => Session {
                simulation: Simulation::new(experiment, WINDOW_CHECKPOINT_BYTES),
                advice,
                snapshots: Vec::new(),
            },
        };
        Ok(self.0.insert(session))
    }
}

impl Service for Live {
    type Request = Request;
    type Reply = Reply;

    fn serve(
        &mut self,
        Request { scenario, t, span }: Request,
        watch: &Watch,
        reply: &(dyn Fn(Reply) + Sync),
    ) -> Result<(), Stop> {
        #[cfg(test)]
        assert_ne!(scenario.name(), "Make the worker panic");
        let session = self.session(&scenario, watch)?;
        reply(Reply::Advice(session.advice.clone()));
        let Some(t) = t else { return Ok(()) };

        let mut times = number::sorted_distinct([&scenario.times[..], &[t]].concat());
        session.snapshots.retain(|snapshot| times.contains(&snapshot.t));
        times.retain(|&t| session.snapshots.iter().all(|snapshot| snapshot.t != t));
        session.simulation.announce(&times, watch);
        for t in times {
            let snapshot = Arc::new(session.simulation.snapshot(t, watch)?);
            let place = session.snapshots.partition_point(|earlier| earlier.t < t);
            session.snapshots.insert(place, snapshot);
        }
        let all = session.snapshots.clone();
        let now = all[all.partition_point(|earlier| earlier.t < t)].clone();
        let figure = view::profile::figure(&scenario, &all, span, watch)?;
        reply(Reply::Frame(Arc::new(Frame {
            scenario,
            figure,
            numbers: Behind::Profile { all, now },
        })));
        Ok(())
    }
}

//! A whole run in brief: norms and totals against time, and a thinned field.

use crate::norms::{Norms, Totals};
use crate::number;
use crate::scheme::Scheme;
use crate::simulation::{Experiment, Member, Snapshot};

const INTERVALS: usize = 200;
const MAP_COLUMNS: usize = 600;
/// How many runs keep their field.
pub(crate) const MAPPED_TRACKS: usize = 4;

#[derive(Debug)]
pub(crate) struct History {
    pub experiment: Experiment,
    pub times: Vec<f64>,
    pub tracks: Vec<Track>,
    /// For each case, at each time, if there is an exact solution.
    pub exact_totals: Vec<Vec<Totals>>,
    pub failures: Vec<String>,
}

/// One scheme at one viscosity.
#[derive(Debug)]
pub(crate) struct Track {
    pub scheme: &'static Scheme,
    pub case: usize,
    /// Up to its failure, if it has one.
    pub moments: Vec<Moment>,
}

#[derive(Debug)]
pub(crate) struct Moment {
    pub t: f64,
    pub norms: Option<Norms>,
    pub totals: Totals,
    /// Evenly spaced over the domain, or empty.
    pub u: Vec<f32>,
    pub error: Vec<f32>,
}

impl History {
    pub fn new(experiment: &Experiment) -> Self {
        let exact_totals = vec![Vec::new(); experiment.cases.len()];
        Self {
            experiment: experiment.clone(),
            times: Vec::new(),
            tracks: Vec::new(),
            exact_totals,
            failures: Vec::new(),
        }
    }

    /// The times to record up to `end`. They fall on whole steps, since a short step jolts the error.
    pub fn times(experiment: &Experiment, end: f64) -> Vec<f64> {
        experiment.clock().whole_step_times(end, INTERVALS)
    }

    pub fn push(&mut self, snapshot: &Snapshot) {
        if self.times.is_empty() {
            for (case, member) in snapshot.members.iter().enumerate() {
                self.tracks.extend(member.curves.iter().map(|curve| Track {
                    scheme: curve.scheme,
                    case,
                    moments: Vec::new(),
                }));
            }
        }
        self.times.push(snapshot.t);
        self.failures = snapshot.failures();
        for (totals, member) in self.exact_totals.iter_mut().zip(&snapshot.members) {
            totals.extend(member.exact.as_ref().map(|exact| member.totals(exact)));
        }
        for (index, (track, (member, curve))) in
            self.tracks.iter_mut().zip(snapshot.curves()).enumerate()
        {
            let Ok(u) = &curve.u else { continue };
            let mut moment = Moment {
                t: snapshot.t,
                norms: curve.norms,
                totals: member.totals(u),
                u: Vec::new(),
                error: Vec::new(),
            };
            if index < MAPPED_TRACKS {
                moment.u = thinned(member, |node| u[node]);
                moment.error = member
                    .exact
                    .as_ref()
                    .map(|exact| thinned(member, |node| u[node] - exact[node]))
                    .unwrap_or_default();
            }
            track.moments.push(moment);
        }
    }
}

fn thinned(member: &Member, value: impl Fn(usize) -> f64) -> Vec<f32> {
    let cells = member.case.grid.cells;
    number::spaced([0.0, cells as f64], cells.min(MAP_COLUMNS))
        .map(|node| value(node.round() as usize) as f32)
        .collect()
}

//! The problem that starts from the first time of the data.

use std::sync::Arc;

use crate::io::data::{self, Placement, Profile};
use crate::problem::{FourierInterpolant, InitialFunction, Samples};
use crate::scenario::{InputError, Key, Scenario, Setup};
use crate::support::{format, math};

/// Straight lines between this many samples follow a smooth curve to about 1e-6, for a saved scenario.
const FINE_SAMPLES: usize = 2048;

pub(super) struct Start {
    pub scenario: Scenario,
    pub smooth: Option<InitialFunction>,
    pub note: String,
}

/// `profiles` rise in t and in x.
pub(super) fn start(
    profiles: &[Profile],
    scenario: &Scenario,
    grid: Option<Placement>,
    keeps_domain: bool,
) -> Result<Start, InputError> {
    let refusal = |cause: String| InputError::general(format!("--initial-from-data: {cause}"));
    let [t_start, t_end] =
        [&profiles[0], &profiles[profiles.len() - 1]].map(|profile| profile.t.unwrap_or_default());
    // Two values at one x are the two sides of a cell's edge.
    let mean = |same: &[data::Point]| {
        [same[0].x, same.iter().map(|point| point.u).sum::<f64>() / same.len() as f64]
    };
    let points = profiles[0].points.chunk_by(|a, b| a.x == b.x).map(mean).collect();
    let samples =
        Samples::new(points).map_err(|cause| refusal(format!("at t = {t_start}, {cause}")))?;
    let (points, problem) = (samples.points(), &scenario.problem);
    let mut note = format!("the initial data are those at t = {}", format::short(t_start, 6));
    let domain = if keeps_domain {
        problem.domain
    } else {
        let placement =
            grid.unwrap_or_else(|| Placement::likeliest(&samples, problem.is_periodic()));
        let domain = placement.domain_of(&samples);
        note += &format!(", {}", placement.describe(domain));
        domain
    };
    let smooth = problem
        .is_periodic()
        .then(|| FourierInterpolant::new(points, domain.length(), scenario.sampling))
        .flatten();
    note += if smooth.is_some() {
        ", joined by Fourier interpolation"
    } else {
        ", joined by straight lines"
    };
    let samples = match &smooth {
        Some(smooth) => {
            let x = math::linspace(domain.ends(), FINE_SAMPLES.max(points.len()));
            Samples::new(x.map(|x| [x, smooth.value(x)]).collect())
        }
        None => data::spanning(points.to_vec(), domain, &problem.boundary),
    };
    let mut layer = Setup::default()
        .with(Key::TStart, format::round_trip(t_start))
        .with(
            Key::TEnd,
            format::round_trip(if t_end > t_start { t_end } else { t_start + problem.duration() }),
        )
        .with(Key::Times, "");
    layer.samples = Some(Arc::new(samples.map_err(refusal)?));
    let mut setup = scenario.setup.clone();
    setup.apply(&layer);
    let smooth = smooth.map(|smooth| InitialFunction(Arc::new(move |x| smooth.value(x))));
    Ok(Start { scenario: Scenario::new(setup)?, smooth, note })
}

//! What the tests of several modules share.

use std::sync::Arc;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed};

use crate::export::{OutputTimes, Recording};
use crate::scenario::{Scenario, file};
use crate::simulation::Experiment;
use crate::study::history::History;
use crate::support::progress::Progress;

/// Property tests try the same cases on every run and leave no files behind.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Spread evenly over these powers of ten.
pub(crate) fn decades(range: std::ops::Range<f64>) -> impl Strategy<Value = f64> {
    range.prop_map(|decades| 10_f64.powf(decades))
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected} ± {tolerance:e}");
}

/// From the text of a scenario file, with `;` for a new line.
pub(crate) fn scenario(toml: &str) -> Scenario {
    let layer = file::parse(&toml.replace(';', "\n")).unwrap().layer;
    Scenario::new(layer.resolved().unwrap()).unwrap()
}

pub(crate) fn experiment(toml: &str) -> Experiment {
    Experiment::new(Arc::new(scenario(toml)), &Progress::default()).unwrap()
}

/// Snapshots at the scenario's own times.
pub(crate) fn recording(experiment: &Experiment) -> Recording {
    let wanted =
        OutputTimes { snapshots: experiment.scenario.output_times(), ..OutputTimes::default() };
    Recording::new(experiment, &wanted, &Progress::default()).unwrap()
}

pub(crate) fn history(experiment: &Experiment) -> History {
    let history = History::times(experiment, experiment.scenario.last_time());
    let wanted = OutputTimes { history, ..OutputTimes::default() };
    Recording::new(experiment, &wanted, &Progress::default()).unwrap().history
}

//! Every built-in example shows what its description says.

use std::f64::consts::PI;
use std::sync::Arc;

use super::{characteristics, verdicts};
use crate::scenario::assets::{LESSONS, PAPER_FIGURES};
use crate::scenario::{Key, Scenario, View};
use crate::scheme::Verdict;
use crate::simulation::{Experiment, Snapshot};
use crate::support::math::max_abs;
use crate::support::progress::Progress;
use crate::testing::{assert_near, history, recording};

fn example(id: &str, changes: &[(Key, &str)]) -> Experiment {
    let found = LESSONS.iter().chain(PAPER_FIGURES).find(|example| example.id == id).unwrap();
    let mut setup = found.layer().unwrap().resolved().unwrap();
    changes.iter().for_each(|&(key, text)| setup.edit(key, text));
    Experiment::new(Arc::new(Scenario::new(setup).unwrap()), &Progress::default()).unwrap()
}

fn snapshots(id: &str, changes: &[(Key, &str)]) -> Vec<Arc<Snapshot>> {
    recording(&example(id, changes)).snapshots
}

/// The values of one of the snapshot's runs.
pub(super) fn field(snapshot: &Snapshot, run: usize) -> Vec<f64> {
    snapshot.curves().nth(run).unwrap().1.u.as_ref().unwrap().to_vec()
}

pub(super) fn worst_error(snapshot: &Snapshot) -> f64 {
    snapshot.curves().map(|(_, curve)| curve.norms.unwrap().linf).fold(0.0, f64::max)
}

pub(super) fn turns(u: &[f64]) -> usize {
    u.windows(3).filter(|u| (u[1] - u[0]) * (u[2] - u[1]) < -1e-6).count()
}

pub(super) fn steepest(u: &[f64]) -> f64 {
    u.windows(2).map(|u| (u[1] - u[0]).abs()).fold(0.0, f64::max)
}

/// Where the highest value is, as a share of the domain.
pub(super) fn crest(u: &[f64]) -> f64 {
    (0..u.len()).max_by(|&a, &b| u[a].total_cmp(&u[b])).unwrap() as f64 / (u.len() - 1) as f64
}

fn falls(heights: impl Iterator<Item = f64>) -> bool {
    heights.is_sorted_by(|earlier, later| earlier > later)
}

#[test]
fn a_lesson_has_two_sentences() {
    for lesson in LESSONS {
        let description = lesson.layer().unwrap().get(Key::Description).unwrap().to_owned();
        assert_eq!(description.split(". ").count(), 2, "{description}");
    }
}

#[test]
fn the_papers_figures_are_stable() {
    for figure in PAPER_FIGURES {
        for report in verdicts::reports(&example(figure.id, &[])) {
            assert_ne!(report.assessment.verdict, Verdict::Unstable, "{}", figure.id);
        }
    }
}

#[test]
fn characteristics_cross_at_one_and_a_shock_stands_at_pi() {
    for id in ["shock-forms", "islam-1"] {
        let experiment = example(id, &[]);
        assert_eq!(experiment.scenario.view, View::SpaceTime);
        assert_near(characteristics::breaking_time(&experiment.cases[0]).unwrap(), 1.0, 1e-6);
        let u = field(&recording(&experiment).snapshots[0], 0);
        assert_near(2.0 * PI * crest(&u), PI, 0.3);
    }
}

#[test]
fn r_over_half_looks_well_and_then_blows_up() {
    let experiment = example("r-over-half", &[]);
    let r = verdicts::reports(&experiment)[0].numbers.r();
    assert_near(4.0 * r - 1.0, 1.08, 1e-9);
    assert!(worst_error(&snapshots("r-over-half", &[(Key::Times, "0.6")])[0]) < 0.002);
    assert!(recording(&experiment).failures[0].contains("blew up"));
}

#[test]
fn only_the_centred_scheme_wiggles() {
    let last = &snapshots("wiggles", &[])[0];
    assert!(turns(&field(last, 0)) > 6);
    assert_eq!(turns(&field(last, 1)), 1);
}

#[test]
fn lax_friedrichs_smears_and_lax_wendroff_rings() {
    let last = &snapshots("smear-and-ring", &[])[0];
    let [smeared, ringing] = [0, 1].map(|run| field(last, run));
    let width = |u: &[f64]| u.iter().filter(|u| (0.1..0.9).contains(*u)).count();
    assert!(width(&smeared) >= 8 && width(&ringing) <= 2);
    assert!(max_abs(&smeared) <= 1.0 && max_abs(&ringing) > 1.1);
}

#[test]
fn the_misprint_is_named_and_its_wave_does_not_steepen() {
    let reports = verdicts::reports(&example("misprint", &[]));
    assert!(reports[0].assessment.message.contains("convection lacks its factor u"));
    assert_eq!(reports[1].assessment.verdict, Verdict::Stable);
    let last = &snapshots("misprint", &[])[0];
    let [misprinted, corrected] = [0, 1].map(|run| field(last, run));
    // At unit speed the crest moves from π/2 to π/2 + 1.5, and diffusion only flattens the wave.
    assert_near(2.0 * PI * crest(&misprinted), 0.5 * PI + 1.5, 0.3);
    // The right end holds u at 0, so a layer forms there in any case.
    assert!(steepest(&corrected[..48]) > 2.0 * steepest(&misprinted[..48]));
    let ftcs = field(&snapshots("misprint", &[(Key::Scheme, "ftcs")])[0], 0);
    corrected.iter().zip(ftcs).for_each(|(&typed, tuned)| assert_near(typed, tuned, 1e-12));
}

#[test]
fn limiters_do_not_overshoot_and_superbee_is_the_sharpest() {
    let last = &snapshots("limiters", &[])[0];
    let heights = [0, 1, 2, 3].map(|run| max_abs(&field(last, run)));
    assert!(heights[..3].iter().all(|&height| height <= 1.0 + 1e-12) && heights[3] > 1.1);
    assert!(falls(last.curves().take(3).map(|(_, curve)| curve.norms.unwrap().l1)));
}

#[test]
fn looking_downwind_blows_up_where_u_is_negative() {
    let last = &snapshots("wrong-way", &[])[0];
    let failure = last.cases[0].curves[0].u.as_ref().unwrap_err();
    let sizes: Vec<_> = failure.last.iter().flat_map(|last| &last.u).map(|u| u.abs()).collect();
    assert!(failure.blew_up && crest(&sizes) > 0.5);
    assert_eq!(turns(&field(last, 1)), 2);
}

#[test]
fn the_forced_series_fails_on_the_right_and_the_scheme_is_to_be_believed() {
    let forced = &snapshots("fourier-fails", &[])[0];
    let errors = forced.cases[0].reference_u().unwrap() - ndarray::Array1::from(field(forced, 0));
    let errors = errors.to_vec();
    let (left, right) = errors.split_at(errors.len() / 3);
    assert!(max_abs(left) < 0.001 && max_abs(right) > 0.5 && !forced.warnings().is_empty());
    assert!(worst_error(&snapshots("fourier-fails", &[(Key::Method, "auto")])[0]) < 0.001);
}

#[test]
fn a_single_arch_decays_and_leans_unless_diffusion_wins() {
    for (id, leans) in [("kutluay-1", false), ("kutluay-2", true), ("inan-1", true)] {
        let snapshots = snapshots(id, &[]);
        assert!(snapshots.iter().all(|snapshot| worst_error(snapshot) < 0.005), "{id}");
        let fields = || snapshots.iter().map(|snapshot| field(snapshot, 0));
        assert!(falls(fields().map(|u| max_abs(&u))), "{id}");
        assert_eq!(fields().any(|u| crest(&u) > 0.6), leans, "{id}");
    }
}

#[test]
fn islams_limits_are_all_met_at_once() {
    let report = &verdicts::reports(&example("islam-limits", &[]))[0];
    let numbers = report.numbers;
    for share in [2.0 * numbers.r(), numbers.courant(), 0.5 * numbers.peclet()] {
        assert_near(share, 1.0, 0.002);
    }
    assert!(snapshots("islam-limits", &[]).iter().all(|at| max_abs(&field(at, 0)) < 1.05));
}

#[test]
fn more_viscosity_decays_faster_with_a_step_that_is_just_stable() {
    for id in ["islam-2", "islam-3", "islam-4", "islam-5", "islam-6"] {
        let early: &[_] = if id == "islam-2" { &[(Key::Times, "0.01")] } else { &[] };
        let experiment = example(id, early);
        assert!(experiment.scenario.k > 0.9 * experiment.max_stable_k(), "{id}");
        let last = &recording(&experiment).snapshots[0];
        assert!(falls((0..last.cases.len()).map(|run| max_abs(&field(last, run)))), "{id}");
        assert!(worst_error(last) < 0.005, "{id}");
    }
}

#[test]
fn sheikhs_wave_steepens_and_then_decays() {
    for id in ["sheikh-1", "sheikh-2"] {
        let snapshots = snapshots(id, &[]);
        let [start, steep, last] = [0, 1, 3].map(|index| field(&snapshots[index], 0));
        assert!(steepest(&steep) > 2.0 * steepest(&start) && max_abs(&last) < 0.5, "{id}");
        assert!(snapshots.iter().all(|snapshot| worst_error(snapshot) < 0.02), "{id}");
    }
}

#[test]
fn sheikhs_relative_errors_stay_under_one_per_cent() {
    for id in ["sheikh-3", "sheikh-4"] {
        for point in &history(&example(id, &[])).runs[0].points {
            assert!(point.norms.unwrap().relative_l1.unwrap() < 0.01, "{id}");
        }
    }
}

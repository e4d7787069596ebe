//! Stability verdicts, and the time step chosen from them.

use crate::lab::{Lab, assert_near};

#[test]
fn check_gives_the_three_numbers_and_the_largest_step() {
    let sheet = Lab::new().csv("check --scheme ftcs,godunov,btcs --nu 0.1 --h 0.01 --k 0.001");
    assert_eq!(sheet.header, "scheme,verdict,r,courant,peclet,max_stable_k,message");
    assert_eq!(sheet.texts("verdict"), ["unstable", "unstable", "stable"]);
    for (column, value) in [("r", 1.0), ("courant", 0.1), ("peclet", 0.1), ("max_stable_k", 5e-4)] {
        assert_near(sheet.rows[0].number(column), value, 1e-8 * value);
    }
    assert_near(sheet.rows[1].number("max_stable_k"), 1.0 / 2100.0, 1e-11);
    assert_eq!(sheet.rows[2].text("max_stable_k"), "inf");
}

#[test]
fn check_reports_what_run_would_refuse() {
    let sheet = Lab::new().csv("check --problem shock --scheme ftcs,spectral");
    assert_eq!(sheet.texts("verdict"), ["unstable", "not-applicable"]);
    assert_eq!([sheet.rows[0].text("peclet"), sheet.rows[0].text("max_stable_k")], ["inf", "0"]);
}

#[test]
fn islams_runs_on_the_limit_are_stable() {
    for flags in ["--nu 1 --h 0.002 --k 2e-6", "--nu 15 --h 0.1 --k 0.000333"] {
        let sheet = Lab::new().csv(&format!("check --problem sine-2pi {flags}"));
        assert_eq!(sheet.texts("verdict"), ["stable"]);
    }
}

#[test]
fn a_coarse_grid_troubles_only_a_centred_scheme() {
    let sheet = Lab::new().csv("check --scheme ftcs,godunov --cells 20");
    assert_eq!(sheet.texts("verdict"), ["caution", "stable"]);
}

#[test]
fn an_unstable_preset_step_becomes_four_fifths_of_the_largest_stable_one() {
    let lab = Lab::new();
    for (flags, largest) in [
        ("--nu 1", 1.25e-5),
        ("--sweep-nu 0.1,2", 6.25e-6),
        ("--nu 0.1 --scheme btcs,ftcs,godunov", 1.0 / 8200.0),
    ] {
        let command = format!("run {flags} --times 0.01");
        assert!(lab.run(&command).err.contains("0.8 of the largest stable"));
        let steps = lab.csv(&command).numbers("k");
        steps.into_iter().for_each(|k| assert_near(k, 0.8 * largest, 1e-8 * largest));
    }
}

#[test]
fn a_step_that_was_given_or_is_only_checked_is_never_changed() {
    let lab = Lab::new();
    lab.write("given.toml", "k = 0.0005");
    for given in ["--k 0.0005", "given.toml"] {
        let command = format!("run {given} --nu 0.026 --times 0.001");
        assert!(lab.run(&command).err.contains("unstable"));
        assert_eq!(lab.csv(&command).distinct("k"), ["0.0005"]);
    }
    assert_near(lab.csv("check --nu 1").rows[0].number("r"), 20.0, 1e-9);
}

#[test]
fn with_no_stable_step_the_presets_is_kept_with_a_warning() {
    let (lab, command) = (Lab::new(), "run --nu 0 --times 0.01");
    assert!(lab.run(command).err.contains("however small k is"));
    assert_eq!(lab.csv(command).distinct("k"), ["0.0005"]);
}

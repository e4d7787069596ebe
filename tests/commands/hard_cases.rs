//! Set-ups in which a wrong number would be easy to give and hard to notice.

use std::f64::consts::{PI, TAU};

use crate::lab::{Lab, assert_near};

#[test]
fn a_shock_enters_against_the_flow() {
    // Between 2 and −1 it moves at ½, and so is at 0.4 or 0.5 by t = 1.
    for (flags, front) in [
        ("--initial 'if(x<-0.1,2,-1)' --boundary line", 0.4),
        ("--initial -1 --left 2 --right -1", 0.5),
    ] {
        for scheme in [
            "weno5",
            "godunov",
            "lax-friedrichs",
            "muscl",
            "muscl:theta=1",
            "muscl-superbee",
            "rusanov",
        ] {
            let sheet = Lab::new().csv(&format!("run {flags} --nu 0 --scheme {scheme} --k 0.002"));
            let passed = sheet.rows.iter().rfind(|row| row.number("u") > 0.5).unwrap();
            assert_near(passed.number("x"), front, 0.011);
            assert_near(sheet.at(0.2).number("u"), 2.0, 1e-6);
        }
    }
}

#[test]
fn the_range_of_a_quick_end_value_is_not_aliased() {
    let lab = Lab::new();
    assert!(
        !lab.run("run --initial 0 --left 'sin(100pi t)' --t-end 10 --times 0.05")
            .err
            .contains("blew up")
    );
    let sheet = lab.csv("check --initial 1 --left '1+4sin(100pi t)' --right 1 --t-end 10 --scheme godunov --cells 100 --k 0.008 --nu 0");
    assert_eq!(sheet.texts("verdict"), ["unstable"]);
    assert_near(sheet.rows[0].number("courant"), 4.0, 1e-9);
}

#[test]
fn weno5_survives_a_shock_at_its_largest_step() {
    let lab = Lab::new();
    assert_eq!(
        lab.csv("check --problem shock --nu 0.001 --scheme weno5 --k 0.013").texts("verdict"),
        ["unstable"]
    );
    for nu in [0.0, 1e-4, 0.001, 0.01] {
        let flags = format!("--problem shock --nu {nu} --scheme weno5");
        let k = lab.csv(&format!("check {flags}")).rows[0].number("max_stable_k");
        let u = lab.csv(&format!("run {flags} --k {k}")).numbers("u");
        assert!(u.iter().all(|u| (-0.02..1.02).contains(u)), "ν = {nu}");
    }
}

#[test]
fn a_decayed_wave_has_no_noise_from_a_slower_mode() {
    // θ = I₀(a) + 2 I₁(a) e^(−4π²νt) cos 2πx + …, with a = 1/4πν, so u = 8πν (I₁/I₀) e^(−4π²νt) at x = ¼.
    let a = 0.25 / PI;
    let ratio = 0.5 * a * (1.0 - a * a / 8.0 + a.powi(4) / 48.0);
    let expected = 8.0 * PI * ratio * (-8.0 * PI * PI).exp();
    let lab = Lab::new();
    let found =
        lab.csv("exact --initial 'sin(2pi x)' --nu 1 --times 2 --x 0.25").rows[0].number("u");
    assert_near(found / expected, 1.0, 1e-8);
    let norms = lab.norms("--initial 'sin(2pi x)' --nu 0.5 --scheme spectral --cells 64");
    assert!(norms.rows[0].number("mean_relative") < 1e-9);
}

fn samples(count: u32, u: impl Fn(f64) -> f64) -> String {
    (0..count).map(|node| f64::from(node) / 32.0).map(|x| format!("{x},{}\n", u(x))).collect()
}

#[test]
fn a_period_is_closed_only_where_its_last_point_seems_left_out() {
    let lab = Lab::new();
    let wave = |x: f64| 1.0 + 0.5 * (TAU * x).sin();
    lab.write("open.csv", samples(32, wave));
    lab.write("closed.csv", samples(33, wave));
    lab.write("ramp.csv", samples(32, |x| x));
    for (file, end, is_noted) in
        [("open", 1.0, true), ("closed", 1.0, false), ("ramp", 31.0 / 32.0, false)]
    {
        let command =
            format!("exact --initial-file {file}.csv --boundary periodic --nu 0.001 --times 10");
        assert_eq!(lab.csv(&command).numbers("x").last(), Some(&end));
        assert_eq!(lab.run(&command).err.contains("the period is taken as 1,"), is_noted);
    }
    // The mean is 1, so by symmetry u = 1 where the wave began, after a whole number of periods.
    let value = |flags: &str| {
        lab.csv(&format!("exact {flags} --nu 0.001 --times 10 --x 0")).rows[0].number("u")
    };
    assert_near(value("--initial-file open.csv --boundary periodic"), 1.0, 1e-9);
    lab.run("run --initial-file open.csv --boundary periodic --times 0 --save closed.toml");
    assert_near(value("closed.toml"), 1.0, 1e-9);
    lab.run("run --initial-file open.csv --times 0 --save open.toml");
    assert_eq!(
        lab.csv("exact open.toml --boundary periodic").numbers("x").last(),
        Some(&(31.0 / 32.0))
    );
}

#[test]
fn the_gap_across_a_periodic_seam_counts() {
    let lab = Lab::new();
    lab.write(
        "uneven.csv",
        [0.0, 0.05, 0.2, 0.45, 0.5, 0.7, 0.8].map(|x| format!("{x},2.01\n")).concat(),
    );
    let sheet = lab.csv("compare uneven.csv --initial 2 --boundary periodic --times 1");
    assert_near(sheet.rows[0].number("l1"), 0.01, 1e-12);
}

#[test]
fn cell_averages_restore_the_order_that_a_jump_halves() {
    let lab = Lab::new();
    for (data, place) in [("'0.2<x<0.4'", "at x = 0.2"), ("x --boundary periodic", "periodic seam")]
    {
        let command = format!(
            "converge --initial {data} --nu 0.05 --scheme ftcs-conservative --cells 40 --t-end 0.2"
        );
        let order = |flags: &str| lab.csv(&format!("{command} {flags}")).rows[3].number("order_l2");
        assert_near(order(""), 1.0, 0.1);
        assert_near(order("--cell-averages"), 2.0, 0.1);
        let said = lab.run(&command).err;
        assert!(said.contains(place) && said.contains("--cell-averages"), "{said}");
        assert!(!lab.run(&format!("{command} --cell-averages")).err.contains("jump"));
    }
}

#[test]
fn noise_gives_no_order() {
    let lab = Lab::new();
    for (flags, reason) in [
        ("--scheme spectral --nu 0.5 --cells 32 --k 1e-4 --t-end 0.1", "level of rounding"),
        ("--initial 1 --boundary periodic --cells 20 --nu 0.1", "level of rounding"),
        ("--scheme crank-nicolson --k 50 --hold h", "longer than the run"),
        ("--scheme btcs --nu 0.1 --cells 20 --k 500", "longer than the run"),
    ] {
        let sheet = lab.csv(&format!("converge {flags} --all-columns"));
        for column in ["order_l1", "order_l2", "order_linf"] {
            assert_eq!(sheet.distinct(column), [""], "{flags}");
        }
        assert!(lab.run(&format!("converge {flags}")).err.contains(reason), "{flags}");
    }
    assert_eq!(lab.csv("converge --scheme crank-nicolson --k 50 --hold h").distinct("l2"), [""]);
}

#[test]
fn at_a_shock_the_order_is_one_in_l1_and_a_half_in_l2() {
    let sheet = Lab::new().csv("converge --problem shock --cells 100 --all-columns");
    assert_near(sheet.rows[3].number("order_l1"), 1.0, 0.02);
    assert_near(sheet.rows[3].number("order_l2"), 0.5, 0.02);
}

#[test]
fn a_slope_can_start_a_flow_from_rest() {
    for flags in ["--left-slope -1", "--right-slope t"] {
        let errors = Lab::new()
            .norms(&format!("--initial 0 {flags} --scheme weno5,crank-nicolson,muscl --times 0.2"))
            .numbers("linf");
        assert!(errors.iter().all(|&error| error < 1e-3), "{flags}: {errors:?}");
    }
}

/// Asserts that the inviscid reference at (x, t) is within its own, small, uncertainty of each u.
#[track_caller]
fn assert_reference_covers(flags: &str, t: f64, expected: &[[f64; 2]]) {
    let places: Vec<String> = expected.iter().map(|[x, _]| x.to_string()).collect();
    let command =
        format!("exact --nu 0 {flags} --times {t} --x {} --all-columns", places.join(","));
    let sheet = Lab::new().csv(&command);
    assert_eq!(sheet.rows.len(), expected.len());
    for (row, &[_, u]) in sheet.rows.iter().zip(expected) {
        assert!(row.number("uncertainty") < 1e-6, "{row:?}");
        assert_near(row.number("u"), u, row.number("uncertainty"));
    }
}

#[test]
fn a_source_whose_tail_is_all_rounding_error_has_a_reference() {
    // Characteristics obey x′ = u and u′ = s. These are followed to t = 1 by the classical
    // Runge–Kutta method, from the left end at several times, and meet no shock.
    let rate = |[x, u, t]: [f64; 3]| [u, 1.0 / (1.0 + (40.0 * (x - 0.3 - 0.2 * t)).exp()), 1.0];
    let moved = |y: [f64; 3], k: f64, rate: [f64; 3]| [0, 1, 2].map(|i| y[i] + k * rate[i]);
    let arrival = |t: f64| {
        let (mut y, k) = ([0.0, 1.0, t], (1.0 - t) / 4000.0);
        for _ in 0..4000 {
            let first = rate(y);
            let second = rate(moved(y, 0.5 * k, first));
            let third = rate(moved(y, 0.5 * k, second));
            let fourth = rate(moved(y, k, third));
            y = moved(
                y,
                k / 6.0,
                [0, 1, 2].map(|i| first[i] + 2.0 * (second[i] + third[i]) + fourth[i]),
            );
        }
        [y[0], y[1]]
    };
    let flags = "--initial 1 --left 1 --right outflow --source '(1-tanh(20(x-0.3-0.2t)))/2'";
    assert_reference_covers(flags, 1.0, &[0.9, 0.7, 0.55, 0.4, 0.3].map(arrival));
}

#[test]
fn a_forced_wave_has_a_reference_after_many_periods() {
    let flags = "--boundary periodic --initial '3+sin(4pi x)' \
                 --source '4pi cos(4pi(x-t))(2+sin(4pi(x-t)))' --t-end 5";
    let points = [0.03, 0.2, 0.37, 0.61, 0.94].map(|x| [x, 3.0 + (4.0 * PI * (x - 5.0)).sin()]);
    assert_reference_covers(flags, 5.0, &points);
}

#[test]
fn a_front_that_has_yet_to_enter_has_a_reference() {
    // The initial data and the right end's value are 1 − tanh of a large number.
    let flags = "--exact '(1-tanh(20(x+0.6-0.7t)))/2' --source auto --boundary given \
                 --method reference --t-end 1.5";
    let front = |x: f64| [x, 1.0 / (1.0 + (40.0 * (x - 0.45)).exp())];
    assert_reference_covers(flags, 1.5, &[0.1, 0.41, 0.46, 0.53, 0.9].map(front));
}

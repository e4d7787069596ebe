//! A reading that fits far better is named, and results that are merely inaccurate are left alone.

use std::f64::consts::PI;
use std::fs;
use std::path::Path;

use crate::lab::{Lab, assert_near};

fn lab() -> Lab {
    let lab = Lab::new();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/misread");
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        lab.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    lab
}

/// Wood's closed form.
pub fn wood(x: f64, t: f64, nu: f64) -> f64 {
    2.0 * nu * PI * (PI * x).sin() / (2.0 * (PI * PI * nu * t).exp() + (PI * x).cos())
}

fn column(values: impl Iterator<Item = f64>) -> String {
    values.map(|value| format!("{value}\n")).collect()
}

#[track_caller]
fn warns(lab: &Lab, command: &str, words: &str) {
    let said = lab.run(command).err;
    assert!(said.lines().any(|line| line.starts_with("warning") && line.contains(words)), "{said}");
}

#[track_caller]
fn is_quiet(lab: &Lab, command: &str) {
    let said = lab.run(command).err;
    assert!(!said.contains("warning"), "{command}\n{said}");
}

fn overall(lab: &Lab, command: &str, column: &str) -> f64 {
    lab.csv(&format!("{command} --overall --all-columns")).rows[0].number(column)
}

#[test]
fn the_flag_that_is_named_gives_the_right_errors() {
    let lab = lab();
    lab.write("fine.txt", column((0..4000).map(|j| wood((f64::from(j) + 0.5) / 4e3, 1.0, 0.1))));
    // The rows are out of order, so the first column does not look like x.
    let row = |j: i32| {
        let x = f64::from(3 * j % 8) / 7.0;
        let u = (0..8).map(|n| format!(" {}", wood(x, f64::from(n) / 7.0, 0.1)));
        format!("{x}{}\n", u.collect::<String>())
    };
    lab.write("shuffled.txt", (0..8).map(row).collect::<String>());
    for (data, flags) in [
        ("shuffled.txt --times 0..1 --columns u...", "--columns x,u..."),
        ("transposed.npy --times 0..1", "--axes x,t"),
        ("centres.txt --times 1", "--grid centres"),
        ("fine.txt --times 1", "--grid centres"),
    ] {
        let command = format!("compare {data} --problem wood");
        warns(&lab, &command, &format!(": {flags} fits far better"));
        is_quiet(&lab, &format!("{command} {flags}"));
        assert!(overall(&lab, &format!("{command} {flags}"), "linf") < 1e-14);
    }
    lab.write(
        "coarse.txt",
        column((0..6).rev().map(|j| wood((f64::from(j) + 0.5) / 6.0, 0.0, 0.1))),
    );
    let coarse = "compare coarse.txt --problem wood --times 0";
    warns(&lab, coarse, "the reverse order in x with --grid centres fits");
    let both = "compare transposed.npy --times 0..1 --problem wood --nu 0.12";
    warns(&lab, both, "--axes x,t with --nu 0.1 fits");
}

#[test]
fn convection_twice_as_strong_is_named_with_the_flags_that_measure_it() {
    let lab = lab();
    let command = "compare twice.csv --initial x --boundary line";
    warns(&lab, &format!("{command} --nu 0"), "convection twice as strong fits far better");
    warns(&lab, &format!("{command} --nu 0"), "--times 0..2 --nu 0.");
    assert!(overall(&lab, &format!("{command} --times 0..2 --nu 0"), "linf") < 1e-14);
    lab.refuses(&format!("{command} --fit"), "convection twice as strong");

    // Half of a solution of Burgers' equation solves the one with the flux u².
    let rows = (0..=40).map(|j| f64::from(j) / 40.0);
    let rows = rows.map(|x| format!("0.2,{x},{}\n", 0.5 * wood(x, 0.2, 0.1)));
    lab.write("half.csv", "t,x,u\n".to_owned() + &rows.collect::<String>());
    let command = "compare half.csv --initial '0.1pi sin(pi x)/(2 + cos(pi x))'";
    warns(&lab, &format!("{command} --nu 0.1"), "--times 0.4..0.4 --nu 0.05.");
    assert!(overall(&lab, &format!("{command} --times 0.4..0.4 --nu 0.05"), "linf") < 1e-9);
    warns(&lab, &format!("{command} --fit"), "convection twice as strong with ν = 0.1 fits");
    warns(&lab, &format!("{command} --fit"), "Even the best ν leaves");
}

#[test]
fn results_that_are_merely_inaccurate_get_no_other_reading() {
    let lab = Lab::new();
    for (problem, scheme, cells) in [
        ("shock", "godunov", 20),
        ("shock", "godunov", 200),
        ("shock", "lax-wendroff", 50),
        ("rarefaction", "godunov", 50),
        ("drifting-sine", "godunov", 40),
        ("sine", "godunov", 8),
        ("sine", "crank-nicolson", 10),
        ("wood", "btcs", 6),
    ] {
        let flags = format!("--problem {problem}");
        let run = lab.csv(&format!("run {flags} --scheme {scheme} --cells {cells} --times 0.5"));
        lab.write("u.txt", column(run.numbers("u").into_iter()));
        is_quiet(&lab, &format!("compare u.txt {flags} --times 0.5"));
    }
    let spoilers: [fn(f64, f64) -> f64; 4] = [
        |u, noise| u + 0.02 * noise,
        |u, noise| u + 1e8 * noise,
        |_, noise| 1e-7 * noise,
        |_, _| 0.0,
    ];
    for spoil in spoilers {
        let value = |j: f64| spoil(wood(j / 50.0, 1.0, 0.1), (j * j).sin());
        lab.write("u.txt", column((0..=50).map(f64::from).map(value)));
        is_quiet(&lab, "compare u.txt --problem wood --times 1");
    }
    // This scheme does solve the equation for a larger ν, but its own files say what was meant.
    lab.run("run --scheme lax-friedrichs --frames 3 --times 0.5 --csv u.csv --npz u.npz");
    is_quiet(&lab, "compare u.csv");
    is_quiet(&lab, "compare u.npz");
}

#[test]
fn a_file_of_places_is_not_taken_for_a_solution() {
    let lab = lab();
    for files in ["x.txt u.txt", "u.txt x.txt"] {
        let command = format!("compare {files} --problem wood --times 1");
        warns(&lab, &command, "x.txt looks like the x of u.txt");
    }
    is_quiet(&lab, "compare u.txt u.txt --problem wood --times 1");
}

#[test]
fn a_right_end_counts_unless_it_repeats_the_left() {
    let (lab, flags) = (lab(), "--initial 1 --boundary periodic --times 0.5");
    let command = format!("compare seam.csv {flags}");
    // The two ends share the weight 1/4.
    assert_near(overall(&lab, &command, "linf"), 8.0, 1e-12);
    assert_near(overall(&lab, &command, "l1"), 1.0, 1e-12);
    lab.write("closed.csv", "x,u\n0,9\n0.25,1\n0.5,1\n0.75,1\n1,9\n");
    assert_near(overall(&lab, &format!("compare closed.csv {flags}"), "l1"), 2.0, 1e-12);
}

#[test]
fn the_start_counts_in_no_overall_error_and_in_no_fit() {
    let lab = lab();
    let command = "compare zero_prediction.npz --array a,u --times 0,1 --initial-from-data \
                   --boundary periodic --domain 0,1 --grid periodic --nu 0.1";
    assert_near(overall(&lab, command, "relative_l2"), 1.0, 1e-12);
    assert_near(overall(&lab, command, "relative_l1"), 1.0, 1e-12);
    is_quiet(&lab, command);
    lab.refuses(&format!("{command} --fit"), "no one viscosity");
    let only_start = "compare u.txt --times 1 --initial-from-data";
    warns(&lab, only_start, "no error to measure");
    assert!(overall(&lab, only_start, "linf").is_nan());
}

#[test]
fn an_npz_is_measured_against_the_scenario_that_it_carries() {
    let lab = Lab::new();
    let samples = (0..=3000).map(|j| f64::from(j) / 3e3).map(|x| format!("{x},{}\n", x.sin()));
    lab.write("long.csv", samples.collect::<String>());
    for writes in [
        "--problem fno --seed 3 --ensemble 2",
        "--initial-file long.csv --boundary line --nu 0",
        "--problem wood --sweep-nu 0.3",
        "--problem fno --seed 3 --nu 0.05",
    ] {
        lab.run(&format!("exact {writes} --cells 16 --times 0,0.1 --npz a.npz"));
        assert!(overall(&lab, "compare a.npz", "linf") < 1e-12, "{writes}");
    }
    assert!(overall(&lab, "compare a.npz --problem fno", "linf") < 1e-12);
    lab.write("other.toml", "problem = 'wood'");
    for flags in ["--problem sine", "--scenario other.toml", "--seed 4", "--nu 0.1"] {
        assert!(overall(&lab, &format!("compare a.npz {flags}"), "linf") > 1e-3, "{flags}");
    }
    let run = lab.norms("--problem basdevant --cells 64 --times 0.2 --npz b.npz");
    assert_near(overall(&lab, "compare b.npz", "linf"), run.rows[0].number("linf"), 1e-12);
}

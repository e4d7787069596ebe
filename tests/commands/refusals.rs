//! Status 2: bad input is named before anything runs.

use crate::lab::Lab;

#[test]
fn a_bad_value_is_refused_by_name() {
    let lab = Lab::new();
    for (arguments, cause) in [
        ("run --nu -1", "--nu: the viscosity cannot be negative"),
        ("run --nu 1/0", "--nu"),
        ("run --k 0", "--k: must be positive"),
        ("run --cells 2.5", "whole number"),
        ("run --h 0.1 --cells 10", "not both"),
        ("run --domain 1,0", "--domain"),
        ("run --t-end 0", "--t-end"),
        ("run --times -1", "before the start"),
        ("run --initial 'sin(x'", "column"),
        ("run --initial '1/(x - 0.5)'", "not finite at x = 0.5"),
        ("run --initial 1e-320", "too small"),
        ("run --boundary periodic --left 1", "--left"),
        ("run --problem front --nu 0", "needs ν > 0"),
        ("run --problem shock --method fourier", "--method"),
        ("run --csv same --norms same", "both write to"),
        ("run --png -", "needs a file"),
        ("run missing.toml", "missing.toml"),
        ("exact --initial 'sin(1/(x - 0.123))'", "no exact solution"),
        ("exact --x 2", "outside the domain"),
    ] {
        lab.refuses(arguments, cause);
    }
}

#[test]
fn a_misspelling_gets_the_nearest_name() {
    let lab = Lab::new();
    lab.write("mine.toml", "t_ned = 1");
    for (arguments, nearest) in [
        ("run --scheme godonov", "godunov"),
        ("run --problem parabolla", "parabola"),
        ("run --boundary periodc", "periodic"),
        ("run mine.toml", "t_end"),
        ("tables kutlay-4", "kutluay-4"),
        ("convrge", "converge"),
    ] {
        lab.refuses(arguments, &format!("did you mean `{nearest}`?"));
    }
}

#[test]
fn a_newer_format_is_refused_as_such() {
    let lab = Lab::new();
    lab.write("mine.toml", "format = 4\na_later_idea = true");
    lab.refuses("run mine.toml", "newer");
}

#[test]
fn data_given_as_a_scenario_are_pointed_to_the_right_flag() {
    let lab = Lab::new();
    lab.write("mine.csv", "x,u\n0,0\n1,0\n");
    lab.refuses("run mine.csv", "--initial-file");
}

#[cfg(target_os = "linux")]
#[test]
fn lack_of_memory_is_a_message() {
    let (lab, script) = (Lab::new(), r#"ulimit -v 1000000 && exec "$@""#);
    let run = lab.command("run --cells 1e6 --frames 200 --npz field.npz");
    let mut capped = std::process::Command::new("sh");
    capped.args(["-c", script, "sh"]).arg(run.get_program()).args(run.get_args());
    let outcome = crate::lab::Outcome::from(capped.current_dir(lab.path("")).output().unwrap());
    assert!(outcome.status == Some(2) && outcome.err.contains("memory"), "{outcome:?}");
}

#[test]
fn a_scheme_that_does_not_apply_is_found_before_anything_is_written() {
    let lab = Lab::new();
    for arguments in [
        "run --problem sine-2pi --scheme ftcs,cn-exponential",
        "run --problem sawtooth --scheme quintic-spline",
        "converge --problem shock --scheme hopf-cole-explicit",
    ] {
        lab.refuses(&format!("{arguments} --csv run.csv"), "does not apply");
    }
    assert_eq!(lab.file_count(), 0);
}

#[test]
fn each_limit_is_named() {
    let lab = Lab::new();
    lab.write("long.toml", format!("initial = 'x{}'", "+x".repeat(5000)));
    lab.write("deep.toml", format!("initial = '{}x{}'", "(".repeat(101), ")".repeat(101)));
    lab.write("sweep.toml", format!("sweep_nu = [{}]", "1,".repeat(101)));
    std::fs::File::create(lab.path("huge.csv")).unwrap().set_len((256 << 20) + 1).unwrap();
    for (arguments, limit) in [
        ("run --cells 1", "2 to 10 million"),
        ("run --cells 10000001", "2 to 10 million"),
        ("run --h 1e-9", "2 to 10 million"),
        ("run --cells 7 --scheme weno5", "at least 8 cells"),
        ("--cells 1000001", "1 million"),
        ("converge --levels 20 --scheme btcs --hold k", "10 million"),
        ("run --k 1e-13", "1e12"),
        ("run long.toml", "10,000"),
        ("run deep.toml", "100"),
        ("run sweep.toml", "limit of 100"),
        ("run huge.csv", "256 MB"),
        ("run --initial-file huge.csv", "256 MB"),
        ("compare huge.csv", "256 MB"),
        ("run --png run.png --size 8193x100", "8192"),
        ("run --gif run.gif --frames 10001", "10,000"),
        ("exact --cells 1e6 --frames 1000 --npz field.npz", "5e8"),
        ("run --nu 1e51", "1e50"),
    ] {
        lab.refuses(arguments, limit);
    }
}

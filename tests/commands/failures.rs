//! Status 1: what went wrong is said, and all that could be kept is kept.

use std::process::Stdio;

use crate::lab::{Lab, Outcome};
use crate::sheet::Sheet;

#[test]
fn a_blow_up_keeps_earlier_times_and_other_schemes() {
    let lab = Lab::new();
    let set_up = "run --scheme ftcs,btcs --nu 0.1 --cells 50 --k 0.003 --times 0.03,1";
    let outcome = lab.exits(1, &format!("{set_up} --csv run.csv --svg run.svg"));
    assert!(outcome.err.contains("blew up at t = ") && outcome.err.contains("0.75 > "));
    let times_of =
        |scheme| Sheet::parse(&lab.read("run.csv")).only("scheme", scheme).distinct("t").join(" ");
    assert_eq!([times_of("ftcs"), times_of("btcs")], ["0.03", "0.03 1"]);
    assert!(lab.read("run.svg").contains("blew up"));
}

#[test]
fn theta_out_of_range_is_explained() {
    let outcome = Lab::new().exits(1, "run --scheme hopf-cole-explicit --nu 1e-5");
    assert!(outcome.err.contains('θ'), "{}", outcome.err);
}

#[test]
fn a_missing_folder_is_named() {
    let outcome = Lab::new().exits(1, "run --csv nowhere/run.csv");
    assert!(outcome.err.contains("cannot write nowhere/run.csv"));
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    let lab = Lab::new();
    let mut command = lab.command("run --frames 101 --csv -");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let outcome = Outcome::from(child.wait_with_output().unwrap());
    assert_eq!((outcome.status, outcome.err.as_str()), (Some(0), ""));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_stops_only_its_own_file() {
    let lab = Lab::new();
    let outcome = lab.exits(1, "run --csv /dev/full --norms norms.csv");
    assert!(outcome.err.contains("no space left"));
    assert_eq!(Sheet::parse(&lab.read("norms.csv")).rows.len(), 1);
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_an_existing_file_untouched() {
    use std::io::{BufRead, BufReader};

    let lab = Lab::new();
    lab.write("run.csv", "earlier");
    let mut command = lab.command("run --nu 1 --t-end 1e6 --csv run.csv");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    // The note on the choice of k shows that the run is under way.
    BufReader::new(child.stderr.take().unwrap()).read_line(&mut String::new()).unwrap();
    let interrupt = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!((lab.read("run.csv").as_str(), lab.file_count()), ("earlier", 1));
}

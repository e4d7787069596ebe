//! Under a cap on memory a run is refused or finishes, and never aborts.

use std::process::Command;

use crate::lab::{Lab, Outcome};

/// `cap` is a flag of `ulimit`.
fn capped(lab: &Lab, cap: &str, megabytes: usize, arguments: &str) -> Outcome {
    let script = format!(r#"ulimit {cap} {} && exec "$@""#, 1000 * megabytes);
    let (run, mut shell) = (lab.command(arguments), Command::new("sh"));
    shell.args(["-c", &script, "sh"]).arg(run.get_program()).args(run.get_args());
    // The stacks of more threads would take up the smaller caps.
    shell.env("RAYON_NUM_THREADS", "1").current_dir(lab.path("")).output().unwrap().into()
}

fn lacks_memory(outcome: &Outcome) -> bool {
    outcome.status == Some(2) && outcome.err.contains("memory")
}

#[test]
fn a_workspace_that_does_not_fit_is_refused() {
    let arguments = "run --scheme spectral --cells 1e7 --k 1e-9 --times 1e-9";
    let outcome = capped(&Lab::new(), "-v", 1000, arguments);
    assert!(lacks_memory(&outcome), "{outcome:?}");
}

#[test]
fn a_picture_that_does_not_fit_is_refused_and_leaves_nothing() {
    let lab = Lab::new();
    for output in ["--png a.png", "--gif a.gif"] {
        let outcome = capped(&lab, "-v", 400, &format!("run --size 8192x8192 {output}"));
        assert!(lacks_memory(&outcome) && lab.file_count() == 0, "{outcome:?}");
    }
}

#[test]
fn every_scheme_finishes_in_the_least_memory_that_it_accepts() {
    let lab = Lab::new();
    let wide =
        "u[j,n+1] = u[j,n-1] + r (u[j+3,n+1] - 2u[j,n+1] + u[j-3,n+1])/9 + k source[j+1/2,n]";
    lab.write("wide.scheme", wide);
    let zero = "--problem sine --exact 0";
    let forced = "--problem sine --initial 2 --boundary periodic --source t --exact 2+t^2/2";
    let runs = [
        ("ftcs ftcs-conservative backward godunov lax-wendroff weno5", forced, 200_000),
        ("lax-friedrichs btcs crank-nicolson spectral", forced, 200_000),
        ("muscl central-rk4 leapfrog theta galerkin wide.scheme", forced, 200_000),
        ("hopf-cole-explicit hopf-cole-implicit quintic-spline quintic-spline-flat", zero, 200_000),
        ("hopf-cole-exact-explicit spectral cn-exponential theta wide.scheme", zero, 200_000),
        // A large prime factor makes a transform's plan much larger.
        ("hopf-cole-exact-explicit spectral", zero, 200_087),
        ("spectral", forced, 200_087),
    ];
    for (schemes, problem, cells) in runs {
        for scheme in schemes.split(' ') {
            let arguments = format!(
                "run {problem} --scheme {scheme} --cells {cells} --k 1e-11 --times 2.5e-11"
            );
            let mut outcomes = (16..400).step_by(3).map(|cap| capped(&lab, "-d", cap, &arguments));
            assert!(outcomes.next().is_some_and(|outcome| lacks_memory(&outcome)), "{arguments}");
            let outcome = outcomes.find(|outcome| !lacks_memory(outcome)).unwrap();
            assert_eq!(outcome.status, Some(0), "{arguments}\n{}", outcome.err);
        }
    }
}

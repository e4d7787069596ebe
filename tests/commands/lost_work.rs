//! No output destroys an input or another output, or hides its format.

use std::fs;

use crate::lab::Lab;

const RESULTS: &str = "t,x,u\n1,0,0\n1,0.5,0.3\n1,1,0\n";
const SCHEME: &str = "u[j,n+1] = u[j] + r (u[j+1] - 2u[j] + u[j-1])";

#[test]
fn no_output_replaces_a_file_that_is_being_read() {
    let lab = Lab::new();
    let inputs = [
        ("r.csv", RESULTS),
        ("steps/u_0.txt", "0\n1\n0\n"),
        ("steps/u_1.txt", "0\n0.3\n0\n"),
        ("own/mine.scheme", SCHEME),
        ("own/all.toml", "initial_file = '../r.csv'\nscheme = 'mine.scheme'"),
    ];
    for (name, text) in inputs {
        lab.write(name, text);
    }
    fs::hard_link(lab.path("r.csv"), lab.path("hard.csv")).unwrap();
    for command in [
        "compare r.csv --csv r.csv",
        "compare r.csv --svg own/../r.csv",
        "compare r.csv --csv hard.csv",
        "compare steps --times 0..1 --csv steps/u_1.txt",
        "exact --initial-file r.csv --csv ./r.csv",
        "converge --initial-file r.csv --csv r.csv",
        "run --scheme own/mine.scheme --save own/mine.scheme",
        "run own/mine.scheme --save own/mine.scheme",
        "run own/all.toml --csv r.csv",
        "run own/all.toml --save own/mine.scheme",
        "run own/all.toml --csv own/all.toml",
    ] {
        lab.refuses(command, "which is being read");
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("r.csv", lab.path("soft.csv")).unwrap();
        lab.refuses("compare r.csv --csv soft.csv", "which is being read");
        lab.refuses("compare soft.csv --csv r.csv", "which is being read");
    }
    for (name, text) in inputs {
        assert_eq!(lab.read(name), text);
    }
}

#[test]
fn a_scenario_or_its_picture_may_be_renewed_in_place() {
    let lab = Lab::new();
    lab.run("run --problem wood --save a.toml --svg a.svg");
    lab.run("run a.toml --nu 0.25 --save ./a.toml");
    lab.run("run a.svg --nu 0.5 --svg a.svg");
    lab.refuses("run a.svg --save a.svg", "which is being read");
    for (file, nu) in [("a.toml", "0.25"), ("a.svg", "0.5")] {
        assert_eq!(lab.csv(&format!("exact {file}")).distinct("nu"), [nu]);
    }
}

#[test]
fn two_outputs_cannot_be_one_file() {
    let lab = Lab::new();
    lab.write("old.csv", RESULTS);
    fs::hard_link(lab.path("old.csv"), lab.path("hard.csv")).unwrap();
    lab.refuses("run --csv a.csv --norms ./a.csv", "both write to");
    lab.refuses("run --csv old.csv --norms hard.csv", "both write to");
    #[cfg(unix)]
    for (target, link, norms) in [("a.csv", "soft.csv", "soft.csv"), (".", "here", "here/a.csv")] {
        std::os::unix::fs::symlink(target, lab.path(link)).unwrap();
        lab.refuses(&format!("run --csv a.csv --norms {norms}"), "both write to");
    }
    assert!(!lab.path("a.csv").exists());
}

#[test]
fn one_format_under_the_name_of_another_gets_a_warning() {
    let lab = Lab::new();
    for (command, warning) in [
        ("run --svg a.pdf", "warning: a.pdf is written as SVG"),
        ("exact --npz a.h5", "warning: a.h5 is written as NPZ"),
        ("exact --csv a.XLSX", "warning: a.XLSX is written as CSV"),
    ] {
        assert!(lab.run(command).err.contains(warning), "{command}");
    }
    assert_eq!(lab.run("run --csv a.dat --norms nu0.1 --svg a.SVG --save a.toml").err, "");
}

#[test]
fn an_ensemble_that_the_disk_cannot_hold_is_refused() {
    let lab = Lab::new();
    // Each of 10⁷ members has 10⁶ values of 8 bytes.
    let command = "exact --spectrum 1/n^2 --modes 2 --nu 0.5 --cells 999 --frames 1000 \
                   --ensemble 10000000 --npz a.npz";
    lab.refuses(command, "it would take 80 TB");
    assert_eq!(lab.file_count(), 0);
}

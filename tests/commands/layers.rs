//! A preset, a file over it, and flags over both.

use std::f64::consts::TAU;

use crate::lab::{Lab, assert_near};

#[test]
fn flags_override_the_file_and_the_file_its_preset() {
    let lab = Lab::new();
    lab.write("mine.toml", "problem = 'sine-2pi'\nnu = 0.2\nh = 0.5\nk = '1/200'\ntimes = [1]");
    let sheet = lab.csv("run mine.toml --nu 0,3 --cells 10");
    let row = &sheet.rows[0];
    assert_eq!(row.text("scheme"), "ftcs");
    assert_eq!(["nu", "h", "k", "t"].map(|name| row.number(name)), [0.3, TAU / 10.0, 0.005, 1.0]);
}

#[test]
fn another_preset_replaces_what_a_saved_file_took_from_its_own() {
    let lab = Lab::new();
    lab.run("run --nu 0.02 --t-end 0.3 --save mine.toml");
    let expected = lab.csv("run --problem parabola --nu 0.02 --t-end 0.3");
    assert_eq!(lab.csv("run mine.toml --problem parabola"), expected);
}

#[test]
fn an_earlier_end_drops_a_files_later_times() {
    let lab = Lab::new();
    lab.write("mine.toml", "times = [0.1, 0.2, 0.9]");
    assert_eq!(lab.csv("run mine.toml --t-end 0.5").distinct("t"), ["0.1", "0.2"]);
    assert_eq!(lab.csv("run mine.toml --t-end 0.05").distinct("t"), ["0.05"]);
}

#[test]
fn h_is_rounded_to_whole_cells_and_a_new_domain_keeps_their_count() {
    let lab = Lab::new();
    lab.write("mine.toml", "problem = 'sine-2pi'\nh = 0.1");
    assert_eq!(lab.csv("run mine.toml").rows[0].number("h"), TAU / 62.0);
    assert_eq!(lab.csv("run mine.toml --domain -2pi,2pi").rows.len(), 63);
}

#[test]
fn values_may_start_with_a_minus() {
    let lab = Lab::new();
    let typed = lab.csv("exact --domain -1,1 --initial '-sin(pi x)' --nu 0.01/pi --x -0.2");
    assert_eq!(typed, lab.csv("exact --problem basdevant --x -0.2"));
}

#[test]
fn samples_are_joined_by_lines_and_set_the_domain() {
    let lab = Lab::new();
    lab.write("data/hat.csv", "X;U\r\n4;0\r\n2;0\r\n3;0,5\r\n");
    lab.write("data/hat.toml", "initial_file = 'hat.csv'");
    lab.write("inline.toml", "samples = [[2, 0], [3, 0.5], [4, 0]]");
    for source in ["--initial-file data/hat.csv", "data/hat.toml", "inline.toml"] {
        let sheet = lab.csv(&format!("run {source} --cells 4 --times 0"));
        assert_eq!(sheet.numbers("x"), [2.0, 2.5, 3.0, 3.5, 4.0]);
        assert_eq!(sheet.numbers("u"), [0.0, 0.25, 0.5, 0.25, 0.0]);
    }
}

#[test]
fn end_formulas_imply_given_and_hold_at_every_level() {
    let lab = Lab::new();
    let sheet = lab.csv("run --left 't/2' --right -0.25 --times 0.50025");
    assert_near(sheet.at(0.0).number("u"), 0.250125, 1e-15);
    assert_eq!(sheet.at(1.0).number("u"), -0.25);
    assert_eq!(lab.csv("run --left 0 --right 0"), lab.csv("run"));
}

#[test]
fn an_exact_formula_wins_even_if_it_disagrees() {
    let (lab, command) = (Lab::new(), "run --exact 7");
    assert!(lab.run(command).err.contains("disagrees with the initial data"));
    assert_eq!(lab.csv(command).distinct("exact"), ["7"]);
    assert!(lab.run("exact --exact 'x/(t - 1)' --t-end 2").err.contains("not finite at t = 1."));
}

#[test]
fn new_initial_data_drop_a_presets_exact_formula() {
    let sheet = Lab::new().csv("run --problem front --initial '1 - x/30' --times 0.1");
    // Away from the ends the data's slope only flattens, as in u = (30 − x)/(30 − t).
    assert_near(sheet.at(12.0).number("exact"), 18.0 / 29.9, 1e-9);
}

#[test]
fn a_scenario_saved_on_windows_reads_the_same() {
    let lab = Lab::new();
    let text = "\u{feff}name = \"Café\"\r\nnu = \"0,02\"\r\n";
    lab.write("mine.toml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(lab.csv("run mine.toml"), lab.csv("run --nu 0.02"));
}

#[test]
fn a_note_says_what_pasted_text_was_read_as() {
    let lab = Lab::new();
    lab.write("mine.toml", "format = 2\ninitial = 'Sin[Pi x]'\nnu = 'Sqrt[4]'");
    for command in ["run", "exact", "check", "analyse"] {
        let err = lab.run(&format!(r"{command} mine.toml --cells 10 --nu '\frac{{1}}{{8}}'")).err;
        let notes: Vec<_> = err.lines().filter(|line| line.contains("read as")).collect();
        assert_eq!(
            notes,
            ["note: the file's `initial` was read as sin(pi x)", "note: --nu was read as (1/8)"]
        );
    }
    assert!(lab.run("exact --x 0,Sqrt[1/4]").err.contains("note: --x was read as 0, sqrt(1/4)"));
    assert!(!lab.run("exact --initial 'sin(pi x)' --x 0.5").err.contains("read as"));
}

#[test]
fn words_and_switches_are_not_taken_for_pasted_formulas() {
    let flags = "--problem n-wave --boundary given --left 0 --right outflow --method auto --hold h --norm l1";
    let command =
        format!("converge {flags} --cells 10 --levels 2 --cell-averages --finite-volume=false");
    let said = Lab::new().run(&command).err;
    assert!(!said.contains("read as"), "{said}");
}

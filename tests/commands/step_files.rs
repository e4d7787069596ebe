//! A run that was saved as one file for each time.

use crate::lab::{Lab, assert_near};
use crate::result_files::largest;

/// u = x/(1 + t), for any ν.
const RAMP: &str = "--initial x --boundary line";

/// The rows of x and u at `t`, each with an error of `bias`.
fn rows(t: f64, cells: u32, bias: f64) -> String {
    let x = (0..=cells).map(|node| f64::from(node) / f64::from(cells));
    x.map(|x| format!("{x} {}\n", x / (1.0 + t) + bias)).collect()
}

/// Writes the times 0, 0.1… 1, and returns their names in the order that a shell gives.
fn write_steps(lab: &Lab, name: impl Fn(u32, f64) -> String, cells: u32, bias: f64) -> String {
    let mut names = Vec::new();
    for step in 0..=10 {
        let t = f64::from(step) / 10.0;
        names.push(name(step, t));
        lab.write(&name(step, t), rows(t, cells, bias));
    }
    names.sort();
    names.join(" ")
}

#[test]
fn a_folder_or_a_list_is_one_run_in_the_order_of_its_numbers() {
    let names: [fn(u32, f64) -> String; 5] = [
        |step, _| format!("steps/u_{step}.txt"),
        |step, _| format!("steps/fort.{}", step + 5),
        |_, t| format!("steps/n4_t{}.dat", t / 2.0),
        |step, t| format!("steps/u{step}_{t:.1e}.dat").replace("e0", "e+0"),
        |_, t| format!("steps/u_{}.csv", (t / 2.0).to_string().replace('.', "p")),
    ];
    for name in names {
        let lab = Lab::new();
        let list = write_steps(&lab, name, 4, 0.0);
        lab.write("steps/.hidden", "");
        lab.write("steps/README.md", "Notes");
        for data in ["steps", &list] {
            let command = format!("compare {data} {RAMP} --times 0..1");
            let sheet = lab.csv(&command);
            assert!(sheet.rows.len() == 11 && largest(&sheet) < 1e-9, "{list}");
            assert!(!lab.run(&command).err.contains("warning"), "{list}");
        }
    }
}

#[test]
fn folders_or_lists_on_finer_grids_give_an_order() {
    let lab = Lab::new();
    let lists = [4, 8].map(|cells| {
        let bias = f64::from(cells).powi(-2) / 100.0;
        write_steps(&lab, |step, _| format!("n{cells}/u_{step}.txt"), cells, bias)
    });
    for (data, times) in
        [("n4 n8", "0..1"), (&lists.join(" "), "0..1"), ("n4/u_10.txt n8/u_10.txt", "1")]
    {
        let sheet = lab.csv(&format!("compare {data} {RAMP} --times {times} --all-columns"));
        assert_near(sheet.rows.last().unwrap().number("order_linf"), 2.0, 1e-6);
    }
}

#[test]
fn files_may_say_their_own_times_or_be_given_one_each() {
    let lab = Lab::new();
    for (step, t) in [(1, 0.0), (2, 0.25), (10, 1.0)] {
        lab.write(&format!("steps/{step}.txt"), format!("# t = {t}\n{}", rows(t, 4, 0.0)));
    }
    lab.write("start.txt", rows(0.0, 4, 0.0));
    lab.write("end.txt", rows(1.0, 4, 0.0));
    for (data, times) in [
        ("steps", &[0.0, 0.25, 1.0][..]),
        ("steps/1.txt steps/10.txt steps/2.txt", &[0.0, 0.25, 1.0]),
        ("start.txt end.txt --times 0,1", &[0.0, 1.0]),
        ("end.txt start.txt --times 1,0", &[0.0, 1.0]),
    ] {
        let sheet = lab.csv(&format!("compare {data} {RAMP}"));
        assert!(sheet.numbers("t") == times && largest(&sheet) < 1e-9, "{data}");
    }
}

#[test]
fn doubtful_steps_get_a_warning_or_are_refused() {
    let lab = Lab::new();
    let list = write_steps(&lab, |step, _| format!("steps/u_{step}.txt"), 4, 0.0);
    let said = |data: &str| lab.run(&format!("compare {data} {RAMP}")).err;
    assert!(said(&format!("{list} --times 1")).contains("all compared at one time"));
    lab.refuses(&format!("compare steps {RAMP}"), "11 times");

    std::fs::rename(lab.path("steps/u_3.txt"), lab.path("steps/u_final.txt")).unwrap();
    let warnings = said("steps --times 0..1");
    assert!(
        warnings.contains("do not rise evenly") && warnings.contains("`u_final.txt` is left out")
    );

    lab.write("steps/u_3.txt", "0 0\n1 oops\n");
    lab.refuses("compare steps --times 0..1", "`u_3.txt`: line 2");
    write_steps(&lab, |step, _| format!("steps/exact_{step}.txt"), 4, 0.0);
    lab.refuses("compare steps --times 0..1", "both `exact_*.txt` and `u_*.txt`");

    for name in ["n4_t0", "n4_t1", "n8_t0", "n8_t1"] {
        lab.write(&format!("mixed/{name}.txt"), rows(0.0, 4, 0.0));
        lab.write(&format!("same/{}.txt", &name[..2]), format!("# t = 1\n{}", rows(1.0, 4, 0.0)));
    }
    lab.refuses("compare mixed --times 0..1", "not of one series");
    lab.refuses("compare same", "both at t = 1");
}

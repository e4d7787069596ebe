//! Observed orders against those of the schemes' truncation errors.

use crate::lab::{Lab, assert_near};
use crate::sheet::Sheet;

const SMOOTH: &str = "converge --nu 0.1 --cells 20 --t-end 0.4";

fn last_order(sheet: &Sheet) -> f64 {
    sheet.rows.last().unwrap().number("order_l2")
}

#[test]
fn each_scheme_is_refined_in_the_way_that_shows_its_order() {
    for (scheme, order, last_k) in
        [("ftcs", 2.0, 0.004 / 64.0), ("godunov", 1.0, 0.004 / 64.0), ("crank-nicolson", 2.0, 5e-4)]
    {
        let sheet = Lab::new().csv(&format!("{SMOOTH} --k 0.004 --scheme {scheme}"));
        assert_eq!(sheet.header, "scheme,cells,h,k,l1,l2,linf,order_l2,order_linf,seconds");
        assert_eq!(sheet.texts("cells"), ["20", "40", "80", "160"]);
        assert_eq!((sheet.rows[0].text("order_l2"), sheet.rows[3].number("k")), ("", last_k));
        assert_near(last_order(&sheet), order, 0.1);
    }
}

#[test]
fn holding_h_shows_the_order_in_time() {
    for (scheme, order) in [("btcs", 1.0), ("crank-nicolson", 2.0)] {
        let sheet = Lab::new().csv(&format!("{SMOOTH} --k 0.02 --hold h --scheme {scheme}"));
        assert_eq!(sheet.distinct("cells"), ["20"]);
        assert_eq!(sheet.numbers("k"), [0.02, 0.01, 0.005, 0.0025]);
        assert_near(last_order(&sheet), order, 0.1);
    }
}

#[test]
fn with_no_exact_solution_the_reference_is_used_and_failing_that_differences() {
    for (flags, measure) in [
        ("--left t", "errors against the reference, ±"),
        ("--initial 'sin(pi x) + 1e-8 sin(1/(x - 0.123))'", "differences between successive runs"),
    ] {
        let (lab, command) = (Lab::new(), format!("{SMOOTH} {flags} --levels 5"));
        assert!(lab.run(&command).err.contains(measure), "{flags}");
        assert_near(last_order(&lab.csv(&command)), 2.0, 0.1);
    }
}

#[test]
fn a_step_that_was_not_given_is_stable_on_the_finest_grid() {
    let sheet = Lab::new().csv(&format!("{SMOOTH} --hold k"));
    assert_near(sheet.rows[3].number("k"), 0.8 * 0.5 / (0.1 * 160.0 * 160.0), 1e-12);
}

#[test]
fn a_level_that_blows_up_leaves_the_coarser_ones() {
    let outcome = Lab::new().exits(1, &format!("{SMOOTH} --hold k --k 0.002 --csv -"));
    let blank = Sheet::parse(&outcome.out).only("l2", "");
    assert_eq!(blank.texts("cells"), ["80", "160"]);
    assert!(outcome.err.contains("With 80 cells") && outcome.err.contains("blew up"));
}

#[test]
fn of_several_times_the_one_that_is_used_is_named() {
    let said = |times| Lab::new().run(&format!("{SMOOTH} --levels 2 --times {times}")).err;
    assert!(said("0.3,0.1").contains("only the last is used: t = 0.3."));
    assert!(!said("0.3").contains("only the last"));
}

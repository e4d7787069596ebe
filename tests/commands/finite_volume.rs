//! Values that are the means of cells.

use std::f64::consts::PI;

use crate::lab::{Lab, assert_near};

const WENO: &str = include_str!("../data/volumes.scheme");
const STUDY: &str = "converge --scheme volumes.scheme --problem drifting-sine --nu 0 --cells 40 \
    --k 0.0025 --t-end 0.05 --hold r --all-columns";

#[test]
fn a_high_order_scheme_shows_its_order_against_means_and_is_told_of_them() {
    let lab = Lab::new();
    lab.write("volumes.scheme", WENO);
    let order = |flags| lab.csv(&format!("{STUDY} {flags}")).rows[3].number("order_l1");
    assert_near(order(""), 2.0, 0.1);
    assert_near(order("--finite-volume"), 5.0, 0.2);
    assert!(lab.run(STUDY).err.contains("add --finite-volume"));
    assert!(!lab.run(&format!("{STUDY} --finite-volume")).err.contains("order"));
}

#[test]
fn schemes_of_point_values_are_not_told_of_means() {
    let scheme = "mine=u_t[j] = -u[j] (u[j+1] - u[j-1])/(2h) + nu (u[j+1] - 2u[j] + u[j-1])/h^2; time = ssp-rk3";
    let study = "converge --nu 0.1 --cells 20 --t-end 0.2 --scheme mine";
    let said = Lab::new().run(&format!("{study} --scheme-text '{scheme}'")).err;
    assert!(!said.contains("finite-volume"), "{said}");
}

/// With u = −2ν θ_x/θ, the mean over a cell is the difference of −2ν ln θ across it, over h.
#[test]
fn exact_means_are_those_of_the_hopf_cole_antiderivative() {
    let (nu, t, h) = (0.05, 0.5, 0.125);
    let integral = |x: f64| -2.0 * nu * (1.1 + (-PI * PI * nu * t).exp() * (PI * x).cos()).ln();
    let data = "--initial '0.1pi sin(pi x)/(1.1 + cos(pi x))' --nu 0.05 --h 0.125 --times 0.5";
    for problem in
        ["", "--method integral", "--method reference", "--boundary periodic --domain 0.5,2.5"]
    {
        for command in ["exact", "run"] {
            let sheet = Lab::new()
                .csv(&format!("{command} {data} {problem} --finite-volume --all-columns"));
            for row in &sheet.rows {
                let (x, found) =
                    (row.number("x"), row.number(if command == "run" { "exact" } else { "u" }));
                let bound = row.text("uncertainty").parse().unwrap_or(1e-11);
                assert_near(
                    found,
                    (integral(x + 0.5 * h) - integral(x - 0.5 * h)) / h,
                    bound + 1e-15,
                );
            }
        }
    }
}

#[test]
fn a_shock_or_a_corner_anywhere_in_a_cell_is_averaged_exactly() {
    let lab = Lab::new();
    let means =
        |flags: &str| lab.csv(&format!("exact --finite-volume --h 0.1 {flags}")).numbers("u");
    // The shock is at 0.5.
    let found = means("--problem shock --times 1 --x 0.4,0.45,0.4501,0.5,0.537,0.5499,7");
    for (found, expected) in found.into_iter().zip([1.0, 1.0, 0.999, 0.5, 0.13, 0.001, 0.0]) {
        assert_near(found, expected, 1e-10);
    }
    // The fan u = x/t starts at x = 0.
    let fan = "--problem shock --initial 'x > 0' --times 0.5 --x 0.02";
    assert_near(means(fan)[0], 0.07 * 0.07 / 0.1, 1e-10);
}

#[test]
fn a_run_starts_with_no_error_at_any_kind_of_end() {
    for ends in ["--boundary periodic", "--left 1 --right outflow", "--boundary line"] {
        let flags = format!("--initial 'cos(2pi x)' {ends} --cells 10 --times 0 --finite-volume");
        assert_near(Lab::new().norms(&flags).rows[0].number("linf"), 0.0, 1e-10);
    }
}

#[test]
fn only_this_setting_needs_format_3() {
    let lab = Lab::new();
    let direct = lab.csv("run --finite-volume --times 0.01 --save new.toml");
    assert!(lab.read("new.toml").starts_with("format = 3\n"));
    assert_eq!(lab.csv("run new.toml"), direct);
}

/// The means of Wood's solution over 20 cells of its period, from its antiderivative −2ν ln θ.
fn wood_means(t: f64) -> String {
    let integral = |x: f64| -0.1 * (2.0 + (-PI * PI * 0.05 * t).exp() * (PI * x).cos()).ln();
    let cell = |x: f64| format!("{t},{x},{}\n", (integral(x + 0.05) - integral(x - 0.05)) / 0.1);
    (0..20).map(|index| cell(0.05 + 0.1 * f64::from(index))).collect()
}

#[test]
fn means_from_elsewhere_are_scored_as_means_and_noticed_if_not() {
    let lab = Lab::new();
    lab.write("means.csv", format!("t,x,u\n{}{}", wood_means(0.0), wood_means(0.5)));
    let data = "--initial '0.1pi sin(pi x)/(2 + cos(pi x))'";
    for (problem, tolerance) in [
        (format!("{data} --domain 0,2"), 1e-11),
        (format!("{data} --domain 0,1 --boundary line"), 1e-11),
        // Twenty cells hold waves up to n = 10, whose size is 0.2π (2 − √3)¹⁰ = 1.2e-6.
        ("--initial-from-data --boundary periodic".to_owned(), 1.2e-6),
    ] {
        let command = format!("compare means.csv --nu 0.05 {problem} --finite-volume");
        assert_near(lab.csv(&command).rows[1].number("linf"), 0.0, tolerance);
        assert!(!lab.run(&command).err.contains("warning"), "{problem}");
    }
    let said = lab.run(&format!("compare means.csv --nu 0.05 {data} --domain 0,2")).err;
    assert!(said.contains("add --finite-volume"), "{said}");
}

#[test]
fn uneven_points_have_no_cells() {
    let lab = Lab::new();
    lab.write("uneven.csv", "t,x,u\n1,0.1,0\n1,0.2,0\n1,0.7,0\n");
    lab.refuses("compare uneven.csv --finite-volume", "evenly spaced");
}

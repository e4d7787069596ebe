//! A command that may mislead still succeeds, and says why it may.

use crate::lab::Lab;

#[track_caller]
fn assert_says(command: &str, words: &[&str]) {
    let said = Lab::new().run(command).err;
    assert!(words.iter().all(|word| said.contains(word)), "burgers {command}\n{said}");
}

#[track_caller]
fn assert_no_warning(command: &str) {
    let said = Lab::new().run(command).err;
    assert!(!said.contains("warning"), "burgers {command}\n{said}");
}

#[test]
fn an_exact_formula_must_solve_the_equation() {
    for command in ["run", "exact", "check", "converge --levels 2"] {
        assert_says(
            &format!("{command} --exact 'exp(-nu pi^2 t) sin(pi x)'"),
            &["does not solve the equation"],
        );
    }
    assert_says(
        "check --problem shock --nu 1e-6 --initial '(1 - tanh(x/(4nu)))/2' --exact '(1 - tanh((x - 0.4t)/(4nu)))/2'",
        &["does not solve the equation"],
    );
    assert_says("run --problem shock --exact 'x < t'", &["speed 1, not 0.5"]);
    assert_says("run --problem shock --initial 'x>0' --exact 'x > t/2'", &["fan"]);
    assert_says(
        "check --exact 'x(1-x)exp(-t)' --source auto --boundary periodic",
        &["end conditions"],
    );
    assert_says(
        "check --initial 0 --exact 'x < t/2' --boundary outflow --nu 0",
        &["end conditions"],
    );
    assert_no_warning("check --exact 'sin(2pi x - t)' --source auto --boundary periodic");
    assert_no_warning("run --problem shock --exact 'x < t/2' --boundary outflow");
    assert_no_warning("run --problem shock --exact 'x < t/2'");
    assert_no_warning("run --initial 0 --exact 'sin(pi)'");
    assert_no_warning("run --initial 'x/3' --boundary line --exact '(x/3)/(1 + t/3)'");
}

#[test]
fn data_far_from_inherited_ends_are_pointed_out() {
    assert_says("run --initial 'if(x<0.5,1,0)'", &["left end", "zero ends", "--boundary"]);
    assert_says(
        "exact --problem front --initial 'sin(pi x)' --t-end 0.1",
        &["given end values", "--boundary"],
    );
    assert_says("check --problem drifting-sine --initial x", &["periodic ends", "--boundary"]);
    assert_says("check --initial 1 --left 1", &["right end"]);
    assert_no_warning("run --initial 'if(x<0.5,1,0)' --boundary zero");
    assert_no_warning("run --initial 'sin(2pi x)'");
}

#[test]
fn a_step_longer_than_the_run_is_pointed_out() {
    assert_says("run --scheme btcs --k 2", &["k = 2 is longer than the run"]);
    assert_says("run --times 1e-4", &["longer than the run"]);
    assert_no_warning("run --scheme crank-nicolson --k 1");
    assert_no_warning("run --times 0");
}

#[test]
fn a_series_that_is_cut_off_is_pointed_out() {
    let flags = "--scheme hopf-cole-exact-explicit --nu 0.05 --cells 20 --k 0.001 --boundary zero";
    assert_says(&format!("run {flags} --initial 'x<0.5' --times 0.01"), &["cut off"]);
    assert_no_warning(&format!("run {flags} --nu 1 --k 1e-4 --times 0.1"));
}

#[test]
fn a_scheme_whose_own_viscosity_hides_nu_gets_a_caution() {
    assert_says("run --scheme lax-friedrichs --nu 0.001", &["caution", "25 times ν"]);
    assert_no_warning("run --scheme lax-friedrichs --nu 0.01");
    assert_no_warning("run --scheme lax-friedrichs --nu 0");
}

#[test]
fn a_jump_that_should_open_is_not_called_a_wiggle() {
    let said =
        Lab::new().run("run --problem shock --initial 'if(x<0,-1,1)' --scheme lax-wendroff").err;
    assert!(said.contains("fan") && !said.contains("wiggles"), "{said}");
}

#[test]
fn converge_gives_the_cautions_of_run() {
    assert_says(
        "converge --problem shock --scheme lax-wendroff --levels 2",
        &["caution", "wiggles"],
    );
}

#[test]
fn compare_says_what_it_measured_against() {
    let lab = Lab::new();
    lab.write("mine.csv", "x,u\n0,0\n0.5,0.5\n");
    let said = lab.run("compare mine.csv --times 1").err;
    assert!(
        said.contains("`sine`") && said.contains("ν = 0.01") && said.contains("sin(πx)"),
        "{said}"
    );
}

#[test]
fn every_figure_of_a_run_carries_the_warning_of_lost_digits() {
    let lab = Lab::new();
    for view in ["profile", "errors", "space-time"] {
        lab.run(&format!(
            "run --nu 0.001 --method fourier --scheme godunov --t-end 0.5 --view {view} --svg a.svg"
        ));
        assert!(lab.read("a.svg").contains("The Fourier series"), "{view}");
    }
}

#[test]
fn a_formula_that_cancels_is_not_said_to_oscillate() {
    let said = Lab::new().run("run --initial '(1-cos(x))/x^2' --domain 1e-9,1 --times 0.01").err;
    assert!(said.contains("digits") && !said.contains("oscillate"), "{said}");
    assert_says("run --initial 'sin(1/(x - 0.123))' --times 0.01", &["oscillate"]);
}

#[test]
fn only_a_near_name_is_suggested() {
    let lab = Lab::new();
    assert!(!lab.exits(2, "run --boundary robin").err.contains("did you mean"));
    lab.refuses("run --boundary nuemann", "did you mean `neumann`");
}

#[test]
fn a_misprint_in_a_typed_source_is_named() {
    let command = |term: &str| {
        format!(
            "run --source 1 --times 0.01 --scheme-text 'm=u[j,n+1] = u[j] - lambda (f(u[j+1]) - f(u[j-1]))/2 + r (u[j+1] - 2u[j] + u[j-1]) {term}'"
        )
    };
    assert_says(&command("- k source[j,n]"), &["the source has the wrong sign"]);
    assert_says(&command("+ 2k source[j,n]"), &["the source is twice too strong"]);
    assert_says(&command("+ h source[j,n]"), &["factor of h or k"]);
    assert_no_warning(&command("+ k (source[j,n] + source[j,n+1])/2"));
    assert_no_warning(
        "run --source 1 --times 0.01 --scheme-text 'm=u_t[j] = source[j] - u[j] (u[j+1] - u[j-1])/(2h) + nu (u[j+1] - 2u[j] + u[j-1])/h^2; time = rk4'",
    );
}

#[test]
fn a_scheme_with_no_limit_on_r_is_cautioned_where_a_large_r_spoils_it() {
    let flags = "run --scheme dufort-frankel --nu 1 --times 0.02";
    assert_says(&format!("{flags} --initial '0.2<x<0.4'"), &["first step is FTCS"]);
    assert_says(&format!("{flags} --cells 100 --k 0.009"), &["k²/h²", "longest wave"]);
    assert_no_warning(&format!("{flags} --cells 100 --k 0.0002"));
}

/// A front of the right shape at speed 0.7, not 0.5, leaves −0.2 u_x, and u_x is −1.25 at its middle.
#[test]
fn the_largest_residual_of_a_wrong_formula_is_the_one_quoted() {
    let exact = "--exact '(1 - tanh((x - 0.7t)/0.4))/2' --nu 0.1 --domain -2,2 --boundary given";
    let said = Lab::new().run(&format!("run {exact}")).err;
    assert!(said.contains("u_xx is 0.25 at"), "{said}");
}

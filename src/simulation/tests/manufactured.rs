//! Every scheme's order with a source, at each kind of end.

use super::*;
use crate::scheme::Refinement;

const WAVE: &str = "1.5 + sin(2x - 3t)/2";
const MUST_APPLY: [&str; 10] = [
    "ftcs",
    "ftcs-conservative",
    "backward",
    "godunov",
    "lax-friedrichs",
    "lax-wendroff",
    "btcs",
    "crank-nicolson",
    "weno5",
    "quintic-spline",
];

/// The L₂ errors on 40 and 160 cells, or `None` if the scheme does not apply.
fn errors(scheme: &Scheme, exact: &str, ends: &str, nu: f64) -> Option<[f64; 2]> {
    let steps =
        if scheme.refinement(nu) == Refinement::HoldR { [8e-4, 5e-5] } else { [4e-3, 1e-3] };
    let error = |cells: usize, k: f64| {
        let problem = format!("exact = '{exact}'; source = 'auto'; {ends}; nu = {nu}; t_end = 0.4");
        let experiment =
            experiment(&format!("{problem}; cells = {cells}; k = {k}; scheme = '{}'", scheme.id));
        assert_eq!(experiment.cases[0].prepared.warnings, []);
        Some(visit(&experiment, 0, &[0.4])[0].cases[0].curves.first()?.norms.unwrap().l2)
    };
    Some([error(40, steps[0])?, error(160, steps[1])?])
}

#[track_caller]
fn assert_order(scheme: &Scheme, [coarse, fine]: [f64; 2], nu: f64, case: &str) {
    // Over two halvings, since the terms of WENO5's error can cancel on one grid.
    let (found, promised) = (0.5 * (coarse / fine).log2(), scheme.order_in_h(1.0).unwrap_or(3.0));
    // A slope at an end is closed to fourth order. Where k only halves with h, no scheme is past third order in k.
    let promised = promised.min(if scheme.refinement(nu) == Refinement::HoldR { 4.0 } else { 3.0 });
    assert!(found > promised - 0.2 || fine < 1e-11, "{scheme:?} has order {found} with {case}");
}

#[test]
fn every_scheme_keeps_its_order_or_says_that_it_does_not_apply() {
    let slope = "cos(2x - 3t)";
    for (exact, ends) in [
        (WAVE, "boundary = 'given'".to_owned()),
        (WAVE, "boundary = 'neumann'".to_owned()),
        (WAVE, format!("left_slope = '{slope}'")),
        (WAVE, format!("right_slope = '{slope}'")),
        (WAVE, "boundary = 'line'".to_owned()),
        ("1.5 + cos(pi x) cos(3t)/2", "boundary = 'outflow'".to_owned()),
        ("1.5 + cos(pi x) cos(3t)/2", "right = 'outflow'".to_owned()),
        ("exp(-t) sin(pi x)", "boundary = 'zero'".to_owned()),
        ("1.5 + sin(2pi x - 3t)/2", "boundary = 'periodic'".to_owned()),
    ] {
        for scheme in scheme::built_in() {
            let must_apply = MUST_APPLY.contains(&scheme.id.as_str())
                && !(scheme.family == scheme::Family::Spline && ends.contains("periodic"));
            match errors(scheme, exact, &ends, 0.1) {
                Some(errors) => assert_order(scheme, errors, 0.1, &ends),
                None => assert!(!must_apply, "{scheme:?} does not apply with {ends}"),
            }
        }
    }
}

#[test]
fn the_order_holds_without_viscosity_from_an_inflow_to_an_outflow() {
    for (exact, ends) in
        [(WAVE.to_owned(), "right = 'outflow'"), (format!("-({WAVE})"), "left = 'outflow'")]
    {
        for scheme in ["godunov", "lax-friedrichs", "lax-wendroff", "crank-nicolson", "weno5"]
            .map(|id| scheme::find(id).unwrap())
        {
            assert_order(&scheme, errors(&scheme, &exact, ends, 0.0).unwrap(), 0.0, ends);
        }
    }
}

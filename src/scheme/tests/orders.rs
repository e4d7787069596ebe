//! Measured orders of accuracy.

use super::*;

/// The orders in h and, where one shows with h held, in k.
fn expected(scheme: &Scheme) -> (Option<f64>, Option<f64>) {
    match scheme.id.as_str() {
        "ftcs" | "ftcs-conservative" | "btcs" | "cn-exponential" => (Some(2.0), Some(1.0)),
        id if id.starts_with("hopf-cole") => (Some(2.0), Some(1.0)),
        "backward" | "godunov" => (Some(1.0), Some(1.0)),
        "lax-friedrichs" => (Some(1.0), None),
        "lax-wendroff" => (Some(2.0), None),
        "crank-nicolson" => (Some(2.0), Some(2.0)),
        "quintic-spline" => (Some(4.0), Some(2.0)),
        "quintic-spline-flat" => (Some(1.0), Some(2.0)),
        "weno5" => (Some(4.0), Some(3.0)),
        "spectral" => (None, Some(4.0)),
        other => panic!("no orders are listed for {other}"),
    }
}

/// Between `cells` and twice as many, with the scheme's own refinement from step `k`.
fn order_in_h(scheme: &Scheme, problem: &Problem, nu: f64, cells: usize, k: f64, t: f64) -> f64 {
    let finer_k = if scheme.refinement(nu) == Refinement::HoldR { k / 4.0 } else { k / 2.0 };
    let [coarse, fine] = [(cells, k), (2 * cells, finer_k)]
        .map(|(cells, k)| TestCase::new(problem, nu, cells, k).errors(scheme, t).linf);
    (coarse / fine).log2()
}

#[test]
fn every_scheme_has_its_order_in_h() {
    for scheme in built_in() {
        assert_eq!(scheme.order_in_h(0.1), expected(scheme).0, "{scheme:?}");
        let Some(order) = scheme.order_in_h(0.1) else { continue };
        let k = if scheme.refinement(0.1) == Refinement::HoldR { 1e-4 } else { 5e-3 };
        let measured = order_in_h(scheme, &preset("sine"), 0.1, 160, k, 0.2);
        assert!((measured - order).abs() < 0.15, "{scheme:?} has order {measured}");
    }
}

#[test]
fn moving_end_values_keep_the_order_in_h() {
    let front = solved_by([13.0, 17.0], FRONT);
    for scheme in TestCase::new(&front, 0.5, 40, 1e-3).schemes() {
        let k = if scheme.refinement(0.5) == Refinement::HoldR { 1e-3 } else { 0.04 };
        let measured = order_in_h(scheme, &front, 0.5, 80, k, 2.0);
        assert!(
            measured > scheme.order_in_h(0.1).unwrap() - 0.25,
            "{scheme:?} has order {measured}"
        );
    }
}

#[test]
fn inviscid_smooth_flow_keeps_the_order_in_h() {
    for id in ["godunov", "lax-friedrichs", "lax-wendroff", "crank-nicolson", "weno5"] {
        let measured = order_in_h(scheme(id), &preset("drifting-sine"), 0.0, 200, 1e-3, 0.05);
        assert!(measured > scheme(id).order_in_h(0.1).unwrap() - 0.1, "{id} has order {measured}");
    }
}

#[test]
fn the_flat_spline_is_fourth_order_on_flat_ends() {
    let measured =
        order_in_h(scheme("quintic-spline-flat"), &preset("front"), 0.25, 150, 0.02, 1.0);
    assert!(measured > 3.85, "{measured}");
}

#[test]
fn spectral_outruns_any_power() {
    let [coarse, middle, fine] = [8, 16, 32].map(|cells| {
        TestCase::new(&preset("sine"), 0.05, cells, 1e-3).errors(scheme("spectral"), 0.4).linf
    });
    assert!((middle / fine).log2() > 1.7 * (coarse / middle).log2(), "{coarse} {middle} {fine}");
}

#[test]
fn every_scheme_has_its_order_in_k() {
    for scheme in built_in() {
        let Some(order) = expected(scheme).1 else { continue };
        let data = match scheme.id.as_str() {
            // Flattening a sloping end within the first step is an error of first order.
            "quintic-spline-flat" => "sin(pi*x)^4",
            // The crest stays at one node, so α = max|u| has no kink in time to blur the order.
            "weno5" => "sin(pi*x)/10",
            _ => "sin(pi*x)",
        };
        let problem = problem([0.0, 1.0], Boundary::zero(), data);
        let [coarse, middle, fine] =
            [2e-3, 1e-3, 5e-4].map(|k| TestCase::new(&problem, 0.1, 20, k).at(scheme, 0.2));
        let measured = (distance(&coarse, &middle) / distance(&middle, &fine)).log2();
        assert!((measured - order).abs() < 0.15, "{scheme:?} has order {measured}");
    }
}

//! Figures computed elsewhere: an independent implementation, and the papers' tables.

use std::collections::HashMap;

use super::*;

type ReferenceRow<'a> = HashMap<&'a str, &'a str>;

fn rows(csv: &str) -> Vec<ReferenceRow<'_>> {
    let mut lines = csv.lines().map(|line| line.split(','));
    let header = lines.next().unwrap();
    lines.map(|fields| header.clone().zip(fields).collect()).collect()
}

fn number(row: &ReferenceRow, column: &str) -> f64 {
    Formula::constant(row[column]).unwrap()
}

fn case_of(row: &ReferenceRow) -> TestCase {
    let mut problem = preset(row["problem"]);
    if row.get("left").is_some_and(|left| !left.is_empty()) {
        problem.boundary = given(row["left"], row["right"]);
    }
    TestCase::new(&problem, number(row, "nu"), number(row, "cells") as usize, number(row, "k"))
}

fn at_x(row: &ReferenceRow, case: &TestCase, u: &[f64]) -> f64 {
    let node = (number(row, "x") - case.problem.domain.a) / case.grid.h();
    assert!((node - node.round()).abs() < 1e-6, "{row:?} is not at a node");
    u[node.round() as usize]
}

#[test]
fn every_reference_row_holds() {
    let rows = rows(include_str!("../../../tests/data/schemes.csv"));
    assert_eq!(rows.len(), 90);
    for row in rows {
        let case = case_of(&row);
        let u = at_x(&row, &case, &case.at(scheme(row["scheme"]), number(&row, "t")));
        assert!((u - number(&row, "u")).abs() <= 1e-9, "{u} for {row:?}");
    }
}

#[test]
fn the_published_figures_come_out() {
    let mut runs = HashMap::new();
    let rows = rows(include_str!("../../../assets/published-tables.csv"));
    for row in rows.iter().filter(|row| row["scheme"] != "exact") {
        let (case, t) = (case_of(row), number(row, "t"));
        let run = ["table", "scheme", "nu", "cells", "k", "t"].map(|column| row[column]);
        let u = runs.entry(run).or_insert_with(|| case.at(scheme(row["scheme"]), t));
        let computed = match row["quantity"] {
            "u" => at_x(row, &case, u),
            "l2" => case.norms(u, t).l2,
            "linf" => case.norms(u, t).linf,
            "mean_relative" => case.norms(u, t).mean_relative,
            other => panic!("unknown quantity {other}"),
        };
        let miss = (computed - number(row, "printed")).abs();
        assert!(miss <= number(row, "tolerance"), "{computed} for {row:?}");
    }
}

#[test]
fn spectral_resolves_the_basdevant_shock() {
    let case = TestCase::new(&preset("basdevant"), 0.01 / std::f64::consts::PI, 2048, 1e-4);
    let error = case.errors(scheme("spectral"), 0.5).linf;
    assert!(error < 1e-9, "{error}");
}

#[test]
fn weno5_captures_the_drifting_shock() {
    let error =
        TestCase::new(&preset("drifting-sine"), 0.0, 500, 5e-4).errors(scheme("weno5"), 0.5).l1;
    assert!(error < 4.6e-4, "{error}");
}

/// The parabola's θ₀ is known in closed form, so Simpson's rule gives the series independently.
#[test]
fn the_exact_explicit_series_is_accurate_for_the_parabola() {
    use std::f64::consts::PI;
    let (nu, cells, k, steps) = (0.1, 20, 1e-3, 50);
    let theta = |x: f64| (-x * x * (3.0 - 2.0 * x) / (3.0 * nu)).exp();
    let coefficient = |s: f64| {
        let term = |x: f64| theta(x) * (s * PI * x).cos();
        let panel = |x: f64| term(x) + 4.0 * term(x + 0.5e-4) + term(x + 1e-4);
        let integral = (0..10_000).map(|i| panel(f64::from(i) * 1e-4)).sum::<f64>() * 1e-4 / 6.0;
        let factor = 1.0 - 4.0 * nu * k * 400.0 * (s * PI / 40.0).sin().powi(2);
        integral * factor.powi(steps) * if s == 0.0 { 1.0 } else { 2.0 }
    };
    let modes: Vec<_> = (0..=cells).map(|s| (s as f64 * PI, coefficient(s as f64))).collect();
    let case = TestCase::new(&preset("parabola"), nu, cells, k);
    let expected = case.grid.nodes().mapv(|x| {
        let slope: f64 = modes.iter().map(|(kappa, a)| -a * kappa * (kappa * x).sin()).sum();
        -2.0 * nu * slope / modes.iter().map(|(kappa, a)| a * (kappa * x).cos()).sum::<f64>()
    });
    let u = case.after(scheme("hopf-cole-exact-explicit"), steps as u64);
    assert!(distance(&u, &expected.to_vec()) < 1e-11);
}

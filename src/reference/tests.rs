use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::testing::{decades, experiment, seeded};

#[test]
fn an_uncertainty_is_rounded_up() {
    assert_eq!(Accuracy::Within(1.2e-9).to_string(), "reference, ±2e-9");
    assert_eq!(Accuracy::Within(9.1e-9).to_string(), "reference, ±1e-8");
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn forced_on_a_problem_with_an_exact_solution_it_agrees_within_its_uncertainty(
        [a, b, c, d] in prop::array::uniform4(-1.0..1.0),
        (jump, boundary) in (0.1..0.9, select(vec!["zero", "periodic"])),
        (nu, t) in (prop_oneof![1 => Just(0.0), 2 => decades(-3.0..0.0)], decades(-3.0..0.3)),
    ) {
        let data = format!("{a} + ({b}) sin(2pi x) + ({c}) cos(5x) + ({d}) (x < {jump})");
        let x: Vec<f64> = math::linspace([0.0, 1.0], 211).collect();
        let [exact, found] = ["auto", "reference"].map(|method| {
            let text = format!("initial = '{data}'; boundary = '{boundary}'; nu = {nu:e}; t_end = {t}; method = '{method}'");
            experiment(&text).cases[0].prepared.finite_values(t, &x, None, &Progress::default()).unwrap()
        });
        let uncertainty = found.uncertainty.unwrap();
        prop_assert!(exact.uncertainty.is_none() && uncertainty.mean().unwrap() < 1e-5);
        for (node, error) in (found.u - exact.u).into_iter().enumerate() {
            // The exact solution has its own rounding error.
            prop_assert!(error.abs() <= uncertainty[node] + 1e-12, "{error} > {} at {}", uncertainty[node], x[node]);
        }
    }
}

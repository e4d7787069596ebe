//! The banded solver and the iteration driver.

use super::*;
use crate::scheme::engine::banded::Banded;
use crate::scheme::engine::fourier::quick_length;
use crate::scheme::engine::iteration::{JacobianPolicy, NewtonUpdate, converge};
use crate::scheme::engine::tridiagonal::Tridiagonal;

fn scattered(i: usize, j: usize) -> f64 {
    ((7 * i * i + 13 * j * j + 3 * i * j + 1) as f64).sin()
}

#[test]
fn a_band_with_no_diagonal_is_solved_by_pivoting() {
    for size in [2, 3, 5, 9, 10, 40] {
        let entry = |i: usize, j: usize| if j == 4 { 0.0 } else { scattered(i, j) };
        let x: Vec<_> = (0..size).map(|i| scattered(i, 99)).collect();
        let unknown = |i: usize, j: usize| (i + j).checked_sub(4).and_then(|column| x.get(column));
        let product = |i| (0..9).map(|j| entry(i, j) * unknown(i, j).unwrap_or(&0.0)).sum();
        let mut values: Vec<f64> = (0..size).map(product).collect();
        let mut matrix = Banded::<4, 9>::new(size);
        matrix.factor(|i| std::array::from_fn(|j| entry(i, j)), &Progress::default()).unwrap();
        matrix.solve(&mut values);
        assert!(distance(&values, &x) < 1e-11, "size {size}");
    }
}

#[test]
fn a_line_is_solved_whether_or_not_it_needs_pivoting() {
    for size in 1..30 {
        let x: Vec<_> = (0..size).map(|i| scattered(i, 99)).collect();
        let unknown = |i: usize, j: usize| (i + j).checked_sub(1).and_then(|column| x.get(column));
        // One solver meets a dominant diagonal, a weak one, one with a tiny pivot, and the first again.
        let mut line = Tridiagonal::new(size, false);
        for (diagonal, first) in [(3.0, 1.0), (0.0, 1.0), (3.0, 1e-20), (3.0, 1.0)] {
            let entry = |i: usize, j: usize| match (i, j) {
                (0, 1) => first,
                (_, 1) => scattered(i, j) + diagonal,
                _ => scattered(i, j),
            };
            let product = |i| (0..3).map(|j| entry(i, j) * unknown(i, j).unwrap_or(&0.0)).sum();
            let mut values: Vec<f64> = (0..size).map(product).collect();
            line.factor(|i| [0, 1, 2].map(|j| entry(i, j)), &Progress::default()).unwrap();
            line.solve(&mut values);
            assert!(distance(&values, &x) < 1e-11, "size {size}, diagonal {diagonal}, {first}");
        }
    }
}

#[test]
fn a_ring_of_any_size_is_solved() {
    for size in 2..20 {
        let x: Vec<_> = (0..size).map(|i| scattered(i, 99)).collect();
        let product = |i| (0..3).map(|j| scattered(i, j) * x[(i + size + j - 1) % size]).sum();
        let mut values: Vec<f64> = (0..size).map(product).collect();
        let mut ring = Tridiagonal::new(size, true);
        ring.factor(|i| [0, 1, 2].map(|j| scattered(i, j)), &Progress::default()).unwrap();
        ring.solve(&mut values);
        assert!(distance(&values, &x) < 1e-11, "size {size}");
    }
}

/// What the driver asks for, given these changes to a solution of size 1.
fn requests(changes: impl Fn(usize) -> f64) -> (Vec<JacobianPolicy>, Result<(), StepError>) {
    let mut requests = Vec::new();
    let outcome = converge(7, |jacobian| {
        requests.push(jacobian);
        Ok(NewtonUpdate { change: changes(requests.len() - 1), size: 1.0 })
    });
    (requests, outcome)
}

#[test]
fn iteration_stops_as_soon_as_it_safely_can() {
    use JacobianPolicy::{Refresh, Reuse};
    assert_eq!(requests(|_| 0.0), (vec![Refresh], Ok(())));
    assert_eq!(requests(|i| [1e-4, 1e-10][i]), (vec![Refresh, Reuse], Ok(())));
    assert_eq!(requests(|i| [0.1, 1e-4, 1e-9, 1e-16][i]).0, [Refresh, Refresh, Reuse]);
    assert_eq!(requests(|i| [1e-2, 1e-6, 1e-10, 1e-10][i]).0.len(), 3);
    assert_eq!(requests(|_| 3e-11), (vec![Refresh, Reuse, Refresh], Ok(())));
}

#[test]
fn iteration_that_goes_nowhere_names_the_step() {
    for (change, tries) in [(1e-6, 50), (f64::NAN, 1)] {
        let (requests, outcome) = requests(|_| change);
        assert_eq!(requests.len(), tries);
        assert!(matches!(outcome, Err(StepError::Failed { step: 7, .. })));
    }
}

#[test]
fn quick_lengths_are_the_least_smooth_even_ones() {
    assert_eq!([1, 12, 13, 93, 6144, 9423].map(quick_length), [2, 12, 16, 96, 6144, 9600]);
}

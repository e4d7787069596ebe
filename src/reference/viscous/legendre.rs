//! Polynomials on [−1, 1], held by their values at the N Gauss points ξₖ or as Legendre series.
//!
//! The Gauss rule is exact to degree 2N − 1, so the series is cₙ = (n + ½) Σ Wₖ Pₙ(ξₖ) uₖ, and the
//! Lagrange polynomials ℓₖ are orthogonal, with ∫ℓₖ² = Wₖ.

use std::array::from_fn;
use std::f64::consts::PI;

use super::stages::dot;

/// The most terms in any series.
pub(super) const MAX_TERMS: usize = 24;

/// Newton's iteration doubles the digits of a Gauss point each time, from a guess that has two.
const NODE_ITERATIONS: usize = 8;

/// The factors of Bonnet's recurrence Pₙ₊₁ = a ξ Pₙ − b Pₙ₋₁.
const RECURRENCE: [[f64; 2]; MAX_TERMS] = {
    let (mut factors, mut n) = ([[0.0; 2]; MAX_TERMS], 0);
    while n < MAX_TERMS {
        factors[n] = [(2 * n + 1) as f64 / (n + 1) as f64, n as f64 / (n + 1) as f64];
        n += 1;
    }
    factors
};

/// P₀(ξ), P₁(ξ), …
#[inline]
fn sequence(xi: f64) -> impl Iterator<Item = f64> {
    RECURRENCE.iter().scan([0.0, 1.0], move |pair, [a, b]| {
        *pair = [pair[1], a * xi * pair[1] - b * pair[0]];
        Some(pair[0])
    })
}

/// The first N Legendre polynomials at ξ.
pub(super) fn polynomials<const N: usize>(xi: f64) -> [f64; N] {
    let mut values = [0.0; N];
    for (slot, value) in values.iter_mut().zip(sequence(xi)) {
        *slot = value;
    }
    values
}

pub(super) fn polynomial(degree: usize, xi: f64) -> f64 {
    sequence(xi).nth(degree).unwrap_or(f64::NAN)
}

/// A Legendre series at one point.
pub(super) fn sum(series: &[f64], xi: f64) -> f64 {
    series.iter().zip(sequence(xi)).map(|(term, value)| term * value).sum()
}

/// The differentiation matrix, in barycentric form. Row i gives the slope at node i of the polynomial
/// through the nodes. Each row sums to 0, so that a constant has no slope.
pub(super) fn differentiation<const N: usize>(nodes: &[f64; N]) -> [[f64; N]; N] {
    let products: [f64; N] =
        from_fn(|i| (0..N).filter(|&j| j != i).map(|j| nodes[i] - nodes[j]).product());
    from_fn(|i| {
        let mut row: [f64; N] =
            from_fn(
                |j| {
                    if j == i { 0.0 } else { products[i] / products[j] / (nodes[i] - nodes[j]) }
                },
            );
        row[i] = -row.iter().sum::<f64>();
        row
    })
}

/// The Lagrange polynomials ℓₖ of these nodes, at ξ.
pub(super) fn lagrange<const N: usize>(nodes: &[f64; N], xi: f64) -> [f64; N] {
    from_fn(|k| {
        (0..N).filter(|&j| j != k).map(|j| (xi - nodes[j]) / (nodes[k] - nodes[j])).product()
    })
}

/// The Lagrange polynomials ℓₖ of the N Gauss points, and the matrices that act on values there.
pub(super) struct NodalBasis<const N: usize> {
    /// The Gauss points ξₖ, rising, and their weights Wₖ.
    pub nodes: [f64; N],
    pub weights: [f64; N],
    /// Row i holds ℓₖ′(ξᵢ).
    pub derivative: [[f64; N]; N],
    /// Row i holds Wₖ ℓᵢ′(ξₖ), which gives ∫ f ℓᵢ′.
    pub weak_derivative: [[f64; N]; N],
    /// The stiffness matrix ∫ ℓᵢ′ ℓₖ′.
    pub stiffness: [[f64; N]; N],
    /// ℓₖ and ℓₖ′ at −1 and at 1.
    pub end_values: [[f64; N]; 2],
    pub end_slopes: [[f64; N]; 2],
    /// Row n gives the coefficient cₙ from the values.
    pub to_series: [[f64; N]; N],
    /// Row k holds Pₙ(ξₖ).
    to_values: [[f64; N]; N],
}

impl<const N: usize> NodalBasis<N> {
    pub fn new() -> Self {
        // The nodes are the zeros of the polynomial of degree N, whose derivative this is.
        let slope =
            |xi: f64| N as f64 * (xi * polynomial(N, xi) - polynomial(N - 1, xi)) / (xi * xi - 1.0);
        let nodes: [f64; N] = from_fn(|k| {
            let guess = -(PI * (k as f64 + 0.75) / (N as f64 + 0.5)).cos();
            (0..NODE_ITERATIONS).fold(guess, |xi, _| xi - polynomial(N, xi) / slope(xi))
        });
        let weights = nodes.map(|xi| 2.0 / ((1.0 - xi * xi) * slope(xi).powi(2)));
        let derivative = differentiation(&nodes);
        let columns: [[f64; N]; N] = from_fn(|k| from_fn(|i| derivative[i][k]));
        let weak_derivative = columns.map(|column| from_fn(|k| weights[k] * column[k]));
        let end_values = [-1.0, 1.0].map(|end| lagrange(&nodes, end));
        let to_values = nodes.map(polynomials::<N>);
        Self {
            nodes,
            weights,
            derivative,
            weak_derivative,
            stiffness: weak_derivative.map(|row| columns.map(|column| dot(&row, &column))),
            end_values,
            end_slopes: end_values.map(|row| columns.map(|column| dot(&row, &column))),
            to_series: from_fn(|n| from_fn(|k| (n as f64 + 0.5) * weights[k] * to_values[k][n])),
            to_values,
        }
    }

    /// The Legendre series of the polynomial with these values at the nodes.
    pub fn series(&self, values: &[f64; N]) -> [f64; N] {
        // Taking out the middle value first keeps a constant exact.
        let base = values[N / 2];
        let rest = values.map(|value| value - base);
        let mut series = self.to_series.each_ref().map(|row| dot(row, &rest));
        series[0] += base;
        series
    }

    /// The values of a Legendre series at the nodes.
    pub fn values(&self, series: &[f64; N]) -> [f64; N] {
        self.to_values.each_ref().map(|row| dot(row, series))
    }

    /// The derivative with respect to ξ, at the nodes.
    pub fn slopes(&self, values: &[f64; N]) -> [f64; N] {
        let rest = values.map(|value| value - values[N / 2]);
        self.derivative.each_ref().map(|row| dot(row, &rest))
    }

    /// The Gauss points of a part of [−1, 1].
    pub fn nodes_within(&self, [low, high]: [f64; 2]) -> [f64; N] {
        self.nodes.map(|node| low + 0.5 * (high - low) * (node + 1.0))
    }

    /// Adds to `series` the L² projection of a function that has `values` at the Gauss points of `part`, and is
    /// zero elsewhere.
    pub fn project(&self, part: [f64; 2], values: &[f64; N], series: &mut [f64; N]) {
        let share = 0.5 * (part[1] - part[0]);
        let xi = self.nodes_within(part);
        // The recurrence runs at all the points at once, with their weights folded in.
        let mut previous = [0.0; N];
        let mut current: [f64; N] = from_fn(|k| share * self.weights[k] * values[k]);
        for (n, (term, [a, b])) in series.iter_mut().zip(RECURRENCE).enumerate() {
            *term += (n as f64 + 0.5) * current.iter().sum::<f64>();
            (previous, current) = (current, from_fn(|k| a * xi[k] * current[k] - b * previous[k]));
        }
    }
}

/// A series at many points at once.
pub(super) fn sums<const M: usize>(series: &[f64], xi: &[f64; M]) -> [f64; M] {
    let (mut previous, mut current, mut total) = ([0.0; M], [1.0; M], [0.0; M]);
    for (term, [a, b]) in series.iter().zip(RECURRENCE) {
        for k in 0..M {
            total[k] += term * current[k];
            (previous[k], current[k]) = (current[k], a * xi[k] * current[k] - b * previous[k]);
        }
    }
    total
}

/// The size of the last two terms, which stands for what the series leaves out. One alone would
/// vanish for an even or an odd function.
pub(super) fn tail<const N: usize>(series: &[f64; N]) -> f64 {
    series[N - 2].abs() + series[N - 1].abs()
}

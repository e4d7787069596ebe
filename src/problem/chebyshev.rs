//! Interpolation at the Chebyshev nodes of [−1, 1].
//!
//! The N nodes are sⱼ = cos((2j + 1)π/2N), the zeros of T_N. The Tₙ are orthogonal over them, so the
//! interpolant is Σ aₙTₙ with aₙ = (2/N) Σ f(sⱼ) Tₙ(sⱼ), and a₀ halved.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// The number of nodes, and so of terms in a series. More would mean fewer pieces, but the
/// coefficients of Tₙ in powers of s grow like 2.4ⁿ, and rounding with them.
pub(crate) const TERMS: usize = 16;

/// Tₙ at the nodes. Row 1 is therefore the nodes themselves.
static AT_NODES: LazyLock<[[f64; TERMS]; TERMS]> = LazyLock::new(|| {
    std::array::from_fn(|n| {
        std::array::from_fn(|node| {
            // The angle in units of π/2N, reduced as a whole number so that no digits are lost.
            let angle = n * (2 * (TERMS - node) - 1) % (4 * TERMS);
            (PI * angle as f64 / (2 * TERMS) as f64).cos()
        })
    })
});

/// In rising order.
pub(crate) fn nodes() -> [f64; TERMS] {
    AT_NODES[1]
}

/// The series that takes `values` at the nodes.
pub(super) fn series(values: &[f64; TERMS]) -> [f64; TERMS] {
    // Taking out a level first keeps a constant exact.
    let level = values[TERMS / 2];
    let mut series = AT_NODES.each_ref().map(|row| {
        row.iter().zip(values).map(|(weight, value)| weight * (value - level)).sum::<f64>() * 2.0
            / TERMS as f64
    });
    series[0] = 0.5 * series[0] + level;
    series
}

/// The series in powers of s, without its negligible last terms.
pub(super) fn powers_of(series: &[f64; TERMS], negligible: f64) -> Vec<f64> {
    let terms = series.iter().rposition(|term| term.abs() > negligible).map_or(1, |last| last + 1);
    let mut powers = vec![0.0; terms];
    // T₋₁ = T₁ starts the recurrence.
    let (mut previous, mut current) = ([0.0; TERMS], [0.0; TERMS]);
    (previous[1], current[0]) = (1.0, 1.0);
    for term in &series[..terms] {
        powers.iter_mut().zip(current).for_each(|(power, share)| *power += term * share);
        let next =
            std::array::from_fn(|i| if i == 0 { 0.0 } else { 2.0 * current[i - 1] } - previous[i]);
        (previous, current) = (current, next);
    }
    powers
}

/// The sums of Tₙ over weighted points.
#[derive(Clone, Copy, Default)]
pub(crate) struct Moments([f64; TERMS]);

impl Moments {
    pub fn add<const N: usize>(&mut self, s: [f64; N], weights: [f64; N]) {
        let mut previous: [f64; N] = std::array::from_fn(|i| weights[i] * s[i]);
        let mut current = weights;
        for moment in &mut self.0 {
            *moment += crate::support::math::sum(&current);
            let next = std::array::from_fn(|i| 2.0 * s[i] * current[i] - previous[i]);
            (previous, current) = (current, next);
        }
    }

    /// Weights at the nodes that give the same sum as the points do for any series.
    pub fn weights(&self) -> [f64; TERMS] {
        let mut weights = [0.5 * self.0[0]; TERMS];
        for (moment, row) in self.0.iter().zip(&*AT_NODES).skip(1) {
            weights.iter_mut().zip(row).for_each(|(weight, share)| *weight += moment * share);
        }
        weights.map(|weight| weight * 2.0 / TERMS as f64)
    }
}

//! The Radau IIA method with s stages: collocation at the zeros cᵢ of Pₛ(2τ − 1) − Pₛ₋₁(2τ − 1).
//!
//! It is L-stable, of order 2s − 1 at the end of a step and of order s within it (Hairer and
//! Wanner, Solving Ordinary Differential Equations II, sections IV.5 and IV.8). For the polynomial
//! z with z(0) = 0, z′(cᵢ) = Σ Dᵢⱼ z(cⱼ). In the eigenvectors of D, Newton's equations fall apart
//! into one complex system for each pair of eigenvalues.
//!
//! With M = Π(τ − cᵢ), the polynomial z = Σ M⁽ᵏ⁾/λᵏ has z′ = λz at every cᵢ. So λ is an eigenvalue
//! when z(0) = 0, and the z(cᵢ) are then its eigenvector.

use std::array::from_fn;
use std::sync::LazyLock;

use num_complex::Complex64;

use super::lanes::{Lanes, PAIRS, Pairs, STAGES, Stages, combine, dot};
use super::legendre::{self, Basis};
use crate::support::math;

/// In the polynomial through the start of a step and its stages.
pub(super) const TIME_TERMS: usize = STAGES + 1;

pub(super) static RADAU: LazyLock<Radau> = LazyLock::new(Radau::new);

/// Matrices are held by columns.
pub(super) struct Radau {
    pub nodes: Stages,
    pub eigenvalues: Pairs,
    derivative: [Stages; STAGES],
    /// The real parts of the eigenvectors, and then minus their imaginary parts.
    eigenvectors: [Stages; STAGES],
    inverse_eigenvectors: [Stages; STAGES],
    /// Row m gives the term in Pₘ(2τ − 1) of z.
    pub to_series: [[f64; STAGES]; TIME_TERMS],
}

impl Radau {
    fn new() -> Self {
        let nodes = nodes();
        let with_start: [f64; TIME_TERMS] = from_fn(|i| if i == 0 { 0.0 } else { nodes[i - 1] });
        let derivative = legendre::differentiation(&with_start);
        let gauss = Basis::<TIME_TERMS>::new();
        let at_gauss = gauss.nodes.map(|xi| legendre::lagrange(&with_start, 0.5 * (xi + 1.0)));

        let eigenvalues = eigenvalues(&nodes);
        let vectors = eigenvalues.map(|eigenvalue| {
            let vector = nodes.map(|node| eigenfunction(&nodes, eigenvalue, node));
            vector.map(|entry| entry / vector[STAGES - 1])
        });
        let eigenvectors: [[f64; STAGES]; STAGES] = from_fn(|j| {
            vectors[j % PAIRS].map(|entry| if j < PAIRS { entry.re } else { -entry.im })
        });
        Self {
            nodes: Lanes(nodes),
            eigenvalues: Pairs {
                re: Lanes(eigenvalues.map(|value| value.re)),
                im: Lanes(eigenvalues.map(|value| value.im)),
            },
            derivative: from_fn(|j| Lanes(from_fn(|i| derivative[i + 1][j + 1]))),
            eigenvectors: eigenvectors.map(Lanes),
            inverse_eigenvectors: inverse(eigenvectors).map(Lanes),
            to_series: gauss
                .to_series
                .map(|row| from_fn(|j| dot(&row, &at_gauss.map(|values| values[j + 1])))),
        }
    }

    /// z′ at the stages, with respect to τ.
    #[inline(always)]
    pub fn differentiate(&self, z: Stages) -> Stages {
        combine(&z.0, &self.derivative)
    }

    #[inline(always)]
    pub fn decouple(&self, stages: Stages) -> Pairs {
        let parts = combine(&stages.0, &self.inverse_eigenvectors).0;
        Pairs { re: Lanes(from_fn(|k| parts[k])), im: Lanes(from_fn(|k| parts[PAIRS + k])) }
    }

    #[inline(always)]
    pub fn recouple(&self, Pairs { re, im }: Pairs) -> Stages {
        let parts = from_fn(|j| if j < PAIRS { re.0[j] } else { im.0[j - PAIRS] });
        combine(&parts, &self.eigenvectors)
    }
}

/// The last is 1, and the others lie between the Gauss points.
fn nodes() -> [f64; STAGES] {
    let gauss = Basis::<STAGES>::new().nodes;
    let is_positive = |xi| legendre::polynomial(STAGES, xi) > legendre::polynomial(STAGES - 1, xi);
    from_fn(|i| {
        let Some(&next) = gauss.get(i + 1) else { return 1.0 };
        let side = is_positive(gauss[i]);
        0.5 * (math::bisect([gauss[i], next], 64, |xi| is_positive(xi) == side)[0] + 1.0)
    })
}

/// λˢ z(τ), a polynomial in λ whose leading coefficient is M(τ).
fn eigenfunction(nodes: &[f64; STAGES], eigenvalue: Complex64, tau: f64) -> Complex64 {
    // M⁽ᵏ⁾(τ), by the product rule for one factor after another.
    let mut derivatives = [0.0; TIME_TERMS];
    derivatives[0] = 1.0;
    for node in nodes {
        for k in (0..TIME_TERMS).rev() {
            let lower = if k == 0 { 0.0 } else { k as f64 * derivatives[k - 1] };
            derivatives[k] = (tau - node) * derivatives[k] + lower;
        }
    }
    derivatives.iter().fold(Complex64::ZERO, |sum, derivative| sum * eigenvalue + derivative)
}

/// One of each pair, by the Durand–Kerner iteration from an arc near which they lie.
fn eigenvalues(nodes: &[f64; STAGES]) -> [Complex64; PAIRS] {
    let leading: f64 = nodes.iter().product();
    let mut roots: [Complex64; PAIRS] = from_fn(|k| {
        Complex64::from_polar(1.4 * STAGES as f64, 1.2 * (k as f64 + 0.5) / PAIRS as f64)
    });
    for k in (0..PAIRS).cycle().take(50 * PAIRS) {
        let root = roots[k];
        let others = (0..PAIRS).filter(|&j| j != k).map(|j| roots[j]);
        let gaps = others.chain(roots.map(|other| other.conj())).map(|other| root - other);
        roots[k] -= eigenfunction(nodes, root, 0.0) / (leading * gaps.product::<Complex64>());
    }
    roots
}

/// By Gauss–Jordan elimination with partial pivoting.
fn inverse<const N: usize>(mut matrix: [[f64; N]; N]) -> [[f64; N]; N] {
    let mut inverse: [[f64; N]; N] = from_fn(|i| from_fn(|j| f64::from(i == j)));
    for k in 0..N {
        let size = |row: &usize| matrix[*row][k].abs();
        let best = (k..N).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(k);
        matrix.swap(k, best);
        inverse.swap(k, best);
        let column = matrix.map(|row| row[k]);
        for rows in [&mut matrix, &mut inverse] {
            let pivot = rows[k].map(|entry| entry / column[k]);
            *rows = from_fn(|i| {
                if i == k { pivot } else { from_fn(|j| rows[i][j] - column[i] * pivot[j]) }
            });
        }
    }
    inverse
}

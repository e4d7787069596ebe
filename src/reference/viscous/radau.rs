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

use super::legendre::{self, NodalBasis};
use super::stages::{ComplexPairs, PAIRS, Packed, STAGES, Stages, combine, dot};
use crate::support::math;

/// The number of terms in the polynomial through the start of a step and its stages.
pub(super) const TIME_TERMS: usize = STAGES + 1;

/// This many halvings find a node to the last bit.
const BISECTIONS: u32 = 64;
/// The eigenvalues lie near an arc of this radius, up to this angle, so the search starts there.
const ARC_RADIUS: f64 = 1.4 * STAGES as f64;
const ARC_ANGLE: f64 = 1.2;
/// The search converges quadratically, so this many sweeps are far more than it needs.
const ROOT_SWEEPS: usize = 50;

pub(super) static RADAU: LazyLock<Radau> = LazyLock::new(Radau::new);

/// The constants of the method. Its square matrices are held by columns.
pub(super) struct Radau {
    /// The nodes cᵢ, as shares of a step.
    pub nodes: Stages,
    /// One eigenvalue of D from each conjugate pair.
    pub eigenvalues: ComplexPairs,
    /// The matrix D, which is the inverse of the Butcher matrix.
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
        let gauss = NodalBasis::<TIME_TERMS>::new();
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
            nodes: Packed(nodes),
            eigenvalues: ComplexPairs {
                re: Packed(eigenvalues.map(|value| value.re)),
                im: Packed(eigenvalues.map(|value| value.im)),
            },
            derivative: from_fn(|j| Packed(from_fn(|i| derivative[i + 1][j + 1]))),
            eigenvectors: eigenvectors.map(Packed),
            inverse_eigenvectors: inverse(eigenvectors).map(Packed),
            to_series: gauss
                .to_series
                .map(|row| from_fn(|j| dot(&row, &at_gauss.map(|values| values[j + 1])))),
        }
    }

    /// The derivative z′ at the stages, with respect to the share τ of the step.
    #[inline(always)]
    pub fn differentiate(&self, z: Stages) -> Stages {
        combine(&z.0, &self.derivative)
    }

    /// Takes values at the stages to their coefficients in the eigenvectors of D.
    #[inline(always)]
    pub fn decouple(&self, stages: Stages) -> ComplexPairs {
        let parts = combine(&stages.0, &self.inverse_eigenvectors).0;
        ComplexPairs {
            re: Packed(from_fn(|k| parts[k])),
            im: Packed(from_fn(|k| parts[PAIRS + k])),
        }
    }

    /// The inverse of [`Self::decouple`].
    #[inline(always)]
    pub fn recouple(&self, ComplexPairs { re, im }: ComplexPairs) -> Stages {
        let parts = from_fn(|j| if j < PAIRS { re.0[j] } else { im.0[j - PAIRS] });
        combine(&parts, &self.eigenvectors)
    }
}

/// The nodes cᵢ. The last is 1, and the others lie between the Gauss points, where bisection finds them.
fn nodes() -> [f64; STAGES] {
    let gauss = NodalBasis::<STAGES>::new().nodes;
    let is_positive = |xi| legendre::polynomial(STAGES, xi) > legendre::polynomial(STAGES - 1, xi);
    from_fn(|i| {
        let Some(&next) = gauss.get(i + 1) else { return 1.0 };
        let side = is_positive(gauss[i]);
        0.5 * (math::bisect([gauss[i], next], BISECTIONS, |xi| is_positive(xi) == side)[0] + 1.0)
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

/// One eigenvalue of each pair: the roots of λˢ z(0), by the Durand–Kerner iteration.
fn eigenvalues(nodes: &[f64; STAGES]) -> [Complex64; PAIRS] {
    let leading: f64 = nodes.iter().product();
    let mut roots: [Complex64; PAIRS] =
        from_fn(|k| Complex64::from_polar(ARC_RADIUS, ARC_ANGLE * (k as f64 + 0.5) / PAIRS as f64));
    for k in (0..PAIRS).cycle().take(ROOT_SWEEPS * PAIRS) {
        let root = roots[k];
        let others = (0..PAIRS).filter(|&j| j != k).map(|j| roots[j]);
        let gaps = others.chain(roots.map(|other| other.conj())).map(|other| root - other);
        roots[k] -= eigenfunction(nodes, root, 0.0) / (leading * gaps.product::<Complex64>());
    }
    roots
}

/// The inverse of a matrix, by Gauss–Jordan elimination with partial pivoting.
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

//! Solves the equations of a step by Newton's iteration, with one Jacobian for all the stages.
//!
//! For an eigenvalue λ of the Radau matrix, an element's correction obeys
//!
//!   K δu = r + Σ (G − n (û − w) ℓ) δû,   G = τ ℓ − n ν ℓ′/J,
//!   K = λ J W/Δt − ∫ ℓᵢ′ (u − w) ℓₖ + (ν/J) ∫ ℓᵢ′ ℓₖ′ + Σ (ℓ Gᵀ − n ν ℓ′ ℓᵀ/J),
//!
//! with the sums over its two edges. At each edge (Σ τ) δû = Σ G·δu over its two neighbours.
//! Eliminating δu leaves a tridiagonal system for δû, so the work grows only as the mesh does.

use std::array::from_fn;

use pulp::{Arch, Simd, WithSimd};

use super::equation::{End, NORMALS};
use super::galerkin::{Block, Cell, Step};
use super::lanes::{Field, Pairs, STAGES, Stages, dot};
use super::radau::RADAU;
use super::tridiagonal::Tridiagonal;
use crate::support::math;
use crate::support::progress::{Cancelled, Progress};

/// Beyond this a shorter step is cheaper.
const MAX_ITERATIONS: usize = 24;
/// Rounding can stop the corrections from shrinking. That is accepted within this many tolerances.
const STALL: f64 = 30.0;

pub(super) struct Outcome {
    pub converged: bool,
    pub iterations: usize,
    /// The last correction.
    pub error: f64,
}

/// Improves the guess in `changes` until its error is within `tolerance` times the size of u,
/// which is at least `size`, or stops shrinking within `noise`.
pub(super) fn solve<const N: usize>(
    step: &Step<N>,
    changes: &mut [Block<N>],
    tolerance: f64,
    size: f64,
    noise: f64,
    progress: &Progress,
) -> Result<Outcome, Cancelled> {
    Arch::new().dispatch(Iteration { step, changes, tolerance, size, noise, progress })
}

/// Compiled for each width of vector. All do the same arithmetic, and so give the same digits.
struct Iteration<'a, const N: usize> {
    step: &'a Step<'a, N>,
    changes: &'a mut [Block<N>],
    tolerance: f64,
    size: f64,
    noise: f64,
    progress: &'a Progress,
}

impl<const N: usize> WithSimd for Iteration<'_, N> {
    type Output = Result<Outcome, Cancelled>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        let Self { step, changes, tolerance, mut size, noise, progress } = self;
        let jacobian = Jacobian::new(step, changes);
        let mut corrections = vec![[Stages::ZERO; N]; changes.len()];
        let mut earlier = [f64::INFINITY; 2];
        for iterations in 1..=MAX_ITERATIONS {
            progress.check_cancelled()?;
            step.residuals(changes, &mut corrections);
            jacobian.solve(step, &mut corrections);
            let mut norm = 0.0;
            let pairs = changes.as_flattened_mut().iter_mut().zip(corrections.as_flattened());
            for (change, correction) in pairs {
                *change += *correction;
                norm = math::max_abs(&[norm, correction.max_abs()]);
            }
            if iterations == 1 {
                size = size.max(norm);
            }
            // The corrections shrink unevenly, so their ratio is not trusted to be below a fifth.
            let ratio = (norm / earlier[1]).max(0.2);
            if ratio < 1.0 && norm * ratio / (1.0 - ratio) <= tolerance * size {
                return Ok(Outcome { converged: true, iterations, error: norm });
            }
            if !norm.is_finite() || norm > 0.7 * earlier[0] {
                let converged = norm <= noise.max(STALL * tolerance * size);
                return Ok(Outcome { converged, iterations, error: norm });
            }
            earlier = [earlier[1], norm];
        }
        Ok(Outcome { converged: false, iterations: MAX_ITERATIONS, error: earlier[1] })
    }
}

struct Jacobian<const N: usize> {
    elements: Vec<Local<N>>,
    edges: Tridiagonal<Pairs>,
}

struct Local<const N: usize> {
    /// The LU factors of K by columns, with the reciprocals of the pivots.
    factors: [[Pairs; N]; N],
    /// G at each edge, and δu for a unit δû there.
    couplings: [[f64; N]; 2],
    responses: [[Pairs; N]; 2],
}

impl<const N: usize> Jacobian<N> {
    #[inline(always)]
    fn new(step: &Step<N>, changes: &[Block<N>]) -> Self {
        let mut rows: Vec<_> =
            step.penalties.iter().map(|&sum| [Pairs::ZERO, sum.into(), Pairs::ZERO]).collect();
        let mut elements = Vec::with_capacity(changes.len());
        for (cell, change) in step.cells.iter().zip(changes) {
            // The middle stage is close to the middle of the step.
            let u = from_fn(|k| cell.start[k] + change[k].0[STAGES / 2 - 1]);
            let local = Local::new(step, cell, &u);
            for side in 0..2 {
                for other in 0..2 {
                    rows[cell.edges[side]][1 + other - side] -=
                        local.coupling(side, &local.responses[other]);
                }
            }
            elements.push(local);
        }
        for (edge, end, _) in step.end_edges() {
            if let End::Value(_) = end {
                rows[edge] = [0.0, 1.0, 0.0].map(Pairs::from);
            }
        }
        Self { elements, edges: Tridiagonal::new(rows) }
    }

    /// Replaces residuals by corrections.
    #[inline(always)]
    fn solve(&self, step: &Step<N>, blocks: &mut [Block<N>]) {
        let radau = &*RADAU;
        let mut edge_changes = vec![Pairs::ZERO; step.penalties.len()];
        let mut inner = vec![[Pairs::ZERO; N]; blocks.len()];
        for (index, local) in self.elements.iter().enumerate() {
            for k in 0..N {
                inner[index][k] = radau.decouple(blocks[index][k]);
            }
            local.substitute(&mut inner[index]);
            for (side, &edge) in step.cells[index].edges.iter().enumerate() {
                edge_changes[edge] = edge_changes[edge] + local.coupling(side, &inner[index]);
            }
        }
        for (edge, end, _) in step.end_edges() {
            if let End::Value(_) = end {
                edge_changes[edge] = Pairs::ZERO;
            }
        }
        self.edges.solve(&mut edge_changes);
        for (index, Local { responses: [left, right], .. }) in self.elements.iter().enumerate() {
            let [at_left, at_right] = step.cells[index].edges.map(|edge| edge_changes[edge]);
            for k in 0..N {
                blocks[index][k] =
                    radau.recouple(inner[index][k] + left[k] * at_left + right[k] * at_right);
            }
        }
    }
}

impl<const N: usize> Local<N> {
    #[inline(always)]
    fn new(step: &Step<N>, cell: &Cell<N>, u: &[f64; N]) -> Self {
        let (basis, half_width) = (step.basis, cell.mean_half_width());
        let diffusivity = step.nu / half_width;
        let values = &basis.end_values;
        let slopes: [[f64; N]; 2] =
            from_fn(|side| basis.end_slopes[side].map(|slope| NORMALS[side] * diffusivity * slope));
        let couplings: [[f64; N]; 2] =
            from_fn(|side| from_fn(|k| cell.penalty * values[side][k] - slopes[side][k]));
        let (factors, responses) = ([[Pairs::ZERO; N]; N], [[Pairs::ZERO; N]; 2]);
        let mut local = Self { factors, couplings, responses };
        for k in 0..N {
            let carried = basis.weights[k] * (u[k] - cell.velocities[k]);
            for i in 0..N {
                let entry = diffusivity * basis.stiffness[k][i] - carried * basis.derivative[k][i]
                    + (values[0][i] * couplings[0][k] - slopes[0][i] * values[0][k])
                    + (values[1][i] * couplings[1][k] - slopes[1][i] * values[1][k]);
                local.factors[k][i] = entry.into();
            }
            let mass = RADAU.eigenvalues.scaled(half_width * basis.weights[k] / step.dt);
            local.factors[k][k] = local.factors[k][k] + mass;
        }
        local.factorise();
        for side in 0..2 {
            let outflow = NORMALS[side] * (dot(&values[side], u) - cell.edge_velocities[side]);
            let mut response = from_fn(|k| (couplings[side][k] - outflow * values[side][k]).into());
            local.substitute(&mut response);
            local.responses[side] = response;
        }
        local
    }

    /// The Hermitian part of K is all but positive definite, so there is no need to pivot.
    #[inline(always)]
    fn factorise(&mut self) {
        for k in 0..N {
            let (done, rest) = self.factors.split_at_mut(k + 1);
            let column = &mut done[k];
            column[k] = column[k].recip();
            for i in k + 1..N {
                column[i] = column[i] * column[k];
            }
            for later in rest {
                let factor = later[k];
                for i in k + 1..N {
                    later[i] -= column[i] * factor;
                }
            }
        }
    }

    #[inline(always)]
    fn substitute(&self, x: &mut [Pairs; N]) {
        for k in 0..N {
            let known = x[k];
            for (x, &factor) in x[k + 1..].iter_mut().zip(&self.factors[k][k + 1..]) {
                *x -= factor * known;
            }
        }
        for k in (0..N).rev() {
            let known = x[k] * self.factors[k][k];
            x[k] = known;
            for (x, &factor) in x[..k].iter_mut().zip(&self.factors[k]) {
                *x -= factor * known;
            }
        }
    }

    /// G·x.
    #[inline(always)]
    fn coupling(&self, side: usize, x: &[Pairs; N]) -> Pairs {
        let mut sum = Pairs::ZERO;
        for (x, &factor) in x.iter().zip(&self.couplings[side]) {
            sum = sum + x.scaled(factor);
        }
        sum
    }
}

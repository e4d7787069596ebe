//! The equations of one step: a hybridised discontinuous Galerkin method on moving elements.
//!
//! An element has half width J(t) and its points move with velocity w. With the flux
//! F = u²/2 − w u − ν uₓ and the outward normal n = ∓1 at its two edges, each ℓᵢ gives
//!
//!   Wᵢ (J uᵢ)ₜ = ∫ F ℓᵢ′ dξ + Σ n (ν (u − û) ℓᵢ′/J − F̂ ℓᵢ) + J Wᵢ sᵢ,
//!   F̂ = û²/2 − w û − ν uₓ + n τ (u − û).
//!
//! The edge value û is the one for which both neighbours have the same F̂, so ∫u is conserved to
//! rounding, which is what keeps slowly drifting layers in place. At an end û is the given value,
//! or makes F̂ = û²/2 − ν g for the given slope g. With τ = max |u − w| + ν N²/J the advection is
//! upwinded and the diffusion is coercive.

use std::array::from_fn;

use super::equation::{End, Equation, NORMALS};
use super::lanes::{Stages, combine};
use super::legendre::Basis;
use super::mesh::Mesh;
use super::radau::RADAU;
use crate::support::math;
use crate::support::progress::Cancelled;

/// A value at each node and stage.
pub(super) type Block<const N: usize> = [Stages; N];

/// An element during a step.
pub(super) struct Cell<const N: usize> {
    pub edges: [usize; 2],
    pub start: [f64; N],
    pub span: [f64; 2],
    pub end_span: [f64; 2],
    /// w at the edges and at the nodes.
    pub edge_velocities: [f64; 2],
    pub velocities: [f64; N],
    pub half_width: Stages,
    /// τ.
    pub penalty: f64,
    pub source: Block<N>,
}

impl<const N: usize> Cell<N> {
    /// J halfway through the step.
    pub fn mean_half_width(&self) -> f64 {
        0.25 * ((self.span[1] - self.span[0]) + (self.end_span[1] - self.end_span[0]))
    }
}

pub(super) struct Step<'a, const N: usize> {
    pub basis: &'a Basis<N>,
    pub nu: f64,
    pub dt: f64,
    pub times: Stages,
    pub cells: Vec<Cell<N>>,
    pub ends: Option<[End; 2]>,
    /// The sum of τ over the neighbours of each edge.
    pub penalties: Vec<f64>,
}

/// u and uₓ at the two edges of an element.
pub(super) struct Traces {
    pub values: [Stages; 2],
    slopes: [Stages; 2],
}

impl<'a, const N: usize> Step<'a, N> {
    pub fn new(
        equation: &Equation,
        basis: &'a Basis<N>,
        mesh: &Mesh<N>,
        velocities: &[f64],
        interval: [f64; 2],
        ends: Option<[End; 2]>,
    ) -> Result<Self, Cancelled> {
        let (nu, dt, nodes) = (equation.nu, interval[1] - interval[0], RADAU.nodes);
        let times = equation.stage_times(interval);
        let mut penalties = vec![0.0; mesh.edge_count()];
        let cells = mesh.elements.iter().enumerate().map(|(index, element)| {
            equation.progress.check_cancelled()?;
            let (edges, span) = (mesh.edges_of(index), [element.low, element.high]);
            let mut end_span: [f64; 2] = from_fn(|side| span[side] + dt * velocities[edges[side]]);
            if let (Some(period), 0) = (mesh.period, edges[1]) {
                end_span[1] = mesh.elements[0].low + dt * velocities[0] + period;
            }
            let edge_velocities = edges.map(|edge| velocities[edge]);
            let growth = 0.5 * dt * (edge_velocities[1] - edge_velocities[0]);
            let (velocities, x) = (basis.nodes_within(edge_velocities), basis.nodes_within(span));
            let speed = math::max_abs(&from_fn::<_, N, _>(|k| element.u[k] - velocities[k]));
            let penalty = speed + 2.0 * nu * (N * N) as f64 / element.width();
            edges.iter().for_each(|&edge| penalties[edge] += penalty);
            let source = match &equation.problem.source {
                Some(source) => from_fn(|k| {
                    equation.source_along(source, nodes * (dt * velocities[k]) + x[k], times)
                }),
                None => [Stages::ZERO; N],
            };
            let half_width = nodes * growth + 0.5 * element.width();
            let start = element.u;
            Ok(Cell {
                edges,
                start,
                span,
                end_span,
                edge_velocities,
                velocities,
                half_width,
                penalty,
                source,
            })
        });
        let cells = cells.collect::<Result<_, Cancelled>>()?;
        Ok(Self { basis, nu, dt, times, cells, ends, penalties })
    }

    /// The edge at each end, with its condition and its outward normal.
    pub fn end_edges(&self) -> impl Iterator<Item = (usize, End, f64)> {
        let edges = [0, self.cells.len()];
        let ends = self.ends.into_iter().flatten().enumerate();
        ends.map(move |(side, end)| (edges[side], end, NORMALS[side]))
    }

    /// The traces of each element and û at each edge, when u has changed by `changes`.
    #[inline(always)]
    pub fn edge_values(&self, changes: &[Block<N>]) -> (Vec<Traces>, Vec<Stages>) {
        let mut traces = Vec::with_capacity(changes.len());
        let mut values = vec![Stages::ZERO; self.penalties.len()];
        for (cell, change) in self.cells.iter().zip(changes) {
            let (level, rest) = without_level(cell, change);
            let mut trace = Traces { values: [Stages::ZERO; 2], slopes: [Stages::ZERO; 2] };
            for side in 0..2 {
                let value = combine(&self.basis.end_values[side], &rest) + level;
                let slope = combine(&self.basis.end_slopes[side], &rest) * cell.half_width.recip();
                values[cell.edges[side]] +=
                    value * cell.penalty - slope * (NORMALS[side] * self.nu);
                (trace.values[side], trace.slopes[side]) = (value, slope);
            }
            traces.push(trace);
        }
        for (value, penalty) in values.iter_mut().zip(&self.penalties) {
            *value = *value * penalty.recip();
        }
        for (edge, end, normal) in self.end_edges() {
            values[edge] = match end {
                End::Value(value) => value,
                End::Slope(slope) => {
                    values[edge] + slope * (normal * self.nu / self.penalties[edge])
                }
            };
        }
        (traces, values)
    }

    /// The right side of each equation less its left side.
    #[inline(always)]
    pub fn residuals(&self, changes: &[Block<N>], residuals: &mut [Block<N>]) {
        let (basis, nu, radau) = (self.basis, self.nu, &*RADAU);
        let (traces, edge_values) = self.edge_values(changes);
        let mut fluxes = vec![Stages::ZERO; edge_values.len()];
        for (cell, trace) in self.cells.iter().zip(&traces) {
            for side in 0..2 {
                let (edge, value) = (cell.edges[side], edge_values[cell.edges[side]]);
                let flux = value * (value * 0.5 - cell.edge_velocities[side])
                    - trace.slopes[side] * nu
                    + (trace.values[side] - value) * (NORMALS[side] * cell.penalty);
                // The two sides agree but for rounding, which is less on the side with less τ.
                let other = self.penalties[edge] - cell.penalty;
                let is_end = self.ends.is_some() && edge % self.cells.len() == 0;
                fluxes[edge] += if is_end { flux } else { flux * (other / self.penalties[edge]) };
            }
        }
        for (edge, end, _) in self.end_edges() {
            if let End::Slope(slope) = end {
                fluxes[edge] = edge_values[edge] * edge_values[edge] * 0.5 - slope * nu;
            }
        }

        for (index, cell) in self.cells.iter().enumerate() {
            let (change, [left, right]) = (&changes[index], cell.edges);
            let (_, rest) = without_level(cell, change);
            let diffusivity = cell.half_width.recip() * nu;
            // A constant flux has no effect, and taking one out leaves less to round.
            let mut flux = [Stages::ZERO; N];
            for k in 0..N {
                let u = change[k] + cell.start[k];
                flux[k] = u * (u * 0.5 - cell.velocities[k])
                    - combine(&basis.derivative[k], &rest) * diffusivity
                    - fluxes[left];
            }
            let net_flux = fluxes[right] - fluxes[left];
            let left_jump = (traces[index].values[0] - edge_values[left]) * diffusivity;
            let right_jump = (traces[index].values[1] - edge_values[right]) * diffusivity;
            let growth_rate = 0.5 * (cell.edge_velocities[1] - cell.edge_velocities[0]);
            for i in 0..N {
                let gain = radau.differentiate(cell.half_width * change[i]) * self.dt.recip()
                    + growth_rate * cell.start[i];
                residuals[index][i] = combine(&basis.weak_derivative[i], &flux)
                    - net_flux * basis.end_values[1][i]
                    + right_jump * basis.end_slopes[1][i]
                    - left_jump * basis.end_slopes[0][i]
                    + (cell.half_width * cell.source[i] - gain) * basis.weights[i];
            }
        }
    }
}

/// u as a level and what is left, whose derivatives then suffer less from rounding.
#[inline(always)]
fn without_level<const N: usize>(cell: &Cell<N>, change: &Block<N>) -> (Stages, Block<N>) {
    let mut rest = *change;
    for k in 0..N {
        rest[k] = (change[k] - change[N / 2]) + (cell.start[k] - cell.start[N / 2]);
    }
    (change[N / 2] + cell.start[N / 2], rest)
}

//! Velocities for the edges that carry the mesh along with the layers.
//!
//! On a fixed mesh a step can move a layer by only a part of its width, which is of order ν. On a
//! mesh with velocity w the solution changes at the rate uₜ + w uₓ, so w is chosen to minimise
//!
//!   ∫ (uₜ + w uₓ)² + κ wₓ² dx,
//!
//! linear on each element. The second term spreads the stretching evenly between layers. Any w
//! gives the same solution; a good one only allows longer steps.

use super::lanes::dot;
use super::legendre::Basis;
use super::mesh::Mesh;
use super::tridiagonal::Tridiagonal;
use crate::support::math;

/// κ over the square of the range of u. It holds a layer back by about this many of its widths.
const STIFFNESS: f64 = 0.02;
/// Stretching limits the step and slows Newton's iteration, so the mesh moves only where that cuts
/// the mean square rate of change to this share.
const WORTHWHILE: f64 = 0.1;

/// One for each edge.
pub(super) fn velocities<const N: usize>(mesh: &Mesh<N>, basis: &Basis<N>) -> Vec<f64> {
    let count = mesh.edge_count();
    let values = mesh.elements.iter().flat_map(|element| element.u);
    let [least, most] = math::extent(values).unwrap_or_default();
    let shapes = [-1.0, 1.0].map(|end| basis.nodes.map(|xi| 0.5 * (1.0 + end * xi)));
    // What a unit velocity of each of its edges adds to an element's rate of change.
    let effects: Vec<[[f64; N]; 2]> = (mesh.elements.iter())
        .map(|element| {
            let slopes = basis.slopes(&element.u).map(|slope| 2.0 * slope / element.width());
            shapes.map(|shape| std::array::from_fn(|k| shape[k] * slopes[k]))
        })
        .collect();
    let mean = |first: &[f64; N], second: &[f64; N]| {
        0.5 * dot(&basis.weights, &std::array::from_fn(|k| first[k] * second[k]))
    };

    let (mut rows, mut velocities) = (vec![[0.0; 3]; count], vec![0.0; count]);
    for (index, (element, effect)) in mesh.elements.iter().zip(&effects).enumerate() {
        let width = element.width();
        let spring = STIFFNESS * (most - least).powi(2) / width;
        for (side, edge) in mesh.edges_of(index).into_iter().enumerate() {
            rows[edge][1] += width * mean(&effect[side], &effect[side]) + spring;
            rows[edge][2 - 2 * side] += width * mean(&effect[0], &effect[1]) - spring;
            velocities[edge] -= width * mean(&effect[side], &element.rate);
        }
    }
    for edge in (0..count).filter(|&edge| mesh.elements.get(edge).is_none_or(|e| e.pinned)) {
        (rows[edge], velocities[edge]) = ([0.0, 1.0, 0.0], 0.0);
    }
    Tridiagonal::new(rows).solve(&mut velocities);
    // No layer outruns the flow.
    let fastest = most.max(-least);
    velocities.iter_mut().for_each(|velocity| *velocity = velocity.clamp(-fastest, fastest));

    // Narrow elements count for more, as a given rate changes their shape sooner.
    let [mut fixed, mut moving] = [0.0; 2];
    for (index, (element, effect)) in mesh.elements.iter().zip(&effects).enumerate() {
        let [left, right] = mesh.edges_of(index).map(|edge| velocities[edge]);
        let rate =
            std::array::from_fn(|k| element.rate[k] + left * effect[0][k] + right * effect[1][k]);
        fixed += mean(&element.rate, &element.rate) / element.width();
        moving += mean(&rate, &rate) / element.width();
    }
    // A level solution leaves the system singular, and the comparison false.
    if moving < WORTHWHILE * fixed { velocities } else { vec![0.0; count] }
}

/// The largest relative rate at which an element grows or shrinks.
pub(super) fn strain_rate<const N: usize>(mesh: &Mesh<N>, velocities: &[f64]) -> f64 {
    let rates = mesh.elements.iter().enumerate().map(|(index, element)| {
        let [left, right] = mesh.edges_of(index).map(|edge| velocities[edge]);
        (right - left).abs() / element.width()
    });
    rates.fold(0.0, f64::max)
}

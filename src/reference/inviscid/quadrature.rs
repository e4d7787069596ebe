//! Adaptive Clenshaw–Curtis quadrature of a function that may have jumps.
//!
//! An interval is integrated through its Chebyshev nodes, and kept if the tail of the series is
//! within the tolerance. Otherwise it is split: at a jump if it has one, and else in the middle.

use super::budget::{Failure, WorkBudget};
use super::chebyshev::{self, ChebyshevSeries, LAST, NODES, SIGMA, between};
use crate::support::math;

/// A root singularity, as in √x, takes about three intervals for each binary digit.
const MAX_INTERVALS: usize = 400;
/// An interval of this many roundings is too narrow for nodes, or to matter.
const NARROWEST: f64 = 16.0;
/// The nodes are drawn in by this share, so that a jump on an end is no reason to split.
const INSET: f64 = 1e-14;
/// A tail below this share of the integrand is rounding error.
const ROUNDING: f64 = 1e-14;
/// These halvings place a jump to the last bit.
const JUMP_HALVINGS: u32 = 60;
/// The cost of a node, besides that of the integrand.
const NODE_COST: f64 = 30.0;

pub(super) struct Quadrature<'a> {
    pub budget: &'a WorkBudget<'a>,
    /// The cost of one value of the integrand.
    pub value_cost: f64,
    /// The absolute error that each interval may have.
    pub tolerance: f64,
}

impl Quadrature<'_> {
    /// `branch` gives a label that changes wherever the integrand may jump, or 0 if it is smooth.
    pub fn integral(
        &self,
        integrand: &dyn Fn(f64) -> Result<f64, Failure>,
        branch: &dyn Fn(f64) -> u64,
        span: [f64; 2],
    ) -> Result<f64, Failure> {
        let (mut total, mut pending) = (0.0, vec![span]);
        for _ in 0..MAX_INTERVALS {
            let Some([low, high]) = pending.pop() else { return Ok(total) };
            self.budget.spend(NODES as f64 * (self.value_cost + NODE_COST))?;
            if high - low <= NARROWEST * f64::EPSILON * high.abs() {
                continue;
            }
            let nodes = SIGMA.map(|sigma| between([low, high], (1.0 - INSET) * sigma));
            let first = branch(nodes[0]);
            if first != 0
                && let Some(&other) = nodes.iter().find(|&&node| branch(node) != first)
            {
                self.budget.spend(f64::from(JUMP_HALVINGS) * self.value_cost)?;
                let [before, after] =
                    math::bisect([nodes[0], other], JUMP_HALVINGS, |x| branch(x) == first);
                pending.extend([[low, before], [after, high]]);
                continue;
            }
            let mut values = [0.0; NODES];
            for (value, node) in values.iter_mut().zip(nodes) {
                *value = 0.5 * (high - low) * integrand(node)?;
            }
            let tail = ChebyshevSeries::interpolating(&values).tail();
            if tail <= self.tolerance + ROUNDING * values[0].abs() {
                total += chebyshev::integrals(&values)[LAST];
            } else {
                pending.extend([[low, low.midpoint(high)], [low.midpoint(high), high]]);
            }
        }
        Err(Failure::Unresolved)
    }
}

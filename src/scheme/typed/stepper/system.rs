//! The banded linear system J δ = R of one Newton iteration, and its rows near the ends.
//!
//! The kernel differentiates row j by uⱼ₊ₘ for each |m| ≤ `reach`, as if every ghost were an unknown
//! of its own. But a ghost is a weighted sum of nodes, g = Σ wᵢ uᵢ. By the chain rule its entry ∂R/∂g
//! adds wᵢ ∂R/∂g to the entry of each of those nodes, so its column is folded into theirs.

use super::ends::GhostRule;
use crate::scheme::engine::ends::Side;

pub(super) struct BandedSystem {
    /// The number of diagonals on each side of the main one.
    pub reach: usize,
    pub nodes: usize,
    /// The residual at every node, and then each diagonal from the lowest, as the kernel writes them.
    pub values: Vec<f64>,
}

impl BandedSystem {
    /// The values held for each node: a residual, and a row of the band.
    pub fn width(reach: usize) -> usize {
        1 + (2 * reach + 1)
    }

    /// Where the diagonal `offset` places right of the main one comes among those values.
    pub fn diagonal(reach: usize, offset: isize) -> usize {
        (1 + reach).wrapping_add_signed(offset)
    }

    pub fn new(nodes: usize, reach: usize) -> Self {
        Self { reach, nodes, values: vec![0.0; Self::width(reach) * nodes] }
    }

    /// The residuals, and the diagonals.
    pub fn parts(&mut self) -> (&mut [f64], &mut [f64]) {
        self.values.split_at_mut(self.nodes)
    }

    /// The derivative of a row by the node `offset` places right of its own.
    fn entry(&mut self, row: usize, offset: isize) -> &mut f64 {
        &mut self.values[Self::diagonal(self.reach, offset) * self.nodes + row]
    }

    /// Puts a three-point equation in place of a row.
    pub fn replace_row(&mut self, row: usize, residual: f64, entries: [f64; 3]) {
        for value in self.values[row..].iter_mut().step_by(self.nodes) {
            *value = 0.0;
        }
        self.values[row] = residual;
        for (offset, entry) in (-1..=1).zip(entries) {
            *self.entry(row, offset) = entry;
        }
    }

    /// Folds the columns of the ghosts at one end into those of the nodes that they follow.
    ///
    /// Depths are counted inward from the outermost node that is not `masked`. The rows from
    /// `first_depth` on are changed; the caller replaces any before it.
    pub fn fold_ghosts(&mut self, side: Side, rule: GhostRule, masked: usize, first_depth: usize) {
        let inward = side.sign() as isize;
        for depth in first_depth..self.reach {
            let row = side.index(masked + depth, self.nodes);
            for ghost in 1..=self.reach - depth {
                let entry = std::mem::take(self.entry(row, -inward * (depth + ghost) as isize));
                // A row that does not read this ghost may have no room in the band for its nodes.
                if entry == 0.0 {
                    continue;
                }
                for (node, weight) in rule.weights(ghost) {
                    *self.entry(row, inward * (node as isize - depth as isize)) += weight * entry;
                }
            }
        }
    }
}

//! The interval and its nodes.

use ndarray::Array1;

use crate::support::math;

/// The interval [a, b], with a < b.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Domain {
    pub a: f64,
    pub b: f64,
}

impl Domain {
    pub fn length(self) -> f64 {
        self.b - self.a
    }

    pub fn ends(self) -> [f64; 2] {
        [self.a, self.b]
    }

    /// Rounds down, so that the h in use is never finer, and so less stable, than the one asked for.
    pub fn cells_for(self, h: f64) -> f64 {
        let cells = self.length() / h;
        (cells + 1e-9_f64.max(4.0 * f64::EPSILON * cells)).floor()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    pub domain: Domain,
    pub cells: usize,
}

impl Grid {
    pub fn h(self) -> f64 {
        self.domain.length() / self.cells as f64
    }

    pub fn x(self, node: usize) -> f64 {
        math::linspace_point(self.domain.ends(), node, self.cells)
    }

    /// All N + 1 nodes, both ends included.
    pub fn nodes(self) -> Array1<f64> {
        Array1::from_shape_fn(self.cells + 1, |node| self.x(node))
    }
}

/// What the value at a node stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sampling {
    /// The solution at that point.
    Points,
    /// The same, but a run starts from the mean over the cell around each node.
    StartFromMeans,
    /// The mean over that cell at all times, as in a finite-volume method.
    Means,
}

impl Sampling {
    /// The width that the solution is averaged over before it is compared with values on `grid`.
    pub fn cell_width(self, grid: Grid) -> Option<f64> {
        (self == Self::Means).then(|| grid.h())
    }
}

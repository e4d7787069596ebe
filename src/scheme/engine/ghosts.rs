//! Ghost nodes: the values that a stencil finds beyond the ends of the grid.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scheme) enum Continuation {
    /// The last node repeats the first.
    Periodic,
    Even,
    Odd,
}

impl Continuation {
    /// The nodes that the left and right ghost at `depth` copy, on a grid of `cells` cells.
    #[inline]
    pub fn sources(self, depth: usize, cells: usize) -> [usize; 2] {
        match self {
            Self::Periodic => [cells - depth, depth],
            Self::Even | Self::Odd => [depth, cells - depth],
        }
    }

    #[inline]
    pub fn sign(self) -> f64 {
        if self == Self::Odd { -1.0 } else { 1.0 }
    }

    /// Fills the `margin` ghosts on each side of the N + 1 nodes in `padded`.
    pub fn fill(self, padded: &mut [f64], margin: usize) {
        let cells = padded.len() - 1 - 2 * margin;
        for depth in 1..=margin {
            let [left, right] = self.sources(depth, cells);
            padded[margin - depth] = self.sign() * padded[margin + left];
            padded[margin + cells + depth] = self.sign() * padded[margin + right];
        }
    }
}

/// The part of `padded` inside its margins.
pub(in crate::scheme) fn inside(padded: &mut [f64], margin: usize) -> &mut [f64] {
    let end = padded.len() - margin;
    &mut padded[margin..end]
}

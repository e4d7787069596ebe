//! Cyclic tridiagonal systems, by the Thomas algorithm with bordering. There is one unknown for each
//! edge of the mesh, and a mesh with ends has zeros in the corners.
//!
//! The unknowns after the first are p − q x₀, where p and q solve the plain tridiagonal system that
//! is left without the first row and column. The first row then gives x₀.

use super::stages::FieldElement;

/// A row's coefficients of the unknown before its own, of its own and of the next.
pub(super) type TridiagonalRow<T> = [T; 3];

pub(super) struct CyclicTridiagonal<T> {
    /// The rows after elimination: the multiplier, the reciprocal of the pivot, and the upper entry.
    rows: Vec<TridiagonalRow<T>>,
    /// How much each later unknown falls for a unit x₀.
    q: Vec<T>,
}

impl<T: FieldElement> CyclicTridiagonal<T> {
    /// There must be at least three rows.
    pub fn new(mut rows: Vec<TridiagonalRow<T>>) -> Self {
        let last = rows.len() - 1;
        let mut q = vec![T::from(0.0); rows.len()];
        (q[1], q[last]) = (rows[1][0], rows[last][2]);
        rows[1][1] = rows[1][1].recip();
        for i in 2..=last {
            rows[i][0] = rows[i][0] * rows[i - 1][1];
            rows[i][1] = (rows[i][1] - rows[i][0] * rows[i - 1][2]).recip();
        }
        substitute(&rows, &mut q);
        let [before, own, after] = rows[0];
        rows[0][1] = (own - before * q[last] - after * q[1]).recip();
        Self { rows, q }
    }

    /// Replaces the right-hand side by the solution.
    pub fn solve(&self, x: &mut [T]) {
        substitute(&self.rows, x);
        let [before, pivot, after] = self.rows[0];
        let first = (x[0] - before * x[x.len() - 1] - after * x[1]) * pivot;
        for (x, &q) in x.iter_mut().zip(&self.q) {
            *x = *x - q * first;
        }
        x[0] = first;
    }
}

/// Solves the system without its first row and column, in place. `x[0]` is left as it is.
fn substitute<T: FieldElement>(rows: &[TridiagonalRow<T>], x: &mut [T]) {
    let last = rows.len() - 1;
    for i in 2..=last {
        x[i] = x[i] - rows[i][0] * x[i - 1];
    }
    x[last] = x[last] * rows[last][1];
    for i in (1..last).rev() {
        x[i] = (x[i] - rows[i][2] * x[i + 1]) * rows[i][1];
    }
}

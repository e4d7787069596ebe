//! Gaussian elimination with partial pivoting on a band matrix, in O(n).

use crate::support::progress::{Cancelled, Progress};

/// Often enough that cancelling seems instant, and seldom enough to cost nothing.
pub(super) const ROWS_BETWEEN_CHECKS: usize = 1 << 15;

/// The factors of a matrix with `SIDE` diagonals on each side of the main one, `WIDTH` in all.
pub(in crate::scheme) struct Banded<const SIDE: usize, const WIDTH: usize> {
    size: usize,
    /// Empty until the first factoring, which can be cancelled while the system finds the memory.
    columns: Vec<EliminatedColumn<SIDE, WIDTH>>,
}

/// What was done to clear one column.
#[derive(Clone, Copy)]
struct EliminatedColumn<const SIDE: usize, const WIDTH: usize> {
    /// The row below that was swapped up to be the pivot row, or `SIDE` for none.
    swapped: usize,
    /// The multiples of the pivot row taken from the rows below.
    multipliers: [f64; SIDE],
    /// 1/pivot, then the rest of the pivot row over the pivot. Swaps can widen it to `WIDTH`.
    upper: [f64; WIDTH],
}

impl<const SIDE: usize, const WIDTH: usize> Banded<SIDE, WIDTH> {
    /// The values held for each row.
    pub const WORKSPACE: usize =
        size_of::<EliminatedColumn<SIDE, WIDTH>>().div_ceil(size_of::<f64>());

    pub fn new(size: usize) -> Self {
        const { assert!(WIDTH == 2 * SIDE + 1) };
        Self { size, columns: Vec::with_capacity(size) }
    }

    /// `row(i)` holds columns i − `SIDE` to i + `SIDE`; those outside the matrix are ignored.
    /// A singular matrix shows as a solution that is not finite.
    pub fn factor(
        &mut self,
        row: impl Fn(usize) -> [f64; WIDTH],
        progress: &Progress,
    ) -> Result<(), Cancelled> {
        let size = self.size;
        while self.columns.len() < size {
            progress.check_cancelled()?;
            let blank =
                EliminatedColumn { swapped: SIDE, multipliers: [0.0; SIDE], upper: [0.0; WIDTH] };
            self.columns.resize(size.min(self.columns.len() + ROWS_BETWEEN_CHECKS), blank);
        }
        let row = |i: usize| if i < size { row(i) } else { [0.0; WIDTH] };
        let from_first_column = |i: usize| {
            let mut entries = [0.0; WIDTH];
            entries[..=SIDE + i].copy_from_slice(&row(i)[SIDE - i..]);
            entries
        };
        // The rows that reach the current column, each held from that column on.
        let mut top = from_first_column(0);
        let mut below: [_; SIDE] = std::array::from_fn(|i| from_first_column(i + 1));
        for (column, step) in self.columns.iter_mut().enumerate() {
            if column % ROWS_BETWEEN_CHECKS == 0 {
                progress.check_cancelled()?;
            }
            let mut largest = top[0].abs();
            step.swapped = SIDE;
            for (i, other) in below.iter().enumerate() {
                if other[0].abs() > largest {
                    (step.swapped, largest) = (i, other[0].abs());
                }
            }
            swap(&mut top, &mut below, step.swapped);

            let inverse = 1.0 / top[0];
            step.upper = top.map(|entry| entry * inverse);
            step.upper[0] = inverse;
            for (other, kept) in below.iter_mut().zip(&mut step.multipliers) {
                let multiplier = other[0] * inverse;
                // Fill-in on a ring fades along the matrix, and would linger as slow subnormals.
                // Any cut far below ε would do whose square, like 1e-200, is still normal.
                *kept = if SIDE > 1 && multiplier.abs() < 1e-100 { 0.0 } else { multiplier };
                for j in 1..WIDTH {
                    other[j - 1] = other[j] - *kept * top[j];
                }
                other[WIDTH - 1] = 0.0;
            }
            top = shift_in(&mut below, row(column + SIDE + 1));
        }
        Ok(())
    }

    /// Replaces a right-hand side with the solution.
    pub fn solve(&self, values: &mut [f64]) {
        let at = |values: &[f64], i: usize| values.get(i).copied().unwrap_or(0.0);
        let mut top = at(values, 0);
        let mut below: [f64; SIDE] = std::array::from_fn(|i| at(values, i + 1));
        for (column, step) in self.columns.iter().enumerate() {
            swap(&mut top, &mut below, step.swapped);
            values[column] = top * step.upper[0];
            for (other, multiplier) in below.iter_mut().zip(step.multipliers) {
                *other -= multiplier * top;
            }
            top = shift_in(&mut below, at(values, column + SIDE + 1));
        }

        // The unknowns found last, newest last: summing it last keeps the chain of waits short.
        let mut known = [0.0; WIDTH];
        for (value, step) in values.iter_mut().zip(&self.columns).rev() {
            *value = (1..WIDTH).fold(*value, |sum, j| sum - step.upper[WIDTH - j] * known[j]);
            shift_in(&mut known, *value);
        }
    }
}

/// Swaps `top` with entry `index`, if there is one. Writing all of `below` keeps it in registers.
#[inline(always)]
fn swap<T: Copy, const N: usize>(top: &mut T, below: &mut [T; N], index: usize) {
    if index < N {
        std::hint::cold_path();
        let (old_top, old_below) = (*top, *below);
        *top = old_below[index];
        *below = std::array::from_fn(|i| if i == index { old_top } else { old_below[i] });
    }
}

/// Appends `newest` and returns the entry that drops off the front.
#[inline(always)]
fn shift_in<T: Copy, const N: usize>(window: &mut [T; N], newest: T) -> T {
    // A loop of moves would become a call to memmove, and push the window out of registers.
    let old = *window;
    *window = std::array::from_fn(|i| if i + 1 < N { old[i + 1] } else { newest });
    old[0]
}

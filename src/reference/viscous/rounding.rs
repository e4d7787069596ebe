//! How far rounding can move a position or a time.
//!
//! The solver measures x from the left end and t from the start, but the user's formulas are given
//! the true x and t. Those are known only to ε|x| and ε|t|, which is much if the origin is far away.

use crate::support::math;

/// A few rounding errors in a number of this span. Places or times closer than this count as one.
pub(super) fn margin(span: [f64; 2]) -> f64 {
    MARGIN * math::max_abs(&span)
}

/// The relative error of a number that has been through a few operations.
pub(super) const MARGIN: f64 = 4.0 * f64::EPSILON;

//! The accuracy levels at which a problem is solved, from coarse to fine.
//!
//! The difference between two solutions shows the error of the coarser only if they do not share
//! their errors. So levels differ in every setting, and not in the tolerance alone.

use super::budget::MAX_WORK;

/// The Gauss points N of an element, on which u is a polynomial of degree N − 1. The solver is
/// compiled for each of these, so that its loops have a fixed length.
#[derive(Clone, Copy)]
pub(super) enum NodeCount {
    Twelve,
    Sixteen,
    Twenty,
}

/// The settings of one solve.
pub(super) struct AccuracyLevel {
    pub nodes: NodeCount,
    /// The error allowed in one element and step, relative to the size of u.
    pub tolerance: f64,
    /// The least width of an element, as a share of the thinnest layer that lasts.
    pub min_width_share: f64,
    /// The number of elements at which the mesh stops following kinks in the initial data.
    pub element_target: usize,
    /// The given end values are raised by this share of the size of u. Rounding does the like to
    /// every solve, and a sensitive layer magnifies it. Errors of one size could agree by chance,
    /// so each level is given one that is plainly larger than the next level's.
    pub perturbation: f64,
    /// Once there are two solutions, this level is left out if the last solve cost more than this.
    pub max_previous_cost: f64,
}

/// The last level is as fine as rounding allows. It only sharpens an uncertainty of about 1e-8,
/// which is not worth more than a second.
pub(super) const LEVELS: [AccuracyLevel; 4] = [
    AccuracyLevel {
        nodes: NodeCount::Twelve,
        tolerance: 1e-5,
        min_width_share: 1e-1,
        element_target: 100,
        perturbation: 3e-14,
        max_previous_cost: MAX_WORK,
    },
    AccuracyLevel {
        nodes: NodeCount::Twelve,
        tolerance: 1e-8,
        min_width_share: 1e-2,
        element_target: 150,
        perturbation: 8e-15,
        max_previous_cost: MAX_WORK,
    },
    AccuracyLevel {
        nodes: NodeCount::Sixteen,
        tolerance: 3e-11,
        min_width_share: 3e-3,
        element_target: 200,
        perturbation: 2e-15,
        max_previous_cost: 0.25 * MAX_WORK,
    },
    AccuracyLevel {
        nodes: NodeCount::Twenty,
        tolerance: 1e-12,
        min_width_share: 1e-3,
        element_target: 300,
        perturbation: 0.0,
        max_previous_cost: 0.1 * MAX_WORK,
    },
];

/// This level stands in for the second where that costs too much. A source with a jump that moves
/// through the elements, for one, needs steps as short as the tolerance.
pub(super) const FALLBACK: AccuracyLevel = AccuracyLevel {
    nodes: NodeCount::Sixteen,
    tolerance: 1e-6,
    min_width_share: 3e-2,
    element_target: 100,
    ..LEVELS[1]
};

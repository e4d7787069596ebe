//! Three-point linear systems, on a line or closed into a ring.

use super::banded::Banded;
use super::twisted::TwistedFactorisation;
use crate::support::progress::{Cancelled, Progress};

pub(in crate::scheme) enum Tridiagonal {
    Line(LineFactors),
    /// Taken in the order first, last, second, second last, …, a ring is a band of five.
    Ring {
        factors: Banded<2, 5>,
        folded: Vec<f64>,
    },
}

pub(in crate::scheme) struct LineFactors {
    twisted: TwistedFactorisation,
    /// Only while the matrix needs pivoting.
    pivoted: Option<Banded<1, 3>>,
}

impl Tridiagonal {
    pub fn new(size: usize, is_ring: bool) -> Self {
        if is_ring {
            Self::Ring { factors: Banded::new(size), folded: vec![0.0; size] }
        } else {
            Self::Line(LineFactors { twisted: TwistedFactorisation::new(size), pivoted: None })
        }
    }

    /// The values held for each row.
    pub fn workspace(is_ring: bool) -> usize {
        if is_ring {
            Banded::<2, 5>::WORKSPACE + 1
        } else {
            TwistedFactorisation::WORKSPACE + Banded::<1, 3>::WORKSPACE
        }
    }

    /// `row(i)` holds the weights of unknowns i − 1, i and i + 1.
    pub fn factor(
        &mut self,
        row: impl Fn(usize) -> [f64; 3],
        progress: &Progress,
    ) -> Result<(), Cancelled> {
        match self {
            Self::Line(LineFactors { twisted, pivoted }) => {
                if twisted.factor(&row, progress)? {
                    *pivoted = None;
                    return Ok(());
                }
                pivoted.get_or_insert_with(|| Banded::new(twisted.size())).factor(row, progress)
            }
            Self::Ring { factors, folded } => {
                let size = folded.len();
                let folded_row = |place: usize| {
                    let unknown = unknown_at(place, size);
                    let [before, own, after] = row(unknown);
                    let (outer, inner) =
                        if place.is_multiple_of(2) { (before, after) } else { (after, before) };
                    // The two strands meet at the first two places and at the last two.
                    let mut entries = [0.0, 0.0, own, 0.0, 0.0];
                    entries[[3, 1, 0][place.min(2)]] += outer;
                    entries[[1, 3, 4][(size - 1 - place).min(2)]] += inner;
                    entries
                };
                factors.factor(folded_row, progress)
            }
        }
    }

    /// Replaces a right-hand side with the solution.
    pub fn solve(&mut self, values: &mut [f64]) {
        match self {
            Self::Line(LineFactors { pivoted: Some(factors), .. }) => factors.solve(values),
            Self::Line(LineFactors { twisted, .. }) => twisted.solve(values),
            Self::Ring { factors, folded } => {
                let size = folded.len();
                for (place, value) in folded.iter_mut().enumerate() {
                    *value = values[unknown_at(place, size)];
                }
                factors.solve(folded);
                for (place, &value) in folded.iter().enumerate() {
                    values[unknown_at(place, size)] = value;
                }
            }
        }
    }
}

pub(super) fn unknown_at(place: usize, size: usize) -> usize {
    if place.is_multiple_of(2) { place / 2 } else { size - 1 - place / 2 }
}

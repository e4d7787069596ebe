//! The means of the reference solution over cells, by adaptive Gauss–Lobatto quadrature.
//!
//! Each piece of a cell is integrated by the four-point Lobatto rule and by its seven-point Kronrod
//! extension, which is exact to degree 9. A piece on which they disagree is halved. Both rules use
//! the piece's ends, so a shock cannot hide beside one, and the halving closes in on it.

use ndarray::Array1;

use super::{Accuracy, ReferenceValues, TimeSlice};
use crate::exact::ThetaCache;
use crate::problem::{Domain, Problem};
use crate::support::math::{self, max_abs};
use crate::support::progress::{Cancelled, Progress};
use crate::support::warning::WarningKind;

/// √(2/3) and 1/√5.
const OUTER: f64 = 0.816_496_580_927_726;
const INNER: f64 = 0.447_213_595_499_957_9;
/// On [−1, 1].
const NODES: [f64; 7] = [-1.0, -OUTER, -INNER, 0.0, INNER, OUTER, 1.0];
/// The weights of each rule, before they are scaled to sum to 1.
const KRONROD: [f64; 7] = [77.0, 432.0, 625.0, 672.0, 625.0, 432.0, 77.0];
const LOBATTO: [f64; 7] = [1.0, 0.0, 5.0, 0.0, 5.0, 0.0, 1.0];

/// What a piece may add to the error of its cell's mean, as a share of the solution's size.
/// Much less would be lost in the rounding of the point values.
const TOLERANCE: f64 = 1e-11;
/// The domain is cut into at least this many pieces, so that a coarse cell cannot hide a narrow pulse.
const FEWEST_PIECES: f64 = 512.0;
/// Cells are taken this many at a time, which bounds the memory.
const BATCH: usize = 16_384;
/// Only values that are noise, or oscillate without end, need more pieces than this at once.
const MOST_PIECES: usize = 8 * BATCH;

#[derive(Clone, Copy)]
struct CellPiece {
    cell: usize,
    span: [f64; 2],
    /// The part of its cell that it covers.
    share: f64,
}

impl CellPiece {
    fn split(self, parts: usize) -> impl Iterator<Item = Self> {
        (0..parts).map(move |part| Self {
            cell: self.cell,
            span: [part, part + 1].map(|edge| math::linspace_point(self.span, edge, parts)),
            share: self.share / parts as f64,
        })
    }

    fn nodes(&self) -> [f64; 7] {
        let [low, high] = self.span;
        NODES.map(|node| (low.midpoint(high) + 0.5 * (high - low) * node).max(low).min(high))
    }
}

/// It is taken about the middle value, so that the mean of a constant is that constant.
fn mean(weights: [f64; 7], values: &[f64]) -> f64 {
    let middle = values[3];
    let excess: f64 = weights.iter().zip(values).map(|(weight, u)| weight * (u - middle)).sum();
    middle + excess / weights.iter().sum::<f64>()
}

/// A periodic problem's formula need hold only within its domain.
fn within_period(x: f64, domain: Domain) -> f64 {
    if (domain.a..=domain.b).contains(&x) {
        x
    } else {
        domain.a + (x - domain.a).rem_euclid(domain.length())
    }
}

impl TimeSlice<'_> {
    /// The mean over the cell of this `width` around each of `x`, in `problem` at the viscosity `nu`.
    pub fn cell_means(
        &self,
        (problem, nu): (&Problem, f64),
        x: &[f64],
        width: f64,
        cache: &mut ThetaCache,
        progress: &Progress,
    ) -> Result<ReferenceValues, Cancelled> {
        // The point values tell the solution's form, and stand where a cell has no width.
        let mut means = self.cached_values(x, cache, progress)?;
        // Rounding is relative to the data, however small the solution is in these cells.
        let data = math::scattered(problem.domain.ends(), 64).map(|x| problem.initial_value(x, nu));
        let mut size = max_abs(&math::extent(data).unwrap_or_default());
        let mut bounds = means.uncertainty.take().map(|bounds| bounds.to_vec());
        let parts =
            (FEWEST_PIECES * width / problem.domain.length()).ceil().clamp(1.0, FEWEST_PIECES);
        for first in (0..x.len()).step_by(BATCH) {
            let mut pending = Vec::new();
            for cell in first..x.len().min(first + BATCH) {
                let span = problem.cell_around(x[cell], width);
                if span[0] < span[1] {
                    means.u[cell] = 0.0;
                    if let Some(bounds) = &mut bounds {
                        bounds[cell] = 0.0;
                    }
                    pending.extend(CellPiece { cell, span, share: 1.0 }.split(parts as usize));
                }
            }
            while !pending.is_empty() {
                let mut places: Vec<f64> = pending.iter().flat_map(CellPiece::nodes).collect();
                if problem.is_periodic() {
                    for place in &mut places {
                        *place = within_period(*place, problem.domain);
                    }
                }
                let found = self.cached_values(&places, cache, progress)?;
                size = size.max(max_abs(math::as_slice(&found.u)));
                let is_hopeless = pending.len() > MOST_PIECES || means.accuracy == Accuracy::Failed;
                for (index, piece) in std::mem::take(&mut pending).into_iter().enumerate() {
                    let own = NODES.len() * index..NODES.len() * (index + 1);
                    let u = &math::as_slice(&found.u)[own.clone()];
                    let doubts = found
                        .uncertainty
                        .as_ref()
                        .map_or(&[0.0; 7][..], |all| &math::as_slice(all)[own]);
                    let gap = (mean(KRONROD, u) - mean(LOBATTO, u)).abs();
                    // A node on a shock is very uncertain, which says nothing of the rest of the piece.
                    let noise = doubts.iter().copied().fold(f64::INFINITY, f64::min);
                    let is_rough = gap > noise && piece.share * gap > TOLERANCE * size;
                    if is_rough && !is_hopeless {
                        pending.extend(piece.split(2));
                        continue;
                    }
                    if is_rough {
                        let message =
                            "The solution varies too wildly for its cell means to be accurate.";
                        means.warning.get_or_insert_with(|| WarningKind::LostDigits.with(message));
                    }
                    means.u[piece.cell] += piece.share * mean(KRONROD, u);
                    if let Some(bounds) = &mut bounds {
                        bounds[piece.cell] += piece.share * (max_abs(doubts) + gap);
                    }
                }
            }
        }
        if let Some(bounds) = bounds {
            means.accuracy = Accuracy::Within(max_abs(&bounds));
            means.uncertainty = Some(Array1::from(bounds));
        }
        Ok(means)
    }
}

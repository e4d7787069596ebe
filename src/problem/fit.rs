//! Fits polynomial pieces to a function, placing edges at its jumps and kinks.
//!
//! An interval is interpolated at the Chebyshev nodes, and kept if the last terms of the series are
//! within the tolerance. Otherwise it is split, where the function changes branch or else in the
//! middle. A spike can hide between the nodes, so an interval that fits is searched for one first.

use super::chebyshev::{self, TERMS};
use super::piecewise::{Builder, Piece, Piecewise};
use crate::support::math::max_abs;
use crate::support::progress::{Cancelled, Progress};
use crate::support::{format, math};

/// On the focus, and beyond it, where a large νt can call for thousands of periods. These only
/// bound the time spent on data such as sin(1/x).
const MAX_PIECES: [usize; 2] = [20_000, 100_000];
/// In one piece and in all. Rounding noise can change a sign without end.
const MAX_REGION_CHANGES: [usize; 2] = [64, 20_000];
/// Finds a spike as narrow as 2⁻³⁶ ≈ 1e-11 of the gap between two nodes.
const REGION_HALVINGS: usize = 36;
/// A misfit below this share of the function's size that splitting does not shrink is rounding
/// noise. It is a tenth of the 1e-9 that the exact solution promises.
const NOISE: f64 = 1e-10;

/// A function to fit, with whatever it can tell about itself.
pub(crate) trait Function {
    fn value(&self, x: f64) -> f64;

    /// Changes where the function may have a jump or a kink.
    fn branch(&self, _x: f64) -> u64 {
        0
    }

    /// A size to measure the misfit against, where the function itself may be far smaller.
    fn least_size(&self) -> f64 {
        0.0
    }

    /// Changes where the function may have a narrow feature.
    fn region(&self, _x: f64) -> u64 {
        0
    }

    /// Bounds on the values over an interval.
    fn bounds(&self, _interval: [f64; 2]) -> Option<[f64; 2]> {
        None
    }
}

impl<F: Fn(f64) -> f64> Function for F {
    fn value(&self, x: f64) -> f64 {
        self(x)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum FitError {
    #[error("are not finite at x = {}", format::short(*.0, 6))]
    NotFinite(f64),
    #[error("are unbounded near x = {}", format::short(*.0, 6))]
    Unbounded(f64),
    #[error("oscillate too wildly near x = {}", format::short(*.0, 6))]
    TooWild(f64),
    #[error("lose their digits to rounding error near x = {}; rewrite the formula so that nothing cancels there", format::short(*.0, 6))]
    LostDigits(f64),
    #[error("grow so fast along the line that values from infinitely far away reach the domain")]
    GrowsTooFast,
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// Fits from the first of `edges` to the last, to `tolerance` times the function's size on `focus`.
pub(crate) fn fit(
    function: &impl Function,
    edges: &[f64],
    focus: [f64; 2],
    tolerance: f64,
    progress: &Progress,
) -> Result<Piecewise, FitError> {
    // Irrational shares miss a pole at an end or a round place, whose size would swamp the tolerance.
    let shares = (0..61).map(|index| (f64::from(index) + std::f64::consts::FRAC_1_SQRT_2) / 61.0);
    let first_look =
        shares.map(|share| function.value(focus[0] + share * (focus[1] - focus[0])).abs());
    let size = math::extent(first_look).unwrap_or_default()[1].max(function.least_size());
    let mut fitter =
        Fitter { function, focus, tolerance, size, first_size: size, region_changes: 0 };
    let mut builder = Builder::new(edges[0]);
    let mut pieces_left = MAX_PIECES;
    let mut pending: Vec<_> =
        edges.windows(2).rev().map(|pair| ([pair[0], pair[1]], f64::INFINITY)).collect();
    while let Some(([low, high], parent_misfit)) = pending.pop() {
        progress.check_cancelled()?;
        match fitter.attempt([low, high], parent_misfit)? {
            Attempt::Fits(coefficients) => {
                let left = &mut pieces_left[usize::from(low < focus[0] || high > focus[1])];
                *left = left.checked_sub(1).ok_or(FitError::TooWild(low))?;
                builder.push(high, &coefficients);
            }
            Attempt::Split { at, misfit } => {
                pending.extend([([at, high], misfit), ([low, at], misfit)])
            }
        }
    }
    Ok(builder.finish(focus[0], progress)?)
}

enum Attempt {
    Fits(Vec<f64>),
    Split { at: f64, misfit: f64 },
}

struct Fitter<'a, S> {
    function: &'a S,
    focus: [f64; 2],
    tolerance: f64,
    /// The largest magnitude met so far on the focus, and the one that a first look gave.
    size: f64,
    first_size: f64,
    /// How many have been looked at.
    region_changes: usize,
}

impl<S: Function> Fitter<'_, S> {
    fn attempt(&mut self, [low, high]: [f64; 2], parent_misfit: f64) -> Result<Attempt, FitError> {
        let (middle, width) = (low.midpoint(high), high - low);
        // The spacing of floating-point numbers here. The hundredth of the focus stops the halving
        // near x = 0, where they are far denser than is useful.
        let resolution =
            f64::EPSILON * max_abs(&[low, high, 0.01 * (self.focus[1] - self.focus[0])]);
        // Within a million spacings, halving has gone on long enough to suspect a pole. Within 64,
        // the outer nodes are less than one spacing from the ends.
        if width <= 1e6 * resolution && self.has_pole([low, high]) {
            return Err(FitError::Unbounded(if low * high <= 0.0 { 0.0 } else { middle }));
        }
        if width <= 64.0 * resolution {
            // Too narrow to split, and so level.
            let value = Some(self.function.value(middle)).filter(|value| value.is_finite());
            return value
                .map(|value| Attempt::Fits(vec![value]))
                .ok_or(FitError::NotFinite(middle));
        }
        let x = chebyshev::nodes().map(|node| middle + 0.5 * width * node);
        let values = x.map(|x| self.function.value(x));
        if let Some(bad) = values.iter().position(|value| !value.is_finite()) {
            return Err(FitError::NotFinite(x[bad]));
        }
        if self.focus[0] <= low && high <= self.focus[1] {
            self.size = self.size.max(max_abs(&values));
        }
        let size = self.size.max(max_abs(&values));
        let series = chebyshev::series(&values);
        let coefficients = chebyshev::powers_of(&series, 2.0 * f64::EPSILON * size);
        let piece = Piece::new([low, high], &coefficients);

        // The nodes stop short of the ends, where a jump could hide. The probes stay 8 spacings
        // inside, clear of a jump that is on the edge itself.
        let inside = [low + 8.0 * resolution, high - 8.0 * resolution];
        let end_misfits = inside.map(|x| (self.function.value(x) - piece.value(x)).abs());
        // Three terms, since every other one vanishes in an odd or even function. Rounding is
        // largest at the ends, so they count a tenth: an empirical margin.
        let misfit =
            max_abs(&series[TERMS - 3..]).max(0.1 * end_misfits[0]).max(0.1 * end_misfits[1]);
        // Rounding x alone moves a steep function this much.
        let [least, most] = math::extent(values).unwrap_or_default();
        let allowed =
            self.tolerance * size + 2.0 * resolution * (most - least) / width + f64::MIN_POSITIVE;
        // Halving the interval halves the misfit even at a kink, so one that keeps 0.6 is noise.
        let is_noise = misfit <= NOISE * size && misfit > 0.6 * parent_misfit;

        let split = if misfit <= allowed || is_noise {
            // A spike must stand well clear of the misfit just accepted; 100 is an empirical
            // margin.
            let significant = NOISE * size + 100.0 * allowed;
            self.feature_at_region_change(piece, inside, &x, significant)
                .or_else(|| self.feature_within_bounds(piece, inside, significant))
        } else {
            Some(self.change_of_branch(inside, &x).unwrap_or(middle))
        };
        Ok(match split {
            Some(at) => Attempt::Split { at, misfit },
            None => Attempt::Fits(coefficients),
        })
    }

    /// Whether the function runs off to infinity in a tiny interval. Bounds alone would accuse
    /// x/abs(x), so the value must also be well above, here twice, any that the first look found.
    fn has_pole(&self, interval: [f64; 2]) -> bool {
        self.function.bounds(interval).is_some_and(|bounds| !max_abs(&bounds).is_finite())
            && self.function.value(interval[0].midpoint(interval[1])).abs() > 2.0 * self.first_size
    }

    fn change_of_branch(&self, [low, high]: [f64; 2], nodes: &[f64]) -> Option<f64> {
        let first = self.function.branch(low);
        let other = nodes
            .iter()
            .copied()
            .chain([high])
            .find(|&x| x > low && self.function.branch(x) != first)?;
        Some(math::bisect([low, other.min(high)], 64, |x| self.function.branch(x) == first)[1])
    }

    /// Whether the piece is wrong at `x`, and `nudge` beyond it. A lone odd point, such as `x ==
    /// 0`, has no width and so no effect. Callers nudge by a millionth of their bracket, to stay on
    /// a spike.
    fn differs(&self, piece: Piece, x: f64, nudge: f64, significant: f64) -> bool {
        let nudged = x + nudge.max(2.0 * f64::EPSILON * x.abs());
        [x, nudged].iter().all(|&x| (self.function.value(x) - piece.value(x)).abs() > significant)
    }

    /// Closes in on each change of region, looking for a spike that the nodes missed.
    fn feature_at_region_change(
        &mut self,
        piece: Piece,
        [low, high]: [f64; 2],
        nodes: &[f64],
        significant: f64,
    ) -> Option<f64> {
        let (mut from, mut region) = (low, self.function.region(low));
        let limit = MAX_REGION_CHANGES[1].min(self.region_changes + MAX_REGION_CHANGES[0]);
        for to in nodes.iter().copied().filter(|&x| low < x && x < high).chain([high]) {
            let last = self.function.region(to);
            while region != last && self.region_changes < limit {
                let mut bracket = [from, to];
                for _ in 0..REGION_HALVINGS {
                    let middle = bracket[0].midpoint(bracket[1]);
                    if self.differs(piece, middle, 1e-6 * (bracket[1] - middle), significant) {
                        return Some(middle);
                    }
                    bracket[usize::from(self.function.region(middle) != region)] = middle;
                }
                (from, region) = (bracket[1], self.function.region(bracket[1]));
                self.region_changes += 1;
            }
            (from, region) = (to, last);
        }
        None
    }

    /// Follows the gap between the function's bounds and its samples down to a spike that the nodes missed.
    fn feature_within_bounds(
        &self,
        piece: Piece,
        mut interval: [f64; 2],
        significant: f64,
    ) -> Option<f64> {
        let gap = |[low, high]: [f64; 2]| {
            let [floor, ceiling] = self.function.bounds([low, high])?;
            let [least, most] = math::extent([low, high].map(|x| piece.value(x)))?;
            Some((ceiling - most).max(least - floor))
        };
        // Down to 1e-12 of the piece.
        for _ in 0..40 {
            let middle = interval[0].midpoint(interval[1]);
            let halves = [[interval[0], middle], [middle, interval[1]]];
            let gaps = [gap(halves[0])?, gap(halves[1])?];
            if self.differs(piece, middle, 1e-6 * (interval[1] - middle), significant) {
                return Some(middle);
            }
            if gaps[0].max(gaps[1]) <= significant {
                break;
            }
            interval = halves[usize::from(gaps[1] > gaps[0])];
        }
        None
    }
}

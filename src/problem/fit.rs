//! Fits polynomial pieces to a function, placing edges at its jumps and kinks.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::piecewise::{Builder, Piece, Piecewise, TERMS};
use crate::number::{self, max_abs};
use crate::watch::{Cancelled, Watch};

const MAX_PIECES: usize = 20_000;
/// A misfit below this share of the function's size that splitting does not shrink is rounding noise.
const NOISE: f64 = 1e-10;

/// A function to fit, with whatever it can tell about itself.
pub(crate) trait Source {
    fn value(&self, x: f64) -> f64;

    /// Changes where the function may have a jump or a kink.
    fn branch(&self, _x: f64) -> u64 {
        0
    }

    /// A size to measure the misfit against, where the function itself may be far smaller.
    fn least_size(&self) -> f64 {
        0.0
    }

    /// Bounds on the values over an interval.
    fn bounds(&self, _interval: [f64; 2]) -> Option<[f64; 2]> {
        None
    }
}

impl<F: Fn(f64) -> f64> Source for F {
    fn value(&self, x: f64) -> f64 {
        self(x)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum FitError {
    #[error("are not finite at x = {}", number::short(*.0, 6))]
    NotFinite(f64),
    #[error("are unbounded near x = {}", number::short(*.0, 6))]
    Unbounded(f64),
    #[error("oscillate too wildly near x = {}", number::short(*.0, 6))]
    TooWild(f64),
    #[error("grow so fast along the line that values from infinitely far away reach the domain")]
    GrowsTooFast,
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// Fits from the first of `edges` to the last, to `tolerance` times the function's size on `focus`.
pub(crate) fn fit(
    source: &impl Source,
    edges: &[f64],
    focus: [f64; 2],
    tolerance: f64,
    watch: &Watch,
) -> Result<Piecewise, FitError> {
    let first_look = number::spaced(focus, 61).map(|x| source.value(x).abs());
    let size = number::extent(first_look).unwrap_or_default()[1].max(source.least_size());
    let mut fitter = Fitter { source, focus, tolerance, size, first_size: size };
    let mut builder = Builder::new(edges[0]);
    let mut pending: Vec<_> =
        edges.windows(2).rev().map(|pair| ([pair[0], pair[1]], f64::INFINITY)).collect();
    while let Some(([low, high], parent_misfit)) = pending.pop() {
        watch.check()?;
        if builder.pieces() > MAX_PIECES {
            return Err(FitError::TooWild(low));
        }
        match fitter.attempt([low, high], parent_misfit)? {
            Attempt::Fits(coefficients) => builder.push(high, &coefficients),
            Attempt::Split { at, misfit } => {
                pending.extend([([at, high], misfit), ([low, at], misfit)])
            }
        }
    }
    Ok(builder.finish(focus[0]))
}

enum Attempt {
    Fits(Vec<f64>),
    Split { at: f64, misfit: f64 },
}

struct Fitter<'a, S> {
    source: &'a S,
    focus: [f64; 2],
    tolerance: f64,
    /// The largest magnitude met so far on the focus, and the one that a first look gave.
    size: f64,
    first_size: f64,
}

impl<S: Source> Fitter<'_, S> {
    fn attempt(&mut self, [low, high]: [f64; 2], parent_misfit: f64) -> Result<Attempt, FitError> {
        let (middle, width) = (low.midpoint(high), high - low);
        let grain = f64::EPSILON * max_abs(&[low, high, 0.01 * (self.focus[1] - self.focus[0])]);
        if width <= 64.0 * grain {
            return self.sliver([low, high]);
        }
        let x = CHEBYSHEV[1].map(|node| middle + 0.5 * width * node);
        let values = x.map(|x| self.source.value(x));
        if let Some(bad) = values.iter().position(|value| !value.is_finite()) {
            return Err(FitError::NotFinite(x[bad]));
        }
        if self.focus[0] <= low && high <= self.focus[1] {
            self.size = self.size.max(max_abs(&values));
        }
        let size = self.size.max(max_abs(&values));
        let series = chebyshev_series(&values);
        let coefficients = powers_of(&series, 2.0 * f64::EPSILON * size);
        let piece = Piece::new([low, high], &coefficients);

        // The nodes stop short of the ends, where a jump could hide.
        let inside = [low + 8.0 * grain, high - 8.0 * grain];
        let end_misfits = inside.map(|x| (self.source.value(x) - piece.value(x)).abs());
        let misfit =
            max_abs(&series[TERMS - 3..]).max(0.1 * end_misfits[0]).max(0.1 * end_misfits[1]);
        // Rounding x alone moves a steep function this much.
        let [least, most] = number::extent(values).unwrap_or_default();
        let allowed =
            self.tolerance * size + 2.0 * grain * (most - least) / width + f64::MIN_POSITIVE;
        let is_noise = misfit <= NOISE * size && misfit > 0.6 * parent_misfit;

        let split = if misfit <= allowed || is_noise {
            self.hidden_feature(piece, inside, NOISE * size + 100.0 * allowed)
        } else {
            Some(self.change_of_branch(inside, &x).unwrap_or(middle))
        };
        Ok(match split {
            Some(at) => Attempt::Split { at, misfit },
            None => Attempt::Fits(coefficients),
        })
    }

    /// An interval too narrow to split is level, unless the function runs off to infinity in it.
    fn sliver(&self, interval: [f64; 2]) -> Result<Attempt, FitError> {
        let middle = interval[0].midpoint(interval[1]);
        let value = self.source.value(middle);
        let has_pole =
            self.source.bounds(interval).is_some_and(|bounds| !max_abs(&bounds).is_finite());
        if !value.is_finite() || has_pole && value.abs() > 2.0 * self.first_size {
            return Err(FitError::Unbounded(middle));
        }
        Ok(Attempt::Fits(vec![value]))
    }

    fn change_of_branch(&self, [low, high]: [f64; 2], nodes: &[f64]) -> Option<f64> {
        let first = self.source.branch(low);
        let other = nodes
            .iter()
            .copied()
            .chain([high])
            .find(|&x| x > low && self.source.branch(x) != first)?;
        Some(number::bisect([low, other.min(high)], 64, |x| self.source.branch(x) == first)[1])
    }

    /// Follows the gap between the source's bounds and its samples down to a spike that the nodes missed.
    fn hidden_feature(
        &self,
        piece: Piece,
        mut interval: [f64; 2],
        significant: f64,
    ) -> Option<f64> {
        let gap = |[low, high]: [f64; 2]| {
            let [floor, ceiling] = self.source.bounds([low, high])?;
            let [least, most] = number::extent([low, high].map(|x| piece.value(x)))?;
            Some((ceiling - most).max(least - floor))
        };
        for _ in 0..40 {
            let middle = interval[0].midpoint(interval[1]);
            let halves = [[interval[0], middle], [middle, interval[1]]];
            let gaps = [gap(halves[0])?, gap(halves[1])?];
            // A lone odd point, such as `x == 0`, has no width and so no effect.
            let differs = |x: f64| (self.source.value(x) - piece.value(x)).abs() > significant;
            if differs(middle) && differs(middle + 1e-6 * (interval[1] - middle)) {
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

/// Tₙ at the Chebyshev nodes, in rising order. Row 1 is therefore the nodes themselves.
static CHEBYSHEV: LazyLock<[[f64; TERMS]; TERMS]> = LazyLock::new(|| {
    std::array::from_fn(|n| {
        std::array::from_fn(|node| {
            let quarter_turns = n * (2 * (TERMS - node) - 1) % (4 * TERMS);
            (PI * quarter_turns as f64 / (2 * TERMS) as f64).cos()
        })
    })
});

fn chebyshev_series(values: &[f64; TERMS]) -> [f64; TERMS] {
    // Taking out a level first keeps a constant exact.
    let level = values[TERMS / 2];
    let mut series = CHEBYSHEV.map(|row| {
        row.iter().zip(values).map(|(weight, value)| weight * (value - level)).sum::<f64>() * 2.0
            / TERMS as f64
    });
    series[0] = 0.5 * series[0] + level;
    series
}

/// The series in powers of s, without its negligible last terms.
fn powers_of(series: &[f64; TERMS], negligible: f64) -> Vec<f64> {
    let terms = series.iter().rposition(|term| term.abs() > negligible).map_or(1, |last| last + 1);
    let mut powers = vec![0.0; terms];
    // T₋₁ = T₁ starts the recurrence.
    let (mut previous, mut current) = ([0.0; TERMS], [0.0; TERMS]);
    (previous[1], current[0]) = (1.0, 1.0);
    for term in &series[..terms] {
        powers.iter_mut().zip(current).for_each(|(power, share)| *power += term * share);
        let next =
            std::array::from_fn(|i| if i == 0 { 0.0 } else { 2.0 * current[i - 1] } - previous[i]);
        (previous, current) = (current, next);
    }
    powers
}

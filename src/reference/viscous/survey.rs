//! Finds where and when a source has jumps, kinks and narrow features, before the solver can step
//! over them.
//!
//! The source is fitted along lines of constant x and of constant t, and the edges of the pieces
//! mark its features. One that is narrow both ways can lie between the lines, so interval bounds
//! are searched for such peaks first, and lines are drawn through them too. A peak too low for the
//! bounds to show still lies where terms such as x − 0.3 change sign, so lines go there as well.

use super::equation::{blur, unusable};
use crate::formula::Variable;
use crate::problem::fit::{self, Function};
use crate::problem::{Problem, Source};
use crate::reference::ReferenceError;
use crate::support::math;
use crate::support::progress::{Cancelled, Progress};

/// Each way. The search for peaks looks in as many boxes each way.
const LINES: usize = 12;
/// An irrational offset keeps the lines off the round places where formulas tend to vanish.
const OFFSET: f64 = std::f64::consts::FRAC_1_SQRT_2;
/// Only the edges of a fit are used, so it need be no finer than the smallest feature that matters.
const TOLERANCE: f64 = 1e-11;
/// Of the domain or the run. Keeps a line off the very place where a formula may give 0/0.
const NUDGE: f64 = 1e-9;
/// Narrows a box to 1e-10 of the domain.
const HALVINGS: usize = 30;
/// In all the fits, which then take a few seconds. No solve could follow so many.
const MAX_PIECES: usize = 60_000;

/// An interval of x and one of t.
type Rectangle = [[f64; 2]; 2];

#[derive(Default)]
pub(super) struct Survey {
    /// The largest magnitude met.
    pub size: f64,
    pub times: Vec<f64>,
    pub pins: Vec<f64>,
    pub probes: Vec<f64>,
}

impl Survey {
    pub fn new(
        problem: &Problem,
        source: &Source,
        nu: f64,
        progress: &Progress,
    ) -> Result<Self, ReferenceError> {
        let whole = [problem.domain.ends(), problem.time_span()];
        let mut survey = Self::default();
        let mut points = survey.peaks(source, nu, whole, progress)?;
        points.extend((0..LINES).map(|i| within(whole, [(i as f64 + OFFSET) / LINES as f64; 2])));
        // A feature that moves has to be caught as it sets out.
        points.push(within(whole, [OFFSET, NUDGE]));
        let through = within(whole, [OFFSET; 2]);
        // A derived source has none even at a point, and searching them would only waste time.
        let [x, t] = through.map(|fixed| [fixed; 2]);
        let has_bounds = math::max_abs(&source.bounds_over(x, t, nu)).is_finite();
        for (axis, span) in whole.into_iter().enumerate() {
            let line = Line { source, nu, axis, through, size: 0.0, has_bounds };
            points.extend(line.sign_changes(span).take(LINES).map(|along| line.point(along)));
        }
        let uses = [Variable::X, Variable::T].map(|variable| source.uses(variable));
        let mut pieces = 0;
        for axis in (0..2).filter(|&axis| uses[axis]) {
            let (span, name) = (whole[axis], ["x", "t"][axis]);
            for &through in points.iter().take(if uses[1 - axis] { points.len() } else { 1 }) {
                let line = Line { source, nu, axis, through, size: survey.size, has_bounds };
                let fitted = fit::fit(&line, &span, span, TOLERANCE, progress)
                    .map_err(|error| unusable("the source", name, error))?;
                pieces += fitted.pieces().len();
                if pieces > MAX_PIECES {
                    let reason =
                        format!("the source oscillates too often in {name} to be followed");
                    return Err(ReferenceError::GaveUp(reason));
                }
                let edges = fitted.pieces().skip(1).map(|piece| piece.low);
                if axis == 1 {
                    survey.times.extend(edges);
                } else {
                    survey.pins.extend(edges.filter(|&x| line.has_fixed_break(x, whole)));
                    let middles = fitted.pieces().map(|piece| piece.low.midpoint(piece.high));
                    survey.probes.extend(middles.chain([through[0]]));
                }
            }
        }
        Ok(survey)
    }

    /// In each box, the highest and the lowest point, if plain samples give no hint of them.
    fn peaks(
        &mut self,
        source: &Source,
        nu: f64,
        whole: Rectangle,
        progress: &Progress,
    ) -> Result<Vec<[f64; 2]>, Cancelled> {
        let mut peaks = Vec::new();
        for cell in parts(whole, LINES) {
            progress.check_cancelled()?;
            let samples = parts(cell, 4).map(|part| within(part, [OFFSET; 2]));
            let values = samples.map(|[x, t]| source.value(x, t, nu));
            let [least, most] = math::extent(values).unwrap_or_default();
            self.size = self.size.max(most).max(-least);
            for (point, value) in
                hidden_peaks(source, nu, cell, [least, most], TOLERANCE * self.size)
            {
                self.size = self.size.max(value.abs());
                peaks.push(point);
            }
        }
        // A ridge crosses many boxes, and every line crosses it anyway.
        let stride = peaks.len().div_ceil(2 * LINES).max(1);
        Ok(peaks.into_iter().step_by(stride).collect())
    }
}

/// Points of `cell`, with their values, where the source is well outside its sampled range.
pub(super) fn hidden_peaks(
    source: &Source,
    nu: f64,
    cell: Rectangle,
    [least, most]: [f64; 2],
    negligible: f64,
) -> impl Iterator<Item = ([f64; 2], f64)> {
    [(1.0, most), (-1.0, -least)].into_iter().filter_map(move |(sign, seen)| {
        // A smooth source stays within half its range of what the samples show.
        let expected = seen + 0.5 * (most - least) + negligible;
        climb(source, nu, cell, sign, expected).map(|(point, height)| (point, sign * height))
    })
}

/// Follows the upper bound of `sign` times the source to a value above `expected`, if there is one.
fn climb(
    source: &Source,
    nu: f64,
    mut cell: Rectangle,
    sign: f64,
    expected: f64,
) -> Option<([f64; 2], f64)> {
    let mut best = None;
    for _ in 0..HALVINGS {
        let mut highest = best.map_or(expected, |(_, height)| height);
        let mut next = None;
        for part in parts(cell, 2) {
            let [x, t] = within(part, [OFFSET; 2]);
            let height = sign * source.value(x, t, nu);
            if height.is_finite() && height > best.map_or(expected, |(_, height)| height) {
                best = Some(([x, t], height));
            }
            let [low, high] = source.bounds_over(part[0], part[1], nu);
            let bound = (sign * low).max(sign * high);
            if bound > highest {
                (highest, next) = (bound, Some(part));
            }
        }
        let Some(part) = next else { break };
        cell = part;
    }
    best
}

fn within(cell: Rectangle, shares: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|axis| cell[axis][0] + shares[axis] * (cell[axis][1] - cell[axis][0]))
}

/// `count` each way.
fn parts([x, t]: Rectangle, count: usize) -> impl Iterator<Item = Rectangle> {
    let part = move |span, i| [i, i + 1].map(|i| math::linspace_point(span, i, count));
    (0..count * count).map(move |index| [part(x, index / count), part(t, index % count)])
}

/// The source along x (axis 0) or t (axis 1), through a point.
struct Line<'a> {
    source: &'a Source,
    nu: f64,
    axis: usize,
    through: [f64; 2],
    size: f64,
    has_bounds: bool,
}

impl Line<'_> {
    fn point(&self, along: f64) -> [f64; 2] {
        let mut point = self.through;
        point[self.axis] = along;
        point
    }

    /// Just beyond the places where some term of the formula changes sign.
    fn sign_changes(&self, span: [f64; 2]) -> impl Iterator<Item = f64> {
        let (count, nudge) = (LINES * LINES, NUDGE * (span[1] - span[0]));
        let inner = [span[0] + nudge, span[1] - 2.0 * nudge];
        (0..count).filter_map(move |index| {
            let bracket = [index, index + 1].map(|i| math::linspace_point(inner, i, count));
            let is_before = |along| self.region(along) == self.region(bracket[0]);
            (!is_before(bracket[1])).then(|| math::bisect(bracket, 40, is_before)[1] + nudge)
        })
    }

    /// Whether the formula changes branch at `x`, and still does a little later.
    fn has_fixed_break(&self, x: f64, [domain, span]: Rectangle) -> bool {
        let nudge = 8.0 * blur(domain);
        let t = self.through[1];
        [t, t + 1e-6 * (span[1] - span[0])].into_iter().all(|t| {
            self.source.branch(x - nudge, t, self.nu) != self.source.branch(x + nudge, t, self.nu)
        })
    }
}

impl Function for Line<'_> {
    fn value(&self, along: f64) -> f64 {
        let [x, t] = self.point(along);
        self.source.value(x, t, self.nu)
    }

    fn branch(&self, along: f64) -> u64 {
        let [x, t] = self.point(along);
        self.source.branch(x, t, self.nu)
    }

    fn region(&self, along: f64) -> u64 {
        let [x, t] = self.point(along);
        self.source.formula().region(x, t, self.nu)
    }

    fn least_size(&self) -> f64 {
        self.size
    }

    fn bounds(&self, interval: [f64; 2]) -> Option<[f64; 2]> {
        let mut cell = self.through.map(|fixed| [fixed; 2]);
        cell[self.axis] = interval;
        self.has_bounds.then(|| self.source.bounds_over(cell[0], cell[1], self.nu))
    }
}

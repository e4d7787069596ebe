//! Finds where and when a source has jumps, kinks and narrow features, before the solver can step
//! over them.
//!
//! The source is fitted along lines of constant x and of constant t, and the edges of the pieces
//! mark its features. One that is narrow both ways can lie between the lines, so interval bounds
//! are searched for such peaks first, and lines are drawn through them too. A peak too low for the
//! bounds to show still lies where terms such as x − 0.3 change sign, so lines go there as well.

use super::failure::unusable_formula;
use super::rounding;
use crate::formula::Variable;
use crate::problem::fit::{self, Function};
use crate::problem::{Problem, Source};
use crate::reference::ReferenceError;
use crate::support::math;
use crate::support::progress::{Cancelled, Progress};

/// The number of evenly spaced lines in each direction. The search for peaks looks in as many boxes
/// each way.
const LINES: usize = 12;
/// Each box is sampled at this many points each way, to learn what values to expect in it.
const SAMPLES: usize = 4;
/// An irrational offset keeps the lines off the round places where formulas tend to vanish.
const OFFSET: f64 = std::f64::consts::FRAC_1_SQRT_2;
/// The relative tolerance of the fits. Only their edges are used, so it need be no finer than the
/// smallest feature that matters.
const TOLERANCE: f64 = 1e-11;
/// A line keeps this share of the domain or the run off the very place where a formula may give 0/0.
const NUDGE: f64 = 1e-9;
/// This many halvings narrow a box to 1e-10 of the domain.
const HALVINGS: usize = 30;
/// This many bisections place a change of sign well within a [`NUDGE`].
const BISECTIONS: u32 = 40;
/// A jump that has not moved after this share of the run is taken to stay put.
const A_LITTLE_LATER: f64 = 1e-6;
/// The most pieces in all the fits, which then take a few seconds. No solve could follow so many.
const MAX_PIECES: usize = 60_000;

/// The positions of x and t in a point or a [`Rectangle`].
const X: usize = 0;
const T: usize = 1;

/// An interval of x and one of t.
type Rectangle = [[f64; 2]; 2];

#[derive(Default)]
pub(super) struct SourceSurvey {
    /// The largest magnitude of the source that was met.
    pub size: f64,
    /// The times between which the source is smooth.
    pub times: Vec<f64>,
    /// The places where it has a jump or a kink that stays put.
    pub pinned_edges: Vec<f64>,
    /// The middle of each piece in x. The pieces crowd around a narrow feature, so some lie on it.
    pub probes: Vec<f64>,
    /// The number of pieces in all the fits so far.
    pieces: usize,
}

impl SourceSurvey {
    pub fn new(
        problem: &Problem,
        source: &Source,
        nu: f64,
        progress: &Progress,
    ) -> Result<Self, ReferenceError> {
        let whole = [problem.domain.ends(), problem.time_span()];
        let mut survey = Self::default();
        let mut points = survey.peaks(source, nu, whole, progress)?;
        let through = within(whole, [OFFSET; 2]);
        // A derived source has no interval bounds even at a point, and searching them would only waste time.
        let [x, t] = through.map(|fixed| [fixed; 2]);
        let has_bounds = math::max_abs(&source.bounds_over(x, t, nu)).is_finite();
        let size = survey.size;
        let line = |axis, through| SourceLine { source, nu, axis, through, size, has_bounds };

        points.extend((0..LINES).map(|i| within(whole, [(i as f64 + OFFSET) / LINES as f64; 2])));
        // A feature that moves has to be caught as it sets out.
        points.push(within(whole, [OFFSET, NUDGE]));
        for axis in [X, T] {
            let line = line(axis, through);
            points
                .extend(line.sign_changes(whole[axis]).take(LINES).map(|along| line.point(along)));
        }

        let (uses_x, uses_t) = (source.uses(Variable::X), source.uses(Variable::T));
        // If the source depends on one variable alone, all lines along it are alike.
        if !(uses_x && uses_t) {
            points.truncate(1);
        }
        for (axis, is_used) in [(X, uses_x), (T, uses_t)] {
            if is_used {
                for &through in &points {
                    survey.fit_along(&line(axis, through), whole, progress)?;
                }
            }
        }
        Ok(survey)
    }

    /// Fits the source along a line, and notes where the pieces of the fit lie.
    fn fit_along(
        &mut self,
        line: &SourceLine,
        whole: Rectangle,
        progress: &Progress,
    ) -> Result<(), ReferenceError> {
        let (span, name) = (whole[line.axis], ["x", "t"][line.axis]);
        let fitted = fit::fit(line, &span, span, TOLERANCE, progress)
            .map_err(|error| unusable_formula("the source", name, error))?;
        self.pieces += fitted.pieces().len();
        if self.pieces > MAX_PIECES {
            let reason = format!("the source oscillates too often in {name} to be followed");
            return Err(ReferenceError::GaveUp(reason));
        }
        let edges = fitted.pieces().skip(1).map(|piece| piece.low);
        if line.axis == T {
            self.times.extend(edges);
        } else {
            self.pinned_edges.extend(edges.filter(|&x| line.has_fixed_break(x, whole)));
            let middles = fitted.pieces().map(|piece| piece.low.midpoint(piece.high));
            self.probes.extend(middles.chain([line.through[X]]));
        }
        Ok(())
    }

    /// The highest and the lowest point of each box, if plain samples give no hint of them.
    /// It also finds the size of the source.
    fn peaks(
        &mut self,
        source: &Source,
        nu: f64,
        whole: Rectangle,
        progress: &Progress,
    ) -> Result<Vec<[f64; 2]>, Cancelled> {
        let mut peaks = Vec::new();
        for rectangle in parts(whole, LINES) {
            progress.check_cancelled()?;
            let samples = parts(rectangle, SAMPLES).map(|part| within(part, [OFFSET; 2]));
            let values = samples.map(|[x, t]| source.value(x, t, nu));
            let [least, most] = math::extent(values).unwrap_or_default();
            self.size = self.size.max(most).max(-least);
            for (point, value) in
                hidden_peaks(source, nu, rectangle, [least, most], TOLERANCE * self.size)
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

/// Points of `rectangle`, with their values, where the source is well outside its sampled range.
pub(super) fn hidden_peaks(
    source: &Source,
    nu: f64,
    rectangle: Rectangle,
    [least, most]: [f64; 2],
    negligible: f64,
) -> impl Iterator<Item = ([f64; 2], f64)> {
    [(1.0, most), (-1.0, -least)].into_iter().filter_map(move |(sign, seen)| {
        // A smooth source stays within half its range of what the samples show.
        let expected = seen + 0.5 * (most - least) + negligible;
        search_for_peak(source, nu, rectangle, sign, expected)
            .map(|(point, height)| (point, sign * height))
    })
}

/// Looks for a value of `sign` times the source above `expected`, by a greedy branch and bound: it
/// quarters the box again and again, and keeps the quarter whose interval bound is highest.
fn search_for_peak(
    source: &Source,
    nu: f64,
    mut rectangle: Rectangle,
    sign: f64,
    expected: f64,
) -> Option<([f64; 2], f64)> {
    let mut best = None;
    for _ in 0..HALVINGS {
        let mut highest = best.map_or(expected, |(_, height)| height);
        let mut next = None;
        for part in parts(rectangle, 2) {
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
        rectangle = part;
    }
    best
}

/// The point at these shares of a rectangle's width and height.
fn within(rectangle: Rectangle, shares: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|axis| rectangle[axis][0] + shares[axis] * (rectangle[axis][1] - rectangle[axis][0]))
}

/// The rectangle cut into `count` equal parts each way.
fn parts([x, t]: Rectangle, count: usize) -> impl Iterator<Item = Rectangle> {
    let part = move |span, i| [i, i + 1].map(|i| math::linspace_point(span, i, count));
    (0..count * count).map(move |index| [part(x, index / count), part(t, index % count)])
}

/// The source as a function of one variable, along the `axis` [`X`] or [`T`] through a point.
struct SourceLine<'a> {
    source: &'a Source,
    nu: f64,
    axis: usize,
    through: [f64; 2],
    /// The size of the whole source, so that a line on which it is tiny is not fitted too finely.
    size: f64,
    /// Whether interval arithmetic gives bounds on the source.
    has_bounds: bool,
}

impl SourceLine<'_> {
    fn point(&self, along: f64) -> [f64; 2] {
        let mut point = self.through;
        point[self.axis] = along;
        point
    }

    /// The points just beyond the places where some term of the formula changes sign.
    fn sign_changes(&self, span: [f64; 2]) -> impl Iterator<Item = f64> {
        let (count, nudge) = (LINES * LINES, NUDGE * (span[1] - span[0]));
        let inner = [span[0] + nudge, span[1] - 2.0 * nudge];
        (0..count).filter_map(move |index| {
            let bracket = [index, index + 1].map(|i| math::linspace_point(inner, i, count));
            let is_before = |along| self.region(along) == self.region(bracket[0]);
            (!is_before(bracket[1]))
                .then(|| math::bisect(bracket, BISECTIONS, is_before)[1] + nudge)
        })
    }

    /// Whether the formula changes branch at `x`, and still does a little later.
    fn has_fixed_break(&self, x: f64, [domain, span]: Rectangle) -> bool {
        let nudge = 8.0 * rounding::margin(domain);
        let t = self.through[T];
        [t, t + A_LITTLE_LATER * (span[1] - span[0])].into_iter().all(|t| {
            self.source.branch(x - nudge, t, self.nu) != self.source.branch(x + nudge, t, self.nu)
        })
    }
}

impl Function for SourceLine<'_> {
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
        let mut rectangle = self.through.map(|fixed| [fixed; 2]);
        rectangle[self.axis] = interval;
        self.has_bounds.then(|| self.source.bounds_over(rectangle[0], rectangle[1], self.nu))
    }
}

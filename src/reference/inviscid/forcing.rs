//! The source as characteristics meet it: repeated with the period, continued past the ends, and
//! surveyed beforehand so that no narrow feature can slip between nodes.

use crate::formula::Variable;
use crate::problem::fit::FitError;
use crate::problem::{Along, Piecewise, Problem, Source};
use crate::support::math;
use crate::support::progress::Progress;

/// How many times the source is fitted at in x, and how many places in t, besides its peaks.
const SECTIONS: usize = 5;
/// Samples each way that give the order of magnitude of the source.
const GRID: usize = 23;
/// In x, and in t. More take seconds to fit, and could not be followed anyway.
const MAX_PIECES: usize = 10_000;

#[derive(Debug)]
pub(super) struct Forcing {
    source: Source,
    start: f64,
    period: Option<f64>,
    /// Whether the formula does not have the period itself, so that it may jump where it repeats.
    has_seam: bool,
    /// Past these it keeps its value, since the formula breaks down beyond the end.
    limits: [f64; 2],
    /// Those of its polynomial pieces in x, which crowd where it is narrow and lie on its jumps.
    edges: Vec<f64>,
    /// The same in t.
    pub stops: Vec<f64>,
    pub size: f64,
    /// Of one value, in about nanoseconds.
    pub cost: f64,
}

impl Forcing {
    /// `speed` is the size of u that the data and the ends lead one to expect.
    pub fn new(
        problem: &Problem,
        source: &Source,
        speed: f64,
        progress: &Progress,
    ) -> Result<Self, FitError> {
        let ([a, b], length) = (problem.domain.ends(), problem.domain.length());
        let peaks = [1.0, -1.0].map(|sign| peak(problem, source, sign));
        let sections = |axis: usize, span, is_used| {
            let all = math::scattered(span, SECTIONS).chain(peaks.map(|peak| peak[axis]));
            all.take(if is_used { usize::MAX } else { 1 }).collect::<Vec<f64>>()
        };
        let places = sections(0, [a, b], source.uses(Variable::X));
        let times = sections(1, problem.time_span(), source.uses(Variable::T));
        // A section that misses a pulse or a front may be all rounding error, so it is measured
        // against the whole source, or against one that would matter to u.
        let least_size = sampled_size(problem, source).max(speed / problem.duration());
        let fit = |along| problem.fit_section(source.formula(), along, 0.0, least_size, progress);
        let mut size = 0.0_f64;
        let mut note = |edges: &mut Vec<f64>, fitted: Piecewise| {
            edges.extend(fitted.pieces().map(|piece| piece.low));
            size = size.max(math::max_abs(&fitted.range(fitted.span())));
            if edges.len() > MAX_PIECES { Err(FitError::TooWild(a)) } else { Ok(()) }
        };
        let (mut edges, mut stops) = (Vec::new(), Vec::new());
        for &t in &times {
            let fitted = fit(Along::X { t })?;
            // A narrow plateau has only two edges, and needs a third to be noticed.
            let middles: Vec<f64> = fitted.pieces().map(|p| p.low.midpoint(p.high)).collect();
            let branch = |x| source.branch(x, t, 0.0);
            let is_plateau =
                |x: &&[f64]| branch(x[0]) != branch(x[1]) && branch(x[0]) == branch(x[2]);
            edges.extend(middles.windows(3).filter(is_plateau).map(|x| x[1]));
            note(&mut edges, fitted)?;
        }
        for &x in &places {
            note(&mut stops, fit(Along::T { x })?)?;
        }

        let value = |x, t| source.value(x, t, 0.0);
        let repeats = |x, t| (value(x + length, t) - value(x, t)).abs() <= 1e-11 * size;
        let has_seam = problem.is_periodic()
            && (source.branch(a, times[0], 0.0) != 0
                || !times.iter().all(|&t| places.iter().chain([&a]).all(|&x| repeats(x, t))));
        let limits = [(a, -1.0), (b, 1.0)].map(|(end, outward)| {
            let inside = end - outward * 4.0 * f64::EPSILON * (end.abs() + length);
            let goes_on = |x, t| {
                source.branch(x, t, 0.0) == source.branch(inside, t, 0.0) && value(x, t).is_finite()
            };
            let mut beyond = [1e-6, 0.1].iter().map(|share| end + outward * share * length);
            let is_smooth = beyond.all(|x| times.iter().all(|&t| goes_on(x, t)));
            if is_smooth || problem.is_periodic() { outward * f64::INFINITY } else { inside }
        });
        Ok(Self {
            source: source.clone(),
            start: a,
            period: problem.is_periodic().then_some(length),
            has_seam,
            limits,
            edges: math::sorted_distinct(edges),
            stops,
            size,
            cost: 15.0 + 4.0 * source.formula().cost() as f64,
        })
    }

    pub fn uses(&self, variable: Variable) -> bool {
        self.source.uses(variable)
    }

    /// The place to read the formula at, and how many periods or limits away x is.
    fn reduce(&self, x: f64) -> (f64, f64) {
        match self.period {
            Some(period) => {
                let turns = ((x - self.start) / period).floor();
                (x - turns * period, turns)
            }
            None if x < self.limits[0] => (self.limits[0], -1.0),
            None if x > self.limits[1] => (self.limits[1], 1.0),
            None => (x, 0.0),
        }
    }

    pub fn value(&self, x: f64, t: f64) -> f64 {
        self.source.value(self.reduce(x).0, t, 0.0)
    }

    /// Changes where the source may have a jump or a kink. It is 0 if there are none.
    pub fn branch(&self, x: f64, t: f64) -> u64 {
        let (x, turns) = self.reduce(x);
        let has_breaks = self.has_seam || self.limits.iter().any(|limit| limit.is_finite());
        let sheet = if has_breaks { (turns + 0.5).to_bits() } else { 0 };
        self.source.branch(x, t, 0.0) ^ sheet
    }

    /// Whether it may jump within `hair` of x.
    pub fn breaks_at(&self, x: f64, t: f64, hair: f64) -> bool {
        self.branch(x - hair, t) != self.branch(x + hair, t)
    }

    /// The edges between two places, in rising order.
    pub fn edges_within(&self, [low, high]: [f64; 2]) -> impl Iterator<Item = f64> + Clone {
        let shift = self.period.map_or(0.0, |period| period * self.reduce(low).1);
        let first = self.edges.partition_point(|&edge| edge + shift <= low);
        let edge = move |index: usize| {
            let turns = index / self.edges.len();
            let period = self.period.or((turns == 0).then_some(0.0))?;
            Some(self.edges[index % self.edges.len()] + shift + turns as f64 * period)
        };
        (first..).map_while(edge).take_while(move |&edge| edge < high && self.uses(Variable::X))
    }
}

/// The largest magnitude on a coarse grid in x and t.
fn sampled_size(problem: &Problem, source: &Source) -> f64 {
    let samples = math::scattered(problem.time_span(), GRID).flat_map(|t| {
        math::scattered(problem.domain.ends(), GRID).map(move |x| source.value(x, t, 0.0).abs())
    });
    math::extent(samples).unwrap_or_default()[1]
}

/// Follows the formula's bounds down to its highest or lowest point [x, t], however narrow.
fn peak(problem: &Problem, source: &Source, sign: f64) -> [f64; 2] {
    let mut region = [problem.domain.ends(), problem.time_span()];
    // Down to 1e-9 of each side.
    for axis in (0..60).map(|halving| halving % 2) {
        let [lower, upper] = [1, 0].map(|side| {
            let mut half = region;
            half[axis][side] = region[axis][0].midpoint(region[axis][1]);
            let [least, most] = source.bounds_over(half[0], half[1], 0.0);
            ((sign * least).max(sign * most), (sign * least).min(sign * most), half)
        });
        region = if (upper.0, upper.1) > (lower.0, lower.1) { upper.2 } else { lower.2 };
    }
    region.map(|[low, high]| low.midpoint(high))
}

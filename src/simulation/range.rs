//! How large u can become, which sets the stability limits and says what counts as blowing up.
//!
//! By the maximum principle u stays within its initial and end values, unless a source or a slope
//! feeds it. The bound that then holds, |u| ≤ U + ∫ max|s| dt, ignores all that leaves or diffuses and
//! is often many times too large. So the range is taken from a quick trial run on a coarse grid.

use super::SolveError;
use super::prepared::{PreparedProblem, usable};
use crate::formula::Variable;
use crate::problem::{BoundaryData, EndData, Grid, Problem, Source, TimeFunction};
use crate::scenario::Key;
use crate::scheme::{self, Discretization, Steps};
use crate::support::math::{self, max_abs};
use crate::support::progress::{Cancelled, Progress};
use crate::support::rounding;

const TRIAL_CELLS: usize = 256;
/// For a source that must be evaluated at each step, and for one that need not: a fraction of a second.
const MOST_STEPS: [usize; 2] = [4000, 40_000];
/// The trial scheme is first order, and clips a peak by a few per cent.
const MARGIN: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub(super) struct ExpectedRange {
    /// The least and greatest u to expect.
    pub range: [f64; 2],
    /// A size that the true solution does not pass many times over, even if `range` has missed something.
    pub size: f64,
}

impl ExpectedRange {
    pub fn new(
        prepared: &PreparedProblem,
        ends: &BoundaryData,
        progress: &Progress,
    ) -> Result<Self, SolveError> {
        let problem = &prepared.problem;
        let mut values: Vec<f64> =
            prepared.fitted.iter().flat_map(|fitted| fitted.range(problem.domain.ends())).collect();
        let mut slope = 0.0_f64;
        for end in ends.ends() {
            match end {
                EndData::Value(value) => values.extend(range_of(value, problem, progress)),
                EndData::Slope(given) => {
                    slope = slope.max(max_abs(&range_of(given, problem, progress)))
                }
                EndData::Outflow => {}
            }
        }
        let data = math::extent(values);
        let source = problem
            .source
            .as_ref()
            .map(|source| SourceExtent::new(prepared, source, progress))
            .transpose()?;
        progress.check_cancelled()?;
        if source.is_none() && slope == 0.0 {
            return Ok(Self { range: data.unwrap_or([f64::NAN; 2]), size: 0.0 });
        }
        let (data, source) = (data.unwrap_or_default(), source.unwrap_or_default());
        let reached = TrialRun { prepared, ends, source: &source, slope }.run(data, progress)?;
        let bound = [0, 1].map(|side| data[side] + source.range[side] * problem.duration());
        let range = [0, 1].map(|side| {
            let outward = [-1.0, 1.0][side];
            let expected = match reached {
                Some(reached)
                    if outward * (reached[side] - data[side]) <= 1e-9 * max_abs(&reached) =>
                {
                    return data[side];
                }
                Some(reached) => {
                    rounding::round(reached[side] + outward * MARGIN * reached[side].abs(), 3)
                }
                None => bound[side] + outward * slope * problem.domain.length(),
            };
            if slope == 0.0 {
                outward * (outward * expected).min(outward * bound[side])
            } else {
                expected
            }
        });
        // A thousandth of the crude bound is still far inside the limit for blowing up.
        Ok(Self { range, size: 1e-3 * (max_abs(&bound) + slope * problem.domain.length()) })
    }
}

fn range_of(function: &TimeFunction, problem: &Problem, progress: &Progress) -> [f64; 2] {
    match function {
        TimeFunction::Constant(value) => [*value; 2],
        TimeFunction::Formula { formula, x, nu } => {
            problem.range_in_time(formula, *x, *nu, progress)
        }
        TimeFunction::Tabulated(table) => table.range(problem.time_span()),
    }
}

/// What a source does over the whole run.
#[derive(Default)]
struct SourceExtent {
    /// Its least and greatest value, and zero.
    range: [f64; 2],
    /// The edges of its pieces in time, which a trial must not step over.
    times: Vec<f64>,
    /// Whether its peak falls between the nodes of the trial.
    is_narrow: bool,
}

impl SourceExtent {
    /// Refuses a source that is not finite.
    fn new(
        prepared: &PreparedProblem,
        source: &Source,
        progress: &Progress,
    ) -> Result<Self, SolveError> {
        let (problem, nu, formula) = (&prepared.problem, prepared.nu, source.formula());
        let count = if source.uses(Variable::T) { 5 } else { 0 };
        let (mut survey, mut values, mut peak) =
            (Self::default(), vec![0.0], (0.0, problem.t_start));
        for x in math::scattered(problem.domain.ends(), count) {
            values.extend(problem.range_in_time(formula, x, nu, progress));
            let Ok(fitted) = problem.fit_in_time(formula, x, nu, progress) else { continue };
            for piece in fitted.pieces() {
                let middle = piece.low.midpoint(piece.high);
                survey.times.push(piece.high);
                peak = if piece.value(middle).abs() > peak.0 {
                    (piece.value(middle).abs(), middle)
                } else {
                    peak
                };
            }
        }
        for t in math::linspace(problem.time_span(), count).chain([peak.1]) {
            let nodes = math::linspace(problem.domain.ends(), TRIAL_CELLS);
            let at_nodes = nodes
                .map(|x| usable(Key::Source, source.value(x, t, nu), "x", x))
                .collect::<Result<Vec<_>, _>>()?;
            let range = problem
                .fit_in_space(formula, t, nu, progress)
                .map(|fitted| fitted.range(problem.domain.ends()));
            let range = range.unwrap_or_default();
            survey.is_narrow |= max_abs(&range) > 1.25 * max_abs(&at_nodes);
            values.extend(at_nodes.into_iter().chain(range));
        }
        Ok(Self { range: math::extent(values).unwrap_or_default(), ..survey })
    }
}

struct TrialRun<'a> {
    prepared: &'a PreparedProblem,
    ends: &'a BoundaryData,
    source: &'a SourceExtent,
    /// The largest at either end.
    slope: f64,
}

impl TrialRun<'_> {
    /// The times that it must stop at: enough to follow the source and the ends in time.
    fn stops(&self, progress: &Progress) -> Vec<f64> {
        let problem = &self.prepared.problem;
        let mut edges: Vec<f64> = math::linspace(problem.time_span(), 25)
            .chain(self.source.times.iter().copied())
            .collect();
        for end in self.ends.ends() {
            if let EndData::Value(TimeFunction::Formula { formula, x, nu })
            | EndData::Slope(TimeFunction::Formula { formula, x, nu }) = end
            {
                let fitted = problem.fit_in_time(formula, *x, *nu, progress);
                edges.extend(
                    fitted.iter().flat_map(|fitted| fitted.pieces().map(|piece| piece.high)),
                );
            }
        }
        let edges = math::sorted_distinct(edges);
        edges.array_windows().flat_map(|&piece| math::linspace(piece, 8).skip(1)).collect()
    }

    /// The range that u reaches from `data`, or `None` if the trial cannot tell.
    fn run(&self, data: [f64; 2], progress: &Progress) -> Result<Option<[f64; 2]>, Cancelled> {
        let PreparedProblem { problem, nu, .. } = self.prepared;
        let grid = Grid { domain: problem.domain, cells: TRIAL_CELLS };
        let (false, Ok(mut initial)) =
            (self.source.is_narrow, self.prepared.cell_averages(grid, progress))
        else {
            return progress.check_cancelled().map(|()| None);
        };
        self.ends.impose(&mut initial, problem.t_start);
        let fitted = self.prepared.fitted.as_ref().map_err(|error| *error);
        let discretization = Discretization {
            problem,
            grid,
            nu: *nu,
            k: 0.0,
            initial: &initial,
            fitted,
            ends: self.ends,
            u_range: data,
        };
        let Ok(mut stepper) = scheme::monotone().stepper(&discretization, progress) else {
            return progress.check_cancelled().map(|()| None);
        };
        let is_steady = problem.source.as_ref().is_none_or(|source| !source.uses(Variable::T));
        let (mut u, mut t, mut range) = (initial.clone(), problem.t_start, data);
        let (most, stops) = (MOST_STEPS[usize::from(is_steady)], self.stops(progress));
        let mut halfway = (t, range);
        for step in 0..most {
            let Some(&stop) = stops.get(stops.partition_point(|&stop| stop <= t)) else {
                return Ok(Some(range));
            };
            // Within the Courant limit both now and after the step has added to the speed.
            let gain = (max_abs(&self.source.range) * grid.h()).sqrt() + self.slope * grid.h();
            let next = stop.min(t + 0.9 * grid.h() / (max_abs(&u) + gain));
            let steps = Steps { t0: t, first: 0, count: 1, k: next - t, ends: self.ends, progress };
            if stepper.advance(&mut u, steps).is_err() || !max_abs(&u).is_finite() {
                return progress.check_cancelled().map(|()| None);
            }
            (t, range) = (next, math::extent(u.iter().chain(&range).copied()).unwrap_or(range));
            halfway = if step < most / 2 { (t, range) } else { halfway };
        }
        // A run too long to try goes on as its second half went, unless the source grows later.
        let size = |t: [f64; 2]| {
            problem.source.as_ref().map_or(0.0, |source| {
                let places = math::scattered(problem.domain.ends(), 32);
                let values = math::scattered(t, 64)
                    .flat_map(|t| places.clone().map(move |x| source.value(x, t, *nu)));
                max_abs(&math::extent(values).unwrap_or_default())
            })
        };
        let is_typical =
            size([t, problem.t_end]) <= 1.25 * size([problem.t_start, t]) && t > halfway.0;
        let rest = (problem.t_end - t) / (t - halfway.0);
        Ok(is_typical
            .then(|| [0, 1].map(|side| range[side] + rest * (range[side] - halfway.1[side]))))
    }
}

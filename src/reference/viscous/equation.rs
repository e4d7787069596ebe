//! The problem as the solver sees it. Positions are measured from the left end and times from the
//! start, so that a distant origin costs no digits in widths and steps.

use std::array::from_fn;

use super::lanes::{Lanes, Stages};
use super::radau::RADAU;
use super::survey::Survey;
use crate::formula::{Formula, Variable};
use crate::problem::fit::FitError;
use crate::problem::{Boundary, EndCondition, Piecewise, Problem, Source};
use crate::reference::ReferenceError;
use crate::support::progress::Progress;
use crate::support::{format, math};

/// A source or a slope only suggests how large u will be, and a narrow or brief one suggests far
/// too much. Errors are measured against this share of it until u itself is larger.
const SUGGESTED_SHARE: f64 = 0.03;

/// Outward, at the left and the right.
pub(super) const NORMALS: [f64; 2] = [-1.0, 1.0];

/// The condition at an end, at each stage of a step.
#[derive(Clone, Copy)]
pub(super) enum End {
    Value(Stages),
    Slope(Stages),
}

pub(super) struct Equation<'a> {
    pub problem: &'a Problem,
    pub initial: &'a Piecewise,
    pub progress: &'a Progress,
    pub nu: f64,
    pub length: f64,
    pub duration: f64,
    /// The size of u that the data give reason to expect.
    pub size: f64,
    /// Times that no step crosses, up to the last. The ends and the source are smooth between.
    pub stops: Vec<f64>,
    /// Places where the source has a jump or a kink that stays put.
    pub pins: Vec<f64>,
    /// Places where the source may have a feature narrow enough to slip between nodes.
    pub probes: Vec<f64>,
}

impl<'a> Equation<'a> {
    pub fn new(
        problem: &'a Problem,
        nu: f64,
        initial: &'a Piecewise,
        progress: &'a Progress,
    ) -> Result<Self, ReferenceError> {
        let (length, duration) = (problem.domain.length(), problem.duration());
        let survey = match &problem.source {
            Some(source) => Survey::new(problem, source, nu, progress)?,
            None => Survey::default(),
        };
        // A source acts until time runs out, or the flow or diffusion carries its effect away.
        let acting_time = duration.min((length / survey.size).sqrt()).min(length * length / nu);
        let mut size = magnitude(initial).max(SUGGESTED_SHARE * survey.size * acting_time);
        let mut times = survey.times;
        for (side, condition) in conditions(problem).into_iter().flatten().enumerate() {
            let (formula, reach) = match condition {
                EndCondition::Value(formula) => (formula, 1.0),
                EndCondition::Slope(formula) => {
                    (formula, SUGGESTED_SHARE * length.min((nu * duration).sqrt()))
                }
                EndCondition::Outflow => continue,
            };
            let name = ["the formula at the left end", "the formula at the right end"][side];
            let fitted = problem
                .fit_in_time(formula, problem.domain.ends()[side], nu, progress)
                .map_err(|error| unusable(name, "t", error))?;
            size = size.max(reach * magnitude(&fitted));
            times.extend(fitted.pieces().map(|piece| piece.high));
        }
        let inner = |points: Vec<f64>, span: [f64; 2]| {
            let gap = 2.0 * blur(span);
            let mut points = math::sorted_distinct(points);
            points.retain(|&point| span[0] + gap < point && point < span[1] - gap);
            points.dedup_by(|later, earlier| *later - *earlier <= blur([*earlier, *later]));
            points.into_iter().map(|point| point - span[0]).collect::<Vec<_>>()
        };
        let mut stops = inner(times, problem.time_span());
        stops.push(duration);
        let [pins, probes] =
            [survey.pins, survey.probes].map(|places| inner(places, problem.domain.ends()));
        Ok(Self { problem, initial, progress, nu, length, duration, size, stops, pins, probes })
    }

    /// The times at which to evaluate formulas. They keep just inside the step, so that a jump at
    /// its end belongs to the next step.
    pub fn stage_times(&self, [from, to]: [f64; 2]) -> Stages {
        let start = self.problem.t_start;
        let margin = blur([start + from, start + to]).max(blur([from, to])).min(0.5 * (to - from));
        Lanes(RADAU.nodes.0.map(|node| start + (from + node * (to - from)).min(to - margin)))
    }

    /// None if the problem is periodic. Values are raised by `bias` times the `size` of u, and
    /// slopes by what lets as much more flow in.
    pub fn ends(&self, interval: [f64; 2], bias: f64, size: f64) -> Option<[End; 2]> {
        let (conditions, times) = (conditions(self.problem)?, self.stage_times(interval));
        Some(from_fn(|side| {
            let x = self.problem.domain.ends()[side];
            let at_stages = |formula: &Formula| Lanes(times.0.map(|t| formula.eval(x, t, self.nu)));
            let tilt = NORMALS[side] * bias * size * size / self.nu;
            match &conditions[side] {
                EndCondition::Value(formula) => End::Value(at_stages(formula) + bias * size),
                EndCondition::Slope(formula) => End::Slope(at_stages(formula) + tilt),
                EndCondition::Outflow => End::Slope(tilt.into()),
            }
        }))
    }

    /// The source along the path of a node.
    pub fn source_along(&self, source: &Source, x: Stages, times: Stages) -> Stages {
        let at = |i: usize| source.value(self.problem.domain.a + x.0[i], times.0[i], self.nu);
        if x.0[0] == x.last() && !source.uses(Variable::T) {
            return at(0).into();
        }
        Lanes(from_fn(at))
    }
}

pub(super) fn conditions(problem: &Problem) -> Option<&[EndCondition; 2]> {
    match &problem.boundary {
        Boundary::Ends(conditions) => Some(conditions),
        Boundary::Periodic | Boundary::Line => None,
    }
}

/// A few rounding errors in a number of this span.
pub(super) fn blur(span: [f64; 2]) -> f64 {
    4.0 * f64::EPSILON * math::max_abs(&span)
}

/// Roughly the largest magnitude.
fn magnitude(function: &Piecewise) -> f64 {
    let values = function
        .pieces()
        .flat_map(|piece| math::linspace([piece.low, piece.high], 4).map(move |x| piece.value(x)));
    values.fold(0.0, |largest, value| value.abs().max(largest))
}

/// Why a formula that could not be fitted along `variable` allows no solution.
pub(super) fn unusable(name: &str, variable: &str, error: FitError) -> ReferenceError {
    let (trouble, place) = match error {
        FitError::Cancelled(cancelled) => return cancelled.into(),
        FitError::NotFinite(place) => ("is not finite at", place),
        FitError::Unbounded(place) => ("is unbounded near", place),
        FitError::TooWild(place) => ("oscillates too often to be followed beyond", place),
        FitError::LostDigits(place) => ("loses its digits to rounding near", place),
        FitError::GrowsTooFast => return ReferenceError::GaveUp(format!("{name} grows too fast")),
    };
    ReferenceError::GaveUp(format!("{name} {trouble} {variable} = {}", format::short(place, 6)))
}

//! What drives the solution: the ends and the source, and the times at which they change abruptly.

use super::ReferenceError;
use super::forcing::Forcing;
use crate::formula::Variable;
use crate::problem::fit::FitError;
use crate::problem::{Along, Boundary, EndCondition, INWARD, Piecewise, Problem, SIDE_NAMES};
use crate::support::math;
use crate::support::progress::Progress;

#[derive(Debug)]
pub(super) struct Model {
    pub problem: Problem,
    /// The value at each end over the whole run, where one is given.
    pub given: [Option<Piecewise>; 2],
    pub forcing: Option<Forcing>,
    /// No step passes one of these. The last is the end time.
    stops: Vec<f64>,
    /// The size of u that the data, the ends and the source lead one to expect.
    pub speed: f64,
    /// Whether neither the ends nor the source change with time.
    pub is_autonomous: bool,
}

impl Model {
    pub fn new(
        problem: &Problem,
        fitted: &Piecewise,
        progress: &Progress,
    ) -> Result<Self, ReferenceError> {
        let mut speed = math::max_abs(&fitted.range(fitted.span()));
        let sampled_speed = speed.max(problem.sampled_inflow(0.0));
        let (mut given, mut stops) = ([None, None], vec![problem.t_end]);
        let mut is_autonomous = true;
        let forcing = problem
            .source
            .as_ref()
            .map(|source| Forcing::new(problem, source, sampled_speed, progress));
        let forcing = forcing.transpose().map_err(|error| refusal(error, "the source"))?;
        if let Some(forcing) = &forcing {
            stops.extend(&forcing.stops);
            let crossing = (forcing.size * problem.domain.length()).sqrt();
            speed = speed.max(crossing.min(forcing.size * problem.duration()));
            is_autonomous &= !forcing.uses(Variable::T);
        }
        let least_size = speed.max(sampled_speed);
        for (side, x) in problem.domain.ends().into_iter().enumerate() {
            let Boundary::Ends(ends) = &problem.boundary else { break };
            let EndCondition::Value(formula) = &ends[side] else { continue };
            let value =
                problem.fit_section(formula, Along::T { x }, 0.0, least_size, progress).map_err(
                    |error| refusal(error, &format!("the value at the {} end", SIDE_NAMES[side])),
                )?;
            stops.extend(value.pieces().map(|piece| piece.low));
            // What points outward acts as zero, however large.
            speed = value.range(value.span()).iter().fold(speed, |a, u| a.max(INWARD[side] * u));
            is_autonomous &= !formula.uses(Variable::T);
            given[side] = Some(value);
        }
        // At rest any scale will do, and this one keeps φ clear of underflow.
        let speed = speed.max(1e-100);
        let stops = math::sorted_distinct(stops);
        Ok(Self { problem: problem.clone(), given, forcing, stops, speed, is_autonomous })
    }

    pub fn stop_after(&self, t: f64) -> Option<f64> {
        self.stops.get(self.stops.partition_point(|&stop| stop <= t)).copied()
    }

    pub fn end(&self, side: usize) -> f64 {
        self.problem.domain.ends()[side]
    }
}

fn refusal(error: FitError, subject: &str) -> ReferenceError {
    let fault = match error {
        FitError::Cancelled(cancelled) => return cancelled.into(),
        FitError::NotFinite(_) | FitError::Unbounded(_) => "is not finite everywhere",
        FitError::LostDigits(_) => "loses its digits to rounding error",
        FitError::TooWild(_) | FitError::GrowsTooFast => "oscillates too many times",
    };
    ReferenceError::GaveUp(format!("{subject} {fault}"))
}

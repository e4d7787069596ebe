//! What drives the solution: the ends, the source, and the times at which they change abruptly.
//!
//! Each end value is fitted by polynomial pieces in t. The pieces' edges, with the source's, are the
//! breakpoints that no step may pass, so that all the data are smooth within a step.

use super::source::SurveyedSource;
use crate::formula::Variable;
use crate::problem::fit::FitError;
use crate::problem::{Along, Boundary, EndCondition, INWARD, Piecewise, Problem, SIDE_NAMES};
use crate::reference::ReferenceError;
use crate::support::math;
use crate::support::progress::Progress;

/// For a flow at rest any scale of speed will do, and this one keeps φ clear of underflow.
const LEAST_SPEED: f64 = 1e-100;

#[derive(Debug)]
pub(super) struct ProblemData {
    pub problem: Problem,
    /// The value at each end over the whole run, where one is given.
    pub end_values: [Option<Piecewise>; 2],
    pub source: Option<SurveyedSource>,
    /// The breakpoints in time, in rising order. The last is the end time.
    breakpoints: Vec<f64>,
    /// The size of u that the initial data, the ends and the source lead one to expect.
    pub speed: f64,
    /// Whether neither the ends nor the source change with time.
    pub is_autonomous: bool,
}

impl ProblemData {
    pub fn new(
        problem: &Problem,
        initial: &Piecewise,
        progress: &Progress,
    ) -> Result<Self, ReferenceError> {
        let mut data = Self {
            problem: problem.clone(),
            end_values: [None, None],
            source: None,
            breakpoints: vec![problem.t_end],
            speed: math::max_abs(&initial.range(initial.span())),
            is_autonomous: true,
        };
        data.survey_source(progress)?;
        data.fit_end_values(progress)?;
        data.speed = data.speed.max(LEAST_SPEED);
        data.breakpoints = math::sorted_distinct(data.breakpoints);
        Ok(data)
    }

    /// The size of u, as far as it is known before the end values are fitted.
    fn sampled_speed(&self) -> f64 {
        self.speed.max(self.problem.sampled_inflow(0.0))
    }

    fn survey_source(&mut self, progress: &Progress) -> Result<(), ReferenceError> {
        let problem = &self.problem;
        let Some(source) = &problem.source else { return Ok(()) };
        let source = SurveyedSource::new(problem, source, self.sampled_speed(), progress)
            .map_err(|error| refusal(error, "the source"))?;
        self.breakpoints.extend(&source.time_breakpoints);
        // From rest, a source s gives a speed of about √(sL) across the domain, or sT over the run.
        let across_domain = (source.size * problem.domain.length()).sqrt();
        self.speed = self.speed.max(across_domain.min(source.size * problem.duration()));
        self.is_autonomous &= !source.uses(Variable::T);
        self.source = Some(source);
        Ok(())
    }

    fn fit_end_values(&mut self, progress: &Progress) -> Result<(), ReferenceError> {
        let (problem, least_size) = (&self.problem, self.sampled_speed());
        let Boundary::Ends(ends) = &problem.boundary else { return Ok(()) };
        for (side, x) in problem.domain.ends().into_iter().enumerate() {
            let EndCondition::Value(formula) = &ends[side] else { continue };
            let subject = format!("the value at the {} end", SIDE_NAMES[side]);
            let value = problem
                .fit_section(formula, Along::T { x }, 0.0, least_size, progress)
                .map_err(|error| refusal(error, &subject))?;
            self.breakpoints.extend(value.pieces().map(|piece| piece.low));
            // A value that points outward acts as zero, however large it is.
            for u in value.range(value.span()) {
                self.speed = self.speed.max(INWARD[side] * u);
            }
            self.is_autonomous &= !formula.uses(Variable::T);
            self.end_values[side] = Some(value);
        }
        Ok(())
    }

    /// The first breakpoint after t, or `None` once the run is over.
    pub fn breakpoint_after(&self, t: f64) -> Option<f64> {
        self.breakpoints.get(self.breakpoints.partition_point(|&time| time <= t)).copied()
    }

    /// The x of the left end (0) or of the right end (1).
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

//! The initial data at a point, and as pieces with an accurate antiderivative.

use std::sync::Arc;

use super::fit::{self, FitError, Function};
use super::piecewise::Builder;
use super::{Boundary, EndCondition, FourierSeries, INWARD, Piecewise, Problem, Samples, reach};
use crate::formula::Formula;
use crate::support::math;
use crate::support::progress::{Cancelled, Progress};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Initial {
    Formula(Formula),
    Samples(Arc<Samples>),
    Function(InitialFunction),
    /// Only in a periodic problem.
    Series(Arc<FourierSeries>),
}

/// A library user's closure, which is equal only to its own clones.
#[derive(Clone)]
pub(crate) struct InitialFunction(pub Arc<dyn Fn(f64) -> f64 + Send + Sync>);

// Only ever called, so a panic leaves nothing of ours half changed. The public `Setup` has always had these.
impl std::panic::UnwindSafe for InitialFunction {}
impl std::panic::RefUnwindSafe for InitialFunction {}

impl PartialEq for InitialFunction {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for InitialFunction {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("closure")
    }
}

/// A formula as a function of x alone or of t alone.
struct Section<'a> {
    formula: &'a Formula,
    along: Along,
    nu: f64,
    /// As [`Function::least_size`].
    least_size: f64,
}

/// A line through space and time.
#[derive(Clone, Copy)]
pub(crate) enum Along {
    X { t: f64 },
    T { x: f64 },
}

impl Section<'_> {
    fn at<T>(&self, place: f64, read: impl Fn(&Formula, f64, f64, f64) -> T) -> T {
        match self.along {
            Along::X { t } => read(self.formula, place, t, self.nu),
            Along::T { x } => read(self.formula, x, place, self.nu),
        }
    }

    fn fit(
        &self,
        edges: &[f64],
        focus: [f64; 2],
        tolerance: f64,
        progress: &Progress,
    ) -> Result<Piecewise, FitError> {
        fit::fit(self, edges, focus, tolerance, progress).map_err(|error| match error {
            // Without a periodic function, only rounding noise can need so many pieces.
            FitError::TooWild(place) if !self.at(place, Formula::has_many_turns) => {
                FitError::LostDigits(place)
            }
            other => other,
        })
    }
}

impl Function for Section<'_> {
    fn value(&self, place: f64) -> f64 {
        self.at(place, Formula::eval)
    }

    fn branch(&self, place: f64) -> u64 {
        self.at(place, Formula::branch)
    }

    fn least_size(&self) -> f64 {
        self.least_size
    }

    fn region(&self, place: f64) -> u64 {
        self.at(place, Formula::region)
    }

    fn bounds(&self, interval: [f64; 2]) -> Option<[f64; 2]> {
        self.formula.has_bounds().then(|| match self.along {
            Along::X { t } => self.formula.bounds(interval, t, self.nu),
            Along::T { x } => self.formula.bounds_over([x; 2], interval, self.nu),
        })
    }
}

impl Problem {
    /// A formula at one place over the whole run. The pieces' edges reveal its jumps, kinks and pulses.
    pub fn fit_in_time(
        &self,
        formula: &Formula,
        x: f64,
        nu: f64,
        progress: &Progress,
    ) -> Result<Piecewise, FitError> {
        self.fit_section(formula, Along::T { x }, nu, 0.0, progress)
    }

    /// A formula across the domain or over the run. Errors far below `least_size` are ignored, so
    /// the tail of a front such as 1 − tanh x, which is all rounding error, is fitted as level.
    pub fn fit_section(
        &self,
        formula: &Formula,
        along: Along,
        nu: f64,
        least_size: f64,
        progress: &Progress,
    ) -> Result<Piecewise, FitError> {
        let span = match along {
            Along::X { .. } => self.domain.ends(),
            Along::T { .. } => self.time_span(),
        };
        let edges: Vec<f64> = math::linspace(span, 4).collect();
        Section { formula, along, nu, least_size }.fit(&edges, span, 1e-13, progress)
    }

    /// The greatest inward speed among samples of the end values, or 0 if none points inward.
    pub fn sampled_inflow(&self, nu: f64) -> f64 {
        /// Only the order of magnitude is wanted.
        const SAMPLES: usize = 61;
        let Boundary::Ends(ends) = &self.boundary else { return 0.0 };
        let mut speeds = vec![0.0];
        for (side, x) in self.domain.ends().into_iter().enumerate() {
            if let EndCondition::Value(value) = &ends[side] {
                let times = math::scattered(self.time_span(), SAMPLES);
                speeds.extend(times.map(|t| INWARD[side] * value.eval(x, t, nu)));
            }
        }
        math::extent(speeds).unwrap_or_default()[1]
    }

    /// The least and greatest value of a formula at one place over the whole run. Even samples would alias.
    pub fn range_in_time(
        &self,
        formula: &Formula,
        x: f64,
        nu: f64,
        progress: &Progress,
    ) -> [f64; 2] {
        let value = |t| formula.eval(x, t, nu);
        let inside: Vec<f64> = match self.fit_in_time(formula, x, nu, progress) {
            Ok(fitted) => fitted.range(self.time_span()).into(),
            Err(FitError::Cancelled(_)) => Vec::new(),
            // Too many waves to fit, and so enough for scattered samples to find a crest.
            Err(_) => math::scattered(self.time_span(), 200_000).map(value).collect(),
        };
        math::extent(inside.into_iter().chain(self.time_span().map(value))).unwrap_or_default()
    }

    /// A formula at one time over the domain.
    pub fn fit_in_space(
        &self,
        formula: &Formula,
        t: f64,
        nu: f64,
        progress: &Progress,
    ) -> Result<Piecewise, FitError> {
        self.fit_section(formula, Along::X { t }, nu, 0.0, progress)
    }

    pub fn initial_value(&self, x: f64, nu: f64) -> f64 {
        match &self.initial {
            Initial::Formula(formula) => formula.eval(x, self.t_start, nu),
            Initial::Samples(samples) => samples.value(x),
            Initial::Function(function) => function.0(x),
            Initial::Series(series) => series.value(self.domain, x),
        }
    }

    /// The data on the domain, and for `line` as far out as can affect the domain by the end time.
    pub fn fit_initial(&self, nu: f64, progress: &Progress) -> Result<Piecewise, FitError> {
        let ends = self.domain.ends();
        let mut edges: Vec<f64> = math::linspace(ends, 4).collect();
        if self.boundary == Boundary::Line {
            for (end, outward) in ends.into_iter().zip([-1.0, 1.0]) {
                let reach = reach::beyond(self, (end, outward), nu, progress)?;
                let doubling =
                    std::iter::successors(Some(0.5 * self.domain.length()), |d| Some(2.0 * d));
                let distances =
                    doubling.take_while(|&distance| 1.5 * distance < reach).chain([reach]);
                edges.extend(distances.map(|distance| end + outward * distance));
            }
            edges.sort_by(f64::total_cmp);
        }
        edges.dedup();
        match &self.initial {
            Initial::Formula(formula) => {
                let along = Along::X { t: self.t_start };
                let fit = |least_size| {
                    Section { formula, along, nu, least_size }.fit(&edges, ends, 1e-14, progress)
                };
                match fit(0.0) {
                    // Ahead of a front that has yet to enter, the lost digits do not matter.
                    Err(FitError::LostDigits(_)) if self.sampled_inflow(nu) > 0.0 => {
                        fit(self.sampled_inflow(nu))
                    }
                    outcome => outcome,
                }
            }
            Initial::Function(function) => {
                fit::fit(&|x| function.0(x), &edges, ends, 1e-14, progress)
            }
            Initial::Series(series) => Ok(series.pieces(self.domain, progress)?),
            Initial::Samples(samples) => Ok(joined(samples, &edges, progress)?),
        }
    }
}

/// Straight pieces between the samples, and level ones between the `edges` beyond them.
fn joined(samples: &Samples, edges: &[f64], progress: &Progress) -> Result<Piecewise, Cancelled> {
    let (points, domain) = (samples.points(), samples.domain());
    let level = |&x: &f64| [x, samples.value(x)];
    let before = edges.iter().filter(|&&x| x < domain.a).map(level);
    let after = edges.iter().filter(|&&x| x > domain.b).map(level);
    let mut corners = before.chain(points.iter().copied()).chain(after);
    let [start, mut previous] = corners.next().unwrap_or_default();
    let mut builder = Builder::new(start);
    for [x, u] in corners {
        progress.check_cancelled()?;
        let line = [previous.midpoint(u), 0.5 * (u - previous)];
        builder.push(x, if u == previous { &line[..1] } else { &line });
        previous = u;
    }
    builder.finish(domain.a, progress)
}

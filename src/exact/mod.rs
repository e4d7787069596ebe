//! The exact solution: a formula if there is one, otherwise from the Hopf–Cole transform.
//!
//! docs/exact.md derives the forms. `problem` fits u₀ by polynomial pieces and integrates it to F.
//! The steps from there are these:
//!
//! 1. `extended` continues the data to the whole line, and cuts them into segments.
//! 2. `blocks` builds a tree over the segments, once for each ν, from `chord` and `condensed`.
//! 3. This file chooses the form, once for each t. `fourier` sums the series from `harmonics`.
//! 4. Otherwise `characteristics` finds where G is low for each x. `integral` integrates there, or
//!    at ν = 0 `entropy` takes the least.
//! 5. For a whole field, `lattice` keeps θ at even points, and `convolution` carries it on in time.

mod blocks;
mod characteristics;
mod chord;
mod condensed;
mod convolution;
mod entropy;
mod extended;
mod fourier;
mod harmonics;
mod integral;
mod lattice;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

use crate::formula::Formula;
use crate::problem::fit::FitError;
use crate::problem::{
    Boundary, Domain, EndCondition, Extension, INWARD, Piecewise, Problem, enters,
};
use crate::support::format;
use crate::support::progress::{Cancelled, Progress};
use blocks::Tree;
use characteristics::Characteristics;
use extended::ExtendedData;
use fourier::ColeSeries;
use harmonics::Harmonics;
use lattice::Lattice;
pub(crate) use lattice::ThetaCache;

/// Nothing moves in less time than this, and dividing by less could overflow.
const INSTANT: f64 = 1e-200;
/// Weights below e⁻³⁶ of the largest are dropped, since that is one rounding error, 2e-16.
const CUTOFF: f64 = 36.0;
/// The points that one thread takes at a time.
const SHARE: usize = 2048;

/// Which form of a computed solution to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    #[default]
    Auto,
    Fourier,
    Integral,
    /// No exact solution, but the numerical reference solution.
    Reference,
}

impl Method {
    pub const ALL: [Self; 4] = [Self::Auto, Self::Fourier, Self::Integral, Self::Reference];

    pub fn id(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Fourier => "fourier",
            Self::Integral => "integral",
            Self::Reference => "reference",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum NoExact {
    #[error("no exact solution is known for these ends or this source")]
    NoTransform,
    #[error("no exact solution can be computed accurately: the initial data {0}")]
    Unresolved(FitError),
}

#[derive(Debug)]
pub(crate) struct Exact {
    problem: Problem,
    nu: f64,
    origin: Representation,
}

#[derive(Debug)]
enum Representation {
    Formula(Formula),
    Computed {
        data: Box<ExtendedData>,
        tree: Box<Tree>,
        harmonics: Option<Harmonics>,
        method: Method,
    },
}

impl Exact {
    /// `fitted` is [`Problem::fit_initial`] for the same ν.
    pub fn new(
        problem: &Problem,
        nu: f64,
        method: Method,
        fitted: Result<&Piecewise, FitError>,
        progress: &Progress,
    ) -> Result<Result<Self, NoExact>, Cancelled> {
        let origin = match (&problem.exact, problem.extension(), fitted) {
            (Some(formula), ..) => Representation::Formula(formula.clone()),

            (.., Err(FitError::Cancelled(cancelled))) => return Err(cancelled),
            (.., Err(cause)) => return Ok(Err(NoExact::Unresolved(cause))),
            (_, None, Ok(_)) => return Ok(Err(NoExact::NoTransform)),
            (_, Some(extension), Ok(fitted)) => {
                let data =
                    Box::new(ExtendedData::new(fitted, extension, progress)?.of(&problem.initial));
                let tree = Box::new(Tree::new(&data, nu, progress)?);
                let modes = match method {
                    _ if data.period.is_none() || data.is_inviscid(nu) => None,
                    Method::Auto => Some(fourier::AUTOMATIC_MODES),
                    Method::Fourier => Some(fourier::FORCED_MODES),
                    Method::Integral | Method::Reference => None,
                };
                let harmonics = modes
                    .map(|modes| Harmonics::new(&data, &tree, nu, modes, progress))
                    .transpose()?;
                Representation::Computed { data, tree, harmonics, method }
            }
        };
        Ok(Ok(Self { problem: problem.clone(), nu, origin }))
    }

    /// The solution at one time, ready to be evaluated at many x.
    pub fn at(&self, t: f64) -> TimeSlice<'_> {
        let elapsed = t - self.problem.t_start;
        let form = match &self.origin {
            Representation::Formula(formula) => Form::Formula(formula),
            Representation::Computed { .. } if elapsed < INSTANT => Form::Initial,
            Representation::Computed { data, tree, harmonics, method } => {
                let characteristics = Characteristics { data, tree, nu: self.nu, t: elapsed };
                let forced = *method == Method::Fourier;
                let series = harmonics.as_ref().and_then(|harmonics| {
                    ColeSeries::new(data, harmonics, self.nu, elapsed, forced)
                });
                match series {
                    Some(series) => Form::Fourier(series),
                    None if data.has_levelled_out(self.nu, elapsed) => Form::Level(data.mean),
                    None if self.nu == 0.0 => Form::Entropy(characteristics),
                    None => Form::Integral(characteristics),
                }
            }
        };
        TimeSlice { exact: self, t, form }
    }

    /// Whether the data that were fitted are all that can affect this point.
    fn covers(&self, x: f64, t: f64) -> bool {
        let Problem { domain, boundary, t_end, .. } = &self.problem;
        let slack = 1e-6 * domain.length();
        *boundary != Boundary::Line
            || (domain.a - slack..=domain.b + slack).contains(&x)
                && t <= t_end + 1e-6 * self.problem.duration()
    }

    /// A value on the line outside the window, from a window of its own.
    fn afresh(&self, x: f64, t: f64) -> Option<f64> {
        let half = (0.5 * self.problem.domain.length()).max(1e-6 * x.abs());
        let domain = Domain { a: x - half, b: x + half };
        let (problem, progress) =
            (Problem { domain, t_end: t, ..self.problem.clone() }, Progress::default());
        let fitted = problem.fit_initial(self.nu, &progress).ok()?;
        let exact =
            Self::new(&problem, self.nu, Method::Auto, Ok(&fitted), &progress).ok()?.ok()?;
        Some(exact.at(t).value(x))
    }

    /// The initial data, continued beyond the domain as the boundary implies.
    fn initial_value(&self, x: f64) -> f64 {
        let Self { problem, nu, .. } = self;
        let (Domain { a, b }, length) = (problem.domain, problem.domain.length());
        let value = |x| problem.initial_value(x, *nu);
        match problem.extension() {
            _ if (a..b).contains(&x) => value(x),
            Some(Extension::Periodic) => value(a + (x - a).rem_euclid(length)),
            Some(Extension::Odd) => match (x - a).rem_euclid(2.0 * length) {
                inside if inside <= length => value(a + inside),
                mirrored => -value(a + (2.0 * length - mirrored)),
            },
            Some(Extension::Line) | None => value(x),
        }
    }
}

pub(crate) struct TimeSlice<'a> {
    exact: &'a Exact,
    t: f64,
    form: Form<'a>,
}

enum Form<'a> {
    Initial,
    Formula(&'a Formula),
    Fourier(ColeSeries<'a>),
    Integral(Characteristics<'a>),
    /// The integral once diffusion has left nothing but the mean.
    Level(f64),
    Entropy(Characteristics<'a>),
}

impl TimeSlice<'_> {
    pub fn form_name(&self) -> &'static str {
        match self.form {
            Form::Initial => "initial data",
            Form::Formula(_) => "formula",
            Form::Fourier(_) => "Fourier series",
            Form::Integral(_) | Form::Level(_) => "Hopf–Cole integral",
            Form::Entropy(_) => "entropy solution",
        }
    }

    /// Why the values cannot be trusted, when a form was forced where it fails.
    pub fn warning(&self) -> Option<String> {
        let Form::Fourier(series) = &self.form else { return None };
        let t = format::short(self.t, 6);
        series.defect().map(|defect| {
            format!(
                "The Fourier series {defect} at t = {t}. The integral form has no such trouble."
            )
        })
    }

    /// At ν = 0 an end still shows its given value while the flow, of speed `inner`, leaves there.
    fn value_that_does_not_enter(&self, x: f64, inner: f64) -> Option<f64> {
        let Exact { problem, nu, .. } = self.exact;
        let side = problem.domain.ends().iter().position(|&end| end == x).filter(|_| *nu == 0.0)?;
        let Boundary::Ends(ends) = &problem.boundary else { return None };
        let EndCondition::Value(given) = &ends[side] else { return None };
        let (given, inward) = (given.eval(x, self.t, 0.0), INWARD[side]);
        (inward * inner < 0.0 && !enters(inward * given, inward * inner)).then_some(given)
    }

    /// The same as [`Self::value`] at each x, to rounding, but sharing the work between them.
    pub fn values(
        &self,
        x: &[f64],
        cache: &mut ThetaCache,
        progress: &Progress,
    ) -> Result<Vec<f64>, Cancelled> {
        let lattice = match (&self.form, &self.exact.origin) {
            (Form::Integral(now), Representation::Computed { method: Method::Auto, .. }) => {
                cache.lattice(now, self.t, x.len(), progress)?
            }
            _ => None,
        };
        let mut u = vec![0.0; x.len()];
        let fill = |(u, x)| self.fill(u, x, lattice, progress);
        if x.len() <= SHARE {
            fill((&mut u[..], x))?;
        } else {
            u.par_chunks_mut(SHARE).zip(x.par_chunks(SHARE)).try_for_each(fill)?;
        }
        Ok(u)
    }

    fn fill(
        &self,
        u: &mut [f64],
        x: &[f64],
        lattice: Option<&Lattice>,
        progress: &Progress,
    ) -> Result<(), Cancelled> {
        progress.check_cancelled()?;
        match (&self.form, lattice) {
            (Form::Fourier(series), _) => series.fill(u, x),
            (Form::Integral(Characteristics { data, t, .. }), Some(lattice)) => {
                data.distances_into_period(u, x, *t);
                lattice.velocities(*t, u);
                u.iter_mut().for_each(|u| *u += data.mean);
            }
            _ => {
                for (u, &x) in u.iter_mut().zip(x) {
                    progress.check_cancelled()?;
                    *u = self.value(x);
                }
                return Ok(());
            }
        }
        let Problem { domain, boundary, .. } = &self.exact.problem;
        if boundary.is_zero() {
            u.iter_mut()
                .zip(x)
                .filter(|(_, x)| domain.ends().contains(x))
                .for_each(|(u, _)| *u = 0.0);
        }
        Ok(())
    }

    pub fn value(&self, x: f64) -> f64 {
        let Exact { problem, nu, .. } = self.exact;
        match &self.form {
            Form::Formula(formula) => match formula.eval(x, self.t, *nu) {
                // A formula in x/t has only a limit at the start.
                value if !value.is_finite() && self.t == problem.t_start => {
                    problem.initial_value(x, *nu)
                }
                value => self.value_that_does_not_enter(x, value).unwrap_or(value),
            },
            _ if problem.domain.ends().contains(&x) && problem.boundary.is_zero() => 0.0,
            _ if !x.is_finite() => f64::NAN,
            Form::Initial => self.exact.initial_value(x),
            _ if !self.exact.covers(x, self.t) => self.exact.afresh(x, self.t).unwrap_or(f64::NAN),
            Form::Fourier(series) => series.value(x),
            Form::Integral(characteristics) => integral::value(characteristics, x),
            Form::Level(mean) => *mean,
            Form::Entropy(characteristics) => entropy::value(characteristics, x),
        }
    }
}

/// When characteristics first cross, measured from the start: −1/min u₀′, or 0 after a downward jump.
pub(crate) fn breaking_time(problem: &Problem, fitted: &Piecewise) -> Option<f64> {
    ExtendedData::new(fitted, problem.extension().unwrap_or(Extension::Line), &Progress::default())
        .ok()?
        .breaking_time()
}

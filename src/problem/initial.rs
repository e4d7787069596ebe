//! The initial data at a point, and as pieces with an accurate antiderivative.

use super::fit::{self, FitError, Source};
use super::piecewise::Builder;
use super::{Boundary, Initial, Piecewise, Problem, Samples};
use crate::formula::Formula;
use crate::number;
use crate::watch::Watch;

/// How far the heat kernel reaches in time `t` before it falls to e⁻⁴⁰.
pub(crate) fn gaussian_reach(nu: f64, t: f64) -> f64 {
    (160.0 * nu * t).sqrt()
}

struct FormulaInX<'a> {
    formula: &'a Formula,
    t: f64,
    nu: f64,
}

impl Source for FormulaInX<'_> {
    fn value(&self, x: f64) -> f64 {
        self.formula.eval(x, self.t, self.nu)
    }

    fn branch(&self, x: f64) -> u64 {
        self.formula.branch(x, self.t, self.nu)
    }

    fn bounds(&self, interval: [f64; 2]) -> Option<[f64; 2]> {
        Some(self.formula.bounds(interval, self.t, self.nu))
    }
}

impl Problem {
    pub fn initial_value(&self, x: f64, nu: f64) -> f64 {
        match &self.initial {
            Initial::Formula(formula) => formula.eval(x, self.t_start, nu),
            Initial::Samples(samples) => samples.value(x),
        }
    }

    /// The data on the domain, and for `line` as far out as can affect the domain by the end time.
    pub fn profile(&self, nu: f64, watch: &Watch) -> Result<Piecewise, FitError> {
        let ends = self.domain.ends();
        let mut edges: Vec<f64> = number::spaced(ends, 4).collect();
        if self.boundary == Boundary::Line {
            for (end, outward) in ends.into_iter().zip([-1.0, 1.0]) {
                let reach = self.reach_beyond(end, outward, nu)?;
                let doubling =
                    std::iter::successors(Some(0.5 * self.domain.length()), |d| Some(2.0 * d));
                let distances =
                    doubling.take_while(|&distance| 1.5 * distance < reach).chain([reach]);
                edges.extend(distances.map(|distance| end + outward * distance));
            }
            edges.sort_by(f64::total_cmp);
        }
        match &self.initial {
            Initial::Formula(formula) => {
                fit::fit(&FormulaInX { formula, t: self.t_start, nu }, &edges, ends, 1e-14, watch)
            }
            Initial::Samples(samples) => Ok(joined(samples, [edges[0], edges[edges.len() - 1]])),
        }
    }

    /// A distance past which no characteristic comes within diffusing range of `end` in time.
    fn reach_beyond(&self, end: f64, outward: f64, nu: f64) -> Result<f64, FitError> {
        const GROWTH: f64 = 1.03;
        let least = gaussian_reach(nu, self.duration()) + 0.05 * self.domain.length();
        let inward_speed = |near: f64, far: f64| {
            let [near, far] = [near, far].map(|distance| end + outward * distance);
            let sampled =
                number::spaced([near, far], 2).map(|x| -outward * self.initial_value(x, nu));
            let sampled = sampled.fold(0.0, f64::max);
            // Bounds catch narrow pulses, but may be far too wide; wildly wide ones are ignored.
            let bounded = match &self.initial {
                Initial::Formula(formula) => {
                    formula.bounds([near.min(far), near.max(far)], self.t_start, nu)
                }
                Initial::Samples(_) => [0.0; 2],
            };
            let bounded = (-outward * bounded[0]).max(-outward * bounded[1]);
            let credible = bounded * self.duration() < 100.0 * (least + self.domain.length());
            if credible { sampled.max(bounded) } else { sampled }
        };
        let (mut reach, mut near) = (least, least);
        while near < 1e6 * (least + self.domain.length()) {
            let far = GROWTH * near;
            if near - least < inward_speed(near, far) * self.duration() {
                reach = GROWTH * far;
            }
            near = far;
        }
        if reach > near { Err(FitError::GrowsTooFast) } else { Ok(reach) }
    }
}

/// Straight pieces between the samples, and level ones out to `span`.
fn joined(samples: &Samples, [start, end]: [f64; 2]) -> Piecewise {
    let (points, domain) = (samples.points(), samples.domain());
    let mut builder = Builder::new(start);
    if start < domain.a {
        builder.push(domain.a, &[samples.value(start)]);
    }
    for pair in points.windows(2) {
        let ([_, u0], [x1, u1]) = (pair[0], pair[1]);
        let line = [u0.midpoint(u1), 0.5 * (u1 - u0)];
        builder.push(x1, if u0 == u1 { &line[..1] } else { &line });
    }
    if end > domain.b {
        builder.push(end, &[samples.value(end)]);
    }
    builder.finish(domain.a)
}

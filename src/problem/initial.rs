//! The initial data at a point, and as pieces with an accurate antiderivative.

use super::fit::{self, FitError, Source};
use super::piecewise::Builder;
use super::{Boundary, Initial, Piecewise, Problem, Samples};
use crate::formula::Formula;
use crate::number;
use crate::watch::{Cancelled, Watch};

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

    fn region(&self, x: f64) -> u64 {
        self.formula.region(x, self.t, self.nu)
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
                let reach = self.reach_beyond(end, outward, nu, watch)?;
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
                fit::fit(&FormulaInX { formula, t: self.t_start, nu }, &edges, ends, 1e-14, watch)
            }
            Initial::Samples(samples) => Ok(joined(samples, &edges, watch)?),
        }
    }

    /// A distance past which no characteristic comes within diffusing range of `end` in time.
    fn reach_beyond(
        &self,
        end: f64,
        outward: f64,
        nu: f64,
        watch: &Watch,
    ) -> Result<f64, FitError> {
        const BANDS: usize = 32;
        let (duration, length) = (self.duration(), self.domain.length());
        let diffusion = gaussian_reach(nu, duration);
        let least = diffusion + 0.05 * length;
        let formula = match &self.initial {
            Initial::Formula(formula) => FormulaInX { formula, t: self.t_start, nu },
            Initial::Samples(samples) => {
                let fastest =
                    samples.points().iter().map(|[_, u]| -outward * u).fold(0.0, f64::max);
                return Ok(least + 1.03 * fastest * duration);
            }
        };
        // How far inward the data at a distance travel, and the most that they might in a band.
        let travel = |distance: f64| -outward * formula.value(end + outward * distance) * duration;
        let most_travel = |band: [f64; 2]| {
            let [near, far] = band.map(|distance| end + outward * distance);
            let bounds = formula.formula.bounds([near.min(far), near.max(far)], formula.t, nu);
            (-outward * bounds[0]).max(-outward * bounds[1]) * duration
        };
        let nearby = number::spaced([-length, length], 6).map(|distance| travel(distance).abs());
        let scale = least + length + number::extent(nearby).unwrap_or_default()[1];
        let arrives = |band: [f64; 2]| {
            let distances = [band[0], band[0].midpoint(band[1]), band[1]];
            let (sampled, most) = (distances.map(travel), most_travel(band));
            // Bounds catch narrow pulses, but may be far too wide; wildly wide ones are ignored.
            let hides_pulse = most < 1e3 * scale && sampled.iter().all(|&seen| seen < most);
            distances.iter().zip(sampled).any(|(distance, travel)| distance - least < travel)
                || hides_pulse && band[0] - least < most
        };
        let (mut reach, mut near) = (least, least);
        while near < 1e6 * scale {
            watch.check()?;
            let octave = [near, 2.0 * near];
            if near - least < most_travel(octave) {
                let band = |index| [index, index + 1].map(|i| number::between(octave, i, BANDS));
                reach = (0..BANDS).map(band).rfind(|&band| arrives(band)).map_or(reach, |b| b[1]);
            }
            near = octave[1];
        }
        if reach > 0.5 * near {
            return Err(FitError::GrowsTooFast);
        }
        // The weight needs room to fall away beyond the last data that arrive, unless they are slow.
        let roomy = 1.03 * reach + diffusion;
        Ok(roomy.min(1.03 * reach.max(least + most_travel([0.0, roomy]))))
    }
}

/// Straight pieces between the samples, and level ones between the `edges` beyond them.
fn joined(samples: &Samples, edges: &[f64], watch: &Watch) -> Result<Piecewise, Cancelled> {
    let (points, domain) = (samples.points(), samples.domain());
    let level = |&x: &f64| [x, samples.value(x)];
    let before = edges.iter().filter(|&&x| x < domain.a).map(level);
    let after = edges.iter().filter(|&&x| x > domain.b).map(level);
    let mut corners = before.chain(points.iter().copied()).chain(after);
    let [start, mut previous] = corners.next().unwrap_or_default();
    let mut builder = Builder::new(start);
    for [x, u] in corners {
        watch.check()?;
        let line = [previous.midpoint(u), 0.5 * (u - previous)];
        builder.push(x, if u == previous { &line[..1] } else { &line });
        previous = u;
    }
    builder.finish(domain.a, watch)
}

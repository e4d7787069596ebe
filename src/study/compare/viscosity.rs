//! The viscosity that explains some data best, by least squares.

use std::f64::consts::LN_10;

use super::DataRun;
use super::sample::{FEW, Sample};
use crate::simulation::SolveError;
use crate::support::math;
use crate::support::progress::{Cancelled, Progress};

/// This many points settle the result of a search.
const MANY: usize = 16_384;
/// The search tries UL times these powers of √10, from a layer of 1e-6 L to instant decay.
const POWERS: std::ops::RangeInclusive<i32> = -12..=6;

fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(first, second)| first * second).sum()
}

impl Sample {
    /// Σu², to which the squared errors are relative.
    fn size(&self) -> f64 {
        self.values().map(|u| u * u).sum()
    }

    /// Σe²/Σu², which is infinite where there is no solution.
    fn misfit(&self, nu: f64, progress: &Progress) -> Result<f64, Cancelled> {
        let misfit = self.errors(nu, progress)?.map(|errors| dot(&errors, &errors) / self.size());
        Ok(misfit.filter(|misfit| misfit.is_finite()).unwrap_or(f64::INFINITY))
    }

    /// Whether the errors look like the change that a larger ν makes. It takes one more solution,
    /// and an easier one, where a search takes a dozen.
    pub fn looks_viscous(&self, progress: &Progress) -> Result<bool, Cancelled> {
        /// The least cosine of the angle between the two.
        const ALIKE: f64 = 0.6;
        let run = &self.runs[0];
        let Some(errors) = self.errors(run.nu, progress)? else { return Ok(false) };
        let speed = (self.size() / errors.len() as f64).sqrt();
        let larger = (2.0 * run.nu).max(3e-3 * speed * run.scenario.grid.domain.length());
        let Some(others) = self.errors(larger, progress)? else { return Ok(false) };
        let change: Vec<f64> =
            errors.iter().zip(others).map(|(error, other)| error - other).collect();
        Ok(dot(&errors, &change).abs()
            > ALIKE * (dot(&errors, &errors) * dot(&change, &change)).sqrt())
    }

    /// Narrows three values of ln ν, the middle one best, by parabolas through the best three so
    /// far and by golden sections where those stall. Returns ν and its misfit.
    fn refined(
        &self,
        around: [f64; 3],
        tolerance: f64,
        progress: &Progress,
    ) -> Result<(f64, f64), Cancelled> {
        const GOLDEN: f64 = 0.381_966;
        let mut tried = Vec::new();
        for place in around {
            tried.push((place, self.misfit(place.exp(), progress)?));
        }
        let ([mut low, _, mut high], mut steps) = (around, [f64::INFINITY; 2]);
        for _ in 0..60 {
            tried.sort_by(|a, b| a.1.total_cmp(&b.1));
            let [(x, fx), (y, fy), (z, fz)] = [tried[0], tried[1], tried[2]];
            for &(place, _) in &tried[1..] {
                if place < x { low = low.max(place) } else { high = high.min(place) }
            }
            if high - low <= 3.0 * tolerance {
                break;
            }
            let (p, q) = ((x - y) * (fx - fz), (x - z) * (fx - fy));
            let wider = if x - low > high - x { low - x } else { high - x };
            let step = match -0.5 * ((x - y) * p - (x - z) * q) / (p - q) {
                step if step.abs() < tolerance && steps[0].max(steps[1]) > tolerance => {
                    tolerance.copysign(wider)
                }
                step if low < x + step
                    && x + step < high
                    && (tolerance..0.5 * steps[0]).contains(&step.abs()) =>
                {
                    step
                }
                _ => GOLDEN * wider,
            };
            steps = [steps[1], step.abs()];
            tried.push((x + step, self.misfit((x + step).exp(), progress)?));
        }
        let best = tried.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        Ok((best.0.exp(), best.1))
    }

    /// The best ν, to 0.1%. `None` if the data do not tell one ν from another.
    pub fn best_viscosity(&self, progress: &Progress) -> Result<Option<f64>, SolveError> {
        let run = &self.runs[0];
        let prepared = run.prepared(run.nu, progress)?;
        let domain = run.scenario.grid.domain;
        let initial =
            prepared.fitted.as_ref().map_or([0.0; 2], |fitted| fitted.range(domain.ends()));
        let data = run.profiles.iter().flat_map(|profile| &profile.points).map(|point| point.u);
        let scale =
            domain.length() * math::max_abs(&math::extent(data.chain(initial)).unwrap_or_default());
        if !(self.size().is_normal() && scale.is_normal()) {
            return Ok(None);
        }
        let places: Vec<f64> =
            POWERS.map(|power| scale.ln() + 0.5 * LN_10 * f64::from(power)).collect();
        let mut misfits = vec![None; places.len()];
        // A numerical reference takes seconds for each ν, so then the search only walks downhill.
        let start =
            if run.nu > 0.0 { places.partition_point(|&place| place < run.nu.ln()) } else { 6 };
        let start = start.clamp(1, places.len() - 2);
        let mut pending: Vec<usize> = if prepared.has_exact_solution() {
            (0..places.len()).collect()
        } else {
            vec![start - 1, start]
        };
        let at = |misfits: &[Option<f64>], index: usize| {
            misfits.get(index).copied().flatten().unwrap_or(f64::INFINITY)
        };
        let mut best = start;
        while !pending.is_empty() {
            for index in pending {
                misfits[index] = Some(self.misfit(places[index].exp(), progress)?);
            }
            best = (0..places.len())
                .min_by(|&a, &b| at(&misfits, a).total_cmp(&at(&misfits, b)))
                .unwrap_or(best);
            pending = [best.wrapping_sub(1), best + 1]
                .into_iter()
                .filter(|&index| misfits.get(index) == Some(&None))
                .collect();
        }
        let [least, most] = math::extent(misfits.iter().flatten().copied()).unwrap_or_default();
        if most - least <= 1e-9 * most + 1e-20 || best == places.len() - 1 {
            return Ok(None);
        }
        let mut found = (places[best].exp(), least);
        // Where the initial data hold ν, two values can give the same amplitude.
        let is_valley = |&index: &usize| {
            at(&misfits, index) < at(&misfits, index - 1).min(at(&misfits, index + 1))
        };
        let mut valleys: Vec<usize> = (1..places.len() - 1).filter(is_valley).collect();
        valleys.sort_by(|&a, &b| at(&misfits, a).total_cmp(&at(&misfits, b)));
        for index in valleys.into_iter().take(2) {
            let refined = self.refined(
                [index - 1, index, index + 1].map(|index| places[index]),
                1e-3,
                progress,
            )?;
            found = if refined.1 <= found.1 { refined } else { found };
        }
        let inviscid =
            if misfits[0].is_some() { self.misfit(0.0, progress)? } else { f64::INFINITY };
        Ok(Some(if inviscid <= found.1 * (1.0 + 1e-9) + 1e-26 { 0.0 } else { found.0 }))
    }
}

/// The one ν that explains these runs best, if they tell one from another.
pub(super) fn fitted(runs: &[DataRun], progress: &Progress) -> Result<Option<f64>, SolveError> {
    let nu = match Sample::new(runs, FEW).best_viscosity(progress)? {
        Some(nu) if nu > 0.0 => nu,
        other => return Ok(other),
    };
    let tolerance = if runs[0].prepared(nu, progress)?.has_exact_solution() { 1e-9 } else { 1e-6 };
    let around = [-0.5, 0.0, 0.5].map(|step| nu.ln() + step);
    Ok(Some(Sample::new(runs, MANY).refined(around, tolerance, progress)?.0))
}

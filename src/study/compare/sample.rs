//! A few of the data's points, on which many trial solutions can be measured quickly.

use super::DataRun;
use crate::io::data::Profile;
use crate::simulation::SolveError;
use crate::support::math;
use crate::support::progress::{Cancelled, Progress};

/// A search looks at this many points.
pub(super) const FEW: usize = 1024;

/// Some of the finite values of some runs. Those that were taken as the start are left out, since
/// every trial solution passes through them.
pub(super) struct Sample {
    pub runs: Vec<DataRun>,
}

/// `count` of the items, evenly spread, and ending with the last.
pub(super) fn spread<T>(items: &[T], count: usize) -> impl Iterator<Item = &T> {
    let (count, last) = (count.min(items.len()), items.len().saturating_sub(1));
    (0..count).rev().map(move |index| &items[last - index * last / (count - 1).max(1)])
}

impl Sample {
    /// Keeps about `points` in all, as whole profiles where those are short.
    pub fn new(runs: &[DataRun], points: usize) -> Self {
        const LEAST_TIMES: usize = 4;
        const MOST_TIMES: usize = 256;
        const LEAST_PLACES: usize = 64;
        let thinned = |run: &DataRun| {
            let each = points / runs.len();
            let times = (each / run.profiles[0].points.len())
                .clamp(LEAST_TIMES, MOST_TIMES)
                .min(run.profiles.len());
            let profiles = spread(run.results(), times).map(|profile| {
                let kept = spread(&profile.points, (each / times).max(LEAST_PLACES))
                    .filter(|point| point.u.is_finite());
                Profile { points: kept.copied().collect(), ..*profile }
            });
            run.with_profiles(profiles.collect())
        };
        Self { runs: runs.iter().map(thinned).collect() }
    }

    pub fn values(&self) -> impl Iterator<Item = f64> + Clone {
        let profiles = self.runs.iter().flat_map(|run| &run.profiles);
        profiles.flat_map(|profile| &profile.points).map(|point| point.u)
    }

    /// The error at each point, or `None` for a ν that has no solution.
    pub fn errors(&self, nu: f64, progress: &Progress) -> Result<Option<Vec<f64>>, Cancelled> {
        let all = || {
            let mut errors = Vec::new();
            for run in &self.runs {
                let prepared = run.prepared(nu, progress)?;
                for Profile { t, points, .. } in &run.profiles {
                    let x: Vec<f64> = points.iter().map(|point| point.x).collect();
                    let t = t.unwrap_or_default().max(prepared.problem.t_start);
                    let exact = prepared.finite_values(t, &x, run.cell_width, progress)?.u;
                    errors.extend(points.iter().zip(exact).map(|(point, exact)| point.u - exact));
                }
            }
            Ok::<_, SolveError>(errors)
        };
        let errors = all().ok();
        progress.check_cancelled().map(|()| errors)
    }

    /// ‖e‖₂/‖exact‖₂, which is infinite where there is no solution or the solution is zero.
    pub fn relative_error(&self, nu: f64, progress: &Progress) -> Result<f64, Cancelled> {
        let Some(errors) = self.errors(nu, progress)? else { return Ok(f64::INFINITY) };
        let exact = self.values().zip(&errors).map(|(u, error)| u - error);
        let relative = math::length(errors.iter().copied()) / math::length(exact);
        Ok(if relative.is_nan() { f64::INFINITY } else { relative })
    }
}

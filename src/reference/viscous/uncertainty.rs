//! The uncertainty of a solution during each of its steps, from a second and coarser solution.
//!
//! The two differ in mesh, steps and tolerance, so their difference is about the error of
//! the coarser, and well above that of the finer. It can vanish by chance at one place or time, so
//! the largest over the whole domain and the last few steps is taken. The step's own indicators are
//! added, for what neither solution resolves.

use super::dense_output::{DenseOutput, PiecewiseLegendre};
use crate::support::math::max_abs;
use crate::support::progress::{Cancelled, Progress};

/// This multiple of the difference covers the error even if
/// the finer solution is only a quarter better than the coarser.
const MARGIN: f64 = 4.0;
/// An unresolved jump is wrong by its whole height, and its indicators show about half of that.
const OWN_MARGIN: f64 = 3.0;
/// Every solve starts from the same fit of the data, which takes a misfit of this share of u for
/// rounding noise.
const DATA_ERROR: f64 = 1e-10;
/// The largest difference over this many steps is used. The error of the coarser solution comes and
/// goes with its own steps, which are longer.
const STEPS_REMEMBERED: usize = 3;
/// The shares of a step, and of an element, at which the two are compared. Errors peak at the edges.
const TIMES: [f64; 2] = [0.4, 1.0];
const PLACES: [f64; 7] = [0.0, 0.07, 0.23, 0.46, 0.69, 0.89, 0.999];

/// The uncertainty of `fine` during each of its steps.
pub(super) fn by_step(
    fine: &DenseOutput,
    coarse: &DenseOutput,
    progress: &Progress,
) -> Result<Vec<f64>, Cancelled> {
    let mut recent = [0.0; STEPS_REMEMBERED];
    let each = fine.slabs.iter().enumerate().map(|(index, slab)| {
        progress.check_cancelled()?;
        let [from, to] = slab.interval;
        let differences = TIMES.map(|share| {
            let time = to - (1.0 - share) * (to - from);
            largest_difference(
                &fine.profile(index, time),
                &coarse.profile(coarse.index_at(time), time),
            )
        });
        recent[index % STEPS_REMEMBERED] = max_abs(&differences);
        Ok(MARGIN * max_abs(&recent) + OWN_MARGIN * slab.own_error + DATA_ERROR * fine.size)
    });
    each.collect()
}

/// The largest difference at the [`PLACES`] of every element of both meshes.
fn largest_difference(fine: &PiecewiseLegendre, coarse: &PiecewiseLegendre) -> f64 {
    let elements = fine.edges.windows(2).chain(coarse.edges.windows(2));
    let places = elements.flat_map(|edges| PLACES.map(|s| edges[0] + s * (edges[1] - edges[0])));
    places.map(|x| (fine.value(x) - coarse.value(x)).abs()).fold(0.0, |a, b| max_abs(&[a, b]))
}

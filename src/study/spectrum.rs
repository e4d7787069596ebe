//! How a solution's energy is shared among its waves.

use num_complex::Complex64;
use realfft::RealFftPlanner;

use crate::exact::ThetaCache;
use crate::problem::Grid;
use crate::simulation::CaseSnapshot;
use crate::support::math;
use crate::support::progress::{Cancelled, Progress};

/// E(n) = (aₙ² + bₙ²)/4 for n from 1, up to the shortest wave that the nodes resolve.
///
/// Between two ends, wave n has n half wavelengths. The straight line between the end values is
/// taken out first, since a jump at an end would give every solution the n⁻² of a shock.
pub(crate) fn energies(u: &[f64], is_periodic: bool) -> Vec<f64> {
    let cells = u.len() - 1;
    let mut period = u[..cells].to_vec();
    if !is_periodic {
        let line = math::linspace([u[0], u[cells]], cells);
        let rest: Vec<f64> = u.iter().zip(line).map(|(u, line)| u - line).collect();
        period = rest[..cells].iter().copied().chain(rest[1..].iter().rev().map(|u| -u)).collect();
    }
    let length = period.len();
    let transform = RealFftPlanner::new().plan_fft_forward(length);
    let mut waves = transform.make_output_vec();
    // Only a buffer of the wrong length is an error.
    let _ = transform.process(&mut period, &mut waves);
    let energy = |wave: &Complex64| (wave / length as f64).norm_sqr();
    waves[1..length.div_ceil(2)].iter().map(energy).collect()
}

/// Those of the reference solution, from a finer grid, so that shorter waves do not fold onto them.
pub(crate) fn reference_energies(
    result: &CaseSnapshot,
    t: f64,
    progress: &Progress,
) -> Result<Option<Vec<f64>>, Cancelled> {
    /// Few enough to compute at every frame.
    const MOST_CELLS: usize = 4096;
    let (Some(solution), Some(at_nodes)) = (result.reference_solution(), result.reference_u())
    else {
        return Ok(None);
    };
    let (grid, is_periodic) = (result.case.grid, result.case.problem().is_periodic());
    let mut found = energies(math::as_slice(at_nodes), is_periodic);
    if let factor @ 2.. = (MOST_CELLS / grid.cells).min(16) {
        let x = Grid { cells: factor * grid.cells, ..grid }.nodes();
        let (prepared, width) = (&result.case.prepared, result.case.sampling.cell_width(grid));
        let cache = &mut ThetaCache::default();
        let finer = prepared.sample(&solution.at(t), math::as_slice(&x), width, cache, progress)?.u;
        found = energies(math::as_slice(&finer), is_periodic)[..found.len()].to_vec();
    }
    Ok(Some(found))
}

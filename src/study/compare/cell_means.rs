//! Data that are the means of cells, as a finite-volume code gives them.

use super::DataSet;
use crate::scenario::{InputError, Key};
use crate::support::format::short;
use crate::support::math;
use crate::support::warning::{Warning, WarningKind};

/// A point may lie this share of a cell from its place on an even grid, for x written with few digits.
const MISPLACEMENT: f64 = 0.05;
/// With fewer points, an error could have the shape of u_xx by chance.
const FEWEST_POINTS: usize = 8;
/// Means are suggested if they would leave less than this share of the error.
const FAR_BETTER: f64 = 0.2;

/// The gap between rising `x`, if it is even.
fn even_gap(x: &[f64]) -> Option<f64> {
    let [first, .., last] = *x else { return None };
    let gap = (last - first) / (x.len() - 1) as f64;
    let mut places = math::linspace([first, last], x.len() - 1).zip(x);
    (gap > 0.0 && places.all(|(even, x)| (x - even).abs() <= MISPLACEMENT * gap)).then_some(gap)
}

/// The width of the cells whose centres are the rising `x` of each of some profiles.
pub(crate) fn cell_width(profiles: impl IntoIterator<Item = Vec<f64>>) -> Result<f64, InputError> {
    let mut width = None;
    for x in profiles {
        match even_gap(&x) {
            Some(gap) if width.is_none_or(|width: f64| (gap - width).abs() <= 1e-4 * width) => {
                width = Some(gap)
            }
            _ => {
                let message =
                    "needs evenly spaced x, the same at every time, to tell where the cells are";
                return Err(InputError::new(Key::FiniteVolume, message));
            }
        }
    }
    Ok(width.unwrap_or_default())
}

/// A warning, if the errors against point values are mostly those that cell means would show.
/// A mean exceeds the value at its centre by h² u_xx/24.
pub(super) fn looks_like_means(set: &DataSet) -> Option<Warning> {
    even_gap(&set.x)?;
    let exact = math::as_slice(&set.reference.u);
    let excess = exact.array_windows().map(|[left, u, right]| (left - 2.0 * u + right) / 24.0);
    let errors = set.errors().skip(1).take(exact.len() - 2);
    let left = math::length(errors.clone().zip(excess).map(|(error, excess)| error - excess));
    (exact.len() >= FEWEST_POINTS && left < FAR_BETTER * math::length(errors)).then(|| {
        WarningKind::Setup.with(format!(
            "At t = {} the values are far closer to the means of cells than to the solution at their centres. \
             If they are means, add --finite-volume.",
            short(set.t, 6)
        ))
    })
}

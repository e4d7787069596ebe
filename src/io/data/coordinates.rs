//! The values of x, t and ν in a file of arrays, and the real part of any array.

use super::header::Role;
use super::{DataError, Flag, Hints, Placement, Reading};
use crate::io::arrays::{Array, ArrayFile, Values};
use crate::support::progress::Progress;
use crate::support::{format, math};

/// An imaginary part below this share of max|u| is rounding error, as an FFT leaves it.
const NEGLIGIBLE: f64 = 1e-6;

/// One time beside a matrix may be the time of many runs, or the end of one.
pub(super) fn check_one_time(
    u: &Array,
    t: Option<&Array>,
    hints: &Hints,
    file: &ArrayFile,
    progress: &Progress,
) -> Result<(), DataError> {
    let Some(t) = t.filter(|_| !hints.times.are_several()) else { return Ok(()) };
    let end = format::list(&numbers(file, t, Role::T, progress)?);
    let readings = [
        Reading::new(Flag::Times, format!("0..{end}"), "that is the last of its even times"),
        Reading::new(Flag::Axes, "member,x", "it holds several runs at that time"),
    ];
    Err(DataError::unclear(
        format!("there is one time, t = {end}, for all of {}", u.title()),
        readings,
    ))
}

/// The values of a coordinate.
pub(super) fn numbers(
    file: &ArrayFile,
    array: &Array,
    role: Role,
    progress: &Progress,
) -> Result<Vec<f64>, String> {
    let Values { real, imaginary } = file.read(array, None, progress)?;
    let mut values: Vec<f64> = real.iter().copied().collect();
    if !values.iter().all(|value| value.is_finite()) {
        return Err(format!("{} is {}, but is not finite throughout", array.title(), role.id()));
    }
    if let Some(imaginary) = imaginary {
        drop_imaginary(&values, &imaginary.into_iter().collect::<Vec<_>>())?;
    }
    // A time that was 0.05 before it was rounded to single precision is 0.05 again.
    if array.is_single_precision && role != Role::X {
        values
            .iter_mut()
            .for_each(|value| *value = (*value as f32).to_string().parse().unwrap_or(*value));
    }
    Ok(values)
}

/// A note, or the reason why the values are not real.
pub(super) fn drop_imaginary(real: &[f64], imaginary: &[f64]) -> Result<String, String> {
    // After a blow-up both parts are NaN, which says nothing of the rest.
    let [size, stray] = [real, imaginary]
        .map(|part| math::max_abs(&math::extent(part.iter().copied()).unwrap_or_default()));
    let shown = format::short(stray, 2);
    if stray > NEGLIGIBLE * size {
        return Err(format!(
            "the values are complex: their imaginary part reaches {shown}, over {NEGLIGIBLE:e} of their size"
        ));
    }
    Ok(format!("an imaginary part of at most {shown} is dropped"))
}

/// The places of one value fewer than there are x.
pub(super) fn within_edges(edges: &[f64], grid: Option<Placement>) -> Result<Vec<f64>, DataError> {
    match grid {
        Some(Placement::Centres) => {
            Ok(edges.array_windows().map(|[left, right]| left.midpoint(*right)).collect())
        }
        Some(Placement::Periodic) => Ok(edges[..edges.len() - 1].to_vec()),
        _ => Err(DataError::unclear(
            "x has one value more than u",
            [
                Reading::new(Flag::Grid, "centres", "x holds the edges of the cells"),
                Reading::new(Flag::Grid, "periodic", "u leaves out the right end"),
            ],
        )),
    }
}

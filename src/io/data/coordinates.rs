//! The values of x, t and ν in a file of arrays, and the real part of any array.

use super::role::DataRole;
use super::{DataError, Flag, Hints, Placement, Reading, Remarks, Times, names, units};
use crate::io::arrays::{Array, ArrayFile, ArrayValues};
use crate::support::progress::Progress;
use crate::support::suggest::excerpt;
use crate::support::{format, math};

/// An imaginary part below this share of max|u| is rounding error, as an FFT leaves it.
const NEGLIGIBLE: f64 = 1e-6;

pub(super) const MISSING_VALUES: &str = "the values that it marks as missing are NaN";

/// All of an array that holds `role`, as real numbers. Times are in seconds.
pub(super) fn real_values(
    file: &ArrayFile,
    array: &Array,
    role: DataRole,
    remarks: &mut Remarks,
    progress: &Progress,
) -> Result<Vec<f64>, String> {
    let ArrayValues { real, imaginary, has_missing } = file.read(array, None, progress)?;
    let mut values: Vec<f64> = real.iter().copied().collect();
    if has_missing {
        remarks.note(MISSING_VALUES);
    }
    if let Some(imaginary) = imaginary {
        let note = drop_imaginary(&values, &Vec::from_iter(imaginary))?;
        if role == DataRole::U {
            remarks.note(note);
        }
    }
    let unit = units::honour(role, array.annotations.units.as_deref(), remarks);
    for value in &mut values {
        // A time that was 0.05 before it was rounded to single precision is 0.05 again.
        if array.is_single_precision && matches!(role, DataRole::T | DataRole::Nu) {
            *value = (*value as f32).to_string().parse().unwrap_or(*value);
        }
        *value = unit.to_seconds(*value);
    }
    Ok(values)
}

/// The values of a coordinate, which must all be finite.
pub(super) fn read(
    file: &ArrayFile,
    array: &Array,
    role: DataRole,
    remarks: &mut Remarks,
    progress: &Progress,
) -> Result<Vec<f64>, String> {
    let values = real_values(file, array, role, remarks, progress)?;
    if !values.iter().all(|value| value.is_finite()) {
        let (title, role) = (array.title(), role.id());
        return Err(format!("{title} is {role}, but some of it is missing or not finite"));
    }
    if role == DataRole::Nu {
        remarks.loose_nu = names::looseness(array).map(|place| names::LOOSE_NAMES_OF_NU[place]);
    }
    let is_rival = |other: &&Array| {
        names::looseness(other).is_some() && other.short_name() != array.short_name()
    };
    if names::looseness(array).is_some()
        && let Some(rival) = file.arrays.iter().find(is_rival)
    {
        remarks.warn(format!(
            "The data have both `{}` and `{}`, and the first is taken for ν. --nu gives another.",
            excerpt(&array.name),
            excerpt(&rival.name)
        ));
    }
    Ok(values)
}

/// Checks that a coordinate which was not found is not there in a form that cannot be read. The
/// default would otherwise stand in for it, which only the user may ask for.
pub(super) fn check_absent(
    file: &ArrayFile,
    u: &Array,
    role: DataRole,
    hints: &Hints,
    remarks: &mut Remarks,
) -> Result<(), String> {
    let unread = file.unread.iter().find(|unread| {
        // Text that is called `time` or `grid` is only a remark.
        let (named, distance) = names::array_role(&unread.name);
        let is_wanted = unread.may_hold_numbers() || role == DataRole::Nu;
        named == role
            && distance < names::QUALIFIED
            && is_wanted
            && names::is_above(&unread.name, u)
    });
    let Some(refusal) = unread.map(|unread| unread.refusal()) else { return Ok(()) };
    match role {
        DataRole::X if hints.grid.is_none() => {
            Err(format!("{refusal}. To do without it, say where the values lie with --grid"))
        }
        DataRole::T if hints.times == Times::Unstated => {
            Err(format!("{refusal}. To do without it, give the times with --times"))
        }
        DataRole::Nu if !hints.picks_nu => {
            remarks.warn(format!("The data's ν is not used, since {refusal}."));
            Ok(())
        }
        _ => Ok(()),
    }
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

/// The places of the values when there is one x more than there are values.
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

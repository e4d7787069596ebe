//! Arrays that are the columns of a table.
//!
//! They are so if the user names the columns, or if a lone array has just two rows or columns of
//! which the first is in order, as x is. They are written out as text, so that the rules for
//! tables apply to them unchanged.

use ndarray::Axis;

use super::numbered_header::TableOrigin;
use super::role::DataRole;
use super::{DataError, Hints, Purpose, Results, Shape, coordinates, is_monotone, names, rows};
use crate::io::arrays::{Array, ArrayFile};
use crate::support::format;
use crate::support::progress::Progress;

/// `None` if the arrays are not a table.
pub(super) fn read(
    file: &ArrayFile,
    arrays: &[usize],
    hints: &Hints,
    progress: &Progress,
) -> Result<Option<Results>, DataError> {
    let first = &file.arrays[arrays[0]];
    let is_bare = first.annotations.dimensions.is_empty()
        && [DataRole::X, DataRole::T]
            .iter()
            .all(|&role| names::coordinate(file, first, role).is_none());
    let may_be_pair = is_bare
        && arrays.len() == 1
        && hints.axes.is_empty()
        && !hints.times.are_several()
        && matches!(first.shape[..], [count, 2] | [2, count] if count > 2);
    if hints.columns.is_empty() && !may_be_pair {
        return Ok(None);
    }
    let mut columns = Vec::new();
    for &index in arrays {
        columns.extend(columns_of(file, &file.arrays[index], hints, progress)?);
    }
    if hints.columns.is_empty() && !is_monotone(&columns[0]) {
        return Ok(None);
    }
    if columns.iter().any(|column| column.len() != columns[0].len()) {
        return Err("--array: the arrays differ in length".to_owned().into());
    }
    let mut text = String::new();
    for row in 0..columns[0].len() {
        for column in &columns {
            text.extend([&format::round_trip(column[row]), "\t"]);
        }
        text.push('\n');
    }
    let mut results = rows::read(&text, TableOrigin::Numbers, hints, Purpose::Results, progress)?;
    results.notes[0].insert_str(0, &format!("{} as a table, ", first.title()));
    if let Some(nu) = names::coordinate(file, first, DataRole::Nu).filter(|nu| nu.count() == 1.0) {
        let nu = file.read(nu, None, progress)?.real.first().copied();
        for profile in &mut results.profiles {
            profile.nu = profile.nu.or(nu);
        }
        results.shape = Shape::Arrays;
    }
    Ok(Some(results))
}

/// A vector is one column. A matrix is split along its columns, unless it is wide and has as many
/// rows as there are columns to name.
fn columns_of(
    file: &ArrayFile,
    array: &Array,
    hints: &Hints,
    progress: &Progress,
) -> Result<Vec<Vec<f64>>, String> {
    let named = hints.columns.len().max(2);
    let split_axis = match array.shape[..] {
        [_] | [1, _] => None,
        [rows, columns] if !hints.takes_rest && rows < columns && rows == named => Some(Axis(0)),
        [_, _] => Some(Axis(1)),
        _ => return Err(format!("--columns needs a table, not {}; use --axes", array.title())),
    };
    let values = file.read(array, None, progress)?;
    if let Some(imaginary) = values.imaginary {
        let real: Vec<f64> = values.real.iter().copied().collect();
        coordinates::drop_imaginary(&real, &Vec::from_iter(imaginary))?;
    }
    Ok(match split_axis {
        Some(axis) => {
            values.real.axis_iter(axis).map(|column| column.iter().copied().collect()).collect()
        }
        None => vec![values.real.into_iter().collect()],
    })
}

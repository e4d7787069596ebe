//! Which of a file's arrays is u, and which are its coordinates.

use super::header::{self, Role};
use super::{DataError, Flag, Hints, Reading};
use crate::io::Format;
use crate::io::arrays::{Array, ArrayFile};
use crate::scheme;
use crate::support::suggest::{self, excerpt};

/// An array's role by its name, and how far that is from the usual name.
fn role(array: &Array) -> (Role, u8) {
    match array.short_name().to_lowercase().as_str() {
        "xx" | "xgrid" | "xvec" | "grid" | "mesh" | "nodes" | "centres" | "centers" => (Role::X, 1),
        "tt" | "ts" | "tgrid" | "tvec" | "tspan" => (Role::T, 1),
        "visc" => (Role::Nu, 1),
        "uu" | "usol" | "sol" | "tensor" | "output" => (Role::U, 1),
        // Beside other arrays, this is only the initial data.
        "u0" | "u_0" | "u_init" | "u_initial" => (Role::Other, 0),
        name => header::role(name),
    }
}

/// Whether this program wrote the file, so that the order of its axes is known.
pub(super) fn is_own(file: &ArrayFile) -> bool {
    let has = |name: &str| file.arrays.iter().any(|array| array.name == name);
    let has_field = has("exact") || scheme::built_in().iter().any(|scheme| has(&scheme.id));
    let has_other_u = file.arrays.iter().any(|array| role(array).0 == Role::U);
    file.format == Format::Npz && has("x") && has("t") && has_field && !has_other_u
}

/// The indices of the arrays that hold u. Several are one time each.
pub(super) fn solution(file: &ArrayFile, hints: &Hints) -> Result<Vec<usize>, DataError> {
    let by_scheme = || position(file, hints.scheme.as_deref()?);
    match &hints.array {
        Some(name) if let Some(index) = position(file, name) => Ok(vec![index]),
        Some(names) => {
            let find = |name| position(file, name).ok_or_else(|| missing(file, name));
            names.split(',').map(find).collect()
        }
        None => by_scheme().map_or_else(|| likeliest(file), |index| Ok(vec![index])),
    }
}

fn position(file: &ArrayFile, name: &str) -> Option<usize> {
    let name = name.trim().trim_start_matches('/');
    let only = |matches: &dyn Fn(&Array) -> bool| {
        let mut found = (0..file.arrays.len()).filter(|&index| matches(&file.arrays[index]));
        found.next().filter(|_| found.next().is_none())
    };
    only(&|array| array.name == name || array.name == name.replace('.', "/"))
        .or_else(|| only(&|array| array.short_name().eq_ignore_ascii_case(name)))
}

fn missing(file: &ArrayFile, name: &str) -> DataError {
    match file.unread.iter().find(|(unread, _)| unread == name) {
        Some((name, holds)) => format!("`{}` {holds}", excerpt(name)).into(),
        None => {
            let names: Vec<String> = file.arrays.iter().map(|array| excerpt(&array.name)).collect();
            format!(
                "--array: {}",
                suggest::unknown("array", name, names.iter().map(String::as_str))
            )
            .into()
        }
    }
}

fn likeliest(file: &ArrayFile) -> Result<Vec<usize>, DataError> {
    let array = |index: &usize| &file.arrays[*index];
    // A field of one value still has its axes, which a mere setting lacks.
    let rank = |index: &usize| match array(index).sizes().len() {
        0 => (0, array(index).shape.len()),
        rank => (rank, 0),
    };
    let mut candidates: Vec<usize> = (0..file.arrays.len()).collect();
    candidates.retain(|index| {
        let name = array(index).short_name().to_lowercase();
        matches!(role(array(index)).0, Role::U | Role::Other)
            && !array(index).shape.is_empty()
            && !["uncertainty", "err"].iter().any(|word| name.contains(word))
    });
    let is_named = |index: &usize| role(array(index)).0 == Role::U;
    let top = candidates.iter().map(rank).max().unwrap_or_default();
    // If the array that should be u cannot be read, no other may stand in for it.
    let lost = file
        .unread
        .iter()
        .find(|(name, _)| top.0 == 0 && !is_own(file) || header::role(name) == (Role::U, 0));
    if let Some((name, _)) = lost {
        return Err(missing(file, name));
    }
    if candidates.is_empty() {
        let names: Vec<_> = file.arrays.iter().take(8).map(Array::title).collect();
        let held = if names.is_empty() {
            "no numbers".to_owned()
        } else {
            format!("only {}", names.join(", "))
        };
        return Err(format!("it holds {held}; if one array is u, name it with --array").into());
    }
    let top_is_named = candidates.iter().any(|index| rank(index) == top && is_named(index));
    candidates.retain(|index| {
        rank(index) == top || !top_is_named && is_named(index) && rank(index).0 > 0
    });
    if let Some(series) = series(file, &candidates) {
        return Ok(series);
    }
    let mut keep = |wanted: &dyn Fn(&usize) -> bool| {
        if candidates.iter().any(wanted) {
            candidates.retain(wanted);
        }
    };
    keep(&|index| !header::is_not_the_solution(&array(index).name));
    keep(&|index| top_is_named && is_named(index));
    if candidates.len() == 1 {
        return Ok(candidates);
    }
    let reading = |index| {
        Reading::new(Flag::Array, &array(index).name, format!("u is {}", array(index).title()))
    };
    Err(DataError::unclear("several arrays could be u", candidates.iter().map(reading)))
}

/// Profiles whose names differ only in a whole number, such as `u_0010`, in the order of that.
fn series(file: &ArrayFile, candidates: &[usize]) -> Option<Vec<usize>> {
    let parts = |index: usize| {
        let (digits, stem): (String, String) =
            file.arrays[index].name.chars().partition(char::is_ascii_digit);
        (stem, digits.parse::<u64>().ok())
    };
    let (first, stem) = (&file.arrays[candidates[0]], parts(candidates[0]).0);
    let is_like = |&index: &usize| {
        file.arrays[index].shape == first.shape
            && matches!(parts(index), (own, Some(_)) if own == stem)
    };
    // NumPy calls arrays that were given no name `arr_0`, `arr_1` and so on.
    let is_series = first.sizes().len() == 1
        && stem != "arr_"
        && !stem.contains('.')
        && candidates.iter().all(is_like);
    let mut series = candidates.to_vec();
    series.sort_by_key(|&index| parts(index).1);
    (is_series && series.len() > 1).then_some(series)
}

/// The array most likely to be the `wanted` coordinate of `u`: by size, by place, and then by name.
pub(super) fn coordinate<'a>(file: &'a ArrayFile, u: &Array, wanted: Role) -> Option<&'a Array> {
    let group = |array: &Array| array.name.len() - array.short_name().len();
    let ranked = file.arrays.iter().filter(|array| array.name != u.name).filter_map(|array| {
        let ((role, distance), sizes) = (role(array), array.sizes());
        let misfit = match sizes[..] {
            // `t_end` and `x_max` are settings.
            [] if distance >= 2 => return None,
            [] => 3,
            [size] if u.shape.contains(&size) => 0,
            [size] if u.shape.contains(&(size - 1)) => 2,
            [_] => 4,
            _ if sizes == u.sizes() => 1,
            _ => return None,
        };
        // One in another group belongs to another array.
        let is_above = format!("{}/", u.name).starts_with(&array.name[..group(array)]);
        (role == wanted && (is_above || !sizes.is_empty() || wanted == Role::Nu))
            .then_some(((misfit, !is_above, distance), array))
    });
    ranked.min_by_key(|&(rank, _)| rank).map(|(_, array)| array)
}

/// The only vector of this size whose name says nothing.
pub(super) fn unnamed_vector<'a>(file: &'a ArrayFile, u: &Array, size: usize) -> Option<&'a Array> {
    let mut found = file.arrays.iter().filter(|array| {
        array.name != u.name
            && array.sizes() == [size]
            && role(array).0 == Role::Other
            && !array.short_name().starts_with(['u', 'U'])
            && !header::is_not_the_solution(&array.name)
    });
    found.next().filter(|_| found.next().is_none())
}

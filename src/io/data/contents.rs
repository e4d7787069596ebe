//! Which of a file's arrays holds u.
//!
//! Unless the user names one, it is an array with most axes that is neither a coordinate nor an
//! error. A name such as `u` decides between several, and `exact` is taken only if there is no
//! other. If what should be u cannot be read, nothing else stands in for it.

use super::groups::OwnCoordinates;
use super::header;
use super::names::{array_role, is_initial_data};
use super::numbering::{NumberedName, natural_order};
use super::role::DataRole;
use super::{DataError, Flag, Hints, Reading};
use crate::io::Format;
use crate::io::arrays::{Array, ArrayFile, UnreadArray, short_name};
use crate::scheme;
use crate::support::suggest::{self, excerpt};

/// Whether this program wrote the file, so that the order of its axes is known.
pub(super) fn is_own(file: &ArrayFile) -> bool {
    let has = |name: &str| file.arrays.iter().any(|array| array.name == name);
    let has_field = has("exact") || scheme::built_in().iter().any(|scheme| has(&scheme.id));
    file.format == Format::Npz
        && has("x")
        && has("t")
        && has_field
        && !file.arrays.iter().any(is_named_u)
}

fn is_named_u(array: &Array) -> bool {
    array_role(&array.name).0 == DataRole::U
}

/// The indices of the arrays that hold u. Several are one time each.
pub(super) fn solution(file: &ArrayFile, hints: &Hints) -> Result<Vec<usize>, DataError> {
    if let Some(names) = &hints.array {
        // A name may have a comma in it.
        if let Some(index) = position(file, names) {
            return Ok(vec![index]);
        }
        let find = |name| position(file, name).ok_or_else(|| missing(file, name));
        return names.split(',').map(find).collect();
    }
    if let Some(index) = hints.scheme.as_deref().and_then(|scheme| position(file, scheme)) {
        return Ok(vec![index]);
    }
    let chosen = likeliest(file);
    let first = chosen.as_ref().ok().map(|arrays| &file.arrays[arrays[0]]);
    match file.unread.iter().find(|unread| should_be_u(unread, first, file)) {
        Some(unread) => Err(unread.refusal().into()),
        None => chosen,
    }
}

/// The only array with this full name, or else with this short name in any case.
fn position(file: &ArrayFile, name: &str) -> Option<usize> {
    let name = name.trim().trim_start_matches('/');
    let only = |matches: &dyn Fn(&Array) -> bool| {
        let mut found = (0..file.arrays.len()).filter(|&index| matches(&file.arrays[index]));
        let first = found.next();
        if found.next().is_none() { first } else { None }
    };
    let exact = only(&|array| array.name == name || array.name == name.replace('.', "/"));
    if exact.is_some() || file.unread.iter().any(|unread| unread.name == name) {
        return exact;
    }
    only(&|array| array.short_name().eq_ignore_ascii_case(name))
}

fn missing(file: &ArrayFile, name: &str) -> DataError {
    if let Some(unread) = file.unread.iter().find(|unread| unread.name == name) {
        return unread.refusal().into();
    }
    let names: Vec<String> = file.arrays.iter().map(|array| excerpt(&array.name)).collect();
    let unknown = suggest::unknown("array", name, names.iter().map(String::as_str));
    format!("--array: {unknown}").into()
}

/// Whether an array that cannot be read has a better claim to be u than the one that was `chosen`.
fn should_be_u(unread: &UnreadArray, chosen: Option<&Array>, file: &ArrayFile) -> bool {
    if header::role(&unread.name) == (DataRole::U, 0) {
        return true;
    }
    let (role, distance) = array_role(&unread.name);
    let could_be_u = unread.may_hold_numbers() && matches!(role, DataRole::U | DataRole::Other);
    let Some(chosen) = chosen else {
        let has_field = file.arrays.iter().any(|array| is_candidate(array) && array.count() > 1.0);
        return !has_field && (could_be_u || role == DataRole::U);
    };
    if is_own(file) {
        return false;
    }
    let [pattern, chosen_pattern] =
        [&unread.name, &chosen.name].map(|name| NumberedName::new(name).pattern);
    let is_a_step = pattern == chosen_pattern && !pattern.starts_with("arr_");
    let (chosen_role, chosen_distance) = array_role(&chosen.name);
    let is_better_named =
        role == DataRole::U && (chosen_role != DataRole::U || distance < chosen_distance);
    let is_last_resort = chosen.sizes().is_empty()
        || is_initial_data(&chosen.name)
        || header::is_not_the_solution(&chosen.name);
    is_a_step || could_be_u && (is_better_named || is_last_resort)
}

fn is_candidate(array: &Array) -> bool {
    let name = short_name(&array.name).to_lowercase();
    matches!(array_role(&name).0, DataRole::U | DataRole::Other)
        && !array.shape.is_empty()
        && !["uncertainty", "err"].iter().any(|word| name.contains(word))
}

/// The number of axes that are longer than 1. A field of one value still has axes, which a mere
/// setting lacks, so the second number counts those.
fn rank(array: &Array) -> (usize, usize) {
    match array.sizes().len() {
        0 => (0, array.shape.len()),
        rank => (rank, 0),
    }
}

fn likeliest(file: &ArrayFile) -> Result<Vec<usize>, DataError> {
    const MOST_LISTED: usize = 8;
    let mut candidates: Vec<(usize, &Array)> =
        file.arrays.iter().enumerate().filter(|(_, array)| is_candidate(array)).collect();
    let Some(top) = candidates.iter().map(|(_, array)| rank(array)).max() else {
        let titles: Vec<_> = file.arrays.iter().take(MOST_LISTED).map(Array::title).collect();
        let held = if titles.is_empty() {
            "no numbers".to_owned()
        } else {
            format!("only {}", titles.join(", "))
        };
        return Err(format!("it holds {held}; if one array is u, name it with --array").into());
    };
    // A vector that is named u stays a candidate beside a matrix whose name says nothing.
    let top_is_named = candidates.iter().any(|(_, array)| rank(array) == top && is_named_u(array));
    candidates.retain(|(_, array)| {
        rank(array) == top || !top_is_named && is_named_u(array) && array.count() > 1.0
    });
    if let Some(series) = series(file, &candidates) {
        return Ok(series);
    }
    if candidates.iter().any(|(_, array)| !header::is_not_the_solution(&array.name)) {
        candidates.retain(|(_, array)| !header::is_not_the_solution(&array.name));
    }
    if let Some(series) = series(file, &candidates) {
        return Ok(series);
    }
    if top_is_named && candidates.iter().any(|(_, array)| is_named_u(array)) {
        candidates.retain(|(_, array)| is_named_u(array));
    }
    if let [(only, _)] = candidates[..] {
        return Ok(vec![only]);
    }
    // Groups may hold other fields beside u. A series such as `u_0`, `u_1` and `u_2` is not looked
    // for again, since its first has just been left out as initial data.
    if candidates.iter().all(|(_, array)| array.short_name() == candidates[0].1.short_name())
        && let Some(series) = series(file, &candidates)
    {
        return Ok(series);
    }
    let readings = candidates.iter().map(|(_, array)| {
        Reading::new(Flag::Array, &array.name, format!("u is {}", array.title()))
    });
    Err(DataError::unclear("several arrays could be u", readings))
}

/// Profiles whose names differ only in a number, such as `u_0010`, in the order of that. They
/// have one shape, unless each says its own time and so may have a grid of its own.
fn series(file: &ArrayFile, candidates: &[(usize, &Array)]) -> Option<Vec<usize>> {
    let names: Vec<_> =
        candidates.iter().map(|(_, array)| NumberedName::new(&array.name)).collect();
    let series: Vec<usize> =
        natural_order(&names)?.into_iter().map(|at| candidates[at].0).collect();
    let first = candidates[0].1;
    // NumPy calls arrays that were given no name `arr_0`, `arr_1` and so on.
    if first.sizes().len() != 1 || names[0].pattern == "arr_*" {
        return None;
    }
    let has_one_shape = candidates.iter().all(|(_, array)| array.shape == first.shape);
    let has_times = || OwnCoordinates::find(file, &series).is_some_and(|own| own.has_times());
    if has_one_shape || has_times() { Some(series) } else { None }
}

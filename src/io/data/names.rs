//! What the names of arrays mean, and so which array is the x, the t or the ν of a given u.

use super::header;
use super::numbering::NumberedName;
use super::role::DataRole;
use crate::io::arrays::{Array, ArrayFile, short_name};

pub(super) use super::header::QUALIFIED;

/// Names for ν that mean other things too, such as WENO's ε, the likeliest first. Only a single
/// number is taken for ν under one of them.
pub(super) const LOOSE_NAMES_OF_NU: [&str; 5] = ["mu", "μ", "epsilon", "ε", "eps"];

/// The role that an array has by its name, and the distance of that from the usual name.
pub(super) fn array_role(name: &str) -> (DataRole, u8) {
    match short_name(name).to_lowercase().as_str() {
        "xx" | "xgrid" | "xvec" | "grid" | "mesh" | "nodes" | "centres" | "centers" => {
            (DataRole::X, 1)
        }
        "tt" | "ts" | "tgrid" | "tvec" | "tspan" => (DataRole::T, 1),
        "uu" | "usol" | "sol" | "tensor" | "output" => (DataRole::U, 1),
        name if is_initial_data(name) => (DataRole::Other, 0),
        name => header::role(name),
    }
}

/// Whether an array of this name, beside others, is only the initial data.
pub(super) fn is_initial_data(name: &str) -> bool {
    let names = ["u0", "u_0", "u_init", "u_initial", "uinit", "ic"];
    names.iter().any(|initial| short_name(name).eq_ignore_ascii_case(initial))
}

/// The place of a single number's name in `LOOSE_NAMES_OF_NU`.
pub(super) fn looseness(array: &Array) -> Option<usize> {
    let name = array.short_name().to_lowercase();
    let place = LOOSE_NAMES_OF_NU.iter().position(|&loose| loose == name);
    if array.count() == 1.0 { place } else { None }
}

/// The groups that hold an array, without the last `/`.
pub(super) fn group(name: &str) -> &str {
    name.rsplit_once('/').map_or("", |(group, _)| group)
}

/// Whether `name` is in the group of `u` or in one above it, or is an attribute of `u`.
pub(super) fn is_above(name: &str, u: &Array) -> bool {
    let group = group(name);
    group.is_empty() || format!("{}/", u.name).starts_with(&format!("{group}/"))
}

/// How well the shape of a coordinate suits u, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum ShapeMatch {
    AnAxis,
    EveryValue,
    /// A list of cells' edges, or one with a time too many.
    OneMoreThanAnAxis,
    OneNumber,
    NoAxis,
}

/// The array most likely to be the `wanted` coordinate of `u`: by size, by place, and then by name.
pub(super) fn coordinate<'a>(
    file: &'a ArrayFile,
    u: &Array,
    wanted: DataRole,
) -> Option<&'a Array> {
    let numbers_of_u = NumberedName::new(&u.name).numbers;
    let rank = |array: &Array| {
        let looseness = looseness(array);
        let (role, distance) =
            if looseness.is_some() { (DataRole::Nu, 1) } else { array_role(&array.name) };
        if role != wanted || array.name == u.name {
            return None;
        }
        let sizes = array.sizes();
        let shape = match sizes[..] {
            // `t_end` and `x_max` are settings.
            [] if distance >= QUALIFIED => return None,
            [] => ShapeMatch::OneNumber,
            [size] if u.shape.contains(&size) => ShapeMatch::AnAxis,
            [size] if u.shape.contains(&(size - 1)) => ShapeMatch::OneMoreThanAnAxis,
            [_] => ShapeMatch::NoAxis,
            _ if sizes == u.sizes() => ShapeMatch::EveryValue,
            _ => return None,
        };
        // One time in another group is the time of that group.
        let is_elsewhere = !is_above(&array.name, u);
        if is_elsewhere && shape == ShapeMatch::OneNumber && wanted != DataRole::Nu {
            return None;
        }
        // `run2/t` is not the time of `run3/u`. A grid is often saved with the first run alone.
        let numbers = NumberedName::new(&array.name).numbers;
        let is_of_another = !numbers_of_u.is_empty() && !numbers_of_u.starts_with(&numbers);
        if is_of_another && is_elsewhere && wanted != DataRole::X {
            return None;
        }
        let is_dimension = u.annotations.dimensions.contains(&array.name);
        Some((looseness, is_of_another, shape, !is_dimension, is_elsewhere, distance))
    };
    let ranked = file.arrays.iter().filter_map(|array| Some((rank(array)?, array)));
    ranked.min_by_key(|&(rank, _)| rank).map(|(_, array)| array)
}

/// The only vector of this size whose name says nothing.
pub(super) fn unnamed_vector<'a>(file: &'a ArrayFile, u: &Array, size: usize) -> Option<&'a Array> {
    let mut found = file.arrays.iter().filter(|array| {
        array.name != u.name
            && array.sizes() == [size]
            && array_role(&array.name).0 == DataRole::Other
            && !array.short_name().starts_with(['u', 'U'])
            && !header::is_not_the_solution(&array.name)
    });
    let first = found.next();
    if found.next().is_none() { first } else { None }
}

/// What the file says that an axis of `u` is: the axis of its x, t or ν, or a dimension's name.
pub(super) fn dimension_role(
    u: &Array,
    axis: usize,
    coordinates: [(DataRole, Option<&Array>); 3],
) -> Option<DataRole> {
    let name = u.annotations.dimensions.get(axis).filter(|name| !name.is_empty())?;
    let runs_along = |array: &Array| {
        array.name == *name || array.annotations.dimensions == std::slice::from_ref(name)
    };
    if let Some(&(role, _)) = coordinates.iter().find(|(_, array)| array.is_some_and(runs_along)) {
        return Some(role);
    }
    let name = short_name(name).to_lowercase();
    let bare = name.trim_start_matches("num_").trim_start_matches("n_").trim_start_matches("dim_");
    match bare.strip_suffix('s').unwrap_or(bare) {
        "nx" | "space" | "cell" | "ncell" | "node" | "point" => Some(DataRole::X),
        "nt" | "ntime" | "step" | "nstep" | "timestep" | "time_step" | "frame" | "snapshot" => {
            Some(DataRole::T)
        }
        "member" | "sample" | "batch" | "run" | "case" | "ensemble" | "realization"
        | "realisation" | "trajectory" => Some(DataRole::Member),
        _ => Some(array_role(bare).0).filter(|role| matches!(role, DataRole::X | DataRole::T)),
    }
}

/// Whether an array of this name only numbers the places along an axis.
pub(super) fn is_a_count(name: &str) -> bool {
    let name = short_name(name).to_lowercase();
    let words = ["step", "frame", "snapshot", "cell", "node", "point", "nx", "nt"];
    array_role(&name).0 == DataRole::Index || words.iter().any(|word| name.contains(word))
}

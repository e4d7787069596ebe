//! The likely readings of a table whose columns are unclear.
//!
//! Nothing is decided here. Each reading is the flags that would ask for it, with its meaning, and
//! the likeliest come first.

use super::header::{self, Header};
use super::role::{DataRole, listed};
use super::{DataError, Flag, Reading};
use crate::support::suggest::excerpt;

/// Flags that list more columns than this would not be typed.
const MOST_COLUMNS: usize = 40;
/// So many choices of u are offered.
const MOST_SOLUTIONS: usize = 8;
/// A table with more columns than this is not offered as a list of points.
const MOST_COLUMNS_OF_POINTS: usize = 6;

/// The columns that could be the solution.
pub(super) fn solutions(header: &Header) -> impl Iterator<Item = usize> {
    (0..header.width()).filter(|&column| {
        matches!(header.roles[column].0, DataRole::U | DataRole::Other)
            && !header::is_not_the_solution(&header.names[column])
    })
}

/// An error with a reading for each column that could be u.
pub(super) fn which_is_u(header: &Header, cause: &str) -> DataError {
    let known = |column: usize| {
        let role = header.roles[column].0;
        if role != DataRole::U && header.find(role) == Ok(Some(column)) {
            role
        } else {
            DataRole::Other
        }
    };
    let mut roles: Vec<DataRole> = (0..header.width().min(MOST_COLUMNS)).map(known).collect();
    if !roles.contains(&DataRole::X) && header.roles[0].0 == DataRole::Other {
        roles[0] = DataRole::X;
    }
    let candidates: Vec<_> =
        solutions(header).filter(|&u| roles.get(u) == Some(&DataRole::Other)).collect();
    let place = if roles.contains(&DataRole::X) { "" } else { ", with no x" };
    let mut readings: Vec<Reading> = candidates
        .iter()
        .take(MOST_SOLUTIONS)
        .map(|&u| {
            let mut roles = roles.clone();
            roles[u] = DataRole::U;
            let meaning = format!("u is `{}`{place}", excerpt(&header.names[u]));
            Reading::new(Flag::Columns, listed(&roles), meaning)
        })
        .collect();
    if let [first, _, ..] = candidates[..]
        && roles.contains(&DataRole::X) != roles.contains(&DataRole::T)
    {
        let columns = listed(&[&roles[..first], &[DataRole::U]].concat()) + "...";
        let each = if roles.contains(&DataRole::X) {
            "a column for each time"
        } else {
            "a row for each time"
        };
        readings.push(Reading::new(Flag::Columns, columns, each));
    }
    let at = format!("line {}: ", header.line);
    let way_out = if readings.is_empty() { "; name the columns with --columns" } else { "" };
    DataError::unclear(format!("{at}{}{way_out}", cause.trim_start_matches(&at)), readings)
}

/// The readings of a matrix of u. `bare` is the `--columns` for u alone. If the first column may be
/// a coordinate, `before_first` skips to it.
pub(super) fn matrix_readings(before_first: Option<&str>, bare: &str) -> Vec<Reading> {
    let with_first = before_first.into_iter().flat_map(|skipped| {
        [
            Reading::new(
                Flag::Columns,
                format!("{skipped}x,u..."),
                "x, then a column for each time",
            ),
            Reading::new(
                Flag::Columns,
                format!("{skipped}t,u..."),
                "a row for each time, with t first",
            ),
        ]
    });
    let alone = [
        Reading::new(Flag::Columns, bare, "u alone, a row for each time"),
        Reading::new(Flag::Columns, bare, "u alone, a column for each time").and(Flag::Axes, "x,t"),
    ];
    with_first.chain(alone).collect()
}

/// The readings of `count` columns with a row for each point. u may follow x and t directly, or
/// after the exact solution.
pub(super) fn point_readings(count: usize, may_lack_t: bool) -> Vec<Reading> {
    let mut readings = Vec::new();
    if may_lack_t {
        readings.push(Reading::new(Flag::Columns, "x,u", "x and u, and no more"));
        readings.push(Reading::new(Flag::Columns, "_,x,u", "row numbers, x and u"));
    }
    if count > MOST_COLUMNS_OF_POINTS {
        return readings;
    }
    for u in (3..=count).take(2) {
        let skipped = "_,".repeat(u - 3);
        readings.extend([("x", "t"), ("t", "x")].map(|(first, second)| {
            let meaning = format!("points: {first}, {second}, and u in column {u}");
            Reading::new(Flag::Columns, format!("{first},{second},{skipped}u"), meaning)
        }));
    }
    readings
}

//! Results as people really save them: tables of numbers and arrays, in any usual layout.
//!
//! `DataFile::open` (in `file`) finds x, t and u in a file, and gives each run as `Results`. What
//! the user says (`hints`) comes first, then what the file says about itself, and then the only
//! reading that fits its numbers. If several fit, a `DataError` lists the flags for each.
//!
//! - Text goes through `blocks` (labels), `cells` (numbers), `layout` and `numbered_header` (where
//!   the rows begin), `table` (sound rows), `columns` (their roles) and `rows` (profiles).
//! - Arrays go through `contents` (which is u), `names` (its coordinates), `axes` and `mesh` (where
//!   each value lies) and `field` (profiles).
//! - `steps` joins the times that were saved apart, in files or in `groups`.

mod array_table;
mod axes;
mod blocks;
mod cells;
mod columns;
mod contents;
mod coordinates;
mod field;
mod file;
mod groups;
mod header;
mod hints;
mod initial;
mod labels;
mod layout;
mod mesh;
mod names;
mod numbered_header;
mod numbering;
mod placement;
mod readings;
mod role;
mod rows;
mod steps;
mod table;
#[cfg(test)]
pub(crate) mod tests;
mod units;

use std::collections::HashMap;
use std::fmt;

use cells::Separator;
#[cfg(feature = "gui")]
pub(crate) use file::outline;
pub(crate) use file::{DataFile, DataSource, StepFile, read_step};
pub(crate) use hints::{Flag, Hints, Times};
pub(crate) use initial::{initial_profile, spanning};
pub(crate) use numbering::{NumberedName, natural_order};
pub(crate) use placement::Placement;

/// Values of u computed elsewhere.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Results {
    /// The profiles are in the order of the file. Either all have a time, or none has.
    pub profiles: Vec<Profile>,
    pub schemes: Vec<String>,
    /// Whether the file gives x. If not, each point's x is only a number that gives its order.
    pub has_x: bool,
    pub shape: Shape,
    /// The name that ν was found under, if it can mean something else too.
    pub loose_nu: Option<&'static str>,
    /// Clauses that say how the file was read.
    pub notes: Vec<String>,
    /// Sentences about readings that may be wrong.
    pub warnings: Vec<String>,
}

impl Results {
    fn new(profiles: Vec<Profile>, has_x: bool, shape: Shape, remarks: Remarks) -> Self {
        let Remarks { loose_nu, notes, warnings } = remarks;
        Self { profiles, schemes: Vec::new(), has_x, shape, loose_nu, notes, warnings }
    }
}

/// The notes and warnings of `Results`, each kept once as they are gathered.
#[derive(Clone, Debug, Default)]
struct Remarks {
    loose_nu: Option<&'static str>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

impl Remarks {
    fn note(&mut self, clause: impl Into<String>) {
        let clause = clause.into();
        if !self.notes.contains(&clause) {
            self.notes.push(clause);
        }
    }

    fn warn(&mut self, sentence: String) {
        if !self.warnings.contains(&sentence) {
            self.warnings.push(sentence);
        }
    }
}

/// How the profiles lie in their file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A row for each point.
    Points,
    /// A block or a column for each time, which any label or heading gives.
    Labelled,
    /// A row for each time.
    Rows,
    Arrays,
}

/// The points of one time in one run.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Profile {
    pub t: Option<f64>,
    pub nu: Option<f64>,
    /// An index into `Results::schemes`.
    pub scheme: Option<usize>,
    pub member: Option<usize>,
    pub points: Vec<Point>,
}

/// Only `u` may be infinite or NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Point {
    pub x: f64,
    pub u: f64,
    /// Its line in a table, counted from 1. A value from an array has 0.
    pub line: usize,
}

/// What data are read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Results,
    InitialData,
}

/// Why a file was not read, and the likely readings if it is only unclear.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DataError {
    pub cause: String,
    pub readings: Vec<Reading>,
}

/// One way to read a file, and the flags that ask for it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reading {
    pub flags: Vec<(Flag, String)>,
    pub meaning: String,
}

impl Reading {
    fn new(flag: Flag, value: impl Into<String>, meaning: impl Into<String>) -> Self {
        Self { flags: vec![(flag, value.into())], meaning: meaning.into() }
    }

    fn and(mut self, flag: Flag, value: impl Into<String>) -> Self {
        self.flags.push((flag, value.into()));
        self
    }

    pub fn command_line(&self) -> String {
        let words = self.flags.iter().map(|(flag, value)| {
            let is_plain = value.chars().all(|c| c.is_alphanumeric() || "_-.,/".contains(c));
            let value = value.replace(char::is_control, "?");
            format!("--{} {}", flag.id(), if is_plain { value } else { format!("\"{value}\"") })
        });
        words.collect::<Vec<_>>().join(" ")
    }
}

impl DataError {
    /// Whether flags could make the file readable. A cause says so by naming one.
    pub fn is_unclear(&self) -> bool {
        !self.readings.is_empty()
            || Flag::ALL.iter().any(|flag| self.cause.contains(&format!("--{}", flag.id())))
    }

    fn unclear(cause: impl Into<String>, readings: impl IntoIterator<Item = Reading>) -> Self {
        /// A longer list would bury the cause.
        const MOST: usize = 12;
        Self { cause: cause.into(), readings: readings.into_iter().take(MOST).collect() }
    }
}

impl From<String> for DataError {
    fn from(cause: String) -> Self {
        Self { cause, readings: Vec::new() }
    }
}

impl fmt::Display for DataError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.cause)?;
        let flags: Vec<_> = self.readings.iter().map(Reading::command_line).collect();
        let width = flags.iter().map(|flags| flags.chars().count()).max().unwrap_or(0);
        if width > 0 {
            out.write_str(". Add the flags that fit:")?;
        }
        for (flags, reading) in flags.iter().zip(&self.readings) {
            write!(out, "\n    {flags:width$}  {}", reading.meaning)?;
        }
        Ok(())
    }
}

/// Whether text that starts like a scenario is a data file after all: its last line is a row.
pub(super) fn is_table(text: &str) -> bool {
    let is_content = |line: &&str| {
        !cells::is_blank(line) && cells::comment(line).is_none() && !blocks::is_terminator(line)
    };
    let is_row = |line: &str| {
        let numbers = |separator: Separator| cells::census(&separator.cells(line)).0;
        cells::number(line.trim()).is_some()
            || !line.contains(['=', ']'])
                && Separator::ALL.into_iter().any(|with| numbers(with) >= 2)
    };
    layout::declared_separator(text).is_some() || text.lines().rfind(is_content).is_some_and(is_row)
}

/// Sorts points into profiles as they come.
#[derive(Default)]
struct Collector {
    profiles: Vec<Profile>,
    /// The index of each profile, and that of the last one used, which most points belong to.
    places: HashMap<ProfileKey, usize>,
    last: Option<(ProfileKey, usize)>,
}

/// A profile's t and ν, its scheme and member, and its number among those that have no time.
type ProfileKey = ([Option<u64>; 2], [Option<usize>; 2], usize);

impl Collector {
    /// The profile that is like `empty`. `number` tells apart those that have no time.
    fn profile(&mut self, empty: &Profile, number: usize) -> Result<&mut Profile, String> {
        let wanted =
            ([empty.t, empty.nu].map(|value| value.map(key)), [empty.scheme, empty.member], number);
        let place = match self.last {
            Some((last, place)) if last == wanted => place,
            _ => {
                self.places.try_reserve(1).map_err(|_| TOO_MANY_ROWS)?;
                *self.places.entry(wanted).or_insert(self.profiles.len())
            }
        };
        if place == self.profiles.len() {
            push(&mut self.profiles, empty.clone())?;
        }
        self.last = Some((wanted, place));
        Ok(&mut self.profiles[place])
    }
}

/// A hashable key that is equal for equal numbers. Adding zero turns −0 into 0.
fn key(value: f64) -> u64 {
    (value + 0.0).to_bits()
}

/// Whether there are at least two values, and they strictly rise or strictly fall.
fn is_monotone(values: &[f64]) -> bool {
    values.len() > 1 && (values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b))
}

const TOO_MANY_ROWS: &str = "there is not enough memory for so many rows";

/// Adds a row, or fails where `Vec::push` would abort for lack of memory.
fn push<T>(rows: &mut Vec<T>, row: T) -> Result<(), String> {
    rows.try_reserve(1).map_err(|_| TOO_MANY_ROWS)?;
    rows.push(row);
    Ok(())
}

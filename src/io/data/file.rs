//! A data file of any format, opened and ready to give its runs.

use std::path::Path;

use ndarray::Axis;

use super::field::{self, Field};
use super::header::Role;
use super::{
    DataError, Flag, Hints, Purpose, Reading, Results, Shape, contents, coordinates, is_monotone,
    rows,
};
use crate::io::Format;
use crate::io::arrays::ArrayFile;
use crate::io::xlsx::Workbook;
use crate::support::progress::Progress;
use crate::support::{format, suggest};

/// Text has been read whole, while a binary file is read only as far as it is needed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum DataSource {
    Text(String),
    Binary(Format),
}

pub(crate) struct DataFile(Contents);

enum Contents {
    Table(Results),
    Field(Box<Field>),
}

impl DataFile {
    pub fn open(
        path: &Path,
        source: &DataSource,
        hints: &Hints,
        purpose: Purpose,
        progress: &Progress,
    ) -> Result<Self, DataError> {
        let mut results = match source {
            DataSource::Text(_) if hints.array.is_some() => {
                return Err("--array: a table has no arrays; use --columns".to_owned().into());
            }
            DataSource::Text(text) => rows::read(text, hints, purpose, progress)?,
            DataSource::Binary(Format::Xlsx) => sheet(path, hints, purpose, progress)?,
            DataSource::Binary(format) => {
                let file = ArrayFile::open(path, *format, progress)?;
                let arrays = contents::solution(&file, hints)?;
                match array_table(&file, &arrays, hints, progress)? {
                    Some(results) => results,
                    None => {
                        let field = Field::new(file, arrays, hints, progress)?;
                        return Ok(Self(Contents::Field(Box::new(field))));
                    }
                }
            }
        };
        if let Some(member) = hints.member {
            let count = members_of(&results).len();
            let is_numbered = results.profiles.iter().any(|profile| profile.member.is_some());
            results.profiles.retain(|profile| profile.member.unwrap_or(0) == member);
            if results.profiles.is_empty() && is_numbered {
                return Err(format!("--member: no row has the member {member}").into());
            }
            if results.profiles.is_empty() {
                return Err(field::no_member(member, count).into());
            }
        }
        Ok(Self(Contents::Table(results)))
    }

    /// The runs that are wanted, of which there is at least one. A file of one run does not number it.
    pub fn members(&self) -> Vec<Option<usize>> {
        match &self.0 {
            Contents::Table(results) => members_of(results),
            Contents::Field(field) => {
                field.members.clone().map_or(vec![None], |all| all.map(Some).collect())
            }
        }
    }

    /// `reads_on` says that the next run will be wanted too.
    pub fn run(
        &mut self,
        member: Option<usize>,
        reads_on: bool,
        progress: &Progress,
    ) -> Result<Results, String> {
        match &mut self.0 {
            Contents::Field(field) => field.run(member, reads_on, progress),
            Contents::Table(all) => Ok(Results {
                profiles: all
                    .profiles
                    .iter()
                    .filter(|profile| profile.member == member)
                    .cloned()
                    .collect(),
                schemes: all.schemes.clone(),
                notes: all.notes.clone(),
                ..*all
            }),
        }
    }
}

/// A few lines that show what a file holds: its first, or a list of its arrays.
#[cfg(feature = "gui")]
pub(crate) fn outline(path: &Path, source: &DataSource, progress: &Progress) -> Vec<String> {
    const LINES: usize = 7;
    let start = |text: &str| {
        let visible =
            |line: &str| line.chars().take(120).collect::<String>().replace(char::is_control, "  ");
        text.lines().filter(|line| !line.trim().is_empty()).take(LINES).map(visible).collect()
    };
    let lines = match source {
        DataSource::Text(text) => Ok(start(text)),
        DataSource::Binary(Format::Xlsx) => {
            Workbook::open(path, progress).and_then(|book| match &book.sheets[..] {
                [(_, only)] => Ok(start(&book.text(only, progress)?)),
                sheets => {
                    Ok(sheets.iter().take(LINES).map(|(name, _)| suggest::excerpt(name)).collect())
                }
            })
        }
        DataSource::Binary(format) => ArrayFile::open(path, *format, progress).map(|file| {
            file.arrays.iter().take(LINES).map(|array| array.title().replace('`', "")).collect()
        }),
    };
    lines.unwrap_or_default()
}

fn members_of(results: &Results) -> Vec<Option<usize>> {
    let mut members: Vec<_> = results.profiles.iter().map(|profile| profile.member).collect();
    members.sort_unstable();
    members.dedup();
    members
}

/// The sheet that is named, or else the only one that holds a table.
fn sheet(
    path: &Path,
    hints: &Hints,
    purpose: Purpose,
    progress: &Progress,
) -> Result<Results, DataError> {
    let book = Workbook::open(path, progress)?;
    let is_wanted = |name: &str| {
        hints.array.as_ref().is_none_or(|wanted| wanted.eq_ignore_ascii_case(name.trim()))
    };
    let (mut table, mut names) = (None, Vec::new());
    for (name, region) in book.sheets.iter().filter(|(name, _)| is_wanted(name)) {
        let text = book.text(region, progress)?;
        let is_row = |line: &&str| line.split('\t').any(|cell| cell.parse::<f64>().is_ok());
        if hints.array.is_some() || text.lines().filter(is_row).nth(1).is_some() {
            names.push(name);
            table = Some(text);
        }
    }
    match (&names[..], &table, &hints.array) {
        ([name], Some(text), _) => {
            let mut results = rows::read(text, hints, purpose, progress)?;
            results.notes[0].insert_str(0, &format!("sheet `{}`, ", suggest::excerpt(name)));
            Ok(results)
        }
        ([], _, Some(wanted)) => {
            let names = book.sheets.iter().map(|(name, _)| name.as_str());
            Err(format!("--array: {}", suggest::unknown("sheet", wanted, names)).into())
        }
        ([], ..) => Err("no sheet has rows of numbers".to_owned().into()),
        _ => {
            let readings = names.iter().map(|name| {
                Reading::new(Flag::Array, *name, format!("the sheet `{}`", suggest::excerpt(name)))
            });
            Err(DataError::unclear("several sheets hold numbers", readings))
        }
    }
}

/// Arrays that are the columns of a table: because the user names those, or because there are
/// just two, and the first rises as x does.
fn array_table(
    file: &ArrayFile,
    arrays: &[usize],
    hints: &Hints,
    progress: &Progress,
) -> Result<Option<Results>, DataError> {
    let first = &file.arrays[arrays[0]];
    let is_bare = [Role::X, Role::T]
        .into_iter()
        .all(|role| contents::coordinate(file, first, role).is_none());
    let may_be_pair = is_bare
        && arrays.len() == 1
        && hints.axes.is_empty()
        && !hints.times.are_several()
        && matches!(first.shape[..], [count, 2] | [2, count] if count > 2);
    if hints.columns.is_empty() && !may_be_pair {
        return Ok(None);
    }
    let mut columns: Vec<Vec<f64>> = Vec::new();
    for array in arrays.iter().map(|&index| &file.arrays[index]) {
        let axis = match array.shape[..] {
            [_] | [1, _] => None,
            // Too many columns to be those that are named, so they are the rows.
            [rows, wide]
                if !hints.takes_rest && rows < wide && rows == hints.columns.len().max(2) =>
            {
                Some(0)
            }
            [_, _] => Some(1),
            _ => {
                return Err(
                    format!("--columns needs a table, not {}; use --axes", array.title()).into()
                );
            }
        };
        let values = file.read(array, None, progress)?;
        if let Some(imaginary) = values.imaginary {
            coordinates::drop_imaginary(
                &Vec::from_iter(values.real.clone()),
                &Vec::from_iter(imaginary),
            )?;
        }
        match axis {
            Some(axis) => columns.extend(
                values.real.axis_iter(Axis(axis)).map(|column| column.iter().copied().collect()),
            ),
            None => columns.push(values.real.into_iter().collect()),
        }
    }
    if hints.columns.is_empty() && !is_monotone(&columns[0]) {
        return Ok(None);
    }
    if columns.iter().any(|column| column.len() != columns[0].len()) {
        return Err("--array: the arrays differ in length".to_owned().into());
    }
    let mut text = String::new();
    for row in 0..columns[0].len() {
        columns.iter().for_each(|column| text.extend([&format::round_trip(column[row]), "\t"]));
        text.push('\n');
    }
    let mut results = rows::read(&text, hints, Purpose::Results, progress)?;
    results.notes[0].insert_str(0, &format!("{} as a table, ", first.title()));
    if let Some(nu) = contents::coordinate(file, first, Role::Nu).filter(|nu| nu.count() == 1.0) {
        let nu = file.read(nu, None, progress)?.real.first().copied();
        results.profiles.iter_mut().for_each(|profile| profile.nu = profile.nu.or(nu));
        results.shape = Shape::Arrays;
    }
    Ok(Some(results))
}

//! A data file of any format, opened and ready to give its runs.
//!
//! Text, a sheet, and arrays that are columns all become a table, which `rows` reads whole. Other
//! arrays are a field, which is read as its runs are asked for.

use std::path::{Path, PathBuf};

use super::field::{self, StoredField};
use super::groups::OwnCoordinates;
use super::numbered_header::TableOrigin;
use super::{
    DataError, Flag, Hints, Purpose, Reading, Results, Times, array_table, contents, rows, steps,
};
use crate::io::arrays::ArrayFile;
use crate::io::xlsx::{UNCALCULATED, Workbook};
use crate::io::{Format, foreign};
use crate::support::progress::Progress;
use crate::support::suggest::{self, excerpt};

/// Text has been read whole, while a binary file is read only as far as it is needed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum DataSource {
    Text(String),
    Binary(Format),
    /// A file for each time, in order, with any warnings from choosing those files.
    Steps {
        files: Vec<StepFile>,
        warnings: Vec<String>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct StepFile {
    /// Enough of its path to tell it from the others.
    pub name: String,
    pub path: PathBuf,
    pub source: DataSource,
}

pub(crate) struct DataFile(Contents);

enum Contents {
    Whole(Results),
    Field(Box<StoredField>),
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
            DataSource::Text(text) => text_table(text, hints, purpose, progress)?,
            DataSource::Steps { files, warnings } => step_files(files, warnings, hints, progress)?,
            DataSource::Binary(Format::Xlsx) => sheet(path, hints, purpose, progress)?,
            DataSource::Binary(format) => {
                let file = ArrayFile::open(path, *format, progress)?;
                let arrays = contents::solution(&file, hints)?;
                if let Some(results) = array_table::read(&file, &arrays, hints, progress)? {
                    results
                } else if let Some(own) = OwnCoordinates::find(&file, &arrays) {
                    own.read(&file, &arrays, hints, progress)?
                } else {
                    let field = StoredField::new(file, arrays, hints, progress)?;
                    return Ok(Self(Contents::Field(Box::new(field))));
                }
            }
        };
        if let Some(member) = hints.member {
            keep_member(&mut results, member)?;
        }
        Ok(Self(Contents::Whole(results)))
    }

    /// The runs that are wanted, of which there is at least one. A file of one run does not number it.
    pub fn members(&self) -> Vec<Option<usize>> {
        match &self.0 {
            Contents::Whole(results) => members_of(results),
            Contents::Field(field) => {
                field.members.clone().map_or(vec![None], |all| all.map(Some).collect())
            }
        }
    }

    /// One run. `reads_on` says that the next will be wanted too.
    pub fn run(
        &mut self,
        member: Option<usize>,
        reads_on: bool,
        progress: &Progress,
    ) -> Result<Results, String> {
        match &mut self.0 {
            Contents::Field(field) => field.run(member, reads_on, progress),
            Contents::Whole(all) => {
                let own = all.profiles.iter().filter(|profile| profile.member == member);
                Ok(Results {
                    profiles: own.cloned().collect(),
                    schemes: all.schemes.clone(),
                    notes: all.notes.clone(),
                    warnings: all.warnings.clone(),
                    ..*all
                })
            }
        }
    }
}

/// A few lines that show what a file holds: its first, or a list of its arrays.
#[cfg(feature = "gui")]
pub(crate) fn outline(path: &Path, source: &DataSource, progress: &Progress) -> Vec<String> {
    const LINES: usize = 7;
    const LINE_LENGTH: usize = 120;
    let visible = |line: &str| {
        line.chars().take(LINE_LENGTH).collect::<String>().replace(char::is_control, "  ")
    };
    let start = |text: &str| {
        text.lines().filter(|line| !line.trim().is_empty()).take(LINES).map(visible).collect()
    };
    let lines = match source {
        DataSource::Text(text) => Ok(start(text)),
        DataSource::Steps { files, .. } => {
            let first = outline(&files[0].path, &files[0].source, progress);
            let heading =
                visible(&format!("{}. The first:", describe_steps(files).replace('`', "")));
            Ok(std::iter::once(heading).chain(first).take(LINES).collect())
        }
        DataSource::Binary(Format::Xlsx) => {
            Workbook::open(path, progress).and_then(|book| match &book.sheets[..] {
                [(_, only)] => Ok(start(&book.text(only, progress)?)),
                sheets => Ok(sheets.iter().take(LINES).map(|(name, _)| excerpt(name)).collect()),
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

fn keep_member(results: &mut Results, member: usize) -> Result<(), String> {
    let is_numbered = results.profiles.iter().any(|profile| profile.member.is_some());
    results.profiles.retain(|profile| profile.member.unwrap_or(0) == member);
    if !results.profiles.is_empty() {
        Ok(())
    } else if is_numbered {
        Err(format!("--member: no row has the member {member}"))
    } else {
        Err(field::no_member(member, 1))
    }
}

fn text_table(
    text: &str,
    hints: &Hints,
    purpose: Purpose,
    progress: &Progress,
) -> Result<Results, DataError> {
    if let Some(cause) = foreign::text(text) {
        return Err(cause.to_owned().into());
    }
    if hints.array.is_some() {
        return Err("--array: a table has no arrays; use --columns".to_owned().into());
    }
    rows::read(text, TableOrigin::Text, hints, purpose, progress)
}

/// One file of a run that has a file for each time. The user's times are those of the whole run.
pub(crate) fn read_step(
    path: &Path,
    source: &DataSource,
    hints: &Hints,
    progress: &Progress,
) -> Result<Results, DataError> {
    let hints = Hints { times: Times::Unstated, ..hints.clone() };
    let mut file = DataFile::open(path, source, &hints, Purpose::Results, progress)?;
    match file.members()[..] {
        [only] => Ok(file.run(only, false, progress)?),
        _ => Err("it holds several runs; pick one with --member".to_owned().into()),
    }
}

fn describe_steps(files: &[StepFile]) -> String {
    let [first, last] = [0, files.len() - 1].map(|index| excerpt(&files[index].name));
    format!("{} files from `{first}` to `{last}`, one for each time", files.len())
}

fn step_files(
    files: &[StepFile],
    warnings: &[String],
    hints: &Hints,
    progress: &Progress,
) -> Result<Results, DataError> {
    let mut read = Vec::new();
    for StepFile { name, path, source } in files {
        let in_file = |error: DataError| DataError {
            cause: format!("`{}`: {}", excerpt(name), error.cause),
            ..error
        };
        read.push((name.clone(), read_step(path, source, hints, progress).map_err(in_file)?));
    }
    let mut results = steps::join(read, hints)
        .map_err(|cause| format!("{cause}; to compare the files one by one, list them"))?;
    results.notes[0].insert_str(0, &format!("{}, with ", describe_steps(files)));
    results.warnings.extend_from_slice(warnings);
    Ok(results)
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
    let is_number = |cell: &str| cell == UNCALCULATED || cell.parse::<f64>().is_ok();
    let (mut table, mut names) = (None, Vec::new());
    for (name, region) in book.sheets.iter().filter(|(name, _)| is_wanted(name)) {
        let text = book.text(region, progress)?;
        let mut rows = text.lines().filter(|line| line.split('\t').any(is_number));
        if hints.array.is_some() || rows.nth(1).is_some() {
            names.push(name);
            table = Some(text);
        }
    }
    match (&names[..], &table, &hints.array) {
        ([name], Some(text), _) => {
            let mut results = rows::read(text, TableOrigin::Sheet, hints, purpose, progress)?;
            results.notes[0].insert_str(0, &format!("sheet `{}`, ", excerpt(name)));
            Ok(results)
        }
        ([], _, Some(wanted)) => {
            let names = book.sheets.iter().map(|(name, _)| name.as_str());
            Err(format!("--array: {}", suggest::unknown("sheet", wanted, names)).into())
        }
        ([], ..) => Err("no sheet has rows of numbers".to_owned().into()),
        _ => {
            let readings = names.iter().map(|name| {
                Reading::new(Flag::Array, *name, format!("the sheet `{}`", excerpt(name)))
            });
            Err(DataError::unclear("several sheets hold numbers", readings))
        }
    }
}

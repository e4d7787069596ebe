//! `burgers tables`: the published tables, computed again.

use std::io::{self, Write};

use clap::{Arg, ArgMatches, Command};

use super::report::Report;
use super::{CommandError, flags, table};
use crate::export::sheets;
use crate::figure::{Body, Figure};
use crate::scenario::InputError;
use crate::study::tables::{self, OTHER_MISPRINTS, Status, TABLES};
use crate::support::progress::Progress;
use crate::support::suggest;
use crate::view;

pub(super) fn command() -> Command {
    let ids = Arg::new("id").value_name("ID").num_args(1..).value_delimiter(',');
    Command::new("tables")
        .about("Recompute the tables that the papers print")
        .after_help("Example:\n  burgers tables kutluay-4 ali-2")
        .args([
            ids.help("kutluay-1 to kutluay-7, inan-1 to inan-6, or ali-2 to ali-6 (default all)"),
            flags::csv(),
        ])
}

pub(super) fn execute(matches: &ArgMatches, progress: &Progress) -> Result<(), CommandError> {
    let all: Vec<_> = TABLES.iter().collect();
    let named = matches
        .get_many::<String>("id")
        .into_iter()
        .flatten()
        .map(|id| suggest::choose("table", id, &all, |table| table.id));
    let named =
        suggest::without_repeats(named.collect::<Result<_, _>>().map_err(InputError::general)?);
    let mut report = Report::new(matches, progress)?;
    let tables = tables::recompute(if named.is_empty() { &all } else { &named }, progress)?;
    report.sheet("csv", &sheets::tables(&tables));
    let mismatched = tables.iter().filter(|table| table.count(Status::Mismatch) > 0);
    report.finish(
        mismatched.map(|table| format!("{} does not match", table.table.id)).collect(),
        |out| {
            tables
                .iter()
                .try_for_each(|table| print(out, table.table.id, &view::tables::figure(table)))?;
            if named.is_empty() {
                writeln!(
                    out,
                    "Other misprints in the papers:\n  {}\n",
                    OTHER_MISPRINTS.join("\n  ")
                )?;
            }
            writeln!(out, "In all, {}", view::tables::tally(&tables))
        },
    )
}

fn print(out: &mut dyn Write, id: &str, figure: &Figure) -> io::Result<()> {
    let Body::Table(body) = &figure.body else { return Ok(()) };
    writeln!(out, "{id}: {}\n{}\n", figure.title, figure.captions.join("\n"))?;
    // Headings of fewer lines sit at the bottom.
    let depth = body.headings.iter().map(|heading| heading.lines().count()).max().unwrap_or(0);
    let line = |up: usize| {
        body.headings
            .iter()
            .map(|heading| heading.lines().rev().nth(up).unwrap_or_default().to_owned())
            .collect()
    };
    let rows: Vec<Vec<_>> =
        body.rows.iter().map(|row| row.iter().map(|cell| cell.text.clone()).collect()).collect();
    table::write(out, &(0..depth).rev().map(line).collect::<Vec<_>>(), &rows)?;
    writeln!(out)
}

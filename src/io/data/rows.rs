//! A table of numbers as results.
//!
//! Once `columns` has said what each column holds, every value of u goes to the profile of its
//! time, ν, scheme and run. Rows that have no time are then split into blocks.

use std::collections::HashMap;

use super::blocks::Label;
use super::columns::ColumnRoles;
use super::numbered_header::TableOrigin;
use super::role::DataRole;
use super::table::{EmptyRows, TextRow, TextTable};
use super::{
    Collector, DataError, Hints, Point, Profile, Purpose, Remarks, Results, Shape, blocks, push,
    units,
};
use crate::support::progress::Progress;
use crate::support::suggest::excerpt;

pub(super) fn read(
    text: &str,
    origin: TableOrigin,
    hints: &Hints,
    purpose: Purpose,
    progress: &Progress,
) -> Result<Results, DataError> {
    let (text, labels) = blocks::without_labels(text.trim_start_matches('\u{feff}'));
    let mut table = TextTable::new(&text, origin, progress)?;
    if !matches!(hints.axes[..], [] | [DataRole::T, DataRole::X] | [DataRole::X, DataRole::T]) {
        return Err("--axes: a table's rows and columns are `t,x` or `x,t`".to_owned().into());
    }
    let x_is_a_row =
        hints.axes == [DataRole::T, DataRole::X] && hints.columns.contains(&DataRole::X);
    let warning = table.find_numbered_header(x_is_a_row);
    let mut skipped = None;
    if !hints.columns.is_empty() {
        table.ignore_unfit_header();
        skipped = table.skip_settings();
    }
    let outcome = if x_is_a_row {
        read_transposed(&table, hints, purpose, progress)
    } else {
        read_table(&table, &labels, hints, purpose)
    };
    let mut results = outcome.map_err(|mut error| {
        if hints.columns.is_empty()
            && let Some(line) = table.skip_settings()
        {
            error.cause += &format!(
                "; if the rows begin after line {line}, --columns passes over what is above them"
            );
        }
        error
    })?;
    if let Some(line) = skipped {
        let note = format!("the numbers up to line {line} are passed over, as they are not rows");
        results.notes.push(note);
    }
    results.warnings.extend(warning);
    Ok(results)
}

fn read_transposed(
    table: &TextTable,
    hints: &Hints,
    purpose: Purpose,
    progress: &Progress,
) -> Result<Results, DataError> {
    let hints = Hints { axes: Vec::new(), ..hints.clone() };
    let mut results = read(&table.transposed()?, TableOrigin::Numbers, &hints, purpose, progress)?;
    results.notes[0].insert_str(0, "rows as columns, ");
    Ok(results)
}

fn read_table(
    table: &TextTable,
    labels: &[Label],
    hints: &Hints,
    purpose: Purpose,
) -> Result<Results, DataError> {
    let columns = ColumnRoles::choose(table, hints, purpose)?;
    let is_all_u = columns.u.len() == table.columns().len();
    let empty_rows = if is_all_u { EmptyRows::AreValues } else { EmptyRows::AreBlank };
    let (mut collector, mut schemes, mut count) = (Collector::default(), HashMap::new(), 0);
    table.each_row(empty_rows, |row| {
        count += 1;
        take_row(row, count, &columns, &mut schemes, &mut collector)
    })?;
    let is_row_of_places = !columns.are_times && columns.u.len() > 1;
    let has_x = columns.x.is_some() || is_row_of_places && columns.headings.is_some();
    let shape = if columns.are_times {
        Shape::Labelled
    } else if is_row_of_places {
        Shape::Rows
    } else {
        Shape::Points
    };
    let mut remarks = Remarks::default();
    remarks.note(describe(table, &columns));
    remark_on_gaps(table, &mut remarks);
    honour_units(table, &columns, &mut collector.profiles, &mut remarks);
    let mut results = Results::new(collector.profiles, has_x, shape, remarks);
    if shape == Shape::Points && columns.t.is_none() {
        split_into_blocks(&mut results, labels, hints);
    }
    let mut schemes: Vec<_> = schemes.into_iter().collect();
    schemes.sort_by_key(|&(_, index)| index);
    results.schemes = schemes.into_iter().map(|(name, _)| name).collect();
    Ok(results)
}

fn remark_on_gaps(table: &TextTable, remarks: &mut Remarks) {
    if let Some(line) = table.empty_cell.get() {
        remarks.note(format!("an empty u is NaN, as on line {line}"));
    }
    if let Some(line) = table.empty_row.get() {
        remarks.warn(format!(
            "Line {line} of the data has only empty cells, which are taken as NaN. If it is no \
             row at all, delete it."
        ));
    }
}

fn honour_units(
    table: &TextTable,
    columns: &ColumnRoles,
    profiles: &mut [Profile],
    remarks: &mut Remarks,
) {
    let unit = |column: Option<usize>| table.header()?.unit(column?);
    let u = columns.u.first().copied();
    for (role, column) in [(DataRole::X, columns.x), (DataRole::U, u), (DataRole::Nu, columns.nu)] {
        units::honour(role, unit(column), remarks);
    }
    let time_unit = units::honour(DataRole::T, unit(columns.t), remarks);
    for profile in profiles {
        profile.t = profile.t.map(|t| time_unit.to_seconds(t));
    }
}

/// Makes a profile of each block of rows. Labels give the times only if every block has one.
fn split_into_blocks(results: &mut Results, labels: &[Label], hints: &Hints) {
    let (runs, has_x) = (std::mem::take(&mut results.profiles), results.has_x);
    let count = runs.len();
    for run in runs {
        results.profiles.extend(blocks::split(run, labels, has_x, hints.times.are_several()));
    }
    if results.profiles.len() > count {
        results.notes[0] += &format!(", in {} blocks", results.profiles.len());
        results.shape = Shape::Labelled;
    }
    if results.profiles.iter().all(|profile| profile.t.is_some()) {
        results.notes[0] += ", with t from the line above the rows";
        results.shape = Shape::Labelled;
    } else {
        for profile in &mut results.profiles {
            profile.t = None;
        }
    }
}

/// Adds each u of a row to its profile. `number` counts the rows.
fn take_row(
    row: &TextRow,
    number: usize,
    columns: &ColumnRoles,
    schemes: &mut HashMap<String, usize>,
    collector: &mut Collector,
) -> Result<(), String> {
    let optional = |column: Option<usize>, name| column.map(|at| row.finite(at, name)).transpose();
    let name = columns.scheme.map(|column| row.text(column, "scheme")).transpose()?;
    let scheme = name.map(|name| {
        let next = schemes.len();
        schemes.get(name).copied().unwrap_or_else(|| *schemes.entry(name.into()).or_insert(next))
    });
    let member = columns.member.map(|column| {
        let text = row.text(column, "member")?;
        let whole = text.trim_end_matches(".0").parse();
        whole.map_err(|_| format!("member is `{}`, not a whole number from 0", excerpt(text)))
    });
    let x = optional(columns.x, "x")?;
    let mut empty = Profile {
        t: optional(columns.t, "t")?,
        nu: optional(columns.nu, "nu")?,
        scheme,
        member: member.transpose()?,
        points: Vec::new(),
    };
    for (place, &column) in columns.u.iter().enumerate() {
        let heading = columns.headings.as_ref().map(|headings| headings[place]);
        let (profile, x) = if columns.are_times {
            empty.t = heading;
            (collector.profile(&empty, place)?, x)
        } else if columns.u.len() == 1 {
            (collector.profile(&empty, 0)?, x)
        } else {
            (collector.profile(&empty, number)?, heading)
        };
        let x = x.unwrap_or(profile.points.len() as f64);
        push(&mut profile.points, Point { x, u: row.value(column, "u")?, line: row.line })?;
    }
    Ok(())
}

/// As in "x from `pos`, u from column 3".
fn describe(table: &TextTable, columns: &ColumnRoles) -> String {
    let name = |column: usize| match table.header().map(|header| &header.names[column]) {
        Some(name) if !name.is_empty() => format!("`{}`", excerpt(name)),
        _ => format!("column {}", column + 1),
    };
    let single = [("x", columns.x), ("t", columns.t), ("ν", columns.nu)];
    let mut clauses: Vec<String> = single
        .iter()
        .filter_map(|&(role, column)| Some(format!("{role} from {}", name(column?))))
        .collect();
    let headed = |what| {
        if columns.headings.is_some() {
            format!(", with {what} from the header")
        } else {
            String::new()
        }
    };
    clauses.push(match columns.u[..] {
        [u] if columns.are_times => format!("u from {}{}", name(u), headed("t")),
        [u] => format!("u from {}", name(u)),
        _ if columns.are_times => {
            format!("a column of u for each of {} times{}", columns.u.len(), headed("t"))
        }
        _ => format!("a row of {} values of u for each time{}", columns.u.len(), headed("x")),
    });
    clauses.join(", ")
}

//! A table of numbers as results.

use std::collections::HashMap;

use super::blocks::Label;
use super::columns::Columns;
use super::header::Role;
use super::table::{Row, Table};
use super::{Collector, DataError, Hints, Point, Profile, Purpose, Results, Shape, blocks, push};
use crate::support::progress::Progress;
use crate::support::suggest::excerpt;

pub(super) fn read(
    text: &str,
    hints: &Hints,
    purpose: Purpose,
    progress: &Progress,
) -> Result<Results, DataError> {
    let (text, labels) = blocks::without_labels(text.trim_start_matches('\u{feff}'));
    let mut table = Table::new(&text, progress)?;
    let mut skipped = None;
    if !hints.columns.is_empty() {
        table.ignore_unfit_header();
        skipped = table.skip_settings();
    } else if let Some(line) = Table::new(&text, progress)?.skip_settings() {
        let advice = format!(
            "; if the rows begin after line {line}, --columns passes over what is above them"
        );
        return read_table(table, &labels, hints, purpose, progress)
            .map_err(|error| DataError { cause: error.cause + &advice, ..error });
    }
    let mut results = read_table(table, &labels, hints, purpose, progress)?;
    results.notes.extend(skipped.map(|line| {
        format!("the numbers up to line {line} are passed over, as they are not rows")
    }));
    Ok(results)
}

fn read_table(
    table: Table,
    labels: &[Label],
    hints: &Hints,
    purpose: Purpose,
    progress: &Progress,
) -> Result<Results, DataError> {
    if !matches!(hints.axes[..], [] | [Role::T, Role::X] | [Role::X, Role::T]) {
        return Err("--axes: a table's rows and columns are `t,x` or `x,t`".to_owned().into());
    }
    if hints.axes == [Role::T, Role::X] && hints.columns.contains(&Role::X) {
        let mut hints = hints.clone();
        hints.axes.clear();
        let mut results = read(&table.transposed()?, &hints, purpose, progress)?;
        results.notes[0].insert_str(0, "rows as columns, ");
        return Ok(results);
    }
    let columns = Columns::choose(&table, hints, purpose)?;
    let (mut collector, mut schemes, mut count) = (Collector::default(), HashMap::new(), 0);
    table.each_row(|row| {
        count += 1;
        take_row(row, count, &columns, &mut schemes, &mut collector)
    })?;
    let is_row_of_places = !columns.are_times && columns.u.len() > 1;
    let has_x = columns.x.is_some() || is_row_of_places && columns.headings.is_some();
    let mut profiles = collector.profiles;
    let mut shape = match columns.are_times {
        true => Shape::Labelled,
        false if is_row_of_places => Shape::Rows,
        false => Shape::Points,
    };
    let mut note = describe(&table, &columns);
    if shape == Shape::Points && columns.t.is_none() {
        let (runs, several) = (profiles.len(), hints.times.are_several());
        profiles = profiles
            .into_iter()
            .flat_map(|run| blocks::split(run, labels, has_x, several))
            .collect();
        if profiles.iter().any(|profile| profile.t.is_none()) {
            profiles.iter_mut().for_each(|profile| profile.t = None);
        }
        let is_labelled = profiles.iter().any(|profile| profile.t.is_some());
        if profiles.len() > runs {
            note += &format!(", in {} blocks", profiles.len());
        }
        if is_labelled {
            note += ", with t from the line above the rows";
        }
        if is_labelled || profiles.len() > runs {
            shape = Shape::Labelled;
        }
    }
    let mut schemes: Vec<_> = schemes.into_iter().collect();
    schemes.sort_by_key(|&(_, index)| index);
    let schemes = schemes.into_iter().map(|(name, _)| name).collect();
    Ok(Results { profiles, schemes, has_x, shape, notes: vec![note] })
}

fn take_row(
    row: &Row,
    number: usize,
    columns: &Columns,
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
        let (profile, x) = match columns.u.len() {
            _ if columns.are_times => {
                empty.t = heading;
                (collector.profile(&empty, place)?, x)
            }
            1 => (collector.profile(&empty, 0)?, x),
            _ => (collector.profile(&empty, number)?, heading),
        };
        let x = x.unwrap_or(profile.points.len() as f64);
        push(&mut profile.points, Point { x, u: row.number(column, "u")?, line: row.line })?;
    }
    Ok(())
}

/// As in "x from `pos`, u from column 3".
fn describe(table: &Table, columns: &Columns) -> String {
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

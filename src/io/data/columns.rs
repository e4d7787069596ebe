//! Which column of a table holds what.
//!
//! The user's `--columns` come first. Next is a header with a series such as `t=0, t=0.5`, which
//! makes the table wide, and then a header that names x, t or u. With no names, the numbers must
//! leave only one reading. Otherwise `readings` lists the likely ones.

use std::collections::HashSet;

use super::header::{self, Header};
use super::labels::{SeriesHeading, Stem};
use super::readings::{matrix_readings, point_readings, solutions, which_is_u};
use super::role::DataRole;
use super::table::{EmptyRows, TextTable};
use super::{DataError, Flag, Hints, Purpose, Reading, is_monotone, key, push};
use crate::support::suggest::excerpt;

/// A table of points has at most four columns: x, t, u and the exact solution. One with this many
/// and no names is probably a matrix of u.
const WIDE: usize = 5;

/// The index of the column that holds each thing.
#[derive(Clone, Debug, Default)]
pub(super) struct ColumnRoles {
    pub x: Option<usize>,
    pub t: Option<usize>,
    pub nu: Option<usize>,
    pub scheme: Option<usize>,
    pub member: Option<usize>,
    pub u: Vec<usize>,
    /// Whether the columns of u are times. Otherwise, if there are several, they are places.
    pub are_times: bool,
    /// Those times or places, if the header gives them.
    pub headings: Option<Vec<f64>>,
}

impl ColumnRoles {
    pub fn choose(table: &TextTable, hints: &Hints, purpose: Purpose) -> Result<Self, DataError> {
        match table.header() {
            _ if !hints.columns.is_empty() => Self::given(table, hints),
            Some(header) if let Some(series) = series(header) => Self::of_series(header, series),
            // pandas writes an index under an empty name, and one with fractions in it is x.
            Some(header) if header.width() == 2 && is_indexed_by_x(table, header) => {
                Ok(Self { x: Some(0), u: vec![1], ..Self::default() })
            }
            Some(header) if header.names_a_quantity() => Self::named(header, purpose),
            Some(header) => Self::unnamed(table, &header.unknown(), hints, purpose),
            None => Self::unnamed(table, &table.columns(), hints, purpose),
        }
    }

    /// The columns as the user names them. A header can still give their times or places.
    fn given(table: &TextTable, hints: &Hints) -> Result<Self, DataError> {
        let all = table.columns();
        if hints.columns.len() > all.len() {
            let (line, wanted, held) = (table.first_line(), hints.columns.len(), all.len());
            return Err(
                format!("--columns names {wanted} columns, but line {line} has {held}").into()
            );
        }
        let rest = std::iter::repeat(if hints.takes_rest { DataRole::U } else { DataRole::Other });
        let roles: Vec<_> = hints.columns.iter().copied().chain(rest).zip(all).collect();
        let every =
            |wanted| roles.iter().filter(move |(role, _)| *role == wanted).map(|pair| pair.1);
        let [x, t, nu, scheme, member] =
            [DataRole::X, DataRole::T, DataRole::Nu, DataRole::Scheme, DataRole::Member]
                .map(|role| every(role).next());
        let u: Vec<usize> = every(DataRole::U).collect();
        if u.len() > 1 && x.is_some() && t.is_some() {
            return Err("--columns: with both x and t, only one column can be u".to_owned().into());
        }
        let heading = |&column: &usize| SeriesHeading::parse(&table.header()?.names[column]);
        let series: Vec<SeriesHeading> =
            u.iter().map(heading).collect::<Option<_>>().unwrap_or_default();
        let has_stem = |stem| series.first().is_some_and(|first| first.stem == stem);
        let states_a_time = has_stem(Stem::T) && series.iter().any(|heading| heading.is_explicit);
        let x_runs_down =
            x.is_some() || hints.axes == [DataRole::X, DataRole::T] || has_stem(Stem::T);
        let are_times = t.is_none() && (u.len() > 1 || states_a_time) && x_runs_down;
        let headings = if are_times || u.len() > 1 { SeriesHeading::values(&series) } else { None };
        Ok(Self { x, t, nu, scheme, member, u, are_times, headings })
    }

    /// A series beside a column x is of times, and one beside a column t is of places.
    fn of_series(header: &Header, series: Vec<(usize, SeriesHeading)>) -> Result<Self, DataError> {
        let (u, headings): (Vec<usize>, Vec<SeriesHeading>) = series.into_iter().unzip();
        let mut rest = header.clone();
        for &column in &u {
            rest.roles[column] = (DataRole::Other, 0);
        }
        let others = Self::others(&rest)?;
        let are_times = match (others.x, others.t, headings[0].stem) {
            (Some(_), None, Stem::Nothing | Stem::U | Stem::T) => true,
            (None, None, Stem::T) if u.len() == header.width() => true,
            (None, Some(_), Stem::Nothing | Stem::U | Stem::X) => false,
            (Some(_), Some(_), _) => return Err(which_is_u(header, "several columns could be u")),
            _ => {
                let cause = format!("line {}: it is not clear what the columns are", header.line);
                let first = u[0].checked_sub(1).map(|skipped| "_,".repeat(skipped));
                let bare = format!("{}u...", "_,".repeat(u[0]));
                return Err(DataError::unclear(cause, matrix_readings(first.as_deref(), &bare)));
            }
        };
        Ok(Self { u, are_times, headings: SeriesHeading::values(&headings), ..others })
    }

    /// The columns of everything but u, by their names.
    fn others(header: &Header) -> Result<Self, DataError> {
        let find =
            |role| header.find(role).map_err(|cause| format!("{cause}; say which with --columns"));
        let (x, t, nu) = (find(DataRole::X)?, find(DataRole::T)?, find(DataRole::Nu)?);
        Ok(Self {
            x,
            t,
            nu,
            scheme: find(DataRole::Scheme)?,
            member: find(DataRole::Member)?,
            ..Self::default()
        })
    }

    /// If only one of x and u is named, the other may be the one column whose name says nothing.
    fn named(header: &Header, purpose: Purpose) -> Result<Self, DataError> {
        let (others, unknown) = (Self::others(header)?, header.unknown());
        let u = header.find(DataRole::U).map_err(|cause| which_is_u(header, &cause))?;
        let is_initial = |u: usize| header.names[u].eq_ignore_ascii_case("u0");
        let starts_with_u = |&column: &usize| header.names[column].starts_with(['u', 'U']);
        let is_numbered = header.roles.iter().any(|&(role, _)| role == DataRole::Index);
        let (x, u) = match (others.x, u, &unknown[..]) {
            (Some(_), Some(u), _)
                if purpose == Purpose::Results
                    && is_initial(u)
                    && solutions(header).filter(starts_with_u).count() > 1 =>
            {
                return Err(which_is_u(header, "`u0` may be only the initial data"));
            }
            (Some(x), Some(u), _) | (Some(x), None, &[u]) => (Some(x), u),
            (None, Some(u), &[x]) if x < u => (Some(x), u),
            (None, Some(u), []) if is_numbered && others.t.is_none() => (None, u),
            (x, _, _) => {
                let (missing, names) = (x.map_or("x", |_| "u"), excerpt(&header.names.join(", ")));
                return Err(which_is_u(
                    header,
                    &format!("no column of `{names}` is named {missing}"),
                ));
            }
        };
        Ok(Self { x, u: vec![u], ..others })
    }

    /// One column is u, and two are x and u. More are read only if the numbers leave one reading.
    fn unnamed(
        table: &TextTable,
        found: &[usize],
        hints: &Hints,
        purpose: Purpose,
    ) -> Result<Self, DataError> {
        let columns = |x, t, u: &[usize]| Ok(Self { x, t, u: u.to_vec(), ..Self::default() });
        let (line, count) = (table.first_line(), found.len());
        let [first, second] = match *found {
            [] => return Err(format!("line {line} has no column that could be u").into()),
            _ if !hints.axes.is_empty() => {
                let are_times = hints.axes == [DataRole::X, DataRole::T];
                return Ok(Self { u: found.to_vec(), are_times, ..Self::default() });
            }
            [u] => return columns(None, None, &[u]),
            [x, u] => return columns(Some(x), None, &[u]),
            [first, second, ..] => [first, second],
        };
        let leading = LeadingColumns::read(table, [first, second])?;
        let (rows, is_wide) = (leading.values[0].len(), count >= WIDE);
        if is_wide && rows == 1 {
            return columns(None, None, found);
        }
        // Fewer rows than this under a wide table are more likely to be a few times than a curve.
        const FEWEST_POINTS: usize = 4;
        if purpose == Purpose::InitialData && (!is_wide || rows >= FEWEST_POINTS) {
            return columns(Some(first), None, &[second]);
        }
        if count == 3
            && let Some(t) = leading.time()
        {
            return columns(Some(found[1 - t]), Some(found[t]), &found[2..]);
        }
        let first_row_may_be_x = is_wide && is_monotone(&table.first_row());
        if is_wide && leading.starts_with_u() && hints.times.are_several() && !first_row_may_be_x {
            return columns(None, None, found);
        }
        let cause =
            format!("line {line}: it is not clear which of the {count} columns are x, t and u");
        Err(DataError::unclear(cause, leading.readings(count, first_row_may_be_x)))
    }
}

/// Whether the first column has no name, while the second has one, and holds more than row numbers.
fn is_indexed_by_x(table: &TextTable, header: &Header) -> bool {
    let has_fraction = |leading: LeadingColumns| leading.values[0].iter().any(|x| x.fract() != 0.0);
    header.names[0].is_empty()
        && !header.names[1].is_empty()
        && matches!(header.roles[1].0, DataRole::U | DataRole::Other)
        && LeadingColumns::read(table, [0, 1]).is_ok_and(has_fraction)
}

/// The first two columns of a table with no names, which are the ones that may be coordinates.
struct LeadingColumns {
    values: [Vec<f64>; 2],
    /// How many different values each has.
    distinct: [usize; 2],
}

impl LeadingColumns {
    fn read(table: &TextTable, [first, second]: [usize; 2]) -> Result<Self, String> {
        let mut values = [Vec::new(), Vec::new()];
        table.each_row(EmptyRows::AreBlank, |row| {
            push(&mut values[0], row.value(first, "the first column")?)?;
            push(&mut values[1], row.value(second, "the second column")?)
        })?;
        let distinct = values
            .each_ref()
            .map(|values| values.iter().map(|&value| key(value)).collect::<HashSet<_>>().len());
        Ok(Self { values, distinct })
    }

    /// Which of the two is t, if they are a grid of x and t and only one can be the time: because
    /// it is constant, or because the other goes below zero.
    fn time(&self) -> Option<usize> {
        let Self { values, distinct } = self;
        if distinct[0].checked_mul(distinct[1]) != Some(values[0].len()) {
            return None;
        }
        let is_negative = values.each_ref().map(|values| values.iter().any(|&value| value < 0.0));
        (0..2).find(|&t| {
            let x = 1 - t;
            !is_negative[t] && distinct[x] > 1 && (distinct[t] == 1 || is_negative[x])
        })
    }

    /// The first u of each time is constant or wanders, but a coordinate rises or recurs.
    fn starts_with_u(&self) -> bool {
        let first = &self.values[0];
        !is_monotone(first) && [1, first.len()].contains(&self.distinct[0])
    }

    /// The likely readings of a table that has `count` columns.
    fn readings(&self, count: usize, first_row_may_be_x: bool) -> Vec<Reading> {
        /// So many rows in order suggest a curve, even if x starts again further down.
        const OPENING_ROWS: usize = 5;
        let first = &self.values[0];
        let mut readings = Vec::new();
        if first_row_may_be_x {
            let meaning = "x and u run along the rows, with x first";
            readings.push(Reading::new(Flag::Columns, "x,u...", meaning).and(Flag::Axes, "t,x"));
        }
        if is_monotone(first) {
            readings.extend(matrix_readings(Some(""), "u..."));
        } else if count >= WIDE {
            readings.extend(matrix_readings(None, "u..."));
        }
        readings
            .extend(point_readings(count, is_monotone(&first[..first.len().min(OPENING_ROWS)])));
        readings
    }
}

/// The columns that are one series of u, such as `u0, u1, u2` or `t=0, t=0.5`.
fn series(header: &Header) -> Option<Vec<(usize, SeriesHeading)>> {
    let numbered =
        header.names.iter().enumerate().filter(|(_, name)| !header::is_not_the_solution(name));
    let mut series: Vec<_> =
        numbered.filter_map(|(column, name)| Some((column, SeriesHeading::parse(name)?))).collect();
    let last = series.last()?.1;
    series.retain(|(_, heading)| heading.stem == last.stem);
    let has_other = |wanted| {
        let mut columns = (0..header.width()).filter(|&column| header.roles[column].0 == wanted);
        columns.any(|column| series.binary_search_by_key(&column, |found| found.0).is_err())
    };
    let is_series = match (series.len(), last.stem) {
        (1, stem) => {
            stem == Stem::T && last.is_explicit && has_other(DataRole::X) && !has_other(DataRole::T)
        }
        // Two columns such as `x1, x2` are only badly named.
        (2, Stem::U | Stem::X) => header.width() > 2,
        _ => true,
    };
    let is_series = is_series && !has_other(DataRole::U);
    // A spreadsheet may have sorted `u10` before `u2`.
    if SeriesHeading::values(&Vec::from_iter(series.iter().map(|found| found.1))).is_none() {
        series.sort_by(|a, b| a.1.value.total_cmp(&b.1.value));
    }
    is_series.then_some(series)
}

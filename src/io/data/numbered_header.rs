//! Whether a first line `0,1,2…` is a row of data, or the header that pandas writes over columns
//! that have no names.
//!
//! Two things tell. One is spelling: pandas writes a whole value as `1.0` and the number of a
//! column as `1`, while C's `%g` writes both alike. The other is whether the line continues the
//! rows beneath it. Where neither settles the matter, the likelier reading comes with a warning.

use super::cells::{Separator, TextLine, comment, lines, number};

/// Where the text of a table came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TableOrigin {
    Text,
    /// A workbook, which keeps no spelling.
    Sheet,
    /// This program wrote it from numbers, so it has no header.
    Numbers,
}

pub(super) struct FirstLine {
    pub is_header: bool,
    /// Whether the same line further down can only be the header again.
    pub may_recur: bool,
    pub warning: Option<String>,
}

/// How the rows beneath the line spell their whole numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    /// As `1`, like the line.
    Same,
    /// Only as `1.0`.
    Different,
    Unknown,
}

/// How the line would fit as the first row.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Continuity {
    Continues,
    Doubtful,
    Breaks,
}

/// `None` unless `first` counts its columns from 0, above rows that are not all integers too.
/// `is_x` says that the user expects x along the first row.
pub(super) fn judge(
    text: &str,
    first: TextLine,
    separator: Separator,
    origin: TableOrigin,
    is_x: bool,
) -> Option<FirstLine> {
    let names = separator.cells(first.text);
    let counts = names.iter().enumerate().all(|(column, name)| *name == column.to_string());
    if origin == TableOrigin::Numbers || !counts {
        return None;
    }
    let width = names.len();
    let rows =
        lines(text).filter(|line| line.number > first.number && comment(line.text).is_none());
    // pandas repeats its header when it appends to a file, and that is no evidence of spelling.
    let others = rows.clone().filter(|line| width == 1 || line.text != first.text);
    let spelling = spelling(others.flat_map(|line| separator.cells(line.text)))?;
    let spelling = if origin == TableOrigin::Sheet { Spelling::Unknown } else { spelling };

    let mut rows = rows.map(|line| separator.cells(line.text));
    let continuity = if is_x {
        let second: Vec<f64> = rows.next()?.into_iter().filter_map(number).collect();
        if is_even(&second) { Continuity::Doubtful } else { Continuity::Continues }
    } else {
        let below: Vec<f64> = rows.take(3).filter_map(|cells| number(cells.first()?)).collect();
        continuity(width, &below)
    };
    let (is_header, is_certain) = match (continuity, spelling) {
        (Continuity::Breaks, _) => (true, true),
        (Continuity::Continues, Spelling::Different) if is_x => (false, true),
        (_, Spelling::Different) | (Continuity::Doubtful, Spelling::Unknown) => (true, false),
        (Continuity::Doubtful, Spelling::Same) => (false, false),
        // A header over values that start from zero continues them too.
        (Continuity::Continues, _) => (false, origin == TableOrigin::Text || width > 1),
    };
    let doubt = match (is_header, origin) {
        (true, TableOrigin::Sheet) => {
            "as the header that pandas writes. If it is data, put names above it"
        }
        (true, _) => "as the header that pandas writes. If it is data, write its 0 as 0.0",
        (false, _) => "as data. If it is the header that pandas writes, save with header=False",
    };
    let line = first.number;
    Some(FirstLine {
        is_header,
        may_recur: spelling == Spelling::Different && width > 1,
        warning: (!is_certain)
            .then(|| format!("Line {line} of the data, `{}`, is taken {doubt}.", names.join(","))),
    })
}

/// `None` if every number among the cells is written as an integer.
fn spelling<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Spelling> {
    let (mut has_integer, mut has_float, mut has_whole_float) = (false, false, false);
    for cell in cells {
        if cell.parse::<i64>().is_ok() {
            has_integer = true;
        } else if let Some(value) = number(cell).filter(|value| value.is_finite()) {
            has_float = true;
            has_whole_float |= value.fract() == 0.0 && cell.contains(['.', ',']);
        }
    }
    has_float.then_some(match (has_integer, has_whole_float) {
        (true, _) => Spelling::Same,
        (false, true) => Spelling::Different,
        (false, false) => Spelling::Unknown,
    })
}

/// Whether a 0 fits above `below`, the start of the first column.
fn continuity(width: usize, below: &[f64]) -> Continuity {
    /// The share of a step by which 0 may miss the line through the next two values. Values at
    /// the centres of cells miss it by a half.
    const MISS: f64 = 0.25;
    /// No row of results with this many columns counts 0, 1, 2, 3.
    const TOO_WIDE: usize = 4;
    if width >= TOO_WIDE {
        return Continuity::Breaks;
    }
    let [a, b, ref rest @ ..] = *below else { return Continuity::Doubtful };
    // A lone column is u, which may bend. Otherwise the first column is a coordinate.
    let bend = match rest {
        [c] if width == 1 => (a - 2.0 * b + c).abs(),
        _ => 0.0,
    };
    if width > 1 && a <= 0.0 && a < b {
        Continuity::Breaks
    } else if (2.0 * a - b).abs() <= MISS * (b - a).abs() + 2.0 * bend && (width == 1 || a != b) {
        Continuity::Continues
    } else {
        Continuity::Doubtful
    }
}

fn is_even(values: &[f64]) -> bool {
    /// Enough for a grid that was written with few digits.
    const ROUNDING: f64 = 0.01;
    values.array_windows().all(|[a, b, c]| (a - 2.0 * b + c).abs() < ROUNDING * (b - a).abs())
}

//! Working out a file's separator, its header, and where its rows begin.
//!
//! The separator is the one that splits most lines into numbers. The first line that is plainly a
//! row then fixes the width of the table, and the header is looked for above that. Other lines
//! above it are titles, unless they look like rows with a slip in them: those count as rows, so
//! that they are refused and not lost.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use super::cells::{self, Separator, TextLine, census, comment, filled, lines};
use super::header::{Header, is_units, role};
use super::labels;
use super::role::DataRole;

/// How many lines from each end of a file decide its separator, and how many above the first
/// row may be its header.
const SAMPLE: usize = 100;
/// A list of the columns' times stands within this many lines above the first row.
const NEAR_THE_ROWS: usize = 3;
/// After this many lines with no row among them, the file is not a table.
const MOST_TITLES: usize = 10_000;

pub(super) struct TextLayout<'a> {
    pub separator: Separator,
    pub header: Option<Header>,
    /// The header as written, since files that were joined together repeat it.
    pub header_text: Option<&'a str>,
    /// The first row that is plainly data, to which the others are held.
    pub first_row: TextLine<'a>,
    /// Every line from this one on is a row or a comment.
    pub start: usize,
}

impl<'a> TextLayout<'a> {
    pub fn find(text: &'a str) -> Result<Self, String> {
        let separator = declared_separator(text).unwrap_or_else(|| likeliest_separator(text));
        let (above, first_row) = top(text, separator)?;
        let widths = widths(first_row, separator);
        let width = *widths.start();
        let mut found = find_header(&above, separator, &widths);
        if found.as_ref().is_none_or(|(_, header)| header.width() != width) {
            let is_content = |line: &TextLine| comment(line.text).is_none();
            let second_row =
                lines(text).filter(is_content).find(|row| row.number > first_row.number);
            // pandas heads a series with `,0`, which has too few numbers to be taken for a row.
            let over_series = above.last().filter(|line| separator.cells(line.text) == ["", "0"]);
            let (line, row) = match over_series {
                Some(&line) => (line, Some(first_row)),
                None => (first_row, second_row),
            };
            if found.is_none()
                && let Some(row) = row
                && let Some(header) = numbers_as_headings(line, row, separator)
            {
                let (header, header_text) = (Some(header), Some(line.text));
                let (first_row, start) = (row, row.number);
                return Ok(Self { separator, header, header_text, first_row, start });
            }
            let mut near = above.iter().rev().take(NEAR_THE_ROWS);
            found = near.find_map(|&line| Some((line, listed_times(line, width)?))).or(found);
        }
        let start = match &mut found {
            // Everything under a true header is a row, but for a row of units.
            Some((line, header)) if header.names_a_quantity() && comment(line.text).is_none() => {
                match above.iter().find(|below| below.number > line.number) {
                    Some(below) if is_units(&separator.cells(below.text)) => {
                        let units = separator.cells(below.text);
                        header.units = units.into_iter().map(str::to_owned).collect();
                        below.number + 1
                    }
                    _ => line.number + 1,
                }
            }
            _ => {
                let damaged = above.iter().find(|line| is_damaged_row(line.text, separator, width));
                damaged.unwrap_or(&first_row).number
            }
        };
        // Bare numbers are data even above a header, and with the wrong separator.
        let stray = above.iter().find(|line| is_bare_numbers(line.text));
        let start = stray.map_or(start, |line| line.number.min(start));
        let (header_text, header) = found.map(|(line, header)| (line.text, header)).unzip();
        Ok(Self { separator, header, header_text, first_row, start })
    }
}

/// The numbers of columns that a row may have. Empty cells at its end may be values that blew up,
/// or only spare separators.
fn widths(row: TextLine, separator: Separator) -> RangeInclusive<usize> {
    let mut cells = Vec::new();
    let written = separator.split(row.text, &mut cells);
    cells.len()..=if separator == Separator::Space { cells.len() } else { written }
}

/// A header such as `x,0,0.25,0.5`, which looks like a row but for its corner.
fn numbers_as_headings(line: TextLine, row: TextLine, separator: Separator) -> Option<Header> {
    let widths = widths(row, separator);
    let (mut names, row) = (separator.cells(line.text), separator.cells(row.text));
    // With spaces, an empty corner leaves no cell.
    if separator == Separator::Space && names.len() + 1 == row.len() && names.len() > 2 {
        names.insert(0, "");
    }
    let (corner, headings) = names.split_first()?;
    let is_corner = matches!(role(corner).0, DataRole::X | DataRole::T | DataRole::Index)
        && cells::number(corner).is_none();
    // If the row starts with an empty cell too, that is a margin and no corner.
    let has_coordinate = row.first().is_some_and(|cell| !cell.is_empty());
    let fits = has_coordinate && widths.contains(&names.len()) && census(&row).1 == 0;
    (is_corner && fits && census(headings) == (headings.len(), 0))
        .then(|| Header::new(line.number, names.into_iter().map(str::to_owned).collect()))
}

/// A line that gives a time for each column after the first, in whatever words.
fn listed_times(line: TextLine, width: usize) -> Option<Header> {
    let text = comment(line.text).unwrap_or(line.text);
    let mut times = labels::times(text);
    // Two may be the present time and the last, as in `t = 0.5, T = 1`.
    if times.len() == 2 && role(text).0 != DataRole::X {
        return None;
    }
    if times.len() + 1 != width {
        let mut words = text.split([' ', '\t', ',', ';', '=', ':']).filter(|word| !word.is_empty());
        // The times may also be bare numbers, after `t =` or after the name of x.
        let lists_times = match role(words.next()?).0 {
            DataRole::T => text.contains(['=', ':']),
            role => role == DataRole::X && !text.contains(['=', ':']),
        };
        if !lists_times {
            return None;
        }
        times = words.map(cells::number).collect::<Option<_>>()?;
    }
    let names = times.iter().map(|time| format!("t={time}"));
    (times.len() + 1 == width && width > 2)
        .then(|| Header::new(line.number, std::iter::once("x".to_owned()).chain(names).collect()))
}

/// Excel's `sep=;` on the first line.
pub(super) fn declared_separator(text: &str) -> Option<Separator> {
    let first = lines(text).next()?.text.trim_start_matches([' ', '"']);
    let (key, value) = first.split_once('=')?;
    if !key.eq_ignore_ascii_case("sep") {
        return None;
    }
    let mark = value.chars().next()?;
    Some(if mark == ' ' { Separator::Space } else { Separator::Mark(mark) })
}

/// The separator that gives the most rows of numbers, then the least other text in them, then
/// the most even rows, then the most numbers.
fn likeliest_separator(text: &str) -> Separator {
    let content = text.lines().filter(|line| !cells::is_blank(line) && comment(line).is_none());
    let sample: Vec<&str> =
        content.clone().take(SAMPLE).chain(content.rev().take(SAMPLE)).collect();
    let faults = |separator: &Separator| {
        let (mut rows, mut words, mut uneven, mut numbers, mut last_width) = (0, 0, 0, 0, 0);
        for line in &sample {
            let cells = separator.cells(line);
            let (found, others) = census(&cells);
            numbers += found;
            if found >= 2 {
                rows += 1;
                words += others;
            }
            uneven += usize::from(cells.len() != last_width || cells.len() < 2);
            last_width = cells.len();
        }
        (Reverse(rows), words, uneven, Reverse(numbers))
    };
    Separator::ALL.into_iter().min_by_key(faults).unwrap_or(Separator::Space)
}

/// The first line that is plainly a row, and those above it that could matter. Such a line has two
/// numbers or more, and more numbers than words unless a header has named x and u.
fn top(text: &str, separator: Separator) -> Result<(Vec<TextLine<'_>>, TextLine<'_>), String> {
    let mut above: Vec<TextLine> = Vec::new();
    let mut under_header = false;
    let mut first_with_number = None;
    for line in lines(text) {
        if comment(line.text).is_none() {
            let (numbers, words) = census(&separator.cells(line.text));
            if numbers >= 2 && (under_header || numbers > words) && !is_setting(line.text) {
                return Ok((above, line));
            }
            if numbers > 0 && first_with_number.is_none() && (under_header || numbers >= words) {
                first_with_number = Some((above.len(), line));
            }
            under_header |= Header::parse(line.number, line.text, separator)
                .is_some_and(|header| header.names_x_and_u());
        }
        // Comments may go on for ever, but of so many only the latest is kept.
        if above.len() == MOST_TITLES && above.pop_if(|last| comment(last.text).is_some()).is_none()
        {
            break;
        }
        above.push(line);
    }
    // Taking the nearest thing to a row lets the error say what is wrong with it.
    let (count, line) = first_with_number.ok_or("no rows of numbers were found")?;
    above.truncate(count);
    Ok((above, line))
}

/// A title such as `N = 100, nu = 0.01`.
fn is_setting(line: &str) -> bool {
    let line = line.trim_start();
    let (first, rest) = line.split_once('=').unwrap_or_default();
    line.starts_with(char::is_alphabetic) && !rest.is_empty() && !first.contains([',', ';', '\t'])
}

/// Whether a line is two or more numbers and nothing else, whatever separates them.
fn is_bare_numbers(line: &str) -> bool {
    let cells: Vec<&str> = line.split([',', ';', '\t', ' ']).take(SAMPLE).collect();
    matches!(census(&cells), (2.., 0))
}

/// Whether a line above the first sound row is more like a row with a slip in it than a title.
fn is_damaged_row(line: &str, separator: Separator, width: usize) -> bool {
    let cells = separator.cells(line);
    let (numbers, words) = census(&cells);
    let numeric = |c: char| c.is_ascii_digit() || c.is_whitespace() || ".,;+-eEdD".contains(c);
    let wrongly_separated = line.chars().all(numeric) && line.contains(['.', ',']);
    let labelled = is_setting(line) || cells.first().is_some_and(|cell| cell.ends_with(':'));
    let row_like = numbers > 0 && (cells.len() == width || words == 0);
    comment(line).is_none() && !labelled && (row_like || wrongly_separated)
}

/// One line above the rows, read as names with one separator.
struct HeaderCandidate<'a> {
    line: TextLine<'a>,
    header: Header,
    /// Whether the names are separated as the numbers are, and whether the line is not a comment.
    has_same_separator: bool,
    is_plain: bool,
}

/// Every way to read a line as names, from the line nearest to the rows upwards.
fn header_candidates<'a>(
    above: &[TextLine<'a>],
    separator: Separator,
) -> impl Iterator<Item = HeaderCandidate<'a>> {
    above.iter().rev().take(SAMPLE).flat_map(move |&line| {
        let text = comment(line.text).unwrap_or(line.text);
        let text = match text.split_once(": ") {
            Some((label, names)) if label.trim().eq_ignore_ascii_case("columns") => names,
            _ => text,
        };
        // NumPy writes the header as it was given, whatever separates the numbers.
        let separators = std::iter::once(separator).chain(Separator::ALL);
        separators.filter_map(move |with| {
            let header = Header::parse(line.number, text, with)?;
            // `n=1 time=0.5` labels a block, and names no columns.
            let is_label = header.width() > 1
                && header.names.iter().all(|name| name.contains('='))
                && labels::time_of_label(text).is_some();
            if is_label {
                return None;
            }
            let (has_same_separator, is_plain) = (with == separator, comment(line.text).is_none());
            Some(HeaderCandidate { line, header, has_same_separator, is_plain })
        })
    })
}

/// The header of rows of one of these `widths`. The less a line's names say, the more exactly it
/// must stand and be written as a header is.
fn find_header<'a>(
    above: &[TextLine<'a>],
    separator: Separator,
    widths: &RangeInclusive<usize>,
) -> Option<(TextLine<'a>, Header)> {
    let candidates = || header_candidates(above, separator);
    let fits = |one: &HeaderCandidate| widths.contains(&one.header.width());
    // Words in a sentence are not column names, so with spaces the count must fit.
    let is_marked = separator != Separator::Space;
    let names_x_and_u = |one: &HeaderCandidate| {
        let may_misfit =
            one.has_same_separator && one.is_plain && (is_marked || *widths.start() > 2);
        one.header.names_x_and_u() && (fits(one) || may_misfit)
    };
    let names_a_quantity = |one: &HeaderCandidate| {
        let is_nearest = above.last().is_some_and(|last| last.number == one.line.number);
        let is_trusted = one.has_same_separator && (one.is_plain && is_marked || is_nearest);
        is_trusted && fits(one) && one.header.names_a_quantity()
    };
    let has_other_names = |one: &HeaderCandidate| {
        let has_two =
            filled(&separator.cells(one.line.text)) >= 2 && one.header.unknown().len() >= 2;
        one.has_same_separator && one.is_plain && fits(one) && has_two
    };
    let found = candidates()
        .find(names_x_and_u)
        .or_else(|| candidates().find(names_a_quantity))
        .or_else(|| candidates().next().filter(has_other_names))?;
    Some((found.line, found.header))
}

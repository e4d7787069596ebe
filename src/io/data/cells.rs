//! Text to lines, a line to cells, and a cell to a number.
//!
//! Nothing here looks beyond one line. `layout` decides the separator, and `table` checks that a
//! file keeps to one decimal mark.

use crate::io::xlsx::UNCALCULATED;

/// This bounds the memory that one line can take.
pub(super) const MAX_COLUMNS: usize = 100_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct TextLine<'a> {
    /// Lines are counted from 1.
    pub number: usize,
    pub text: &'a str,
}

/// The lines that hold more than separators and ruling.
pub(super) fn lines(text: &str) -> impl Iterator<Item = TextLine<'_>> + Clone {
    all_lines(text).filter(|line| !is_blank(line.text))
}

pub(super) fn all_lines(text: &str) -> impl Iterator<Item = TextLine<'_>> + Clone {
    text.lines().zip(1..).map(|(text, number)| TextLine { number, text })
}

/// Whether a line has only separators, or is a rule such as `-----` or a Markdown code fence.
pub(super) fn is_blank(line: &str) -> bool {
    let filler = |c: char| c.is_whitespace() || ",;|\"".contains(c);
    let ruling = |c: char| filler(c) || "-=+_".contains(c);
    let is_code_fence =
        line.strip_prefix("```").is_some_and(|tag| tag.chars().all(char::is_alphabetic));
    is_code_fence
        || line.chars().all(filler)
        || line.chars().all(ruling) && (line.contains("---") || line.contains("==="))
}

/// What follows the mark, if the line is a comment.
pub(super) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let rest = line.strip_prefix(['#', '%', '!']).or_else(|| line.strip_prefix("//"))?;
    // A spreadsheet writes a failed cell as #N/A or #DIV/0!, and that row is not a remark.
    let word = rest.split([',', ';', '\t', ' ', '|']).next().unwrap_or_default();
    let shouted = !word.contains(char::is_lowercase) && word.ends_with(['!', '?']);
    let failed_cell = line.starts_with('#') && (shouted || ["N/A", "NV", "N/D"].contains(&word));
    if failed_cell { None } else { Some(rest.trim_start_matches(['#', '%', '!'])) }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Mark(char),
    /// Any run of white space.
    Space,
}

impl Separator {
    /// In order of preference, where a file reads equally well with several.
    pub const ALL: [Self; 5] =
        [Self::Mark('\t'), Self::Mark(';'), Self::Mark(','), Self::Space, Self::Mark('|')];

    fn matches(self, c: char) -> bool {
        match self {
            Self::Mark(mark) => c == mark,
            Self::Space => c.is_whitespace(),
        }
    }

    /// The cells, trimmed and unquoted, without empty ones at the end.
    pub fn cells(self, line: &str) -> Vec<&str> {
        let mut cells = Vec::new();
        self.split(line, &mut cells);
        cells
    }

    /// As `cells`, but reusing a vector. It stops one past `MAX_COLUMNS`, and returns the number
    /// of cells with the empty ones at the end.
    pub fn split<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) -> usize {
        cells.clear();
        let padding = |c: char| c.is_whitespace() && (self == Self::Space || !self.matches(c));
        let mut rest = without_remark(line);
        while cells.len() <= MAX_COLUMNS {
            rest = rest.trim_start_matches(padding);
            let (quoted, tail) = rest.split_at(quoted_length(rest));
            let end = quoted.len() + tail.find(|c| self.matches(c)).unwrap_or(tail.len());
            let (cell, tail) = rest.split_at(end);
            let cell = cell.trim_end();
            let unquoted = cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"'));
            cells.push(unquoted.map_or(cell, str::trim));
            match tail.strip_prefix(|c| self.matches(c)) {
                Some(tail) => rest = tail,
                None => break,
            }
        }
        let written = cells.len();
        while cells.last() == Some(&"") {
            cells.pop();
        }
        written
    }
}

/// The line up to a ` # `, unless that might be inside a quotation.
fn without_remark(line: &str) -> &str {
    if !line.contains('#') || line.contains('"') {
        return line;
    }
    line.split_once(" # ").map_or(line, |(data, _)| data)
}

/// The length of the quotation that `text` starts with, if any. A doubled quote does not end it.
fn quoted_length(text: &str) -> usize {
    let mut rest = text;
    while let Some((_, after)) = rest.strip_prefix('"').and_then(|inside| inside.split_once('"')) {
        rest = after;
    }
    text.len() - rest.len()
}

/// Reads a number as C, Fortran or a spreadsheet in any language writes it.
pub(super) fn number(cell: &str) -> Option<f64> {
    /// Written out in full, the largest `f64` has 309 digits.
    const LONGEST: usize = 400;
    if let Ok(value) = cell.parse() {
        return Some(value);
    }
    // It lays a table out as a number does, and is refused only if its value is needed.
    if cell == UNCALCULATED {
        return Some(f64::NAN);
    }
    if cell.len() > LONGEST || cell.starts_with(',') || cell.ends_with(',') {
        return None;
    }
    let mut text = cell.to_ascii_lowercase().replace(['−', '–'], "-").replace(',', ".");
    // Microsoft's C library has its own words for what is not finite.
    match text.trim_start_matches(['+', '-']).trim_end_matches('0') {
        "nan(ind)" | "1.#qnan" | "1.#ind" => return Some(f64::NAN),
        "1.#inf" | "∞" if text.starts_with('-') => return Some(f64::NEG_INFINITY),
        "1.#inf" | "∞" => return Some(f64::INFINITY),
        _ => text = text.replace(['d', 'q'], "e"),
    }
    // Fortran drops the letter to make room for a three-digit exponent: 1.0-103.
    if let Some(sign) = text.rfind(['+', '-'])
        && text.len() - sign == 4
        && text[..sign].contains('.')
        && !text.contains('e')
    {
        text.insert(sign, 'e');
    }
    text.parse().ok()
}

/// How many cells are numbers, and how many are other text.
pub(super) fn census(cells: &[&str]) -> (usize, usize) {
    let numbers = cells.iter().filter(|cell| number(cell).is_some()).count();
    (numbers, filled(cells) - numbers)
}

/// How many cells are not empty.
pub(super) fn filled(cells: &[&str]) -> usize {
    cells.iter().filter(|cell| !cell.is_empty()).count()
}

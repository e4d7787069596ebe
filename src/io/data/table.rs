//! The rows of a table, each checked as it is read.
//!
//! A row is never skipped: it has the shape of the header or of the first row, or the reading
//! stops with its line. An empty cell of u is NaN, since pandas writes a blow-up so.

use std::cell::Cell;

use super::cells::{
    MAX_COLUMNS, Separator, TextLine, all_lines, comment, filled, is_blank, lines, number,
};
use super::header::Header;
use super::layout::TextLayout;
use super::numbered_header::{self, TableOrigin};
use crate::io::xlsx::UNCALCULATED;
use crate::support::progress::Progress;
use crate::support::suggest::excerpt;

const NEVER_CALCULATED: &str = "a formula that was never calculated; open the workbook in a \
                                spreadsheet, recalculate and save it, or write numbers";

pub(super) struct TextTable<'a> {
    text: &'a str,
    origin: TableOrigin,
    layout: TextLayout<'a>,
    /// The first lines seen with a decimal point and with a decimal comma.
    marks: [Cell<Option<usize>>; 2],
    /// The first lines seen with an empty cell of u, and with nothing but such cells.
    pub empty_cell: Cell<Option<usize>>,
    pub empty_row: Cell<Option<usize>>,
    progress: &'a Progress,
}

/// What a line such as `,,,` is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum EmptyRows {
    AreBlank,
    /// Where every column is u, leaving such a row out would shift all that follow.
    AreValues,
}

impl<'a> TextTable<'a> {
    pub fn new(text: &'a str, origin: TableOrigin, progress: &'a Progress) -> Result<Self, String> {
        let layout = TextLayout::find(text)?;
        if let Some(header) = &layout.header
            && header.names.iter().any(|name| name == UNCALCULATED)
        {
            return Err(format!("line {}: a heading is {NEVER_CALCULATED}", header.line));
        }
        let (marks, empty_cell, empty_row) = Default::default();
        Ok(Self { text, origin, layout, marks, empty_cell, empty_row, progress })
    }

    /// Takes a first line `0,1,2…` as the header if it is one, and returns any warning about it.
    /// `is_x` says that the user expects x along the first row.
    pub fn find_numbered_header(&mut self, is_x: bool) -> Option<String> {
        let TextLayout { separator, header: None, first_row, .. } = self.layout else {
            return None;
        };
        let mut rows = lines(self.text).filter(|line| comment(line.text).is_none());
        let (first, second) = (rows.next()?, rows.next()?);
        let width = separator.cells(first.text).len();
        if first.number != first_row.number || separator.cells(second.text).len() > width {
            return None;
        }
        let verdict = numbered_header::judge(self.text, first, separator, self.origin, is_x)?;
        if verdict.is_header {
            self.layout = TextLayout {
                separator,
                header: Some(Header::nameless(first.number, width)),
                header_text: verdict.may_recur.then_some(first.text),
                first_row: second,
                start: first.number + 1,
            };
        }
        verdict.warning
    }

    pub fn first_line(&self) -> usize {
        self.layout.first_row.number
    }

    pub fn header(&self) -> Option<&Header> {
        self.layout.header.as_ref()
    }

    /// Lets the rows be of another width than their header, for when the user names the columns.
    pub fn ignore_unfit_header(&mut self) {
        let width = self.first_cells().len();
        let is_spaced = self.layout.separator == Separator::Space;
        if let Some(header) = self.header()
            && (header.width() < width || is_spaced && header.width() > width)
        {
            self.layout.header = None;
        }
    }

    /// Passes over up to three lines of numbers above rows of another width, such as a count of
    /// points. Returns the last of them.
    pub fn skip_settings(&mut self) -> Option<usize> {
        const MOST: usize = 3;
        let TextLayout { separator, header: None, start, .. } = self.layout else { return None };
        let rows =
            lines(self.text).filter(|line| line.number >= start && comment(line.text).is_none());
        let rows: Vec<_> = rows.take(MOST + 2).collect();
        let width = |line: &TextLine| filled(&separator.cells(line.text));
        let usual = width(rows.last()?);
        let skipped = rows.iter().position(|line| width(line) == usual)?;
        let rest = &rows[skipped..];
        let last = rows[..skipped].last()?;
        if rest.len() < 2 || rest.iter().any(|line| width(line) != usual) {
            return None;
        }
        (self.layout.first_row, self.layout.start) = (rest[0], rest[0].number);
        Some(last.number)
    }

    fn first_cells(&self) -> Vec<&str> {
        self.layout.separator.cells(self.layout.first_row.text)
    }

    /// The columns under the header, or else those that hold something in the first row.
    pub fn columns(&self) -> Vec<usize> {
        let cells = self.first_cells();
        match self.header() {
            Some(header) => (0..header.width()).collect(),
            None => (0..cells.len()).filter(|&column| !cells[column].is_empty()).collect(),
        }
    }

    /// The numbers of the first row.
    pub fn first_row(&self) -> Vec<f64> {
        self.first_cells().into_iter().filter_map(number).collect()
    }

    /// The text with its rows as columns.
    pub fn transposed(&self) -> Result<String, String> {
        let columns = self.columns();
        let mut lines = vec![String::new(); columns.len()];
        self.each_row(EmptyRows::AreBlank, |row| {
            for (line, &column) in lines.iter_mut().zip(&columns) {
                let cell = if row.is_empty(column) { "NaN" } else { row.text(column, "a cell")? };
                line.extend([cell, "\t"]);
            }
            Ok(())
        })?;
        Ok(lines.join("\n"))
    }

    /// Gives each row to `take`. An error from either gets the number of the line.
    pub fn each_row(
        &self,
        empty_rows: EmptyRows,
        mut take: impl FnMut(&TextRow) -> Result<(), String>,
    ) -> Result<(), String> {
        let TextLayout { separator, header, header_text, first_row, start } = &self.layout;
        let first_cells = self.first_cells();
        let width = header.as_ref().map_or(first_cells.len(), Header::width);
        let mut row = TextRow { table: self, line: 0, cells: Vec::new(), written: 0 };
        for line in all_lines(self.text).skip_while(|line| line.number < *start) {
            if *header_text == Some(line.text) || comment(line.text).is_some() {
                continue;
            }
            self.progress.check_cancelled().map_err(|cancelled| cancelled.to_string())?;
            row.line = line.number;
            row.written = separator.split(line.text, &mut row.cells);
            if is_blank(line.text) {
                // A lone empty cell is written as `""`, to tell it from a blank line.
                let is_written =
                    if width == 1 { line.text == "\"\"" } else { row.written == width };
                let has_cells =
                    is_written && row.cells.is_empty() && *separator != Separator::Space;
                if empty_rows == EmptyRows::AreBlank || !has_cells {
                    continue;
                }
                self.empty_row.update(|first| first.or(Some(line.number)));
            }
            self.check_shape(&row, line.text, &first_cells).and_then(|()| take(&row)).map_err(
                |cause| {
                    let top = header.as_ref().map_or(first_row.number, |header| header.line);
                    let is_above = line.number < top;
                    let hint =
                        if is_above { "; if this line is a title, start it with #" } else { "" };
                    format!("line {}: {cause}{hint}", line.number)
                },
            )?;
        }
        Ok(())
    }

    fn check_shape(&self, row: &TextRow, text: &str, first_cells: &[&str]) -> Result<(), String> {
        if row.cells.len() > MAX_COLUMNS {
            return Err(format!("there are more columns than the limit of {MAX_COLUMNS}"));
        }
        if is_unclosed(&row.cells, text) {
            return Err("a quotation is not closed; a cell cannot span lines".to_owned());
        }
        if let Some(header) = self.header() {
            return fits_header(&row.cells, header, self.layout.separator);
        }
        let (count, first_count) = (filled(&row.cells), filled(first_cells));
        // A row may have gaps where the first has numbers, but no numbers where the first has gaps.
        let has_only_gaps = || {
            row.cells.len() <= first_cells.len()
                && first_cells.iter().enumerate().all(|(column, first)| {
                    let is_filled = row.cells.get(column).is_some_and(|cell| !cell.is_empty());
                    if is_filled { !first.is_empty() } else { row.is_empty(column) }
                })
        };
        if count == first_count || has_only_gaps() {
            return Ok(());
        }
        let (text, count, line) = (excerpt(text.trim()), cell_count(count), self.first_line());
        Err(format!("`{text}` has {count} but line {line} has {first_count}"))
    }
}

fn is_unclosed(cells: &[&str], line: &str) -> bool {
    cells.iter().any(|cell| cell.starts_with('"')) && line.matches('"').count() % 2 == 1
}

fn fits_header(cells: &[&str], header: &Header, separator: Separator) -> Result<(), String> {
    // With spaces nothing shows which cell is missing.
    let short = cells.len() < header.width() && separator == Separator::Space;
    let long = cells.len() > header.width();
    if !short && !long {
        return Ok(());
    }
    let commas = long && separator == Separator::Mark(',');
    Err(format!(
        "the row has {} but the header on line {} has {}{}",
        cell_count(cells.len()),
        header.line,
        header.width(),
        if commas { "; with decimal commas, separate the cells by semicolons" } else { "" }
    ))
}

fn cell_count(count: usize) -> String {
    format!("{count} cell{}", if count == 1 { "" } else { "s" })
}

pub(super) struct TextRow<'a> {
    table: &'a TextTable<'a>,
    pub line: usize,
    cells: Vec<&'a str>,
    /// How many cells the line has, with the empty ones at its end.
    written: usize,
}

impl TextRow<'_> {
    /// Whether the cell is there but empty, which it is not in a line that was cut short.
    fn is_empty(&self, column: usize) -> bool {
        let is_there = column < self.written || self.table.origin == TableOrigin::Sheet;
        is_there
            && self.table.layout.separator != Separator::Space
            && self.cells.get(column).is_none_or(|cell| cell.is_empty())
    }

    /// A number, or NaN if the cell is empty.
    pub fn value(&self, column: usize, name: &str) -> Result<f64, String> {
        if self.is_empty(column) {
            self.table.empty_cell.update(|first| first.or(Some(self.line)));
            return Ok(f64::NAN);
        }
        self.number(column, name)
    }

    /// The text of a cell, which must have some. `name` says what it is, for the error.
    pub fn text(&self, column: usize, name: &str) -> Result<&str, String> {
        let cell = self.cells.get(column).copied().filter(|cell| !cell.is_empty());
        cell.ok_or_else(|| format!("there is no value for {name} in column {}", column + 1))
    }

    fn number(&self, column: usize, name: &str) -> Result<f64, String> {
        let cell = self.text(column, name)?;
        if cell == UNCALCULATED {
            return Err(format!("{name} is {NEVER_CALCULATED}"));
        }
        let value =
            number(cell).ok_or_else(|| format!("{name} is `{}`, not a number", excerpt(cell)))?;
        // Where both marks appear one may group thousands, and 1,234 could be either.
        if let Some(mark) = cell.bytes().find(|byte| b".,".contains(byte)) {
            let this = usize::from(mark == b',');
            if let Some(other) = self.table.marks[1 - this].get() {
                let marks = ["point", "comma"];
                return Err(format!(
                    "`{}` has a decimal {} but line {other} has a decimal {}; use one throughout, \
                     with no thousands separators",
                    excerpt(cell),
                    marks[this],
                    marks[1 - this]
                ));
            }
            self.table.marks[this].update(|first| first.or(Some(self.line)));
        }
        Ok(value)
    }

    pub fn finite(&self, column: usize, name: &str) -> Result<f64, String> {
        let value = self.number(column, name)?;
        if value.is_finite() {
            return Ok(value);
        }
        Err(format!("{name} is `{}`, not a finite number", excerpt(self.text(column, name)?)))
    }
}

//! The rows of a data file, each checked as it is read.

use std::cell::Cell;

use super::cells::{Line, MAX_COLUMNS, Separator, comment, filled, lines, number};
use super::header::Header;
use super::layout::Layout;
use crate::support::progress::Progress;
use crate::support::suggest::excerpt;

pub(super) struct Table<'a> {
    text: &'a str,
    layout: Layout<'a>,
    /// The first lines seen with a decimal point and with a decimal comma.
    marks: [Cell<Option<usize>>; 2],
    progress: &'a Progress,
}

impl<'a> Table<'a> {
    pub fn new(text: &'a str, progress: &'a Progress) -> Result<Self, String> {
        Ok(Self { text, layout: Layout::find(text)?, marks: Default::default(), progress })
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
        self.layout
            .header
            .take_if(|header| header.width() < width || is_spaced && header.width() > width);
    }

    /// Passes over up to three lines of numbers above rows of another width, such as a count of
    /// points. Returns the last of them.
    pub fn skip_settings(&mut self) -> Option<usize> {
        const MOST: usize = 3;
        let Layout { separator, header: None, start, .. } = self.layout else { return None };
        let rows =
            lines(self.text).filter(|line| line.number >= start && comment(line.text).is_none());
        let rows: Vec<_> = rows.take(MOST + 2).collect();
        let width = |line: &Line| filled(&separator.cells(line.text));
        let usual = width(rows.last()?);
        let skipped = rows.iter().position(|line| width(line) == usual)?;
        let rest = &rows[skipped..];
        let last = rows[..skipped]
            .last()
            .filter(|_| rest.len() > 1 && rest.iter().all(|line| width(line) == usual))?;
        (self.layout.first_row, self.layout.start) = (rest[0], rest[0].number);
        Some(last.number)
    }

    fn first_cells(&self) -> Vec<&str> {
        self.layout.separator.cells(self.layout.first_row.text)
    }

    /// All that have a name, or else those that hold something.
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
        self.each_row(|row| {
            for (line, &column) in lines.iter_mut().zip(&columns) {
                line.extend([row.text(column, "a cell")?, "\t"]);
            }
            Ok(())
        })?;
        Ok(lines.join("\n"))
    }

    pub fn each_row(&self, mut take: impl FnMut(&Row) -> Result<(), String>) -> Result<(), String> {
        let Layout { separator, header, header_text, first_row, start } = &self.layout;
        let first_count = filled(&separator.cells(first_row.text));
        let mut row = Row { table: self, line: 0, cells: Vec::new() };
        for line in lines(self.text).skip_while(|line| line.number < *start) {
            let repeats_header = header_text.is_some_and(|header| header == line.text);
            if repeats_header || comment(line.text).is_some() {
                continue;
            }
            self.progress.check_cancelled().map_err(|cancelled| cancelled.to_string())?;
            row.line = line.number;
            separator.split(line.text, &mut row.cells);
            let shape = match header {
                _ if row.cells.len() > MAX_COLUMNS => {
                    Err(format!("there are more columns than the limit of {MAX_COLUMNS}"))
                }
                _ if is_unclosed(&row.cells, line.text) => {
                    Err("a quotation is not closed; a cell cannot span lines".to_owned())
                }
                Some(header) => fits_header(&row.cells, header, *separator),
                None if filled(&row.cells) == first_count => Ok(()),
                None => Err(format!(
                    "`{}` has {} but line {} has {first_count}",
                    excerpt(line.text.trim()),
                    cell_count(filled(&row.cells)),
                    first_row.number
                )),
            };
            shape.and_then(|()| take(&row)).map_err(|cause| {
                let above =
                    line.number < header.as_ref().map_or(first_row.number, |header| header.line);
                let hint = if above { "; if this line is a title, start it with #" } else { "" };
                format!("line {}: {cause}{hint}", line.number)
            })?;
        }
        Ok(())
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

pub(super) struct Row<'a> {
    table: &'a Table<'a>,
    pub line: usize,
    cells: Vec<&'a str>,
}

impl Row<'_> {
    pub fn text(&self, column: usize, name: &str) -> Result<&str, String> {
        let cell = self.cells.get(column).copied().filter(|cell| !cell.is_empty());
        cell.ok_or_else(|| format!("there is no value for {name} in column {}", column + 1))
    }

    pub fn number(&self, column: usize, name: &str) -> Result<f64, String> {
        let cell = self.text(column, name)?;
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

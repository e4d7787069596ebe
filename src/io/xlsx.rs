//! A sheet of an Excel workbook as tab-separated text, with one line for each of its rows.
//!
//! A formula is read as the value that was saved with it. Libraries that write workbooks do not
//! calculate: openpyxl saves no value, and XlsxWriter saves 0 and asks for a calculation on loading.

use std::collections::HashSet;
use std::path::Path;

use super::binary::{self, Region, damaged};
use crate::support::limits::MAX_FILE_BYTES;
use crate::support::progress::Progress;

/// Excel's own limits.
const MAX_ROWS: usize = 1 << 20;
const MAX_COLUMNS: usize = 1 << 14;

/// Stands in the text for a formula that has no value, which matters only if its cell is needed.
pub(super) const UNCALCULATED: &str = "⟨formula⟩";

pub(super) struct Workbook {
    /// By name, in the order of their tabs.
    pub sheets: Vec<(String, Region)>,
    /// The text that cells refer to by number.
    strings: Vec<String>,
    /// Whether the program that saved it asked for every formula to be calculated on loading.
    awaits_calculation: bool,
}

impl Workbook {
    pub fn open(path: &Path, progress: &Progress) -> Result<Self, String> {
        let entries = binary::zip_entries(path)?;
        let find = |name: &str| entries.iter().find(|entry| entry.0 == name).map(|entry| &entry.1);
        let text = |name| find(name).map_or(Ok(String::new()), |region| region.text(progress));
        let (book, links) = (text("xl/workbook.xml")?, text("xl/_rels/workbook.xml.rels")?);
        let links: Vec<XmlTag> = tags(&links).take(1024).collect();
        let sheets = tags(&book).filter(|tag| tag.name == "sheet").take(1024).filter_map(|sheet| {
            let id = sheet.attribute("id")?;
            let target =
                links.iter().find(|link| link.attribute("Id") == Some(id))?.attribute("Target")?;
            let path = target.strip_prefix('/').map_or(format!("xl/{target}"), str::to_owned);
            Some((unescaped(sheet.attribute("name")?), find(&path)?.clone()))
        });
        let mut strings: Vec<String> = Vec::new();
        for tag in tags(&text("xl/sharedStrings.xml")?) {
            match (tag.name, strings.last_mut()) {
                ("si", _) => strings.push(String::new()),
                ("t", Some(string)) => *string += &unescaped(tag.text),
                _ => {}
            }
        }
        let awaits_calculation =
            tags(&book).any(|tag| matches!(tag.attribute("fullCalcOnLoad"), Some("1" | "true")));
        Ok(Self { sheets: sheets.collect(), strings, awaits_calculation })
    }

    pub fn text(&self, sheet: &Region, progress: &Progress) -> Result<String, String> {
        let xml = sheet.text(progress)?;
        // A saved 0 is a true value only in a column where some other formula has a value.
        let mut calculated_columns = HashSet::new();
        if self.awaits_calculation {
            each_cell(&xml, progress, |cell| {
                if cell.is_formula && !matches!(cell.value.as_str(), "" | "0") {
                    calculated_columns.insert(cell.column);
                }
                Ok(())
            })?;
        }
        let (mut text, mut row, mut column) = (String::new(), 1, 1);
        each_cell(&xml, progress, |cell| {
            let is_text = matches!(cell.kind, "s" | "str" | "inlineStr");
            let is_placeholder =
                self.awaits_calculation && !calculated_columns.contains(&cell.column);
            let content = match cell.value.as_str() {
                "" if cell.is_formula && !is_text => UNCALCULATED,
                "0" if cell.is_formula && is_placeholder => UNCALCULATED,
                "" if !is_text => return Ok(()),
                index if cell.kind == "s" => {
                    let string =
                        index.trim().parse().ok().and_then(|at: usize| self.strings.get(at));
                    string.ok_or_else(|| damaged("a cell's text is missing"))?.as_str()
                }
                value => value,
            };
            if cell.row > row {
                text.extend(std::iter::repeat_n('\n', cell.row - row));
                (row, column) = (cell.row, 1);
            }
            text.extend(std::iter::repeat_n('\t', cell.column - column));
            column = cell.column;
            // pandas writes NaN as empty text, which must not vanish with the empty cells.
            text += if content.is_empty() { "\"\"" } else { content };
            if text.len() as u64 > MAX_FILE_BYTES {
                return Err(format!("a sheet is over the limit of {} MB", MAX_FILE_BYTES >> 20));
            }
            Ok(())
        })?;
        // A table may stand anywhere on its sheet.
        let filled = text.lines().filter(|line| !line.trim().is_empty());
        let margin = filled.map(|line| line.len() - line.trim_start_matches('\t').len()).min();
        let lines = text.lines().map(|line| line.get(margin.unwrap_or(0)..).unwrap_or_default());
        Ok(lines.flat_map(|line| [line, "\n"]).collect())
    }
}

struct SheetCell<'a> {
    /// The row and the column are counted from 1.
    row: usize,
    column: usize,
    /// The type of the value: `s` for the number of a shared string, and `n` or none for a number.
    kind: &'a str,
    is_formula: bool,
    value: String,
}

/// Visits the cells of a sheet, by rows and from the left.
fn each_cell(
    xml: &str,
    progress: &Progress,
    mut take: impl FnMut(SheetCell) -> Result<(), String>,
) -> Result<(), String> {
    // Charts and formats after the cells have formulas of their own.
    let cells = &xml[..xml.rfind("sheetData>").unwrap_or(xml.len())];
    let out_of_order = || damaged("a sheet's cells are out of order");
    let (mut row, mut column, mut current) = (0, 0, None::<SheetCell>);
    for tag in tags(cells) {
        match (tag.name, &mut current) {
            ("row", _) => {
                progress.check_cancelled().map_err(|cancelled| cancelled.to_string())?;
                let next = tag.attribute("r").map_or(Some(row + 1), |number| number.parse().ok());
                row =
                    next.filter(|&next| next > row && next <= MAX_ROWS).ok_or_else(out_of_order)?;
                column = 0;
            }
            ("c", _) => {
                let next = tag.attribute("r").map_or(column + 1, column_number);
                if row == 0 || next <= column || next > MAX_COLUMNS {
                    return Err(out_of_order());
                }
                column = next;
                let kind = tag.attribute("t").unwrap_or_default();
                let cell = SheetCell { row, column, kind, is_formula: false, value: String::new() };
                if let Some(finished) = current.replace(cell) {
                    take(finished)?;
                }
            }
            ("f", Some(cell)) => cell.is_formula = true,
            ("v" | "t", Some(cell)) => cell.value += &unescaped(tag.text),
            _ => {}
        }
    }
    current.map_or(Ok(()), take)
}

/// From 1, for a cell such as `AB12`.
fn column_number(cell: &str) -> usize {
    let letters = cell.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters.fold(0, |number, letter| 26 * number + usize::from(letter - b'A') + 1)
}

/// An opening tag, with the text that follows it. A workbook needs no more of XML than that.
struct XmlTag<'a> {
    name: &'a str,
    attributes: &'a str,
    text: &'a str,
}

fn without_prefix(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or_default().trim()
}

fn tags(xml: &str) -> impl Iterator<Item = XmlTag<'_>> {
    xml.split('<').filter(|piece| !piece.starts_with('/')).filter_map(|piece| {
        let (tag, text) = piece.split_once('>')?;
        let (name, attributes) = tag.split_once(char::is_whitespace).unwrap_or((tag, ""));
        let text = if tag.ends_with('/') { "" } else { text };
        Some(XmlTag { name: without_prefix(name.trim_end_matches('/')), attributes, text })
    })
}

impl<'a> XmlTag<'a> {
    fn attribute(&self, wanted: &str) -> Option<&'a str> {
        let mut rest = self.attributes;
        loop {
            let (name, value) = rest.split_once('=')?;
            let mut value = value.trim_start().chars();
            let quote = value.next()?;
            let (value, after) = value.as_str().split_once(quote)?;
            if without_prefix(name) == wanted {
                return Some(value);
            }
            rest = after;
        }
    }
}

/// Text that stays within one cell of one line.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut result = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (entity, rest) = piece.split_once(';').unwrap_or(("amp", piece));
        let code = match entity {
            "amp" => Some('&'.into()),
            "lt" => Some('<'.into()),
            "gt" => Some('>'.into()),
            "quot" | "apos" => Some('\''.into()),
            _ if entity.starts_with("#x") => u32::from_str_radix(&entity[2..], 16).ok(),
            _ => entity.trim_start_matches('#').parse().ok(),
        };
        result.push(code.and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER));
        result += rest;
    }
    result.replace(char::is_control, " ").replace('"', "'")
}

//! CSV for programs and spreadsheets: one header row, and numbers that read back exactly.

use std::io::{self, Write};

use crate::support::format;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    Text(&'a str),
    Number(f64),
    Empty,
}

impl From<f64> for Cell<'_> {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<Option<f64>> for Cell<'_> {
    fn from(value: Option<f64>) -> Self {
        value.map_or(Self::Empty, Self::Number)
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}

pub(crate) struct Writer<'a> {
    out: ::csv::Writer<&'a mut dyn Write>,
    /// Each column's last number and its text. Most columns repeat for a whole grid.
    last: Vec<(f64, String)>,
}

impl<'a> Writer<'a> {
    pub fn new(out: &'a mut dyn Write, header: &[&str]) -> io::Result<Self> {
        let out = ::csv::WriterBuilder::new().buffer_capacity(1 << 16).from_writer(out);
        let mut writer = Self { out, last: vec![(0.0, format::round_trip(0.0)); header.len()] };
        writer.row(&header.iter().map(|&name| Cell::Text(name)).collect::<Vec<_>>())?;
        Ok(writer)
    }

    pub fn row(&mut self, cells: &[Cell]) -> io::Result<()> {
        if cells.len() != self.last.len() {
            return Err(io::Error::other("a row does not match the header"));
        }
        for (cell, last) in cells.iter().zip(&mut self.last) {
            match *cell {
                // A spreadsheet would run this as a formula.
                Cell::Text(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => {
                    self.out.write_field(format!("'{text}"))
                }
                Cell::Text(text) => self.out.write_field(text),
                Cell::Number(value) => {
                    if value != last.0 {
                        *last = (value, format::round_trip(value));
                    }
                    self.out.write_field(&last.1)
                }
                Cell::Empty => self.out.write_field(""),
            }
            .map_err(keep_kind)?;
        }
        self.out.write_record(None::<&[u8]>).map_err(keep_kind)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The crate's own conversion would hide a closed pipe.
fn keep_kind(error: ::csv::Error) -> io::Error {
    let message = error.to_string();
    match error.into_kind() {
        ::csv::ErrorKind::Io(error) => error,
        _ => io::Error::other(message),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_exact_and_text_stays_text() {
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes, &["name", "u", "error"]).unwrap();
        writer.row(&["=1+1".into(), (0.1 + 0.2).into(), None.into()]).unwrap();
        writer.row(&["a, \"b\"".into(), f64::NAN.into(), Some(-1e-7).into()]).unwrap();
        writer.row(&["@c".into(), f64::INFINITY.into(), f64::NEG_INFINITY.into()]).unwrap();
        writer.finish().unwrap();
        let expected = "name,u,error\n'=1+1,0.30000000000000004,\n\"a, \"\"b\"\"\",NaN,-1e-7\n\
                        '@c,inf,-inf\n";
        assert_eq!(String::from_utf8(bytes).unwrap(), expected);
    }

    #[test]
    fn the_kind_of_a_failure_survives() {
        let mut full: &mut [u8] = &mut [];
        let mut writer = Writer::new(&mut full, &["u"]).unwrap();
        let error = (0..100_000).find_map(|_| writer.row(&[0.5.into()]).err()).unwrap();
        assert_eq!(error.kind(), io::ErrorKind::WriteZero);
    }
}

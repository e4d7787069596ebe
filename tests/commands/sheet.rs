//! CSV read back by column name.

use std::collections::BTreeMap;

#[derive(Debug, PartialEq)]
pub struct Sheet {
    pub header: String,
    pub rows: Vec<Row>,
}

#[derive(Debug, PartialEq)]
pub struct Row(BTreeMap<String, String>);

impl Row {
    pub fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    #[track_caller]
    pub fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap()
    }
}

impl Sheet {
    pub fn parse(text: &str) -> Self {
        let rows = csv::Reader::from_reader(text.as_bytes()).into_deserialize();
        Self {
            header: text.lines().next().unwrap().to_owned(),
            rows: rows.map(|row| Row(row.unwrap())).collect(),
        }
    }

    pub fn numbers(&self, column: &str) -> Vec<f64> {
        self.rows.iter().map(|row| row.number(column)).collect()
    }

    pub fn texts(&self, column: &str) -> Vec<&str> {
        self.rows.iter().map(|row| row.text(column)).collect()
    }

    /// The column with each run of equal cells given once.
    pub fn distinct(&self, column: &str) -> Vec<&str> {
        let mut texts = self.texts(column);
        texts.dedup();
        texts
    }

    pub fn only(mut self, column: &str, text: &str) -> Self {
        self.rows.retain(|row| row.text(column) == text);
        self
    }

    #[track_caller]
    pub fn at(&self, x: f64) -> &Row {
        self.rows.iter().find(|row| (row.number("x") - x).abs() < 1e-9).unwrap()
    }
}

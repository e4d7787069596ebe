//! What is wrong with a set-up, and where.

use std::fmt;
use std::ops::Range;

use super::Key;
use crate::formula::FormulaError;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) struct InputError {
    pub key: Option<Key>,
    pub message: String,
    /// The characters at fault in the key's text.
    pub span: Option<Range<usize>>,
}

impl InputError {
    pub fn new(key: Key, message: impl Into<String>) -> Self {
        Self { key: Some(key), message: message.into(), span: None }
    }

    pub fn general(message: impl Into<String>) -> Self {
        Self { key: None, message: message.into(), span: None }
    }

    /// A mistake in a formula that starts `offset` characters into the key's text.
    pub(super) fn in_formula(key: Key, mut error: FormulaError, offset: usize) -> Self {
        error.span = error.span.start + offset..error.span.end + offset;
        Self { key: Some(key), message: error.to_string(), span: Some(error.span) }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.key {
            Some(key) => write!(out, "{}: {}", key.id(), self.message),
            None => out.write_str(&self.message),
        }
    }
}

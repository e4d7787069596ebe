//! Formulas pasted from Mathematica, LaTeX, Python, Julia, Fortran, C and MATLAB, translated to plain ones.
//!
//! Only text that is no plain formula comes here, so a plain formula cannot change its meaning.
//! A construct is translated only where its meaning is certain. `doubts` refuses those that could be misread,
//! and whatever is not understood passes through, for the parser to refuse.

mod calls;
mod choices;
mod commands;
mod doubts;
mod foreign;
mod indices;
mod language;
mod phrase;
mod rewrite;
mod scanner;
mod statement;
#[cfg(test)]
mod tests;
mod tree;

use std::ops::Range;

use language::Language;

use super::{FormulaError, Result};
use crate::support::limits::MAX_FORMULA_CHARS;

const COMPARISONS: [&str; 10] = ["<", "<=", ">", ">=", "==", "!=", "~=", "≤", "≥", "≠"];
const RAISED: &str = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹";

/// The space before a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    Space,
    /// One that LaTeX prints, such as `\,`.
    Thin,
    /// A `\quad`, or a new line in a program.
    Wide,
}

/// A name in lower case, a number or a symbol, with the place that it came from.
#[derive(Clone, Debug)]
struct Word {
    text: String,
    span: Range<usize>,
    gap: Gap,
}

impl Word {
    /// Other text that stands for this word.
    fn with(&self, text: &str) -> Self {
        Self { text: text.to_owned(), span: self.span.clone(), gap: self.gap }
    }

    fn is(&self, texts: &[&str]) -> bool {
        texts.contains(&self.text.as_str())
    }

    fn is_number(&self) -> bool {
        self.text.trim_start_matches('.').starts_with(|c: char| c.is_ascii_digit())
    }

    fn is_integer(&self) -> bool {
        self.is_number() && self.text.chars().all(|c| c.is_ascii_digit())
    }

    fn is_name(&self) -> bool {
        self.text.starts_with(char::is_alphabetic) && !self.is(&["and", "or"])
    }

    fn is_variable(&self) -> bool {
        self.is(&["x", "t", "nu"])
    }

    fn is_raised(&self) -> bool {
        self.text.starts_with(|c| RAISED.contains(c))
    }

    fn ends_a_value(&self) -> bool {
        self.is_number() || self.is_name() || self.is_raised() || self.is(&[")"])
    }

    fn fault(&self, message: impl Into<String>) -> FormulaError {
        FormulaError::new(message, self.span.clone())
    }
}

/// A plain formula, with the place in the pasted text of each of its characters.
pub(super) struct Translation {
    pub text: String,
    origins: Vec<Range<usize>>,
}

impl Translation {
    /// `None` if the text holds nothing to translate.
    pub fn new(pasted: &str) -> Result<Option<Self>> {
        let source: Vec<char> = pasted.chars().take(MAX_FORMULA_CHARS + 1).collect();
        if source.len() > MAX_FORMULA_CHARS {
            return Ok(None);
        }
        let language = Language::of(&source);
        let (words, is_assigned) =
            statement::expression(scanner::words(&source, language), language)?;
        doubts::capitals(&words, &source, language)?;
        let nodes = tree::nested(words)?;
        doubts::range(&nodes, is_assigned, language)?;
        let translation = Self::of(rewrite::plain(nodes, language)?, &source);
        let bare = |text: &str| text.to_lowercase().replace(char::is_whitespace, "");
        Ok((bare(&translation.text) != bare(pasted)).then_some(translation))
    }

    /// Keeps the spaces of the source, and adds those that hold two words apart.
    fn of(words: Vec<Word>, source: &[char]) -> Self {
        let (mut text, mut origins) = (String::new(), Vec::<Range<usize>>::new());
        for word in words {
            let both = |test: fn(char) -> bool| text.ends_with(test) && word.text.starts_with(test);
            let would_join =
                both(|c| c.is_alphanumeric() || c == '.') || both(|c| "*<>=!~&|.".contains(c));
            let was_spaced = source[..word.span.start].last().is_some_and(|c| c.is_whitespace())
                && origins.last().is_some_and(|last| last.end < word.span.start)
                && !text.ends_with(['(', ' '])
                && !word.text.starts_with([')', ',', ' ']);
            let written =
                if would_join || was_spaced { format!(" {}", word.text) } else { word.text };
            origins.extend(written.chars().map(|_| word.span.clone()));
            text += &written;
        }
        origins.push(source.len()..source.len() + 1);
        Self { text, origins }
    }

    /// A mistake in the translation, placed in the pasted text.
    pub fn placed(&self, error: FormulaError) -> FormulaError {
        let origin = |at: usize| &self.origins[at.min(self.origins.len() - 1)];
        let (first, last) = (origin(error.span.start), origin(error.span.end - 1));
        FormulaError::new(error.message, first.start..first.end.max(last.end))
    }
}

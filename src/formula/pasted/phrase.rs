//! Pieces of a plain formula, and how they are put together.

use super::{Result, Word};
use crate::support::limits::MAX_FORMULA_CHARS;

#[derive(Clone, Debug)]
pub(super) struct Phrase {
    pub words: Vec<Word>,
    /// Whether it binds as one value, and so needs no brackets.
    pub is_atom: bool,
}

impl From<Word> for Phrase {
    fn from(word: Word) -> Self {
        Self { is_atom: word.is_name() || word.is_number(), words: vec![word] }
    }
}

impl Phrase {
    pub fn joined(parts: Vec<Self>) -> Self {
        let is_atom = matches!(&parts[..], [only] if only.is_atom);
        Self { words: parts.into_iter().flat_map(|part| part.words).collect(), is_atom }
    }

    pub fn is(&self, texts: &[&str]) -> bool {
        matches!(&self.words[..], [only] if only.is(texts))
    }

    pub fn ends_a_value(&self) -> bool {
        self.is_atom || self.words.last().is_some_and(Word::is_raised)
    }

    /// The same condition with the ends of its intervals included.
    pub fn closed(&self) -> Self {
        let closed = |word: &Word| match word.text.trim() {
            strict @ ("<" | ">") => word.with(&word.text.replace(strict, &format!("{strict}="))),
            _ => word.clone(),
        };
        Self { words: self.words.iter().map(closed).collect(), ..*self }
    }
}

/// A template that binds as one value, with `#1`, `#2` and so on filled in. It stands for the word `at`.
pub(super) fn filled(template: &str, arguments: &[Phrase], at: &Word) -> Result<Phrase> {
    let mut pieces = template.split('#');
    let mut before = pieces.next().unwrap_or_default();
    let mut words = vec![at.with(before)];
    for piece in pieces {
        let (digit, after) = piece.split_at(1);
        let argument = &arguments[usize::from(digit.as_bytes()[0] - b'1')];
        let stands_alone = before.trim_end().ends_with(['(', ',']) && after.starts_with([')', ',']);
        let brackets = !(argument.is_atom || stands_alone);
        words.extend(brackets.then(|| at.with("(")));
        words.extend_from_slice(&argument.words);
        words.extend(brackets.then(|| at.with(")")));
        words.push(at.with(after));
        before = after;
    }
    // An argument that is used twice doubles at each level of nesting.
    if words.len() > MAX_FORMULA_CHARS {
        return Err(
            at.fault("written out, the formula is longer than the limit of 10,000 characters")
        );
    }
    Ok(Phrase { words, is_atom: true })
}

//! Words nested by their brackets.

use super::{COMPARISONS, Result, Word};
use crate::support::limits::MAX_FORMULA_DEPTH;

/// The scanner writes `\left|` as `⟦` and `\begin{cases}` as `⎧`.
const BRACKETS: [[&str; 2]; 8] = [
    ["(", ")"],
    ["[", "]"],
    ["{", "}"],
    ["|", "|"],
    ["⟦", "⟧"],
    ["⌊", "⌋"],
    ["⌈", "⌉"],
    ["⎧", "⎫"],
];

/// A word, or an opening bracket with all up to the one that closes it.
#[derive(Clone, Debug)]
pub(super) struct WordTree {
    pub word: Word,
    pub inside: Vec<WordTree>,
    pub close: Option<Word>,
}

impl From<Word> for WordTree {
    fn from(word: Word) -> Self {
        Self { word, inside: Vec::new(), close: None }
    }
}

impl WordTree {
    pub fn is(&self, texts: &[&str]) -> bool {
        self.word.is(texts)
    }

    pub fn is_group(&self) -> bool {
        self.close.is_some()
    }

    pub fn is_value(&self) -> bool {
        self.is_group() || self.word.is_name() || self.word.is_number()
    }

    /// Whether this word or any inside passes the test.
    pub fn holds(&self, test: &impl Fn(&Word) -> bool) -> bool {
        test(&self.word) || self.inside.iter().any(|node| node.holds(test))
    }

    /// What the brackets hold, split at the commas.
    pub fn arguments(&self) -> Vec<&[WordTree]> {
        let all = self.inside.split(|node| node.is(&[","]));
        all.filter(|_| !self.inside.is_empty()).collect()
    }
}

pub(super) fn too_deep(word: &Word) -> super::FormulaError {
    word.fault(format!("the formula is nested deeper than the limit of {MAX_FORMULA_DEPTH}"))
}

pub(super) fn nested(words: Vec<Word>) -> Result<Vec<WordTree>> {
    // Each open bracket, with the nodes that came before it.
    let (mut open, mut nodes) = (Vec::<(Word, Vec<WordTree>)>::new(), Vec::<WordTree>::new());
    for (at, word) in words.iter().enumerate() {
        let follows_value =
            nodes.last().is_some_and(|last| last.is_group() || last.word.ends_a_value());
        let closes = |(opener, before): &mut (Word, Vec<WordTree>)| {
            let is_interval =
                before.last().is_some_and(|last| last.is(&["in"])) && word.is(&[")", "]"]);
            let matches = BRACKETS.contains(&[&opener.text, &word.text]);
            is_interval || matches && (follows_value || !word.is(&["|"]))
        };
        // Nobody takes the absolute value of a comparison.
        let is_either = || {
            let mut next = words[at + 1..].iter().take_while(|word| !word.is(&["|"]));
            word.is(&["|"]) && follows_value && next.any(|word| word.is(&COMPARISONS))
        };
        if let Some((opener, before)) = open.pop_if(closes) {
            let inside = std::mem::replace(&mut nodes, before);
            nodes.push(WordTree { word: opener, inside, close: Some(word.clone()) });
        } else if is_either() {
            // It is not yet `or`, since it binds tighter than Python's `not`.
            nodes.push(word.with("||").into());
        } else if BRACKETS.iter().any(|[opener, _]| word.is(&[opener])) {
            if open.len() == MAX_FORMULA_DEPTH {
                return Err(too_deep(word));
            }
            open.push((word.clone(), std::mem::take(&mut nodes)));
        } else if let Some([opener, _]) = BRACKETS.iter().find(|[_, closer]| word.is(&[closer])) {
            let [closer, opener] = [&word.text, *opener].map(as_typed);
            return Err(word.fault(format!("this `{closer}` has no `{opener}`")));
        } else {
            nodes.push(word.clone().into());
        }
    }
    match open.pop() {
        Some((opener, _)) => {
            Err(opener.fault(format!("this `{}` is never closed", as_typed(&opener.text))))
        }
        None => Ok(nodes),
    }
}

fn as_typed(bracket: &str) -> &str {
    match bracket {
        "⟦" | "⟧" => "|",
        "⎧" => "\\begin",
        "⎫" => "\\end",
        other => other,
    }
}

//! Subscripts, as in `x[:, 0:1]` and `x(i)`, that only pick the point or the column that holds x.

use super::tree::WordTree;
use super::{COMPARISONS, Gap, Language};

/// In round brackets any other name could be a factor.
const COUNTERS: [&str; 9] = ["i", "j", "k", "m", "n", "ii", "jj", "ix", "idx"];

/// Each axis of a subscript, as text.
pub(super) fn axes(group: &WordTree) -> Vec<String> {
    let group = match &group.inside[..] {
        [part] if part.is(&["["]) => part,
        _ => group,
    };
    let text = |axis: &&[WordTree]| axis.iter().map(|node| node.word.text.as_str()).collect();
    group.arguments().iter().map(text).collect()
}

pub(super) fn is_counter(axis: &str) -> bool {
    COUNTERS.contains(&axis)
}

/// Whether an axis keeps every value.
pub(super) fn is_whole(axis: &str) -> bool {
    matches!(axis, ":" | "..." | "none" | "newaxis")
}

/// Whether the brackets after a variable hold a subscript, and not a factor.
pub(super) fn is_subscript(group: &WordTree, language: Language) -> bool {
    let is_factor = group.holds(&|word| word.is_variable() || word.is(&["?"]));
    match group.word.text.as_str() {
        _ if language == Language::Latex => false,
        // A mask, as in x[x > 0].
        "[" if group.inside.iter().any(|node| node.is(&COMPARISONS)) => true,
        _ if is_factor => false,
        "[" => true,
        "(" => {
            let is_element = matches!(&group.inside[..], [only] if only.word.is_integer())
                && group.word.gap == Gap::None
                && !matches!(language, Language::Mathematica | Language::Typeset);
            is_element
                || group.inside.iter().any(|node| node.is(&[":"]))
                || axes(group).iter().any(|axis| is_counter(axis))
        }
        _ => false,
    }
}

/// Whether a subscript picks the first coordinate at the point in hand, and not time or a neighbour.
pub(super) fn picks_the_point(group: &WordTree, language: Language) -> bool {
    let axes = axes(group);
    // Beside another axis, 1 is the first column only in the languages that count from 1.
    let one_is_first = match language {
        Language::Python | Language::C => false,
        Language::Julia => true,
        _ => axes.len() == 1 || group.is(&["("]),
    };
    let is_name = |axis: &str| {
        axis.starts_with(char::is_alphabetic) && axis.chars().all(char::is_alphanumeric)
    };
    let is_range = |axis: &str| {
        axis.split_once(':')
            .is_some_and(|(_, end)| end.starts_with(|c: char| c == '-' || c.is_alphabetic()))
    };
    let picks = |axis: &String| match axis.as_str() {
        "0" | "0:1" | ":1" => true,
        "1" => one_is_first,
        "end" => false,
        axis => is_whole(axis) || is_name(axis) || is_range(axis),
    };
    !axes.is_empty() && axes.iter().all(picks)
}

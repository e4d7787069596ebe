//! The commands of LaTeX, and Mathematica's `\[Pi]`, as words.

use crate::formula::latex;
use crate::formula::lexer::{run_length, starts_with};

/// What the braces at the start of `text` hold, if only words, and their length.
fn braced(text: &[char]) -> Option<(String, usize)> {
    let length =
        run_length(text.strip_prefix(&['{'])?, |c| c.is_ascii_alphabetic() || " ,.*".contains(*c));
    let inside = text[1..=length].iter().collect::<String>().to_lowercase();
    (text.get(length + 1) == Some(&'}')).then(|| (inside.replace([',', '.'], " "), length + 2))
}

/// The plain words for the command that starts `text`, and its length.
pub(super) fn command(text: &[char]) -> (String, usize) {
    let letters = |from: usize| run_length(&text[from..], char::is_ascii_alphabetic);
    let named =
        |from: usize| text[from..from + letters(from)].iter().collect::<String>().to_lowercase();
    let symbol = |name: String| latex::symbol(&name).map_or(name, str::to_owned);
    let (name, length) = (named(1), 1 + letters(1));
    let (plain, length) = match &text[1..] {
        ['[', 'A'..='Z', ..] if text.get(2 + letters(2)) == Some(&']') => {
            return (symbol(named(2)), 3 + letters(2));
        }
        // A command in a program's string has its backslash doubled.
        ['\\', 'a'..='z', 'a'..='z', ..] => ("", 1),
        ['\\', ..] => ("\\\\", 2),
        ['{', ..] => ("(", 2),
        ['}', ..] => (")", 2),
        [c, ..] if c.is_whitespace() => ("", 2),
        rest if starts_with(rest, "left|") => ("⟦", 6),
        rest if starts_with(rest, "right|") => ("⟧", 7),
        rest if starts_with(rest, "right.") => (")", 7),
        _ if let Some(length) = latex::layout(text) => ("", length),
        _ if name.is_empty() => ("\\", 1),
        _ => match (name.as_str(), braced(&text[length..])) {
            ("begin" | "end", Some((kind, more))) => {
                return environment(&name, &kind, text, length + more);
            }
            (_, Some((words, more))) if latex::is_font(&name) => return (words, length + more),
            _ if latex::is_font(&name) => ("", length),
            _ => return (symbol(name), length),
        },
    };
    (plain.to_owned(), length)
}

/// The `edge`, `begin` or `end`, of an environment, which takes up `length` of `text` with its kind.
fn environment(edge: &str, kind: &str, text: &[char], length: usize) -> (String, usize) {
    let columns = braced(&text[length..]).filter(|_| edge == "begin" && kind == "array");
    let word = match (edge, kind.trim_end_matches('*')) {
        (_, "equation" | "displaymath") => "",
        ("begin", "cases" | "dcases" | "array") => "⎧",
        ("end", "cases" | "dcases" | "array") => "⎫",
        _ => edge,
    };
    (word.to_owned(), length + columns.map_or(0, |(_, more)| more))
}

/// Letters with no backslash: a name, or a product such as `xt`.
pub(super) fn letters(text: &[char]) -> (String, usize) {
    let length = run_length(text, char::is_ascii_alphabetic);
    let length = if text[..length].iter().all(|c| "xte".contains(*c)) {
        // The digits of x0 are part of its name.
        1 + run_length(&text[1..], char::is_ascii_digit)
    } else {
        length
    };
    (text[..length].iter().collect::<String>().to_lowercase(), length)
}

//! Characters to tokens, accepting the spellings of NumPy, MATLAB and typeset text.

use std::ops::Range;

use super::FormulaError;
use super::op::{Binary, NAMES, Op};
use crate::support::suggest;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Number(f64),
    Name(Op),
    Operator(Binary),
    /// A whole power written raised, as in `x²`.
    Superscript(f64),
    Open,
    Close,
    Comma,
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
}

/// Longer spellings come before their prefixes.
const OPERATORS: &[(Binary, &[&str])] = &[
    (Binary::Power, &["**", ".^", "^"]),
    (Binary::Multiply, &["*", ".*", "×", "·", "⋅"]),
    (Binary::Divide, &["/", "./", "÷"]),
    (Binary::Add, &["+"]),
    (Binary::Subtract, &["-", "−", "–"]),
    (Binary::LessOrEqual, &["<=", "≤"]),
    (Binary::GreaterOrEqual, &[">=", "≥"]),
    (Binary::Less, &["<"]),
    (Binary::Greater, &[">"]),
    (Binary::Equal, &["=="]),
    (Binary::NotEqual, &["!=", "~=", "≠"]),
    (Binary::And, &["&&", "&"]),
    (Binary::Or, &["||"]),
];
const MODULES: &[&str] = &["np.", "numpy.", "math.", "jnp.", "torch."];
/// Marks that come along unseen with copied text.
const INVISIBLE: &[char] = &['\u{200b}', '\u{2061}', '\u{feff}'];
const RAISED_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// The tokens of `text`, closed by [`Kind::End`].
pub(super) fn tokens(text: &[char]) -> Result<Vec<Token>, FormulaError> {
    let mut tokens = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let rest = &text[at..];
        if let Some(length) = padding(rest) {
            at += length;
        } else {
            let (kind, length) = token(rest);
            let span = at..at + length;
            at = span.end;
            let kind = kind.map_err(|message| FormulaError::new(message, span.clone()))?;
            tokens.push(Token { kind, span });
        }
    }
    tokens.push(Token { kind: Kind::End, span: at..at + 1 });
    Ok(tokens)
}

/// The length of a space, or anything else that means nothing, at the start of `text`.
pub(crate) fn padding(text: &[char]) -> Option<usize> {
    if text[0].is_whitespace() || INVISIBLE.contains(&text[0]) {
        return Some(1);
    }
    MODULES.iter().find(|module| starts_with(text, module)).map(|module| module.len())
}

pub(crate) fn starts_with(text: &[char], prefix: &str) -> bool {
    text.iter().map(char::to_ascii_lowercase).take(prefix.chars().count()).eq(prefix.chars())
}

pub(crate) fn run_length(text: &[char], accept: impl Fn(&char) -> bool) -> usize {
    text.iter().take_while(|c| accept(c)).count()
}

/// The token at the start of `text`, and its length.
pub(crate) fn token(text: &[char]) -> (Result<Kind, String>, usize) {
    for (operator, spellings) in OPERATORS {
        if let Some(spelling) = spellings.iter().find(|spelling| starts_with(text, spelling)) {
            return (Ok(Kind::Operator(*operator)), spelling.chars().count());
        }
    }
    match text[0] {
        '(' => (Ok(Kind::Open), 1),
        ')' => (Ok(Kind::Close), 1),
        ',' => (Ok(Kind::Comma), 1),
        '0'..='9' | '.' => number(text),
        'π' | 'ν' | 'Π' => (name(&text[..1]), 1),
        c if c.is_ascii_alphabetic() => {
            let length = run_length(text, |c| c.is_ascii_alphanumeric() || *c == '_');
            (name(&text[..length]), length)
        }
        c if c == '⁻' || RAISED_DIGITS.contains(c) => superscript(text),
        '=' => (Err("write only what follows the `=`; a test for equality is `==`".into()), 1),
        '|' => (Err("write abs(x) for |x|, and `or` for either".into()), 1),
        c => (Err(format!("unexpected character `{}`", suggest::excerpt(&c.to_string()))), 1),
    }
}

fn number(text: &[char]) -> (Result<Kind, String>, usize) {
    let mut length = run_length(text, |c| c.is_ascii_digit() || *c == '.');
    if matches!(text.get(length), Some('e' | 'E' | 'd' | 'D')) {
        let sign = usize::from(matches!(text.get(length + 1), Some('+' | '-' | '−')));
        let digits = run_length(&text[length + 1 + sign..], char::is_ascii_digit);
        if digits > 0 {
            length += 1 + sign + digits;
        }
    }
    let written: String = text[..length].iter().collect();
    let kind = match written.replace('−', "-").replace(['d', 'D'], "e").parse() {
        Ok(f64::INFINITY) => Err("is too large"),
        Ok(value) => Ok(Kind::Number(value)),
        Err(_) => Err("is not a number"),
    };
    (kind.map_err(|fault| format!("`{}` {fault}", suggest::excerpt(&written))), length)
}

fn superscript(text: &[char]) -> (Result<Kind, String>, usize) {
    let negative = usize::from(text[0] == '⁻');
    let digit = |c: &char| RAISED_DIGITS.chars().position(|raised| raised == *c);
    let digits: Vec<usize> = text[negative..].iter().map_while(digit).collect();
    let power = digits.iter().fold(0.0, |power, &digit| 10.0 * power + digit as f64);
    let kind = match digits.len() {
        0 => Err("a raised minus needs raised digits after it".into()),
        _ => Ok(Kind::Superscript(if negative == 1 { -power } else { power })),
    };
    (kind, negative + digits.len())
}

fn name(text: &[char]) -> Result<Kind, String> {
    let name = text.iter().collect::<String>().to_lowercase();
    let find = |wanted: &str| NAMES.iter().find(|(known, _)| *known == wanted).map(|(_, op)| *op);
    match name.as_str() {
        "and" => return Ok(Kind::Operator(Binary::And)),
        "or" => return Ok(Kind::Operator(Binary::Or)),
        _ => {}
    }
    find(&name).map(Kind::Name).ok_or_else(|| {
        let joined = NAMES.iter().find_map(|(first, op)| {
            // `sine` is a slip for sin, not for sin(e).
            let is_argument = |second: &&str| *second != "e" && find(second).is_some();
            let second = name.strip_prefix(first).filter(is_argument)?;
            Some(if op.arguments() == 0 {
                format!("{first} {second}")
            } else {
                format!("{first}({second})")
            })
        });
        match joined {
            Some(meant) => format!("unknown name `{name}`; did you mean `{meant}`?"),
            None => suggest::unknown("name", &name, NAMES.iter().map(|(known, _)| *known)),
        }
    })
}

//! Which language a text was pasted from, as far as its marks show.

use crate::formula::lexer::run_length;

/// Some text means one thing in one of these, and another or nothing in the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Language {
    Latex,
    /// Printed mathematics, as it is copied from a page.
    Typeset,
    Mathematica,
    Python,
    Julia,
    Matlab,
    Fortran,
    C,
    /// The text has no language's marks, so the rules of plain formulas hold.
    Unknown,
}

/// The marks of each language, in lower case. The first language with a mark wins.
#[rustfmt::skip]
const MARKS: &[(Language, &[&str])] = &[
    (Language::Mathematica, &["[x_]", "[x_,", "[t_]"]),
    (Language::Python, &["np.", "numpy.", "math.", "torch.", "tf.", "sympy.", "sp.", "lambda ", "def ", "astype", " else "]),
    (Language::C, &["m_pi", "std::", "double ", "(double)", "float ", "(float)"]),
    (Language::Fortran, &[".lt.", ".le.", ".gt.", ".ge.", ".and.", ".or.", "_dp", "_wp", "dsin(", "dcos(", "dexp(", "dble(", "merge("]),
    (Language::Julia, &["@.", "->", "ℯ", "ifelse", " .<", " .>", "x.<", "x.>", " .+", " .-", ".&", ".|"]),
    (Language::Matlab, &["@(", "~=", ".^", "x.*", ").*"]),
    (Language::Typeset, &["u(x,0)", "u(x, 0)", "²", "−", "·", "×"]),
];

pub(super) fn is_in_name(c: &char) -> bool {
    c.is_ascii_alphanumeric() || *c == '_'
}

impl Language {
    pub fn of(text: &[char]) -> Self {
        let anywhere = |test: fn(&[char]) -> bool| (0..text.len()).any(|at| test(&text[at..]));
        let is_command = |rest: &[char]| {
            matches!(rest, ['\\', 'a'..='z' | '(' | ',', ..] | ['^', '{', ..] | ['$', ..])
        };
        let is_capital_call = |rest: &[char]| {
            let length = run_length(rest, is_in_name);
            rest[0].is_ascii_uppercase() && length > 1 && rest.get(length) == Some(&'[')
        };
        let lower = text.iter().collect::<String>().trim_end().to_lowercase();
        let marked = MARKS.iter().find(|(_, marks)| marks.iter().any(|mark| lower.contains(mark)));
        if anywhere(is_command) {
            Self::Latex
        } else if anywhere(is_capital_call) || lower.contains('#') && lower.ends_with('&') {
            Self::Mathematica
        } else if anywhere(|rest| matches!(rest, ['a'..='z', '.', '(', ..])) {
            Self::Julia
        } else if let Some((language, _)) = marked {
            *language
        } else if anywhere(|rest| matches!(rest, ['0'..='9' | '.', 'd' | 'D', '0'..='9' | '-', ..]))
            || lower.contains("**") && lower.contains("x(i)")
        {
            Self::Fortran
        } else if lower.contains('÷') && lower.contains(['*', '[', '?', '=']) {
            Self::Julia
        } else if lower.contains('[') && lower.ends_with(';') {
            Self::C
        } else {
            Self::Unknown
        }
    }

    /// Whether it is written for people, who set remarks beside a formula.
    pub fn is_printed(self) -> bool {
        matches!(self, Self::Latex | Self::Typeset)
    }
}

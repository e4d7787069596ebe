//! Pasted characters to words, without the comments, modules and number types that change no value.

use super::language::is_in_name;
use super::{Gap, Language, RAISED, Word, commands};
use crate::formula::lexer::{run_length, starts_with};

const MODULES: &str = "np numpy math jnp jax torch tf tensorflow keras backend dde bkd paddle cp \
    scipy special sp sympy sym ufl std numbers base mathconstants";

/// What each spelling stands for. Longer ones come before their prefixes.
#[rustfmt::skip]
const SYMBOLS: &[(&str, &str)] = &[
    (".lt.", "<"), (".le.", "<="), (".gt.", ">"), (".ge.", ">="), (".eq.", "=="), (".ne.", "!="),
    (".and.", "and"), (".or.", "or"), (".not.", "not"), ("/=", "!="),
    ("...", "..."), ("**", "^"), ("<=", "<="), (">=", ">="), ("==", "=="), ("!=", "!="), ("~=", "!="),
    ("&&", "and"), (":=", "="), ("->", "->"), ("=>", "=>"), ("↦", "->"), ("@.", ""),
    ("π", "pi"), ("ν", "nu"), ("ℯ", "e"), ("−", "-"), ("–", "-"), ("×", "*"), ("·", "*"), ("⋅", "*"),
    ("÷", "/"), ("≤", "<="), ("≥", ">="), ("\u{200b}", ""), ("\u{2061}", ""), ("\u{feff}", ""),
];

pub(super) fn words(text: &[char], language: Language) -> Vec<Word> {
    let (mut words, mut at, mut gap) = (Vec::<Word>::new(), 0, Gap::None);
    while at < text.len() {
        let rest = &text[at..];
        let (spelling, length) = match ignored(rest, words.last(), gap, language) {
            0 => word(rest, language),
            length => (String::new(), length),
        };
        if spelling.trim().is_empty() {
            gap = gap.max(gap_of(&rest[..length], language));
        }
        for part in spelling.split_whitespace() {
            words.push(Word { text: part.to_owned(), span: at..at + length, gap });
            gap = Gap::None;
        }
        at += length;
    }
    words
}

/// The space that is left by text that stands for no word.
fn gap_of(dropped: &[char], language: Language) -> Gap {
    match dropped {
        ['\\', .., 'q', 'u', 'a', 'd'] => Gap::Wide,
        ['\n'] if !language.is_printed() => Gap::Wide,
        ['\\', ',' | ';' | ':' | ' '] | ['~'] => Gap::Thin,
        [c] if c.is_whitespace() => Gap::Space,
        _ => Gap::None,
    }
}

/// The length of any space, comment or mark of a continued line at the start of `text`.
fn ignored(text: &[char], previous: Option<&Word>, gap: Gap, language: Language) -> usize {
    let line = || run_length(text, |c| *c != '\n');
    let through =
        |end| (2..text.len()).find(|&at| starts_with(&text[at..], end)).map_or(0, |at| at + 2);
    let ends_line =
        |length| line() < text.len() && text[length..line()].iter().all(|c| c.is_whitespace());
    let follows = |texts: &[&str]| previous.is_some_and(|word| word.is(texts));
    let next = || text[1..].iter().find(|c| !c.is_whitespace());
    // A `!` that touches a value is a factorial.
    let is_fortran_comment = || {
        previous.is_some_and(|word| word.ends_a_value() && !word.is(&["if", "else", "return"]))
            && (gap != Gap::None || language == Language::Fortran)
            && !matches!(language, Language::Mathematica | Language::Latex)
    };
    match text {
        [c, ..] if c.is_whitespace() => 1,
        ['~', ..] if language == Language::Latex => 1,
        ['/', '*', ..] => through("*/"),
        ['(', '*', ..] => through("*)"),
        // Anywhere else these are operators in some language.
        ['%' | '!', ..] | ['/', '/', ..] if follows(&[";"]) => line(),
        ['!', ' ', ..] if is_fortran_comment() => line(),
        ['#', '=', ..] => through("=#"),
        ['#', ..] if !matches!(language, Language::Mathematica | Language::Latex) => line(),
        ['.', '.', '.', ..] if ends_line(3) => 3,
        ['&', ..] if language != Language::Latex => usize::from(
            follows(&["+", "-", "*", "/"])
                || ends_line(1) && next().is_some_and(|c| "+-*/&".contains(*c)),
        ),
        _ => 0,
    }
}

/// The plain words, separated by spaces, for the start of `text`, and how much of it they replace.
fn word(text: &[char], language: Language) -> (String, usize) {
    let itself = |length| (text[..length].iter().collect(), length);
    if text[0] == '÷' && language == Language::Julia {
        return itself(1);
    }
    if let Some((spelling, plain)) =
        SYMBOLS.iter().find(|(spelling, _)| starts_with(text, spelling))
    {
        return ((*plain).to_owned(), spelling.chars().count());
    }
    match text {
        ['\\', ..] => commands::command(text),
        // The slot and the closing mark of a pure function, as in `Sin[#] &`.
        ['#', '0' | '2'..='9' | '#', ..] => itself(1),
        ['#', ..] if language == Language::Mathematica => {
            ("x".to_owned(), 1 + usize::from(starts_with(text, "#1")))
        }
        ['&', rest @ ..]
            if language == Language::Mathematica && rest.iter().all(|c| c.is_whitespace()) =>
        {
            (String::new(), 1)
        }
        ['N', '[', ..] => ("float".to_owned(), 1),
        ['0'..='9', ..] | ['.', '0'..='9', ..] => number(text),
        ['|', '|', ..] if language != Language::Latex => ("or".to_owned(), 2),
        // The dot that applies an operator or a function to each element.
        ['.', next, ..] if "*/^+-<>=!&|(≤≥'".contains(*next) => (String::new(), 1),
        [c, ..] if c.is_ascii_alphabetic() && language == Language::Latex => {
            commands::letters(text)
        }
        [c, ..] if c.is_ascii_alphabetic() => name(text),
        _ => itself(run_length(text, |c| RAISED.contains(*c)).max(1)),
    }
}

fn name(text: &[char]) -> (String, usize) {
    let length = run_length(text, is_in_name);
    let name = text[..length].iter().collect::<String>().to_lowercase();
    let is_module = MODULES.split_whitespace().any(|module| module == name);
    let mark = match text[length..] {
        ['.', ..] if is_module => 1,
        [':', ':', ..] if is_module => 2,
        _ => return (name, length),
    };
    let rest = &text[length + mark..];
    let member: String = rest.iter().take_while(|c| is_in_name(c)).collect();
    // Only for these does the module settle the meaning.
    let qualified = match (name.as_str(), member.as_str()) {
        (_, "square") => "abs2",
        ("sympy" | "sym", "sinc") => "sympy.sinc",
        ("sp", "sinc") => "sp.sinc",
        _ => return (String::new(), length + mark),
    };
    (qualified.to_owned(), length + mark + member.len())
}

fn number(text: &[char]) -> (String, usize) {
    let digits = |from: usize| run_length(&text[from.min(text.len())..], char::is_ascii_digit);
    let piece = |from: usize, length: usize| text[from..from + length].iter().collect::<String>();
    let (mut written, mut at) = (piece(0, digits(0)), digits(0));
    // Python's 1_000, where 1_8 is a Fortran kind.
    while text.get(at) == Some(&'_') && digits(at + 1) == 3 {
        written += &piece(at + 1, 3);
        at += 4;
    }
    let is_operator = SYMBOLS.iter().any(|(spelling, _)| starts_with(&text[at..], spelling));
    if let Some(point) =
        [".", "{,}"].iter().find(|point| !is_operator && starts_with(&text[at..], point))
    {
        at += point.len();
        written += &format!(".{}", piece(at, digits(at)));
        at += digits(at);
    }
    // Mathematica's precision, as in 0.5`15.
    if text.get(at) == Some(&'`') {
        at += run_length(&text[at..], |c| *c == '`');
        at += run_length(&text[at..], |c| c.is_ascii_digit() || *c == '.');
    }
    // 1.0f-3 is a thousandth in Julia but −2 in C, so it is left to be refused.
    let is_real = written.contains('.');
    let marker = match text[at..] {
        ['*', '^', ..] => 2,
        ['e' | 'E' | 'd' | 'D', ..] | ['f', '0'..='9', ..] => 1,
        ['f', '-', ..] if !is_real => 1,
        _ => 0,
    };
    let sign = usize::from(matches!(text.get(at + marker), Some('+' | '-' | '−')));
    if marker > 0 && digits(at + marker + sign) > 0 {
        let length = sign + digits(at + marker + sign);
        written += &format!("e{}", piece(at + marker, length));
        at += marker + length;
    }
    let suffix = run_length(&text[at..], is_in_name);
    at += match text[at..] {
        ['f', '-', '0'..='9', ..] => 0,
        ['f' | 'F', ..] if suffix == 1 && written.contains(['.', 'e']) => 1,
        ['_', ..] if suffix > 1 => suffix,
        _ => 0,
    };
    (written, at)
}

//! Text that would pass for a plain formula, but may mean something else where it came from.
//! Each refusal says what to type.

use super::Language::{self, C, Fortran, Julia, Latex, Matlab, Python, Typeset};
use super::tree::WordTree;
use super::{COMPARISONS, Gap, Result, Word};

const CONNECTIVES: [&str; 4] = ["and", "or", "&", "||"];

/// Checks the operators of one expression, but not those inside its brackets.
pub(super) fn operators(nodes: &[WordTree], language: Language) -> Result<()> {
    for (at, node) in nodes.iter().enumerate() {
        let (before, after) = (&nodes[..at], &nodes[at + 1..]);
        let message = match (node.word.text.as_str(), language) {
            ("/", C | Fortran) if divides_integers(before, after) => {
                "C and Fortran round a quotient of whole numbers; write 1.0/2 for a half"
            }
            ("÷", _) => "Julia's `÷` rounds towards 0; write a/b, or trunc(a/b)",
            ("%", Latex | Matlab) => {
                "this `%` may start a comment; leave that out, or write mod(a, b)"
            }
            ("^", Matlab)
                if unsigned(after).iter().find(|next| !next.is_value()).is_some_and(is_power) =>
            {
                "MATLAB takes powers from the left; write (a^b)^c or a^(b^c)"
            }
            ("^", Julia)
                if matches!(unsigned(after), [number, next, ..]
                    if number.word.is_number() && next.is_value() && next.word.gap == Gap::None) =>
            {
                "Julia reads a^2x as a^(2x); put brackets round the exponent"
            }
            (_, C | Matlab)
                if is_comparison(node) && first_test(after).iter().any(is_comparison) =>
            {
                "C and MATLAB do not chain comparisons; write a < x && x < b"
            }
            (_, Python | Julia | Latex | Typeset)
                if node.is(&CONNECTIVES)
                    && !(is_test(last_test(before)) && is_test(first_test(after))) =>
            {
                "this must join two tests; put brackets round them, or write if(test, a, b)"
            }
            ("[", _) if !language.is_printed() && is_array(node, before, after) => {
                "an array has no x; write if(x < a, b, c) for its parts"
            }
            ("frac", _) if is_mixed_number(before, after) => {
                "this may be a mixed number; put `+` or `\\cdot` before the fraction"
            }
            _ => continue,
        };
        return Err(node.word.fault(message));
    }
    Ok(())
}

fn is_power(node: &WordTree) -> bool {
    node.is(&["^"])
}

fn is_comparison(node: &WordTree) -> bool {
    node.is(&COMPARISONS)
}

fn unsigned(nodes: &[WordTree]) -> &[WordTree] {
    match nodes {
        [sign, rest @ ..] if sign.is(&["+", "-"]) => rest,
        _ => nodes,
    }
}

/// The nodes before the first `and` or `or`.
fn first_test(nodes: &[WordTree]) -> &[WordTree] {
    nodes.split(|node| node.is(&CONNECTIVES)).next().unwrap_or_default()
}

fn last_test(nodes: &[WordTree]) -> &[WordTree] {
    nodes.rsplit(|node| node.is(&CONNECTIVES)).next().unwrap_or_default()
}

/// Whether the value is true or false. On any other, `&` works on bits and Python's `or` picks a side.
fn is_test(nodes: &[WordTree]) -> bool {
    let compares = |word: &Word| {
        word.is(&COMPARISONS)
            || word.is(&["true", "false", "less", "less_equal", "greater", "greater_equal"])
    };
    let is_arithmetic = |node: &WordTree| node.word.is_number() || node.is(&["+", "-", "/"]);
    nodes.iter().any(is_comparison)
        || nodes.iter().any(|node| node.holds(&compares)) && !nodes.iter().any(is_arithmetic)
}

/// Whether the `/` between the two has only whole numbers on each side, and may leave a remainder.
fn divides_integers(before: &[WordTree], after: &[WordTree]) -> bool {
    let is_whole = |node: &WordTree| {
        !node.holds(&|word| !word.is_integer() && !word.is(&["(", "+", "-", "*", "/", "^"]))
    };
    let starts_term = |node: &WordTree| node.is(&["+", "-"]) || is_comparison(node);
    let dividend = before.rsplit(starts_term).next().unwrap_or_default();
    let Some(divisor) = unsigned(after).first() else { return false };
    let value = |node: &WordTree| node.word.text.parse::<f64>().unwrap_or(f64::NAN);
    let is_exact = matches!(dividend, [only] if value(only) % value(divisor) == 0.0);
    !dividend.is_empty() && dividend.iter().all(is_whole) && is_whole(divisor) && !is_exact
}

/// Whether square brackets join or repeat values, as in `[ones(1, 5) zeros(1, 5)]` and `[1]*5`.
fn is_array(group: &WordTree, before: &[WordTree], after: &[WordTree]) -> bool {
    let is_times = |node: &WordTree| node.is(&["*"]);
    let is_repeated = before.last().is_some_and(is_times)
        || after.first().is_some_and(is_times) && !before.last().is_some_and(WordTree::is_value);
    is_repeated && unsigned(&group.inside).len() == 1 && !group.holds(&Word::is_variable)
        || group.inside.iter().any(|node| node.is(&["ones", "zeros"]))
}

/// Whether the `\frac` between the two stands as in 2½.
fn is_mixed_number(before: &[WordTree], after: &[WordTree]) -> bool {
    let is_whole = |node: &WordTree| !node.holds(&|word| !word.is_integer() && !word.is(&["{"]));
    let follows_whole = matches!(before, [rest @ .., last]
        if last.word.is_integer() && !rest.last().is_some_and(|mark| mark.is(&["^", "_", "frac", "sqrt"])));
    follows_whole && after.iter().take(2).all(is_whole)
}

/// Checks a factor of the whole formula that has no `*` before it, since it may be a remark.
pub(super) fn factor(node: &WordTree, is_last: bool, language: Language) -> Result<()> {
    let is_aside = is_last && node.is(&["(", "["]) && language != Language::Mathematica;
    let is_spaced = node.word.gap != Gap::None;
    // Equations are numbered as in (2), (2.1) and (2-1), and never from 0.
    let is_label = node.inside.iter().all(|part| part.word.is_number() || part.is(&["-"]))
        && node.inside.first().is_some_and(|first| {
            !first.word.text.starts_with(['0', '.', '-'])
                && (is_spaced || first.word.text.contains('.'))
        });
    let is_range = is_spaced && node.is(&["("]) && node.inside.iter().any(is_comparison);
    if node.word.gap == Gap::Wide || is_aside && (is_label || is_range) {
        return Err(node.word.fault(
            "this may be an equation's number, a range or another line; leave it out, or put `*` before it",
        ));
    }
    Ok(())
}

/// Checks that the whole formula does not run on into its range, as in `u = 4x(1-x) -1 < x < 1`.
pub(super) fn range(nodes: &[WordTree], is_assigned: bool, language: Language) -> Result<()> {
    let sides: Vec<_> = first_test(nodes).split(is_comparison).collect();
    let [first, second, rest @ ..] = &sides[..] else { return Ok(()) };
    let has_x = |side: &[WordTree]| side.iter().any(|node| node.holds(&|word| word.is(&["x"])));
    let is_choice = nodes.iter().any(|node| node.is(&["?", "else"]));
    let is_doubtful = if language.is_printed() {
        let is_spaced = first.iter().skip(1).any(|node| node.word.gap >= Gap::Thin);
        is_assigned || is_spaced || has_x(first) && has_x(second)
    } else {
        has_x(first) && has_x(second) && !rest.is_empty()
    };
    if is_doubtful && !is_choice && unsigned(first).len() > 1 {
        return Err(nodes[first.len()]
            .word
            .fault("leave out the range that this belongs to, and give it as the domain"));
    }
    Ok(())
}

/// Plain formulas ignore case, but the T of sin(2πt/T) is not the time.
pub(super) fn capitals(words: &[Word], source: &[char], language: Language) -> Result<()> {
    let is_capital = |word: &Word| source[word.span.clone()].iter().any(char::is_ascii_uppercase);
    let has_small = |texts: &[&str]| words.iter().any(|word| word.is(texts) && !is_capital(word));
    for word in words.iter().filter(|word| is_capital(word)) {
        let is_another = match language {
            Fortran => false,
            _ if word.is(&["pi"]) => source[word.span.clone()] == ['\\', 'P', 'i'],
            Latex => word.is(&["x", "t", "e"]) && has_small(&["x", "t"]),
            _ => word.is(&["x", "t"]) && has_small(&[&word.text]),
        };
        if is_another {
            let name = &word.text;
            return Err(word.fault(format!(
                "this capital may not mean `{name}`; write `{name}`, or the number that it stands for"
            )));
        }
    }
    Ok(())
}

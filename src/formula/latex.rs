//! The commands of LaTeX that formulas and typed schemes understand.

use super::functions::lists;

/// Commands that only size or space what is near them.
const LAYOUT: &str = "left right big bigl bigr bigg biggl biggr mleft mright quad qquad thinspace \
    displaystyle textstyle rm it bf nonumber notag";
/// Commands that only choose the letters for the words in their braces.
const FONTS: &str =
    "mathrm operatorname text textrm textit mbox mathit mathbf mathsf mathcal boldsymbol";

/// `⟦` and `⟧` are the bars of an absolute value, where it is known which one opens.
#[rustfmt::skip]
const SYMBOLS: &[(&str, &str)] = &[
    ("cdot times ast", "*"), ("div", "/"), ("lt", "<"), ("gt", ">"), ("ne neq", "!="),
    ("le leq leqslant lessequal", "<="), ("ge geq geqslant greaterequal", ">="),
    ("land wedge", "and"), ("lor vee", "or"), ("coloneqq equiv", "="), ("mapsto", "->"),
    ("frac dfrac tfrac cfrac", "frac"), ("exponentiale", "e"), ("infty", "1e308"), ("vert", "|"),
    ("lvert", "⟦"), ("rvert", "⟧"), ("lfloor", "⌊"), ("rfloor", "⌋"), ("lceil", "⌈"), ("rceil", "⌉"),
    ("lbrace lbrack", "("), ("rbrace rbrack", ")"),
];

/// No index or label is longer, and looking no further keeps a lexer linear in time.
const LONGEST_GROUP: usize = 60;

/// The command that `text` starts with, without its backslash.
pub(crate) fn command(text: &[char]) -> Option<String> {
    let letters = text.strip_prefix(&['\\'])?;
    let name: String = letters.iter().take_while(|c| c.is_ascii_alphabetic()).collect();
    (!name.is_empty()).then_some(name)
}

/// The plain spelling of a command that is an operator, a bracket or a constant.
pub(crate) fn symbol(command: &str) -> Option<&'static str> {
    let command = command.to_lowercase();
    SYMBOLS.iter().find(|(names, _)| lists(names, &command)).map(|(_, symbol)| *symbol)
}

pub(crate) fn is_font(command: &str) -> bool {
    lists(FONTS, command)
}

/// The length of a space, a size, a tag or a mark of mathematics at the start of `text`.
pub(crate) fn layout(text: &[char]) -> Option<usize> {
    if let ['\\', next, ..] = text
        && "()[],;:! ".contains(*next)
    {
        return Some(2);
    }
    let name = command(text)?.to_lowercase();
    let length = 1 + name.len();
    if lists("tag label", &name) {
        bracketed(&text[length..], ['{', '}']).map(|(_, more)| length + more)
    } else {
        lists(LAYOUT, &name).then_some(length)
    }
}

/// What is inside the bracket that `text` starts with, and the length with both brackets.
pub(crate) fn bracketed(text: &[char], [open, close]: [char; 2]) -> Option<(String, usize)> {
    if text.first() != Some(&open) {
        return None;
    }
    let mut depth = 0;
    let last = text.iter().take(LONGEST_GROUP).position(|&c| {
        depth += i32::from(c == open) - i32::from(c == close);
        depth == 0
    })?;
    Some((text[1..last].iter().collect(), last + 1))
}

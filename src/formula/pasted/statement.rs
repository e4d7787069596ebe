//! The expression within a statement such as `u0 = @(x) sin(x);`.

use super::foreign::is_function;
use super::indices::is_whole;
use super::{COMPARISONS, Language, Result, Word};

/// The expression, and whether a heading or an assignment came before it.
pub(super) fn expression(mut words: Vec<Word>, language: Language) -> Result<(Vec<Word>, bool)> {
    if words.iter().filter(|word| word.is(&["$"])).count() % 2 == 0 {
        words.retain(|word| !word.is(&["$"]));
    }
    let mut rest = &words[..];
    let mut is_assigned = false;
    while let Some(length) = head(rest, language) {
        let (heading, body) = rest.split_at(length);
        check_parameters(heading, body)?;
        check_target(heading, body)?;
        is_assigned = true;
        let opens_body =
            rest[length - 1].is(&["return"]) && rest[..length].iter().any(|word| word.is(&["{"]));
        rest = &rest[length..];
        if let [body @ .., last] = rest
            && (last.is(&["end"]) || opens_body && last.is(&["}"]))
        {
            rest = body;
        }
    }
    while let [body @ .., last] = rest
        && (last.is(&[";"]) || language == Language::Latex && last.is(&[".", ","]))
    {
        rest = body;
    }
    let mut depth = 0;
    let comma = rest.iter().position(|word| {
        depth +=
            i32::from(word.is(&["(", "[", "{", "⎧"])) - i32::from(word.is(&[")", "]", "}", "⎫"]));
        depth == 0 && word.is(&[","])
    });
    if let Some(at) =
        comma.filter(|&at| rest[at..].iter().any(|word| word.is(&COMPARISONS) || word.is(&["in"])))
    {
        return Err(
            rest[at].fault("leave out the range after this comma, and give it as the domain")
        );
    }
    match rest.iter().find(|word| word.is(&[";"])) {
        Some(end) => Err(end.fault("a formula is one statement; write any named values into it")),
        None => Ok((rest.to_vec(), is_assigned)),
    }
}

fn uses(body: &[Word], name: &str) -> bool {
    body.iter().any(|word| word.is(&[name]))
}

/// Dropping a heading must not lose a value, as it would that of ν in `lambda x, nu=0.5: nu*x`.
fn check_parameters(heading: &[Word], body: &[Word]) -> Result<()> {
    for (at, [before, name, after]) in heading.array_windows().enumerate() {
        let value = heading.get(at + 3);
        let is_start = name.is(&["t"]) && value.is_some_and(|value| value.text.parse() == Ok(0.0));
        let has_default = after.is(&["="]) && value.is_some() && !is_start;
        let hides_e = name.is(&["e"]) && before.is(&["(", ",", "lambda"]);
        if (has_default || hides_e) && name.is_name() && uses(body, &name.text) {
            let message = format!("write the value of `{}` into the formula", name.text);
            return Err(name.fault(message));
        }
    }
    Ok(())
}

/// An assignment must set all of the data, which `u[mask] = 2` and `u(1:m) = 2` do not.
fn check_target(heading: &[Word], body: &[Word]) -> Result<()> {
    let is_function = heading
        .iter()
        .any(|word| word.is(&["x", "t", "x_", "t_", "@", "lambda", "->", "=>", "return"]));
    let open = heading.iter().rposition(|word| word.is(&["(", "["]));
    let Some(open) = open.filter(|_| !is_function) else { return Ok(()) };
    // Any other name could be a mask or a bound, unless it is short and the expression uses it too.
    let is_counter = |name: &str| {
        ["i", "j", "k", "n", "nx", "end", "dp", "wp"].contains(&name)
            || (name.len() <= 2 || ["idx", "index", "node", "cell"].contains(&name))
                && uses(body, name)
    };
    let inside = heading[open + 1..].split(|word| word.is(&[")", "]"])).next().unwrap_or_default();
    let is_all = |axis: &[Word]| match axis {
        [] => true,
        [only] => only.is_number() || is_whole(&only.text) || is_counter(&only.text),
        [first, colon, last] if colon.is(&[":"]) => {
            first.is(&["0", "1"]) && last.text.starts_with(['n', 'e']) && is_counter(&last.text)
        }
        _ => !uses(axis, ":"),
    };
    if inside.split(|word| word.is(&[","])).all(is_all) {
        return Ok(());
    }
    Err(heading[open]
        .fault("this may set only a part of the data; write if(condition, this, that)"))
}

/// The length of an assignment's target or a function's heading, with the mark that ends it.
fn head(words: &[Word], language: Language) -> Option<usize> {
    const PUNCTUATION: [&str; 13] =
        ["(", ")", "[", "]", "{", "}", ",", ":", "_", ".", "...", "₀", "@"];
    let is_plain = |word: &Word| {
        word.is_name() && !word.is(&["if", "else", "return"])
            || word.is_number()
            || word.is(&PUNCTUATION)
    };
    let through = |mark| words.iter().position(|word| word.is(&[mark])).map(|at| at + 1);
    let first = words.first()?;
    match first.text.as_str() {
        "@" if words.get(1)?.is(&["("]) => return through(")"),
        "lambda" => return through(":"),
        _ => {}
    }
    let mut depth = 0;
    let length = words.iter().position(|word| {
        depth += i32::from(word.is(&["(", "["])) - i32::from(word.is(&[")", "]"]));
        // The `=` of u(x, t = 0) is not the one sought.
        !(is_plain(word) || depth > 0 && word.is(&["="]))
    })?;
    // Neither `\ln u = x` nor `\frac{u}{2} = x` gives u itself.
    let is_applied = is_function(&first.text)
        && (language == Language::Latex || words.get(1)?.is(&["(", "["]))
        || first.is(&["frac"]) && words[..length].iter().any(Word::is_number);
    let is_target =
        first.is_name() && !(first.is_variable() || first.is(&["pi", "e"]) || is_applied);
    let is_head = match words[length].text.as_str() {
        "->" | "return" => depth == 0,
        // `x => 0.5` may be a slip for `>=`.
        "=>" => depth == 0 && !first.is_number() && uses(&words[length..], "x"),
        "=" => is_target,
        "==" => first.is(&["u"]) && depth == 0 && length > 1,
        _ => false,
    };
    is_head.then_some(length + 1)
}

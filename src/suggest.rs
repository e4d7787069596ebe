//! Names and lists as messages use them.

/// The known name that `given` is most likely a slip for.
pub(crate) fn nearest<'a>(
    given: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let given: String = given.chars().take(40).collect::<String>().to_lowercase();
    known.into_iter().min_by_key(|name| {
        let shares_start = name.starts_with(&given) || given.starts_with(name) && name.len() > 2;
        let distance = strsim::damerau_levenshtein(&given, name);
        (if shares_start { distance.min(2) } else { distance }, distance)
    })
}

pub(crate) fn unknown<'a>(
    kind: &str,
    given: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> String {
    let hint = nearest(given, known).map(|name| format!("; did you mean `{name}`?"));
    format!("unknown {kind} `{}`{}", excerpt(given), hint.unwrap_or_default())
}

/// The start of a user's text, safe to quote in a one-line message.
pub(crate) fn excerpt(text: &str) -> String {
    const LENGTH: usize = 40;
    let visible = |c: char| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c };
    let cut = text.chars().nth(LENGTH).map(|_| '…');
    text.chars().take(LENGTH).map(visible).chain(cut).collect()
}

/// Finds the choice called `given`, in any case, or says which is nearest.
pub(crate) fn choose<T: Copy>(
    kind: &str,
    given: &str,
    choices: &[T],
    id: impl Fn(T) -> &'static str,
) -> Result<T, String> {
    let found = choices.iter().find(|&&choice| id(choice).eq_ignore_ascii_case(given.trim()));
    found.copied().ok_or_else(|| unknown(kind, given, choices.iter().map(|&choice| id(choice))))
}

/// A clause as a sentence.
pub(crate) fn sentence(clause: &str) -> String {
    let mut characters = clause.trim_end_matches('.').chars();
    let first = characters.next().map(|first| first.to_ascii_uppercase());
    first.into_iter().chain(characters).chain(['.']).collect()
}

/// Keeps the first of each value, in order.
pub(crate) fn without_repeats<T: PartialEq>(values: Vec<T>) -> Vec<T> {
    values.into_iter().fold(Vec::new(), |mut kept, value| {
        if !kept.contains(&value) {
            kept.push(value);
        }
        kept
    })
}

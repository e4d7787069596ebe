//! Names and lists as messages use them.

/// The known name that `given` is most likely a slip for, if any is near.
pub(crate) fn nearest<'a>(
    given: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let given: String = given.trim().chars().take(40).collect::<String>().to_lowercase();
    let length = given.chars().count();
    let ranked = known.into_iter().filter_map(|name| {
        let shares_start =
            name.starts_with(&given) && length > 0 || given.starts_with(name) && name.len() > 2;
        let is_part = length > 3 && name.contains(&given);
        let distance = strsim::damerau_levenshtein(&given, &name.to_lowercase());
        let is_near = shares_start || is_part || distance <= ((length + 1) / 3).max(1);
        is_near.then_some((if shares_start { distance.min(2) } else { distance }, distance, name))
    });
    ranked.min_by_key(|&(rank, distance, _)| (rank, distance)).map(|(.., name)| name)
}

/// Names the nearest known name, or all of a few if none is near.
pub(crate) fn unknown<'a>(
    kind: &str,
    given: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> String {
    const FEW: usize = 8;
    let known: Vec<_> = known.into_iter().collect();
    let hint = match nearest(given, known.iter().copied()) {
        Some(name) => format!("; did you mean `{name}`?"),
        None if (1..=FEW).contains(&known.len()) => {
            format!("; the choices are {}", known.join(", "))
        }
        None => String::new(),
    };
    format!("unknown {kind} `{}`{hint}", excerpt(given))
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

/// The sentences that there are, as one text.
pub(crate) fn joined(sentences: impl IntoIterator<Item = Option<String>>) -> Option<String> {
    sentences.into_iter().flatten().reduce(|first, second| format!("{first} {second}"))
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

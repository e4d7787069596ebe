//! Times and places that are written in words: `# t = 0.5`, `u(t=0.5)`, `u_0.5`.
//!
//! A number counts only if it is the whole of the value, and a time only if it is the solution's:
//! neither `t = 1/3` nor `CPU time = 3` gives one.

use super::cells::number;

/// The number that `text` starts with, unless more of it follows, as in `1/3` or `10 ms`.
fn leading_number(text: &str) -> Option<f64> {
    /// No program writes a time with more characters than this.
    const LONGEST: usize = 40;
    let is_part = |byte: &u8| byte.is_ascii_digit() || b".,+-ed".contains(byte);
    let run = text.bytes().take(LONGEST).take_while(is_part).count();
    let (value, rest) =
        (1..=run).rev().find_map(|end| Some((number(&text[..end])?, &text[end..])))?;
    // As in the time of day 12:30, or the date 2024-01-05.
    if matches!(rest.as_bytes(), [b':' | b'-', b'0'..=b'9', ..]) {
        return None;
    }
    let rest = rest.trim_start();
    let unit = rest.trim_start_matches(['[', '(']);
    let goes_on = rest.starts_with(['/', '*', 'π'])
        || rest.starts_with("pi")
        || ["ms", "µs", "μs"].iter().any(|small| unit.starts_with(small));
    (value.is_finite() && !goes_on).then_some(value)
}

/// Each number that follows one of `names` and an equals sign or a colon. `text` is in lower case.
fn values_of(names: &[&str], text: &str) -> Vec<f64> {
    const OTHER_CLOCKS: [&str; 8] =
        ["cpu", "wall", "elapsed", "run", "clock", "execution", "delta", "computation"];
    let values = text.match_indices(['=', ':']).filter_map(|(at, _)| {
        let mut words = text[..at].trim_end().rsplit(|c: char| !c.is_alphanumeric() && c != '_');
        let (name, before) = (words.next()?, words.next().unwrap_or_default());
        let name = name.strip_prefix("u_").unwrap_or(name);
        let is_wanted = names.contains(&name) && !OTHER_CLOCKS.contains(&before);
        if is_wanted { leading_number(text[at + 1..].trim_start()) } else { None }
    });
    values.collect()
}

/// Every `t = …` in a line.
pub(super) fn times(line: &str) -> Vec<f64> {
    values_of(&["t", "time", "solutiontime"], &line.to_lowercase())
}

/// The time that a line gives to the rows beneath it, also as in `Time 0.5`.
pub(super) fn time_of_label(line: &str) -> Option<f64> {
    match times(line)[..] {
        [time] => Some(time),
        [] => match line.trim_matches([' ', '"']).split_once(char::is_whitespace)? {
            (word, rest) if word.eq_ignore_ascii_case("time") => {
                number(rest.trim()).filter(|t| t.is_finite())
            }
            _ => None,
        },
        _ => None,
    }
}

/// The heading of a column that is one of a series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct SeriesHeading {
    pub stem: Stem,
    pub value: f64,
    /// Whether it says what its number is, as `t = 2` does and `u2` does not.
    pub is_explicit: bool,
}

/// What stands before the number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stem {
    Nothing,
    U,
    T,
    X,
}

impl SeriesHeading {
    /// Reads `t=0.5` and `x=0.1`, or else a known stem and a number, as in `u3` and `u(0.5)`.
    pub fn parse(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        for (stem, values) in [(Stem::T, times(&name)), (Stem::X, values_of(&["x"], &name))] {
            if let [value] = values[..] {
                return Some(Self { stem, value, is_explicit: true });
            }
        }
        let digit = name.find(|c: char| c.is_ascii_digit())?;
        let (before, digits) = name.split_at(digit - usize::from(name[..digit].ends_with('-')));
        let letters: String = before.chars().filter(|c| c.is_alphanumeric()).collect();
        let stem = match letters.as_str() {
            "" => Stem::Nothing,
            "u" => Stem::U,
            "t" | "time" | "ut" | "utime" | "uatt" | "step" | "ustep" => Stem::T,
            "x" | "ux" => Stem::X,
            _ => return None,
        };
        // The number may start with its point, and may end with a bracket or with `s` for seconds.
        let text =
            if before == "." { &name } else { digits.trim_end_matches([')', ']', 's', ' ']) };
        Some(Self {
            stem,
            value: number(text).filter(|value| value.is_finite())?,
            is_explicit: false,
        })
    }

    /// The numbers of a series, unless they only count its columns.
    pub fn values(series: &[Self]) -> Option<Vec<f64>> {
        let counts = series.array_windows().all(|[first, next]| next.value == first.value + 1.0);
        let is_measured = |heading: &Self| {
            heading.is_explicit
                || heading.value.fract() != 0.0
                || heading.stem == Stem::Nothing && !counts
        };
        series.iter().any(is_measured).then(|| series.iter().map(|heading| heading.value).collect())
    }
}

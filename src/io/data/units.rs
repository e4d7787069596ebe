//! The units that a file states.
//!
//! A problem has no units of its own, and its times are read as seconds. So t is converted to
//! seconds. Any other quantity is taken as it stands, since the problem may well be set in the same
//! centimetres, but with a warning unless it is in metres and seconds.

use super::Remarks;
use super::role::DataRole;
use crate::support::suggest::excerpt;

/// A unit of time, as the fraction of a second that it is. Dividing by 1000 is correctly rounded,
/// and multiplying by 0.001 is not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TimeUnit([f64; 2]);

/// The names are in the singular.
const TIME_UNITS: [(&[&str], [f64; 2]); 8] = [
    (&["s", "sec", "second"], [1.0, 1.0]),
    (&["ms", "msec", "millisecond"], [1.0, 1e3]),
    (&["us", "µs", "μs", "usec", "microsecond"], [1.0, 1e6]),
    (&["ns", "nsec", "nanosecond"], [1.0, 1e9]),
    (&["ps", "picosecond"], [1.0, 1e12]),
    (&["min", "minute"], [60.0, 1.0]),
    (&["h", "hr", "hour"], [3600.0, 1.0]),
    (&["d", "day"], [86400.0, 1.0]),
];

/// These are in the singular too.
const OTHER_LENGTHS: [&str; 14] = [
    "km",
    "cm",
    "mm",
    "um",
    "µm",
    "μm",
    "ft",
    "kilometer",
    "kilometre",
    "centimeter",
    "centimetre",
    "millimeter",
    "millimetre",
    "feet",
];

/// Units of time that have no one length, and counts that stand where a time is expected.
const NOT_CONVERTIBLE: [&str; 7] = ["week", "month", "year", "yr", "step", "timestep", "iteration"];

fn is_among(names: &[&str], word: &str) -> bool {
    names.contains(&word) || word.strip_suffix('s').is_some_and(|one| names.contains(&one))
}

impl TimeUnit {
    pub const SECOND: Self = Self([1.0, 1.0]);

    fn named(word: &str) -> Option<Self> {
        let found = TIME_UNITS.iter().find(|(names, _)| is_among(names, word));
        found.map(|&(_, fraction)| Self(fraction))
    }

    pub fn to_seconds(self, t: f64) -> f64 {
        t * self.0[0] / self.0[1]
    }
}

/// Remarks on the `unit` of a quantity, and returns what its values are to be converted from.
/// That is the second, which changes nothing, for all but t.
pub(super) fn honour(role: DataRole, unit: Option<&str>, remarks: &mut Remarks) -> TimeUnit {
    let Some(unit) = unit else { return TimeUnit::SECOND };
    let (lower, shown) = (unit.to_lowercase(), excerpt(unit));
    let words: Vec<&str> =
        lower.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    // netCDF writes `hours since 2000-01-01`, and that date is then t = 0.
    if role == DataRole::T
        && let [word] | [word, "since", ..] = words[..]
        && lower.starts_with(word)
        && let Some(unit) = TimeUnit::named(word)
    {
        if unit != TimeUnit::SECOND {
            remarks.note(format!("t is converted from `{shown}` to seconds"));
        }
        return unit;
    }
    // In `u(x, h)` the brackets hold arguments.
    let is_other = |word: &&str| {
        is_among(&OTHER_LENGTHS, word)
            || role == DataRole::T && is_among(&NOT_CONVERTIBLE, word)
            || words.len() > 1
                && !unit.contains(',')
                && TimeUnit::named(word).is_some_and(|unit| unit != TimeUnit::SECOND)
    };
    if words.iter().any(is_other) {
        remarks.warn(format!(
            "The data give {} in `{shown}`. It is taken as it stands, so the problem must be in \
             the same units.",
            role.id()
        ));
    }
    TimeUnit::SECOND
}

/// The unit in the name of a column: `t [ms]`, `t (ms)`, `t/ms` or `t_ms`.
pub(super) fn in_name(name: &str) -> Option<&str> {
    /// After an underscore, `min` or `h` is more likely to mean something else.
    const SUFFIXES: [&str; 6] = ["ms", "us", "ns", "mm", "cm", "km"];
    if let Some((_, unit)) = name.rsplit_once(['[', '(']).or_else(|| name.split_once('/')) {
        return Some(unit.trim_matches([']', ')', ' ']));
    }
    name.rsplit_once(['_', ' ']).map(|(_, last)| last).filter(|last| SUFFIXES.contains(last))
}

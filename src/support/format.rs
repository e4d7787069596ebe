//! Numbers as text.

use crate::support::rounding::round;

/// The shortest text that reads back to the same `f64`.
pub(crate) fn round_trip(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else if (1e-4..1e15).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// Values that read back exactly, separated by commas.
pub(crate) fn list(values: &[f64]) -> String {
    values.iter().map(|&value| round_trip(value)).collect::<Vec<_>>().join(", ")
}

/// A large round count as people say it.
pub(crate) fn count(count: usize) -> String {
    match count {
        1_000_000.. if count.is_multiple_of(1_000_000) => format!("{} million", count / 1_000_000),
        10_000..1_000_000 => format!("{},{:03}", count / 1000, count % 1000),
        _ => count.to_string(),
    }
}

/// At most `digits` significant digits, with no trailing zeros.
pub(crate) fn short(value: f64, digits: usize) -> String {
    let rounded = round(value, digits);
    match rounded.abs() {
        f64::INFINITY => if value > 0.0 { "∞" } else { "−∞" }.to_owned(),
        1e6.. => format!("{rounded:e}"),
        _ => round_trip(rounded),
    }
}

/// Both sides of an inequality, with enough digits to tell them apart.
pub(crate) fn distinct(first: f64, second: f64) -> [String; 2] {
    let digits = (3..12).find(|&digits| round(first, digits) != round(second, digits));
    [first, second].map(|value| short(value, digits.unwrap_or(3)))
}

/// Three digits and an exponent, so that a column of errors lines up.
pub(crate) fn scientific(value: f64) -> String {
    format!("{value:.2e}")
}

/// With this many decimals. A value that rounds to zero has no sign.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    let unsigned = text.strip_prefix('-').filter(|digits| digits.chars().all(|c| "0.".contains(c)));
    unsigned.unwrap_or(&text).to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn round_trip_text_reads_back() {
        for value in [0.1 + 0.2, 1e-300, -2.5e17, 5e-324, f64::MAX, 1.0 / 3.0, f64::INFINITY] {
            assert_eq!(round_trip(value).parse(), Ok(value));
        }
    }

    #[test]
    fn zero_has_no_sign() {
        assert_eq!(
            [-0.004, -0.0, -0.006, -10.0].map(|value| fixed(value, 2)),
            ["0.00", "0.00", "-0.01", "-10.00"]
        );
    }

    #[test]
    fn close_sides_get_more_digits() {
        assert_eq!(distinct(0.50002, 0.5), ["0.50002", "0.5"]);
    }
}

//! Numbers as text, and rounding to significant digits.

/// The shortest text that reads back to the same `f64`.
pub(crate) fn exact(value: f64) -> String {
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
    values.iter().map(|&value| exact(value)).collect::<Vec<_>>().join(", ")
}

/// A large round count as people say it.
pub(crate) fn count(count: usize) -> String {
    match count {
        1_000_000.. if count.is_multiple_of(1_000_000) => format!("{} million", count / 1_000_000),
        10_000..1_000_000 => format!("{},{:03}", count / 1000, count % 1000),
        _ => count.to_string(),
    }
}

/// A field as a slice. An owned array that was never sliced is contiguous.
pub(crate) fn values(field: &ndarray::Array1<f64>) -> &[f64] {
    field.as_slice().unwrap_or_default()
}

/// At most `digits` significant digits, with no trailing zeros.
pub(crate) fn short(value: f64, digits: usize) -> String {
    let rounded = round(value, digits);
    match rounded.abs() {
        f64::INFINITY => if value > 0.0 { "∞" } else { "−∞" }.to_owned(),
        1e6.. => format!("{rounded:e}"),
        _ => exact(rounded),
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

pub(crate) fn round(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value)
}

/// Rounds a positive value towards zero, ignoring an excess that is only rounding error.
pub(crate) fn round_down(value: f64, digits: usize) -> f64 {
    let unit = last_digit(value, digits);
    round((value / unit + 1e-9).floor() * unit, digits)
}

/// Rounds a positive value away from zero, ignoring an excess that is only rounding error.
#[cfg(feature = "gui")]
pub(crate) fn round_up(value: f64, digits: usize) -> f64 {
    let unit = last_digit(value, digits);
    round((value / unit - 1e-9).ceil() * unit, digits)
}

fn last_digit(value: f64, digits: usize) -> f64 {
    10f64.powi(value.log10().floor() as i32 + 1 - digits as i32)
}

/// The largest magnitude, or NaN if there is one: `f64::max` would drop it.
pub(crate) fn max_abs(values: &[f64]) -> f64 {
    // Magnitudes order like their bits, with NaN on top, and integer maxima vectorise.
    f64::from_bits(values.iter().fold(0, |largest, value| largest.max(value.abs().to_bits())))
}

pub(crate) fn sorted_distinct(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

/// The least and greatest finite value.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    values.into_iter().filter(|value| value.is_finite()).fold(None, |extent, value| {
        let [low, high] = extent.unwrap_or([value; 2]);
        Some([low.min(value), high.max(value)])
    })
}

/// Point `index` of `intervals` equal parts. The ends are exact, and round ends give round points.
pub(crate) fn between([low, high]: [f64; 2], index: usize, intervals: usize) -> f64 {
    match index {
        0 => low,
        _ if index == intervals => high,
        _ => (low * (intervals - index) as f64 + high * index as f64) / intervals as f64,
    }
}

pub(crate) fn spaced(range: [f64; 2], intervals: usize) -> impl Iterator<Item = f64> + Clone {
    (0..=intervals).map(move |index| between(range, index, intervals))
}

/// Narrows `[holds, fails]` to the place where `test` stops holding.
pub(crate) fn bisect(mut bracket: [f64; 2], halvings: u32, test: impl Fn(f64) -> bool) -> [f64; 2] {
    for _ in 0..halvings {
        let middle = bracket[0].midpoint(bracket[1]);
        if bracket.contains(&middle) {
            break;
        }
        bracket[usize::from(!test(middle))] = middle;
    }
    bracket
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_text_reads_back() {
        for value in [0.1 + 0.2, 1e-300, -2.5e17, 5e-324, f64::MAX, 1.0 / 3.0, f64::INFINITY] {
            assert_eq!(exact(value).parse(), Ok(value));
        }
    }

    #[test]
    fn rounding_down_keeps_a_round_limit() {
        assert_eq!(round_down(0.00125 * (1.0 - 1e-15), 3), 0.00125);
        assert_eq!(round_down(0.0012599, 3), 0.00125);
        assert_eq!(round_down(999.9, 2), 990.0);
    }

    #[test]
    fn close_sides_get_more_digits() {
        assert_eq!(distinct(0.50002, 0.5), ["0.50002", "0.5"]);
    }

    #[test]
    fn the_largest_magnitude_keeps_nan() {
        assert_eq!(max_abs(&[1.0, -3.0, 2.0]), 3.0);
        assert!(max_abs(&[1.0, -f64::NAN, f64::INFINITY]).is_nan());
    }
}

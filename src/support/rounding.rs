//! Rounding to significant digits.

pub(crate) fn round(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value)
}

/// Rounds a positive value towards zero, ignoring an excess that is only rounding error.
pub(crate) fn round_down(value: f64, digits: usize) -> f64 {
    let unit = last_digit(value, digits);
    round((value / unit + 1e-9).floor() * unit, digits)
}

/// Rounds a positive value away from zero, ignoring an excess that is only rounding error.
pub(crate) fn round_up(value: f64, digits: usize) -> f64 {
    let unit = last_digit(value, digits);
    round((value / unit - 1e-9).ceil() * unit, digits)
}

fn last_digit(value: f64, digits: usize) -> f64 {
    10f64.powi(value.log10().floor() as i32 + 1 - digits as i32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_down_keeps_a_round_limit() {
        assert_eq!(round_down(0.00125 * (1.0 - 1e-15), 3), 0.00125);
        assert_eq!(round_down(0.0012599, 3), 0.00125);
        assert_eq!(round_down(999.9, 2), 990.0);
    }
}

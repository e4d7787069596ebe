//! Small numerical tools: extremes, even points, bisection, and sums and exponentials that vectorise.

/// A field as a slice. An owned array that was never sliced is contiguous.
pub(crate) fn as_slice(field: &ndarray::Array1<f64>) -> &[f64] {
    field.as_slice().unwrap_or_default()
}

/// The largest magnitude, or NaN if there is one: `f64::max` would drop it.
pub(crate) fn max_abs(values: &[f64]) -> f64 {
    // Magnitudes order like their bits, with NaN on top, and integer maxima vectorise.
    f64::from_bits(values.iter().fold(0, |largest, value| largest.max(value.abs().to_bits())))
}

/// √Σv², without overflow.
pub(crate) fn length(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = values.clone().fold(0.0, |largest, value| max_abs(&[largest, value]));
    let unit = if largest.is_normal() { largest } else { 1.0 };
    unit * values.map(|value| (value / unit).powi(2)).sum::<f64>().sqrt()
}

pub(crate) fn sorted_distinct(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

/// Output `index`, counted from 0, of the SplitMix64 generator that starts at `state`.
/// Any output can be had at once, so none depends on how many there are.
pub(crate) fn split_mix(state: u64, index: u64) -> u64 {
    let z = state.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}

/// The least and greatest finite value.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    values.into_iter().filter(|value| value.is_finite()).fold(None, |extent, value| {
        let [low, high] = extent.unwrap_or([value; 2]);
        Some([low.min(value), high.max(value)])
    })
}

/// Point `index` of `intervals` equal parts. The ends are exact, and round ends give round points.
pub(crate) fn linspace_point([low, high]: [f64; 2], index: usize, intervals: usize) -> f64 {
    match index {
        0 => low,
        _ if index == intervals => high,
        _ => (low * (intervals - index) as f64 + high * index as f64) / intervals as f64,
    }
}

/// `intervals` + 1 even points, both ends included.
pub(crate) fn linspace(range: [f64; 2], intervals: usize) -> impl Iterator<Item = f64> + Clone {
    (0..=intervals).map(move |index| linspace_point(range, index, intervals))
}

/// `count` points that fill a range evenly but in no rhythm, so that no period hides between them.
pub(crate) fn scattered([low, high]: [f64; 2], count: usize) -> impl Iterator<Item = f64> + Clone {
    const GOLDEN: f64 = 0.618_033_988_749_894_9;
    (1..=count).map(move |index| low + (high - low) * (index as f64 * GOLDEN).fract())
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

/// In four chains, which need not wait for one another.
#[inline(always)]
pub(crate) fn sum<const N: usize>(values: &[f64; N]) -> f64 {
    let (fours, rest) = values.as_chunks::<4>();
    let mut sums = [0.0; 4];
    sums[..rest.len()].copy_from_slice(rest);
    for four in fours {
        for chain in 0..4 {
            sums[chain] += four[chain];
        }
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}

/// eˣ to two roundings, with no branch or call, so that a loop of them vectorises. Results within a
/// few times of the ends of the normal range are taken as 0 and ∞.
#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    /// Adding this rounds to a whole number, and leaves it in the last bits.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    /// ln 2 in two parts, of which the first has so few bits that its multiples are exact.
    const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
    /// With |r| ≤ ½ ln 2, the first term left out is 4e-18.
    const SERIES: [f64; 14] = {
        let (mut series, mut power) = ([1.0; _], 1);
        while power < series.len() {
            series[power] = series[power - 1] / power as f64;
            power += 1;
        }
        series
    };
    let rounded = x * std::f64::consts::LOG2_E + ROUNDER;
    let doublings = rounded - ROUNDER;
    let r = (x - doublings * LN_2[0]) - doublings * LN_2[1];
    // Estrin's scheme has a third of the latency of Horner's.
    let [_, _, c2, c3, c4, c5, c6, c7, c8, c9, c10, c11, c12, c13] = SERIES;
    let (r2, r4) = (r * r, (r * r) * (r * r));
    let high = ((c6 + c7 * r) + r2 * (c8 + c9 * r)) + r4 * ((c10 + c11 * r) + r2 * (c12 + c13 * r));
    let series = 1.0 + (r + r2 * (((c2 + c3 * r) + r2 * (c4 + c5 * r)) + r4 * high));
    let value = series * f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
    let value = if x < -707.0 { 0.0 } else { value };
    if x > 709.0 { f64::INFINITY } else { value }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponential_is_the_library_s_to_rounding() {
        for x in scattered([-707.0, 709.0], 20_000).chain(scattered([-1.0, 1.0], 20_000)) {
            assert!((exp(x) / x.exp() - 1.0).abs() <= 2.0 * f64::EPSILON, "{x}");
        }
        let far = [f64::NEG_INFINITY, -1e300, -746.0, 0.0, 710.0, 1e300, f64::INFINITY];
        assert_eq!(far.map(exp), far.map(f64::exp));
        assert!(exp(f64::NAN).is_nan());
    }

    #[test]
    fn the_largest_magnitude_keeps_nan() {
        assert_eq!(max_abs(&[1.0, -3.0, 2.0]), 3.0);
        assert!(max_abs(&[1.0, -f64::NAN, f64::INFINITY]).is_nan());
    }
}

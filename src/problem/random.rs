//! The random numbers of a field. Data sets are regenerated from them, so they must never change.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::FourierSeries;
use crate::support::math::split_mix;

/// Two independent standard normal numbers, by the Box–Muller transform.
fn normal_pair(state: u64, pair: u64) -> [f64; 2] {
    let uniform = |index| (split_mix(state, index) >> 11) as f64 / (1_u64 << 53) as f64;
    let radius = (-2.0 * libm::log(1.0 - uniform(2 * pair))).sqrt();
    let angle = TAU * uniform(2 * pair + 1);
    [radius * libm::cos(angle), radius * libm::sin(angle)]
}

/// A Gaussian field whose wave n has a cosine and a sine coefficient of standard deviation `deviations[n − 1]`.
pub(crate) fn random_field(deviations: &[f64], seed: u64, member: u64) -> FourierSeries {
    let state = split_mix(seed, member);
    let wave = |(pair, deviation): (u64, &f64)| {
        let [cosine, sine] = normal_pair(state, pair);
        Complex64::new(deviation * cosine, -deviation * sine)
    };
    FourierSeries::new((0..).zip(deviations).map(wave).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn the_generator_is_split_mix_64() {
        let first = [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4, 0x06c4_5d18_8009_454f];
        assert_eq!([0, 1, 2].map(|index| split_mix(0, index)), first);
    }

    /// The values are those of the Python program in the manual.
    #[test]
    fn the_normal_numbers_never_change() {
        assert_eq!(normal_pair(split_mix(0, 0), 0), [-0.4387214756878968, -1.3860765618815576]);
        assert_eq!(normal_pair(split_mix(7, 3), 255), [0.6880514530591018, -0.27044192404035705]);
        assert_eq!(
            normal_pair(split_mix(u64::MAX, 999), 1),
            [-0.7677855126819402, -0.9209052864958716]
        );
    }

    #[test]
    fn the_numbers_are_normal_and_independent() {
        const COUNT: u64 = 40_000;
        let draws: [fn(u64) -> [f64; 2]; 3] = [
            |wave| normal_pair(split_mix(1, 0), wave),
            |member| normal_pair(split_mix(1, member), 0),
            |seed| normal_pair(split_mix(seed, 0), 0),
        ];
        for draw in draws {
            // Each mean is held to four of its standard errors.
            let check = |of: &dyn Fn([f64; 2], [f64; 2]) -> f64, mean: f64, variance: f64| {
                let sum: f64 = (0..COUNT).map(|index| of(draw(index), draw(index + 1))).sum();
                assert_near(sum / COUNT as f64, mean, 4.0 * (variance / COUNT as f64).sqrt());
            };
            for side in 0..2 {
                check(&|pair, _| pair[side], 0.0, 1.0);
                check(&|pair, _| pair[side].powi(2), 1.0, 2.0);
                check(&|pair, _| pair[side].powi(4), 3.0, 96.0);
                check(&|pair, next| pair[side] * next[side], 0.0, 1.0);
            }
            check(&|pair, _| pair[0] * pair[1], 0.0, 1.0);
        }
    }
}

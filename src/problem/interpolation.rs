//! Fourier interpolation of even, periodic samples.

use num_complex::Complex;
use realfft::RealFftPlanner;

use super::Sampling;
use crate::support::math;

/// The series is summed by one FFT on a grid this much finer, and a polynomial through `STENCIL`
/// of those points then gives even the shortest wave to (π/16)¹⁶ ≈ 5e-12 of its size.
const REFINEMENT: usize = 8;
const STENCIL: usize = 16;
/// The shortest quarter of the waves hold about 0.12 of a jump, however fine the grid. Data whose
/// share is over this would ring.
const SMOOTH: f64 = 5e-3;
/// More waves than this could not be fitted with polynomial pieces. They are left out if they hold
/// no more than the rounding error of single precision.
const MAX_WAVES: usize = 8192;
const ROUNDING: f64 = 1e-6;

pub(crate) struct FourierInterpolant {
    start: f64,
    period: f64,
    fine: Vec<f64>,
}

impl FourierInterpolant {
    /// `None` unless the points are smooth and fill one period evenly, with or without its end.
    pub fn new(points: &[[f64; 2]], period: f64, sampling: Sampling) -> Option<Self> {
        let start = points[0][0];
        let fills = |&count: &usize| {
            let h = period / count as f64;
            points
                .iter()
                .enumerate()
                .all(|(index, [x, _])| (x - start - index as f64 * h).abs() <= 0.01 * h)
        };
        let count =
            [points.len(), points.len() - 1].into_iter().find(fills).filter(|&count| count >= 4)?;
        let mut u: Vec<f64> = points[..count].iter().map(|point| point[1]).collect();
        let [low, high] = math::extent(u.iter().copied())?;
        let mut planner = RealFftPlanner::new();
        let mut spectrum = vec![Complex::ZERO; count / 2 + 1];
        planner.plan_fft_forward(count).process(&mut u, &mut spectrum).ok()?;
        if sampling == Sampling::Means {
            // Averaging over a cell multiplies a wave by sin θ/θ, with θ half its angle across the cell.
            for (wave, amplitude) in spectrum.iter_mut().enumerate().skip(1) {
                let angle = std::f64::consts::PI * wave as f64 / count as f64;
                *amplitude *= angle / angle.sin();
            }
        }
        // On a finer grid the shortest wave of an even count is a pair, like any other.
        if count.is_multiple_of(2) {
            spectrum[count / 2] *= 0.5;
        }
        let mut sum = |waves: std::ops::Range<usize>| {
            let length = REFINEMENT * count.min(2 * waves.end);
            let (mut padded, mut fine) = (vec![Complex::ZERO; length / 2 + 1], vec![0.0; length]);
            waves.for_each(|wave| padded[wave] = spectrum[wave] / count as f64);
            padded[0].im = 0.0;
            planner.plan_fft_inverse(length).process(&mut padded, &mut fine).ok().map(|()| fine)
        };
        let (all, kept) = (count / 2 + 1, (count / 2).min(MAX_WAVES) + 1);
        let size = math::max_abs(&[low, high]);
        let seam = points.get(count).map_or(0.0, |last| (last[1] - points[0][1]).abs());
        let roughness = math::max_abs(&sum(3 * count / 8 + 1..all)?).max(seam);
        let is_smooth = roughness <= SMOOTH * (high - low) + ROUNDING * size
            && (kept == all || math::max_abs(&sum(kept..all)?) <= ROUNDING * size);
        is_smooth.then(|| Some(Self { start, period, fine: sum(0..kept)? })).flatten()
    }

    /// By the barycentric formula, whose weights on an even grid are (−1)ʲ times the binomials.
    pub fn value(&self, x: f64) -> f64 {
        let count = self.fine.len();
        let place = ((x - self.start) / self.period).rem_euclid(1.0) * count as f64;
        let (node, share) = (place as usize, place.fract());
        if share < f64::EPSILON {
            return self.fine[node % count];
        }
        let (mut sum, mut weights, mut binomial) = (0.0, 0.0, 1.0);
        for j in 0..STENCIL {
            let weight = binomial / (share + ((STENCIL / 2 - 1) as f64 - j as f64));
            sum += weight * self.fine[(node + count + j + 1 - STENCIL / 2) % count];
            weights += weight;
            binomial *= -((STENCIL - 1 - j) as f64) / (j + 1) as f64;
        }
        sum / weights
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::testing::assert_near;

    fn centres(count: usize, u: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
        (0..count).map(|cell| 2.0 * (cell as f64 + 0.5) / count as f64).map(|x| [x, u(x)]).collect()
    }

    #[test]
    fn waves_that_the_grid_holds_are_joined_exactly() {
        let u = |x: f64| 1.0 + (0.5 * TAU * x).sin() + 0.3 * (2.5 * TAU * x + 1.0).cos();
        for count in [16, 21, 20_000] {
            let joined =
                FourierInterpolant::new(&centres(count, u), 2.0, Sampling::Points).unwrap();
            math::scattered([-1.0, 3.0], 50)
                .for_each(|x| assert_near(joined.value(x), u(x), 1e-12));
        }
    }

    #[test]
    fn a_jump_or_a_part_of_a_period_is_not_joined() {
        for count in [16, 4096] {
            assert!(
                FourierInterpolant::new(
                    &centres(count, |x| f64::from(x < 0.7)),
                    2.0,
                    Sampling::Points
                )
                .is_none()
            );
            assert!(
                FourierInterpolant::new(&centres(count, |_| 1.0), 2.5, Sampling::Points).is_none()
            );
        }
    }
}

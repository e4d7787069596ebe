//! Periodic initial data as a sum of waves.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use realfft::RealFftPlanner;

use super::chebyshev::TERMS;
use super::piecewise::Builder;
use super::{Domain, Piecewise};
use crate::support::math;
use crate::support::progress::{Cancelled, Progress};

/// u = Re Σ cₙ exp(2πins) for n from 1, where s runs from 0 to 1 across the domain.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FourierSeries(Vec<Complex64>);

impl FourierSeries {
    pub fn new(mut coefficients: Vec<Complex64>) -> Self {
        while coefficients.pop_if(|last| *last == Complex64::ZERO).is_some() {}
        Self(coefficients)
    }

    /// The share of the energy that is in wave `n` and above.
    pub fn energy_from(&self, n: usize) -> f64 {
        let energy =
            |first: usize| self.0.iter().skip(first - 1).map(Complex64::norm_sqr).sum::<f64>();
        energy(n) / energy(1).max(f64::MIN_POSITIVE)
    }

    /// A bound on how far the real part of the antiderivative changes over a distance off the real axis.
    pub fn change_off_axis(&self, period: f64, distance: f64) -> f64 {
        let change = |(n, c): (u32, &Complex64)| {
            let wave_number = TAU * f64::from(n) / period;
            (c.re.abs() + c.im.abs()) * ((wave_number * distance).cosh() - 1.0) / wave_number
        };
        (1..).zip(&self.0).map(change).sum()
    }

    /// The same to the last bit on every machine.
    pub fn value(&self, domain: Domain, x: f64) -> f64 {
        let (sine, cosine) = libm::sincos(TAU * ((x - domain.a) / domain.length()).fract());
        let turn = Complex64::new(cosine, sine);
        let stride = (turn * turn) * (turn * turn);
        // Horner's rule in four chains, which need not wait for one another.
        let (fours, rest) = self.0.as_chunks::<4>();
        let mut sums = [Complex64::ZERO; 4];
        sums[..rest.len()].copy_from_slice(rest);
        for four in fours.iter().rev() {
            sums = std::array::from_fn(|chain| sums[chain] * stride + four[chain]);
        }
        sums.iter().rfold(Complex64::ZERO, |total, sum| (total + sum) * turn).re
    }

    /// Taylor polynomials on equal pieces. One FFT gives a power's coefficient on all of them.
    pub fn pieces(&self, domain: Domain, progress: &Progress) -> Result<Piecewise, Cancelled> {
        let count = self.piece_count();
        // How far wave n turns in half a piece.
        let angle = |n: usize| PI * n as f64 / count as f64;
        let mut terms: Vec<_> =
            (1..).zip(&self.0).map(|(n, c)| c * Complex64::cis(angle(n))).collect();
        let transform = RealFftPlanner::new().plan_fft_inverse(count);
        let (mut bins, mut values) = (transform.make_input_vec(), transform.make_output_vec());
        let mut polynomials = vec![[0.0; TERMS]; count];
        for power in 0..TERMS {
            progress.check_cancelled()?;
            bins.fill(Complex64::ZERO);
            for (n, term) in (1..).zip(&mut terms) {
                // The real part of a wave is half of it and half of its conjugate.
                for (bin, part) in [(n % count, *term), ((count - n % count) % count, term.conj())]
                {
                    bins.get_mut(bin).into_iter().for_each(|sum| *sum += 0.5 * part);
                }
                *term *= Complex64::I * (angle(n) / (power + 1) as f64);
            }
            // The plan made the buffers, and rounding in the imaginary part of an end bin is ignored.
            let _ = transform.process(&mut bins, &mut values);
            polynomials.iter_mut().zip(&values).for_each(|(piece, value)| piece[power] = *value);
        }
        let mut builder = Builder::new(domain.a);
        for (end, polynomial) in math::linspace(domain.ends(), count).skip(1).zip(&polynomials) {
            builder.push(end, polynomial);
        }
        builder.finish(domain.a, progress)
    }

    /// Enough that the first Taylor term left out is at the level of rounding.
    fn piece_count(&self) -> usize {
        let factorial: f64 = (1..=TERMS).map(|factor| factor as f64).product();
        let sizes = || (1_u32..).zip(&self.0).map(|(n, c)| (f64::from(n), c.norm()));
        let total: f64 = sizes().map(|(_, size)| size).sum();
        let left_out: f64 = sizes().map(|(n, size)| size * (PI * n).powi(TERMS as i32)).sum();
        let least = (left_out / total / (factorial * 1e-15)).powf(1.0 / TERMS as f64);
        (least.ceil() as usize).max(4).next_power_of_two()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::random_field;
    use crate::testing::assert_near;

    #[test]
    fn the_values_and_the_pieces_are_the_sum_of_the_waves() {
        let domain = Domain { a: -1.0, b: 2.0 };
        let spectra: [fn(f64) -> f64; 4] = [|_| 0.1, |n| n.powi(-2), |n| (-n).exp(), |_| 0.0];
        for spectrum in spectra {
            let series =
                random_field(&(1..=50).map(|n| spectrum(n.into())).collect::<Vec<_>>(), 3, 0);
            let pieces = series.pieces(domain, &Progress::default()).unwrap();
            for x in math::scattered(domain.ends(), 50) {
                let wave = |(n, c): (u32, &Complex64)| {
                    (c * Complex64::cis(TAU * f64::from(n) * (x + 1.0) / 3.0)).re
                };
                let sum: f64 = (1..).zip(&series.0).map(wave).sum();
                assert_near(series.value(domain, x), sum, 1e-13);
                assert_near(pieces.value(x), sum, 1e-13);
            }
        }
    }
}

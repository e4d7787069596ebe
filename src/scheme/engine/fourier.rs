//! A real Fourier transform of one length, with its workspace.

use std::sync::Arc;

use num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::support::progress::{Cancelled, Progress};

/// Either direction overwrites its input, and neither divides by the length.
pub(in crate::scheme) struct Transform {
    pub values: Vec<f64>,
    /// The waves e^(isx) for s from 0 to half the length.
    pub spectrum: Vec<Complex64>,
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    scratch: Vec<Complex64>,
}

impl Transform {
    pub fn new(length: usize, progress: &Progress) -> Result<Self, Cancelled> {
        let mut planner = RealFftPlanner::new();
        progress.check_cancelled()?;
        let forward = planner.plan_fft_forward(length);
        progress.check_cancelled()?;
        let inverse = planner.plan_fft_inverse(length);
        progress.check_cancelled()?;
        Ok(Self {
            values: forward.make_input_vec(),
            spectrum: forward.make_output_vec(),
            scratch: vec![
                Complex64::ZERO;
                forward.get_scratch_len().max(inverse.get_scratch_len())
            ],
            forward,
            inverse,
        })
    }

    /// The most values that one of this length holds, its plans included.
    pub fn workspace(length: usize) -> usize {
        // Only an even length is transformed as half as many complex numbers.
        let complex = if length.is_multiple_of(2) { length / 2 } else { length };
        let without = |rest: usize, prime: usize| {
            let quotients = std::iter::successors(Some(rest), |rest| {
                rest.is_multiple_of(prime).then(|| rest / prime)
            });
            quotients.last().unwrap_or(rest)
        };
        // Larger prime factors go through an inner transform up to three times as long, with a
        // plan and a table for each direction, and scratch space.
        let awkward = [2, 3, 5, 7, 11].into_iter().fold(complex.max(1), without);
        2 * length + 8 * complex + 36 * awkward
    }

    pub fn analyse(&mut self) {
        let Self { values, spectrum, forward, scratch, .. } = self;
        // Only a buffer of the wrong length is an error, and the plan made these.
        let _ = forward.process_with_scratch(values, spectrum, scratch);
    }

    pub fn synthesise(&mut self) {
        let Self { values, spectrum, inverse, scratch, .. } = self;
        // An imaginary part in the first or last wave is reported but ignored, as it should be.
        let _ = inverse.process_with_scratch(spectrum, values, scratch);
    }

    /// Synthesises the given waves, with zero for those after them.
    pub fn synthesise_from(&mut self, waves: impl Iterator<Item = Complex64>) {
        let padded = waves.chain(std::iter::repeat(Complex64::ZERO));
        self.spectrum.iter_mut().zip(padded).for_each(|(slot, wave)| *slot = wave);
        self.synthesise();
    }
}

/// [`Transform::synthesise_from`] with no plan or workspace left behind. Every wave must be given.
pub(in crate::scheme) fn synthesised(
    length: usize,
    waves: impl Iterator<Item = Complex64>,
) -> Vec<f64> {
    let inverse = RealFftPlanner::new().plan_fft_inverse(length);
    let mut values = inverse.make_output_vec();
    let _ = inverse.process(&mut waves.collect::<Vec<_>>(), &mut values);
    values
}

/// The least even length from `least` up that has no prime factor above 5, and so is quick.
pub(in crate::scheme) fn quick_length(least: usize) -> usize {
    let powers = |base: usize| {
        std::iter::successors(Some(1), move |&power| (power < least).then_some(power * base))
    };
    let odd_parts = powers(3).flat_map(|threes| powers(5).map(move |fives| threes * fives));
    let lengths = odd_parts.map(|odd| odd * least.div_ceil(odd).next_power_of_two().max(2));
    lengths.min().unwrap_or(least)
}

//! Maps a formula over slices with the chosen vector instructions.

use std::ops::{Deref, DerefMut};

use pulp::{Scalar, Simd, WithSimd};

use super::lanes::Lanes;
pub(in crate::scheme) use crate::support::instructions::dispatch;
#[cfg(test)]
pub(in crate::scheme) use crate::support::instructions::{FORCED, capped_at};
use crate::support::math;

/// The widest vector, in lanes.
pub(super) const MAX_LANES: usize = 8;

/// Values that start on a cache line, so that no vector of them straddles two.
pub(in crate::scheme) struct Aligned {
    values: Vec<f64>,
    skipped: usize,
}

impl Aligned {
    /// All zero.
    pub fn new(length: usize) -> Self {
        let mut values = vec![0.0; length + MAX_LANES];
        let skipped = values.as_ptr().align_offset(8 * MAX_LANES).min(MAX_LANES);
        values.truncate(skipped + length);
        Self { values, skipped }
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.values[self.skipped..]
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.values[self.skipped..]
    }
}

/// A formula from `IN` numbers to `OUT` numbers.
pub(in crate::scheme) trait Pointwise<const IN: usize, const OUT: usize>:
    Copy
{
    fn at<S: Simd>(self, inputs: [Lanes<S>; IN]) -> [Lanes<S>; OUT];
}

/// Fills the outputs, which are equally long, from the same positions of the inputs.
pub(in crate::scheme) fn map<const IN: usize, const OUT: usize>(
    formula: impl Pointwise<IN, OUT>,
    inputs: [&[f64]; IN],
    outputs: [&mut [f64]; OUT],
) {
    dispatch(Map { formula, inputs, outputs });
}

/// `values` from each of its first `N` positions: the inputs of an `N`-point stencil.
pub(in crate::scheme) fn shifted<const N: usize>(values: &[f64]) -> [&[f64]; N] {
    std::array::from_fn(|offset| &values[offset..])
}

struct Map<'a, F, const IN: usize, const OUT: usize> {
    formula: F,
    inputs: [&'a [f64]; IN],
    outputs: [&'a mut [f64]; OUT],
}

impl<F: Pointwise<IN, OUT>, const IN: usize, const OUT: usize> WithSimd for Map<'_, F, IN, OUT> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        if self.outputs[0].len() < S::F64_LANES { self.run(Scalar) } else { self.run(simd) }
    }
}

impl<F: Pointwise<IN, OUT>, const IN: usize, const OUT: usize> Map<'_, F, IN, OUT> {
    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) {
        let length = self.outputs[0].len();
        // One length for all lets the bounds checks go.
        for input in &mut self.inputs {
            *input = &input[..length];
        }
        for output in &mut self.outputs {
            *output = &mut std::mem::take(output)[..length];
        }
        for block in 0..length.div_ceil(S::F64_LANES) {
            // The last block overlaps the one before it, in place of a remainder loop.
            let start = (block * S::F64_LANES).min(length - S::F64_LANES);
            let mut inputs = [Lanes { simd, values: simd.splat_f64s(0.0) }; IN];
            for (lanes, input) in inputs.iter_mut().zip(&self.inputs) {
                *lanes = Lanes::load(simd, &input[start..]);
            }
            for (lanes, output) in self.formula.at(inputs).iter().zip(&mut self.outputs) {
                lanes.store(&mut output[start..]);
            }
        }
    }
}

/// [`math::max_abs`] at the speed of the chosen instructions.
pub(in crate::scheme) fn max_abs(values: &[f64]) -> f64 {
    dispatch(MaxAbs(values))
}

struct MaxAbs<'a>(&'a [f64]);

impl WithSimd for MaxAbs<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> f64 {
        math::max_abs(self.0)
    }
}

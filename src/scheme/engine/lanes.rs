//! A vector of `f64` with ordinary operators, so that a formula is written once for every width.
//!
//! Whatever handles lanes must be `#[inline(always)]`, to be compiled for the chosen instructions.

use std::ops::{Add, Div, Mul, Neg, Sub};

use pulp::{Scalar, Simd, bytemuck};

#[derive(Clone, Copy)]
pub(in crate::scheme) struct Lanes<S: Simd> {
    pub simd: S,
    pub values: S::f64s,
}

/// Lanes, or one number that stands for itself in every lane.
pub(in crate::scheme) trait Operand<S: Simd>: Copy {
    fn spread(self, simd: S) -> S::f64s;
}

impl<S: Simd> Operand<S> for f64 {
    #[inline(always)]
    fn spread(self, simd: S) -> S::f64s {
        simd.splat_f64s(self)
    }
}

impl<S: Simd> Operand<S> for Lanes<S> {
    #[inline(always)]
    fn spread(self, _: S) -> S::f64s {
        self.values
    }
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn load(simd: S, from: &[f64]) -> Self {
        let bytes = bytemuck::cast_slice(&from[..S::F64_LANES]);
        Self { simd, values: bytemuck::pod_read_unaligned(bytes) }
    }

    /// From each of the first `N` positions.
    #[inline(always)]
    pub fn stencil<const N: usize>(simd: S, from: &[f64]) -> [Self; N] {
        let mut stencil = [Self::load(simd, from); N];
        for (offset, lanes) in stencil.iter_mut().enumerate() {
            *lanes = Self::load(simd, &from[offset..]);
        }
        stencil
    }

    #[inline(always)]
    pub fn store(self, to: &mut [f64]) {
        to[..S::F64_LANES].copy_from_slice(bytemuck::cast_slice(&[self.values]));
    }

    /// The values at even positions, and those at odd ones.
    #[inline(always)]
    pub fn load_alternating(simd: S, from: &[f64]) -> [Self; 2] {
        // The quick shuffle takes the pairs in an order of its own, so each is put where it will be
        // looked for. The compiler works out those places.
        let (mut places, mut vectors) = ([simd.splat_f64s(0.0); 2], [simd.splat_f64s(0.0); 2]);
        for (place, pair) in bytemuck::cast_slice_mut(&mut places).iter_mut().enumerate() {
            *pair = [place as f64; 2];
        }
        let [places, _] = simd.deinterleave_shfl_f64s(places);
        let pairs = bytemuck::cast_slice_mut::<_, [f64; 2]>(&mut vectors);
        let (places, (given, _)) = ([places], from[..2 * S::F64_LANES].as_chunks());
        for (&place, pair) in bytemuck::cast_slice::<_, f64>(&places).iter().zip(given) {
            pairs[place as usize] = *pair;
        }
        let vectors = simd.deinterleave_shfl_f64s(vectors);
        [Self { simd, values: vectors[0] }, Self { simd, values: vectors[1] }]
    }

    /// At the even positions, with `other` at the odd ones.
    #[inline(always)]
    pub fn store_alternating(self, other: Self, to: &mut [f64]) {
        let (vectors, mut mixed) = ([self.values, other.values], [self.values; 2]);
        let (even, odd) = bytemuck::cast_slice::<_, f64>(&vectors).split_at(S::F64_LANES);
        for (lane, pair) in bytemuck::cast_slice_mut(&mut mixed).iter_mut().enumerate() {
            *pair = [even[lane], odd[lane]];
        }
        self.with(mixed[0]).store(to);
        self.with(mixed[1]).store(&mut to[S::F64_LANES..]);
    }

    #[inline(always)]
    fn with(self, values: S::f64s) -> Self {
        Self { values, ..self }
    }

    /// As many lanes, each holding `value`.
    #[inline(always)]
    pub fn constant(self, value: f64) -> Self {
        self.with(value.spread(self.simd))
    }

    /// `self`·`factor` + `term`, fused where the processor can.
    #[inline(always)]
    pub fn mul_add(self, factor: impl Operand<S>, term: impl Operand<S>) -> Self {
        let Self { simd, values } = self;
        self.with(simd.mul_add_e_f64s(values, factor.spread(simd), term.spread(simd)))
    }

    #[inline(always)]
    pub fn squared(self) -> Self {
        self * self
    }

    #[inline(always)]
    pub fn max(self, other: impl Operand<S>) -> Self {
        self.with(self.simd.max_f64s(self.values, other.spread(self.simd)))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.with(self.simd.abs_f64s(self.values))
    }

    /// The last lane first.
    #[inline(always)]
    pub fn reversed(self) -> Self {
        let (from, mut to) = ([self.values], [self.values]);
        let lanes = bytemuck::cast_slice_mut::<_, f64>(&mut to).iter_mut().rev();
        lanes.zip(bytemuck::cast_slice(&from)).for_each(|(to, from)| *to = *from);
        self.with(to[0])
    }

    /// Of all the lanes.
    #[inline(always)]
    pub fn greatest(self) -> f64 {
        self.simd.reduce_max_f64s(self.values)
    }

    /// The quotient, or zero where the divisor is zero.
    #[inline(always)]
    pub fn over_nonzero(self, divisor: Self) -> Self {
        let zero = self.simd.splat_f64s(0.0);
        let is_zero = self.simd.equal_f64s(divisor.values, zero);
        self.with(self.simd.select_f64s(is_zero, zero, (self / divisor).values))
    }

    /// eˣ − 1. Small arguments, the usual case, take a series that is exact to rounding.
    #[inline(always)]
    pub fn exp_m1(mut self) -> Self {
        const SERIES: [f64; 6] = [1.0, 1.0 / 2.0, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0];
        // The first term left out is x⁸/8!, which at 0.02 is 3e-17 of the sum.
        if self.abs().greatest() < 0.02 {
            let mut sum = self * (1.0 / 5040.0);
            for coefficient in SERIES.into_iter().rev() {
                sum = (sum + coefficient) * self;
            }
            return sum;
        }
        for value in bytemuck::cast_slice_mut::<_, f64>(std::slice::from_mut(&mut self.values)) {
            *value = value.exp_m1();
        }
        self
    }
}

impl Lanes<Scalar> {
    /// A single lane, to use a formula at one node.
    pub fn one(value: f64) -> Self {
        Self { simd: Scalar, values: value }
    }

    pub fn only(self) -> f64 {
        self.values
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd, T: Operand<S>> $trait<T> for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                self.with(self.simd.$instruction(self.values, other.spread(self.simd)))
            }
        }

        impl<S: Simd> $trait<Lanes<S>> for f64 {
            type Output = Lanes<S>;

            #[inline(always)]
            fn $method(self, other: Lanes<S>) -> Lanes<S> {
                other.with(other.simd.$instruction(self.spread(other.simd), other.values))
            }
        }
    };
}

operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.with(self.simd.neg_f64s(self.values))
    }
}

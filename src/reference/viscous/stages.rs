//! Arithmetic on all the stages of a step at once.
//!
//! Every stage obeys the same equations, so a quantity is held as a short array with one number for
//! each, and the operators act on it entry by entry. The compiler turns them into vector instructions.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use crate::support::math;

/// The number of Radau stages. It is even, so that the eigenvalues of the Radau matrix all come in complex pairs.
pub(super) const STAGES: usize = 8;
pub(super) const PAIRS: usize = STAGES / 2;

/// K numbers that are added and multiplied entry by entry. A plain number stands for K copies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Packed<const K: usize>(pub [f64; K]);

/// The value of a quantity at each stage.
pub(super) type Stages = Packed<STAGES>;

/// A complex number for each pair of eigenvalues.
#[derive(Clone, Copy, Debug)]
pub(super) struct ComplexPairs {
    pub re: Packed<PAIRS>,
    pub im: Packed<PAIRS>,
}

/// A number that Gaussian elimination can work with.
pub(super) trait FieldElement:
    Copy + From<f64> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    fn recip(self) -> Self;
}

impl FieldElement for f64 {
    fn recip(self) -> Self {
        1.0 / self
    }
}

impl<const K: usize> Packed<K> {
    pub const ZERO: Self = Self([0.0; K]);

    #[inline(always)]
    pub fn recip(self) -> Self {
        Self(from_fn(|k| 1.0 / self.0[k]))
    }

    pub fn last(self) -> f64 {
        self.0[K - 1]
    }

    #[inline(always)]
    pub fn max_abs(self) -> f64 {
        math::max_abs(&self.0)
    }
}

impl<const K: usize> From<f64> for Packed<K> {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self([value; K])
    }
}

macro_rules! entry_by_entry {
    ($($operation:ident $method:ident),*) => {$(
        impl<const K: usize, Other: Into<Self>> $operation<Other> for Packed<K> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Other) -> Self {
                let other = other.into();
                for k in 0..K {
                    self.0[k] = self.0[k].$method(other.0[k]);
                }
                self
            }
        }
    )*};
}

entry_by_entry!(Add add, Sub sub, Mul mul);

impl<const K: usize> AddAssign for Packed<K> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl ComplexPairs {
    pub const ZERO: Self = Self { re: Packed::ZERO, im: Packed::ZERO };

    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }
}

impl From<f64> for ComplexPairs {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self { re: value.into(), im: Packed::ZERO }
    }
}

impl Add for ComplexPairs {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for ComplexPairs {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for ComplexPairs {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
        }
    }
}

impl Neg for ComplexPairs {
    type Output = Self;

    fn neg(self) -> Self {
        self.scaled(-1.0)
    }
}

impl SubAssign for ComplexPairs {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl FieldElement for ComplexPairs {
    #[inline(always)]
    fn recip(self) -> Self {
        let scale = (self.re * self.re + self.im * self.im).recip();
        Self { re: self.re * scale, im: self.im * scale * -1.0 }
    }
}

/// The linear combination Σ weightᵢ valueᵢ.
#[inline(always)]
pub(super) fn combine<const N: usize>(weights: &[f64; N], values: &[Stages; N]) -> Stages {
    let mut sum = Stages::ZERO;
    for i in 0..N {
        sum += values[i] * weights[i];
    }
    sum
}

#[inline(always)]
pub(super) fn dot<const N: usize>(first: &[f64; N], second: &[f64; N]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

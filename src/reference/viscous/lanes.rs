//! One number for each stage of a step, so that the same arithmetic serves them all at once.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use crate::support::math;

/// An even number, so that the eigenvalues of the Radau matrix all come in complex pairs.
pub(super) const STAGES: usize = 8;
pub(super) const PAIRS: usize = STAGES / 2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Lanes<const K: usize>(pub [f64; K]);

pub(super) type Stages = Lanes<STAGES>;

/// A complex number for each pair of eigenvalues.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pairs {
    pub re: Lanes<PAIRS>,
    pub im: Lanes<PAIRS>,
}

/// What Gaussian elimination needs.
pub(super) trait Field:
    Copy + From<f64> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    fn recip(self) -> Self;
}

impl Field for f64 {
    fn recip(self) -> Self {
        1.0 / self
    }
}

impl<const K: usize> Lanes<K> {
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

impl<const K: usize> From<f64> for Lanes<K> {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self([value; K])
    }
}

macro_rules! lane_by_lane {
    ($($operation:ident $method:ident),*) => {$(
        impl<const K: usize, Other: Into<Self>> $operation<Other> for Lanes<K> {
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

lane_by_lane!(Add add, Sub sub, Mul mul);

impl<const K: usize> AddAssign for Lanes<K> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Pairs {
    pub const ZERO: Self = Self { re: Lanes::ZERO, im: Lanes::ZERO };

    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }
}

impl From<f64> for Pairs {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self { re: value.into(), im: Lanes::ZERO }
    }
}

impl Add for Pairs {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for Pairs {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for Pairs {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
        }
    }
}

impl Neg for Pairs {
    type Output = Self;

    fn neg(self) -> Self {
        self.scaled(-1.0)
    }
}

impl SubAssign for Pairs {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Field for Pairs {
    #[inline(always)]
    fn recip(self) -> Self {
        let scale = (self.re * self.re + self.im * self.im).recip();
        Self { re: self.re * scale, im: self.im * scale * -1.0 }
    }
}

/// Σ weightᵢ valueᵢ.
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

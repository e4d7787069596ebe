//! A number with a bound on its rounding error, so that a sum that should be 0 is exactly 0.

use super::series::{Coefficient, Elementary};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rounded {
    pub value: f64,
    error: f64,
}

impl Rounded {
    pub fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    /// A constant of the text, such as 1/3 or a weight that was printed to fourteen digits.
    pub fn typed(value: f64) -> Self {
        let is_short_in_binary = value.to_bits().trailing_zeros() >= 24;
        Self { value, error: if is_short_in_binary { 0.0 } else { 2e-14 * value.abs() } }
    }

    fn new(value: f64, inherited: f64) -> Self {
        let error = inherited + f64::EPSILON * value.abs();
        if value.abs() <= 2.0 * error && error.is_finite() {
            Self::default()
        } else {
            Self { value, error }
        }
    }

    /// A function with this value and slope here.
    fn mapped(self, value: f64, slope: f64) -> Option<Self> {
        let inherited = if self.error == 0.0 { 0.0 } else { slope.abs() * self.error };
        Some(Self::new(value, inherited + f64::EPSILON * value.abs())).filter(Self::is_sound)
    }
}

impl Coefficient for Rounded {
    const TERMS: i32 = 14;

    fn constant(value: Rounded) -> Self {
        value
    }

    fn plus(&self, other: &Self) -> Self {
        Self::new(self.value + other.value, self.error + other.error)
    }

    fn times(&self, other: &Self) -> Self {
        Self::new(
            self.value * other.value,
            self.error * other.value.abs() + other.error * self.value.abs(),
        )
    }

    fn scaled(&self, factor: f64) -> Self {
        self.times(&Self::exact(factor))
    }

    fn leading(&self) -> f64 {
        self.value
    }

    fn is_exactly_zero(&self) -> bool {
        self.value == 0.0
    }

    fn is_sound(&self) -> bool {
        (self.value + self.error).is_finite()
    }

    fn recip(&self) -> Option<Self> {
        self.mapped(self.value.recip(), self.value.powi(-2))
    }

    fn power(&self, exponent: f64) -> Option<Self> {
        self.mapped(self.value.powf(exponent), exponent * self.value.powf(exponent - 1.0))
    }

    fn apply(&self, function: Elementary) -> Option<Self> {
        let x = self.value;
        match function {
            Elementary::Exp => self.mapped(x.exp(), x.exp()),
            Elementary::Sin => self.mapped(x.sin(), 1.0),
            Elementary::Cos => self.mapped(x.cos(), 1.0),
            Elementary::Ln => self.mapped(x.ln(), x.recip()),
            Elementary::Atan => self.mapped(x.atan(), 1.0),
            Elementary::Erf => self.mapped(libm::erf(x), 2.0),
        }
    }
}

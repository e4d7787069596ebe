//! Interval arithmetic, which reveals features too narrow for sampling to meet.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::op::{Binary, Unary, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval {
    pub low: f64,
    pub high: f64,
}

const ANYTHING: Interval = Interval { low: f64::NEG_INFINITY, high: f64::INFINITY };
const UNDECIDED: Interval = Interval { low: 0.0, high: 1.0 };

impl From<f64> for Interval {
    fn from(value: f64) -> Self {
        Self { low: value, high: value }
    }
}

impl Interval {
    fn hull(values: &[f64]) -> Self {
        if values.iter().any(|value| value.is_nan()) {
            return ANYTHING;
        }
        let low = values.iter().copied().fold(f64::INFINITY, f64::min);
        Self { low, high: values.iter().copied().fold(low, f64::max) }
    }

    fn holds(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    fn holds_repeat_of(self, value: f64, period: f64) -> bool {
        ((self.low - value) / period).ceil() * period + value <= self.high
    }

    fn within(self, low: f64, high: f64) -> Self {
        Self { low: self.low.clamp(low, high), high: self.high.clamp(low, high) }
    }

    fn monotone(self, function: Unary) -> Self {
        Self::hull(&[self.low.unary(function), self.high.unary(function)])
    }

    fn wave(self, function: Unary, crest: f64) -> Self {
        let ends = self.monotone(function).within(-1.0, 1.0);
        Self {
            low: if self.holds_repeat_of(crest + PI, TAU) { -1.0 } else { ends.low },
            high: if self.holds_repeat_of(crest, TAU) { 1.0 } else { ends.high },
        }
    }

    fn magnitude(self) -> Self {
        let ends = self.monotone(Unary::Abs);
        Self { low: if self.holds(0.0) { 0.0 } else { ends.low }, ..ends }
    }

    /// For a function that is monotone in each argument.
    fn corners(self, function: Binary, right: Self) -> Self {
        let at = |a: f64, b: f64| a.binary(function, b);
        Self::hull(&[
            at(self.low, right.low),
            at(self.low, right.high),
            at(self.high, right.low),
            at(self.high, right.high),
        ])
    }

    fn truth(self) -> Self {
        self.binary(Binary::NotEqual, 0.0.into())
    }

    fn power(self, exponent: Self) -> Self {
        let whole = exponent.low == exponent.high && exponent.low.fract() == 0.0;
        match whole {
            true if exponent.low % 2.0 == 0.0 => self.magnitude().corners(Binary::Power, exponent),
            true if exponent.low < 0.0 && self.holds(0.0) => ANYTHING,
            true => self.corners(Binary::Power, exponent),
            // A negative base has values wherever the exponent is whole, as in (−1)^floor(x).
            false if self.low < 0.0 && exponent.low.ceil() <= exponent.high => ANYTHING,
            false => self.within(0.0, f64::INFINITY).corners(Binary::Power, exponent),
        }
    }
}

impl Value for Interval {
    fn unary(self, function: Unary) -> Self {
        match function {
            Unary::Sin => self.wave(function, FRAC_PI_2),
            Unary::Cos => self.wave(function, 0.0),
            Unary::Tan if self.holds_repeat_of(FRAC_PI_2, PI) => ANYTHING,
            Unary::Abs | Unary::Cosh | Unary::Sech => self.magnitude().monotone(function),
            Unary::Asin | Unary::Acos => self.within(-1.0, 1.0).monotone(function),
            Unary::Ln | Unary::Log10 | Unary::Sqrt => {
                self.within(0.0, f64::INFINITY).monotone(function)
            }
            _ => self.monotone(function),
        }
    }

    fn binary(self, function: Binary, right: Self) -> Self {
        let overlap = self.low <= right.high && right.low <= self.high;
        let both_points = self.low == self.high && right.low == right.high;
        match function {
            Binary::Divide if right.holds(0.0) => ANYTHING,
            Binary::Power => self.power(right),
            Binary::Mod => match self.binary(Binary::Divide, right).unary(Unary::Floor) {
                turns if turns.low == turns.high => self.corners(function, right),
                _ => Self::hull(&[0.0, right.low, right.high]),
            },
            Binary::Equal | Binary::NotEqual if overlap && !both_points => UNDECIDED,
            Binary::And | Binary::Or => self.truth().corners(function, right.truth()),
            _ => self.corners(function, right),
        }
    }

    fn select(self, if_true: Self, if_false: Self) -> Self {
        match self.truth() {
            Self { low: 1.0, .. } => if_true,
            Self { high: 0.0, .. } => if_false,
            _ => Self::hull(&[if_true.low, if_true.high, if_false.low, if_false.high]),
        }
    }
}

//! The initial data continued to the whole line, as the Hopf–Cole transform sees them.

use crate::number::{self, max_abs};
use crate::problem::{BoundaryKind, Piece, Piecewise};

#[derive(Debug)]
pub(super) struct Continued {
    /// One period less its mean, or for `line` all the data within reach.
    pub profile: Piecewise,
    pub period: Option<f64>,
    /// Seen from a frame moving at this speed, periodic data have a periodic antiderivative.
    pub mean: f64,
    pub is_odd: bool,
    pub stretches: Vec<Stretch>,
    pub range: [f64; 2],
}

/// A part of one piece on which the slope only rises or only falls.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub piece: usize,
    pub span: [f64; 2],
    pub values: [f64; 2],
    pub slopes: [f64; 2],
}

impl Stretch {
    fn new(index: usize, piece: Piece, span: [f64; 2]) -> Self {
        Self {
            piece: index,
            span,
            values: span.map(|x| piece.value(x)),
            slopes: span.map(|x| piece.derivative(1, x)),
        }
    }
}

impl Continued {
    pub fn new(profile: &Piecewise, boundary: BoundaryKind) -> Self {
        let (mean, profile) = match boundary {
            BoundaryKind::Zero => (0.0, profile.with_odd_reflection()),
            BoundaryKind::Periodic => profile.split_off_mean(),
            BoundaryKind::Line | BoundaryKind::Given => (0.0, profile.clone()),
        };
        let [start, end] = profile.span();
        let mut stretches = Vec::new();
        for (index, piece) in profile.pieces().enumerate() {
            let mut low = piece.low;
            for high in piece.zeros_of_derivative(2).chain([piece.high]) {
                if high > low {
                    stretches.push(Stretch::new(index, piece, [low, high]));
                    low = high;
                }
            }
        }
        Self {
            period: matches!(boundary, BoundaryKind::Zero | BoundaryKind::Periodic)
                .then_some(end - start),
            mean,
            is_odd: boundary == BoundaryKind::Zero,
            stretches,
            range: profile.range([start, end]),
            profile,
        }
    }

    pub fn top_speed(&self) -> f64 {
        max_abs(&self.range)
    }

    /// Where x lies in the first period, seen from the moving frame at time `t`.
    pub fn reduce(&self, x: f64, t: f64) -> f64 {
        let [start, end] = self.profile.span();
        match (self.period, x - self.mean * t) {
            (Some(period), moved) if !(start..end).contains(&moved) => {
                start + (moved - start).rem_euclid(period)
            }
            (_, moved) => moved,
        }
    }

    /// Whether ν is lost in the rounding error of a period's antiderivative.
    pub fn is_inviscid(&self, nu: f64) -> bool {
        self.period.is_some_and(|period| nu <= 1e-15 * period * self.top_speed())
    }

    /// Whether even the slowest mode has decayed below rounding error.
    pub fn has_levelled_out(&self, nu: f64, t: f64) -> bool {
        self.period.is_some_and(|period| nu * t * (std::f64::consts::TAU / period).powi(2) > 45.0)
    }

    pub fn breaking_time(&self) -> Option<f64> {
        let successors =
            self.stretches.iter().skip(1).chain(self.period.and(self.stretches.first()));
        let drop = 1e-7 * self.top_speed();
        if self
            .stretches
            .iter()
            .zip(successors)
            .any(|(left, right)| left.values[1] - right.values[0] > drop)
        {
            return Some(0.0);
        }
        let [steepest, _] =
            number::extent(self.stretches.iter().flat_map(|stretch| stretch.slopes))?;
        (steepest < 0.0).then(|| -1.0 / steepest)
    }
}

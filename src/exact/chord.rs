//! Straight lines through F, the antiderivative of u₀, with bounds on how far F strays from them.

use super::extended::{ExtendedData, Segment};
use crate::support::math::max_abs;

/// The straight line through F at the two ends of a span.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chord {
    pub span: [f64; 2],
    pub ends: [f64; 2],
    /// The slope, which is the mean of u₀.
    pub speed: f64,
}

impl Chord {
    fn new(span: [f64; 2], ends: [f64; 2]) -> Self {
        Self { span, ends, speed: (ends[1] - ends[0]) / (span[1] - span[0]) }
    }

    pub fn half_width(&self) -> f64 {
        0.5 * (self.span[1] - self.span[0])
    }

    pub fn at(&self, y: f64) -> f64 {
        self.ends[0] + self.speed * (y - self.span[0])
    }

    /// One chord over several in a row, and how far F strays from it given how far it strays from each.
    pub fn joining(parts: &[(Self, [f64; 2])]) -> (Self, [f64; 2]) {
        let (first, last) = (parts[0].0, parts[parts.len() - 1].0);
        let whole = Self::new([first.span[0], last.span[1]], [first.ends[0], last.ends[1]]);
        let [below, above] =
            parts.iter().fold([0.0_f64; 2], |[below, above], (part, deviation)| {
                let gaps = [0, 1].map(|end| part.ends[end] - whole.at(part.span[end]));
                [
                    below.min(gaps[0].min(gaps[1]) + deviation[0]),
                    above.max(gaps[0].max(gaps[1]) + deviation[1]),
                ]
            });
        // Each gap took a few roundings at the size of F; 8 is a margin over their count.
        let rounding = 8.0 * f64::EPSILON * max_abs(&whole.ends);
        (whole, [below - rounding, above + rounding])
    }

    /// The chord over one segment, and how far F strays from it.
    pub fn over(data: &ExtendedData, segment: &Segment) -> (Self, [f64; 2]) {
        let (_, ends) = data.piece(segment).values_and_antiderivatives(segment.span);
        let chord = Self::new(segment.span, ends);
        // By the error of linear interpolation, F − chord = −½ u₀′(ξ)(y − low)(high − y). The
        // product is at most the half width squared, and u₀′ lies between its values at the two
        // ends.
        let sag = segment.slopes.map(|slope| -0.5 * slope * chord.half_width().powi(2));
        (chord, [sag[0].min(sag[1]).min(0.0), sag[0].max(sag[1]).max(0.0)])
    }
}

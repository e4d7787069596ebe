//! A binary tree over the stretches, so that the cost of a value hardly depends on their number.
//!
//! Each block knows how far F strays from its chord, which rules it out wherever its weight is negligible.

use std::ops::Range;

use super::condensed::Condensed;
use super::continued::{Continued, Stretch};
use crate::number::max_abs;
use crate::watch::{Cancelled, Watch};

#[derive(Debug)]
pub(super) struct Block {
    pub chord: Chord,
    /// Bounds on F less the chord.
    pub strays: [f64; 2],
    pub stretches: Range<usize>,
    pub halves: Option<Box<[Block; 2]>>,
    pub condensed: Option<Box<Condensed>>,
}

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
    fn joining(parts: &[(Self, [f64; 2])]) -> (Self, [f64; 2]) {
        let (first, last) = (parts[0].0, parts[parts.len() - 1].0);
        let whole = Self::new([first.span[0], last.span[1]], [first.ends[0], last.ends[1]]);
        let [below, above] = parts.iter().fold([0.0_f64; 2], |[below, above], (part, strays)| {
            let gaps = [0, 1].map(|end| part.ends[end] - whole.at(part.span[end]));
            [
                below.min(gaps[0].min(gaps[1]) + strays[0]),
                above.max(gaps[0].max(gaps[1]) + strays[1]),
            ]
        });
        let rounding = 8.0 * f64::EPSILON * max_abs(&whole.ends);
        (whole, [below - rounding, above + rounding])
    }

    fn over(data: &Continued, stretch: &Stretch) -> (Self, [f64; 2]) {
        let (_, ends) = data.piece(stretch).values_and_antiderivatives(stretch.span);
        let chord = Self::new(stretch.span, ends);
        let bow = stretch.slopes.map(|slope| -0.5 * slope * chord.half_width().powi(2));
        (chord, [bow[0].min(bow[1]).min(0.0), bow[0].max(bow[1]).max(0.0)])
    }
}

impl Block {
    /// The block that holds all the data.
    pub fn root(data: &Continued, nu: f64, watch: &Watch) -> Result<Self, Cancelled> {
        // Larger leaves keep the tree of a very long file small.
        let leaf = (data.stretches.len() / 8192).clamp(1, 32);
        Self::new(data, nu, 0..data.stretches.len(), leaf, watch)
    }

    fn new(
        data: &Continued,
        nu: f64,
        stretches: Range<usize>,
        leaf: usize,
        watch: &Watch,
    ) -> Result<Self, Cancelled> {
        watch.check()?;
        if stretches.len() <= leaf {
            let held = &data.stretches[stretches.clone()];
            let parts: Vec<_> = held.iter().map(|stretch| Chord::over(data, stretch)).collect();
            let (chord, strays) = Chord::joining(&parts);
            let condensed = Condensed::from_stretches(data, held, &chord, nu);
            return Ok(Self { chord, strays, stretches, halves: None, condensed });
        }
        let middle = stretches.start.midpoint(stretches.end);
        let half = |stretches| Self::new(data, nu, stretches, leaf, watch);
        let halves = Box::new([half(stretches.start..middle)?, half(middle..stretches.end)?]);
        let (chord, strays) =
            Chord::joining(&halves.each_ref().map(|half| (half.chord, half.strays)));
        let condensed = Condensed::from_halves(&halves, &chord, nu);
        Ok(Self { chord, strays, stretches, halves: Some(halves), condensed })
    }
}

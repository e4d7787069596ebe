//! Where values lie in their domain: on its nodes, at its cells' centres, or over one period.
//!
//! The x of a file do not say which. But each placement implies a domain, and people choose round
//! ones: x from 0.05 to 0.95 in steps of 0.1 are the centres of [0, 1]. So the likeliest placement is
//! the one whose ends have the fewest digits, as numbers or as multiples of π.

use std::f64::consts::PI;

use crate::problem::{Domain, Samples};
use crate::support::{format, math, rounding};

/// The ends of a period agree if they differ by no more than this share of max|u|.
const SAME_VALUE: f64 = 1e-6;
/// An end is a round number if it is within this share of one, a few roundings in single precision.
const SAME_PLACE: f64 = 3e-7;
/// That share is of at most this many cells, so that it stays far below one cell on a fine grid.
const MOST_CELLS: f64 = 1e3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Placement {
    #[default]
    Nodes,
    Centres,
    /// The nodes without the right end.
    Periodic,
}

impl Placement {
    pub const ALL: [Self; 3] = [Self::Nodes, Self::Centres, Self::Periodic];

    pub fn id(self) -> &'static str {
        match self {
            Self::Nodes => "nodes",
            Self::Centres => "centres",
            Self::Periodic => "periodic",
        }
    }

    /// As in "on the nodes of [0, 1] (--grid nodes)".
    pub fn describe(self, domain: Domain) -> String {
        let [a, b] = domain.ends().map(|end| format::short(end, 6));
        let (places, bracket) = match self {
            Self::Nodes => ("nodes", ']'),
            Self::Centres => ("cell centres", ']'),
            Self::Periodic => ("nodes", ')'),
        };
        format!("values on the {places} of [{a}, {b}{bracket} (--grid {})", self.id())
    }

    /// The place of value `index` of `count`.
    pub fn x(self, domain: Domain, index: usize, count: usize) -> f64 {
        match self {
            Self::Nodes => math::linspace_point(domain.ends(), index, count - 1),
            Self::Centres => math::linspace_point(domain.ends(), 2 * index + 1, 2 * count),
            Self::Periodic => math::linspace_point(domain.ends(), index, count),
        }
    }

    /// The ends of the domain that this placement implies, each after its number of digits.
    fn ends_of(self, samples: &Samples) -> [(usize, f64); 2] {
        let (points, Domain { a, b }) = (samples.points(), samples.domain());
        let h = (b - a) / (points.len() - 1) as f64;
        // Uneven cells end half their own width further out.
        let gaps = if samples.is_even() {
            [h; 2]
        } else {
            [points[1][0] - a, b - points[points.len() - 2][0]]
        };
        let ends = match self {
            Placement::Nodes => [a, b],
            Placement::Centres => [a - 0.5 * gaps[0], b + 0.5 * gaps[1]],
            Placement::Periodic => [a, b + gaps[1]],
        };
        ends.map(|end| roundest(end, math::max_abs(&ends).min(MOST_CELLS * h)))
    }

    /// The domain in which the samples lie like this.
    pub fn domain_of(self, samples: &Samples) -> Domain {
        let [a, b] = self.ends_of(samples).map(|(_, end)| end);
        if self == Placement::Nodes { samples.domain() } else { Domain { a, b } }
    }

    /// The placement that gives the roundest ends. In a tie, a period is complete if its ends agree.
    pub fn likeliest(samples: &Samples, is_periodic: bool) -> Placement {
        use Placement::{Centres, Nodes, Periodic};
        let points = samples.points();
        let size = points.iter().fold(0.0, |size, point| point[1].abs().max(size));
        let is_closed = (points[0][1] - points[points.len() - 1][1]).abs() <= SAME_VALUE * size;
        let choices: &[Placement] = match (samples.is_even(), is_periodic, is_closed) {
            (false, true, false) => &[Periodic, Nodes],
            (false, ..) => &[Nodes],
            (true, false, _) => &[Nodes, Centres],
            (true, true, true) => &[Nodes, Periodic, Centres],
            // A step across the seam that is like the others is one more cell, however odd the ends.
            (true, true, false) if samples.closed().is_some() => &[Periodic, Centres],
            (true, true, false) => &[Periodic, Centres, Nodes],
        };
        let digits = |placement: &Placement| {
            placement.ends_of(samples).map(|end| end.0).iter().sum::<usize>()
        };
        choices.iter().copied().min_by_key(digits).unwrap_or_default()
    }
}

/// The number of digits in `value`, or in `value`/π, and the round value that it stands for.
/// `size` is that of the numbers it came from, which may have been in single precision.
fn roundest(value: f64, size: f64) -> (usize, f64) {
    /// A number that needs this many digits is not round.
    const MOST: usize = 5;
    let rounded = |digits, unit: f64| {
        if digits == 0 { 0.0 } else { unit * rounding::round(value / unit, digits) }
    };
    let candidates =
        (0..MOST).flat_map(|digits| [1.0, PI].map(|unit| (digits, rounded(digits, unit))));
    candidates
        .into_iter()
        .find(|(_, round)| (round - value).abs() <= SAME_PLACE * size)
        .unwrap_or((MOST, value))
}

//! Finds the local minima of G(y) = (x − y)²/2t + F(y), on which both the integral and its ν → 0 limit rest.
//!
//! G′ = (X(y) − x)/t, where X(y) = y + t u₀(y) is where the characteristic from y has got to.
//! So the minima are the places where X rises through x.

use std::ops::Range;

use super::continued::{Continued, Stretch};
use crate::number::{self, max_abs};
use crate::problem::{Piece, gaussian_reach};

/// The data at one time, unrolled over as many periods as matter and cut so that X is monotone on each leg.
pub(super) struct Characteristics<'a> {
    pub data: &'a Continued,
    pub nu: f64,
    pub t: f64,
    pub legs: Vec<Leg>,
    /// The runs of leg ends over which X rises. End 2i is the start of leg i, and 2i + 1 its finish.
    rises: Vec<Range<usize>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    piece: usize,
    /// A whole number of periods, added to the piece's own coordinates.
    pub shift: f64,
    pub span: [f64; 2],
    arrivals: [f64; 2],
    /// A bound on |G″|.
    pub curvature: f64,
}

/// A local minimum of G.
#[derive(Clone, Copy, Debug)]
pub(super) struct Foot {
    pub leg: usize,
    pub y: f64,
    pub g: f64,
    /// The speed of the characteristic from y to x.
    pub speed: f64,
}

impl<'a> Characteristics<'a> {
    pub fn new(data: &'a Continued, nu: f64, t: f64) -> Self {
        let mut this = Self { data, nu, t, legs: Vec::new(), rises: Vec::new() };
        let [start, end] = data.profile.span();
        // The lowest minimum of periodic data is never more than half a period away.
        let (period, reach) = data.period.map_or((0.0, 0.0), |period| {
            (
                period,
                (t * data.top_speed()).min(0.5 * period) + 0.01 * period + gaussian_reach(nu, t),
            )
        });
        let turns = if period > 0.0 { (reach / period).ceil() as i32 } else { 0 };
        for shift in (-turns..=turns).map(|turn| f64::from(turn) * period) {
            for stretch in &data.stretches {
                if stretch.span[1] + shift > start - reach && stretch.span[0] + shift < end + reach
                {
                    this.add_legs(stretch, shift);
                }
            }
        }
        let mut first = 0;
        for end in 1..=2 * this.legs.len() {
            if end == 2 * this.legs.len() || this.arrival(end) < this.arrival(end - 1) {
                this.rises.extend((end - first > 1).then_some(first..end));
                first = end;
            }
        }
        this
    }

    fn add_legs(&mut self, stretch: &Stretch, shift: f64) {
        let (t, piece) = (self.t, self.data.profile.piece(stretch.piece));
        let mut add = |span: [f64; 2], values: [f64; 2], slopes: [f64; 2]| {
            let mut arrivals = [0, 1].map(|end| span[end] + shift + t * values[end]);
            // Rounding must not break a rise where the data are continuous.
            if let Some(last) = self.legs.last() {
                let rounding =
                    1e-13 * t * max_abs(&values) + 4.0 * f64::EPSILON * arrivals[0].abs();
                if (arrivals[0] - last.arrivals[1]).abs() <= rounding {
                    arrivals[0] = last.arrivals[1];
                }
            }
            let curvature = max_abs(&slopes.map(|slope| 1.0 / t + slope));
            self.legs.push(Leg {
                piece: stretch.piece,
                shift,
                span: span.map(|y| y + shift),
                arrivals,
                curvature,
            });
        };
        let Stretch { span, values, slopes, .. } = *stretch;
        let rising = slopes.map(|slope| 1.0 + t * slope > 0.0);
        if rising[0] == rising[1] {
            add(span, values, slopes);
        } else {
            let [fold, _] =
                number::bisect(span, 44, |y| (1.0 + t * piece.derivative(1, y) > 0.0) == rising[0]);
            let value = piece.value(fold);
            add([span[0], fold], [values[0], value], [slopes[0], -1.0 / t]);
            add([fold, span[1]], [value, values[1]], [-1.0 / t, slopes[1]]);
        }
    }

    fn arrival(&self, end: usize) -> f64 {
        self.legs[end / 2].arrivals[end % 2]
    }

    pub fn piece(&self, leg: &Leg) -> Piece<'a> {
        self.data.profile.piece(leg.piece)
    }

    /// G and G′ at `y` on `leg`.
    pub fn g(&self, leg: &Leg, x: f64, y: f64) -> (f64, f64) {
        let ([u], [f]) = self.piece(leg).values_and_antiderivatives([y - leg.shift]);
        ((x - y).powi(2) / (2.0 * self.t) + f, (y - x) / self.t + u)
    }

    /// The rounding error of G at a foot.
    pub fn rounding(&self, foot: &Foot, x: f64) -> f64 {
        let leg = &self.legs[foot.leg];
        let piece = self.piece(leg);
        let periodic_size =
            self.data.period.map_or(0.0, |period| 0.1 * period * self.data.top_speed());
        let local_size = foot.speed.abs() * max_abs(&[x, foot.y, piece.high - piece.low]);
        f64::EPSILON * (foot.g.abs() + periodic_size + local_size)
    }

    /// The local minima for an x already reduced to the moving frame, from left to right.
    pub fn feet(&self, x: f64) -> Vec<Foot> {
        let crossing =
            |rise: &&Range<usize>| self.arrival(rise.start) <= x && x <= self.arrival(rise.end - 1);
        self.rises.iter().filter(crossing).map(|rise| self.foot_in(rise, x)).collect()
    }

    fn foot_in(&self, rise: &Range<usize>, x: f64) -> Foot {
        let (mut before, mut after) = (rise.start, rise.end - 1);
        while after - before > 1 {
            let middle = before.midpoint(after);
            *(if self.arrival(middle) <= x { &mut before } else { &mut after }) = middle;
        }
        let (index, between_legs) = (before / 2, before % 2 == 1);
        let leg = &self.legs[index];
        let (y, speed) = if between_legs {
            // A fan, spreading from an upward jump. The clamp matters only when t is tiny.
            let next = &self.legs[index + 1];
            let sides = [(leg, 1), (next, 0)]
                .map(|(leg, end)| self.piece(leg).value(leg.span[end] - leg.shift));
            (leg.span[1], ((x - leg.span[1]) / self.t).min(sides[1]).max(sides[0]))
        } else {
            self.solve_on(leg, x)
        };
        Foot { leg: index, y, g: self.g(leg, x, y).0, speed }
    }

    /// Solves X(y) = x by Newton's method, kept inside the leg by bisection.
    fn solve_on(&self, leg: &Leg, x: f64) -> (f64, f64) {
        let piece = self.piece(leg);
        let [mut low, mut high] = leg.span;
        let share = (x - leg.arrivals[0]) / (leg.arrivals[1] - leg.arrivals[0]);
        let mut y = if share.is_finite() { low + share * (high - low) } else { low };
        let grain = 2.0 * f64::EPSILON * max_abs(&leg.span);
        let mut spreading = 1.0;
        for _ in 0..80 {
            let miss = y - x + self.t * piece.value(y - leg.shift);
            spreading = 1.0 + self.t * piece.derivative(1, y - leg.shift);
            *(if miss > 0.0 { &mut high } else { &mut low }) = y;
            let step = miss / spreading;
            if miss == 0.0 || step.abs() <= grain || high - low <= grain {
                break;
            }
            y = if low < y - step && y - step < high { y - step } else { low.midpoint(high) };
        }
        // The two are equal; take the one less sensitive to the error in y.
        (y, if spreading > 2.0 { (x - y) / self.t } else { piece.value(y - leg.shift) })
    }
}

pub(super) fn lowest(feet: &[Foot]) -> Option<&Foot> {
    feet.iter().min_by(|first, second| first.g.total_cmp(&second.g))
}

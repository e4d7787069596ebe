//! Finds where G(y) = (x − y)²/2t + F(y) is low, with F the antiderivative of u₀. The Hopf–Cole
//! integral and its ν → 0 limit both rest on this; docs/exact.md derives them.
//!
//! G′ = (X(y) − x)/t, where X(y) = y + t u₀(y) is where the characteristic from y has got to.
//! So the minima are the places where X rises through x. X is convex or concave on a segment,
//! so it does that at most once there. Below, X − x is the residual and X′ the Jacobian.

use super::CUTOFF;
use super::blocks::{Block, Tree};
use super::chord::Chord;
use super::condensed::{self, Condensed};
use super::extended::{ExtendedData, Segment};
use crate::problem::{Piece, gaussian_reach};
use crate::support::math::max_abs;

/// The logarithm of the error allowed to a condensed block, relative to the largest weight. e⁻²⁹ is
/// 2.5e-13, so that thousands of blocks together stay within the promised 1e-9.
const LOG_TOLERANCE: f64 = -29.0;

/// The data at one time.
#[derive(Clone, Copy)]
pub(super) struct Characteristics<'a> {
    pub data: &'a ExtendedData,
    pub tree: &'a Tree,
    pub nu: f64,
    pub t: f64,
}

/// The parts of the data that can affect the solution at one point.
pub(super) struct DataInReach<'a> {
    pub segments: Vec<SegmentInReach<'a>>,
    pub blocks: Vec<BlockInReach<'a>>,
    /// The least value of G is no higher than this.
    upper_bound: f64,
}

/// A segment, seen from a point.
#[derive(Clone, Copy)]
pub(super) struct SegmentInReach<'a> {
    pub data: &'a Segment,
    pub piece: Piece<'a>,
    /// The point, moved by whole periods to put this copy of the segment in the first.
    pub x: f64,
    pub t: f64,
    /// X − x and u₀ at the start of the next segment.
    next: Option<[f64; 2]>,
    lower_bound: f64,
}

/// A block that can be integrated whole, seen from a point.
pub(super) struct BlockInReach<'a> {
    pub chord: &'a Chord,
    pub condensed: &'a Condensed,
    pub x: f64,
    /// G is no lower than this in the block.
    pub lower_bound: f64,
}

/// A local minimum of G.
#[derive(Clone, Copy, Debug)]
/// A local minimum of G: the foot of a characteristic that reaches x.
pub(super) struct Foot {
    pub y: f64,
    pub g: f64,
    /// The speed of the characteristic from y to x.
    pub speed: f64,
    /// The rounding error of `g`.
    pub rounding: f64,
}

impl<'a> Characteristics<'a> {
    /// For an x already reduced to the moving frame.
    pub fn reach(&self, x: f64) -> DataInReach<'a> {
        let Self { data, tree, nu, t } = *self;
        let root = tree.root(data, nu);
        let mut reach = DataInReach {
            segments: Vec::with_capacity(16),
            blocks: Vec::new(),
            upper_bound: f64::INFINITY,
        };
        let mut visit = |periods: i32| {
            let point = self.shifted(x, periods);
            self.descend(root, self.bounds(root, point[0]), point, &mut reach);
        };
        visit(0);
        if let Some(period) = data.period {
            // Moving y by a period leaves F alone, so the lowest minimum is within half a period of
            // x. The other 0.01 is a margin for rounding.
            let distance = 0.51 * period + gaussian_reach(nu, t);
            for periods in 1..=(distance / period).ceil() as i32 {
                visit(-periods);
                visit(periods);
            }
        }
        let limit = self.limit(reach.upper_bound, x);
        reach.segments.retain(|segment| segment.lower_bound <= limit);
        reach.blocks.retain(|block| block.lower_bound <= limit);
        reach
    }

    /// x as the copy of the data that is `periods` along sees it, and as the next copy does.
    fn shifted(&self, x: f64, periods: i32) -> [f64; 2] {
        [periods, periods + 1]
            .map(|periods| x - f64::from(periods) * self.data.period.unwrap_or(0.0))
    }

    /// The value of G above which nothing matters: the weight exp(−G/2ν) falls to the cutoff
    /// 2ν·`CUTOFF` above the least G. Rounding in G and in x is added, with a margin of 64, so that
    /// a tie survives at ν = 0.
    fn limit(&self, upper_bound: f64, x: f64) -> f64 {
        let size =
            upper_bound.abs() + self.data.top_speed() * (x.abs() + self.data.period.unwrap_or(0.0));
        upper_bound + 2.0 * self.nu * CUTOFF + 64.0 * f64::EPSILON * size
    }

    /// Bounds on the least value of G in a block. With the chord for F, G is a parabola that is
    /// least at y = x − t·speed, or at the nearer end. At the two ends the chord is exact.
    fn bounds(&self, Block { chord, strays, .. }: &Block, x: f64) -> [f64; 2] {
        let [low, high] = chord.span.map(|y| y - x);
        let distance = (-self.t * chord.speed).max(low).min(high);
        let parabola = |distance: f64| distance * distance * (0.5 / self.t);
        let least = parabola(distance) + chord.ends[0] + chord.speed * (distance - low);
        let at_ends = (parabola(low) + chord.ends[0]).min(parabola(high) + chord.ends[1]);
        [least + strays[0], (least + strays[1]).min(at_ends)]
    }

    /// Adds to `reach` whatever matters in a block. The lower half goes first, to rule out the other.
    fn descend(
        &self,
        block: &'a Block,
        bounds: [f64; 2],
        point: [f64; 2],
        reach: &mut DataInReach<'a>,
    ) {
        let ([lower_bound, upper_bound], x) = (bounds, point[0]);
        reach.upper_bound = reach.upper_bound.min(upper_bound);
        if lower_bound > self.limit(reach.upper_bound, x) {
            return;
        }
        if let Some(condensed) = self.condensed(block, x, lower_bound - reach.upper_bound) {
            reach.blocks.push(BlockInReach { chord: &block.chord, condensed, x, lower_bound });
        } else if let Some(halves) = &block.halves {
            let bounds = halves.each_ref().map(|half| self.bounds(half, x));
            let first = usize::from(bounds[1][0] < bounds[0][0]);
            for half in [first, 1 - first] {
                self.descend(&halves[half], bounds[half], point, reach);
            }
        } else {
            reach.segments.extend(
                block
                    .segments
                    .clone()
                    .map(|index| self.segment_in_reach(index, point, lower_bound)),
            );
        }
    }

    /// A block's sixteen points, if they are accurate enough for a block `height` above the least G.
    fn condensed(&self, block: &'a Block, x: f64, height: f64) -> Option<&'a Condensed> {
        let condensed = block.condensed.as_deref().filter(|_| self.nu > 0.0)?;
        // With y = middle + half·s, the smooth factor is exp(−linear·s − quadratic·s²), scaled.
        let (half, scale) = (block.chord.half_width(), 0.5 / self.nu);
        let slope = (block.chord.span[0] - x + half) / self.t + block.chord.speed;
        let error =
            condensed::log_error(slope.abs() * half * scale, half * half * scale / (2.0 * self.t));
        (error - height.max(0.0) * scale <= LOG_TOLERANCE).then_some(condensed)
    }

    fn segment_in_reach(
        &self,
        index: usize,
        [x, next_x]: [f64; 2],
        lower_bound: f64,
    ) -> SegmentInReach<'a> {
        let (data, t) = (self.data, self.t);
        let segment = &data.segments[index];
        let wrapped = data.period.map(|_| (&data.segments[0], next_x));
        let next = data.segments.get(index + 1).map(|next| (next, x)).or(wrapped);
        let next = next.map(|(next, x)| [next.span[0] - x + t * next.values[0], next.values[0]]);
        SegmentInReach { data: segment, piece: data.piece(segment), x, t, next, lower_bound }
    }
}

impl BlockInReach<'_> {
    /// About the speed of the characteristic to x from where G is lowest in the block.
    pub fn speed(&self, t: f64) -> f64 {
        let [fastest, slowest] = self.chord.span.map(|y| (self.x - y) / t);
        self.chord.speed.max(slowest).min(fastest)
    }
}

impl SegmentInReach<'_> {
    /// G and G′.
    pub fn g(&self, y: f64) -> (f64, f64) {
        let ([u], [f]) = self.piece.values_and_antiderivatives([y]);
        ((self.x - y).powi(2) / (2.0 * self.t) + f, (y - self.x) / self.t + u)
    }

    /// X − x at the two ends.
    pub fn residuals(&self) -> [f64; 2] {
        [0, 1].map(|end| self.data.span[end] - self.x + self.t * self.data.values[end])
    }

    pub fn foot_at(&self, y: f64, speed: f64) -> Foot {
        let g = self.g(y).0;
        let width = self.piece.high - self.piece.low;
        let size = g.abs() + speed.abs() * max_abs(&[self.x, y, width]);
        Foot { y, g, speed, rounding: f64::EPSILON * size }
    }

    /// The minimum at the right end, if x lies in a fan spreading from an upward jump there.
    pub fn fan(&self) -> Option<Foot> {
        let ([next_residual, next_value], y) = (self.next?, self.data.span[1]);
        // The clamp matters only when t is tiny.
        let speed = ((self.x - y) / self.t).min(next_value).max(self.data.values[1]);
        (self.residuals()[1] <= 0.0 && next_residual >= 0.0).then(|| self.foot_at(y, speed))
    }

    /// The minimum within the segment, if it has one.
    pub fn foot(&self) -> Option<Foot> {
        let (residuals, Segment { span, slopes, .. }) = (self.residuals(), *self.data);
        if residuals[0] <= 0.0 && residuals[1] >= 0.0 {
            let share = residuals[0] / (residuals[0] - residuals[1]);
            let guess = span[0] + (span[1] - span[0]) * if share.is_finite() { share } else { 0.0 };
            return self.solve(guess, true);
        }
        // X may still cross twice. Newton's method then runs steadily to the rise from its outer end.
        let end = usize::from(residuals[1] > 0.0);
        let jacobian = slopes.map(|slope| 1.0 + self.t * slope);
        let turns_back = residuals[0] * residuals[1] >= 0.0 && jacobian[1 - end] < 0.0;
        (turns_back && jacobian[end] > 0.0).then(|| self.solve(span[end], false))?
    }

    /// Solves X(y) = x by Newton's method, falling back on bisection if a root `is_bracketed`.
    fn solve(&self, mut y: f64, is_bracketed: bool) -> Option<Foot> {
        let [mut low, mut high] = self.data.span;
        let resolution = 2.0 * f64::EPSILON * max_abs(&self.data.span);
        let mut speed = 0.0;
        // Enough for the slowest case, a triple root, where each step leaves ⅔ of the error.
        for _ in 0..100 {
            let (value, slope) = self.piece.value_and_slope(y);
            let (residual, jacobian) = (y - self.x + self.t * value, 1.0 + self.t * slope);
            *(if residual > 0.0 { &mut high } else { &mut low }) = y;
            let step = residual / jacobian;
            // The two are equal at the root. An error in y moves one by 1/t and the other by u₀′,
            // and t u₀′ > 1 where the Jacobian passes 2.
            speed = if jacobian > 2.0 { (self.x - y) / self.t } else { value };
            if residual == 0.0
                || jacobian > 0.0 && step.abs() <= resolution
                || high - low <= resolution
            {
                break;
            } else if low < y - step && y - step < high {
                y -= step;
            } else if is_bracketed || low > self.data.span[0] && high < self.data.span[1] {
                y = low.midpoint(high);
            } else {
                return None;
            }
        }
        Some(self.foot_at(y, speed))
    }
}

pub(super) fn lowest(feet: impl IntoIterator<Item = Foot>) -> Option<Foot> {
    feet.into_iter().min_by(|first, second| first.g.total_cmp(&second.g))
}

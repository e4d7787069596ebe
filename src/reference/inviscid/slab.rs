//! A time slab: the initial-value problem of one step, as families of characteristics.
//!
//! The families are listed from left to right, and form one curve that is broken only at shocks:
//!
//! - Each piece of the solution at the slab's start is a family.
//! - An upward jump from u₋ to u₊ opens a centred rarefaction fan, which is the upright piece that
//!   holds every speed between them. Nothing starts from a downward jump, which is a shock.
//! - An end with the inward value g sends in characteristics of speed max(g, 0) at every later
//!   time. They lose on φ, and so stay hidden, while the flow leaves faster (LeFloch 1988).
//! - A jump in the source where u passes through 0 is a sonic point. Characteristics leave it from
//!   rest at every later time, on each side on which the source pulls away, so that u²/2 = ∫ s dx.
//!
//! A *side* is 0 for the left end and 1 for the right, and `INWARD[side]` is +1 or −1.

use super::data::ProblemData;
use super::piece::{self, CurvePiece};
use super::scales::{PhasePoint, Scales};
use super::source::{MAX_BREAKPOINTS_IN_A_SERIES, SurveyedSource};
use crate::problem::INWARD;

/// The source is read this many roundings of t inside a slab, clear of any jump at its ends.
const TIME_ROUNDINGS: f64 = 4.0;
/// A gap between two pieces is filled if it is wider than this many tolerances.
const WIDEST_GAP: f64 = 4.0;

/// Characteristics that start at one place, at every time of a slab.
#[derive(Clone, Copy, Debug)]
pub(super) struct Inflow {
    pub x: f64,
    /// They go to the right if this is 0, as from a left end, and to the left if it is 1.
    pub side: usize,
    pub kind: InflowKind,
    /// The error of their first speed, as a [`Scales::distance`].
    pub error: f64,
}

/// What sets the inward speed with which an inflow's characteristics start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum InflowKind {
    /// The value that is given at the end.
    GivenValue,
    /// At an outflow end where the flow enters, uₓ = 0 and so uₜ = s, from this inward speed.
    Extrapolated(f64),
    /// At an outflow end where the flow leaves, the speed is 0.
    Leaving,
    /// At a sonic point the speed is 0.
    Sonic,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum CharacteristicFamily {
    /// These all start at the slab's start, from the points of a piece.
    Piece(CurvePiece),
    Inflow(Inflow),
}

impl CharacteristicFamily {
    /// Where the first and the last characteristic start.
    pub fn places(&self) -> [f64; 2] {
        match self {
            Self::Piece(piece) => piece.x.ends(),
            Self::Inflow(inflow) => [inflow.x; 2],
        }
    }
}

#[derive(Debug)]
pub(super) struct TimeSlab {
    pub start: f64,
    /// The times at which the source may be read: from just after the start to just before the
    /// next breakpoint in time.
    pub window: [f64; 2],
    pub scales: Scales,
    /// If the problem has ends, the first and the last family are their inflows.
    pub families: Vec<CharacteristicFamily>,
    /// The error of φ that all the earlier slabs have made.
    pub potential_error: f64,
}

impl TimeSlab {
    /// The slab that starts from a solution, and is meant to last from `start` to `until`.
    pub fn new(
        data: &ProblemData,
        solution: &[CurvePiece],
        [start, until]: [f64; 2],
        scales: Scales,
        potential_error: f64,
    ) -> Self {
        let stop = data.breakpoint_after(start).unwrap_or(start);
        let rounding = TIME_ROUNDINGS * f64::EPSILON * (start.abs() + stop.abs());
        let window = [start + rounding, stop - rounding];
        let mut slab = Self { start, window, scales, families: Vec::new(), potential_error };
        let mut pieces = solution.to_vec();
        if let Some(source) = &data.source {
            slab.seed_shocks(source, &mut pieces);
        }
        slab.add_families(data, &pieces, until - start);
        slab.families.shrink_to_fit();
        slab
    }

    fn add_families(&mut self, data: &ProblemData, pieces: &[CurvePiece], duration: f64) {
        let (Some(first), Some(last)) = (pieces.first(), pieces.last()) else { return };
        let mut reached = first.start();
        if !data.problem.is_periodic() {
            let (inflow, point) = self.inflow_at_end(data, 0, first.start().u, first.error);
            self.families.push(CharacteristicFamily::Inflow(inflow));
            reached = point;
        }
        for &whole in pieces {
            for piece in self.subdivided(data, whole, duration) {
                self.add_junction(data, [reached, piece.start()], piece.error);
                self.families.push(CharacteristicFamily::Piece(piece));
                reached = piece.end();
            }
        }
        if data.problem.is_periodic() {
            let repeat = PhasePoint { x: first.start().x + self.scales.length, ..first.start() };
            self.add_junction(data, [reached, repeat], last.error);
        } else {
            let (inflow, point) = self.inflow_at_end(data, 1, last.end().u, last.error);
            self.add_junction(data, [reached, point], last.error);
            self.families.push(CharacteristicFamily::Inflow(inflow));
        }
    }

    /// An end's inflow and its first characteristic, given u and its error just inside the end.
    fn inflow_at_end(
        &self,
        data: &ProblemData,
        side: usize,
        u: f64,
        error: f64,
    ) -> (Inflow, PhasePoint) {
        let inward_speed = INWARD[side] * u;
        // A step stops when the leaving speed falls to one resolution, so two must count as entering.
        let enters = inward_speed > -2.0 * self.scales.u_resolution();
        let (kind, speed, error) = match &data.end_values[side] {
            Some(value) => (InflowKind::GivenValue, INWARD[side] * value.value(self.start), 0.0),
            None if enters => (InflowKind::Extrapolated(inward_speed), inward_speed, error),
            None => (InflowKind::Leaving, 0.0, 0.0),
        };
        let x = data.end(side);
        (Inflow { x, side, kind, error }, PhasePoint { x, u: INWARD[side] * speed.max(0.0) })
    }

    /// Cuts a piece at the source's jumps, and into parts whose nodes cannot miss a feature of it.
    fn subdivided(&self, data: &ProblemData, piece: CurvePiece, duration: f64) -> Vec<CurvePiece> {
        let Some(source) = &data.source else { return vec![piece] };
        let ([low, high], resolution) = (piece.x.ends(), self.scales.x_resolution());
        let inside = [low + 2.0 * resolution, high - 2.0 * resolution];
        let breakpoints: Vec<f64> = source.breakpoints_within(inside).collect();
        let jumps: Vec<f64> = source.jumps_within(inside, self.window[0], resolution).collect();
        // Nodes that travel further than the piece is long pass over everything between them.
        let [least, most] = piece.u.bounds();
        let is_slow = least.max(-most) * duration < high - low;
        // Cutting at the middle one keeps the recursion shallow.
        let cut = if !jumps.is_empty() {
            jumps[jumps.len() / 2]
        } else if is_slow && breakpoints.len() > MAX_BREAKPOINTS_IN_A_SERIES {
            breakpoints[breakpoints.len() / 2]
        } else {
            return vec![piece];
        };
        [[low, cut], [cut, high]]
            .map(|span| self.subdivided(data, piece.cut(span), duration))
            .concat()
    }

    /// Adds whatever starts between two neighbours: a fan, a sonic point's inflows, or nothing.
    fn add_junction(&mut self, data: &ProblemData, [left, right]: [PhasePoint; 2], error: f64) {
        let Some(x) = self.sonic_point(data, [left, right]) else {
            self.add_fan(left, right, error);
            return;
        };
        let at_rest = PhasePoint { x, u: 0.0 };
        self.add_fan(left, at_rest, error);
        // The inflow that goes to the left comes first. Each starts on its own side of the jump.
        for side in [1, 0] {
            let x = x + INWARD[side] * self.scales.x_resolution();
            let inflow = Inflow { x, side, kind: InflowKind::Sonic, error: 0.0 };
            self.families.push(CharacteristicFamily::Inflow(inflow));
        }
        self.add_fan(at_rest, right, error);
    }

    /// Joins two points by a straight piece if u jumps upward, or if errors have left a gap in x.
    fn add_fan(&mut self, from: PhasePoint, to: PhasePoint, error: f64) {
        let gap = (to.x - from.x) / self.scales.length;
        if to.u - from.u > self.scales.u_resolution() || gap > WIDEST_GAP * self.scales.tolerance {
            let fan = CurvePiece::straight(from, to, error.max(gap));
            self.families.push(CharacteristicFamily::Piece(fan));
        }
    }

    /// The place of a jump in the source between two neighbours, if neither of them moves onto it.
    fn sonic_point(&self, data: &ProblemData, [left, right]: [PhasePoint; 2]) -> Option<f64> {
        let source = data.source.as_ref()?;
        let at_rest = self.scales.sqrt_tolerance() * self.scales.speed;
        if left.u > at_rest || right.u < -at_rest {
            return None;
        }
        let resolution = self.scales.x_resolution();
        let gap = [left.x - 2.0 * resolution, right.x + 2.0 * resolution];
        let x = source.jumps_within(gap, self.window[0], resolution).next()?;
        // The left end is a breakpoint too, but it has an inflow already.
        if data.problem.is_periodic() || x > data.end(0) { Some(x) } else { None }
    }

    /// Starts the shock that is born where the source pushes a flow at rest onto a jump.
    ///
    /// Characteristics there would swing about the jump infinitely fast, inside the shock. So over
    /// a width w on each side, u is replaced by a ramp up to √(2|s|w), the speed of a fall from w.
    /// That changes φ by about w^(3/2), which is within the tolerance ε if w = ε^(2/3) L/2.
    fn seed_shocks(&self, source: &SurveyedSource, pieces: &mut Vec<CurvePiece>) {
        let (Some(first), Some(last)) = (pieces.first(), pieces.last()) else { return };
        let [low, high] = [first.start().x, last.end().x];
        let (scales, resolution, t) = (self.scales, self.scales.x_resolution(), self.window[0]);
        let width = 0.5 * scales.tolerance.powf(2.0 / 3.0) * scales.length;
        for jump in source.jumps_within([low - width, high + width], t, resolution) {
            // These are the forces toward the jump, on its left and on its right.
            let pushes = INWARD.map(|sign| sign * source.value(jump - sign * resolution, t));
            if pushes[0].min(pushes[1]) <= 0.0 {
                continue;
            }
            for (side, sign) in INWARD.into_iter().enumerate() {
                let [far, near] = [jump - sign * width, jump].map(|x| x.max(low).min(high));
                let fall_speed = sign * (2.0 * pushes[side] * width).sqrt();
                let has_room = (far - near).abs() > 0.5 * width;
                let beside = piece::speed_at(pieces, jump - 2.0 * sign * resolution);
                if has_room && beside.abs() < 0.5 * fall_speed.abs() {
                    let outer = PhasePoint { x: far, u: piece::speed_at(pieces, far) };
                    let inner = PhasePoint { x: near, u: fall_speed };
                    let (from, to) = if side == 0 { (outer, inner) } else { (inner, outer) };
                    let ramp = CurvePiece::straight(from, to, fall_speed.abs() / scales.speed);
                    let before = piece::clipped(pieces, [low, from.x], resolution);
                    let after = piece::clipped(pieces, [to.x, high], resolution);
                    *pieces = before.chain([ramp]).chain(after).collect();
                }
            }
        }
    }
}

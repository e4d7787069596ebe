//! The transport step: carries a slab's families along their characteristics, as a curve with its φ.
//!
//! Without a source a piece moves exactly, to (x + ut, u). Otherwise each family is followed at the
//! Chebyshev nodes of its parameter σ, and interpolated.
//!
//! φ is summed along the new curve as ∫ u dx. The curve is broken where the slab started with a
//! shock. There the two sides had the same φ, and have since gained their own actions.

use std::cell::Cell;

use super::budget::{Failure, WorkBudget};
use super::characteristic::CharacteristicSolver;
use super::chebyshev::between;
use super::data::ProblemData;
use super::interpolation::{CurveSample, interpolate};
use super::piece::CurvePiece;
use super::scales::PhasePoint;
use super::slab::{CharacteristicFamily, Inflow, InflowKind, TimeSlab};
use super::source::SlabSource;
use crate::formula::Variable;
use crate::problem::INWARD;

/// A break in the curve below this share of √ε is bridged by a straight line. The error in φ is
/// about the square of the break, and so far below ε.
const SMALL_BREAK: f64 = 0.1;
/// The costs of starting a characteristic, and of finding a piece's φ.
const LAUNCH_COST: f64 = 100.0;
const PIECE_COST: f64 = 300.0;

#[derive(Clone, Copy)]
pub(super) struct Transport<'a> {
    pub data: &'a ProblemData,
    pub slab: &'a TimeSlab,
    pub budget: &'a WorkBudget<'a>,
    /// The time from the slab's start to which it is carried.
    pub duration: f64,
    /// If given, this range is widened to hold every speed that a source brings about on the way.
    pub speed_range: Option<&'a Cell<[f64; 2]>>,
}

impl<'a> Transport<'a> {
    pub fn new(
        data: &'a ProblemData,
        slab: &'a TimeSlab,
        budget: &'a WorkBudget<'a>,
        duration: f64,
    ) -> Self {
        Self { data, slab, budget, duration, speed_range: None }
    }

    /// `None` without a source, when characteristics are straight.
    fn solver(&self) -> Option<CharacteristicSolver<'a>> {
        let source = SlabSource { survey: self.data.source.as_ref()?, window: self.slab.window };
        Some(CharacteristicSolver { source, scales: self.slab.scales, budget: self.budget })
    }

    /// The curve that some neighbouring families become. φ is 0 at its start.
    pub fn curve(&self, families: &[CharacteristicFamily]) -> Result<Vec<CurvePiece>, Failure> {
        let mut pieces: Vec<CurvePiece> = Vec::with_capacity(families.len());
        let mut previous_family = None;
        for family in families.iter().filter(|family| self.is_active(family)) {
            let first = pieces.len();
            self.carry(family, &mut pieces)?;
            for index in first.max(1)..pieces.len() {
                let (left, right) = (&pieces[index - 1], &pieces[index]);
                let ends = [left.end(), right.start()];
                let gain = match previous_family {
                    Some(previous) if index == first => {
                        self.potential_across(ends, [previous, family])?
                    }
                    _ => trapezium(ends),
                };
                pieces[index].potential = left.end_potential() + gain;
            }
            self.budget.spend(PIECE_COST * (pieces.len() - first) as f64)?;
            previous_family = Some(family);
        }
        Ok(pieces)
    }

    /// How much φ gains from the start of a periodic curve to the start of its next copy.
    pub fn potential_per_period(&self, curve: &[CurvePiece]) -> Result<f64, Failure> {
        let active = || self.slab.families.iter().filter(|family| self.is_active(family));
        let (Some(first), Some(last), Some(first_family), Some(last_family)) =
            (curve.first(), curve.last(), active().next(), active().next_back())
        else {
            return Ok(0.0);
        };
        let repeat = PhasePoint { x: first.start().x + self.slab.scales.length, ..first.start() };
        let gain = self.potential_across([last.end(), repeat], [last_family, first_family])?;
        Ok(last.end_potential() + gain - first.potential)
    }

    /// The gain in φ from the last characteristic of one family to the first of the next, which
    /// have arrived at `ends`.
    fn potential_across(
        &self,
        ends: [PhasePoint; 2],
        [left, right]: [&CharacteristicFamily; 2],
    ) -> Result<f64, Failure> {
        let scales = &self.slab.scales;
        // Unless the source depends on x, the straight line between the two stays straight.
        let Some(solver) = self.solver() else { return Ok(trapezium(ends)) };
        let is_small = scales.distance(ends[0], ends[1]) <= SMALL_BREAK * scales.sqrt_tolerance();
        if is_small || !solver.source.survey.uses(Variable::X) {
            return Ok(trapezium(ends));
        }
        let ((left, _), (mut right, _)) = (self.launch(left, 1.0)?, self.launch(right, -1.0)?);
        // The two may be a period apart.
        right.x += scales.length * ((left.x - right.x) / scales.length).round();
        let action = |from| solver.action(from, left.x, self.slab.start, self.duration);
        Ok(trapezium([left, right]) + action(right)? - action(left)?)
    }

    /// Whether a family has any characteristics. A sonic point has them only on a side on which the
    /// source pulls away from it.
    fn is_active(&self, family: &CharacteristicFamily) -> bool {
        if let CharacteristicFamily::Inflow(Inflow { x, side, kind: InflowKind::Sonic, .. }) =
            *family
            && let Some(source) = &self.data.source
        {
            return INWARD[side] * source.value(x, self.slab.start + 0.5 * self.duration) > 0.0;
        }
        true
    }

    /// Appends the pieces that a family becomes.
    fn carry(
        &self,
        family: &CharacteristicFamily,
        pieces: &mut Vec<CurvePiece>,
    ) -> Result<(), Failure> {
        let (scales, arrival) = (&self.slab.scales, |sigma| self.arrival(family, sigma));
        match family {
            CharacteristicFamily::Piece(piece) if self.data.source.is_none() => {
                let mut moved =
                    CurvePiece { x: piece.x.plus_multiple(self.duration, &piece.u), ..*piece };
                // The error narrows as the piece is stretched, as it does in `interpolate`.
                moved.error *= (piece.size(scales) + scales.tolerance)
                    / (moved.size(scales) + scales.tolerance);
                moved.error += scales.tolerance;
                pieces.push(moved);
            }
            CharacteristicFamily::Piece(piece) => {
                interpolate(arrival, Some(piece), scales, pieces)?
            }
            CharacteristicFamily::Inflow(inflow) => {
                let first = pieces.len();
                interpolate(arrival, None, scales, pieces)?;
                for piece in &mut pieces[first..] {
                    piece.error += inflow.error;
                }
            }
        }
        Ok(())
    }

    /// Where one characteristic of a family arrives.
    fn arrival(&self, family: &CharacteristicFamily, sigma: f64) -> Result<CurveSample, Failure> {
        self.budget.spend(LAUNCH_COST)?;
        let (from, age) = self.launch(family, sigma)?;
        // An inflow's speed max(g, 0) has a kink where it becomes 0, and so has the curve.
        let (starts_at_rest, is_sonic) = match family {
            CharacteristicFamily::Piece(_) => (false, false),
            CharacteristicFamily::Inflow(inflow) => {
                (from.u == 0.0, inflow.kind == InflowKind::Sonic)
            }
        };
        let Some(solver) = self.solver() else {
            let point = PhasePoint { x: from.x + age * from.u, ..from };
            return Ok(CurveSample { point, branch: u64::from(starts_at_rest) });
        };
        // An end where nothing enters still has an inflow of speed 0, which is no part of the flow.
        let is_in_the_flow = is_sonic || !starts_at_rest;
        let birth = self.slab.start + (self.duration - age);
        let point = solver.follow(from, birth, age, |step, _| {
            if is_in_the_flow && let Some(range) = self.speed_range {
                for u in step.speeds() {
                    range.update(|[least, most]| [least.min(u), most.max(u)]);
                }
            }
            Ok(())
        })?;
        let branch = solver.source.branch(point.x, self.slab.start + self.duration);
        Ok(CurveSample { point, branch: branch ^ u64::from(starts_at_rest) })
    }

    /// Where one characteristic of a family starts, and how long it travels.
    fn launch(
        &self,
        family: &CharacteristicFamily,
        sigma: f64,
    ) -> Result<(PhasePoint, f64), Failure> {
        match family {
            CharacteristicFamily::Piece(piece) => {
                Ok((self.off_any_jump(piece, sigma), self.duration))
            }
            CharacteristicFamily::Inflow(inflow) => {
                // The oldest have gone furthest, so they are on the inward side of the family.
                let age = between([0.0, self.duration], INWARD[inflow.side] * sigma);
                let u = INWARD[inflow.side] * self.inflow_speed(inflow, self.duration - age)?;
                Ok((PhasePoint { x: inflow.x, u }, age))
            }
        }
    }

    /// The inward speed of an inflow, some time after the slab's start. It is never negative.
    pub fn inflow_speed(&self, inflow: &Inflow, elapsed: f64) -> Result<f64, Failure> {
        let (start, inward) = (self.slab.start, INWARD[inflow.side]);
        let speed = match (inflow.kind, &self.data.end_values[inflow.side]) {
            (InflowKind::GivenValue, Some(value)) => {
                inward * value.piece_at(start).value(start + elapsed)
            }
            (InflowKind::Extrapolated(speed), _) => match self.solver() {
                Some(solver) => speed + inward * solver.integral_in_t(inflow.x, start, elapsed)?,
                None => speed,
            },
            _ => 0.0,
        };
        Ok(speed.max(0.0))
    }

    /// A piece's point. If that is on a jump of the source, it is moved to the side that the piece
    /// is on, or for an upright piece to the side that it heads for.
    fn off_any_jump(&self, piece: &CurvePiece, sigma: f64) -> PhasePoint {
        let (point, resolution) = (piece.point(sigma), self.slab.scales.x_resolution());
        let Some(source) = &self.data.source else { return point };
        let near = [point.x - resolution, point.x + resolution];
        let Some(jump) = source.jumps_within(near, self.slab.window[0], resolution).next() else {
            return point;
        };
        let middle = piece.point(0.0);
        let side =
            if (middle.x - jump).abs() > 0.5 * resolution { middle.x - jump } else { middle.u };
        PhasePoint { x: jump + resolution.copysign(side), ..point }
    }
}

/// ∫ u dx along the straight line between two points.
fn trapezium([from, to]: [PhasePoint; 2]) -> f64 {
    from.u.midpoint(to.u) * (to.x - from.x)
}

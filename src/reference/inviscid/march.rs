//! The time loop: steps through the whole run at one tolerance, and keeps each step's slab.
//!
//! A step transports the curve and takes its lower envelope, which is exact for a step of any
//! length. So there is no CFL condition. Steps serve only to drop the characteristics that shocks
//! and ends have swallowed, and to start afresh at breakpoints and where the flow at an end turns.
//! A step is doubled after a success and quartered after a failure.

use std::cell::Cell;

use super::budget::{Failure, WorkBudget};
use super::chebyshev::between;
use super::data::ProblemData;
use super::interpolation::{CurveSample, interpolate};
use super::piece::{self, CurvePiece};
use super::scales::{PhasePoint, Scales};
use super::slab::{CharacteristicFamily, TimeSlab};
use super::steady::{SteadyState, SteadyStateDetector};
use super::transport::Transport;
use super::{ends, envelope};
use crate::formula::Variable;
use crate::problem::Piecewise;
use crate::support::math;

/// The memory that the slabs of one run may take.
const MAX_BYTES: usize = 35 << 20;
/// The first step is this share of the time to cross the domain, or of the run if that is shorter.
const FIRST_STEP: f64 = 0.1;
/// A step that an end or a breakpoint cut to under this share says nothing about longer ones.
const FULL_STEP: f64 = 0.4;
/// This many failures in a row have brought a step down to 1e-12 of its length.
const MAX_RETRIES: usize = 20;
/// Under a source in x a characteristic travels at most this share of the domain in a step. A longer
/// step would only be followed in parts, and far beyond the ends.
const LONGEST_TRAVEL: f64 = 0.25;
/// In a step no characteristic gains more than this share of a period on another, so that the
/// envelope needs only the neighbouring periods.
const LONGEST_GAIN: f64 = 0.5;
/// The tolerance is at least this many roundings of x, so that [`Scales::x_resolution`] is still
/// several, and this many of the distance travelled since t = 0.
const X_ROUNDINGS: f64 = 64.0;
const T_ROUNDINGS: f64 = 4.0;
/// Speeds that are clear of 0 by this share of their range are taken to be so between samples too.
const ONE_WAY_MARGIN: f64 = 0.05;
/// The costs of interpolating a piece of the initial data, and of trying to merge two pieces.
const INITIAL_PIECE_COST: f64 = 1000.0;
const MERGE_COST: f64 = 3000.0;

#[derive(Clone, Copy)]
pub(super) struct MarchSettings {
    /// The relative error that one step may make.
    pub tolerance: f64,
    /// A factor on the steps' lengths, so that two runs share few of their times.
    pub step_scale: f64,
}

/// Why a run stopped short, and at what time.
#[derive(Clone, Copy, Debug)]
pub(super) struct MarchFailure {
    pub cause: Failure,
    pub t: f64,
}

/// A finished run.
#[derive(Debug)]
pub(super) struct March {
    slabs: Vec<TimeSlab>,
    /// The run ends early if the solution stops changing.
    pub steady_state: Option<SteadyState>,
}

impl March {
    pub fn new(
        data: &ProblemData,
        initial: &Piecewise,
        MarchSettings { tolerance, step_scale }: MarchSettings,
        budget: &WorkBudget,
    ) -> Result<Self, MarchFailure> {
        let problem = &data.problem;
        let mut t = problem.t_start;
        let mut solution = initial_pieces(initial, &scales(data, &[], t, tolerance), budget)
            .map_err(|cause| MarchFailure { cause, t })?;
        let crossing_time = problem.domain.length() / data.speed;
        let mut step = FIRST_STEP * step_scale * crossing_time.min(problem.duration());
        let (mut slabs, mut bytes, mut potential_error) = (Vec::new(), 0, 0.0);
        let mut detector = SteadyStateDetector::default();
        while let Some(breakpoint) = data.breakpoint_after(t) {
            let scales = scales(data, &solution, breakpoint.min(t + step), tolerance);
            let speeds = piece::speed_range(&solution);
            step = step.min(step_scale * longest_step(data, speeds));
            let until = breakpoint.min(t + step);

            let slab = TimeSlab::new(data, &solution, [t, until], scales, potential_error);
            bytes += size_of::<TimeSlab>() + size_of_val::<[CharacteristicFamily]>(&slab.families);
            if bytes > MAX_BYTES {
                return Err(MarchFailure { cause: Failure::OutOfMemory, t });
            }
            let transport = Transport::new(data, &slab, budget, until - t);
            let taken = step_with_retries(transport, speeds, &mut step)
                .map_err(|cause| MarchFailure { cause, t })?;

            solution = taken.solution;
            let reached = if taken.duration >= until - t { until } else { t + taken.duration };
            t = reached.max(t.next_up());
            potential_error += scales.potential_error();
            slabs.push(slab);
            if let Some(steady_state) = detector.observe(data, &solution, t, &scales) {
                return Ok(Self { slabs, steady_state: Some(steady_state) });
            }
        }
        Ok(Self { slabs, steady_state: None })
    }

    /// The last slab that starts before t.
    pub fn slab_before(&self, t: f64) -> Option<&TimeSlab> {
        self.slabs.get(self.slabs.partition_point(|slab| slab.start < t).checked_sub(1)?)
    }
}

fn initial_pieces(
    initial: &Piecewise,
    scales: &Scales,
    budget: &WorkBudget,
) -> Result<Vec<CurvePiece>, Failure> {
    let mut pieces = Vec::new();
    for piece in initial.pieces() {
        budget.spend(INITIAL_PIECE_COST)?;
        let graph = |sigma| {
            let x = between([piece.low, piece.high], sigma);
            Ok(CurveSample { point: PhasePoint { x, u: piece.value(x) }, branch: 0 })
        };
        interpolate(graph, None, scales, &mut pieces)?;
    }
    Ok(pieces)
}

/// The scales for a step that starts from `solution` and ends by `until`.
fn scales(data: &ProblemData, solution: &[CurvePiece], until: f64, tolerance: f64) -> Scales {
    let domain = data.problem.domain;
    let speed = data.speed.max(math::max_abs(&piece::speed_range(solution)));
    // Far from the origin or late in a run, the rounding of x or t is above the tolerance.
    let roundings = X_ROUNDINGS * math::max_abs(&domain.ends()) + T_ROUNDINGS * speed * until.abs();
    let tolerance = tolerance.max(f64::EPSILON * roundings / domain.length());
    Scales { length: domain.length(), speed, tolerance }
}

/// The longest step for a solution with this range of speeds.
fn longest_step(data: &ProblemData, [least, most]: [f64; 2]) -> f64 {
    let length = data.problem.domain.length();
    let mut longest =
        if data.problem.is_periodic() { LONGEST_GAIN * length / (most - least) } else { f64::MAX };
    if let Some(source) = &data.source
        && source.uses(Variable::X)
    {
        let speed = math::max_abs(&[least, most]) + (source.size * length).sqrt();
        longest = longest.min(LONGEST_TRAVEL * length / speed);
    }
    longest
}

struct TakenStep {
    solution: Vec<CurvePiece>,
    duration: f64,
}

/// Shortens a step until it succeeds, and sets the length of the `next_step`.
fn step_with_retries(
    mut transport: Transport,
    speeds: [f64; 2],
    next_step: &mut f64,
) -> Result<TakenStep, Failure> {
    for retries in 0..=MAX_RETRIES {
        match take_step(transport, speeds) {
            Ok(taken) => {
                if retries == 0 && taken.duration > FULL_STEP * *next_step {
                    *next_step *= 2.0;
                }
                return Ok(taken);
            }
            Err(Failure::Unresolved) => {
                transport.duration *= 0.25;
                *next_step = transport.duration;
            }
            Err(failure) => return Err(failure),
        }
    }
    Err(Failure::Unresolved)
}

/// Takes as much of a step as the ends allow. `speeds` is the range of u at its start.
fn take_step(mut transport: Transport, speeds: [f64; 2]) -> Result<TakenStep, Failure> {
    let (data, whole_duration) = (transport.data, transport.duration);
    let mut may_turn = !data.problem.is_periodic();
    // Under a source, probing the ends costs several steps. A flow that keeps one direction cannot
    // turn at an end, so if it starts that way the whole step is tried first.
    let mut whole_step = None;
    if may_turn && data.source.is_some() && is_one_way(speeds) {
        let range = Cell::new(speeds);
        let outcome =
            envelope::entropy_solution(&Transport { speed_range: Some(&range), ..transport });
        may_turn = outcome.is_err() || !is_one_way(range.get());
        whole_step = Some(outcome);
    }
    if may_turn {
        for side in 0..2 {
            transport.duration = ends::time_until_turn(&transport, side)?;
        }
    }
    let mut solution = match whole_step {
        Some(outcome) if transport.duration == whole_duration => outcome?,
        _ => envelope::entropy_solution(&transport)?,
    };
    // Without a source a piece is never split, and costs next to nothing to carry.
    if data.source.is_some() {
        transport.budget.spend(MERGE_COST * solution.len() as f64)?;
        solution = merged(solution, &transport.slab.scales);
    }
    Ok(TakenStep { solution, duration: transport.duration })
}

fn is_one_way([least, most]: [f64; 2]) -> bool {
    least.max(-most) > ONE_WAY_MARGIN * (most - least)
}

/// Merges each piece into the one before it, wherever that loses no accuracy.
fn merged(pieces: Vec<CurvePiece>, scales: &Scales) -> Vec<CurvePiece> {
    let mut kept: Vec<CurvePiece> = Vec::with_capacity(pieces.len());
    for piece in pieces {
        if let Some(last) = kept.last_mut()
            && let Some(whole) = last.merged(&piece, scales)
        {
            *last = whole;
        } else {
            kept.push(piece);
        }
    }
    kept
}

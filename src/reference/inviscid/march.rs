//! Steps through the whole run at one tolerance, and keeps the stage that starts each step.
//!
//! A step is as long as the characteristics can be followed cheaply. Its only purposes are to drop
//! what the shocks and the ends have swallowed, and to start afresh where the flow at an end turns.

use std::cell::Cell;

use super::arc::{Arc, Point, Scales};
use super::effort::{Effort, Failure};
use super::model::Model;
use super::series::between;
use super::stage::{Family, Stage};
use super::steady::{Settled, Watch};
use super::transport::{self, Transport};
use super::{ends, envelope};
use crate::formula::Variable;
use crate::problem::Piecewise;
use crate::support::math;

/// For each of the two runs.
const MAX_BYTES: usize = 35 << 20;
/// Failures in a row, each of which quarters the step: down to 1e-12 of it.
const MAX_RETRIES: usize = 20;

#[derive(Debug)]
pub(super) struct Run {
    stages: Vec<Stage>,
    /// The run ends early if the solution stops changing.
    pub settled: Option<Settled>,
}

/// Why a run stopped, and at what time.
pub(super) type Halt = (Failure, f64);

impl Run {
    /// `pace` scales the steps, so that two runs share few of them.
    pub fn new(
        model: &Model,
        fitted: &Piecewise,
        [tolerance, pace]: [f64; 2],
        effort: &Effort,
    ) -> Result<Self, Halt> {
        let problem = &model.problem;
        let (mut t, mut stages, mut bytes, mut gathered) = (problem.t_start, Vec::new(), 0, 0.0);
        let mut arcs =
            initial(fitted, &scales(model, &[], t, tolerance), effort).map_err(|f| (f, t))?;
        let mut step = 0.1 * pace * (problem.domain.length() / model.speed).min(problem.duration());
        let mut watch = Watch::default();
        while let Some(stop) = model.stop_after(t) {
            let scales = scales(model, &arcs, stop.min(t + step), tolerance);
            step = step.min(pace * longest_step(model, &arcs, &scales));
            let until = stop.min(t + step);
            let stage = Stage::new(model, &arcs, [t, until], scales, gathered);
            bytes += size_of::<Stage>() + size_of_val::<[Family]>(&stage.families);
            if bytes > MAX_BYTES {
                return Err((Failure::OutOfMemory, t));
            }
            let (mut duration, mut retries) = (until - t, 0);
            (arcs, duration) = loop {
                match advance(
                    Transport { model, stage: &stage, effort, duration, speeds: None },
                    speeds(&arcs),
                ) {
                    Err(Failure::Unresolved) if retries < MAX_RETRIES => {
                        (duration, step, retries) = (0.25 * duration, 0.25 * duration, retries + 1);
                    }
                    outcome => break outcome.map_err(|failure| (failure, t))?,
                }
            };
            if retries == 0 && duration > 0.4 * step {
                step *= 2.0;
            }
            t = (if duration >= until - t { until } else { t + duration }).max(t.next_up());
            gathered += scales.potential_error();
            stages.push(stage);
            if let settled @ Some(_) = watch.settled(model, &arcs, t, &scales) {
                return Ok(Self { stages, settled });
            }
        }
        Ok(Self { stages, settled: None })
    }

    /// The stage from which to reach a time after the start.
    pub fn stage_before(&self, t: f64) -> Option<&Stage> {
        self.stages.get(self.stages.partition_point(|stage| stage.start < t).checked_sub(1)?)
    }
}

fn initial(fitted: &Piecewise, scales: &Scales, effort: &Effort) -> Result<Vec<Arc>, Failure> {
    let mut arcs = Vec::new();
    for piece in fitted.pieces() {
        effort.spend(1000.0)?;
        let point = |sigma| {
            let x = between([piece.low, piece.high], sigma);
            Point { x, u: piece.value(x) }
        };
        transport::resolve(|sigma| Ok((point(sigma), 0)), None, scales, &mut arcs)?;
    }
    Ok(arcs)
}

fn speeds(arcs: &[Arc]) -> [f64; 2] {
    math::extent(arcs.iter().flat_map(|arc| arc.u.bounds())).unwrap_or_default()
}

/// For a step that ends by `until`.
fn scales(model: &Model, arcs: &[Arc], until: f64, tolerance: f64) -> Scales {
    let (domain, speed) = (model.problem.domain, model.speed.max(math::max_abs(&speeds(arcs))));
    // Far from the origin or late in a run, x and t themselves are rounded by more. A hair must
    // still be several roundings of x.
    let rounding = 64.0 * math::max_abs(&domain.ends()) + 4.0 * speed * until.abs();
    let tolerance = tolerance.max(f64::EPSILON * rounding / domain.length());
    Scales { length: domain.length(), speed, tolerance }
}

fn longest_step(model: &Model, arcs: &[Arc], scales: &Scales) -> f64 {
    let [least, most] = speeds(arcs);
    // No characteristic may overtake another by a whole period.
    let lap =
        if model.problem.is_periodic() { 0.5 * scales.length / (most - least) } else { f64::MAX };
    match &model.forcing {
        // Longer steps would only be followed in parts, and far beyond the ends.
        Some(forcing) if forcing.uses(Variable::X) => {
            let speed = math::max_abs(&[least, most]) + (forcing.size * scales.length).sqrt();
            lap.min(0.25 * scales.length / speed)
        }
        _ => lap,
    }
}

/// Whether sampled speeds keep so clear of 0 that those between the samples do too.
fn is_one_way([least, most]: [f64; 2]) -> bool {
    least.max(-most) > 0.05 * (most - least)
}

/// The solution after as much of a step as the ends allow, and how long that is.
fn advance(mut transport: Transport, speeds: [f64; 2]) -> Result<(Vec<Arc>, f64), Failure> {
    let (model, whole) = (transport.model, transport.duration);
    let mut may_turn = !model.problem.is_periodic();
    let mut trial = None;
    // Looking for a turn costs several steps, and a flow that keeps one direction has none.
    if may_turn && model.forcing.is_some() && is_one_way(speeds) {
        let speeds = Cell::new(speeds);
        let outcome = envelope::solution(&Transport { speeds: Some(&speeds), ..transport });
        may_turn = outcome.is_err() || !is_one_way(speeds.get());
        trial = Some(outcome);
    }
    if may_turn {
        for side in 0..2 {
            transport.duration = ends::valid_duration(&transport, side)?;
        }
    }
    let mut arcs = match trial {
        Some(outcome) if transport.duration == whole => outcome?,
        _ => envelope::solution(&transport)?,
    };
    // Without a source an arc is never split, and costs next to nothing.
    if transport.model.forcing.is_some() {
        transport.effort.spend(3000.0 * arcs.len() as f64)?;
        arcs.dedup_by(|next, arc| {
            arc.merged(next, &transport.stage.scales).map(|whole| *arc = whole).is_some()
        });
    }
    Ok((arcs, transport.duration))
}

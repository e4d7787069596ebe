//! One run's solution at one time, and how wrong it could be at each x.
//!
//! The true curve lies within an arc's error of it, in x as well as in u, so the uncertainty is how
//! much u varies that nearby. An error e in φ moves a shock by e over its jump.

use super::arc::{Arc, Scales};
use super::effort::{Effort, Failure};
use super::march::Run;
use super::model::Model;
use super::steady::Settled;
use super::transport::Transport;
use super::{Estimate, ends, envelope};
use crate::problem::INWARD;
use crate::support::math;

/// The errors are estimates and not bounds, hence this empirical margin.
const SAFETY: f64 = 10.0;
/// The misfit that the fits of the data and the ends may take for rounding noise, doubled.
const NOISE: f64 = 2e-10;

struct Shock {
    x: f64,
    mean: f64,
    jump: f64,
}

pub(super) struct Profile {
    arcs: Vec<Arc>,
    /// Where each arc starts.
    starts: Vec<f64>,
    shocks: Vec<Shock>,
    scales: Scales,
    is_periodic: bool,
    potential_error: f64,
}

impl Profile {
    pub fn new(model: &Model, run: &Run, t: f64, effort: &Effort) -> Result<Self, Failure> {
        let Settled { t, drift } =
            run.settled.filter(|settled| settled.t < t).unwrap_or(Settled { t, drift: 0.0 });
        let stage = run.stage_before(t).ok_or(Failure::Unresolved)?;
        let transport = Transport { model, stage, effort, duration: t - stage.start, speeds: None };
        let (mut arcs, scales) = (envelope::solution(&transport)?, stage.scales);
        arcs.iter_mut().for_each(|arc| arc.error += drift);
        let is_periodic = model.problem.is_periodic();
        let potential_error = SAFETY
            * (stage.potential_error + (scales.tolerance + drift) * scales.speed * scales.length);
        let mut shocks = Vec::new();
        let mut add = |x, [left, right]: [f64; 2]| {
            if (left - right).abs() > NOISE * scales.speed {
                shocks.push(Shock { x, mean: left.midpoint(right), jump: (left - right).abs() });
            }
        };
        for (index, arc) in arcs.iter().enumerate().skip(usize::from(!is_periodic)) {
            let (left, right) =
                (arcs[(index + arcs.len() - 1) % arcs.len()].ends()[1], arc.ends()[0]);
            add(right.x, [left.u, right.u]);
        }
        if let (true, Some(first)) = (is_periodic, arcs.first()) {
            let (left, right) = (arcs[arcs.len() - 1].ends()[1], first.ends()[0]);
            add(right.x + scales.length, [left.u, right.u]);
        }
        // A shock may be just beyond an end. Then its two sides all but tie there.
        for side in (0..2).filter(|_| !is_periodic) {
            let branches = ends::branches(&transport, side, SAFETY * scales.hair())?;
            let least = branches.iter().map(|branch| branch.0).fold(f64::INFINITY, f64::min);
            let tied = branches.iter().filter(|branch| branch.0 <= least + potential_error);
            let speeds = tied.map(|branch| INWARD[side] * branch.1);
            add(model.end(side), math::extent(speeds).unwrap_or_default());
        }
        shocks.sort_by(|first, second| first.x.total_cmp(&second.x));
        let starts = arcs.iter().map(|arc| arc.x.ends()[0]).collect();
        Ok(Self { arcs, starts, shocks, scales, is_periodic, potential_error })
    }

    fn reduce(&self, x: f64) -> f64 {
        let first = self.starts[0];
        if self.is_periodic { first + (x - first).rem_euclid(self.scales.length) } else { x }
    }

    fn arc_at(&self, x: f64) -> &Arc {
        &self.arcs[self.starts.partition_point(|&start| start <= x).saturating_sub(1)]
    }

    fn beside_shocks(&self, x: f64) -> f64 {
        let x = self.reduce(x);
        let arc = self.arc_at(x);
        arc.u.value(arc.x.solve(x))
    }

    /// Two on each side, so that a weak one cannot hide a strong one.
    fn shocks_near(&self, x: f64) -> &[Shock] {
        let index = self.shocks.partition_point(|shock| shock.x < x);
        &self.shocks[index.saturating_sub(2)..(index + 2).min(self.shocks.len())]
    }

    /// The one that x is on, to within rounding.
    fn shock_at(&self, x: f64) -> Option<&Shock> {
        let here = self.shocks_near(x).iter().filter(|s| (s.x - x).abs() <= self.scales.hair());
        here.max_by(|first, second| first.jump.total_cmp(&second.jump))
    }

    pub fn value(&self, x: f64) -> f64 {
        let x = self.reduce(x);
        self.shock_at(x).map_or_else(|| self.beside_shocks(x), |shock| shock.mean)
    }

    pub fn estimate(&self, x: f64) -> Estimate {
        let (x, Scales { length, speed, .. }) = (self.reduce(x), self.scales);
        let (value, arc) = (self.value(x), self.arc_at(x));
        let beside = (SAFETY * arc.error + NOISE) * speed;
        // Round numbers often put a shock on a node, where u is the mean by definition.
        // One at an end is only known to be near it.
        let span = [self.starts[0], self.arcs[self.arcs.len() - 1].x.ends()[1]];
        let is_inside =
            self.is_periodic || span.iter().all(|end| (end - x).abs() > self.scales.hair());
        if is_inside && self.shock_at(x).is_some() {
            return Estimate { value, uncertainty: beside };
        }
        let [low, high] = arc.x.ends();
        let mut reach = (SAFETY * arc.error * length).max(2.0 * (low - x).max(x - high));
        let mut spread = 0.0_f64;
        for shock in self.shocks_near(x) {
            let distance = (shock.x - x).abs();
            if distance * shock.jump <= self.potential_error {
                spread = spread.max(shock.jump);
                reach = reach.max((2.0 * distance).min(self.scales.loosest() * length));
            }
        }
        for nearby in [x - reach, x + reach] {
            spread = spread.max((self.beside_shocks(nearby) - value).abs());
        }
        Estimate { value, uncertainty: spread + beside }
    }
}

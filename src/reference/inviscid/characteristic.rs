//! One characteristic under a source: x′ = u, u′ = s(x, t).
//!
//! A step takes s as a polynomial in time, integrates it twice, and repeats with s on the new path
//! until nothing changes (Picard's iteration). Steps end on the source's jumps and kinks.
//! Along the path φ′ = u²/2 + S, where S is an antiderivative of s in x.

use std::array::from_fn;
use std::cell::Cell;

use super::arc::{Point, Scales};
use super::effort::{Effort, Failure};
use super::forcing::Forcing;
use super::series::{self, LAST, NODES, SIGMA, Series, Values, between};
use crate::formula::Variable;
use crate::support::math;

/// Each gains two orders in the step, so more would only serve a step too long to be resolved.
const ITERATIONS: usize = 10;
/// A root in the source, as in √x, takes about three tries for each binary digit.
const MAX_TRIES: usize = 400;
/// More, and the characteristic is swinging about a jump, deep inside a shock.
const MAX_CROSSINGS: usize = 6;
/// Over this share of a step the source is as good as constant: the error is its square.
const INSTANT: f64 = 1e-7;

pub(super) struct Tracer<'a> {
    pub forcing: &'a Forcing,
    pub scales: Scales,
    pub effort: &'a Effort<'a>,
    /// The source is read within these times, clear of the jumps that steps stop at.
    pub window: [f64; 2],
}

struct Step {
    from: Point,
    start: f64,
    duration: f64,
    /// The changes in x and u at the nodes.
    travel: Values,
    gain: Values,
    /// The error as a multiple of what is allowed. It is infinite if the step failed.
    error: f64,
    /// Values of σ before and after the source first changes branch.
    crossing: Option<[f64; 2]>,
}

impl Step {
    fn time(&self, sigma: f64) -> f64 {
        self.start + between([0.0, self.duration], sigma)
    }

    /// The factor on the duration that would bring the error just within what is allowed.
    fn ideal_scaling(&self) -> f64 {
        0.8 * self.error.powf(-1.0 / NODES as f64)
    }

    fn path(&self) -> impl Fn(f64) -> Point {
        let (travel, gain) = (Series::through(&self.travel), Series::through(&self.gain));
        move |s| Point { x: self.from.x + travel.value(s), u: self.from.u + gain.value(s) }
    }
}

impl Tracer<'_> {
    fn source(&self, x: f64, t: f64) -> f64 {
        self.forcing.value(x, t.max(self.window[0]).min(self.window[1]))
    }

    pub fn branch(&self, x: f64, t: f64) -> u64 {
        self.forcing.branch(x, t.max(self.window[0]).min(self.window[1]))
    }

    /// Where a characteristic arrives. `speeds` is widened to hold every speed on the way.
    pub fn follow(
        &self,
        from: Point,
        start: f64,
        duration: f64,
        speeds: Option<&Cell<[f64; 2]>>,
    ) -> Result<Point, Failure> {
        self.walk(from, start, duration, |step, _| {
            if let Some(speeds) = speeds {
                let on_the_way = step.gain.map(|gain| step.from.u + gain);
                speeds.update(|range| {
                    on_the_way.iter().fold(range, |[least, most], &u| [least.min(u), most.max(u)])
                });
            }
            Ok(())
        })
    }

    /// The gain in φ, with S measured from `origin`.
    pub fn action(&self, from: Point, origin: f64, start: f64, span: f64) -> Result<f64, Failure> {
        let (mut total, allowed) = (0.0, self.scales.potential_error());
        self.walk(from, start, span, |step, until| {
            let path = step.path();
            let rate = |sigma| {
                let (point, t) = (path(sigma), step.time(sigma));
                let work = self.across([origin, point.x], t, 0.1 * allowed / span)?;
                Ok(0.5 * step.duration * (0.5 * point.u * point.u + work))
            };
            total += self.integral(&rate, &|_| 0, [-1.0, until], allowed)?;
            Ok(())
        })?;
        Ok(total)
    }

    /// ∫ s dt at one place.
    pub fn impulse(&self, x: f64, start: f64, duration: f64) -> Result<f64, Failure> {
        let value = |time| Ok(self.source(x, start + time));
        let branch = |time| self.branch(x, start + time);
        let allowed = 0.1 * self.scales.tolerance * self.scales.speed;
        self.integral(&value, &branch, [0.0, duration], allowed)
    }

    /// ∫ s dx at one time.
    fn across(&self, [from, to]: [f64; 2], t: f64, allowed: f64) -> Result<f64, Failure> {
        let (value, branch) = (|x| Ok(self.source(x, t)), |x| self.branch(x, t));
        let (mut low, high, mut total) = (from.min(to), from.max(to), 0.0);
        for edge in self.forcing.edges_within([low, high]).chain([high]) {
            total += self.integral(&value, &branch, [low, edge], allowed)?;
            low = edge;
        }
        Ok(total * (to - from).signum())
    }

    fn integral(
        &self,
        value: &dyn Fn(f64) -> Result<f64, Failure>,
        branch: &dyn Fn(f64) -> u64,
        span: [f64; 2],
        allowed: f64,
    ) -> Result<f64, Failure> {
        let (mut total, mut pending) = (0.0, vec![span]);
        for _ in 0..MAX_TRIES {
            let Some([low, high]) = pending.pop() else { return Ok(total) };
            self.effort.spend(NODES as f64 * (self.forcing.cost + 30.0))?;
            if high - low <= 16.0 * f64::EPSILON * high.abs() {
                // Too narrow for nodes, or to matter.
                continue;
            }
            // A jump on an end is no reason to split.
            let nodes = SIGMA.map(|sigma| between([low, high], (1.0 - 1e-14) * sigma));
            let first = branch(nodes[0]);
            if first != 0
                && let Some(&other) = nodes.iter().find(|&&node| branch(node) != first)
            {
                self.effort.spend(60.0 * self.forcing.cost)?;
                let [before, after] = math::bisect([nodes[0], other], 60, |x| branch(x) == first);
                pending.extend([[low, before], [after, high]]);
                continue;
            }
            let mut values = [0.0; NODES];
            for (slot, node) in values.iter_mut().zip(nodes) {
                *slot = 0.5 * (high - low) * value(node)?;
            }
            if Series::through(&values).tail() <= allowed + 1e-14 * values[0].abs() {
                total += series::integrals(&values)[LAST];
            } else {
                pending.extend([[low, low.midpoint(high)], [low.midpoint(high), high]]);
            }
        }
        Err(Failure::Unresolved)
    }

    /// Shows `visit` each step, with the σ at which it is left.
    fn walk(
        &self,
        mut point: Point,
        start: f64,
        duration: f64,
        mut visit: impl FnMut(&Step, f64) -> Result<(), Failure>,
    ) -> Result<Point, Failure> {
        let (mut left, mut length, mut crossings) = (duration, duration, 0);
        for _ in 0..MAX_TRIES {
            if left <= 0.0 {
                return Ok(point);
            }
            length = length.min(left);
            let step = self.step(point, start + (duration - left), length)?;
            match step.crossing.map(|[_, after]| (after, between([0.0, length], after))) {
                Some((sigma, time))
                    if time <= INSTANT * duration || self.is_beside(&step, sigma) =>
                {
                    crossings += 1;
                    if crossings > MAX_CROSSINGS {
                        break;
                    }
                    visit(&step, sigma)?;
                    (point, left, length) = (step.path()(sigma), left - time, duration);
                }
                Some((_, time)) => length = (1.0 - 0.1 * INSTANT) * time,
                None if step.error <= 1.0 => {
                    visit(&step, 1.0)?;
                    point = Point { x: point.x + step.travel[LAST], u: point.u + step.gain[LAST] };
                    left -= length;
                    length *= step.ideal_scaling().clamp(1.0, 2.0);
                }
                None if step.error.is_finite() => length *= step.ideal_scaling().clamp(0.25, 0.7),
                None => length *= 0.5,
            }
        }
        Err(Failure::Unresolved)
    }

    /// Whether a jump is so near that a slow path gets no nearer, for the rounding of x.
    fn is_beside(&self, step: &Step, sigma: f64) -> bool {
        let places = [sigma, sigma.midpoint(-1.0)].map(step.path()).map(|point| point.x);
        places.iter().all(|x| (x - step.from.x).abs() <= 0.1 * self.scales.hair())
            && self.branch(places[0], step.start) != self.branch(step.from.x, step.start)
    }

    fn step(&self, from: Point, start: f64, duration: f64) -> Result<Step, Failure> {
        let (forcing, half, scales) = (self.forcing, 0.5 * duration, self.scales);
        let (travel, gain) = ([0.0; NODES], [0.0; NODES]);
        let mut step =
            Step { from, start, duration, travel, gain, error: f64::INFINITY, crossing: None };
        let (own, times) = (self.branch(from.x, start), SIGMA.map(|sigma| step.time(sigma)));
        let allowed = scales.tolerance * scales.speed.min(scales.length / duration) / duration;
        let mut forces = [self.source(from.x, start); NODES];
        let (mut change, mut remaining) = (0.0, f64::INFINITY);
        for iteration in 0..ITERATIONS {
            step.gain = series::integrals(&forces).map(|integral| half * integral);
            let drift = series::integrals(&step.gain);
            step.travel = from_fn(|j| half * (from.u * (1.0 + SIGMA[j]) + drift[j]));
            // The nodes resolve about one piece of the source.
            let reach = math::extent(step.travel).unwrap_or_default().map(|travel| from.x + travel);
            self.effort.spend(200.0)?;
            if forcing.edges_within(reach).nth(2).is_some() {
                return Ok(step);
            }
            if remaining <= allowed {
                step.error = Series::through(&forces).omitted_terms() / (4.0 * allowed);
                break;
            }
            let reads = if own == 0 { 1.0 } else { 2.0 };
            self.effort.spend(NODES as f64 * (reads * forcing.cost + 20.0))?;
            let (old, mut stray) = (forces, None);
            for j in 1..NODES {
                let drift = half * series::double_integral(&forces, j);
                let x = from.x + half * (from.u * (1.0 + SIGMA[j]) + drift);
                if own != 0 && self.branch(x, times[j]) != own {
                    // Past a jump the last force is kept, so that the path stays smooth up to it.
                    let last = forces[j - 1];
                    forces[j..].fill(last);
                    stray = Some(j);
                    break;
                }
                let force = self.source(x, times[j]);
                let correction = force - forces[j];
                forces[j] = force;
                for later in &mut forces[j + 1..] {
                    *later += correction;
                }
            }
            if iteration >= 2 && stray.is_some_and(|stray| stray < LAST) {
                // The path will serve only to say roughly where the jump is.
                break;
            }
            let previous = change;
            change = math::max_abs(&from_fn::<_, NODES, _>(|j| forces[j] - old[j]));
            if !change.is_finite() {
                return Ok(step);
            }
            let rate =
                if change < previous { (10.0 * change / previous).clamp(1e-3, 1.0) } else { 1.0 };
            remaining = if forcing.uses(Variable::X) { rate * change } else { 0.0 };
        }
        if own != 0 {
            step.crossing = self.crossing(&step, own)?;
        }
        Ok(step)
    }

    fn crossing(&self, step: &Step, own: u64) -> Result<Option<[f64; 2]>, Failure> {
        let path = step.path();
        let is_own = |sigma| self.branch(path(sigma).x, step.time(sigma)) == own;
        // A path that turns round may dip over a jump between two nodes.
        let is_onward = |sigma| path(sigma).u * step.from.u > 0.0;
        let turn = (step.from.u != 0.0 && !is_onward(1.0))
            .then(|| math::bisect([-1.0, 1.0], 30, is_onward)[1]);
        let tests = SIGMA[1..].iter().copied().chain(turn);
        let stray = tests.filter(|&sigma| !is_own(sigma)).min_by(f64::total_cmp);
        let reads = if stray.is_some() { 64.0 } else { NODES as f64 };
        self.effort.spend(reads * (self.forcing.cost + 30.0))?;
        Ok(stray.map(|stray| math::bisect([-1.0, stray], 54, is_own)))
    }
}

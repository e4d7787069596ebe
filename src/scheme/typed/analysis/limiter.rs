//! A limiter's stable region, found by numerical experiment since it has no amplification factor.
//!
//! A step is measured by its *strain* |c| + 2r, and a state by its *share* of diffusion,
//! 2r/(|c| + 2r), which does not depend on k. At a few shares, trial runs find the largest strain at
//! which a small rough wave does not grow and a shock stays bounded. Between them, the edge of the
//! region is taken as straight in the plane of c and r.
//!
//! Every trial lasts for the same time, so a short step is given more steps in which to fail.

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::Linearisation;
use super::trial::PeriodicTrial;
use super::undefined::is_undefined_when_flat;
use crate::scheme::typed::equation::Equation;
use crate::scheme::typed::tape::{Sizes, scattered};
use crate::scheme::{FrozenState, SLACK, stable_up_to};
use crate::support::rounding;

/// The shares that are tried. They are those of Pe = ∞, 30, 8.7, 4, 2, ⅔ and 0.
const SHARES: [f64; 7] = [0.0, 0.0625, 0.1875, 1.0 / 3.0, 0.5, 0.75, 1.0];
/// Where one share has a stable step and the next has none, the gap is halved this many times.
const SHARE_HALVINGS: usize = 3;
/// The width of a cell in the trials, unless the scheme depends on it.
const CELL: f64 = 0.02;

/// A trial lasts until its steps times its strain come to this: four laps of the usual grid.
const DURATION: f64 = 128.0;
/// Long steps get this many all the same, since just past a limit each adds little growth.
const LEAST_STEPS: u64 = 256;
/// A trial's steps times the scheme's operations stay below this, which is some milliseconds.
const MOST_WORK: usize = 4_000_000;
/// Whatever that allows, the most steps lie in this range. The longest trial has a strain of 1/32.
const MOST_STEPS: [usize; 2] = [48, 4096];
/// An implicit step costs about as much as this many explicit ones.
const IMPLICIT_COST: usize = 8;
/// A trial is measured this many times, so that it can stop as soon as its outcome is plain.
const LOOKS: usize = 8;

/// The search starts at this strain, where the error of the time stepping is small but cheap to try.
const FIRST_STRAIN: f64 = 0.125;
/// A scheme that is stable at this strain is taken to have no limit.
const LAST_STRAIN: f64 = 64.0;
/// Trials give a limit to two digits.
const PRECISION: f64 = 0.015;

/// A shock is clean if u leaves its range by less than this share of the greater side.
const CLEAN_OVERSHOOT: f64 = 0.03;
/// A step is too long once a scheme with clean shocks overshoots by this, or any other by this.
const MOST_OVERSHOOT: [f64; 2] = [0.15, 0.5];

/// One line of trials, along which only the step varies.
#[derive(Clone, Copy)]
struct Conditions {
    share: f64,
    /// |u| + 2ν/h, with the sign of u. A step's strain is its size times k/h.
    speed: f64,
    h: f64,
}

pub(in crate::scheme::typed) struct LimiterTrials {
    equation: Equation,
    most_overshoot: f64,
    /// Whether it matters what u is, and what h is, once c and r are given.
    depends_on: OnceLock<[bool; 2]>,
    /// The limits found so far, by the bits of their [`Conditions`]. A slider asks about hundreds of
    /// states in a frame, and each limit takes milliseconds.
    limits: Mutex<HashMap<[u64; 3], f64>>,
}

impl LimiterTrials {
    pub fn new(equation: &Equation) -> Self {
        Self {
            equation: defined_when_flat(equation),
            most_overshoot: MOST_OVERSHOOT[usize::from(!has_clean_shocks(equation))],
            depends_on: OnceLock::new(),
            limits: Mutex::default(),
        }
    }

    /// Whether this state lies inside the region.
    pub fn allow(&self, linearisation: &Linearisation, frozen: FrozenState) -> bool {
        let diffusion = if linearisation.is_viscous { 2.0 * frozen.r } else { 0.0 };
        let strain = frozen.c.abs() + diffusion;
        if !strain.is_normal() {
            // Nothing moves, or else the step is infinite.
            return strain < 1.0;
        }
        let [on_speed, on_cell] = *self.depends_on.get_or_init(|| {
            [!linearisation.is_invariant(4.0, 1.0), !linearisation.is_invariant(1.0, 0.25)]
        });
        let limit_for = |speed: f64, h: f64| {
            let speed = if frozen.c < 0.0 { -speed } else { speed };
            interpolated(diffusion / strain, |share| {
                self.limit(linearisation, Conditions { share, speed, h })
            })
        };
        let limit_at_speed = |speed: f64| {
            if on_cell {
                between_powers_of_two(frozen.h, |h| limit_for(speed, h))
            } else {
                limit_for(speed, CELL)
            }
        };
        let limit = if on_speed {
            between_powers_of_two(strain * frozen.h / frozen.k, limit_at_speed)
        } else {
            limit_at_speed(1.0)
        };
        strain <= limit * (1.0 + SLACK)
    }

    fn limit(&self, linearisation: &Linearisation, conditions: Conditions) -> f64 {
        let known = || self.limits.lock().unwrap_or_else(PoisonError::into_inner);
        let key = [conditions.share, conditions.speed, conditions.h].map(f64::to_bits);
        if let Some(&limit) = known().get(&key) {
            return limit;
        }
        let speed = conditions.speed.abs();
        let mut limit = self.search(linearisation, conditions, speed).unwrap_or(0.0);
        if limit == 0.0 && speed < 1.0 {
            // On slow data, even the shortest step tried may be too long for a speed in the text.
            limit = speed * self.search(linearisation, conditions, 1.0).unwrap_or(0.0);
        }
        known().insert(key, limit);
        limit
    }

    /// The step up to which every trial passes, in units of h/`pace`.
    fn search(
        &self,
        linearisation: &Linearisation,
        conditions: Conditions,
        pace: f64,
    ) -> Option<f64> {
        let Conditions { share, speed, h } = conditions;
        let state = (1.0 - share) * speed;
        let unit = Sizes { h, k: h / pace, nu: 0.5 * share * speed.abs() * h };
        let unit = linearisation.without_growth_term(state, unit);
        // A large scheme cannot afford short steps, and only a huge one is given less time.
        let most_steps = most_steps(&self.equation);
        let least_strain = (DURATION / most_steps as f64).min(FIRST_STRAIN);
        let mut trial =
            PeriodicTrial::new(&self.equation, Sizes { k: least_strain * unit.k, ..unit })?;
        // Newton's iteration may fail at a shock for reasons that are not instability.
        let tries_a_shock = state != 0.0 && !self.equation.is_implicit();
        let mut passes = |strain: f64| {
            let k = strain * unit.k;
            let count = ((DURATION / strain) as u64).max(LEAST_STEPS).min(most_steps);
            // A shock has decayed after one lap, which is a quarter of the time.
            damps_a_ripple(&mut trial, [state, speed], k, count)
                && !(tries_a_shock
                    && overshoot(&mut trial, state, k, count / 4) > self.most_overshoot)
        };
        let first_passes = passes(FIRST_STRAIN);
        let first = if first_passes { FIRST_STRAIN } else { least_strain };
        let doublings = std::iter::successors(Some(first), |strain| Some(2.0 * strain));
        let last = if first_passes { LAST_STRAIN } else { FIRST_STRAIN };
        let rungs = doublings.take_while(|&strain| strain < last).chain([last]);
        let limit = stable_up_to(rungs, PRECISION, |strain| {
            if strain == FIRST_STRAIN { first_passes } else { passes(strain) }
        });
        Some(if limit.is_normal() { rounding::round_down(limit, 2) } else { limit })
    }
}

/// The limit on the strain at any share, from those at the nearest shares that are tried.
fn interpolated(share: f64, limit_at: impl Fn(f64) -> f64) -> f64 {
    /// A share this near to one that is tried is that share, but for rounding.
    const SAME: f64 = 1e-12;
    let above = SHARES.partition_point(|&tried| tried < share).clamp(1, SHARES.len() - 1);
    let mut ends = [SHARES[above - 1], SHARES[above]];
    if let Some(&end) = ends.iter().find(|&end| (end - share).abs() < SAME) {
        return limit_at(end);
    }
    for _ in 0..SHARE_HALVINGS {
        if (limit_at(ends[0]) == 0.0) != (limit_at(ends[1]) == 0.0) {
            let middle = ends[0].midpoint(ends[1]);
            ends[usize::from(share <= middle)] = middle;
        }
    }
    blended(ends, (share - ends[0]) / (ends[1] - ends[0]), limit_at)
}

/// The limit at any speed or h, from trials at the powers of 2 beside it. A speed or a viscosity
/// that is fixed in the text adds a term in 1/`size` to the reciprocal of the limit.
fn between_powers_of_two(size: f64, limit_at: impl Fn(f64) -> f64) -> f64 {
    /// No trials are made at sizes beyond this many doublings or halvings of 1.
    const MOST_DOUBLINGS: f64 = 16.0;
    let below = size.log2().floor().clamp(-MOST_DOUBLINGS, MOST_DOUBLINGS).exp2();
    blended([below, 2.0 * below], 2.0 * (1.0 - below / size), limit_at)
}

/// The limit at a share `along` of the way between two trials. Its reciprocal is taken as linear,
/// as it is along a straight edge of the region.
fn blended([first, second]: [f64; 2], along: f64, limit_at: impl Fn(f64) -> f64) -> f64 {
    if along <= 0.0 {
        limit_at(first)
    } else if along >= 1.0 {
        limit_at(second)
    } else {
        ((1.0 - along) / limit_at(first) + along / limit_at(second)).recip()
    }
}

fn most_steps(equation: &Equation) -> u64 {
    let cost = equation.graph.len() * if equation.is_implicit() { IMPLICIT_COST } else { 1 };
    (MOST_WORK / cost).clamp(MOST_STEPS[0], MOST_STEPS[1]) as u64
}

/// An unguarded 0/0 has a warning of its own, and must not pass for instability.
fn defined_when_flat(equation: &Equation) -> Equation {
    if is_undefined_when_flat(equation) {
        equation.with_guarded_divisions()
    } else {
        equation.clone()
    }
}

/// Whether a small rough square wave on `state` ends no larger, and is not growing when it ends.
fn damps_a_ripple(trial: &mut PeriodicTrial, [state, speed]: [f64; 2], k: f64, count: u64) -> bool {
    /// As a share of the speed, it is too small to steepen and far above a division's guard.
    const HEIGHT: f64 = 1e-4;
    const ROUGHNESS: f64 = 0.3;
    /// A ripple that has fallen or risen to these multiples of its first size has settled the matter.
    const SETTLED: [f64; 2] = [1e-4, 4.0];
    /// A limiter that adds no variation can still square the ripple off, and enlarge it this much.
    const SQUARING: f64 = 1.5;
    /// A steady ripple's size wavers by less than this as it crosses the nodes.
    const WAVERING: f64 = 1.1;
    let ripple = |node, x: f64| f64::from(x < 0.5) - 0.5 + ROUGHNESS * scattered(&[node]);
    let first = deviation(trial.start(|node, x| state + HEIGHT * speed * ripple(node, x)));
    let mut sizes = [0.0; LOOKS];
    for size in &mut sizes {
        let Some(u) = trial.advance(k, count.div_ceil(LOOKS as u64)) else { return false };
        *size = deviation(u) / first;
        if !(SETTLED[0]..SETTLED[1]).contains(size) {
            return *size < SETTLED[0];
        }
    }
    let [halfway, last] = [LOOKS / 2, LOOKS].map(|look| sizes[look - 2].max(sizes[look - 1]));
    last <= SQUARING && last <= WAVERING * halfway
}

/// The standard deviation.
fn deviation(u: &[f64]) -> f64 {
    let mean = u.iter().sum::<f64>() / u.len() as f64;
    (u.iter().map(|u| (u - mean).powi(2)).sum::<f64>() / u.len() as f64).sqrt()
}

/// How far u leaves the range of a square wave whose greater side is `state`, as a share of that side.
fn overshoot(trial: &mut PeriodicTrial, state: f64, k: f64, count: u64) -> f64 {
    /// The lesser side has the same sign, since a scheme may be meant for one sign only.
    const LESSER_SIDE: f64 = 0.25;
    trial.start(|_, x| if x < 0.5 { state } else { LESSER_SIDE * state });
    let mut most = 0.0_f64;
    for _ in 0..LOOKS {
        let Some(u) = trial.advance(k, count.div_ceil(LOOKS as u64)) else { return f64::INFINITY };
        for u in u {
            most = most.max(u / state - 1.0).max(LESSER_SIDE - u / state);
        }
    }
    most
}

/// Whether a shock of one sign or the other has no wiggles, at ν = 0 and with a short step.
pub(super) fn has_clean_shocks(equation: &Equation) -> bool {
    const COURANT: f64 = 1.0 / 16.0;
    let k = COURANT * CELL;
    let count = LEAST_STEPS.min(most_steps(equation));
    let trial = PeriodicTrial::new(&defined_when_flat(equation), Sizes { h: CELL, k, nu: 0.0 });
    let Some(mut trial) = trial else { return false };
    [1.0, -1.0].into_iter().any(|state| overshoot(&mut trial, state, k, count) < CLEAN_OVERSHOOT)
}

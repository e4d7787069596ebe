//! What short runs on a small periodic grid show: conservation, and a limiter's largest step.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::sync::{Mutex, PoisonError};

use super::Linearisation;
use crate::formula::Formula;
use crate::problem::fit::FitError;
use crate::problem::{Boundary, BoundaryData, Domain, Grid, Initial, Problem};
use crate::scheme::typed::equation::Equation;
use crate::scheme::typed::stepper;
use crate::scheme::typed::tape::{Sizes, scattered};
use crate::scheme::{Discretization, FrozenState, SLACK, Stepper, Steps};
use crate::support::progress::Progress;
use crate::support::{math, rounding};

struct Trial {
    stepper: Box<dyn Stepper>,
    cells: usize,
    levels: usize,
}

impl Trial {
    fn new(equation: &Equation, Sizes { h, k, nu }: Sizes) -> Option<Self> {
        let cells = 32.max(4 * equation.reach());
        let domain = Domain { a: 0.0, b: h * cells as f64 };
        let initial = Initial::Formula(Formula::zero());
        let problem = Problem {
            domain,
            boundary: Boundary::Periodic,
            initial,
            source: None,
            exact: None,
            t_start: 0.0,
            t_end: 1.0,
        };
        let discretization = Discretization {
            problem: &problem,
            grid: Grid { domain, cells },
            nu,
            k,
            initial: &vec![0.0; cells + 1],
            // No typed scheme reads this.
            fitted: Err(FitError::GrowsTooFast),
            ends: &BoundaryData::Periodic,
            speeds: [0.0; 2],
        };
        let stepper = stepper::build(equation, &discretization, &Progress::default()).ok()?;
        Some(Self { levels: stepper.initial_state().len() / (cells + 1), stepper, cells })
    }

    /// u over one period, at the start and after `count` steps. `start` takes a node and its x in [0, 1).
    fn run(
        &mut self,
        start: impl Fn(i32, f64) -> f64,
        k: f64,
        count: u64,
    ) -> Option<[Vec<f64>; 2]> {
        let mut u: Vec<f64> = (0..self.cells)
            .map(|node| start(node as i32, node as f64 / self.cells as f64))
            .collect();
        u.push(u[0]);
        let (mut state, progress) = (u.repeat(self.levels), Progress::default());
        self.stepper
            .advance(
                &mut state,
                Steps {
                    t0: 0.0,
                    first: 0,
                    count,
                    k,
                    ends: &BoundaryData::Periodic,
                    progress: &progress,
                },
            )
            .ok()?;
        Some([u, state].map(|u| u[..self.cells].to_vec()))
            .filter(|[_, last]| math::max_abs(last).is_finite())
    }
}

/// Whether Σu is kept, for data of either sign and of both. `None` if the scheme runs on none of them.
pub(in crate::scheme::typed) fn keeps_the_sum(equation: &Equation) -> Option<bool> {
    let mut trial = Trial::new(equation, Sizes::GENERIC)?;
    let is_kept = |(mean, roughness): (f64, f64)| {
        let start = |node, x: f64| {
            mean + 0.5 * (TAU * x).sin()
                + 0.2 * (2.0 * TAU * x + 1.0).sin()
                + roughness * scattered(&[node])
        };
        let [first, last] = trial.run(start, Sizes::GENERIC.k, 3)?;
        let gain: f64 = last.iter().zip(&first).map(|(last, first)| last - first).sum();
        Some(gain.abs() <= 1e-10 * math::max_abs(&last))
    };
    [(1.2, 0.03), (1.2, 0.3), (-1.2, 0.3), (0.1, 0.3)]
        .into_iter()
        .filter_map(is_kept)
        .reduce(|all, next| all && next)
}

/// The shares of diffusion, 2r/(|c| + 2r), at which the limit on |c| + 2r is tried.
const SHARES: [f64; 7] = [0.0, 0.0625, 0.1875, 1.0 / 3.0, 0.5, 0.75, 1.0];

/// The limits found so far, by the place in [`SHARES`] and the bits of the speed. A slider asks
/// about hundreds of states in a frame, and each trial takes milliseconds.
#[derive(Default)]
pub(in crate::scheme::typed) struct TrialLimits(Mutex<HashMap<(usize, u64), f64>>);

impl TrialLimits {
    pub fn allow(
        &self,
        equation: &Equation,
        linearisation: &Linearisation,
        frozen: FrozenState,
    ) -> bool {
        let strain = frozen.c.abs() + 2.0 * frozen.r;
        if !strain.is_normal() {
            return strain < 1.0;
        }
        let size = if linearisation.is_scale_free {
            1.0
        } else {
            frozen.speed().abs().log2().round().clamp(-12.0, 12.0).exp2()
        };
        let (speed, share) = (size.copysign(frozen.c + 0.0), 2.0 * frozen.r / strain);
        let upper = SHARES.partition_point(|&tried| tried < share).clamp(1, SHARES.len() - 1);
        let along = (share - SHARES[upper - 1]) / (SHARES[upper] - SHARES[upper - 1]);
        // Between two trials, the edge of the region is taken as straight in the plane of c and r.
        let ends = [(upper - 1, 1.0 - along), (upper, along)]
            .into_iter()
            .filter(|&(_, weight)| weight > 1e-12);
        ends.map(|(place, weight)| weight * strain / self.limit(equation, place, speed))
            .sum::<f64>()
            <= 1.0 + SLACK
    }

    fn limit(&self, equation: &Equation, place: usize, speed: f64) -> f64 {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (place, speed.to_bits());
        let found = known().get(&key).copied();
        found.unwrap_or_else(|| {
            let limit = try_steps(equation, SHARES[place], speed).unwrap_or(0.0);
            *known().entry(key).or_insert(limit)
        })
    }
}

/// The largest |c| + 2r at which a small rough wave does not grow, and a shock stays bounded.
fn try_steps(equation: &Equation, share: f64, speed: f64) -> Option<f64> {
    const H: f64 = 0.02;
    /// A limit past this is taken as none, and one below its reciprocal as 0.
    const FARTHEST: f64 = 64.0;
    let (state, unit_step) = ((1.0 - share) * speed, H / speed.abs());
    let mut trial =
        Trial::new(equation, Sizes { h: H, k: unit_step, nu: 0.5 * share * speed.abs() * H })?;
    // A very large scheme gets fewer steps, and so a rougher limit.
    let count = (200_000 / equation.graph.len()).clamp(12, 256) as u64;
    let mut is_stable = |strain: f64| {
        let ripple =
            |node, x: f64| 1e-4 * speed * (f64::from(x < 0.5) - 0.5 + 0.3 * scattered(&[node]));
        let shock = |_, x: f64| if x < 0.5 { state } else { 0.25 * state };
        let mut stays = |start: &dyn Fn(i32, f64) -> f64, centre: f64, count| {
            let sizes = trial.run(start, strain * unit_step, count).map(|levels| {
                levels.map(|u| u.iter().fold(0.0, |most, u| (u - centre).abs().max(most)))
            });
            sizes.is_some_and(|[first, last]| last <= 1.5 * first)
        };
        // Newton's iteration may fail at a shock for reasons that are not instability.
        stays(&|node, x| state + ripple(node, x), state, count)
            && (equation.is_implicit() || stays(&shock, 0.0, count / 4))
    };
    let starts_stable = is_stable(1.0);
    let (mut near, stride) = (1.0, if starts_stable { 2.0 } else { 0.5 });
    while is_stable(near * stride) == starts_stable {
        near *= stride;
        if !(1.0 / FARTHEST..FARTHEST).contains(&near) {
            return Some(if starts_stable { f64::INFINITY } else { 0.0 });
        }
    }
    let mut bracket = if starts_stable { [near, stride * near] } else { [stride * near, near] };
    for _ in 0..6 {
        let middle = bracket[0].midpoint(bracket[1]);
        bracket[usize::from(!is_stable(middle))] = middle;
    }
    Some(rounding::round_down(bracket[0], 2))
}

//! Collocation with quintic B-splines, Crank–Nicolson in time (Ali).
//!
//! The state is the N + 5 coefficients, scaled to sum with weight 1. The equation holds at all
//! N + 1 knots; the two end values and one more condition at each end close the system.

use num_complex::Complex64;

use super::banded::Banded;
use super::forcing::Forcing;
use super::iteration::{self, JacobianPolicy, NewtonUpdate};
use super::simd;
use crate::problem::EndData;
use crate::scheme::discretization::Ratios;
use crate::scheme::stability::{FrozenState, q, trapezoidal};
use crate::scheme::stepper::exceeds;
use crate::scheme::{Built, Discretization, StabilityNumbers, StepError, Stepper, Steps};
use crate::support::math::max_abs;
use crate::support::progress::{Cancelled, Progress};

/// The weights of five coefficients in U, hU′ and h²U″ at the knot in their middle. They are the
/// quintic B-spline and its derivatives at its five inner knots.
const VALUE: [f64; 5] = [1.0 / 120.0, 26.0 / 120.0, 66.0 / 120.0, 26.0 / 120.0, 1.0 / 120.0];
const SLOPE: [f64; 5] = [-1.0 / 24.0, -10.0 / 24.0, 0.0, 10.0 / 24.0, 1.0 / 24.0];
const BEND: [f64; 5] = [1.0 / 6.0, 2.0 / 6.0, -1.0, 2.0 / 6.0, 1.0 / 6.0];
/// The jump in the fifth derivative, from seven coefficients: their sixth difference.
const JUMP: [f64; 7] = [1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0];

/// The rows near an end reach four columns from the diagonal, though the others need only two.
const SIDE: usize = 4;
const WIDTH: usize = 9;
type BandRow = [f64; WIDTH];

pub(in crate::scheme) fn factor(FrozenState { r, c, .. }: FrozenState, angle: f64) -> Complex64 {
    // On a wave, with q = 4 sin²(angle/2), `VALUE` gives 1 − q/4 + q²/120, `SLOPE` gives i
    // sin(angle)(1 − q/12), and `BEND` gives −q(1 − q/6).
    let (q, s) = (q(angle), angle.sin());
    let value = 1.0 - q / 4.0 + q * q / 120.0;
    trapezoidal(Complex64::new(-r * q * (1.0 - q / 6.0), -c * s * (1.0 - q / 12.0)) / value)
}

/// U, hU′ and h²U″ at a knot. Differences come first, so that fine grids keep their digits.
fn at_knot(&[a, b, c, d, e]: &[f64; 5]) -> [f64; 3] {
    let [first, second, third, fourth] = [b - a, c - b, d - c, e - d];
    let (outer, inner) = ((second - first) + (fourth - third), third - second);
    [
        c + (outer + 28.0 * inner) * (1.0 / 120.0),
        ((first + fourth) + 11.0 * (second + third)) * (1.0 / 24.0),
        (outer + 4.0 * inner) * (1.0 / 6.0),
    ]
}

fn knot_values(coefficients: &[f64]) -> impl Iterator<Item = f64> {
    coefficients.array_windows().map(|five| at_knot(five)[0])
}

/// The largest |U| at the knots, or NaN if there is one.
fn largest_at_knots(coefficients: &[f64]) -> f64 {
    knot_values(coefficients).fold(0.0, |largest, value| max_abs(&[largest, value]))
}

/// What one row near an end says. A whole number counts knots from that end.
#[derive(Clone, Copy)]
pub(in crate::scheme) enum Condition {
    /// The first spline takes the data, and later ones obey the equation.
    Collocation(usize),
    /// U is the end value, or U′ the slope where that is given instead.
    AtEnd,
    /// hU′ is this, at the left and at the right end.
    EndSlope([f64; 2]),
    /// h²U″ is this, at the left and at the right end.
    EndBend([f64; 2]),
    /// The fifth derivative does not jump.
    NotAKnot(usize),
}

/// The rows nearest each end, outermost first and ordered to fit the band. Row i + 2 collocates at
/// knot i elsewhere.
pub(in crate::scheme) type Closure = [Condition; 4];

/// One row: weights for the coefficients from `first` on, and what is left of its right-hand side.
struct CollocationEquation<const N: usize> {
    first: usize,
    weights: [f64; N],
    residual: f64,
}

impl<const N: usize> CollocationEquation<N> {
    fn linear(first: usize, weights: [f64; N], target: f64, coefficients: &[f64]) -> Self {
        let sum: f64 = weights.iter().zip(&coefficients[first..]).map(|(w, c)| w * c).sum();
        Self { first, weights, residual: target - sum }
    }

    fn in_band(self, row: usize) -> (BandRow, f64) {
        let mut entries = [0.0; WIDTH];
        entries[self.first + SIDE - row..][..N].copy_from_slice(&self.weights);
        (entries, self.residual)
    }
}

/// The equations for one spline, linearised about `guess`.
struct System<'a, Collocate> {
    closure: Closure,
    /// The weights and the target of each end's condition.
    ends: [([f64; 5], f64); 2],
    guess: &'a [f64],
    /// The weights and residual at a knot.
    collocate: Collocate,
}

impl<Collocate: Fn(usize) -> ([f64; 5], f64)> System<'_, Collocate> {
    #[inline(always)]
    fn row(&self, row: usize) -> (BandRow, f64) {
        if row.min(self.guess.len() - 1 - row) < self.closure.len() {
            return self.row_near_an_end(row);
        }
        let ([a, b, c, d, e], residual) = (self.collocate)(row - 2);
        ([0.0, 0.0, a, b, c, d, e, 0.0, 0.0], residual)
    }

    #[cold]
    fn row_near_an_end(&self, row: usize) -> (BandRow, f64) {
        let (last_row, cells) = (self.guess.len() - 1, self.guess.len() - 5);
        let side = usize::from(row > last_row / 2);
        let knot = |depth: usize| [depth, cells - depth][side];
        let at_end = |weights, targets: [f64; 2]| {
            CollocationEquation::linear(knot(0), weights, targets[side], self.guess).in_band(row)
        };
        match self.closure[row.min(last_row - row)] {
            Condition::Collocation(depth) => {
                let (weights, residual) = (self.collocate)(knot(depth));
                CollocationEquation { first: knot(depth), weights, residual }.in_band(row)
            }
            Condition::AtEnd => at_end(self.ends[side].0, self.ends.map(|(_, target)| target)),
            Condition::EndSlope(slopes) => at_end(SLOPE, slopes),
            Condition::EndBend(bends) => at_end(BEND, bends),
            Condition::NotAKnot(depth) => {
                CollocationEquation::linear(knot(depth) - 1, JUMP, 0.0, self.guess).in_band(row)
            }
        }
    }

    /// Fills `update` with Newton's correction to the guess.
    fn solve(
        &self,
        matrix: &mut Banded<SIDE, WIDTH>,
        jacobian: JacobianPolicy,
        update: &mut [f64],
        progress: &Progress,
    ) -> Result<(), Cancelled> {
        if jacobian == JacobianPolicy::Refresh {
            matrix.factor(|row| self.row(row).0, progress)?;
        }
        progress.check_cancelled()?;
        update.iter_mut().enumerate().for_each(|(row, update)| *update = self.row(row).1);
        progress.check_cancelled()?;
        matrix.solve(update);
        Ok(())
    }
}

/// `first` closes the fit to the initial data, and `later` every step.
pub(in crate::scheme) fn build(
    discretization: &Discretization,
    first: Closure,
    later: Closure,
    progress: &Progress,
) -> Built {
    let (data, size) = (discretization.initial, discretization.grid.cells + 5);
    let (mut matrix, mut initial, zeros) = (Banded::new(size), vec![0.0; size], vec![0.0; size]);
    let ends = [data[0], data[data.len() - 1]];
    let fit = System {
        closure: first,
        ends: ends.map(|value| (VALUE, value)),
        guess: &zeros,
        collocate: |knot| (VALUE, data[knot]),
    };
    fit.solve(&mut matrix, JacobianPolicy::Refresh, &mut initial, progress)?;
    initial.extend(ends);
    Ok(Box::new(Spline {
        numbers: discretization.numbers(),
        closure: later,
        forcing: Forcing::new(discretization),
        initial,
        matrix,
        old: zeros.clone(),
        update: zeros,
    }))
}

/// The source, the factors, and three sets of coefficients, one of which may double and move as it grows.
pub(in crate::scheme) fn workspace(_: &Discretization) -> usize {
    6 + Banded::<SIDE, WIDTH>::WORKSPACE
}

struct Spline {
    numbers: StabilityNumbers,
    closure: Closure,
    forcing: Option<Forcing>,
    initial: Vec<f64>,
    matrix: Banded<SIDE, WIDTH>,
    old: Vec<f64>,
    update: Vec<f64>,
}

/// V − U + λM·hM′ − r·h²M″ = 0 with M the mean of the two levels: its weights and residual.
#[inline(always)]
fn collocate(Ratios { lambda, r }: Ratios, old: [f64; 3], new: [f64; 3]) -> ([f64; 5], f64) {
    let [mean, slope, bend] = [0, 1, 2].map(|order| 0.5 * (old[order] + new[order]));
    let weight = |i: usize| {
        (1.0 + 0.5 * lambda * slope) * VALUE[i] + 0.5 * (lambda * mean * SLOPE[i] - r * BEND[i])
    };
    (std::array::from_fn(weight), old[0] - new[0] - lambda * mean * slope + r * bend)
}

/// The state ends with the two end values, so that output holds them exactly.
fn coefficients(state: &[f64]) -> &[f64] {
    &state[..state.len() - 2]
}

impl Stepper for Spline {
    fn initial_state(&self) -> Vec<f64> {
        self.initial.clone()
    }

    fn advance(&mut self, state: &mut [f64], steps: Steps) -> Result<(), StepError> {
        let Self { numbers, closure, forcing, matrix, old, update, .. } = self;
        let ratios = numbers.ratios(steps.k);
        let (new, held_ends) = state.split_at_mut(old.len());
        let at =
            |spline: &[f64], knot: usize| spline[knot..].first_chunk().map_or([0.0; 3], at_knot);
        for level in steps.levels() {
            old.copy_from_slice(new);
            let t = steps.time(level);
            let ends = [0, 1].map(|side| match steps.ends.ends().get(side) {
                Some(EndData::Slope(slope)) => (SLOPE, numbers.h * slope.at(t)),
                _ => (VALUE, steps.ends.value(side, t).unwrap_or_default()),
            });
            let source = forcing.as_mut().map(|forcing| forcing.at(t - 0.5 * steps.k));
            // Crank–Nicolson never damps U″ at an end, and its rounding outlasts a decaying U. With
            // 1e-4, the tolerance of 1e-12 never asks for less than that rounding, 1e-16 of the
            // coefficients.
            let old_size = largest_at_knots(old).max(1e-4 * simd::max_abs(old));
            iteration::converge(level, |jacobian| {
                let collocate = |knot| {
                    let (weights, residual) = collocate(ratios, at(old, knot), at(new, knot));
                    (weights, source.map_or(residual, |source| residual + steps.k * source[knot]))
                };
                let system = System { closure: *closure, ends, guess: new, collocate };
                system.solve(matrix, jacobian, update, steps.progress)?;
                new.iter_mut().zip(&*update).for_each(|(new, update)| *new += update);
                let size = largest_at_knots(new).max(old_size);
                Ok(NewtonUpdate { change: largest_at_knots(update), size })
            })?;
            for (side, knot) in [0, new.len() - 5].into_iter().enumerate() {
                held_ends[side] = steps.ends.value(side, t).unwrap_or_else(|| at(new, knot)[0]);
            }
        }
        Ok(())
    }

    fn solution(&mut self, state: &[f64], u: &mut [f64]) -> Option<String> {
        u.iter_mut().zip(knot_values(coefficients(state))).for_each(|(u, value)| *u = value);
        let last = u.len() - 1;
        [u[0], u[last]] = [state[state.len() - 2], state[state.len() - 1]];
        None
    }

    fn has_blown_up(&mut self, state: &[f64], limit: f64) -> bool {
        exceeds(largest_at_knots(coefficients(state)), limit)
    }
}

//! The trouble that a typed scheme can expect from one set-up.

use num_complex::Complex64;

use super::{Linearisation, limit_equation};
use crate::scheme::assessment::{KEEPS_A_JUMP, has_sonic_jump};
use crate::scheme::typed::equation::Equation;
use crate::scheme::typed::graph::Leaf;
use crate::scheme::typed::tape::{Sizes, Tape};
use crate::scheme::{Discretization, FrozenState, ModifiedEquation, SLACK};
use crate::support::{format, math, rounding, suggest};

/// Whether it has viscosity of its own at a front, as a limiter or an upwind difference does.
pub(in crate::scheme::typed) fn damps_a_front(
    equation: &Equation,
    linearisation: &Linearisation,
) -> bool {
    // The step is short, so that what the time stepping adds does not count.
    let sizes = Sizes { h: 0.1, k: 0.001, nu: 0.0 };
    let is_upwind = |state| {
        linearisation
            .modified_equation(state, sizes)
            .is_some_and(|modified| modified.viscosity > 0.1 * sizes.h)
    };
    is_upwind(1.0) || is_upwind(-1.0) || Linearisation::new(&equation.without_guards()).is_limiter()
}

/// The equation's value where every level is `u`, which takes a shift.
fn residual(tape: &Tape, discretization: &Discretization, u: impl Fn(i32) -> f64) -> f64 {
    let sizes = Sizes { h: discretization.grid.h(), k: discretization.k, nu: discretization.nu };
    tape.numbers(&mut Vec::new(), |leaf, shift| {
        if matches!(leaf, Leaf::U(_)) { u(shift) } else { sizes.of(leaf) }
    })
    .sum()
}

pub(in crate::scheme::typed) fn undefined_at_the_start(
    equation: &Equation,
    discretization: &Discretization,
) -> Option<String> {
    const MOST_OPERATIONS: usize = 50_000;
    let (tape, u, reach) = (
        Tape::new(&equation.graph, &[equation.root]),
        discretization.initial,
        equation.reach().max(1),
    );
    let mut nodes =
        (reach..u.len().saturating_sub(reach)).step_by(1 + u.len() * tape.len() / MOST_OPERATIONS);
    let node = nodes.find(|node| {
        !residual(&tape, discretization, |shift| u[node.wrapping_add_signed(shift as isize)])
            .is_finite()
    })?;
    let x = format::short(discretization.grid.x(node), 6);
    Some(format!(
        "The scheme has no value on the initial data at x = {x}: guard a division or a root, as in if(b == 0, 0, a/b)."
    ))
}

/// The caution for a scheme that is not conservative, if a shock will form.
pub(in crate::scheme::typed) fn misplaced_shock(discretization: &Discretization) -> Option<String> {
    let &Discretization { problem, grid, initial, ends, .. } = discretization;
    let steepest =
        initial.array_windows().map(|[left, right]| (left - right) / grid.h()).fold(0.0, f64::max);
    // Faster flow from an end runs into the slower flow ahead of it.
    let catches_up = [(0, 1.0, initial[0]), (1, -1.0, initial[grid.cells])].into_iter().any(
        |(side, inward, start)| {
            let mut values =
                math::linspace(problem.time_span(), 32).filter_map(|t| ends.value(side, t));
            problem.exact.is_none()
                && values.any(|value| {
                    inward * value
                        > (inward * start).max(0.0) + 0.1 * discretization.numbers().top_speed()
                })
        },
    );
    let when = match steepest * problem.duration() {
        1.0.. => "will",
        _ if catches_up || problem.source.is_some() && problem.exact.is_none() => "may",
        _ => return None,
    };
    Some(format!(
        "The scheme is not conservative, and a shock {when} form: expect it to move at the wrong speed."
    ))
}

/// The caution for a scheme that, like Roe's, sees nothing wrong with a jump from −u up to u.
pub(in crate::scheme::typed) fn standing_jump(
    equation: &Equation,
    discretization: &Discretization,
) -> Option<String> {
    if !has_sonic_jump(discretization) {
        return None;
    }
    let (tape, speed) =
        (Tape::new(&equation.graph, &[equation.root]), discretization.numbers().top_speed());
    let inviscid = Discretization { nu: 0.0, ..*discretization };
    let rising = residual(&tape, &inviscid, |shift| if shift <= 0 { -speed } else { speed }).abs();
    let falling =
        residual(&tape, &inviscid, |shift| if shift < 0 { speed } else { 0.5 * speed }).abs();
    (rising < 1e-9 * falling).then(|| suggest::sentence(KEEPS_A_JUMP))
}

/// Says so if the text's own `source` does not make u grow at the rate s, on a constant state.
pub(in crate::scheme::typed) fn misprinted_source(equation: &Equation) -> Option<String> {
    if !equation.uses(|leaf| matches!(leaf, Leaf::Source(_))) {
        return None;
    }
    // Small enough to stand for the limit, while a change of k in u keeps nine digits.
    let (tape, sizes) = (
        Tape::new(&equation.graph, &[equation.root]),
        Sizes { h: 1e-3, k: 1e-7, ..Sizes::GENERIC },
    );
    let root = |rate: f64, source: f64| -> f64 {
        let leaf = |leaf, _| match leaf {
            Leaf::U(level) => 0.7 + rate * sizes.k * f64::from(level.offset()),
            Leaf::Source(_) => source,
            other => sizes.of(other),
        };
        tape.numbers(&mut Vec::new(), leaf).sum()
    };
    let by_rate =
        if equation.integrator.is_some() { -1.0 } else { root(1.0, 0.0) - root(0.0, 0.0) };
    let ratio = rounding::round((root(0.0, 0.0) - root(0.0, 1.0)) / by_rate, 3);
    let fault = match ratio.abs() {
        0.0 | 0.01..100.0 => limit_equation::strength("the source", ratio)?,
        _ if ratio.is_finite() => {
            "the source lacks a factor of h or k, or has one too many".to_owned()
        }
        _ => return None,
    };
    Some(format!("With a source it is not consistent: {fault}."))
}

/// The caution for a scheme of three levels whose first step, by FTCS, would spoil the data.
pub(in crate::scheme::typed) fn unstable_start(
    equation: &Equation,
    discretization: &Discretization,
) -> Option<String> {
    let numbers = discretization.numbers();
    let bend = || {
        discretization
            .initial
            .array_windows()
            .map(|[left, u, right]| (left - 2.0 * u + right).abs())
            .fold(0.0, f64::max)
    };
    // That step changes u by r δ²u, which is small on smooth data whatever r is.
    let is_spoilt = equation.is_three_level()
        && numbers.r() > 0.5 * (1.0 + SLACK)
        && numbers.r() * bend() > 0.25 * numbers.top_speed();
    is_spoilt.then(|| format!("Its first step is FTCS, which is unstable at r = {} > ½, and these data are rough enough to show it: expect a large error from the start.", format::distinct(numbers.r(), 0.5)[0]))
}

/// How far off the longest wave's rate of change is, if by over a fifth. That shows a condition for consistency to be badly broken.
pub(in crate::scheme::typed) fn long_wave_error(
    linearisation: &Linearisation,
    discretization: &Discretization,
) -> Option<String> {
    let numbers = discretization.numbers();
    let frozen =
        FrozenState::new(numbers, ModifiedEquation::state(numbers) * numbers.k / numbers.h);
    let angle = std::f64::consts::PI / discretization.grid.cells as f64;
    let exact = -Complex64::new(frozen.r * angle * angle, frozen.c * angle);
    let share = (linearisation.waves(frozen).factors(angle)[0].ln() - exact).norm() / exact.norm();
    (share > 0.2 && share.is_finite()).then(|| {
        format!(
            "Here even the longest wave changes at a rate that is {}% off.",
            format::short(100.0 * share, 2)
        )
    })
}

//! What a finished step says about its own error, element by element.
//!
//! In x it is the last two Legendre terms, the jumps at the edges, and the part of the source that
//! the nodes miss. In t it is the last Legendre term, which stands for the error between the ends
//! of the step; at its end the error is far smaller.

use std::array::from_fn;

use super::equation::Equation;
use super::galerkin::{Block, Cell, Step};
use super::lanes::{STAGES, Stages, combine, dot};
use super::legendre;
use super::radau::RADAU;
use super::survey::hidden_peaks;
use crate::formula::Variable;
use crate::problem::Source;
use crate::support::math::{self, max_abs};

pub(super) struct Indicators {
    pub space: f64,
    pub time: f64,
}

pub(super) fn indicators<const N: usize>(
    equation: &Equation,
    step: &Step<N>,
    changes: &[Block<N>],
) -> Vec<Indicators> {
    let (traces, edge_values) = step.edge_values(changes);
    let each = step.cells.iter().zip(changes).zip(traces).map(|((cell, change), trace)| {
        let level = change[N / 2] + cell.start[N / 2];
        let rest: Block<N> = from_fn(|k| change[k] + cell.start[k] - level);
        let tail = [N - 2, N - 1].map(|n| combine(&step.basis.to_series[n], &rest).max_abs());
        let jumps =
            [0, 1].map(|side| (trace.values[side] - edge_values[cell.edges[side]]).max_abs());
        let missed = missed_source(equation, step, cell);
        Indicators {
            space: max_abs(&[tail[0] + tail[1], jumps[0], jumps[1], missed]),
            time: max_abs(&change.map(|z| dot(&RADAU.to_series[STAGES], &z.0))),
        }
    });
    each.collect()
}

/// The change in u that the source could make, unseen by the nodes, at the element's probes.
fn missed_source<const N: usize>(equation: &Equation, step: &Step<N>, cell: &Cell<N>) -> f64 {
    let Some(source) = &equation.problem.source else { return 0.0 };
    let probes = &equation.probes;
    let mut misfit = 0.0_f64;
    // Stops keep a pulse from being much shorter than a step, so three stages are enough.
    for stage in [0, STAGES / 2 - 1, STAGES - 1] {
        let share = RADAU.nodes.0[stage];
        let [low, high] = from_fn(|i| cell.span[i] + share * (cell.end_span[i] - cell.span[i]));
        let [first, after] = [low, high].map(|edge| probes.partition_point(|&x| x < edge));
        let series = step.basis.series(&cell.source.map(|values: Stages| values.0[stage]));
        for x in &probes[first..after] {
            let seen = legendre::sum(&series, 2.0 * (x - low) / (high - low) - 1.0);
            let given = source.value(equation.problem.domain.a + x, step.times.0[stage], step.nu);
            misfit = misfit.max((given - seen).abs());
        }
    }
    misfit = misfit.max(moving_peak(equation, source, step, cell));
    // It acts until the step ends, or diffusion has crossed the gap between nodes.
    let gap = 2.0 * cell.mean_half_width() / N as f64;
    misfit * step.dt.min(gap * gap / step.nu)
}

/// The height of a peak of the source that lies between the nodes at the end of the step. One that
/// moves soon leaves its probes behind.
fn moving_peak<const N: usize>(
    equation: &Equation,
    source: &Source,
    step: &Step<N>,
    cell: &Cell<N>,
) -> f64 {
    let [low, high] = cell.end_span.map(|x| equation.problem.domain.a + x);
    // Clear of a jump that is on an edge.
    let gap = 1e-4 * (high - low);
    let (x, t) = ([low + gap, high - gap], [step.times.last(); 2]);
    if !source.uses(Variable::T) || !max_abs(&source.bounds_over(x, t, step.nu)).is_finite() {
        return 0.0;
    }
    let seen = math::extent(cell.source.map(Stages::last)).unwrap_or_default();
    let peaks = hidden_peaks(source, step.nu, [x, t], seen, 1e-9 * max_abs(&seen));
    peaks.map(|(_, value)| (value - seen[1]).max(seen[0] - value)).fold(0.0, f64::max)
}

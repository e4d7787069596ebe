//! The new level of an implicit scheme, by Newton's method on its banded Jacobian.

use super::Formula;
use super::edges::{EXTRAPOLATED_FROM, GhostRule};
use crate::scheme::engine::ends::{Side, UpwindNode};
use crate::scheme::engine::ghosts::inside;
use crate::scheme::engine::iteration::{self, JacobianPolicy, NewtonUpdate};
use crate::scheme::engine::simd;
use crate::scheme::engine::wide_band::WideBand;
use crate::scheme::typed::equation::Equation;
use crate::scheme::typed::graph::{Leaf, Level};
use crate::scheme::typed::tape::{Sizes, Tape};
use crate::scheme::{Discretization, ModifiedEquation, StepError, Steps};
use crate::support::limits;
use crate::support::progress::Cancelled;

pub(super) struct Newton {
    /// The diagonals on each side of the main one.
    reach: usize,
    /// The residual at every node, and then each diagonal.
    system: Vec<f64>,
    solver: WideBand,
    unknowns: usize,
    is_linear: bool,
    /// Whether the matrix depends on k alone.
    is_constant: bool,
    /// The k of the matrix in `solver`.
    factored_for: Option<f64>,
}

/// What a step knows of its ends before it iterates.
struct Closure {
    /// Each with the number of end nodes that count as ghosts: 1 for a value that does not enter.
    rules: [Option<(GhostRule, usize)>; 2],
    upwind: [Option<UpwindNode>; 2],
}

/// An equation in two unknowns, as in the box scheme, belongs to the node with the greater weight.
/// Solving it for the other would run against the flow, away from the end that has the data.
fn centring_shift(equation: &Equation, discretization: &Discretization) -> i32 {
    let unknowns: Vec<_> = equation.at(Level::New).collect();
    let (&[first, second], false) = (&unknowns[..], discretization.problem.is_periodic()) else {
        return 0;
    };
    let numbers = discretization.numbers();
    let (state, sizes) =
        (ModifiedEquation::state(numbers), Sizes { h: numbers.h, k: numbers.k, nu: numbers.nu });
    let leaf = |leaf, _| if matches!(leaf, Leaf::U(_)) { state } else { sizes.of(leaf) };
    let tape = Tape::new(&equation.graph, &[first.term, second.term]);
    let weights: Vec<f64> = tape.numbers(&mut Vec::new(), leaf).map(f64::abs).collect();
    let has_room = discretization.grid.cells > equation.reach();
    match second.shift - first.shift {
        1 if has_room && weights[0] > weights[1] => -first.shift,
        1 if has_room && weights[1] > weights[0] => -second.shift,
        _ => 0,
    }
}

/// The diagonals on each side of the main one, with the equation moved along `by` nodes, and whether
/// it reads extrapolated ghosts.
fn band(equation: &Equation, by: i32, is_periodic: bool) -> (usize, bool) {
    let own_reach = equation
        .at(Level::New)
        .map(|derivative| (derivative.shift + by).unsigned_abs() as usize)
        .fold(1, usize::max);
    // Only a wide equation reads the ghosts beyond a given end, and through them five nodes.
    let may_extrapolate = own_reach > 1 && !is_periodic;
    (
        if may_extrapolate { own_reach.max(EXTRAPOLATED_FROM - 2) } else { own_reach },
        may_extrapolate,
    )
}

impl Newton {
    /// The values held for each node: the system and its factors.
    pub fn workspace(equation: &Equation, discretization: &Discretization) -> usize {
        let is_periodic = discretization.problem.is_periodic();
        let (reach, _) = band(equation, centring_shift(equation, discretization), is_periodic);
        2 * reach + 2 + WideBand::workspace(reach, is_periodic)
    }

    pub fn new(
        equation: &Equation,
        discretization: &Discretization,
    ) -> Result<(Self, Formula), StepError> {
        let (nodes, is_periodic) =
            (discretization.initial.len(), discretization.problem.is_periodic());
        let (mut graph, by) = (equation.graph.clone(), centring_shift(equation, discretization));
        let (reach, may_extrapolate) = band(equation, by, is_periodic);
        limits::check_held((nodes * (8 * reach + 8)) as f64)
            .map_err(|cause| StepError::Failed { step: 0, cause })?;

        let mut roots = vec![graph.constant(0.0); 2 * reach + 2];
        roots[0] = graph.shifted(equation.root, by);
        for derivative in equation.at(Level::New) {
            roots[(1 + reach as i32 + derivative.shift + by) as usize] =
                graph.shifted(derivative.term, by);
        }
        let (is_linear, is_uniform) = (
            graph.is_linear_in_new_level(equation.root),
            !roots[1..].iter().any(|&root| graph.varies(root)),
        );
        let (formula, unknowns) =
            (Formula::new(graph, &roots, discretization), nodes - usize::from(is_periodic));
        let newton = Self {
            reach,
            system: vec![0.0; roots.len() * nodes],
            solver: WideBand::new(unknowns, reach, is_periodic),
            unknowns,
            is_linear,
            is_constant: is_uniform && !may_extrapolate && !formula.edges.has_entropy_ends,
            factored_for: None,
        };
        Ok((newton, formula))
    }

    /// Fills `new` from the levels before it, whose ghosts are in place.
    pub fn solve(
        &mut self,
        formula: &mut Formula,
        known: [&[f64]; 2],
        new: &mut [f64],
        steps: &Steps,
        level: u64,
    ) -> Result<(), StepError> {
        let (edges, t) = (&formula.edges, steps.time(level));
        new.copy_from_slice(known[1]);
        let u = inside(new, edges.margin);
        let old_size = simd::max_abs(u);
        let upwind = Side::BOTH.map(|side| {
            edges.has_entropy_ends.then(|| UpwindNode::find(side, steps.ends, u, t))?
        });
        let rules = Side::BOTH.map(|side| {
            let end = steps.ends.ends().get(side.0)?;
            let hidden = usize::from(self.reach > 1 && end.is_value() && upwind[side.0].is_some());
            Some((edges.rule(side, end, known[1], hidden), hidden))
        });
        let closure = Closure { rules, upwind };
        steps.ends.impose(u, t);
        let is_linear = self.is_linear && closure.upwind.iter().all(Option::is_none);
        let mut iterate = |jacobian| {
            let margin = formula.edges.margin;
            formula.edges.fill_ghosts(new, steps.ends, t);
            for (side, rule) in Side::BOTH.into_iter().zip(closure.rules) {
                rule.inspect(|(rule, hidden)| rule.refill(side, new, margin + hidden));
            }
            formula.evaluate(
                [known[0], known[1], new],
                steps.time(level - 1),
                steps,
                &mut self.system,
            )?;
            let u = inside(new, margin);
            self.close(formula, &closure, [&known[1][margin..], u], steps, t);
            let change = self.correct(u, jacobian, steps)?;
            steps.ends.impose(u, t);
            Ok(NewtonUpdate { change, size: simd::max_abs(u).max(old_size) })
        };
        if !is_linear {
            return iteration::converge(level, iterate);
        } else if iterate(JacobianPolicy::Refresh)?.change.is_finite() {
            return Ok(());
        }
        Err(StepError::Failed {
            step: level,
            cause: "its equations for the new level have no finite solution".to_owned(),
        })
    }

    /// Mends the rows near each end.
    fn close(
        &mut self,
        formula: &Formula,
        closure: &Closure,
        [present, u]: [&[f64]; 2],
        steps: &Steps,
        t: f64,
    ) {
        let (nodes, reach) = (u.len(), self.reach);
        let at = |row: usize, offset: isize| (1 + reach).wrapping_add_signed(offset) * nodes + row;
        let replace = |system: &mut [f64], row: usize, residual: f64, entries: [f64; 3]| {
            system[row..].iter_mut().step_by(nodes).for_each(|entry| *entry = 0.0);
            system[row] = residual;
            (-1..=1).zip(entries).for_each(|(offset, entry)| system[at(row, offset)] = entry);
        };
        for ((side, end), (rule, hidden)) in
            Side::BOTH.into_iter().zip(steps.ends.ends()).zip(closure.rules.into_iter().flatten())
        {
            let (inward, is_own) =
                (side.sign() as isize, matches!(rule, GhostRule::Image(_)) && !end.is_value());
            for depth in usize::from(!is_own)..reach {
                let row = side.index(hidden + depth, nodes);
                for beyond in 1..=reach - depth {
                    let entry = std::mem::take(
                        &mut self.system[at(row, -inward * (depth + beyond) as isize)],
                    );
                    for (node, weight) in rule.weights(beyond).filter(|_| entry != 0.0) {
                        self.system[at(row, inward * (node as isize - depth as isize))] +=
                            weight * entry;
                    }
                }
            }
            if end.is_value() {
                replace(&mut self.system, side.index(0, nodes), 0.0, [0.0, 1.0, 0.0]);
            }
        }
        for upwind in closure.upwind.into_iter().flatten() {
            let (increment, [left, own, right]) = upwind.increment(u, steps.k / formula.sizes.h);
            let gain = increment + steps.k * formula.edges.source(upwind.node, t);
            replace(
                &mut self.system,
                upwind.node,
                u[upwind.node] - present[upwind.node] - gain,
                [-left, 1.0 - own, -right],
            );
        }
    }

    /// Solves the system, corrects `u`, and returns the largest change.
    fn correct(
        &mut self,
        u: &mut [f64],
        jacobian: JacobianPolicy,
        steps: &Steps,
    ) -> Result<f64, Cancelled> {
        let nodes = u.len();
        let (residual, diagonals) = self.system.split_at_mut(nodes);
        let is_current = self.factored_for.take() == Some(steps.k)
            && (self.is_constant || jacobian == JacobianPolicy::Reuse);
        if !is_current {
            self.solver
                .factor(|row, diagonal| diagonals[diagonal * nodes + row], steps.progress)?;
        }
        self.factored_for = Some(steps.k);
        let change = &mut residual[..self.unknowns];
        self.solver.solve(change);
        u.iter_mut().zip(&*change).for_each(|(u, change)| *u -= change);
        Ok(simd::max_abs(change))
    }
}

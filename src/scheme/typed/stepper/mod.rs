//! The stepper of a typed scheme: explicit, implicit or by the method of lines, on two or three levels.

mod edges;
mod newton;
mod sources;

use edges::Edges;
use newton::Newton;
use sources::Sources;

use super::equation::Equation;
use super::graph::{Graph, Leaf, Node, Term};
use super::integrator::Integrator;
use super::kernel::{self, Inputs, Kernel};
use super::tape::Sizes;
use crate::scheme::engine::ends::{Side, UpwindNode, UpwindSteps};
use crate::scheme::engine::ghosts::inside;
use crate::scheme::stepper::exceeds;
use crate::scheme::{Built, Discretization, StepError, Stepper, Steps, ftcs_conservative};
use crate::support::math::max_abs;
use crate::support::progress::{Cancelled, Progress};

/// `equation` must hold the problem's source, if there is one.
pub(super) fn build(
    equation: &Equation,
    discretization: &Discretization,
    progress: &Progress,
) -> Built {
    let nodes = discretization.initial.len();
    let is_three_level = equation.is_three_level();
    let (method, formula) = match equation.integrator {
        Some(integrator) => {
            let formula = Formula::new(equation.graph.clone(), &[equation.root], discretization);
            (Method::Lines { integrator, rates: vec![0.0; integrator.order() * nodes] }, formula)
        }
        None if equation.is_implicit() => {
            let (newton, formula) = Newton::new(equation, discretization)?;
            (Method::Implicit(Box::new(newton)), formula)
        }
        None => {
            let (graph, update) = equation.solved();
            (Method::Explicit, Formula::new(graph, &[update], discretization))
        }
    };
    let padded =
        |is_used: bool| vec![0.0; if is_used { nodes + 2 * formula.edges.margin } else { 0 }];
    Ok(Box::new(Typed {
        initial: discretization.initial.to_vec(),
        levels: [is_three_level, is_three_level, true, true].map(padded),
        starter: is_three_level
            .then(|| (ftcs_conservative::SCHEME.build)(discretization, progress))
            .transpose()?,
        t_start: discretization.problem.t_start,
        k: discretization.k,
        method,
        formula,
    }))
}

/// The most values for each node that [`build`] and its stepper hold.
pub(super) fn workspace(equation: &Equation, discretization: &Discretization) -> usize {
    let method = match equation.integrator {
        Some(integrator) => integrator.order(),
        None if equation.is_implicit() => Newton::workspace(equation, discretization),
        None => 0,
    };
    let graph = &equation.graph;
    let is_source =
        |(term, _): &(Term, _)| matches!(graph.node(*term), Node::Leaf(Leaf::Source(_)));
    let sources = graph.needed(&[equation.root]).into_iter().filter(is_source).count();
    // Two more levels, here and in each of the run's three copies of the state, and the starter.
    let third_level = 8 + (ftcs_conservative::SCHEME.workspace)(discretization);
    // The initial data, two levels, and the source for the ends.
    4 + method + sources + if equation.is_three_level() { third_level } else { 0 }
}

/// A kernel with all that it reads besides u.
struct Formula {
    kernel: Kernel,
    sources: Sources,
    edges: Edges,
    sizes: Sizes,
    nodes: usize,
}

impl Formula {
    fn new(graph: Graph, roots: &[Term], discretization: &Discretization) -> Self {
        let margin = roots.iter().map(|&root| graph.reach(root) as usize).fold(1, usize::max);
        let kernel = Kernel::new(graph, roots, margin);
        Self {
            sources: Sources::new(&kernel.sources, discretization, margin),
            kernel,
            edges: Edges::new(discretization, margin),
            sizes: Sizes { h: discretization.grid.h(), k: discretization.k, nu: discretization.nu },
            nodes: discretization.initial.len(),
        }
    }

    /// The roots at every node, where level n is at time `t`.
    fn evaluate(
        &mut self,
        levels: [&[f64]; 3],
        t: f64,
        steps: &Steps,
        outputs: &mut [f64],
    ) -> Result<(), Cancelled> {
        self.kernel.resize(Sizes { k: steps.k, ..self.sizes });
        let inputs = Inputs { levels, sources: self.sources.at(t, steps.k) };
        self.kernel.run(inputs, outputs, self.nodes, steps.progress)
    }
}

enum Method {
    Explicit,
    Implicit(Box<Newton>),
    Lines {
        integrator: Integrator,
        /// u_t at each stage in turn.
        rates: Vec<f64>,
    },
}

/// The state is u at level n. With three levels n − 1 follows, and then n − 2 for [`Self::advance_partway`].
struct Typed {
    initial: Vec<f64>,
    /// From n − 2 to n + 1, with their ghosts. With two levels the first two are empty.
    levels: [Vec<f64>; 4],
    /// Takes the first step of a scheme of three levels.
    starter: Option<Box<dyn Stepper>>,
    t_start: f64,
    /// The run's own step.
    k: f64,
    method: Method,
    formula: Formula,
}

impl Typed {
    /// Computes the new level.
    fn step(&mut self, steps: &Steps, level: u64) -> Result<(), StepError> {
        let Self { levels: [_, previous, present, new], formula, .. } = self;
        let (t, margin, h) = (steps.time(level - 1), formula.edges.margin, formula.sizes.h);
        formula.edges.fill(present, steps.ends, t);
        if !previous.is_empty() {
            formula.edges.fill(previous, steps.ends, t - steps.k);
        }
        match &mut self.method {
            Method::Explicit => {
                formula.evaluate([previous, present, &[]], t, steps, inside(new, margin))?;
                let Edges { has_entropy_ends, forcing, .. } = &formula.edges;
                if *has_entropy_ends {
                    UpwindSteps::new(
                        steps.ends,
                        forcing.as_ref(),
                        inside(present, margin),
                        t,
                        [steps.k, steps.k / h],
                    )
                    .apply(inside(new, margin));
                }
                steps.ends.impose(inside(new, margin), steps.time(level));
            }
            Method::Implicit(newton) => {
                newton.solve(formula, [previous, present], new, steps, level)?
            }
            Method::Lines { integrator, rates } => {
                let mut now = t;
                for (index, stage) in integrator.stages().iter().enumerate() {
                    if index > 0 {
                        formula.edges.fill(new, steps.ends, now);
                    }
                    let u = if index == 0 { &mut *present } else { &mut *new };
                    let rate = &mut rates[index * formula.nodes..][..formula.nodes];
                    formula.evaluate([&[], u, &[]], now, steps, rate)?;
                    let u = inside(u, margin);
                    for side in Side::BOTH.into_iter().filter(|_| formula.edges.has_entropy_ends) {
                        if let Some(upwind) = UpwindNode::find(side, steps.ends, u, now) {
                            rate[upwind.node] = upwind.increment(u, h.recip()).0
                                + formula.edges.source(upwind.node, now);
                        }
                    }
                    kernel::add_weighted(
                        inside(new, margin),
                        inside(present, margin),
                        steps.k,
                        stage.weights,
                        rates,
                    );
                    now = steps.time(level) - (1.0 - stage.time) * steps.k;
                    steps.ends.impose(inside(new, margin), now);
                }
            }
        }
        Ok(())
    }

    fn starts(&self, steps: &Steps) -> bool {
        steps.time(steps.first) < self.t_start + 0.5 * self.k
    }
}

impl Stepper for Typed {
    fn initial_state(&self) -> Vec<f64> {
        self.initial.repeat(if self.starter.is_some() { 3 } else { 1 })
    }

    fn advance(&mut self, state: &mut [f64], mut steps: Steps) -> Result<(), StepError> {
        let (nodes, margin) = (self.formula.nodes, self.formula.edges.margin);
        let starts = self.starts(&steps) && steps.count > 0;
        if let Some(starter) = self.starter.as_mut().filter(|_| starts) {
            starter.advance(&mut state[..nodes], Steps { count: 1, ..steps })?;
            // There is no level before the start, so the line through the first two stands in.
            for node in 0..nodes {
                state[2 * nodes + node] = 2.0 * state[nodes + node] - state[node];
            }
            (steps.first, steps.count) = (steps.first + 1, steps.count - 1);
        }
        for (kept, level) in state.chunks(nodes).zip(self.levels[..3].iter_mut().rev()) {
            inside(level, margin).copy_from_slice(kept);
        }
        let oldest = if self.starter.is_some() { 0 } else { 2 };
        for level in steps.levels() {
            self.step(&steps, level)?;
            (oldest..3).for_each(|older| self.levels.swap(older, older + 1));
        }
        for (kept, level) in state.chunks_mut(nodes).zip(self.levels[..3].iter_mut().rev()) {
            kept.copy_from_slice(inside(level, margin));
        }
        Ok(())
    }

    /// A short step needs a level as near behind it. The parabola through the last three gives one.
    fn advance_partway(&mut self, copy: &mut [f64], step: Steps) -> Result<(), StepError> {
        let (nodes, share) = (self.formula.nodes, step.k / self.k);
        if self.starter.is_some() && !self.starts(&step) {
            for node in 0..nodes {
                let [present, previous, older] = [0, 1, 2].map(|back| copy[back * nodes + node]);
                let (slope, bend) = (previous - present, (older - previous) - (previous - present));
                copy[nodes + node] = present + share * (slope + 0.5 * (share - 1.0) * bend);
            }
        }
        self.advance(copy, step)
    }

    fn solution(&mut self, state: &[f64], u: &mut [f64]) -> Option<String> {
        u.copy_from_slice(&state[..self.formula.nodes]);
        None
    }

    fn has_blown_up(&mut self, state: &[f64], limit: f64) -> bool {
        exceeds(max_abs(&state[..self.formula.nodes]), limit)
    }
}

//! The discrete operator: a scheme's formula, evaluated at every node of a grid.

use super::ends::EndTreatment;
use super::sources::SourceValues;
use crate::scheme::typed::graph::{Graph, Term};
use crate::scheme::typed::kernel::{Inputs, Kernel};
use crate::scheme::typed::tape::Sizes;
use crate::scheme::{Discretization, Steps};
use crate::support::progress::Cancelled;

/// A compiled kernel, with all that it reads besides u.
pub(super) struct GridOperator {
    kernel: Kernel,
    sources: SourceValues,
    pub ends: EndTreatment,
    pub sizes: Sizes,
    /// The number of nodes, without ghosts.
    pub nodes: usize,
}

impl GridOperator {
    /// The operator that computes the terms `roots` of a graph.
    pub fn new(graph: Graph, roots: &[Term], discretization: &Discretization) -> Self {
        let margin = roots.iter().map(|&root| graph.reach(root) as usize).fold(1, usize::max);
        let kernel = Kernel::new(graph, roots, margin);
        Self {
            sources: SourceValues::new(&kernel.sources, discretization, margin),
            kernel,
            ends: EndTreatment::new(discretization, margin),
            sizes: Sizes { h: discretization.grid.h(), k: discretization.k, nu: discretization.nu },
            nodes: discretization.initial.len(),
        }
    }

    /// Fills `outputs` with the first root at every node, then the second, and so on.
    ///
    /// `levels` are u at n − 1, n and n + 1 with their ghosts, and level n is at time `t`. A level that
    /// the roots do not read may be empty.
    pub fn evaluate(
        &mut self,
        levels: [&[f64]; 3],
        t: f64,
        steps: &Steps,
        outputs: &mut [f64],
    ) -> Result<(), Cancelled> {
        // The last step before an output time may be shorter than the run's own.
        self.kernel.resize(Sizes { k: steps.k, ..self.sizes });
        let inputs = Inputs { levels, sources: self.sources.at(t, steps.k) };
        self.kernel.run(inputs, outputs, self.nodes, steps.progress)
    }
}

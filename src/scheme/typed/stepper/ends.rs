//! The ghosts of a typed scheme, and how those of the new level follow its unknowns.

use crate::problem::{BoundaryData, EndData, Extension, enters};
use crate::scheme::Discretization;
use crate::scheme::engine::ends::{self, Side};
use crate::scheme::engine::forcing::Forcing;
use crate::scheme::engine::ghosts::{self, Ghosts};

/// The nodes that an extrapolated ghost is made from.
pub(super) const EXTRAPOLATED_FROM: usize = 5;

pub(super) struct Edges {
    pub margin: usize,
    /// `None` if only the given end nodes would read them.
    ghosts: Option<Ghosts>,
    has_walls: bool,
    /// Above this speed, where Pe > 2, viscosity does not spread a jump over the grid.
    steep_speed: f64,
    pub has_entropy_ends: bool,
    /// For the nodes that take a Godunov step.
    pub forcing: Option<Forcing>,
}

/// The ghosts beyond one end, as linear functions of the nodes inside it.
#[derive(Clone, Copy)]
pub(super) enum GhostRule {
    /// The node as far inside, times this.
    Image(f64),
    /// The end's value, plus this share of the rise of the quartic through five nodes.
    Quartic(f64),
}

impl Edges {
    pub fn new(discretization: &Discretization, margin: usize) -> Self {
        let are_given =
            matches!(discretization.ends.ends(), [EndData::Value(_), EndData::Value(_)]);
        let has_entropy_ends = ends::has_entropy_ends(discretization);
        Self {
            margin,
            ghosts: (margin > 1 || !are_given).then(|| Ghosts::new(discretization, margin)),
            has_walls: discretization.problem.extension() == Some(Extension::Odd),
            steep_speed: 2.0 * discretization.nu / discretization.grid.h(),
            has_entropy_ends,
            forcing: has_entropy_ends.then(|| Forcing::new(discretization)).flatten(),
        }
    }

    /// For a known level. A wide stencil would carry a given value that does not enter past the
    /// node that takes a Godunov step, so the flow inside is continued over it.
    pub fn fill(&self, padded: &mut [f64], ends: &BoundaryData, t: f64) {
        if !(self.has_entropy_ends && self.margin > 1) {
            return self.fill_ghosts(padded, ends, t);
        }
        ends.impose(ghosts::inside(padded, self.margin), t);
        self.fill_ghosts(padded, ends, t);
        for (side, end) in Side::BOTH.into_iter().zip(ends.ends()) {
            let [given, inner] = side.inward(padded, self.margin);
            if end.is_value() && !enters(given, inner) {
                ghosts::extrapolate(side, padded, self.margin + 1);
            }
        }
    }

    pub fn fill_ghosts(&self, padded: &mut [f64], ends: &BoundaryData, t: f64) {
        if let Some(ghosts) = &self.ghosts {
            ghosts.fill(padded, ends, t);
        }
        for (side, end) in Side::BOTH.into_iter().zip(ends.ends()) {
            let (trust, length) = (self.trust(side, end, padded), padded.len());
            let value = padded[side.index(self.margin, length)];
            for depth in (0..self.margin).filter(|_| trust < 1.0) {
                let ghost = &mut padded[side.index(depth, length)];
                *ghost = value + trust * (*ghost - value);
            }
        }
    }

    /// Near 0 where the ghosts must be level, beside a jump through u = 0. A limiter would give
    /// sloping ones to the end's value, and lower it until the jump could not enter.
    fn trust(&self, side: Side, end: &EndData, padded: &[f64]) -> f64 {
        if self.margin < 2 || self.has_walls || !end.is_value() {
            return 1.0;
        }
        let u = side.inward(padded, self.margin);
        if crate::support::math::max_abs(&u) > self.steep_speed {
            ghosts::sonic_weight(u)
        } else {
            1.0
        }
    }

    pub fn source(&self, node: usize, t: f64) -> f64 {
        self.forcing.as_ref().map_or(0.0, |forcing| forcing.at_node(node, t))
    }

    /// For ghosts that start `hidden` nodes in. How far to trust the quartic is judged at the
    /// present level, which keeps the rule linear.
    pub fn rule(&self, side: Side, end: &EndData, present: &[f64], hidden: usize) -> GhostRule {
        match end {
            _ if self.has_walls => GhostRule::Image(-1.0),
            EndData::Slope(_) => GhostRule::Image(1.0),
            _ if present.len() < 2 * self.margin + hidden + EXTRAPOLATED_FROM => {
                GhostRule::Quartic(0.0)
            }
            _ => {
                let trust = if hidden == 0 { self.trust(side, end, present) } else { 1.0 };
                GhostRule::Quartic(
                    trust * ghosts::smoothness(side.inward(present, self.margin + hidden)),
                )
            }
        }
    }
}

impl GhostRule {
    /// The nodes that the ghost at `depth` follows, counted in from the end, with their weights.
    pub fn weights(self, depth: usize) -> impl Iterator<Item = (usize, f64)> {
        let weight = move |node: usize| match self {
            Self::Image(sign) => (depth, if node == 0 { sign } else { 0.0 }),
            Self::Quartic(share) => {
                let others = (0..EXTRAPOLATED_FROM).filter(|&other| other != node);
                let lagrange: f64 = others
                    .map(|other| (depth + other) as f64 / (other as f64 - node as f64))
                    .product();
                (node, share * lagrange + if node == 0 { 1.0 - share } else { 0.0 })
            }
        };
        (0..EXTRAPOLATED_FROM).map(weight).filter(|&(_, weight)| weight != 0.0)
    }

    /// Puts this rule's ghosts in place of the usual ones, where the two differ.
    pub fn refill(self, side: Side, padded: &mut [f64], margin: usize) {
        let length = padded.len();
        for depth in (1..=margin).filter(|_| matches!(self, Self::Quartic(_))) {
            let end = padded[side.index(margin, length)];
            let rises = self
                .weights(depth)
                .map(|(node, weight)| weight * (padded[side.index(margin + node, length)] - end));
            padded[side.index(margin - depth, length)] = end + rises.sum::<f64>();
        }
    }
}

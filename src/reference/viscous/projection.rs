//! The L² projection of the initial data onto a first mesh, which is refined greedily to fit them.
//!
//! What a projection leaves out is orthogonal to every polynomial of the element, so it consists of
//! short waves, which diffusion removes in a small part of the time h²/ν. Jumps and kinks therefore
//! need no edges of their own, and data with a great many kinks need not be fitted closely.

use std::array::from_fn;

use super::budget::WorkBudget;
use super::equation::ViscousEquation;
use super::legendre::{self, NodalBasis};
use super::mesh::{Mesh, MeshElement};
use crate::problem::Piece;
use crate::support::math;
use crate::support::progress::{Cancelled, Progress};

/// Projecting one piece of the data onto an element costs this many Newton iterations at a node.
const PIECE_COST: f64 = 6.0;
/// The projection may use this share of a solve's work. Data with millions of samples would
/// otherwise use it all before the first step.
const WORK_SHARE: f64 = 0.2;
/// No element starts wider than this share of the domain, which gives a mesh the three that it needs.
const MAX_WIDTH_SHARE: f64 = 0.3;

/// Refines, worst elements first, until the misfit is within `tolerance` wherever elements are
/// wider than `min_width`, or there are `enough` elements.
/// Each element's `error` is its misfit: the largest difference between the data and their projection.
pub(super) fn first_mesh<const N: usize>(
    equation: &ViscousEquation,
    basis: &NodalBasis<N>,
    tolerance: f64,
    min_width: f64,
    enough: usize,
    budget: &mut WorkBudget,
) -> Result<Mesh<N>, Cancelled> {
    let problem = equation.problem;
    let pieces = equation.initial.pieces().collect();
    let data = InitialPieces { pieces, origin: problem.domain.a, progress: equation.progress };
    let edges = [&[0.0], &equation.pinned_edges[..], &[equation.length]].concat();
    // A source need not be periodic, so it can have a jump where the ends meet.
    let pinned = !problem.is_periodic() || problem.source.is_some();
    let mut elements = Vec::new();
    for pair in edges.windows(2) {
        let whole = MeshElement::at_rest([pair[0], pair[1]], pinned);
        let mut parts = vec![whole];
        while parts[0].width() > MAX_WIDTH_SHARE * equation.length {
            parts = parts.iter().flat_map(MeshElement::empty_halves).collect();
        }
        for part in parts {
            elements.push(data.project(part, basis, budget)?);
        }
    }
    while elements.len() < enough && budget.spent < WORK_SHARE * budget.allowed {
        // The misfit of a wide element lasts longer.
        let harm = |element: &MeshElement<N>| element.error * element.width();
        let candidates = elements.iter().enumerate();
        let worst = candidates
            .filter(|(_, element)| element.width() > min_width && element.error > tolerance)
            .max_by(|(_, first), (_, second)| harm(first).total_cmp(&harm(second)));
        let Some((index, element)) = worst else { break };
        let [left, right] = element.empty_halves().map(|half| data.project(half, basis, budget));
        elements.splice(index..=index, [left?, right?]);
    }
    Ok(Mesh { elements, period: problem.is_periodic().then_some(equation.length) })
}

/// The initial data, as polynomial pieces in the true x.
struct InitialPieces<'a> {
    pieces: Vec<Piece<'a>>,
    /// The true x of the left end.
    origin: f64,
    progress: &'a Progress,
}

impl InitialPieces<'_> {
    /// The element with the data projected onto it, and with the largest misfit as its error.
    fn project<const N: usize>(
        &self,
        element: MeshElement<N>,
        basis: &NodalBasis<N>,
        budget: &mut WorkBudget,
    ) -> Result<MeshElement<N>, Cancelled> {
        let first = self.pieces.partition_point(|piece| piece.high - self.origin <= element.low);
        let after = self.pieces.partition_point(|piece| piece.low - self.origin < element.high);
        let pieces = &self.pieces[first..after.max(first)];
        budget.spent += PIECE_COST * pieces.len() as f64;
        // A piece's overlap with the element is measured from the left end, from the start of the
        // piece, and in the element's ξ.
        let overlap = |piece: &Piece| {
            [piece.low, piece.high].map(|x| (x - self.origin).clamp(element.low, element.high))
        };
        let offsets = |piece: &Piece| overlap(piece).map(|x| x - (piece.low - self.origin));
        let part = |piece: &Piece| overlap(piece).map(|x| element.local(x));

        // Taking out one value first keeps a constant exact.
        let base = pieces.first().map_or(0.0, |piece| piece.value(piece.low + offsets(piece)[0]));
        let mut series = [0.0; N];
        for piece in pieces {
            self.progress.check_cancelled()?;
            let values = piece.beyond(piece.low, basis.nodes_within(offsets(piece))).0;
            basis.project(part(piece), &values.map(|value| value - base), &mut series);
        }
        series[0] += base;

        let mut error = legendre::tail(&series);
        // The misfit is largest at the ends of a piece, which the nodes stop short of.
        let with_ends = |span: [f64; 2]| {
            let mut points = basis.nodes_within(span);
            [points[0], points[N - 1]] = span;
            points
        };
        for piece in pieces {
            self.progress.check_cancelled()?;
            let given = piece.beyond(piece.low, with_ends(offsets(piece))).0;
            let fitted = legendre::sums(&series, &with_ends(part(piece)));
            error = error.max(math::max_abs(&from_fn::<_, N, _>(|k| given[k] - fitted[k])));
        }
        Ok(MeshElement { u: basis.values(&series), error, ..element })
    }
}

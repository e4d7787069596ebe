//! The first mesh, and the L² projection of the data onto it.
//!
//! What a projection leaves out is orthogonal to every polynomial of the element, so it consists of
//! short waves, which diffusion removes in a small part of the time h²/ν. Jumps and kinks therefore
//! need no edges of their own, and data with a great many kinks need not be fitted closely.

use std::array::from_fn;

use super::equation::Equation;
use super::legendre::{self, Basis};
use super::mesh::{Element, Mesh};
use super::solves::Effort;
use crate::problem::Piece;
use crate::support::math;
use crate::support::progress::{Cancelled, Progress};

/// Projecting one piece of the data onto an element costs this many Newton iterations at a node.
const PIECE_COST: f64 = 6.0;
/// Of a solve's allowance. Data with millions of samples would use it all before the first step.
const WORK_SHARE: f64 = 0.2;

/// Refines, worst elements first, until the misfit is within `tolerance` wherever elements are
/// wider than `min_width`, or there are `enough`. Each element's `error` is its misfit.
pub(super) fn first_mesh<const N: usize>(
    equation: &Equation,
    basis: &Basis<N>,
    tolerance: f64,
    min_width: f64,
    enough: usize,
    effort: &mut Effort,
) -> Result<Mesh<N>, Cancelled> {
    let problem = equation.problem;
    let pieces = equation.initial.pieces().collect();
    let data = Data { pieces, origin: problem.domain.a, progress: equation.progress };
    let edges = [&[0.0], &equation.pins[..], &[equation.length]].concat();
    // A source need not be periodic, so it can have a jump where the ends meet.
    let pinned = !problem.is_periodic() || problem.source.is_some();
    let mut elements = Vec::new();
    for pair in edges.windows(2) {
        let whole = Element::at_rest([pair[0], pair[1]], pinned);
        let mut parts = vec![whole];
        // Gives the three elements that a mesh needs.
        while parts[0].width() > 0.3 * equation.length {
            parts = parts.iter().flat_map(Element::empty_halves).collect();
        }
        for part in parts {
            elements.push(data.fill(part, basis, effort)?);
        }
    }
    while elements.len() < enough && effort.spent < WORK_SHARE * effort.allowed {
        // The misfit of a wide element lasts longer.
        let harm = |element: &Element<N>| element.error * element.width();
        let candidates = elements.iter().enumerate();
        let worst = candidates
            .filter(|(_, element)| element.width() > min_width && element.error > tolerance)
            .max_by(|(_, first), (_, second)| harm(first).total_cmp(&harm(second)));
        let Some((index, element)) = worst else { break };
        let [left, right] = element.empty_halves().map(|half| data.fill(half, basis, effort));
        elements.splice(index..=index, [left?, right?]);
    }
    Ok(Mesh { elements, period: problem.is_periodic().then_some(equation.length) })
}

struct Data<'a> {
    pieces: Vec<Piece<'a>>,
    origin: f64,
    progress: &'a Progress,
}

impl Data<'_> {
    fn fill<const N: usize>(
        &self,
        element: Element<N>,
        basis: &Basis<N>,
        effort: &mut Effort,
    ) -> Result<Element<N>, Cancelled> {
        let first = self.pieces.partition_point(|piece| piece.high - self.origin <= element.low);
        let after = self.pieces.partition_point(|piece| piece.low - self.origin < element.high);
        let pieces = &self.pieces[first..after.max(first)];
        effort.spent += PIECE_COST * pieces.len() as f64;
        // A piece's part of the element in ξ, and its values at points of that part.
        let overlap = |piece: &Piece| {
            [piece.low, piece.high].map(|x| (x - self.origin).clamp(element.low, element.high))
        };
        let offsets = |piece: &Piece| overlap(piece).map(|x| x - (piece.low - self.origin));
        let part = |piece: &Piece| overlap(piece).map(|x| element.local(x));

        let level = pieces.first().map_or(0.0, |piece| piece.value(piece.low + offsets(piece)[0]));
        let mut series = [0.0; N];
        for piece in pieces {
            self.progress.check_cancelled()?;
            let values = piece.beyond(piece.low, basis.nodes_within(offsets(piece))).0;
            basis.project(part(piece), &values.map(|value| value - level), &mut series);
        }
        series[0] += level;

        let mut error = legendre::tail(&series);
        // The misfit is largest at the ends of a piece, which the nodes stop short of.
        let with_ends = |span: [f64; 2]| {
            let nodes = basis.nodes_within(span);
            from_fn::<_, N, _>(|k| if k % (N - 1) == 0 { span[k / (N - 1)] } else { nodes[k] })
        };
        for piece in pieces {
            self.progress.check_cancelled()?;
            let given = piece.beyond(piece.low, with_ends(offsets(piece))).0;
            let fitted = legendre::sums(&series, &with_ends(part(piece)));
            error = error.max(math::max_abs(&from_fn::<_, N, _>(|k| given[k] - fitted[k])));
        }
        Ok(Element { u: basis.values(&series), error, ..element })
    }
}

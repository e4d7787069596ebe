//! The tiled driver of the explicit three-point schemes, for periodic data or given end values.
//!
//! Each vector lane owns a contiguous stretch of the grid, so a node's neighbours are whole aligned
//! vectors and the update can run in place. A grid too large for the first-level cache is cut into
//! overlapping tiles, each of which takes many steps before the next is loaded.

use std::marker::PhantomData;
use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::ghosts::{self, Continuation};
use super::lanes::Lanes;
use super::simd::{self, MAX_LANES};
use crate::scheme::discretization::Ratios;
use crate::scheme::stepper::EndsAhead;
use crate::scheme::{StabilityNumbers, StepError, Stepper, Steps};
use crate::support::progress::Cancelled;

/// The most nodes stepped at once: 28 kB.
pub(in crate::scheme) const TILE: usize = 3584;
/// The overlap on each side of a tile. Its edges spoil one more node each step.
const HALO: usize = 96;
/// Few enough steps for a tile to take a few milliseconds at most.
const STEPS_BETWEEN_CHECKS: u64 = 1024;

/// An update in two stages, so that what two neighbours share is computed once.
pub(in crate::scheme) trait Stencil: Copy + 'static {
    /// Whether the flux is Godunov's, which by itself lets an end value act only where it enters.
    const IS_GODUNOV: bool = false;

    /// The quantity on the face between two nodes: by default λ times the numerical flux.
    fn face<S: Simd>(ratios: Ratios, left: Lanes<S>, right: Lanes<S>) -> Lanes<S>;

    /// The new value, from the old one and the faces beside it.
    #[inline(always)]
    fn node<S: Simd>(_: Ratios, west: Lanes<S>, u: Lanes<S>, east: Lanes<S>) -> Lanes<S> {
        u - (east - west)
    }
}

pub(in crate::scheme) struct ThreePoint<F> {
    numbers: StabilityNumbers,
    initial: Vec<f64>,
    /// Without one, the end nodes take the end values.
    continuation: Option<Continuation>,
    /// The ghosts on each side of `padded`.
    margin: usize,
    /// The state at the start of a round of steps.
    padded: Vec<f64>,
    tile: Vec<f64>,
    stencil: PhantomData<fn(F)>,
}

impl<F: Stencil> ThreePoint<F> {
    pub fn new(
        numbers: StabilityNumbers,
        initial: Vec<f64>,
        continuation: Option<Continuation>,
    ) -> Self {
        let margin = match continuation {
            None => 0,
            Some(_) if initial.len() + 2 <= TILE => 1,
            Some(_) => HALO,
        };
        let padded = vec![0.0; initial.len() + 2 * margin];
        let tile = vec![0.0; padded.len().min(TILE) + 2 * MAX_LANES];
        Self { numbers, initial, continuation, margin, padded, tile, stencil: PhantomData }
    }

    fn is_tiled(&self) -> bool {
        self.padded.len() > TILE
    }

    /// Takes no more steps than the halo is wide, if the grid is tiled.
    fn round(&mut self, state: &mut [f64], steps: Steps) -> Result<(), Cancelled> {
        ghosts::inside(&mut self.padded, self.margin).copy_from_slice(state);
        if let Some(continuation) = self.continuation {
            continuation.fill(&mut self.padded, self.margin);
        }
        let (is_tiled, length) = (self.is_tiled(), self.padded.len());
        let share = if is_tiled { TILE - 2 * HALO } else { TILE };
        let aligned = self.tile.as_ptr().align_offset(8 * MAX_LANES).min(MAX_LANES);
        for (index, output) in state.chunks_mut(share).enumerate() {
            steps.progress.check_cancelled()?;
            let start = self.margin + index * share;
            let window = start.saturating_sub(HALO)..(start + output.len() + HALO).min(length);
            let edges = match self.continuation {
                None => TileEnds::EndValues([window.start == 0, window.end == length]),
                Some(_) if is_tiled => TileEnds::EndValues([false; 2]),
                Some(continuation) => TileEnds::Ghosts(continuation),
            };
            simd::dispatch(Tile {
                kept: start - window.start..start - window.start + output.len(),
                input: &self.padded[window],
                output,
                space: &mut self.tile[aligned..],
                edges,
                ratios: self.numbers.ratios(steps.k),
                steps,
                stencil: self.stencil,
            });
        }
        Ok(())
    }
}

impl<F: Stencil> Stepper for ThreePoint<F> {
    fn initial_state(&self) -> Vec<f64> {
        self.initial.clone()
    }

    fn advance(&mut self, state: &mut [f64], steps: Steps) -> Result<(), StepError> {
        let most = if self.is_tiled() { HALO as u64 } else { STEPS_BETWEEN_CHECKS };
        let rounds = steps.count.div_ceil(most);
        let mut first = steps.first;
        for rounds_left in (1..=rounds).rev() {
            let count = (steps.first + steps.count - first).div_ceil(rounds_left);
            self.round(state, Steps { first, count, ..steps })?;
            first += count;
        }
        Ok(())
    }

    fn least_chunk(&self) -> u64 {
        HALO as u64
    }
}

/// How the first and last node of a tile are mended after each step.
#[derive(Clone, Copy)]
enum TileEnds {
    /// Whether each is an end of the grid. One that is not lies in a halo, and is left to spoil.
    EndValues([bool; 2]),
    Ghosts(Continuation),
}

struct Tile<'a, F> {
    input: &'a [f64],
    /// The nodes of `input` that `output` stands for.
    kept: Range<usize>,
    output: &'a mut [f64],
    space: &'a mut [f64],
    edges: TileEnds,
    ratios: Ratios,
    steps: Steps<'a>,
    stencil: PhantomData<fn(F)>,
}

impl<F: Stencil> WithSimd for Tile<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (lanes, last) = (S::F64_LANES, self.input.len() - 1);
        let rows = self.input.len().div_ceil(lanes);
        let space = &mut self.space[..rows * lanes];
        let place = |node: usize| node % rows * lanes + node / rows;

        space.fill(0.0);
        for (lane, stretch) in self.input.chunks(rows).enumerate() {
            space.chunks_exact_mut(lanes).zip(stretch).for_each(|(row, &u)| row[lane] = u);
        }

        let outermost = [0, place(last)];
        let sources = match self.edges {
            TileEnds::Ghosts(continuation) => {
                continuation.sources(1, last - 2).map(|node| place(node + 1))
            }
            TileEnds::EndValues(_) => outermost,
        };
        let mut ends = EndsAhead::EMPTY;
        for level in self.steps.levels() {
            sweep::<F, S>(simd, self.ratios, S::as_mut_simd_f64s(space).0);
            match self.edges {
                TileEnds::EndValues([false, false]) => {}
                TileEnds::EndValues(is_end) => {
                    let values = ends.next(&self.steps, level);
                    for side in (0..2).filter(|&side| is_end[side]) {
                        space[outermost[side]] = values[side];
                    }
                }
                TileEnds::Ghosts(continuation) => {
                    for side in 0..2 {
                        space[outermost[side]] = continuation.sign() * space[sources[side]];
                    }
                }
            }
        }

        for lane in 0..lanes {
            let [start, end] =
                [lane, lane + 1].map(|lane| (lane * rows).clamp(self.kept.start, self.kept.end));
            let stretch = &mut self.output[start - self.kept.start..end - self.kept.start];
            let held = space.chunks_exact(lanes).skip(start % rows);
            stretch.iter_mut().zip(held).for_each(|(u, row)| *u = row[lane]);
        }
    }
}

/// Steps all but the last of `rows`, given the first one's old values and west face. Returns the last one's.
#[inline(always)]
fn update<F: Stencil, S: Simd>(
    ratios: Ratios,
    rows: &mut [S::f64s],
    mut u: Lanes<S>,
    mut west: Lanes<S>,
) -> (Lanes<S>, Lanes<S>) {
    for row in 1..rows.len() {
        let next = Lanes { simd: u.simd, values: rows[row] };
        let east = F::face(ratios, u, next);
        rows[row - 1] = F::node(ratios, west, u, east).values;
        (u, west) = (next, east);
    }
    (u, west)
}

/// One step in place. A stretch's first node follows the last node of the lane before it.
#[inline(always)]
fn sweep<F: Stencil, S: Simd>(simd: S, ratios: Ratios, rows: &mut [S::f64s]) {
    let last = rows.len() - 1;
    let before = Lanes { simd, values: simd.rotate_right_f64s(rows[last], 1) };
    let after = Lanes { simd, values: simd.rotate_left_f64s(rows[0], 1) };
    let mut u = Lanes { simd, values: rows[0] };
    let mut west = F::face(ratios, before, u);
    // Unrolled, the speed no longer depends on where the linker happens to put the loop.
    const BLOCK: usize = 8;
    let mut row = 0;
    while let Some(block) = rows[row..].first_chunk_mut::<{ BLOCK + 1 }>() {
        (u, west) = update::<F, S>(ratios, block, u, west);
        row += BLOCK;
    }
    (u, west) = update::<F, S>(ratios, &mut rows[row..], u, west);
    rows[last] = F::node(ratios, west, u, F::face(ratios, u, after)).values;
}

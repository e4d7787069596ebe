//! A binary tree over the segments, so that the cost of a value hardly depends on their number.
//!
//! Each block knows how far F strays from its chord. That bounds G from below, which rules the block
//! out wherever its weight is negligible.

use std::convert::Infallible;
use std::ops::Range;
use std::sync::OnceLock;

use super::chord::Chord;
use super::condensed::Condensed;
use super::extended::ExtendedData;
use crate::support::progress::{Cancelled, Progress};

/// A tree over this many segments takes under 10 ms, and so need not be open to cancelling.
const QUICK: usize = 4096;

/// Small trees are built only when they are first used, since a field of random waves needs none.
#[derive(Debug)]
pub(super) struct Tree(OnceLock<Block>);

impl Tree {
    pub fn new(data: &ExtendedData, nu: f64, progress: &Progress) -> Result<Self, Cancelled> {
        if data.segments.len() <= QUICK {
            return Ok(Self(OnceLock::new()));
        }
        Ok(Self(Block::root(data, nu, &|| progress.check_cancelled())?.into()))
    }

    /// The block that holds all the data, for the same `data` and ν as before.
    pub fn root(&self, data: &ExtendedData, nu: f64) -> &Block {
        self.0.get_or_init(|| {
            let Ok(root) = Block::root(data, nu, &|| Ok::<_, Infallible>(()));
            root
        })
    }
}

#[derive(Debug)]
pub(super) struct Block {
    pub chord: Chord,
    /// Bounds on F less the chord.
    pub strays: [f64; 2],
    pub segments: Range<usize>,
    pub halves: Option<Box<[Block; 2]>>,
    pub condensed: Option<Box<Condensed>>,
}

impl Block {
    /// Stops as soon as `check` fails.
    fn root<E>(data: &ExtendedData, nu: f64, check: &dyn Fn() -> Result<(), E>) -> Result<Self, E> {
        // Larger leaves keep the tree of a very long file small, but a leaf that is not condensed
        // is visited segment by segment. 8192 and 32 are an empirical balance of memory and time.
        let leaf = (data.segments.len() / 8192).clamp(1, 32);
        Self::new(data, nu, 0..data.segments.len(), leaf, check)
    }

    fn new<E>(
        data: &ExtendedData,
        nu: f64,
        segments: Range<usize>,
        leaf: usize,
        check: &dyn Fn() -> Result<(), E>,
    ) -> Result<Self, E> {
        check()?;
        if segments.len() <= leaf {
            let held = &data.segments[segments.clone()];
            let parts: Vec<_> = held.iter().map(|segment| Chord::over(data, segment)).collect();
            let (chord, strays) = Chord::joining(&parts);
            let condensed = Condensed::from_segments(data, held, &chord, nu);
            return Ok(Self { chord, strays, segments, halves: None, condensed });
        }
        let middle = segments.start.midpoint(segments.end);
        let half = |segments| Self::new(data, nu, segments, leaf, check);
        let halves = Box::new([half(segments.start..middle)?, half(middle..segments.end)?]);
        let (chord, strays) =
            Chord::joining(&halves.each_ref().map(|half| (half.chord, half.strays)));
        let parts = halves.each_ref().map(|half| (&half.chord, half.condensed.as_deref()));
        let condensed = Condensed::from_halves(parts, &chord, nu);
        Ok(Self { chord, strays, segments, halves: Some(halves), condensed })
    }
}

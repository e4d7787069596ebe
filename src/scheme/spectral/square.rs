//! From the waves of u to those of u², on a grid fine enough that none is aliased.
//!
//! Real values go through a complex transform of half the length, two to a number. Only the forward
//! transform is planned: the inverse is the conjugate of the forward transform of the conjugate, and
//! squaring each part removes the outer conjugate. Its first step, which splits it in three, is taken
//! here. The values need not then be put in order, and each third is squared while it is in the cache.

mod passes;

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;
use pulp::bytemuck::cast_slice_mut;
use pulp::{Simd, WithSimd};
use rustfft::{Fft, FftPlanner};

use super::shared::Tables;
use crate::scheme::engine::simd::Aligned;
use crate::support::instructions::{dispatch, vectorised};
use crate::support::progress::{Cancelled, Progress};

/// On a grid this small all three thirds fit the cache, and one call for them all is quicker.
const MOST_POINTS_AT_ONCE: usize = 1024;

/// For any real u, as its complex waves from 0 to half the number of points.
pub(super) struct Square {
    /// Half the number of points.
    half: usize,
    /// How many complex numbers are transformed, squared and transformed back at a time.
    batch: usize,
    /// The real parts and then the imaginary ones. While the transforms run, their workspace.
    parts: Aligned,
    /// Complex numbers.
    thirds: Aligned,
    /// For one third.
    fft: Arc<dyn Fft<f64>>,
    /// e^(2πis/points) for the first half of the waves.
    turns: Turns,
    /// e^(−2πis/`half`) and its square, for the first third.
    twists: [Turns; 2],
}

/// Cosines and sines.
struct Turns(Arc<[Aligned; 2]>);

impl Turns {
    fn new(count: usize, angle: f64, progress: &Progress) -> Result<Self, Cancelled> {
        static IN_USE: Tables<[Aligned; 2]> = Tables::new();
        let make = || {
            let [mut cosines, mut sines] = [count; 2].map(Aligned::new);
            for (s, (cosine, sine)) in cosines.iter_mut().zip(&mut *sines).enumerate() {
                progress.check_cancelled()?;
                (*sine, *cosine) = (angle * s as f64).sin_cos();
            }
            Ok([cosines, sines])
        };
        IN_USE.find_or_make((count, angle), make).map(Self)
    }

    #[inline(always)]
    fn first(&self, count: usize) -> [&[f64]; 2] {
        [&self.0[0][..count], &self.0[1][..count]]
    }
}

/// The first `count` items and the last `count`.
#[inline(always)]
fn both_ends<T>(items: &mut [T], count: usize) -> (&mut [T], &mut [T]) {
    let (first, last) = items.split_at_mut(items.len() - count);
    (&mut first[..count], &mut last[..count])
}

/// The first `count` of the real parts and of the imaginary ones. Each starts on a cache line.
#[inline(always)]
fn split(parts: &mut [f64], count: usize) -> [&mut [f64]; 2] {
    let (real, imaginary) = parts.split_at_mut(parts.len() / 2);
    [&mut real[..count], &mut imaginary[..count]]
}

impl Square {
    /// `points` is a multiple of 6.
    pub fn new(points: usize, progress: &Progress) -> Result<Self, Cancelled> {
        let (half, third, angle) = (points / 2, points / 6, TAU / points as f64);
        progress.check_cancelled()?;
        let fft = FftPlanner::new().plan_fft_forward(third);
        let batch = if points <= MOST_POINTS_AT_ONCE { half } else { third };
        let room = (half + 1).max(batch + fft.get_outofplace_scratch_len());
        Ok(Self {
            half,
            batch,
            parts: Aligned::new(2 * room.next_multiple_of(8)),
            thirds: Aligned::new(points),
            fft,
            turns: Turns::new(half / 2 + 1, angle, progress)?,
            twists: [
                Turns::new(third, -2.0 * angle, progress)?,
                Turns::new(third, -4.0 * angle, progress)?,
            ],
        })
    }

    #[inline(always)]
    pub fn parts(&mut self) -> [&mut [f64]; 2] {
        split(&mut self.parts, self.half + 1)
    }

    /// Replaces the first `kept` waves, which are all that u has, with those of u², each times −2i·points.
    pub fn apply(&mut self, kept: usize, progress: &Progress) -> Result<(), Cancelled> {
        dispatch(Squaring(self, kept, progress))
    }
}

struct Squaring<'a>(&'a mut Square, usize, &'a Progress);

impl WithSimd for Squaring<'_> {
    type Output = Result<(), Cancelled>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self(square, kept, progress) = self;
        passes::mix::<S, true>(simd, square, kept);
        passes::thirds::<S, true>(simd, square);
        let (values, scratch) = square.parts.split_at_mut(2 * square.batch);
        let (fft, scratch) = (&square.fft, cast_slice_mut(scratch));
        for waves in square.thirds.chunks_exact_mut(values.len()) {
            progress.check_cancelled()?;
            fft.process_outofplace_with_scratch(
                cast_slice_mut(waves),
                cast_slice_mut(values),
                scratch,
            );
            values.iter_mut().for_each(|u| *u *= *u);
            fft.process_outofplace_with_scratch(
                cast_slice_mut(values),
                cast_slice_mut(waves),
                scratch,
            );
        }
        passes::thirds::<S, false>(simd, square);
        passes::mix::<S, false>(simd, square, kept);
        Ok(())
    }
}

/// For an odd u, as the imaginary parts of its waves, at half the cost.
///
/// A grid of P points that is moved along by a quarter of a cell makes, with its mirror image, an
/// even grid of 2P. On it wave P − s is taken for wave s, but a quarter turn away, so that the two
/// share one complex number and can be told apart afterwards.
pub(super) struct OddSquare {
    /// From 0 to P.
    pub waves: Vec<f64>,
    square: Square,
    /// How far the move turns each wave.
    turns: Turns,
}

impl OddSquare {
    /// `points` is P, a multiple of 6.
    pub fn new(points: usize, progress: &Progress) -> Result<Self, Cancelled> {
        Ok(Self {
            waves: vec![0.0; points + 1],
            square: Square::new(points, progress)?,
            turns: Turns::new(points / 2 + 1, TAU / (4 * points) as f64, progress)?,
        })
    }

    /// As [`Square::apply`].
    pub fn apply(&mut self, kept: usize, progress: &Progress) -> Result<(), Cancelled> {
        self.waves[kept..].fill(0.0);
        vectorised(
            #[inline(always)]
            || self.fold(),
        );
        self.square.apply(self.square.half + 1, progress)?;
        vectorised(
            #[inline(always)]
            || self.unfold(),
        );
        Ok(())
    }

    #[inline(always)]
    fn fold(&mut self) {
        let count = self.square.half + 1;
        let [real, imaginary] = self.square.parts();
        let (low, high) = (&self.waves[..count], &self.waves[count - 1..][..count]);
        let [cosines, sines] = self.turns.first(count);
        for (s, mirror) in (0..count).zip((0..count).rev()) {
            let folded =
                Complex64::new(cosines[s], sines[s]) * Complex64::new(-high[mirror], low[s]);
            (real[s], imaginary[s]) = (folded.re, folded.im);
        }
    }

    #[inline(always)]
    fn unfold(&mut self) {
        let half = self.square.half;
        let [real, imaginary] = self.square.parts();
        let [cosines, sines] = self.turns.first(half + 1);
        let unfolded = |s: usize| {
            Complex64::new(cosines[s], -sines[s]) * Complex64::new(real[s], imaginary[s])
        };
        self.waves[half] = unfolded(half).im;
        let (low, high) = both_ends(&mut self.waves, half);
        for (s, mirror) in (0..half).zip((0..half).rev()) {
            Complex64 { re: high[mirror], im: low[s] } = unfolded(s);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Wave s of the square of the waves given and their conjugates, times −2i·`points`.
    fn convolved(waves: &[Complex64], s: usize, points: usize) -> Complex64 {
        let wave = |s: i32| {
            let wave = waves.get(s.unsigned_abs() as usize).copied().unwrap_or_default();
            if s < 0 { wave.conj() } else { wave }
        };
        let others = -(waves.len() as i32)..=waves.len() as i32;
        others.map(|other| wave(other) * wave(s as i32 - other)).sum::<Complex64>()
            * Complex64::new(0.0, -2.0 * points as f64)
    }

    #[test]
    fn the_square_is_the_convolution_of_the_waves() {
        let (progress, rough) = (Progress::default(), |s: usize| ((s * s) as f64).sin());
        for points in (6..=150).step_by(6) {
            let waves: Vec<_> =
                (0..points / 3).map(|s| Complex64::new(rough(s + 7), rough(s))).collect();
            let mut square = Square::new(points, &progress).unwrap();
            square.parts().into_iter().for_each(|part| part.fill(f64::NAN));
            for (s, wave) in waves.iter().enumerate() {
                let [real, imaginary] = square.parts();
                (real[s], imaginary[s]) = (wave.re, wave.im);
            }
            square.apply(waves.len(), &progress).unwrap();
            let [real, imaginary] = square.parts();
            for s in 0..waves.len() {
                let gap = Complex64::new(real[s], imaginary[s]) - convolved(&waves, s, points);
                assert!(gap.norm() < 1e-12 * points as f64, "wave {s} of {points}");
            }

            let waves: Vec<_> =
                (0..2 * points / 3).map(|s| Complex64::new(0.0, rough(s))).collect();
            let mut square = OddSquare::new(points, &progress).unwrap();
            square.waves.iter_mut().zip(&waves).for_each(|(part, wave)| *part = wave.im);
            square.apply(waves.len(), &progress).unwrap();
            for s in 1..waves.len() {
                let gap = square.waves[s] - convolved(&waves, s, points).im;
                assert!(gap.abs() < 1e-12 * points as f64, "odd wave {s} of {points}");
            }
        }
    }
}

//! The passes over the waves on the way in to the transforms, and on the way out.

use std::ops::Range;

use pulp::bytemuck::{self, Pod};
use pulp::{Scalar, Simd};

use super::{Square, Turns, both_ends, split};
use crate::scheme::engine::lanes::Lanes;

/// The first `count` vectors. Slices of one length need no bounds checks in a loop.
#[inline(always)]
fn vectors<T: Pod>(values: &mut [f64], count: usize) -> &mut [T] {
    let values = &mut values[..count * (size_of::<T>() / size_of::<f64>())];
    &mut bytemuck::cast_slice_mut(values)[..count]
}

/// The same from `start` on, in each third of the values.
#[inline(always)]
fn three_of<T: Pod>(values: &mut [f64], start: usize, count: usize) -> [&mut [T]; 3] {
    let (first, rest) = values.split_at_mut(values.len() / 3);
    let (second, third) = rest.split_at_mut(first.len());
    [
        vectors(&mut first[start..], count),
        vectors(&mut second[start..], count),
        vectors(&mut third[start..], count),
    ]
}

impl Turns {
    #[inline(always)]
    fn vectors<S: Simd>(&self, waves: Range<usize>) -> [&[S::f64s]; 2] {
        let (count, [cosines, sines]) = (waves.len() / S::F64_LANES, self.first(waves.end));
        [
            &S::as_simd_f64s(&cosines[waves.start..]).0[..count],
            &S::as_simd_f64s(&sines[waves.start..]).0[..count],
        ]
    }
}

/// The real and the imaginary parts of some complex numbers.
type ComplexLanes<S> = [Lanes<S>; 2];

#[inline(always)]
fn load<S: Simd>(simd: S, [real, imaginary]: [&[S::f64s]; 2], s: usize) -> ComplexLanes<S> {
    [Lanes { simd, values: real[s] }, Lanes { simd, values: imaginary[s] }]
}

#[inline(always)]
fn product<S: Simd>([a, b]: ComplexLanes<S>, [c, d]: ComplexLanes<S>) -> ComplexLanes<S> {
    [a.mul_add(c, -(b * d)), a.mul_add(d, b * c)]
}

/// The transform of length three.
#[inline(always)]
fn butterfly<S: Simd>([a, b, c]: [ComplexLanes<S>; 3]) -> [ComplexLanes<S>; 3] {
    let (sum, gap, sine) =
        ([b[0] + c[0], b[1] + c[1]], [b[0] - c[0], b[1] - c[1]], 0.75_f64.sqrt());
    let mean = [sum[0].mul_add(-0.5, a[0]), sum[1].mul_add(-0.5, a[1])];
    [
        [a[0] + sum[0], a[1] + sum[1]],
        [gap[1].mul_add(sine, mean[0]), gap[0].mul_add(-sine, mean[1])],
        [gap[1].mul_add(-sine, mean[0]), gap[0].mul_add(sine, mean[1])],
    ]
}

/// The step between a transform and those of its three thirds. On the way in its factors follow
/// the transform of length three, and on the way out they precede it.
#[inline(always)]
pub(super) fn thirds<S: Simd, const IS_IN: bool>(simd: S, square: &mut Square) {
    let count = square.half / 3;
    let in_vectors = count - count % S::F64_LANES;
    thirds_over::<_, IS_IN>(simd, square, 0..in_vectors);
    if in_vectors < count {
        thirds_over::<_, IS_IN>(Scalar, square, in_vectors..count);
    }
    if !IS_IN {
        let [real, imaginary] = square.parts();
        (real[3 * count], imaginary[3 * count]) = (real[0], imaginary[0]);
    }
}

#[inline(always)]
fn thirds_over<S: Simd, const IS_IN: bool>(simd: S, square: &mut Square, waves: Range<usize>) {
    let (length, count) = (square.half / 3, waves.len() / S::F64_LANES);
    let [real, imaginary] = split(&mut square.parts, 3 * length);
    let real = three_of::<S::f64s>(real, waves.start, count);
    let imaginary = three_of::<S::f64s>(imaginary, waves.start, count);
    let thirds = three_of::<[S::f64s; 2]>(&mut square.thirds, 2 * waves.start, count);
    let twists =
        [square.twists[0].vectors::<S>(waves.clone()), square.twists[1].vectors::<S>(waves)];
    for s in 0..count {
        let twists = [load(simd, twists[0], s), load(simd, twists[1], s)];
        let mut waves = [twists[0]; 3];
        if IS_IN {
            for (part, wave) in waves.iter_mut().enumerate() {
                *wave = load(simd, [real[part], imaginary[part]], s);
            }
            for (third, [re, im]) in twisted(butterfly(waves), twists).into_iter().enumerate() {
                re.store_alternating(im, bytemuck::cast_slice_mut(&mut thirds[third][s]));
            }
        } else {
            for (third, wave) in waves.iter_mut().enumerate() {
                *wave = Lanes::load_alternating(simd, bytemuck::cast_slice(&thirds[third][s]));
            }
            for (part, [re, im]) in butterfly(twisted(waves, twists)).into_iter().enumerate() {
                (real[part][s], imaginary[part][s]) = (re.values, im.values);
            }
        }
    }
}

#[inline(always)]
fn twisted<S: Simd>(
    [a, b, c]: [ComplexLanes<S>; 3],
    twists: [ComplexLanes<S>; 2],
) -> [ComplexLanes<S>; 3] {
    [a, product(b, twists[0]), product(c, twists[1])]
}

/// Waves s and `half` − s together make the same two of the half-length transform, and the reverse.
/// On the way in they are conjugated first, and on the way out multiplied by −i afterwards.
#[inline(always)]
pub(super) fn mix<S: Simd, const IS_IN: bool>(simd: S, square: &mut Square, kept: usize) {
    let half = square.half;
    let pairs = half.div_ceil(2);
    let whole = |count: usize| count - count % S::F64_LANES;
    // The partners of the longest waves are not kept, and so are neither read nor made.
    let (alone, in_vectors) = (whole((half + 1 - kept).min(pairs)), whole(pairs));
    if IS_IN && kept <= half - alone {
        square.parts().into_iter().for_each(|part| part[kept..=half - alone].fill(0.0));
    }
    if alone > 0 {
        mix_over::<_, IS_IN, false>(simd, square, 0..alone);
    }
    if alone < in_vectors {
        mix_over::<_, IS_IN, true>(simd, square, alone..in_vectors);
    }
    if in_vectors < pairs {
        mix_over::<_, IS_IN, true>(Scalar, square, in_vectors..pairs);
    }
    // With an even `half`, the middle wave is its own partner.
    if half.is_multiple_of(2) {
        let [real, imaginary] = square.parts();
        let wave = [Lanes::one(real[pairs]), Lanes::one(imaginary[pairs])];
        let [[re, im], _] = mixed::<_, IS_IN>(wave, wave, [Lanes::one(0.0), Lanes::one(1.0)]);
        (real[pairs], imaginary[pairs]) = (re.only(), im.only());
    }
}

#[inline(always)]
fn mix_over<S: Simd, const IS_IN: bool, const KEEPS_BOTH: bool>(
    simd: S,
    square: &mut Square,
    waves: Range<usize>,
) {
    let count = waves.len() / S::F64_LANES;
    let [real, imaginary] = split(&mut square.parts, square.half + 1);
    let (low_re, high_re) = both_ends(real, waves.end);
    let (low_im, high_im) = both_ends(imaginary, waves.end);
    let (low_re, low_im) = (
        vectors::<S::f64s>(&mut low_re[waves.start..], count),
        vectors::<S::f64s>(&mut low_im[waves.start..], count),
    );
    let (high_re, high_im) = (vectors::<S::f64s>(high_re, count), vectors(high_im, count));
    let turns = square.turns.vectors::<S>(waves);
    for (s, mirror) in (0..count).zip((0..count).rev()) {
        let [re, im] = load(simd, [high_re, high_im], mirror);
        let high = if IS_IN && !KEEPS_BOTH {
            [re.constant(0.0); 2]
        } else {
            [re.reversed(), im.reversed()]
        };
        let low = load(simd, [low_re, low_im], s);
        let [low, high] = mixed::<_, IS_IN>(low, high, load(simd, turns, s));
        if IS_IN || KEEPS_BOTH {
            (high_re[mirror], high_im[mirror]) =
                (high[0].reversed().values, high[1].reversed().values);
        }
        (low_re[s], low_im[s]) = (low[0].values, low[1].values);
    }
}

#[inline(always)]
fn mixed<S: Simd, const IS_IN: bool>(
    low: ComplexLanes<S>,
    high: ComplexLanes<S>,
    [cosine, sine]: ComplexLanes<S>,
) -> [ComplexLanes<S>; 2] {
    // The sum and the difference of the lower wave and the conjugate of the higher.
    let (sum_re, gap_re) = (low[0] + high[0], low[0] - high[0]);
    let (sum_im, gap_im) = (low[1] - high[1], low[1] + high[1]);
    let (sum_im, gap_im) = if IS_IN { (-sum_im, -gap_im) } else { (sum_im, gap_im) };
    // The difference times i e^(−2πis/points).
    let [odd_re, odd_im] = product([gap_re, gap_im], [sine, cosine]);
    let (low, high) = ([sum_re - odd_re, sum_im - odd_im], [sum_re + odd_re, -(sum_im + odd_im)]);
    if IS_IN { [low, high] } else { [[low[1], -low[0]], [high[1], -high[0]]] }
}

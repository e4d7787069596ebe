//! Positive values on an even, periodic lattice, convolved with a Gaussian at any points.
//!
//! Lengths here are in spacings. At d past a node, node j further on has the weight
//! θⱼ exp(−(d − j)²/2v), which is θⱼ exp(−j²/2v) qʲ with q = exp(d/v), but for a common factor. So all
//! the points near one node share a polynomial in q, and each needs only one exponential.

use pulp::{Simd, WithSimd, bytemuck};

use super::CUTOFF;
use crate::support::instructions::dispatch;
use crate::support::math;

/// Points that are summed side by side: enough to hide the latency of Horner's rule.
const BATCH: usize = 16;

pub(super) struct Theta {
    /// ln θ but for a constant, since θ itself may span more than the range of `f64`.
    logarithms: Vec<f64>,
    /// The largest change of ln θ from one node to the next.
    steepest: f64,
}

impl Theta {
    pub fn new(logarithms: Vec<f64>) -> Self {
        let next = logarithms.iter().cycle().skip(1);
        let changes = logarithms.iter().zip(next).map(|(own, next)| (next - own).abs());
        Self { steepest: changes.fold(0.0, f64::max), logarithms }
    }
}

pub(super) struct Convolution<'a> {
    logarithms: &'a [f64],
    spacing: f64,
    /// 1/v.
    rate: f64,
    /// The points within half of this from a node share its polynomial.
    width: f64,
    /// How far from that node a term can matter.
    reach: usize,
}

/// The terms that matter about one node.
struct Polynomial<'a> {
    terms: &'a [f64],
    /// The j of the first.
    first: f64,
    /// The logarithm of the factor that has been taken out of them.
    log_scale: f64,
}

/// The convolution at one point, where θ is `weight`·exp(`log_factor`).
struct Sum {
    weight: f64,
    log_factor: f64,
    mean_distance: f64,
}

impl<'a> Convolution<'a> {
    /// `variance` is in the units of `period`, and at least the square of the spacing.
    pub fn new(Theta { logarithms, steepest }: &'a Theta, period: f64, variance: f64) -> Self {
        let spacing = period / logarithms.len() as f64;
        let variance = variance / (spacing * spacing);
        // The weight peaks no further off than θ can outgrow the Gaussian, nor than half a period.
        // Beyond that it falls at least as fast as the Gaussian does from its own peak.
        let to_peak = (steepest * variance).min(0.5 * logarithms.len() as f64);
        let reach = to_peak + 1.0 + (2.0 * CUTOFF * variance).sqrt();
        // Six deviations add 40% to the terms. The second bound keeps the powers of q within about
        // e^±200, so that nothing that matters overflows or turns subnormal.
        let width = (6.0 * variance.sqrt()).min(200.0 * variance / reach).floor().max(1.0);
        let reach = (reach + 0.5 * width).ceil() as usize;
        Self { logarithms, spacing, rate: variance.recip(), width, reach }
    }

    /// Replaces each distance into the period with ln θ there, but for a constant.
    pub fn logarithms(&self, places: &mut [f64]) {
        let read = |sum: Sum| sum.log_factor + sum.weight.ln();
        dispatch(Job { convolution: self, places, read });
    }

    /// Replaces each with `factor` times the mean of x − y under the weight.
    pub fn mean_distances(&self, places: &mut [f64], factor: f64) {
        let unit = factor * self.spacing;
        dispatch(Job { convolution: self, places, read: |sum: Sum| unit * sum.mean_distance });
    }

    #[inline(always)]
    fn convolve<S: Simd>(&self, simd: S, places: &mut [f64], read: impl Fn(Sum) -> f64) {
        let Self { spacing, rate, width, .. } = *self;
        // The spare places let a batch run over the end.
        let mut work = vec![0.0; 4 * (places.len() + BATCH)];
        let (inputs, outputs) = work.split_at_mut(2 * (places.len() + BATCH));
        let (centres, offsets) = inputs.split_at_mut(inputs.len() / 2);
        let (ratios, results) = outputs.split_at_mut(outputs.len() / 2);
        let (per_spacing, per_width) = (spacing.recip(), (spacing * width).recip());
        for ((place, centre), offset) in places.iter().zip(&mut *centres).zip(&mut *offsets) {
            *centre = (place * per_width + 0.5).floor() * width;
            *offset = place * per_spacing - *centre;
        }
        for (ratio, offset) in ratios.iter_mut().zip(&*offsets) {
            *ratio = math::exp(offset * rate);
        }
        let (mut room, mut start) = (vec![0.0; 2 * self.reach + 1], 0);
        for near in centres[..places.len()].chunk_by(|first, second| first == second) {
            let Polynomial { terms, first, log_scale } = self.about(near[0] as usize, &mut room);
            for start in (start..start + near.len()).step_by(BATCH) {
                let (d, q) = (&offsets[start..][..BATCH], &ratios[start..][..BATCH]);
                let [weights, slopes] = value_and_slope(simd, terms, q);
                for (i, result) in results[start..][..BATCH].iter_mut().enumerate() {
                    *result = read(Sum {
                        weight: weights[i],
                        log_factor: log_scale + d[i] * rate * (first - 0.5 * d[i]),
                        mean_distance: d[i] - (first + q[i] * slopes[i] / weights[i]),
                    });
                }
            }
            start += near.len();
        }
        places.copy_from_slice(&results[..places.len()]);
    }

    #[inline(always)]
    fn about<'r>(&self, centre: usize, room: &'r mut [f64]) -> Polynomial<'r> {
        let Self { logarithms, rate, width, reach, .. } = *self;
        let (nodes, mut filled) = (logarithms.len(), 0);
        while filled < room.len() {
            let rest = &logarithms[(centre % nodes + (nodes - reach % nodes) + filled) % nodes..];
            let count = rest.len().min(room.len() - filled);
            room[filled..][..count].copy_from_slice(&rest[..count]);
            filled += count;
        }
        for (index, term) in room.iter_mut().enumerate() {
            let j = f64::from(index as i32 - reach as i32);
            *term -= 0.5 * rate * j * j;
        }
        let (mut peak, mut top) = (0, f64::MIN);
        for (index, &term) in room.iter().enumerate() {
            if term > top {
                (peak, top) = (index as i32, term);
            }
        }
        // The most that moving off the centre can raise a term against its neighbour.
        let tilt = 0.5 * width * rate;
        for (index, term) in room.iter_mut().enumerate() {
            let matters = *term - top + tilt * f64::from((index as i32 - peak).abs()) > -CUTOFF;
            *term = if matters { *term - top } else { f64::NEG_INFINITY };
        }
        let start = room.iter().position(|term| term.is_finite()).unwrap_or(0);
        let end = room.iter().rposition(|term| term.is_finite()).unwrap_or(0);
        let terms = &mut room[start..=end];
        for term in terms.iter_mut() {
            *term = math::exp(*term);
        }
        Polynomial { terms, first: start as f64 - reach as f64, log_scale: top }
    }
}

/// Of a polynomial at [`BATCH`] places, by Horner's rule.
#[inline(always)]
fn value_and_slope<S: Simd>(simd: S, terms: &[f64], at: &[f64]) -> [[f64; BATCH]; 2] {
    let [mut places, mut values, mut slopes] = [[simd.splat_f64s(0.0); BATCH]; 3];
    let vectors = BATCH / S::F64_LANES;
    bytemuck::cast_slice_mut(&mut places[..vectors]).copy_from_slice(at);
    for &term in terms.iter().rev() {
        for i in 0..vectors {
            slopes[i] = simd.mul_add_e_f64s(slopes[i], places[i], values[i]);
            values[i] = simd.mul_add_e_f64s(values[i], places[i], simd.splat_f64s(term));
        }
    }
    let mut both = [[0.0; BATCH]; 2];
    both[0].copy_from_slice(bytemuck::cast_slice(&values[..vectors]));
    both[1].copy_from_slice(bytemuck::cast_slice(&slopes[..vectors]));
    both
}

struct Job<'a, Read> {
    convolution: &'a Convolution<'a>,
    places: &'a mut [f64],
    read: Read,
}

impl<Read: Fn(Sum) -> f64> WithSimd for Job<'_, Read> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        self.convolution.convolve(simd, self.places, self.read);
    }
}

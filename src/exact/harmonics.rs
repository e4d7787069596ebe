//! The Fourier coefficients of θ₀ = exp(−F/2ν) over one period.
//!
//! cₙ = (2/period) ∫ θ₀ exp(−inκ(y − start)) dy, and c₀ is the mean. An FFT would converge slowly at
//! kinks, so the integrals are summed over condensed blocks and Gauss panels that end at them. Only
//! a sum of waves is known to have none, and is sampled evenly.

use std::array::from_fn;
use std::f64::consts::TAU;

use num_complex::Complex64;

use super::blocks::{Block, Tree};
use super::condensed;
use super::extended::{ExtendedData, Segment};
use crate::problem::Piece;
use crate::problem::gauss::{self, Rule};
use crate::support::instructions::vectorised;
use crate::support::math::{self, max_abs};
use crate::support::progress::{Cancelled, Progress};

/// Data where θ₀ is below e⁻⁶⁰ = 1e-26 of its largest value are left out. That is ten decades below
/// rounding, since they may be far wider than the peak.
const NEGLIGIBLE: f64 = 60.0;

#[derive(Debug)]
pub(super) struct Harmonics {
    /// θ₀ = Re Σ cₙ exp(i n κ (x − start)). Zero ends make these Kutluay's cosine coefficients.
    pub coefficients: Vec<Complex64>,
    /// κ, the wave number of the first mode.
    pub wave_number: f64,
    /// The rounding error of each coefficient.
    pub noise: f64,
    /// The first mode after the mean that is not zero, or 0 if there is none.
    pub slowest: usize,
}

impl Harmonics {
    pub fn new(
        data: &ExtendedData,
        tree: &Tree,
        nu: f64,
        modes: usize,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let [start, end] = data.fitted.span();
        let [mut least, mut most] = [0.0_f64; 2];
        for piece in data.fitted.pieces() {
            progress.check_cancelled()?;
            for x in piece.zeros_of_derivative(0).chain([piece.high]) {
                let f = piece.antiderivative(x);
                [least, most] = [least.min(f), most.max(f)];
            }
        }
        let (period, wave_number) = (end - start, TAU / (end - start));
        let mut sums = HarmonicSums {
            data,
            progress,
            wave_number,
            nu,
            least,
            // θ₀ stays within a factor e of 1, and summing by parts scales the rounding by
            // max|u₀|/2νκ, which is held below 10.
            by_parts: most - least < 2.0 * nu && data.top_speed() < 20.0 * nu * wave_number,
            totals: vec![Complex64::ZERO; modes + 1],
            mass: 0.0,
            magnitude: 0.0,
        };
        // Beyond sixteen samples to a segment, Gauss panels are cheaper. Nothing bounds u₀ off the
        // real axis, so it cannot be sampled.
        let (fastest, limit) = (sums.fastest_mode(), 16.0 * data.segments.len() as f64);
        match data.even_samples(nu, |a| fastest * a, limit).filter(|_| !sums.by_parts) {
            Some(samples) => sums.add_samples(samples)?,
            None => sums.add_block(tree.root(data, nu))?,
        }

        let coefficient = |(n, total): (usize, &Complex64)| {
            let factor = Complex64::I / (2.0 * nu * wave_number * n as f64);
            match 2.0 * if sums.by_parts { total * factor } else { *total } / period {
                _ if n == 0 => Complex64::from(sums.mass / period),
                coefficient if data.is_odd => coefficient.re.into(),
                coefficient => coefficient,
            }
        };
        // The exponential turns a rounding error ε|F| into a relative one of ε|F|/2ν. A quarter of
        // that, and 4ε for the sum itself, are empirical typical sizes.
        let rounding = f64::EPSILON * (4.0 + max_abs(&[least, most]) / (8.0 * nu));
        let size = sums.magnitude / if sums.by_parts { 2.0 * nu * wave_number } else { 1.0 };
        let noise = rounding * size / period;
        let mut coefficients: Vec<_> = sums.totals.iter().enumerate().map(coefficient).collect();
        // Noise in a mode that the data lack would outlast the faster modes that they have.
        let lacking =
            coefficients.iter().skip(1).take_while(|mode| mode.norm() <= 32.0 * noise).count();
        coefficients[1..=lacking].fill(Complex64::ZERO);
        Ok(Self { coefficients, wave_number, noise, slowest: (lacking + 1) % (modes + 1) })
    }
}

struct HarmonicSums<'a> {
    data: &'a ExtendedData,
    progress: &'a Progress,
    wave_number: f64,
    nu: f64,
    /// The least value of F, which scales θ₀ to at most 1.
    least: f64,
    /// At large ν, θ₀ is so near 1 that only u₀θ₀ = −2νθ₀′ holds its digits, so that is what is summed.
    by_parts: bool,
    totals: Vec<Complex64>,
    /// The integral of θ₀, and of the magnitude of what is summed.
    mass: f64,
    magnitude: f64,
}

impl HarmonicSums<'_> {
    fn fastest_mode(&self) -> f64 {
        self.wave_number * self.totals.len() as f64
    }

    /// By the trapezium rule, on at least this many points.
    fn add_samples(&mut self, samples: usize) -> Result<(), Cancelled> {
        const AT_ONCE: usize = 16;
        let (fitted, samples) = (&self.data.fitted, samples.next_multiple_of(AT_ONCE));
        let [start, end] = fitted.span();
        let spacing = (end - start) / samples as f64;
        for first in (0..samples).step_by(AT_ONCE) {
            self.progress.check_cancelled()?;
            let offsets: [f64; AT_ONCE] = from_fn(|i| (first + i) as f64 * spacing);
            let f = offsets.map(|offset| fitted.antiderivative(start + offset));
            self.add(start, offsets, f, [spacing; _], [0.0; _]);
        }
        Ok(())
    }

    fn add_block(&mut self, block: &Block) -> Result<(), Cancelled> {
        self.progress.check_cancelled()?;
        let chord = &block.chord;
        let floor = chord.ends[0].min(chord.ends[1]) + block.strays[0];
        if floor - self.least > 2.0 * self.nu * NEGLIGIBLE {
            return Ok(());
        }
        let rate = chord.speed.abs() / (2.0 * self.nu) + self.fastest_mode();
        // e⁻³⁵ is 6e-16: the series may cancel, so its coefficients must be good to rounding.
        let is_smooth = condensed::log_error(rate * chord.half_width(), 0.0) < -35.0;
        if let Some(condensed) = block.condensed.as_ref().filter(|_| is_smooth) {
            let offsets = condensed::offsets(chord);
            let f = offsets.map(|offset| chord.ends[0] + chord.speed * offset);
            self.add(chord.span[0], offsets, f, condensed.weights, condensed.momenta);
            Ok(())
        } else if let Some(halves) = &block.halves {
            halves.iter().try_for_each(|half| self.add_block(half))
        } else {
            let segments = &self.data.segments[block.segments.clone()];
            segments.iter().try_for_each(|segment| self.add_segment(segment))
        }
    }

    fn add_segment(&mut self, segment: &Segment) -> Result<(), Cancelled> {
        let (piece, steepest) = (self.data.piece(segment), max_abs(&segment.slopes));
        let mut pending = vec![segment.span];
        while let Some([low, high]) = pending.pop() {
            self.progress.check_cancelled()?;
            let (middle, half) = (low.midpoint(high), 0.5 * (high - low));
            let ([u], [f]) = piece.values_and_antiderivatives([middle]);
            let swing = (u.abs() * half + 0.5 * steepest * half * half) / (2.0 * self.nu);
            if (f - self.least) / (2.0 * self.nu) - swing > NEGLIGIBLE {
                continue;
            }
            // Twice the change in the exponent, plus that in the phase, over half the panel. The
            // fine rule integrates exp(7is) to rounding, and the coarse one exp(0.04is − s²/4000),
            // whose second term is the limit on the curvature.
            let roughness = 2.0 * swing + self.fastest_mode() * half;
            let is_gentle = roughness < 0.04 && steepest * half * half < 1e-3 * self.nu;
            if roughness > 7.0 && low < middle && middle < high {
                pending.extend([[middle, high], [low, middle]]);
            } else if is_gentle && piece.is_straight() {
                self.add_panel(&gauss::COARSE, piece, low, half);
            } else {
                self.add_panel(&gauss::FINE, piece, low, half);
            }
        }
        Ok(())
    }

    fn add_panel<const N: usize>(&mut self, rule: &Rule<N>, piece: Piece, low: f64, half: f64) {
        let offsets = rule.nodes.map(|node| half * (1.0 + node));
        let (u, f) = piece.beyond(low, offsets);
        let weights = rule.weights.map(|weight| half * weight);
        self.add(low, offsets, f, weights, from_fn(|i| weights[i] * u[i]));
    }

    /// Adds points at the given distances past `low` and values of F.
    fn add<const N: usize>(
        &mut self,
        low: f64,
        offsets: [f64; N],
        f: [f64; N],
        weights: [f64; N],
        momenta: [f64; N],
    ) {
        let from_start = low - self.data.fitted.span()[0];
        let turns = offsets.map(|offset| Complex64::cis(-self.wave_number * (from_start + offset)));
        let theta = f.map(|f| ((self.least - f) / (2.0 * self.nu)).exp());
        let summed = if self.by_parts { momenta } else { weights };
        let (mut real, mut imaginary): ([f64; N], _) =
            (from_fn(|i| theta[i] * summed[i]), [0.0; N]);
        self.mass += theta.iter().zip(weights).map(|(theta, weight)| theta * weight).sum::<f64>();
        self.magnitude += real.iter().map(|term| term.abs()).sum::<f64>();
        // The parts are kept apart, so that the loop vectorises.
        let (cosines, sines) = (turns.map(|turn| turn.re), turns.map(|turn| turn.im));
        vectorised(
            #[inline(always)]
            || {
                for total in &mut self.totals {
                    *total += Complex64::new(math::sum(&real), math::sum(&imaginary));
                    for i in 0..N {
                        let turned = Complex64::new(real[i], imaginary[i])
                            * Complex64::new(cosines[i], sines[i]);
                        (real[i], imaginary[i]) = (turned.re, turned.im);
                    }
                }
            },
        );
    }
}

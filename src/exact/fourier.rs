//! The Fourier series (Kutluay et al. 1999, eq. 13), for zero ends and periodic data.
//!
//! θ = Σ cₙ exp(−ν(nκ)²t) exp(inκx) and u = −2ν θₓ/θ. It keeps its relative accuracy as u decays,
//! but cancels where θ is many decades below its largest value.

use std::array::from_fn;
use std::f64::consts::TAU;

use num_complex::Complex64;

use super::extended::ExtendedData;
use super::harmonics::Harmonics;
use crate::support::instructions::vectorised;
use crate::support::math;

/// A time that needs more modes than this is cheaper by the integral.
pub(super) const AUTOMATIC_MODES: usize = 64;
/// Only a limit on the cost: a series that needs more says so.
pub(super) const FORCED_MODES: usize = 512;
/// Errors relative to max|u₀|: what the automatic choice accepts, and what the program promises.
/// The factor of 100 between them is a margin, since the error is only estimated.
const TRUSTED: f64 = 1e-11;
const PROMISED: f64 = 1e-9;
/// Points that are summed side by side: enough to hide the latency of Horner's rule.
const BATCH: usize = 8;

pub(super) struct ColeSeries<'a> {
    data: &'a ExtendedData,
    nu: f64,
    t: f64,
    wave_number: f64,
    terms: Vec<Complex64>,
    /// Estimated errors in u, relative to max|u₀|.
    cancellation: f64,
    truncation: f64,
}

impl<'a> ColeSeries<'a> {
    /// The series at time `t`, if it can be trusted there or is `forced`.
    pub fn new(
        data: &'a ExtendedData,
        harmonics: &Harmonics,
        nu: f64,
        t: f64,
        forced: bool,
    ) -> Option<Self> {
        let Harmonics { coefficients, wave_number, noise, slowest } = harmonics;
        let rate = nu * t * wave_number * wave_number;
        // Mode n has decayed by exp(−rate·n²), and e⁻⁴² = 6e-19 is well below rounding. The 2 more
        // are mode 0 and a spare.
        let wanted = (42.0 / rate).sqrt().ceil() + 2.0;
        let is_cut_short = wanted > coefficients.len() as f64;
        // As u decays, the modes that matter are counted from the slowest that it has.
        let wanted = wanted.hypot(*slowest as f64);
        if is_cut_short && !forced {
            return None;
        }
        let decay: Vec<f64> = (0..coefficients.len().min(wanted as usize))
            .map(|n| (-rate * (n * n) as f64).exp())
            .collect();
        let terms = coefficients
            .iter()
            .zip(&decay)
            .map(|(coefficient, decay)| coefficient * decay)
            .collect();
        let mut series = Self {
            data,
            nu,
            t,
            wave_number: *wave_number,
            terms,
            cancellation: 0.0,
            truncation: 0.0,
        };

        // How far an error in mode n moves u: δu = −(u δθ + 2ν δθₓ)/θ, with |δθₓ| = nκ|δθ|.
        let speed = data.top_speed().max(f64::MIN_POSITIVE);
        // By Oleinik's bound, |u| is at most a period over t.
        let left = (TAU / (wave_number * t * speed)).min(1.0);
        let effect =
            |n: usize, error: f64| left * error + 2.0 * nu * wave_number * n as f64 * error / speed;
        let rounding: f64 =
            decay.iter().enumerate().map(|(n, decay)| effect(n, noise * decay)).sum();
        let least_theta = series.least_theta(if forced { f64::MIN } else { rounding / TRUSTED })?;
        series.cancellation = rounding / least_theta;
        if is_cut_short {
            // The modes left out are unknown, so the upper half of those kept stands in for them.
            let last_half = series.terms.iter().enumerate().skip(decay.len() / 2);
            series.truncation =
                last_half.map(|(n, term)| effect(n, term.norm()) / least_theta).sum();
        }
        (forced || series.cancellation <= TRUSTED).then_some(series)
    }

    /// `None` as soon as θ is found below `floor`.
    fn least_theta(&self, floor: f64) -> Option<f64> {
        // Four samples to the shortest wave find the least θ well enough for an estimate. Each batch
        // is spread over the period, so that the first usually shows a θ that is too small.
        let batches = (4 * self.terms.len()).div_ceil(BATCH);
        let phase = |sample| math::linspace_point([0.0, TAU], sample, batches * BATCH);
        let least = (0..batches).try_fold(f64::INFINITY, |least, batch| {
            let (theta, _) = self.sums::<BATCH>(from_fn(|i| phase(batch + i * batches)));
            Some(theta.into_iter().fold(least, f64::min)).filter(|least| *least >= floor)
        });
        least.map(|least| least.max(f64::MIN_POSITIVE))
    }

    /// θ and −θₓ/κ, by Horner's rule on separate real and imaginary parts, which vectorises.
    #[inline(always)]
    fn sums<const N: usize>(&self, phases: [f64; N]) -> ([f64; N], [f64; N]) {
        let turns = phases.map(Complex64::cis);
        let (cosines, sines) = (turns.map(|turn| turn.re), turns.map(|turn| turn.im));
        let turned = |[re, im]: &[[f64; N]; 2], i: usize| {
            [re[i] * cosines[i] - im[i] * sines[i], re[i] * sines[i] + im[i] * cosines[i]]
        };
        let [mut sum, mut derivative] = [[[0.0; N]; 2]; 2];
        for term in self.terms.iter().rev() {
            for i in 0..N {
                let [re, im] = turned(&derivative, i);
                (derivative[0][i], derivative[1][i]) = (re + sum[0][i], im + sum[1][i]);
                let [re, im] = turned(&sum, i);
                (sum[0][i], sum[1][i]) = (re + term.re, im + term.im);
            }
        }
        (sum[0], from_fn(|i| turned(&derivative, i)[1]))
    }

    #[inline(always)]
    fn values<const N: usize>(&self, x: [f64; N]) -> [f64; N] {
        let Self { data, nu, t, wave_number, .. } = *self;
        let (theta, fall) = self.sums(x.map(|x| wave_number * data.distance_into_period(x, t)));
        // A forced series can cancel to exactly nothing.
        let wave = |i: usize| {
            if theta[i] == 0.0 { 0.0 } else { 2.0 * nu * wave_number * fall[i] / theta[i] }
        };
        from_fn(|i| data.mean + wave(i))
    }

    pub fn value(&self, x: f64) -> f64 {
        self.values([x])[0]
    }

    pub fn fill(&self, u: &mut [f64], x: &[f64]) {
        let ((batches, rest), (places, others)) = (u.as_chunks_mut::<BATCH>(), x.as_chunks());
        vectorised(
            #[inline(always)]
            || {
                for (u, &x) in batches.iter_mut().zip(places) {
                    *u = self.values(x);
                }
            },
        );
        rest.iter_mut().zip(others).for_each(|(u, &x)| *u = self.value(x));
    }

    pub fn defect(&self) -> Option<String> {
        if self.cancellation + self.truncation <= PROMISED {
            None
        } else if self.truncation > self.cancellation {
            Some(format!("has not converged in {FORCED_MODES} terms"))
        } else if self.cancellation >= 0.1 {
            Some("has lost all its digits to cancellation".to_owned())
        } else {
            Some(format!("has lost digits to cancellation (error up to {:.0e})", self.cancellation))
        }
    }
}

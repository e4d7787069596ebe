//! The Fourier coefficients of θ₀ = exp(−F/2ν) over one period.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::continued::Continued;
use crate::number::{self, max_abs};
use crate::problem::Piece;
use crate::problem::gauss::{self, Rule};
use crate::watch::{Cancelled, Watch};

#[derive(Debug)]
pub(super) struct Harmonics {
    /// θ₀ = Re Σ cₙ exp(i n κ (x − start)). Zero ends make these Kutluay's cosine coefficients.
    pub coefficients: Vec<Complex64>,
    /// κ, the wave number of the first mode.
    pub wave_number: f64,
    /// The rounding error of each coefficient.
    pub noise: f64,
}

impl Harmonics {
    pub fn new(data: &Continued, nu: f64, modes: usize, watch: &Watch) -> Result<Self, Cancelled> {
        let [start, end] = data.profile.span();
        let turning_values = data.profile.pieces().flat_map(|piece| {
            [piece.low, piece.high]
                .into_iter()
                .chain(piece.zeros_of_derivative(0))
                .map(move |x| piece.antiderivative(x))
        });
        let [least, most] = number::extent(turning_values).unwrap_or_default();
        let mut sums = Sums {
            start,
            wave_number: TAU / (end - start),
            nu,
            least,
            // At large ν, θ₀ is so near 1 that only θ₀ − 1 holds its digits.
            level: if most - least < 2.0 * nu { 1.0 } else { 0.0 },
            totals: vec![Complex64::ZERO; modes + 1],
            magnitude: 0.0,
        };
        for stretch in &data.stretches {
            sums.add_stretch(
                data.profile.piece(stretch.piece),
                stretch.span,
                max_abs(&stretch.slopes),
                watch,
            )?;
        }
        let mut coefficients: Vec<_> =
            sums.totals.iter().map(|total| 2.0 * total / (end - start)).collect();
        coefficients[0] = 0.5 * coefficients[0] + sums.level;
        if data.is_odd {
            coefficients.iter_mut().for_each(|coefficient| coefficient.im = 0.0);
        }
        // Rounding in F is magnified by the exponential.
        let rounding = f64::EPSILON * (4.0 + max_abs(&[least, most]) / (8.0 * nu));
        Ok(Self {
            coefficients,
            wave_number: sums.wave_number,
            noise: rounding * sums.magnitude / (end - start),
        })
    }
}

struct Sums {
    start: f64,
    wave_number: f64,
    nu: f64,
    /// The least value of F, which scales θ₀ to at most 1.
    least: f64,
    level: f64,
    totals: Vec<Complex64>,
    magnitude: f64,
}

impl Sums {
    fn add_stretch(
        &mut self,
        piece: Piece,
        span: [f64; 2],
        steepest: f64,
        watch: &Watch,
    ) -> Result<(), Cancelled> {
        let fastest_mode = self.wave_number * self.totals.len() as f64;
        let mut pending = vec![span];
        while let Some([low, high]) = pending.pop() {
            watch.check()?;
            let (middle, half) = (low.midpoint(high), 0.5 * (high - low));
            let ([u], [f]) = piece.values_and_antiderivatives([middle]);
            let swing = (u.abs() * half + 0.5 * steepest * half * half) / (2.0 * self.nu);
            if (f - self.least) / (2.0 * self.nu) - swing > 60.0 {
                continue;
            }
            let roughness = 2.0 * swing + fastest_mode * half;
            if roughness > 7.0 && half > 1e-7 / self.wave_number {
                pending.extend([[middle, high], [low, middle]]);
            } else if roughness < 0.04
                && steepest * half * half < 1e-3 * self.nu
                && piece.is_straight()
            {
                self.add_panel(&gauss::COARSE, piece, middle, half);
            } else {
                self.add_panel(&gauss::FINE, piece, middle, half);
            }
        }
        Ok(())
    }

    fn add_panel<const N: usize>(&mut self, rule: &Rule<N>, piece: Piece, middle: f64, half: f64) {
        let x = rule.nodes.map(|node| middle + half * node);
        let (_, f) = piece.values_and_antiderivatives(x);
        let turns = x.map(|x| Complex64::cis(-self.wave_number * (x - self.start)));
        let mut terms: [Complex64; N] = std::array::from_fn(|i| {
            let exponent = ((self.least - f[i]) / (2.0 * self.nu)).min(0.0);
            let theta = if self.level == 0.0 { exponent.exp() } else { exponent.exp_m1() };
            (half * rule.weights[i] * theta).into()
        });
        self.magnitude += terms.iter().map(|term| term.re.abs()).sum::<f64>();
        for total in &mut self.totals {
            *total += terms.iter().sum::<Complex64>();
            terms.iter_mut().zip(turns).for_each(|(term, turn)| *term *= turn);
        }
    }
}

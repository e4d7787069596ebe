//! Sixteen points that stand in for all the data in a block, in any integral with a smooth kernel.
//!
//! θ₀ = exp(−chord/2ν) · exp(−(F − chord)/2ν). The first factor is smooth and joins the kernel.
//! The second holds every kink, and is integrated once against the kernel's interpolating polynomials.
//! That is product integration: ∫ K·second dy ≈ Σ K(yᵢ) wᵢ, with wᵢ = ∫ ℓᵢ·second dy and ℓᵢ the
//! Lagrange polynomials of the Chebyshev nodes yᵢ. The weights depend on ν, but not on x or t.

use std::array::from_fn;

use super::chord::Chord;
use super::extended::{ExtendedData, Segment};
use crate::problem::Piece;
use crate::problem::chebyshev::{self, Moments, TERMS};
use crate::problem::gauss::{self, Rule};
use crate::support::math::max_abs;

/// Weights at the block's Chebyshev nodes.
#[derive(Debug)]
pub(super) struct Condensed {
    /// For integrals of θ₀ times a kernel.
    pub weights: [f64; TERMS],
    /// For integrals of u₀θ₀ times a kernel.
    pub momenta: [f64; TERMS],
}

/// The logarithm of the relative error in interpolating exp(linear·s + quadratic·s²) on [−1, 1].
pub(super) fn log_error(linear: f64, quadratic: f64) -> f64 {
    // A function of size M on the Bernstein ellipse of radius ρ is interpolated at 16 nodes to
    // within a few times Mρ⁻¹⁶. With ρ = 12, |s| ≤ (ρ + 1/ρ)/2 ≈ 6 there, |s²| < 37, and 16 ln ρ ≈
    // 40. Any ρ gives a bound; the best is about 32/linear, and 12 suits the blocks that barely
    // pass.
    6.0 * linear + 37.0 * quadratic - 40.0
}

/// How far the nodes lie from the start of a block.
pub(super) fn offsets(chord: &Chord) -> [f64; TERMS] {
    chebyshev::nodes().map(|node| chord.half_width() * (1.0 + node))
}

impl Condensed {
    /// `None` where the second factor is too steep to integrate in one panel a segment.
    pub fn from_segments(
        data: &ExtendedData,
        segments: &[Segment],
        chord: &Chord,
        nu: f64,
    ) -> Option<Box<Self>> {
        let mut sums = MomentSums::default();
        for segment in segments {
            let (piece, half) = (data.piece(segment), 0.5 * (segment.span[1] - segment.span[0]));
            let excess = max_abs(&segment.values.map(|u| u - chord.speed));
            let exponent_change = (excess + max_abs(&segment.slopes) * half) * half / (2.0 * nu);
            // The fine rule is exact to degree 31. The Lagrange polynomials take 15, and the other
            // 16 hold eˢ to rounding. The coarse rule has only 7, so it needs both factors nearly
            // constant: its limits of 2e-3 and a sixteenth of the block are empirical.
            if nu == 0.0 || exponent_change > 1.0 {
                return None;
            } else if piece.is_straight()
                && exponent_change < 2e-3
                && 16.0 * half < chord.half_width()
            {
                sums.add_panel(&gauss::COARSE, piece, segment.span, chord, nu);
            } else {
                sums.add_panel(&gauss::FINE, piece, segment.span, chord, nu);
            }
        }
        sums.finish()
    }

    /// `None` where the halves' chords differ too much from the whole's.
    pub fn from_halves(
        halves: [(&Chord, Option<&Self>); 2],
        chord: &Chord,
        nu: f64,
    ) -> Option<Box<Self>> {
        let mut sums = MomentSums::default();
        for (part, condensed) in halves {
            let (condensed, tilt) = (condensed?, part.speed - chord.speed);
            // A half's weights move to the whole's chord by a factor exp(−tilt·y/2ν), which its
            // nodes must interpolate along with the kernel. This keeps it within e^±½, an empirical
            // margin.
            if tilt.abs() * part.half_width() > nu {
                return None;
            }
            let (offsets, gap) = (offsets(part), part.ends[0] - chord.at(part.span[0]));
            let factors = offsets.map(|offset| (-(gap + tilt * offset) / (2.0 * nu)).exp());
            sums.add(
                chord,
                offsets.map(|offset| part.span[0] - chord.span[0] + offset),
                from_fn(|i| factors[i] * condensed.weights[i]),
                from_fn(|i| factors[i] * condensed.momenta[i]),
            );
        }
        sums.finish()
    }
}

#[derive(Default)]
struct MomentSums {
    weights: Moments,
    momenta: Moments,
}

impl MomentSums {
    fn add_panel<const N: usize>(
        &mut self,
        rule: &Rule<N>,
        piece: Piece,
        [low, high]: [f64; 2],
        chord: &Chord,
        nu: f64,
    ) {
        let half = 0.5 * (high - low);
        let offsets = rule.nodes.map(|node| half * (1.0 + node));
        let (u, f) = piece.beyond(low, offsets);
        let offsets = offsets.map(|offset| low - chord.span[0] + offset);
        let weights: [f64; N] = from_fn(|i| {
            let deviation = f[i] - chord.ends[0] - chord.speed * offsets[i];
            half * rule.weights[i] * (-deviation / (2.0 * nu)).exp()
        });
        self.add(chord, offsets, weights, from_fn(|i| weights[i] * u[i]));
    }

    fn add<const N: usize>(
        &mut self,
        chord: &Chord,
        offsets: [f64; N],
        weights: [f64; N],
        momenta: [f64; N],
    ) {
        let s = offsets.map(|offset| offset / chord.half_width() - 1.0);
        self.weights.add(s, weights);
        self.momenta.add(s, momenta);
    }

    /// `None` if ν is so small that rounding error in F has overflowed.
    fn finish(self) -> Option<Box<Condensed>> {
        let (weights, momenta) = (self.weights.weights(), self.momenta.weights());
        max_abs(&weights).is_finite().then(|| Box::new(Condensed { weights, momenta }))
    }
}

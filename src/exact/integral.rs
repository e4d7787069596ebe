//! The Hopf–Cole integral (Islam et al. 2014, eq. 13), for any ν > 0.
//!
//! u = ∫ u₀(y) w dy / ∫ w dy with w = exp(−(G − min G)/2ν). This is the paper's form integrated by parts,
//! which avoids dividing by a small t. Panels march outward from every peak of w that matters.

use super::characteristics::{Characteristics, Foot, Leg, lowest};
use super::entropy;
use crate::problem::gauss::{self, Rule};

/// Weights below e⁻³⁶ of the largest are dropped.
const CUTOFF: f64 = 36.0;
/// How much the exponent may change over one panel at the peak. Panels lower down may span more.
const PANEL_SPAN: f64 = 18.0;

pub(super) fn value(characteristics: &Characteristics, x: f64) -> f64 {
    let Characteristics { data, nu, t, legs, .. } = characteristics;
    let x = data.reduce(x, *t);
    let mut feet = characteristics.feet(x);
    let Some(&best) = lowest(&feet) else { return f64::NAN };
    let peak_is_too_narrow = (nu * t).sqrt() <= 1e-14 * best.y.abs();
    if peak_is_too_narrow || *nu <= 4.0 * characteristics.rounding(&best, x) {
        return data.mean + entropy::speed_of_lowest(characteristics, &feet, x);
    }
    feet.retain(|foot| foot.g - best.g < 2.0 * nu * CUTOFF);

    let mut sums = Sums { characteristics, x, best, weight: 0.0, moment: 0.0 };
    let mut covered = legs[0].span[0];
    for (index, foot) in feet.iter().enumerate() {
        sums.march(foot, covered);
        let limit = feet.get(index + 1).map_or(legs[legs.len() - 1].span[1], |next| next.y);
        covered = sums.march(foot, limit);
    }
    data.mean + best.speed + if sums.weight > 0.0 { sums.moment / sums.weight } else { 0.0 }
}

struct Sums<'a> {
    characteristics: &'a Characteristics<'a>,
    x: f64,
    best: Foot,
    weight: f64,
    /// Of u₀ less the speed at the highest peak, so that level data stay exactly level.
    moment: f64,
}

impl Sums<'_> {
    /// Integrates from a peak towards `limit` until the weight is negligible, and returns how far it got.
    fn march(&mut self, from: &Foot, limit: f64) -> f64 {
        let Characteristics { nu, legs, .. } = self.characteristics;
        let (rightward, mut index, mut y) = (limit > from.y, from.leg, from.y);
        let direction = if rightward { 1.0 } else { -1.0 };
        while let Some(leg) = legs.get(index).filter(|_| y != limit) {
            let stop = if rightward { leg.span[1].min(limit) } else { leg.span[0].max(limit) };
            if direction * (stop - y) <= 0.0 {
                index = index.wrapping_add_signed(direction as isize);
                continue;
            }
            let (g, slope) = self.characteristics.g(leg, self.x, y);
            let depth = (g - self.best.g) / (2.0 * nu);
            if depth > CUTOFF || depth.is_nan() {
                break;
            }
            // The exponent changes by at most linear·d + quadratic·d² over a distance d.
            let (linear, quadratic) = (slope.abs() / (2.0 * nu), leg.curvature / (4.0 * nu));
            let allowed = PANEL_SPAN + depth.max(0.0);
            let width = 2.0 * allowed / (linear + linear.hypot(2.0 * (quadratic * allowed).sqrt()));
            let width = width.max(4.0 * f64::EPSILON * y.abs()).max(f64::MIN_POSITIVE);
            let next = if width < (stop - y).abs() { y + direction * width } else { stop };
            let width = (next - y).abs();
            let is_gentle = linear * width < 0.1 && quadratic * width * width < 1e-3;
            if is_gentle && self.characteristics.piece(leg).is_straight() {
                self.add_panel(&gauss::COARSE, leg, [y, next]);
            } else {
                self.add_panel(&gauss::FINE, leg, [y, next]);
            }
            y = next;
        }
        y
    }

    fn add_panel<const N: usize>(&mut self, rule: &Rule<N>, leg: &Leg, [from, to]: [f64; 2]) {
        let Characteristics { nu, t, .. } = self.characteristics;
        let half = 0.5 * (to - from);
        let offsets = rule.nodes.map(|node| half * (1.0 + node));
        let piece = self.characteristics.piece(leg);
        let (u, f) =
            piece.values_and_antiderivatives(offsets.map(|offset| from - leg.shift + offset));
        let exponents: [f64; N] = std::array::from_fn(|i| {
            (self.best.g - f[i] - (from - self.x + offsets[i]).powi(2) / (2.0 * t)) / (2.0 * nu)
        });
        for i in 0..N {
            let weight = half.abs() * rule.weights[i] * exponents[i].exp();
            self.weight += weight;
            self.moment += weight * (u[i] - self.best.speed);
        }
    }
}

//! The entropy solution at ν = 0, by the Lax–Oleinik formula.
//!
//! u = (x − y)/t at the y that minimises G. On a shock two y tie, and the value is the mean of the two sides.

use super::characteristics::{Characteristics, Foot, SegmentInReach, lowest};
use super::extended::Segment;
use crate::support::math;
use crate::support::math::max_abs;

pub(super) fn value(characteristics: &Characteristics, x: f64) -> f64 {
    let Characteristics { data, t, .. } = *characteristics;
    let segments =
        Characteristics { nu: 0.0, ..*characteristics }.reach(data.reduce(x, t)).segments;
    let mut feet: Vec<Foot> = Vec::new();
    for segment in &segments {
        feet.extend(segment.foot().into_iter().chain(segment.fan()));
        // Where a whole ramp collapses at once, rounding must not hide either of its ends.
        feet.extend((0..2).filter(|&end| arrives(segment, end)).map(|end| at_end(segment, end)));
    }
    let any_end =
        || lowest(segments.iter().flat_map(|segment| [at_end(segment, 0), at_end(segment, 1)]));
    let Some(best) = lowest(feet.iter().copied()).or_else(any_end) else { return f64::NAN };
    let slack = best.rounding + data.rounding();
    // The roundings are estimates and not bounds, so a tie has an empirical margin of 8.
    let tied = feet.iter().filter(|foot| foot.g - best.g <= 8.0 * (foot.rounding + slack));
    let [slowest, fastest] = math::extent(tied.map(|foot| foot.speed)).unwrap_or([best.speed; 2]);
    let speed = slowest.midpoint(fastest);
    data.mean
        + segments
            .iter()
            .find_map(|segment| at_breaking(segment, speed, data.top_speed()))
            .unwrap_or(speed)
}

/// Where a shock is born X − x has a triple root, which a solve finds to only a third of the digits.
/// But that root is an inflection of u₀, and so an end of a segment.
fn at_breaking(segment: &SegmentInReach, rough_speed: f64, top_speed: f64) -> Option<f64> {
    let Segment { span, values, slopes, .. } = *segment.data;
    // X′ and X − x must vanish, and the speed must be the one that was found. That is good to ε^⅓ ≈
    // 6e-6, hence 1e-4. The 1e-5 and the 16 roundings are empirical margins.
    let is_root = |&end: &usize| {
        (1.0 + segment.t * slopes[end]).abs() < 1e-5
            && segment.residuals()[end].abs()
                <= 16.0 * f64::EPSILON * (span[end].abs() + segment.t * top_speed)
            && (values[end] - rough_speed).abs() < 1e-4 * top_speed
    };
    (0..2).find(is_root).filter(|_| !segment.piece.is_straight()).map(|end| values[end])
}

/// Whether the characteristic from an end of the segment is at x, to within rounding.
fn arrives(segment: &SegmentInReach, end: usize) -> bool {
    let size = max_abs(&[segment.x, segment.data.span[end]]);
    let travel = (segment.t * segment.data.values[end]).abs();
    // At tiny t the rounding of x exceeds the distance travelled, and both sides of a jump would
    // seem to arrive. The second limit prevents that. Both factors are empirical margins.
    segment.residuals()[end].abs() <= (8.0 * f64::EPSILON * size).min(1e-10 * travel)
}

fn at_end(segment: &SegmentInReach, end: usize) -> Foot {
    segment.foot_at(segment.data.span[end], segment.data.values[end])
}

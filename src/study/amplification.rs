//! A scheme's stable region, and what one step does to each wave.

use std::f64::consts::{PI, TAU};

use crate::scheme::{FrozenState, Scheme, StabilityNumbers};
use crate::support::math;
use crate::support::progress::{Cancelled, Progress};

/// The (Courant, r) of the slowest and the fastest data, the one of greater size last.
pub(crate) fn points(numbers: StabilityNumbers) -> [[f64; 2]; 2] {
    let mut speeds = numbers.speeds;
    speeds.sort_by(|first, second| first.abs().total_cmp(&second.abs()));
    speeds.map(|speed| [speed * numbers.k / numbers.h, numbers.r()])
}

/// The angle φ of a wave, the size of the scheme's factor for the worse of the two speeds, and the exact one.
#[cfg(any(feature = "gui", test))]
pub(crate) fn factors(
    scheme: &Scheme,
    numbers: StabilityNumbers,
) -> impl Iterator<Item = [f64; 3]> {
    math::linspace([0.0, PI], 180).map(move |angle| {
        let size = |[c, _]: [f64; 2]| scheme.growth(FrozenState::new(numbers, c), angle);
        [angle, math::max_abs(&points(numbers).map(size)), (-numbers.r() * angle * angle).exp()]
    })
}

/// The angle φ of a wave, and the size of the scheme's factor at the data's greatest speed.
pub(crate) fn factors_at_top_speed(scheme: &Scheme, numbers: StabilityNumbers) -> Vec<[f64; 2]> {
    let frozen = FrozenState::new(numbers, points(numbers)[1][0]);
    math::linspace([0.0, PI], 180).map(|angle| [angle, scheme.growth(frozen, angle)]).collect()
}

/// The angle φ of a wave, and its speed in the scheme over its true speed, at the data's greatest speed.
///
/// A step should turn the wave by −cφ. There are no points if nothing moves, or if the scheme steps
/// a transform of u in which nothing does.
pub(crate) fn phase_speeds(scheme: &Scheme, numbers: StabilityNumbers) -> Vec<[f64; 2]> {
    let [_, [c, _]] = points(numbers);
    let factor = |c: f64, angle| scheme.factor(FrozenState::new(numbers, c), angle);
    if c == 0.0 || factor(c, 1.0).im == 0.0 && factor(c, 2.0).im == 0.0 {
        return Vec::new();
    }
    let speeds = math::linspace([0.0, PI], 180).skip(1).scan(0.0, |turn: &mut f64, angle| {
        // The branch of the argument that is nearest to the last one keeps the curve continuous.
        let argument = factor(c, angle).arg();
        *turn = argument + TAU * ((*turn - argument) / TAU).round();
        Some([angle, -*turn / (c * angle)])
    });
    speeds.collect()
}

/// The outline of the stable region within |c| ≤ `reach[0]` and 0 ≤ r ≤ `reach[1]`, traced along rays.
pub(crate) fn region(
    scheme: &Scheme,
    numbers: StabilityNumbers,
    reach: [f64; 2],
    progress: &Progress,
) -> Result<Vec<[f64; 2]>, Cancelled> {
    // Every built-in region can be seen whole from the first. A typed one may be lower, one-sided or empty.
    const CENTRES: [[f64; 2]; 6] =
        [[0.0, 0.2], [0.0, 0.05], [0.3, 0.05], [-0.3, 0.05], [0.0, 0.005], [0.5, 0.0]];
    const RAYS: usize = 360;
    let is_stable = |[c, r]: [f64; 2]| scheme.is_stable_at(numbers, r, c);
    let is_inside = |&[c, r]: &[f64; 2]| is_stable([c - 0.02, r]) && is_stable([c + 0.02, r]);
    let Some(centre) = CENTRES.into_iter().find(is_inside) else { return Ok(Vec::new()) };
    let corners = [[-1.0, 0.0], [1.0, 0.0], [-1.0, 0.5], [1.0, 0.5], [0.0, 0.5]].into_iter();
    let corners =
        corners.chain([-reach[0], reach[0]].into_iter().flat_map(|c| [[c, 0.0], [c, reach[1]]]));
    let through_corners =
        corners.map(|[c, r]| (r - centre[1]).atan2(c - centre[0]).rem_euclid(TAU));
    let even = math::linspace([0.0, TAU], RAYS)
        .map(|turn| turn.sin().atan2(3.0 * turn.cos()).rem_euclid(TAU));
    let mut angles: Vec<f64> = even.chain(through_corners).collect();
    angles.sort_by(f64::total_cmp);
    let edge = |angle: f64| {
        progress.check_cancelled()?;
        let (sin, cos) = angle.sin_cos();
        let point =
            |distance: f64| [centre[0] + distance * cos, (centre[1] + distance * sin).max(0.0)];
        let height = if sin > 0.0 { reach[1] - centre[1] } else { centre[1] };
        let farthest = (reach[0] / cos.abs()).min(height / sin.abs());
        let is_stable = |distance| is_stable(point(distance));
        Ok(point(if is_stable(farthest) {
            farthest
        } else {
            math::bisect([0.0, farthest], 13, is_stable)[0]
        }))
    };
    angles.into_iter().map(edge).collect()
}

//! Points for drawing the reference solution: few where it is straight, many at a shock.
//!
//! An interval is halved while its middle strays from its chord, or while it is steep.

use super::TimeSlice;
use crate::exact::ThetaCache;
use crate::support::math;
use crate::support::progress::{Cancelled, Progress};

/// To start with: one to every few pixels.
const INTERVALS: usize = 256;
/// Down to 6e-8 of the span, so that a jump is drawn upright.
const HALVINGS: usize = 16;
/// Bounds the time that wildly oscillating data take.
const MAX_POINTS: usize = 6000;

impl TimeSlice<'_> {
    /// The curve over `span`, straying from the solution by about a tenth of a pixel at most.
    pub fn curve(&self, span: [f64; 2], progress: &Progress) -> Result<Vec<[f64; 2]>, Cancelled> {
        let mut cache = ThetaCache::default();
        let mut points_at = |x: Vec<f64>| {
            let u = self.cached_values(&x, &mut cache, progress)?.u;
            Ok(x.into_iter().zip(u).map(<[f64; 2]>::from).collect::<Vec<_>>())
        };
        let mut points = points_at(math::linspace(span, INTERVALS).collect())?;
        let [low, high] = math::extent(points.iter().map(|point| point[1])).unwrap_or_default();
        // A tenth of a pixel on a plot 500 high. The second term ignores rounding on a level curve.
        let tolerance = 2e-4 * (high - low) + 1e-12 * high.abs();
        let mut open: Vec<_> = points.windows(2).map(|pair| [pair[0], pair[1]]).collect();
        for _ in 0..HALVINGS {
            if open.is_empty() || points.len() + open.len() > MAX_POINTS {
                break;
            }
            let middles =
                points_at(open.iter().map(|[left, right]| left[0].midpoint(right[0])).collect())?;
            for ([left, right], middle) in std::mem::take(&mut open).into_iter().zip(middles) {
                points.push(middle);
                // A shock centred between two points lies on their chord, so a rise of more than
                // 250 tolerances, which is 5% of the range, counts too.
                let strays = (middle[1] - left[1].midpoint(right[1])).abs() > tolerance;
                if strays || (right[1] - left[1]).abs() > 250.0 * tolerance {
                    open.extend([[left, middle], [middle, right]]);
                }
            }
        }
        points.sort_by(|first, second| first[0].total_cmp(&second[0]));
        Ok(points)
    }
}

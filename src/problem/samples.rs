//! Initial data given as points joined by straight lines.

use super::Domain;
use crate::support::format;
use crate::support::limits::MAX_MAGNITUDE;
use crate::support::rounding;

/// At least two finite (x, u) pairs, in strictly rising x.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Samples(Vec<[f64; 2]>);

impl Samples {
    pub fn new(mut points: Vec<[f64; 2]>) -> Result<Self, String> {
        if let Some([x, u]) =
            points.iter().find(|point| !point.iter().all(|v| v.abs() <= MAX_MAGNITUDE))
        {
            return Err(format!(
                "the sample ({x:e}, {u:e}) is not a pair of numbers within ±{MAX_MAGNITUDE:e}"
            ));
        }
        points.sort_by(|first, second| first[0].total_cmp(&second[0]));
        points.dedup();
        if let Some(pair) = points.windows(2).find(|pair| pair[0][0] == pair[1][0]) {
            return Err(format!(
                "x = {} has two different values of u",
                format::round_trip(pair[0][0])
            ));
        }
        if points.len() < 2 {
            return Err("at least two samples are needed".to_owned());
        }
        Ok(Self(points))
    }

    pub fn points(&self) -> &[[f64; 2]] {
        &self.0
    }

    pub fn domain(&self) -> Domain {
        Domain { a: self.0[0][0], b: self.0[self.0.len() - 1][0] }
    }

    /// How far the x stray from even spacing, and that spacing.
    fn unevenness(&self) -> (f64, f64) {
        let Domain { a, b } = self.domain();
        let h = (b - a) / (self.0.len() - 1) as f64;
        let stray = |(index, point): (usize, &[f64; 2])| (point[0] - a - index as f64 * h).abs();
        (self.0.iter().enumerate().map(stray).fold(0.0, f64::max), h)
    }

    pub fn is_even(&self) -> bool {
        let (unevenness, h) = self.unevenness();
        unevenness <= 0.01 * h
    }

    /// With the first point repeated one period on, if these look like periodic data that leave it out:
    /// x is even, and the step from the last u round to the first is like the steps beside it.
    pub fn closed(&self) -> Option<Self> {
        let (points, Domain { a, b }) = (&self.0, self.domain());
        let (count, (unevenness, h)) = (points.len(), self.unevenness());
        if count < 4 || !self.is_even() {
            return None;
        }
        let step = |index: usize| (points[(index + 1) % count][1] - points[index][1]).abs();
        let beside = [0, 1, count - 3, count - 2].map(step).into_iter().fold(0.0, f64::max);
        let size = points.iter().fold(0.0, |size, point| point[1].abs().max(size));
        // No step at all, but for rounding, means that the end point is there already.
        let is_like = ((1e-3 * beside).max(1e-9 * size)..=2.0 * beside).contains(&step(count - 1));
        // The file's own x are rounded, so the roundest end that they allow is the likeliest.
        let allowed = 4.0 * unevenness + 8.0 * f64::EPSILON * (a.abs() + b.abs());
        let end = (1..=17)
            .map(|digits| rounding::round(b + h, digits))
            .find(|end| (end - b - h).abs() <= allowed)?;
        (is_like && size > 0.0).then(|| Self([&points[..], &[[end, points[0][1]]]].concat()))
    }

    /// Beyond the first and last sample the value stays level.
    pub fn value(&self, x: f64) -> f64 {
        let after = self.0.partition_point(|point| point[0] <= x);
        match (after.checked_sub(1).map(|before| self.0[before]), self.0.get(after)) {
            (Some([x0, u0]), Some([x1, u1])) => u0 + (u1 - u0) * ((x - x0) / (x1 - x0)),
            (Some([_, u]), None) => u,
            (None, _) => self.0[0][1],
        }
    }
}

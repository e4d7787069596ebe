//! Results as initial data.
//!
//! Initial data are one finite curve, so a file with several schemes or viscosities is refused, and
//! of several times the first is taken. Values that stop short of the ends of the domain, as those
//! at the centres of cells do, are carried on to the ends as the boundary condition suggests.

use super::{Point, Profile, Results, Shape};
use crate::problem::{Boundary, Domain, Samples};
use crate::support::format;
use crate::support::limits::MAX_MAGNITUDE;

/// A fault, with the line of the point if it has one.
fn at(point: &Point, fault: &str) -> String {
    if point.line == 0 { fault.to_owned() } else { format!("line {}: {fault}", point.line) }
}

/// The one curve of a file, or its first time, in rising x. It is finite, with one u for each x.
pub(crate) fn initial_profile(results: &mut Results) -> Result<Vec<[f64; 2]>, String> {
    let first = &results.profiles[0];
    for other in &results.profiles {
        let differences = [
            (other.scheme != first.scheme, "schemes"),
            (other.nu != first.nu, "viscosities"),
            (other.t != first.t && results.shape == Shape::Points, "times"),
        ];
        if let Some((_, what)) = differences.iter().find(|(differs, _)| *differs) {
            let fault = format!("the file holds several {what}, but initial data is one curve");
            return Err(at(&other.points[0], &fault));
        }
    }
    let time = |profile: &&mut Profile| profile.t.unwrap_or_default();
    let count = results.profiles.len();
    let earliest = results.profiles.iter_mut().min_by(|a, b| time(a).total_cmp(&time(b)));
    let mut points =
        earliest.map(|profile| std::mem::take(&mut profile.points)).unwrap_or_default();
    if count > 1 {
        results.notes.push(format!("the first of its {count} times is the initial data"));
    }
    for point in &points {
        if !point.u.is_finite() {
            return Err(at(point, &format!("u is `{}`, not a finite number", point.u)));
        }
        if point.x.abs().max(point.u.abs()) > MAX_MAGNITUDE {
            return Err(at(point, &format!("a value is beyond the limit of ±{MAX_MAGNITUDE:e}")));
        }
    }
    // Adding zero turns −0 into 0.
    points.sort_by(|a, b| (a.x + 0.0).total_cmp(&(b.x + 0.0)));
    if let Some([earlier, later]) = points.array_windows().find(|[a, b]| a.x == b.x && a.u != b.u) {
        let place =
            if earlier.line == 0 { "too".to_owned() } else { format!("on line {}", earlier.line) };
        return Err(at(
            later,
            &format!("x = {} has a different u {place}", format::round_trip(later.x)),
        ));
    }
    Ok(points.into_iter().map(|point| [point.x, point.u]).collect())
}

/// Samples that reach exactly to both ends of `domain`, from finite points in strictly rising x.
pub(crate) fn spanning(
    mut points: Vec<[f64; 2]>,
    domain: Domain,
    boundary: &Boundary,
) -> Result<Samples, String> {
    /// A point within this share of the domain from an end is at that end, since files are often
    /// written in single precision.
    const ROUNDING: f64 = 1e-6;
    /// On a very fine grid it must also be within this share of a cell.
    const OF_A_CELL: f64 = 0.01;
    let slack = (ROUNDING * domain.length()).min(OF_A_CELL * domain.length() / points.len() as f64);
    let Domain { a, b } = domain;
    let joined = Samples::new(points.clone())?;
    let ([first_x, first_u], [last_x, last_u]) = (points[0], points[points.len() - 1]);
    // u at an end `x`, from the two points nearest to it. Beyond the points, a period is closed by
    // a straight line, the whole line stays level, and other ends continue the last piece.
    let end = |x: f64, [near, far]: [[f64; 2]; 2]| match boundary {
        _ if (first_x - slack..=last_x + slack).contains(&x) => joined.value(x),
        Boundary::Periodic => {
            let (before, after) = ((b - last_x).max(0.0), (first_x - a).max(0.0));
            last_u + (first_u - last_u) * before / (before + after)
        }
        Boundary::Line => near[1],
        zero if zero.is_zero() => 0.0,
        Boundary::Ends(_) => near[1] + (near[1] - far[1]) * (x - near[0]) / (near[0] - far[0]),
    };
    let last = points.len() - 1;
    let ends = [[a, end(a, [points[0], points[1]])], [b, end(b, [points[last], points[last - 1]])]];
    points.retain(|&[x, _]| a + slack < x && x < b - slack);
    points.extend(ends);
    Samples::new(points)
}

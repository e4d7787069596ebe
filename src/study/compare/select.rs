//! The profiles that are wanted, each with its time and its places.

use super::ComparisonRequest;
use crate::io::data::{Profile, Results, Shape, Times};
use crate::problem::Domain;
use crate::scenario::{InputError, Key};
use crate::support::warning::{Warning, WarningKind};
use crate::support::{format, math, suggest};

/// Files are often written in single precision, so values this close are the same.
const SAME: f64 = 1e-6;

pub(super) fn is_same(first: f64, second: f64) -> bool {
    (first - second).abs() <= SAME * first.abs().max(second.abs())
}

/// The one of `held` that `wanted` stands for.
fn matching(held: &[f64], wanted: f64) -> Option<f64> {
    let nearest =
        held.iter().copied().min_by(|a, b| (a - wanted).abs().total_cmp(&(b - wanted).abs()));
    nearest.filter(|&nearest| is_same(nearest, wanted))
}

fn listed(values: &[f64]) -> String {
    suggest::excerpt(&format::list(&values[..values.len().min(20)]))
}

fn times_of(profiles: &[Profile]) -> Vec<f64> {
    math::sorted_distinct(profiles.iter().filter_map(|profile| Some(profile.t? + 0.0)))
}

/// One profile for each time, sorted.
pub(super) fn merged(mut profiles: Vec<Profile>) -> Vec<Profile> {
    let time = |profile: &Profile| profile.t.unwrap_or_default() + 0.0;
    profiles.sort_by(|a, b| time(a).total_cmp(&time(b)));
    profiles.dedup_by(|later, earlier| {
        let is_same_time = later.t == earlier.t;
        if is_same_time {
            earlier.points.append(&mut later.points);
        }
        is_same_time
    });
    for profile in &mut profiles {
        profile.points.sort_by(|a, b| a.x.total_cmp(&b.x));
    }
    profiles
}

pub(super) fn keep_one_scheme(
    results: &mut Results,
    wanted: Option<&str>,
) -> Result<(), InputError> {
    let is_held = |index| results.profiles.iter().any(|profile| profile.scheme == Some(index));
    let found = wanted.and_then(|wanted| {
        results.schemes.iter().position(|name| name.eq_ignore_ascii_case(wanted.trim()))
    });
    if !found.is_some_and(is_held) && results.schemes.len() > 1 {
        let names: Vec<_> =
            results.schemes.iter().take(16).map(|name| suggest::excerpt(name)).collect();
        return Err(InputError::new(
            Key::Scheme,
            format!(
                "the data hold several schemes; with --scheme, pick one of {}",
                names.join(", ")
            ),
        ));
    }
    results.profiles.retain(|profile| found.is_none() || profile.scheme == found);
    Ok(())
}

/// The viscosity that the data state, and the one to measure against.
pub(super) fn keep_one_viscosity(
    results: &mut Results,
    request: &ComparisonRequest,
) -> Result<(Option<f64>, Option<f64>), InputError> {
    let held = math::sorted_distinct(results.profiles.iter().filter_map(|profile| profile.nu));
    if results.loose_nu.is_some() && held.len() == 1 && request.nu.or(request.file_nu).is_some() {
        // An `eps` may be anything, so it neither overrules nor contradicts a ν that was given.
        return Ok((None, request.nu.or(request.file_nu)));
    }
    let is_stored = results.shape == Shape::Arrays && held.len() == 1;
    let wanted = request.nu.or(request.file_nu.filter(|_| !is_stored));
    let stated = match wanted.and_then(|wanted| matching(&held, wanted)) {
        None if held.len() > 1 => {
            let message = format!(
                "the data hold several viscosities; with --nu, pick one of {}",
                listed(&held)
            );
            return Err(InputError::new(Key::Nu, message));
        }
        found => found.or(held.first().copied()),
    };
    results.profiles.retain(|profile| profile.nu == stated);
    Ok((stated, wanted.or(stated)))
}

/// Gives every profile a time, and returns those that are picked, or none for all.
pub(super) fn give_times(
    results: &mut Results,
    request: &ComparisonRequest,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<f64>, InputError> {
    let held = times_of(&results.profiles);
    let count = if held.is_empty() { results.profiles.len() } else { held.len() };
    let refuse = |message: String| Err(InputError::new(Key::Times, message));
    let given = match (&request.hints.times, &held[..]) {
        (&Times::Range([first, last]), _) if (count == 1) != (first == last) => {
            return refuse(format!(
                "the data hold {count} of them, which cannot run from {first} to {last}"
            ));
        }
        (&Times::Range(range), _) => {
            let [first, last] = range.map(|t| format::short(t, 6));
            results.notes.push(format!("{count} even times from {first} to {last}"));
            math::linspace(range, (count - 1).max(1)).take(count).collect()
        }
        (Times::Unstated, []) => request.default_times.clone(),
        (Times::Unstated, _) => return Ok(Vec::new()),
        (Times::List(times), []) if count == 1 => math::sorted_distinct(times.clone()),
        (Times::List(times), []) => times.clone(),
        // A label is often rounded, or is not about the rows at all.
        (Times::List(times), &[label]) if results.shape == Shape::Labelled && times.len() == 1 => {
            let [label, t] = format::distinct(label, times[0]);
            let message =
                format!("The data are labelled t = {label}, but are compared at t = {t}.");
            warnings.extend(
                matching(&held, times[0]).is_none().then(|| WarningKind::Setup.with(message)),
            );
            times.clone()
        }
        (Times::List(times), _) => {
            let missing = |t| {
                let message = format!(
                    "the data have no t = {}, only {}; a range A..B would replace their times",
                    format::round_trip(t),
                    listed(&held)
                );
                InputError::new(Key::Times, message)
            };
            return times.iter().map(|&t| matching(&held, t).ok_or_else(|| missing(t))).collect();
        }
    };
    if given.len() != count {
        let otherwise = match results.shape {
            Shape::Arrays => {
                ". If they are not times, say what they are with --axes x,t or --axes member,x, \
                 or for a table of points with --columns x,t,u"
            }
            _ => ". If they are not times, say what they are with --columns",
        };
        return refuse(match count {
            1 => "the data have no column t, so give their one time with --times".to_owned(),
            _ => format!(
                "the data hold {count} times but do not say which; give --times A..B if they are even, \
                 or list all {count}{otherwise}"
            ),
        });
    }
    for (index, profile) in results.profiles.iter_mut().enumerate() {
        profile.t =
            Some(given[profile.t.map_or(index, |t| held.partition_point(|&other| other < t))]);
    }
    Ok(Vec::new())
}

/// Spreads values that have no x over the domain, and says how.
pub(super) fn give_places(
    profiles: &mut [Profile],
    request: &ComparisonRequest,
    domain: Domain,
) -> Result<String, InputError> {
    let placement = request.hints.grid.unwrap_or_default();
    for profile in profiles {
        let count = profile.points.len();
        if count < 2 {
            return Err(InputError::general(
                "the data have no x, and a time with only one value; see --columns",
            ));
        }
        for (index, point) in profile.points.iter_mut().enumerate() {
            point.x = placement.x(domain, index, count);
        }
    }
    Ok(placement.describe(domain))
}

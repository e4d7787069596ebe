//! A run that was saved one time at a time: as a file for each, or as a group of arrays for each.
//!
//! Every step must hold one profile. Either each says its own time, and no two say the same, or
//! none does, and `--times` then gives the times in the order of the steps.

use super::numbering::{NumberedName, are_evenly_numbered};
use super::{Hints, Remarks, Results, Shape, Times};
use crate::support::format;
use crate::support::suggest::excerpt;

/// One run from the results of each step, which come in order and with their names.
pub(super) fn join(steps: Vec<(String, Results)>, hints: &Hints) -> Result<Results, String> {
    let Some((first_name, first)) = steps.first() else { return Err("it is empty".to_owned()) };
    let mut times = Vec::new();
    for (name, step) in &steps {
        let [profile] = &step.profiles[..] else {
            let count = step.profiles.len();
            return Err(format!("`{}` holds {count} profiles, not one time", excerpt(name)));
        };
        let differences = [
            (profile.t.is_some() != first.profiles[0].t.is_some(), "gives its time"),
            (step.has_x != first.has_x, "gives its x"),
        ];
        if let Some((_, what)) = differences.iter().find(|(differs, _)| *differs) {
            let [first, name] = [first_name, name].map(|name| excerpt(name));
            return Err(format!("only one of `{first}` and `{name}` {what}"));
        }
        if step.schemes != first.schemes {
            let [first, name] = [first_name, name].map(|name| excerpt(name));
            return Err(format!("`{first}` and `{name}` are of different schemes"));
        }
        times.extend(profile.t.map(|t| (t, name)));
    }
    times.sort_by(|a, b| a.0.total_cmp(&b.0));
    if let Some([(t, one), (_, other)]) = times.array_windows().find(|[a, b]| a.0 == b.0) {
        let (one, other, t) = (excerpt(one), excerpt(other), format::round_trip(*t));
        return Err(format!("`{one}` and `{other}` are both at t = {t}, so they are not one run"));
    }

    let mut remarks = Remarks::default();
    if times.is_empty() {
        check_spacing(steps.iter().map(|(name, _)| name.as_str()), hints, &mut remarks);
    }
    let shape = if first.shape == Shape::Arrays { Shape::Arrays } else { Shape::Labelled };
    let (schemes, has_x) = (first.schemes.clone(), first.has_x);
    remarks.loose_nu = first.loose_nu;
    remarks.notes.clone_from(&first.notes);
    // A ν that one step states holds for those that state none.
    let nu = steps.iter().find_map(|(_, step)| step.profiles[0].nu);
    let (mut profiles, mut has_warned) = (Vec::new(), false);
    for (name, step) in steps {
        // What is wrong with one step is usually wrong with all, so only the first is quoted.
        if !has_warned {
            has_warned = !step.warnings.is_empty();
            for warning in step.warnings {
                remarks.warn(format!("`{}`: {warning}", excerpt(&name)));
            }
        }
        for clause in step.notes.into_iter().skip(1) {
            remarks.note(clause);
        }
        profiles.extend(step.profiles);
    }
    for profile in &mut profiles {
        profile.nu = profile.nu.or(nu);
    }
    Ok(Results { schemes, ..Results::new(profiles, has_x, shape, remarks) })
}

/// Warns if even times are given to steps whose numbers are not even, as when one is lost.
pub(super) fn check_spacing<'a>(
    names: impl Iterator<Item = &'a str>,
    hints: &Hints,
    remarks: &mut Remarks,
) {
    let names: Vec<NumberedName> = names.map(NumberedName::new).collect();
    let are_alike = names.iter().all(|name| name.pattern == names[0].pattern);
    if matches!(hints.times, Times::Range(_)) && are_alike && !are_evenly_numbered(&names) {
        remarks.warn(format!(
            "The numbers in `{}` do not rise evenly, but the times are taken to. If they are not \
             even, list them with --times.",
            excerpt(&names[0].pattern)
        ));
    }
}

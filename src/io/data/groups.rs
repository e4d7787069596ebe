//! Arrays that are one time each, where each has an x or a t of its own.
//!
//! A coordinate belongs to the step whose numbers its name has, as `s3/x` and `x_3` belong to
//! `s3/u` and `u_3`. Failing that, it belongs to the step whose group holds it or whose attribute
//! it is. Any other is shared. Once two steps have their own, every step must.

use std::collections::HashMap;

use super::coordinates::{self, within_edges};
use super::names::{self, array_role};
use super::numbering::NumberedName;
use super::role::DataRole;
use super::{DataError, Hints, Point, Profile, Remarks, Results, Shape, steps};
use crate::io::arrays::{Array, ArrayFile};
use crate::support::progress::Progress;
use crate::support::suggest::excerpt;

/// The steps' own arrays for x, for t and for ν. Each list is empty if that coordinate is shared.
pub(super) struct OwnCoordinates<'a>([Vec<Option<&'a Array>>; 3]);

const ROLES: [DataRole; 3] = [DataRole::X, DataRole::T, DataRole::Nu];

impl<'a> OwnCoordinates<'a> {
    /// `None` unless the `arrays` of u are profiles, and have their own x or their own t.
    pub fn find(file: &'a ArrayFile, arrays: &[usize]) -> Option<Self> {
        let steps: Vec<&Array> = arrays.iter().map(|&index| &file.arrays[index]).collect();
        if steps.len() < 2 || steps.iter().any(|u| u.sizes().len() != 1) {
            return None;
        }
        // A key that two steps share tells nothing, and maps to no step.
        let mut by_numbers: HashMap<Vec<u64>, Option<usize>> = HashMap::new();
        let mut by_path: HashMap<&str, Option<usize>> = HashMap::new();
        for (step, u) in steps.iter().enumerate() {
            let numbers = NumberedName::new(&u.name).key();
            if !numbers.is_empty() {
                by_numbers.entry(numbers).and_modify(|own| *own = None).or_insert(Some(step));
            }
            for path in [&u.name, names::group(&u.name)] {
                by_path.entry(path).and_modify(|own| *own = None).or_insert(Some(step));
            }
        }
        let owner = |array: &Array| {
            let numbered = by_numbers.get(&NumberedName::new(&array.name).key()).copied().flatten();
            numbered.or_else(|| *by_path.get(names::group(&array.name))?)
        };

        let mut own = ROLES.map(|_| vec![None::<(u8, &Array)>; steps.len()]);
        for array in &file.arrays {
            let (role, distance) = array_role(&NumberedName::new(array.short_name()).pattern);
            let fits = match role {
                DataRole::X => array.sizes().len() == 1,
                _ => array.count() == 1.0 && distance < names::QUALIFIED,
            };
            if let Some(kind) = ROLES.iter().position(|&wanted| wanted == role)
                && fits
                && let Some(step) = owner(array)
                && own[kind][step].is_none_or(|(best, _)| distance < best)
            {
                own[kind][step] = Some((distance, array));
            }
        }
        let own = own.map(|found| {
            let arrays: Vec<_> = found.into_iter().map(|found| Some(found?.1)).collect();
            if arrays.iter().flatten().count() < 2 { Vec::new() } else { arrays }
        });
        if own[0].is_empty() && own[1].is_empty() { None } else { Some(Self(own)) }
    }

    pub fn has_times(&self) -> bool {
        !self.0[1].is_empty()
    }

    pub fn read(
        &self,
        file: &'a ArrayFile,
        arrays: &[usize],
        hints: &Hints,
        progress: &Progress,
    ) -> Result<Results, DataError> {
        file.check_unpacked(arrays.iter().map(|&index| file.arrays[index].count()).sum())?;
        let (first, count) = (&file.arrays[arrays[0]], arrays.len());
        // A shared t has a value for each step, and a shared ν has one for all.
        let shared = ROLES.map(|role| {
            names::coordinate(file, first, role).filter(|array| match role {
                DataRole::X => array.count() > 1.0,
                DataRole::T => array.count() == count as f64,
                _ => array.count() == 1.0,
            })
        });
        let mut read = Vec::new();
        for (step, &index) in arrays.iter().enumerate() {
            let u = &file.arrays[index];
            let mut sources = shared;
            for (kind, own) in self.0.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
                let lack = || {
                    let (name, role) = (excerpt(&u.name), ROLES[kind].id());
                    format!("`{name}` has no {role} of its own, though the other times have")
                };
                sources[kind] = Some(own[step].ok_or_else(lack)?);
            }
            read.push((u.name.clone(), read_step(file, u, sources, step, hints, progress)?));
        }
        let mut results =
            steps::join(read, hints).map_err(|cause| format!("{cause}; pick one with --array"))?;
        let opening = format!("{count} arrays, one for each time, starting with ");
        results.notes[0].insert_str(0, &opening);
        Ok(results)
    }
}

/// The profile of one step, from its arrays for x, t and ν.
fn read_step(
    file: &ArrayFile,
    u: &Array,
    sources: [Option<&Array>; 3],
    step: usize,
    hints: &Hints,
    progress: &Progress,
) -> Result<Results, DataError> {
    let (mut remarks, mut clauses) = (Remarks::default(), vec![format!("u from {}", u.title())]);
    let mut values = [None, None, None];
    for ((role, source), values) in ROLES.into_iter().zip(sources).zip(&mut values) {
        match source {
            Some(array) => {
                *values = Some(coordinates::read(file, array, role, &mut remarks, progress)?);
                clauses.push(format!("{} from `{}`", role.id(), excerpt(&array.name)));
            }
            None => coordinates::check_absent(file, u, role, hints, &mut remarks)?,
        }
    }
    let [x, t, nu] = values;
    let heights = coordinates::real_values(file, u, DataRole::U, &mut remarks, progress)?;
    let has_x = x.is_some();
    let x = match x {
        None => (0..heights.len()).map(|place| place as f64).collect(),
        Some(x) if x.len() == heights.len() => x,
        Some(edges) if edges.len() == heights.len() + 1 => within_edges(&edges, hints.grid)?,
        Some(x) => return Err(format!("{} does not fit its {} of x", u.title(), x.len()).into()),
    };
    let profile = Profile {
        t: t.map(|times| if times.len() == 1 { times[0] } else { times[step] }),
        nu: nu.map(|nu| nu[0]),
        points: x.into_iter().zip(heights).map(|(x, u)| Point { x, u, line: 0 }).collect(),
        ..Profile::default()
    };
    remarks.notes.insert(0, clauses.join(", "));
    Ok(Results::new(vec![profile], has_x, Shape::Arrays, remarks))
}

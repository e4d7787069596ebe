//! Arrays as results, read a few runs at a time.

use std::ops::Range;

use ndarray::{ArrayD, Axis, Slice};

use super::axes::{self, Counts};
use super::coordinates::{check_one_time, drop_imaginary, numbers, within_edges};
use super::header::{Role, listed};
use super::{
    Collector, DataError, Hints, Point, Profile, Results, Shape, Times, contents, is_monotone,
};
use crate::io::arrays::{Array, ArrayFile, Values};
use crate::support::math;
use crate::support::progress::Progress;
use crate::support::suggest::excerpt;

/// Runs are read in batches of about this many values, since reaching one may mean unpacking all.
const BATCH: f64 = 4e6;

pub(super) struct Field {
    file: ArrayFile,
    /// Several are one time each.
    arrays: Vec<usize>,
    axes: Vec<Option<Role>>,
    x: Option<Vec<f64>>,
    t: Option<Vec<f64>>,
    nu: Vec<f64>,
    /// Whether x and t are given for every value, and not along the axes.
    is_pointwise: bool,
    notes: Vec<String>,
    /// The runs that are wanted, and those that were read last.
    pub members: Option<Range<usize>>,
    batch: Option<(Range<usize>, Vec<Values>)>,
}

impl Field {
    pub fn new(
        file: ArrayFile,
        arrays: Vec<usize>,
        hints: &Hints,
        progress: &Progress,
    ) -> Result<Self, DataError> {
        let (u, is_own) = (&file.arrays[arrays[0]], contents::is_own(&file));
        if let Some(&other) = arrays.iter().find(|&&other| file.arrays[other].shape != u.shape) {
            return Err(format!(
                "{} and {} differ in shape",
                u.title(),
                file.arrays[other].title()
            )
            .into());
        }
        let [mut x, mut t, nu] =
            [Role::X, Role::T, Role::Nu].map(|role| contents::coordinate(&file, u, role));
        let is_like_u =
            |array: Option<&Array>| array.is_some_and(|array| array.sizes() == u.sizes());
        let is_pointwise = is_like_u(x) && is_like_u(t) && arrays.len() == 1 && !is_own;
        let count = |array: Option<&Array>| array.map(|array| array.count() as usize);
        let mut axes = vec![None; u.shape.len()];
        if !is_pointwise {
            if let Some(array) = [x, t].into_iter().flatten().find(|array| array.sizes().len() > 1)
            {
                return Err(format!("{} is a grid, but x and t are not both", array.title()).into());
            }
            x.take_if(|x| x.count() == 1.0 && !u.shape.contains(&1));
            if count(t) == Some(1)
                && u.sizes().len() > 1
                && arrays.len() == 1
                && !is_own
                && hints.axes.is_empty()
            {
                check_one_time(u, t, hints, &file, progress)?;
                t.take_if(|_| hints.times.are_several());
            }
            t.take_if(|t| arrays.len() > 1 && t.count() != arrays.len() as f64);
            let counts = |t| Counts {
                x: count(x),
                t: if arrays.len() > 1 { Some(1) } else { count(t) },
                nu: count(nu),
            };
            axes = match axes::choose(u, counts(t), hints, is_own) {
                // The user's times stand in for a list that does not fit.
                Err(error)
                    if error.readings.is_empty()
                        && hints.times != Times::Unstated
                        && t.is_some() =>
                {
                    t = None;
                    axes::choose(u, counts(t), hints, is_own).map_err(|_| error)?
                }
                axes => axes?,
            };
        }
        let size =
            |role| axes.iter().position(|&axis| axis == Some(role)).map(|axis| u.shape[axis]);
        let mut notes = Vec::new();
        let mut values = |array: Option<&Array>, role: Role| {
            let unnamed = || {
                let array = contents::unnamed_vector(
                    &file,
                    u,
                    size(role).filter(|_| size(Role::X) != size(Role::T))?,
                )?;
                let values = numbers(&file, array, role, progress).ok()?;
                (is_monotone(&values) && arrays.len() == 1).then_some((array, values))
            };
            let named = array
                .map(|array| numbers(&file, array, role, progress).map(|values| (array, values)));
            let found = named.transpose()?.or_else(unnamed);
            notes.extend(
                found
                    .as_ref()
                    .map(|(array, _)| format!("{} from `{}`", role.id(), excerpt(&array.name))),
            );
            Ok::<_, String>(found.map(|(_, values)| values))
        };
        let (mut x, mut t, nu) = (values(x, Role::X)?, values(t, Role::T)?, values(nu, Role::Nu)?);
        // A list of viscosities is a sweep to pick from, or else it labels the runs of a batch.
        let nu = nu.unwrap_or_default();
        let is_sweep = is_own
            || size(Role::Member).is_some()
            || hints.picks_nu
                && hints.member.is_none()
                && math::sorted_distinct(nu.clone()).len() == nu.len();
        let relabelled = |axis: &Option<Role>| {
            if *axis == Some(Role::Nu) && !is_sweep { Some(Role::Member) } else { *axis }
        };
        let axes: Vec<_> = axes.iter().map(relabelled).collect();
        let size =
            |role| axes.iter().position(|&axis| axis == Some(role)).map(|axis| u.shape[axis]);
        let order: Vec<Role> = axes.iter().flatten().copied().collect();
        let source = match arrays[..] {
            [_] if is_pointwise => u.title(),
            [_] => format!("{} as ({})", u.title(), listed(&order).replace(',', ", ")),
            _ => format!("{} arrays, one for each time, starting with {}", arrays.len(), u.title()),
        };
        notes.insert(0, format!("u from {source}"));
        let mut notes = vec![notes.join(", ")];
        if let Some(t) = t.as_mut().filter(|t| size(Role::T).is_some_and(|size| t.len() > size)) {
            t.pop();
            notes.push("the list of times has one too many, so its last is left out".to_owned());
        }
        if let Some(edges) = x.as_ref().filter(|x| size(Role::X).is_some_and(|size| x.len() > size))
        {
            x = Some(within_edges(edges, hints.grid)?);
        }
        let members = match (size(Role::Member), hints.member) {
            (count, Some(member)) if member >= count.unwrap_or(1) => {
                return Err(no_member(member, count.unwrap_or(1)).into());
            }
            (Some(_), Some(member)) => Some(member..member + 1),
            (count, _) => count.map(|count| 0..count),
        };
        let share = members
            .as_ref()
            .zip(size(Role::Member))
            .map_or(1.0, |(some, all)| some.len() as f64 / all as f64);
        file.check_unpacked(share * u.count() * arrays.len() as f64).map_err(|cause| {
            if members.as_ref().is_some_and(|members| members.len() > 1) {
                cause + ". Pick one run with --member"
            } else {
                cause
            }
        })?;
        Ok(Self { file, arrays, axes, x, t, nu, is_pointwise, notes, members, batch: None })
    }

    fn axis(&self, role: Role) -> Option<usize> {
        self.axes.iter().position(|&axis| axis == Some(role))
    }

    /// One run. `reads_on` says that the next will be wanted too.
    pub fn run(
        &mut self,
        member: Option<usize>,
        reads_on: bool,
        progress: &Progress,
    ) -> Result<Results, String> {
        let (axis, index) = (self.axis(Role::Member), member.unwrap_or(0));
        let (held, batch) = match self.batch.take().filter(|(held, _)| held.contains(&index)) {
            Some(batch) => batch,
            None => {
                let u = &self.file.arrays[self.arrays[0]];
                let each = u.count() / axis.map_or(1, |axis| u.shape[axis]) as f64
                    * self.arrays.len() as f64;
                let end = self
                    .members
                    .as_ref()
                    .filter(|_| reads_on)
                    .map_or(index + 1, |members| members.end);
                let range = index..end.min(index + (BATCH / each).max(1.0) as usize);
                let read = |&array: &usize| {
                    self.file.read(
                        &self.file.arrays[array],
                        axis.map(|axis| (axis, range.clone())),
                        progress,
                    )
                };
                (range.clone(), self.arrays.iter().map(read).collect::<Result<_, _>>()?)
            }
        };
        // The values of the run, with x varying fastest, then t, then ν.
        let mut order: Vec<usize> = (0..self.axes.len()).collect();
        order.sort_by_key(|&axis| self.axes[axis]);
        let ordered = |values: &ArrayD<f64>| -> Vec<f64> {
            let mut view = values.view();
            if let Some(axis) = axis {
                view.slice_axis_inplace(
                    Axis(axis),
                    Slice::from(index - held.start..=index - held.start),
                );
            }
            view.permuted_axes(&order[..]).iter().copied().collect()
        };
        let real: Vec<Vec<f64>> = batch.iter().map(|values| ordered(&values.real)).collect();
        let mut notes = self.notes.clone();
        let imaginary: Vec<f64> =
            batch.iter().flat_map(|values| &values.imaginary).flat_map(ordered).collect();
        notes.extend(
            (!imaginary.is_empty())
                .then(|| drop_imaginary(&real.concat(), &imaginary))
                .transpose()?,
        );
        let profiles = self.profiles(&real, member)?;
        self.batch = Some((held, batch));
        Ok(Results {
            profiles,
            schemes: Vec::new(),
            has_x: self.x.is_some(),
            shape: Shape::Arrays,
            notes,
        })
    }

    fn profiles(&self, arrays: &[Vec<f64>], member: Option<usize>) -> Result<Vec<Profile>, String> {
        let shape = &self.file.arrays[self.arrays[0]].shape;
        let [places, times] =
            [Role::X, Role::T].map(|role| self.axis(role).map_or(1, |axis| shape[axis]));
        let labels_runs = self.nu.len() > 1 && self.axis(Role::Nu).is_none();
        let mut collector = Collector::default();
        for (array, values) in arrays.iter().enumerate() {
            for (index, &u) in values.iter().enumerate() {
                let (place, time, case) = match self.is_pointwise {
                    true => (index, index, 0),
                    false => (
                        index % places,
                        array * times + index / places % times,
                        index / places / times,
                    ),
                };
                let t = self.t.as_ref().and_then(|times| times.get(time).copied());
                let nu = self.nu.get(if labels_runs { member.unwrap_or(0) } else { case }).copied();
                let empty = Profile { t, nu, member, ..Profile::default() };
                let x = self.x.as_ref().map_or(place as f64, |x| x[place]);
                let profile =
                    collector.profile(&empty, if self.is_pointwise { 0 } else { time })?;
                super::push(&mut profile.points, Point { x, u, line: 0 })?;
            }
        }
        Ok(collector.profiles)
    }
}

pub(super) fn no_member(member: usize, count: usize) -> String {
    match count {
        1 => format!("--member: there is no run {member}, as the file holds only one"),
        _ => format!("--member: there is no run {member}; the {count} runs are counted from 0"),
    }
}

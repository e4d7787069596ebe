//! Arrays of u as results. A batch may be far larger than memory, so it is read a few runs at a
//! time, and `mesh` says where each value lies.

use std::ops::Range;

use ndarray::{ArrayD, Axis, Slice};

use super::coordinates::{MISSING_VALUES, drop_imaginary};
use super::mesh::ArrayMesh;
use super::role::DataRole;
use super::{
    Collector, DataError, Hints, Point, Profile, Results, Shape, names, push, steps, units,
};
use crate::io::arrays::{ArrayFile, ArrayValues};
use crate::support::format;
use crate::support::progress::Progress;

/// About this many values are read at once, since reaching one run may mean unpacking them all.
const VALUES_AT_ONCE: f64 = 4e6;

pub(super) struct StoredField {
    file: ArrayFile,
    /// The indices of the arrays of u. Several are one time each.
    arrays: Vec<usize>,
    mesh: ArrayMesh,
    /// The runs that are wanted, if the file holds a batch.
    pub members: Option<Range<usize>>,
    last_read: Option<LoadedRuns>,
}

struct LoadedRuns {
    members: Range<usize>,
    /// The part of each array of u that holds those runs.
    arrays: Vec<ArrayValues>,
}

impl StoredField {
    pub fn new(
        file: ArrayFile,
        arrays: Vec<usize>,
        hints: &Hints,
        progress: &Progress,
    ) -> Result<Self, DataError> {
        let all = || arrays.iter().map(|&index| &file.arrays[index]);
        let u = &file.arrays[arrays[0]];
        if let Some(other) = all().find(|other| other.shape != u.shape) {
            return Err(format!("{} and {} differ in shape", u.title(), other.title()).into());
        }
        let mut mesh = ArrayMesh::find(&file, u, arrays.len(), hints, progress)?;
        units::honour(DataRole::U, u.annotations.units.as_deref(), &mut mesh.remarks);
        // The solution may have been lost without a trace, as a link to another file is.
        if let ([_], None, Some(&[t])) = (&arrays[..], &hints.array, mesh.t.as_deref())
            && t != 0.0
            && names::is_initial_data(&u.name)
        {
            let (title, t) = (u.title(), format::round_trip(t));
            mesh.remarks.warn(format!(
                "{title} is named like initial data, but is taken for u at t = {t}."
            ));
        }
        if mesh.t.is_none() {
            steps::check_spacing(all().map(|array| array.name.as_str()), hints, &mut mesh.remarks);
        }
        let members = wanted_members(mesh.size(DataRole::Member), hints.member)?;
        let runs = members.as_ref().map_or(1, Range::len);
        let field = Self { file, arrays, mesh, members, last_read: None };
        if let Err(cause) = field.file.check_unpacked(runs as f64 * field.values_in_a_run()) {
            let advice = if runs > 1 { ". Pick one run with --member" } else { "" };
            return Err((cause + advice).into());
        }
        Ok(field)
    }

    fn values_in_a_run(&self) -> f64 {
        let runs = self.mesh.size(DataRole::Member).unwrap_or(1);
        self.file.arrays[self.arrays[0]].count() / runs as f64 * self.arrays.len() as f64
    }

    /// One run. `reads_on` says that the next will be wanted too.
    pub fn run(
        &mut self,
        member: Option<usize>,
        reads_on: bool,
        progress: &Progress,
    ) -> Result<Results, String> {
        let index = member.unwrap_or(0);
        let loaded = match self.last_read.take().filter(|last| last.members.contains(&index)) {
            Some(loaded) => loaded,
            None => self.load(index, reads_on, progress)?,
        };
        let ordered = |values: &ArrayD<f64>| self.ordered(values, index - loaded.members.start);
        let real: Vec<Vec<f64>> =
            loaded.arrays.iter().map(|values| ordered(&values.real)).collect();
        let imaginary: Vec<f64> =
            loaded.arrays.iter().flat_map(|values| &values.imaginary).flat_map(ordered).collect();
        let mut remarks = self.mesh.remarks.clone();
        if !imaginary.is_empty() {
            remarks.note(drop_imaginary(&real.concat(), &imaginary)?);
        }
        if loaded.arrays.iter().any(|values| values.has_missing) {
            remarks.note(MISSING_VALUES);
        }
        let profiles = self.profiles(&real, member)?;
        self.last_read = Some(loaded);
        Ok(Results::new(profiles, self.mesh.x.is_some(), Shape::Arrays, remarks))
    }

    /// Reads the run `first`, and with `reads_on` as many of the next as are read at once.
    fn load(
        &self,
        first: usize,
        reads_on: bool,
        progress: &Progress,
    ) -> Result<LoadedRuns, String> {
        let most = (VALUES_AT_ONCE / self.values_in_a_run()).max(1.0) as usize;
        let members = match &self.members {
            Some(wanted) if reads_on => first..wanted.end.min(first + most),
            _ => first..first + 1,
        };
        let part = self.mesh.axis(DataRole::Member).map(|axis| (axis, members.clone()));
        let read =
            |&index: &usize| self.file.read(&self.file.arrays[index], part.clone(), progress);
        let arrays = self.arrays.iter().map(read).collect::<Result<_, _>>()?;
        Ok(LoadedRuns { members, arrays })
    }

    /// The values of one of the runs in `values`, with x varying fastest, then t, then ν.
    fn ordered(&self, values: &ArrayD<f64>, run: usize) -> Vec<f64> {
        let mut view = values.view();
        if let Some(axis) = self.mesh.axis(DataRole::Member) {
            view.slice_axis_inplace(Axis(axis), Slice::from(run..=run));
        }
        let mut order: Vec<usize> = (0..self.mesh.axes.len()).collect();
        order.sort_by_key(|&axis| self.mesh.axes[axis]);
        view.permuted_axes(&order[..]).iter().copied().collect()
    }

    /// Gives each of the ordered values of a run its x, t and ν.
    fn profiles(&self, arrays: &[Vec<f64>], member: Option<usize>) -> Result<Vec<Profile>, String> {
        let mesh = &self.mesh;
        let [places, times] = [DataRole::X, DataRole::T].map(|role| mesh.size(role).unwrap_or(1));
        let nu_labels_runs = mesh.nu.len() > 1 && mesh.axis(DataRole::Nu).is_none();
        let mut collector = Collector::default();
        for (array, values) in arrays.iter().enumerate() {
            for (index, &u) in values.iter().enumerate() {
                // These are the value's indices in the lists of x, t and ν.
                let (place, time, case) = if mesh.is_pointwise {
                    (index, index, 0)
                } else {
                    (index % places, array * times + index / places % times, index / places / times)
                };
                let case = if nu_labels_runs { member.unwrap_or(0) } else { case };
                let t = mesh.t.as_ref().and_then(|times| times.get(time).copied());
                let empty =
                    Profile { t, nu: mesh.nu.get(case).copied(), member, ..Profile::default() };
                let x = mesh.x.as_ref().map_or(place as f64, |x| x[place]);
                let profile =
                    collector.profile(&empty, if mesh.is_pointwise { 0 } else { time })?;
                push(&mut profile.points, Point { x, u, line: 0 })?;
            }
        }
        Ok(collector.profiles)
    }
}

/// The run that the user picked or else all, if there is a batch of `count`.
fn wanted_members(
    count: Option<usize>,
    picked: Option<usize>,
) -> Result<Option<Range<usize>>, String> {
    match (count, picked) {
        (_, Some(member)) if member >= count.unwrap_or(1) => {
            Err(no_member(member, count.unwrap_or(1)))
        }
        (Some(_), Some(member)) => Ok(Some(member..member + 1)),
        _ => Ok(count.map(|count| 0..count)),
    }
}

pub(super) fn no_member(member: usize, count: usize) -> String {
    match count {
        1 => format!("--member: there is no run {member}, as the file holds only one"),
        _ => format!("--member: there is no run {member}; the {count} runs are counted from 0"),
    }
}

//! Where and when each value of an array of u lies: the role of each axis, with its coordinates.
//!
//! The coordinates are found by their names (`names`), and their sizes then decide the axes
//! (`axes`). If x and t both have the shape of u, there are no axes to decide: each value has its
//! own x and t, as on a mesh grid or at scattered points.

use super::axes::{self, CoordinateSizes};
use super::coordinates::{self, within_edges};
use super::role::{DataRole, listed};
use super::{DataError, Flag, Hints, Reading, Remarks, Times, contents, is_monotone, names};
use crate::io::arrays::{Array, ArrayFile};
use crate::support::progress::Progress;
use crate::support::suggest::excerpt;
use crate::support::{format, math};

pub(super) struct ArrayMesh {
    shape: Vec<usize>,
    /// The role of each axis of u. An axis of size 1 may have none.
    pub axes: Vec<Option<DataRole>>,
    /// Whether x and t are given for every value, and not along the axes.
    pub is_pointwise: bool,
    pub x: Option<Vec<f64>>,
    pub t: Option<Vec<f64>>,
    /// One ν for all, or one for each place along the axis of ν or of the runs. It may be empty.
    pub nu: Vec<f64>,
    /// The first note says which arrays were taken.
    pub remarks: Remarks,
}

/// The arrays that are taken for u and its coordinates.
struct Sources<'a> {
    file: &'a ArrayFile,
    /// The first array of u, and how many there are. Several are one time each.
    u: &'a Array,
    steps: usize,
    x: Option<&'a Array>,
    t: Option<&'a Array>,
    nu: Option<&'a Array>,
    /// Whether this program wrote the file.
    is_own: bool,
}

impl ArrayMesh {
    /// `steps` is the number of arrays like `u`.
    pub fn find(
        file: &ArrayFile,
        u: &Array,
        steps: usize,
        hints: &Hints,
        progress: &Progress,
    ) -> Result<Self, DataError> {
        let [x, t, nu] =
            [DataRole::X, DataRole::T, DataRole::Nu].map(|role| names::coordinate(file, u, role));
        let mut sources = Sources { file, u, steps, x, t, nu, is_own: contents::is_own(file) };
        let is_pointwise = sources.is_pointwise();
        let axes = if is_pointwise {
            vec![None; u.shape.len()]
        } else {
            sources.leave_out_settings(hints, progress)?;
            sources.choose_axes(hints)?
        };
        let mut mesh = Self {
            shape: u.shape.clone(),
            axes,
            is_pointwise,
            x: None,
            t: None,
            nu: Vec::new(),
            remarks: Remarks::default(),
        };
        let mut clauses = mesh.read_coordinates(&sources, hints, progress)?;
        mesh.tell_batch_from_sweep(sources.is_own, hints);
        clauses.insert(0, mesh.describe(&sources));
        mesh.remarks.notes.insert(0, clauses.join(", "));
        mesh.drop_spare_values(hints)?;
        Ok(mesh)
    }

    pub fn axis(&self, role: DataRole) -> Option<usize> {
        self.axes.iter().position(|&axis| axis == Some(role))
    }

    /// The length of the axis that has this role.
    pub fn size(&self, role: DataRole) -> Option<usize> {
        self.axis(role).map(|axis| self.shape[axis])
    }

    /// Reads x, t and ν, and returns a clause for each that says where it came from.
    fn read_coordinates(
        &mut self,
        sources: &Sources,
        hints: &Hints,
        progress: &Progress,
    ) -> Result<Vec<String>, String> {
        let (mut clauses, mut found) = (Vec::new(), [None, None, None]);
        for ((role, named), found) in sources.coordinates().into_iter().zip(&mut found) {
            let array = named.or_else(|| self.unnamed_coordinate(sources, role, progress));
            let (file, remarks) = (sources.file, &mut self.remarks);
            match array {
                Some(array) => {
                    *found = Some(coordinates::read(file, array, role, remarks, progress)?);
                    clauses.push(format!("{} from `{}`", role.id(), excerpt(&array.name)));
                }
                None => coordinates::check_absent(file, sources.u, role, hints, remarks)?,
            }
        }
        let [x, t, nu] = found;
        (self.x, self.t, self.nu) = (x, t, nu.unwrap_or_default());
        Ok(clauses)
    }

    /// A vector whose name says nothing is a coordinate if it is in order, and is either the
    /// dimension of that axis or the only one of its size.
    fn unnamed_coordinate<'a>(
        &self,
        sources: &Sources<'a>,
        role: DataRole,
        progress: &Progress,
    ) -> Option<&'a Array> {
        let Sources { file, u, steps: 1, .. } = *sources else { return None };
        let dimension = u.annotations.dimensions.get(self.axis(role)?);
        let array = match file.arrays.iter().find(|array| Some(&array.name) == dimension) {
            // A dimension such as `step` or `i` only counts.
            Some(array) if names::is_a_count(&array.name) => return None,
            Some(array) if Some(array.count() as usize) == self.size(role) => array,
            _ if self.size(DataRole::X) == self.size(DataRole::T) => return None,
            _ => names::unnamed_vector(file, u, self.size(role)?)?,
        };
        let values =
            coordinates::read(file, array, role, &mut Remarks::default(), progress).ok()?;
        is_monotone(&values).then_some(array)
    }

    /// A list of viscosities is a sweep to pick from with `--nu`, or else it labels the runs of a
    /// batch, and its axis is then that of the runs.
    fn tell_batch_from_sweep(&mut self, is_own: bool, hints: &Hints) {
        let are_distinct = math::sorted_distinct(self.nu.clone()).len() == self.nu.len();
        let is_sweep = is_own
            || self.axis(DataRole::Member).is_some()
            || hints.picks_nu && hints.member.is_none() && are_distinct;
        if !is_sweep && let Some(axis) = self.axis(DataRole::Nu) {
            self.axes[axis] = Some(DataRole::Member);
        }
    }

    /// As in "u from `u` (3 × 6) as (t, x)".
    fn describe(&self, sources: &Sources) -> String {
        let (title, steps) = (sources.u.title(), sources.steps);
        if steps > 1 {
            format!("u from {steps} arrays, one for each time, starting with {title}")
        } else if self.is_pointwise {
            format!("u from {title}")
        } else {
            let order: Vec<DataRole> = self.axes.iter().flatten().copied().collect();
            format!("u from {title} as ({})", listed(&order).replace(',', ", "))
        }
    }

    /// Fits a t or an x that has one value more than its axis.
    fn drop_spare_values(&mut self, hints: &Hints) -> Result<(), DataError> {
        if let (Some(size), Some(t)) = (self.size(DataRole::T), &mut self.t)
            && t.len() > size
        {
            t.pop();
            self.remarks.note("the list of times has one too many, so its last is left out");
        }
        if let (Some(size), Some(x)) = (self.size(DataRole::X), &mut self.x)
            && x.len() > size
        {
            *x = within_edges(x, hints.grid)?;
        }
        Ok(())
    }
}

fn count(array: Option<&Array>) -> Option<usize> {
    array.map(|array| array.count() as usize)
}

impl<'a> Sources<'a> {
    fn coordinates(&self) -> [(DataRole, Option<&'a Array>); 3] {
        [(DataRole::X, self.x), (DataRole::T, self.t), (DataRole::Nu, self.nu)]
    }

    fn is_pointwise(&self) -> bool {
        let is_like_u = |array: &Array| array.sizes() == self.u.sizes();
        self.x.is_some_and(is_like_u)
            && self.t.is_some_and(is_like_u)
            && self.steps == 1
            && !self.is_own
    }

    /// Forgets an x or a t that cannot lie along an axis, such as a lone `x` that is a length or a
    /// lone `T` that is the last time.
    fn leave_out_settings(&mut self, hints: &Hints, progress: &Progress) -> Result<(), DataError> {
        if let Some(grid) = [self.x, self.t].into_iter().flatten().find(|one| one.sizes().len() > 1)
        {
            return Err(format!("{} is a grid, but x and t are not both", grid.title()).into());
        }
        if count(self.x) == Some(1) && !self.u.shape.contains(&1) {
            self.x = None;
        }
        let Some(t) = self.t else { return Ok(()) };
        let axes_are_known = self.is_own
            || !hints.axes.is_empty()
            || self.dimension_roles().contains(&Some(DataRole::Member));
        if self.steps > 1 {
            if t.count() != self.steps as f64 {
                self.t = None;
            }
        } else if t.count() == 1.0 && self.u.sizes().len() > 1 && !axes_are_known {
            if !hints.times.are_several() {
                return Err(self.one_time_for_a_matrix(t, progress)?);
            }
            self.t = None;
        }
        Ok(())
    }

    /// One time beside a matrix may be the time of many runs, or the end of one.
    fn one_time_for_a_matrix(&self, t: &Array, progress: &Progress) -> Result<DataError, String> {
        let end = coordinates::read(self.file, t, DataRole::T, &mut Remarks::default(), progress)?;
        let end = format::list(&end);
        let readings = [
            Reading::new(Flag::Times, format!("0..{end}"), "that is the last of its even times"),
            Reading::new(Flag::Axes, "member,x", "it holds several runs at that time"),
        ];
        let cause = format!("there is one time, t = {end}, for all of {}", self.u.title());
        Ok(DataError::unclear(cause, readings))
    }

    fn dimension_roles(&self) -> Vec<Option<DataRole>> {
        let role = |axis| names::dimension_role(self.u, axis, self.coordinates());
        (0..self.u.shape.len()).map(role).collect()
    }

    fn choose_axes(&mut self, hints: &Hints) -> Result<Vec<Option<DataRole>>, DataError> {
        let choose = |sources: &Self| {
            let sizes = CoordinateSizes {
                x: count(sources.x),
                t: if sources.steps > 1 { Some(1) } else { count(sources.t) },
                nu: count(sources.nu),
            };
            axes::choose(sources.u, sizes, &sources.dimension_roles(), hints, sources.is_own)
        };
        match choose(self) {
            // The user's times stand in for a list that does not fit.
            Err(error)
                if error.readings.is_empty()
                    && hints.times != Times::Unstated
                    && self.t.is_some() =>
            {
                self.t = None;
                choose(self).map_err(|_| error)
            }
            axes => axes,
        }
    }
}

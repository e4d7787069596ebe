//! Which axis of an array is x, which is t, and which counts the runs or the viscosities.
//!
//! The user's `--axes` come first, then the names of the array's dimensions. Otherwise each order
//! that people use is tried against the sizes of the file's coordinates. The one that fits best is
//! taken, and a tie is refused. An array with no coordinates at all has the usual order.

use super::role::{DataRole, listed};
use super::{DataError, Flag, Hints, Reading, Times};
use crate::io::arrays::Array;

/// How many values each coordinate has, if the file gives it.
#[derive(Clone, Copy, Debug)]
pub(super) struct CoordinateSizes {
    pub x: Option<usize>,
    pub t: Option<usize>,
    pub nu: Option<usize>,
}

/// The misfit of a list of times that has one too many, which is common.
const SPARE_TIME: u8 = 1;
/// The misfit of a list of places that has one too many, and so may be the cells' edges.
const SPARE_PLACE: u8 = 2;

impl CoordinateSizes {
    /// The number of viscosities, if there are enough to need an axis.
    fn several_nu(self) -> Option<usize> {
        self.nu.filter(|&count| count > 1)
    }

    /// How badly axes in this `order` and of these `sizes` fit, from 0. `None` if they cannot.
    fn misfit(self, order: &[DataRole], sizes: &[usize]) -> Option<u8> {
        let of = |role, count: Option<usize>, spare: Option<u8>| {
            let size = order.iter().position(|&other| other == role).map_or(1, |axis| sizes[axis]);
            match count {
                Some(count) if count == size + 1 && size > 1 => spare,
                Some(count) if count != size => None,
                _ => Some(0),
            }
        };
        let t = of(DataRole::T, self.t, Some(SPARE_TIME))?;
        let x = of(DataRole::X, self.x, Some(SPARE_PLACE))?;
        Some(t + x + of(DataRole::Nu, self.several_nu(), None)?)
    }

    /// As in "21 of x and 11 of t".
    fn describe(self) -> String {
        let named = [("x", self.x), ("t", self.t), ("nu", self.several_nu())];
        let counts =
            named.into_iter().filter_map(|(name, count)| Some(format!("{} of {name}", count?)));
        counts.collect::<Vec<_>>().join(" and ")
    }
}

/// The role of each axis of `u`. One of size 1 may have none. `named` has the roles that the
/// file's dimensions give, and `is_own` says that this program wrote the file.
pub(super) fn choose(
    u: &Array,
    counts: CoordinateSizes,
    named: &[Option<DataRole>],
    hints: &Hints,
    is_own: bool,
) -> Result<Vec<Option<DataRole>>, DataError> {
    let order = if !hints.axes.is_empty() {
        check_given(u, counts, &hints.axes)?;
        hints.axes.clone()
    } else if let Some(order) = by_dimensions(u, counts, named) {
        if counts.misfit(&order, &u.sizes()).is_none() {
            let (title, order, counts) = (u.title(), listed(&order), counts.describe());
            return Err(
                format!("{title} has the dimensions ({order}), but there are {counts}").into()
            );
        }
        order
    } else {
        by_sizes(u, counts, hints, is_own)?
    };
    // An order names either every axis, or only those that are longer than 1.
    let (names_all, mut roles) = (order.len() == u.shape.len(), order.iter().copied());
    let role = |&size: &usize| if names_all || size > 1 { roles.next() } else { None };
    let mut axes: Vec<_> = u.shape.iter().map(role).collect();
    // A batch of one is still a batch.
    let is_sweep = is_own && counts.nu.is_some() && u.shape.len() == 3;
    if u.shape.len() > 2 && axes[0].is_none() && !order.contains(&DataRole::Member) && !is_sweep {
        axes[0] = Some(DataRole::Member);
    }
    Ok(axes)
}

/// Checks the order that the user gave.
fn check_given(u: &Array, counts: CoordinateSizes, order: &[DataRole]) -> Result<(), String> {
    let sizes = if order.len() == u.shape.len() { u.shape.clone() } else { u.sizes() };
    if order.len() != sizes.len() {
        return Err(format!("--axes names {}, which does not fit {}", order.len(), u.title()));
    }
    if counts.misfit(order, &sizes).is_none() {
        let (title, order, counts) = (u.title(), listed(order), counts.describe());
        return Err(format!("--axes: {title} cannot be ({order}), as there are {counts}"));
    }
    if order.contains(&DataRole::Nu) && counts.nu.is_none() {
        return Err("--axes: the file has no array `nu`".to_owned());
    }
    Ok(())
}

/// The order of the axes that are longer than 1, if the names of the dimensions settle it. One
/// name may say nothing, and that axis then has the first of x, t and the runs that is left.
fn by_dimensions(
    u: &Array,
    counts: CoordinateSizes,
    named: &[Option<DataRole>],
) -> Option<Vec<DataRole>> {
    let long = named.iter().zip(&u.shape).filter(|(_, size)| **size > 1);
    let roles: Vec<Option<DataRole>> = long.map(|(role, _)| *role).collect();
    if roles.iter().all(Option::is_none) {
        return None;
    }
    let is_left = |role: &DataRole| {
        !named.contains(&Some(*role)) && (*role != DataRole::T || counts.t != Some(1))
    };
    let mut spare = [DataRole::X, DataRole::T, DataRole::Member].into_iter().find(is_left);
    let mut order = Vec::new();
    for role in roles {
        let role = role.or_else(|| spare.take())?;
        if order.contains(&role) {
            return None;
        }
        order.push(role);
    }
    Some(order)
}

/// The order of the axes that are longer than 1, from the sizes of the coordinates.
fn by_sizes(
    u: &Array,
    counts: CoordinateSizes,
    hints: &Hints,
    is_own: bool,
) -> Result<Vec<DataRole>, DataError> {
    let sizes = u.sizes();
    let orders = usual_orders(sizes.len(), counts);
    let mut fitting = best_fitting(&orders, counts, &sizes);
    // The length of the user's list of times may break a tie.
    if let (None, Times::List(times), [_, _, ..]) = (counts.t, &hints.times, &fitting[..]) {
        let with_times = CoordinateSizes { t: Some(times.len()), ..counts };
        let mut exact = best_fitting(&orders, with_times, &sizes);
        exact.retain(|order| with_times.misfit(order, &sizes) == Some(0));
        if !exact.is_empty() {
            fitting = exact;
        }
    }
    let is_bare = counts.x.is_none() && counts.t.is_none();
    match fitting[..] {
        [only] => Ok(only.to_vec()),
        [usual, ..] if is_bare || is_own => Ok(usual.to_vec()),
        [] if sizes.len() > 3 && counts.several_nu().is_none() => {
            Err(format!("{} has more axes than member, t and x", u.title()).into())
        }
        [] => {
            const ADVICE: &str = "name another with --array, or give its times with --times";
            let (title, counts) = (u.title(), counts.describe());
            Err(format!("{title} does not fit the file's {counts}; {ADVICE}").into())
        }
        _ => {
            let reading = |order: &&[DataRole]| {
                let last = order.iter().rfind(|role| matches!(role, DataRole::T | DataRole::X));
                let each = if last == Some(&DataRole::X) { "row" } else { "column" };
                Reading::new(Flag::Axes, listed(order), format!("a {each} for each time"))
            };
            let cause = format!("the sizes of {} do not show which axis is x", u.title());
            Err(DataError::unclear(cause, fitting.iter().map(reading)))
        }
    }
}

#[derive(PartialEq)]
struct AxisOrder {
    roles: Vec<DataRole>,
    /// MATLAB and Julia put the runs last. That loses a tie, since most data sets put them first.
    has_runs_last: bool,
}

/// The orders with the least misfit, the usual one first.
fn best_fitting<'a>(
    orders: &'a [AxisOrder],
    counts: CoordinateSizes,
    sizes: &[usize],
) -> Vec<&'a [DataRole]> {
    let rank = |order: &AxisOrder| Some((counts.misfit(&order.roles, sizes)?, order.has_runs_last));
    let Some(least) = orders.iter().filter_map(rank).min() else { return Vec::new() };
    orders.iter().filter(|order| rank(order) == Some(least)).map(|order| &order.roles[..]).collect()
}

/// The orders that people use for an array with `rank` axes, the usual one first. The axes of the
/// field, t and x, are side by side either way round, with those of the runs before or after them.
fn usual_orders(rank: usize, counts: CoordinateSizes) -> Vec<AxisOrder> {
    let has_x = counts.x != Some(1);
    let has_nu = counts.several_nu().is_some();
    let taken = usize::from(has_x) + usize::from(has_nu);
    let has_t = counts.t.map_or(rank > taken, |count| count > 1);
    let has_members = rank > taken + usize::from(has_t);
    let present =
        |roles: [(bool, DataRole); 2]| roles.into_iter().filter(|pair| pair.0).map(|pair| pair.1);
    let runs = present([(has_members, DataRole::Member), (has_nu, DataRole::Nu)]);
    let field = present([(has_t, DataRole::T), (has_x, DataRole::X)]);
    let order = |roles, has_runs_last| AxisOrder { roles, has_runs_last };
    let mut orders = vec![
        order(runs.clone().chain(field.clone()).collect(), false),
        order(runs.clone().chain(field.clone().rev()).collect(), false),
        order(field.clone().chain(runs.clone().rev()).collect(), true),
        order(field.rev().chain(runs.rev()).collect(), true),
    ];
    orders.dedup();
    orders.retain(|order| order.roles.len() == rank);
    orders
}

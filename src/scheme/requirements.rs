//! The conditions under which a scheme applies, each with the reason it gives when unmet.

use super::Discretization;
use crate::support::limits::MIN_CELLS_WIDE;

pub(super) type Requirement = fn(&Discretization) -> Result<(), String>;

pub(super) fn require(met: bool, reason: &str) -> Result<(), String> {
    if met { Ok(()) } else { Err(reason.to_owned()) }
}

pub(super) fn viscosity(discretization: &Discretization) -> Result<(), String> {
    require(discretization.nu > 0.0, "needs ν > 0")
}

pub(super) fn zero_ends(discretization: &Discretization) -> Result<(), String> {
    require(discretization.problem.boundary.is_zero(), "needs zero ends")
}

pub(super) fn ends(discretization: &Discretization) -> Result<(), String> {
    require(
        !discretization.problem.is_periodic(),
        "needs end values, which a periodic problem lacks",
    )
}

pub(super) fn end_values(discretization: &Discretization) -> Result<(), String> {
    ends(discretization)?;
    require(
        !discretization.problem.boundary.has_open_end(),
        "needs a value at each end, since it sets the slope there itself",
    )
}

pub(super) fn room_for_a_wide_stencil(discretization: &Discretization) -> Result<(), String> {
    if discretization.grid.cells >= MIN_CELLS_WIDE {
        Ok(())
    } else {
        Err(format!("needs at least {MIN_CELLS_WIDE} cells"))
    }
}

/// For schemes that integrate or differentiate the initial data.
pub(super) fn resolved_data(discretization: &Discretization) -> Result<(), String> {
    let unresolved = |cause| format!("needs well-behaved initial data, and these {cause}");
    discretization.fitted.map(drop).map_err(unresolved)
}

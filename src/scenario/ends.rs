//! The settings for the two ends: how they override one another, and what they mean together.
//!
//! `boundary` is the condition of each end that has no key of its own.

use super::setup::Origin;
use super::{InputError, Key, Setup};
use crate::formula::Formula;
use crate::problem::{Boundary, EndCondition, SIDE_NAMES};

/// The word for an end's value that makes it an outflow end.
pub(crate) const OUTFLOW: &str = "outflow";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BoundaryKind {
    Zero,
    Periodic,
    Line,
    /// Values, from the exact formula or else 0.
    Given,
    Outflow,
    /// Slopes, from the exact formula or else 0.
    Neumann,
}

impl BoundaryKind {
    pub const ALL: [Self; 6] =
        [Self::Zero, Self::Periodic, Self::Line, Self::Given, Self::Outflow, Self::Neumann];

    pub fn id(self) -> &'static str {
        match self {
            Self::Zero => "zero",
            Self::Periodic => "periodic",
            Self::Line => "line",
            Self::Given => "given",
            Self::Outflow => OUTFLOW,
            Self::Neumann => "neumann",
        }
    }

    fn is_open(self) -> bool {
        matches!(self, Self::Outflow | Self::Neumann)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EndKind {
    Value,
    Slope,
    Outflow,
}

/// The value's key and the slope's at the left (0) or right (1) end.
fn keys(side: usize) -> [Key; 2] {
    [Key::END_VALUES[side], Key::END_SLOPES[side]]
}

impl Setup {
    pub fn boundary_kind(&self) -> Result<BoundaryKind, InputError> {
        self.required(Key::Boundary)?;
        Ok(self
            .choice(Key::Boundary, &BoundaryKind::ALL, BoundaryKind::id)?
            .unwrap_or(BoundaryKind::Zero))
    }

    /// Whether the end has a key of its own.
    pub(super) fn sets_end(&self, side: usize) -> bool {
        keys(side).into_iter().any(|key| self.has(key))
    }

    /// Whether the user chose the end's condition, and did not leave it as the preset had it.
    pub fn has_chosen_end(&self, side: usize) -> bool {
        self.is_users(Key::Boundary) || keys(side).into_iter().any(|key| self.is_users(key))
    }

    fn clear_end(&mut self, side: usize) {
        for key in keys(side) {
            self.remove(key);
        }
    }

    /// Each end that the user did not choose takes its values from the exact formula.
    pub(super) fn give_exact_end_values(&mut self) {
        if matches!(self.boundary_kind(), Ok(BoundaryKind::Periodic | BoundaryKind::Line)) {
            return;
        }
        for side in 0..2 {
            if !self.has_chosen_end(side) {
                self.clear_end(side);
                self.set_from(Origin::Derived, Key::Boundary, BoundaryKind::Given.id());
            }
        }
    }

    pub fn end_kind(&self, side: usize) -> EndKind {
        let [value, slope] = keys(side);
        match self.boundary_kind() {
            _ if self.is_word(value, OUTFLOW) => EndKind::Outflow,
            _ if self.has(value) => EndKind::Value,
            _ if self.has(slope) => EndKind::Slope,
            Ok(BoundaryKind::Outflow) => EndKind::Outflow,
            Ok(BoundaryKind::Neumann) => EndKind::Slope,
            _ => EndKind::Value,
        }
    }

    /// Whether a layer gives an end a slope or an outflow that it does not have yet.
    pub(super) fn opens_an_end_of(&self, old: &Self) -> bool {
        (0..2).any(|side| {
            let slope = Key::END_SLOPES[side];
            let is_new =
                self.end_kind(side) != old.end_kind(side) || self.get(slope) != old.get(slope);
            self.end_kind(side) != EndKind::Value && is_new
        })
    }

    /// Takes the ends of `layer`, and drops those that they replace.
    pub(super) fn apply_ends(&mut self, layer: &Self) {
        let named = layer.boundary_kind().ok();
        let mut kind = named.or(self.boundary_kind().ok());
        let has_own_end = layer.sets_end(0) || layer.sets_end(1);
        if has_own_end && !kind.is_some_and(BoundaryKind::is_open) {
            kind = Some(BoundaryKind::Given);
        }
        for side in 0..2 {
            let is_overruled = match named {
                Some(BoundaryKind::Given) => self.end_kind(side) != EndKind::Value,
                other => other.is_some(),
            };
            if layer.sets_end(side) || is_overruled {
                self.clear_end(side);
            }
            if has_own_end && named == Some(BoundaryKind::Zero) && !layer.sets_end(side) {
                self.set(Key::END_VALUES[side], "0");
            }
        }
        // A mistaken name stays, to be reported.
        match (layer.get(Key::Boundary).filter(|_| named.is_none()), kind) {
            (Some(text), _) if layer.has(Key::Boundary) => self.set(Key::Boundary, text),
            (Some(_), _) => self.remove(Key::Boundary),
            (None, Some(kind)) if named.is_some() => self.set(Key::Boundary, kind.id()),
            (None, Some(kind)) => {
                let origin = self.origin(Key::Boundary).unwrap_or(Origin::Derived);
                self.set_from(origin, Key::Boundary, kind.id());
            }
            (None, None) => {}
        }
    }

    /// Refuses a layer that contradicts itself.
    pub(super) fn check_ends(&self) -> Result<(), InputError> {
        for (side, name) in SIDE_NAMES.into_iter().enumerate() {
            let has_no_ends =
                matches!(self.boundary_kind(), Ok(BoundaryKind::Periodic | BoundaryKind::Line));
            match keys(side).map(|key| self.has(key).then_some(key)) {
                [Some(_), Some(slope)] => {
                    return Err(InputError::new(
                        slope,
                        format!("give the {name} end either a value or a slope, not both"),
                    ));
                }
                [Some(key), _] | [_, Some(key)] if has_no_ends => {
                    let message = "a periodic problem and the whole line have no ends; use the boundary `given`";
                    return Err(InputError::new(key, message));
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn boundary(&self, exact: Option<&Formula>) -> Result<Boundary, InputError> {
        let end = |side: usize| {
            let [value, slope] = keys(side);
            Ok::<_, InputError>(match self.end_kind(side) {
                EndKind::Value => EndCondition::Value(
                    self.formula(value)?.or(exact.cloned()).unwrap_or_else(Formula::zero),
                ),
                EndKind::Slope => EndCondition::Slope(
                    self.formula(slope)?
                        .or(exact.map(Formula::slope))
                        .unwrap_or_else(Formula::zero),
                ),
                EndKind::Outflow => EndCondition::Outflow,
            })
        };
        Ok(match self.boundary_kind()? {
            BoundaryKind::Zero => Boundary::zero(),
            BoundaryKind::Periodic => Boundary::Periodic,
            BoundaryKind::Line => Boundary::Line,
            _ => Some(Boundary::Ends([end(0)?, end(1)?]))
                .filter(|ends| !ends.is_zero())
                .unwrap_or_else(Boundary::zero),
        })
    }
}

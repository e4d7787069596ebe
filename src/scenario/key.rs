//! The names of the settings, shared by flags, scenario files and the window.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Key {
    Name,
    Description,
    Problem,
    Domain,
    Initial,
    Boundary,
    Left,
    Right,
    Exact,
    Method,
    TStart,
    TEnd,
    Scheme,
    Nu,
    SweepNu,
    H,
    Cells,
    K,
    Times,
    View,
    Map,
    Levels,
    Hold,
}

impl Key {
    pub const ALL: [Self; 23] = {
        use Key::*;
        [
            Name,
            Description,
            Problem,
            Domain,
            Initial,
            Boundary,
            Left,
            Right,
            Exact,
            Method,
            TStart,
            TEnd,
            Scheme,
            Nu,
            SweepNu,
            H,
            Cells,
            K,
            Times,
            View,
            Map,
            Levels,
            Hold,
        ]
    };

    /// The name in a scenario file.
    pub fn id(self) -> &'static str {
        match self {
            Self::Name => "name",
            Self::Description => "description",
            Self::Problem => "problem",
            Self::Domain => "domain",
            Self::Initial => "initial",
            Self::Boundary => "boundary",
            Self::Left => "left",
            Self::Right => "right",
            Self::Exact => "exact",
            Self::Method => "method",
            Self::TStart => "t_start",
            Self::TEnd => "t_end",
            Self::Scheme => "scheme",
            Self::Nu => "nu",
            Self::SweepNu => "sweep_nu",
            Self::H => "h",
            Self::Cells => "cells",
            Self::K => "k",
            Self::Times => "times",
            Self::View => "view",
            Self::Map => "map",
            Self::Levels => "levels",
            Self::Hold => "hold",
        }
    }

    /// The name on the command line, without its dashes.
    pub fn flag(self) -> String {
        self.id().replace('_', "-")
    }

    pub fn is_list(self) -> bool {
        matches!(self, Self::Domain | Self::Scheme | Self::SweepNu | Self::Times)
    }

    /// Whether it says what is solved, as opposed to how.
    pub fn defines_problem(self) -> bool {
        self <= Self::TEnd && self != Self::Method
    }
}

//! Which picture of a run is wanted.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum View {
    #[default]
    Profile,
    SpaceTime,
    Errors,
    Stability,
    Convergence,
    Tables,
}

impl View {
    pub const ALL: [Self; 6] = [
        Self::Profile,
        Self::SpaceTime,
        Self::Errors,
        Self::Stability,
        Self::Convergence,
        Self::Tables,
    ];

    pub fn id(self) -> &'static str {
        match self {
            Self::Profile => "profile",
            Self::SpaceTime => "space-time",
            Self::Errors => "errors",
            Self::Stability => "stability",
            Self::Convergence => "convergence",
            Self::Tables => "tables",
        }
    }
}

/// What the colours of the space–time view stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum MapOf {
    #[default]
    Solution,
    Error,
}

impl MapOf {
    pub const ALL: [Self; 2] = [Self::Solution, Self::Error];

    pub fn id(self) -> &'static str {
        match self {
            Self::Solution => "u",
            Self::Error => "error",
        }
    }
}

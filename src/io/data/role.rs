//! The part that a column, an array or an axis plays in a file of results.

/// What a column, an array or an axis holds. Axes are in this order unless a file has another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum DataRole {
    Member,
    Nu,
    T,
    X,
    U,
    Scheme,
    /// Row numbers, or a column with no name.
    Index,
    Other,
}

impl DataRole {
    /// Its name in `--columns` and `--axes`.
    pub fn id(self) -> &'static str {
        match self {
            Self::Member => "member",
            Self::Nu => "nu",
            Self::T => "t",
            Self::X => "x",
            Self::U => "u",
            Self::Scheme => "scheme",
            Self::Index | Self::Other => "_",
        }
    }
}

/// The roles as a flag takes them, such as `x,_,u`.
pub(super) fn listed(roles: &[DataRole]) -> String {
    roles.iter().map(|role| role.id()).collect::<Vec<_>>().join(",")
}

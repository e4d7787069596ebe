//! Something that a user should know about a result, which does not stop it.

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Warning {
    pub kind: WarningKind,
    /// Whole sentences.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WarningKind {
    /// A scheme's verdict is not `stable`.
    Stability,
    /// The settings are valid, but probably not what was meant.
    Setup,
    /// The program chose between two readings of its input.
    Assumption,
    /// There is nothing to measure errors against.
    NoReference,
    /// A series has lost its accuracy.
    LostDigits,
    /// An error is not well above the uncertainty of the reference solution.
    Uncertain,
    /// An observed order is missing, or is not the scheme's.
    Order,
}

impl WarningKind {
    pub fn with(self, message: impl Into<String>) -> Warning {
        Warning { kind: self, message: message.into() }
    }
}

impl Warning {
    /// The same after some words that say where it applies.
    pub fn placed(&self, place: &str) -> Self {
        self.kind.with(format!("{place}{}", self.message))
    }
}

/// The text of each.
pub(crate) fn messages<'a>(
    warnings: impl IntoIterator<Item = &'a Warning>,
) -> impl Iterator<Item = String> {
    warnings.into_iter().map(|warning| warning.message.clone())
}

/// Adds those that are new, up to `most` of a kind. One that recurs at every time would bury the rest.
pub(crate) fn keep_first(
    kept: &mut Vec<Warning>,
    new: impl IntoIterator<Item = Warning>,
    most: usize,
) {
    for warning in new {
        if !kept.contains(&warning)
            && kept.iter().filter(|other| other.kind == warning.kind).count() < most
        {
            kept.push(warning);
        }
    }
}

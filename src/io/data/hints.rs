//! What the user says about a file's layout.
//!
//! The commands and the window both give the text of each `Flag`. It is checked here on its own, and
//! against the file where it is used.

use super::Placement;
use super::role::DataRole;
use crate::scenario::{Key, list_of_numbers};
use crate::support::limits::MAX_FRAMES;
use crate::support::suggest::{self, excerpt};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Flag {
    Columns,
    Array,
    Axes,
    Member,
    Times,
    Grid,
}

impl Flag {
    pub const ALL: [Self; 6] =
        [Self::Columns, Self::Array, Self::Axes, Self::Member, Self::Times, Self::Grid];

    pub fn id(self) -> &'static str {
        match self {
            Self::Columns => "columns",
            Self::Array => "array",
            Self::Axes => "axes",
            Self::Member => "member",
            Self::Times => "times",
            Self::Grid => "grid",
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Times {
    #[default]
    Unstated,
    /// The times of data that have none, in their order, or else the times to pick.
    List(Vec<f64>),
    /// The data's times run evenly from the first to the second.
    Range([f64; 2]),
}

impl Times {
    pub fn is_range(text: &str) -> bool {
        text.contains("..")
    }

    fn parse(text: &str) -> Result<Self, String> {
        let numbers = |text| list_of_numbers(Key::Times, text).map_err(|error| error.message);
        let Some((first, last)) = text.split_once("..") else {
            let times = numbers(text)?;
            if times.len() > MAX_FRAMES {
                return Err("has more values than the limit; give them as A..B".to_owned());
            }
            return Ok(Self::List(times));
        };
        let usage = || {
            format!(
                "`{}` is not a range from one time to a later one, such as 0..0.5",
                excerpt(text)
            )
        };
        match (numbers(first).as_deref(), numbers(last).as_deref()) {
            // In `0...5` the third point could belong to either side.
            (Ok(&[first]), Ok(&[last])) if first <= last && !text.contains("...") => {
                Ok(Self::Range([first, last]))
            }
            _ => Err(usage()),
        }
    }

    pub fn are_several(&self) -> bool {
        match self {
            Self::Unstated => false,
            Self::List(times) => times.len() > 1,
            Self::Range([first, last]) => first < last,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Hints {
    pub(super) columns: Vec<DataRole>,
    /// Whether the last of the columns, which is u, takes all that follow.
    pub(super) takes_rest: bool,
    pub(super) array: Option<String>,
    pub(super) axes: Vec<DataRole>,
    pub member: Option<usize>,
    pub times: Times,
    pub grid: Option<Placement>,
    /// This picks among the schemes of a column, or among arrays that are named after them.
    pub scheme: Option<String>,
    /// Whether the user gives a ν, which then picks among different ones that the runs have.
    pub picks_nu: bool,
}

impl Hints {
    /// The hints in the text of each flag. Empty text says nothing.
    pub fn new<'a>(flags: impl IntoIterator<Item = (Flag, &'a str)>) -> Result<Self, String> {
        let mut hints = Self::default();
        for (flag, text) in flags.into_iter().filter(|(_, text)| !text.trim().is_empty()) {
            hints.set(flag, text.trim()).map_err(|cause| format!("--{}: {cause}", flag.id()))?;
        }
        Ok(hints)
    }

    pub fn with_scheme(self, scheme: Option<String>) -> Self {
        Self { scheme, ..self }
    }

    pub fn names_axes(&self) -> bool {
        !self.axes.is_empty()
    }

    fn set(&mut self, flag: Flag, text: &str) -> Result<(), String> {
        use DataRole::{Member, Nu, Other, Scheme, T, U, X};
        match flag {
            Flag::Columns => {
                let listed = text.strip_suffix("...").or(text.strip_suffix('…'));
                self.columns =
                    roles("column", listed.unwrap_or(text), &[X, T, U, Nu, Scheme, Member, Other])?;
                self.takes_rest = listed.is_some();
                if !self.columns.contains(&U) {
                    return Err("one column must be u".to_owned());
                }
                if self.takes_rest && self.columns.last() != Some(&U) {
                    return Err("only a final `u...` can take the rest".to_owned());
                }
            }
            Flag::Array => self.array = Some(text.to_owned()),
            Flag::Axes => self.axes = roles("axis", text, &[Member, Nu, T, X])?,
            Flag::Member => {
                let refusal = |_| format!("`{}` is not a whole number from 0", excerpt(text));
                self.member = Some(text.parse().map_err(refusal)?);
            }
            Flag::Times => self.times = Times::parse(text)?,
            Flag::Grid => {
                let text = text.replace("centers", "centres");
                self.grid = Some(suggest::choose("grid", &text, &Placement::ALL, Placement::id)?);
            }
        }
        Ok(())
    }
}

/// The roles in a list such as `x,_,u`. Only u and `_` may come more than once.
fn roles(kind: &str, text: &str, choices: &[DataRole]) -> Result<Vec<DataRole>, String> {
    let mut roles = Vec::new();
    for name in text.split(',') {
        let role = suggest::choose(kind, name, choices, DataRole::id)?;
        if !matches!(role, DataRole::U | DataRole::Other) && roles.contains(&role) {
            return Err(format!("{} is there twice", role.id()));
        }
        roles.push(role);
    }
    Ok(roles)
}

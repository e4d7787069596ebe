//! What the names in a header mean.
//!
//! A name's first word gives its role, in any case and without its unit. Each name also has a
//! distance from the usual name for that role, and of two columns the nearer one is taken: `u` is
//! at 0, the synonym `velocity` at 1, `u_num` at 2 and `velocity_num` at 3.

use super::cells::{Separator, number};
use super::role::DataRole;
use super::units;
use crate::support::suggest::excerpt;

/// The first name for each role is preferred to its synonyms.
const NAMES: [(DataRole, &[&str]); 7] = [
    (DataRole::X, &["x", "position", "pos", "coordinate", "coord", "xi", "xj", "xc", "xs"]),
    (
        DataRole::U,
        &["u", "velocity", "solution", "numerical", "computed", "value", "u0", "ui", "uj"],
    ),
    (DataRole::T, &["t", "time", "times", "tn"]),
    (DataRole::Nu, &["nu", "ν", "viscosity", "visc", "vis"]),
    (DataRole::Scheme, &["scheme", "method"]),
    (DataRole::Member, &["member"]),
    (DataRole::Index, &["", "index", "i", "j", "n", "id", "node", "row", "unnamed"]),
];

/// What further words add to the distance of a name, as in `u_num` or `t_end`.
pub(super) const QUALIFIED: u8 = 2;

/// Words that mark a column such as `u_exact` as something other than the solution.
const NOT_THE_SOLUTION: [&str; 7] = ["exact", "err", "true", "ref", "ana", "diff", "theor"];

#[derive(Clone, Debug)]
pub(super) struct Header {
    pub line: usize,
    pub names: Vec<String>,
    /// Each name's role, and how far it is from the usual name for that.
    pub roles: Vec<(DataRole, u8)>,
    /// The cells of a row of units under the names, if there is one.
    pub units: Vec<String>,
}

impl Header {
    /// The names in a line, or `None` if one of its cells is a number.
    pub fn parse(line: usize, text: &str, separator: Separator) -> Option<Self> {
        let mut names: Vec<String> = Vec::new();
        let mut in_brackets = false;
        for cell in separator.cells(text) {
            // Neither `u(x,t)` nor `x [m]` is two names.
            let is_unit = separator == Separator::Space && cell.starts_with(['(', '[']);
            match names.last_mut() {
                Some(name) if in_brackets || is_unit => name.extend([" ", cell]),
                _ if number(cell).is_some() => return None,
                _ => names.push(cell.to_owned()),
            }
            if let Some(bracket) = cell.chars().rfind(|&c| "([])".contains(c)) {
                in_brackets = "([".contains(bracket);
            }
        }
        Some(Self::new(line, names))
    }

    pub fn new(line: usize, names: Vec<String>) -> Self {
        let roles = names.iter().map(|name| role(name)).collect();
        Self { line, names, roles, units: Vec::new() }
    }

    /// A header that only says how many columns there are.
    pub fn nameless(line: usize, width: usize) -> Self {
        let roles = vec![(DataRole::Other, 0); width];
        Self { roles, ..Self::new(line, vec![String::new(); width]) }
    }

    pub fn unit(&self, column: usize) -> Option<&str> {
        let beneath = self.units.get(column).map(|unit| unit.trim_matches(['(', '[', ']', ')']));
        beneath.or_else(|| units::in_name(self.names.get(column)?))
    }

    pub fn width(&self) -> usize {
        self.names.len()
    }

    fn has(&self, wanted: DataRole) -> bool {
        self.roles.iter().any(|&(role, _)| role == wanted)
    }

    pub fn names_x_and_u(&self) -> bool {
        self.has(DataRole::X) && self.has(DataRole::U)
    }

    pub fn names_a_quantity(&self) -> bool {
        self.width() > 1
            && [DataRole::X, DataRole::U, DataRole::T].into_iter().any(|role| self.has(role))
    }

    /// The columns whose names say nothing of what they hold.
    pub fn unknown(&self) -> Vec<usize> {
        (0..self.width()).filter(|&column| self.roles[column].0 == DataRole::Other).collect()
    }

    /// The column whose name is nearest to the usual one.
    pub fn find(&self, wanted: DataRole) -> Result<Option<usize>, String> {
        let candidates = self.roles.iter().filter(|(role, _)| *role == wanted);
        let best = candidates.min_by_key(|(_, distance)| distance);
        let mut found = (0..self.width()).filter(|&column| Some(&self.roles[column]) == best);
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => Err(format!(
                "line {}: both `{}` and `{}` could be {}",
                self.line,
                excerpt(&self.names[first]),
                excerpt(&self.names[second]),
                wanted.id(),
            )),
            (only, _) => Ok(only),
        }
    }
}

pub(super) fn is_not_the_solution(name: &str) -> bool {
    let name = name.to_lowercase();
    NOT_THE_SOLUTION.iter().any(|word| name.contains(word))
}

/// A name's role, and how far it is from the usual name for that.
pub(super) fn role(name: &str) -> (DataRole, u8) {
    let name = name.to_lowercase();
    let without_unit = name.split(['(', '[', '/']).next().unwrap_or_default();
    let words: Vec<&str> = without_unit
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let first = words.first().copied().unwrap_or_default();
    let qualified = words.len() > 1;
    match NAMES.iter().find(|(_, names)| names.contains(&first)) {
        Some((DataRole::U, _)) if is_not_the_solution(&name) => (DataRole::Other, 0),
        // A time step is not a time.
        Some((DataRole::T, _)) if name.contains("step") || name.contains("index") => {
            (DataRole::Index, 0)
        }
        Some((DataRole::Member, _)) if qualified => (DataRole::Other, 0),
        Some((role, names)) => {
            (*role, u8::from(names[0] != first) + QUALIFIED * u8::from(qualified))
        }
        None => (DataRole::Other, 0),
    }
}

/// Whether these cells are the units that some programs put under the names.
pub(super) fn is_units(cells: &[&str]) -> bool {
    const UNITS: [&str; 17] = [
        "", "-", "m", "cm", "mm", "km", "s", "ms", "us", "µs", "ns", "min", "h", "m/s", "cm/s",
        "mm/s", "m2/s",
    ];
    cells.iter().all(|cell| {
        let bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
        UNITS.contains(cell)
            || bracketed && number(cell.trim_matches(['(', '[', ']', ')'])).is_none()
    })
}

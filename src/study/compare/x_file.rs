//! A file of x alone that was given beside the file of its u, and so was scored as a solution.

use super::alternatives::{POOR_FIT, is_even};
use super::summary::FileErrors;
use crate::support::math;
use crate::support::warning::{Warning, WarningKind};

/// A warning, if one file of bare values seems to hold the places of another's.
pub(crate) fn x_among(files: &[FileErrors]) -> Option<Warning> {
    let bare = || files.iter().filter(|file| !file.first.has_x);
    let x = bare().find(|file| looks_like_x(file))?;
    let count = |file: &FileErrors| file.first.sets[0].u.len();
    let u = bare().find(|file| !looks_like_x(file) && count(file) == count(x))?;
    Some(WarningKind::Setup.with(format!(
        "{0} looks like the x of {1}, but each file is scored as a solution. Join them as two \
         columns of one file, with `paste {0} {1}` or numpy.column_stack.",
        x.name, u.name
    )))
}

/// Whether a file is far from the solution, and rises evenly or from one end of the domain to the other.
fn looks_like_x(file: &FileErrors) -> bool {
    let [set] = &file.first.sets[..] else { return false };
    let (domain, values) = (file.first.scenario.problem.domain, &set.u);
    let cell = domain.length() / (values.len() - 1) as f64;
    let gaps = [values[0] - domain.a, domain.b - values[values.len() - 1]];
    file.overall.relative_l2.is_none_or(|error| error > POOR_FIT)
        && values.len() > 2
        && values.is_sorted_by(|left, right| left < right)
        && (is_even(values) || math::max_abs(&gaps) <= cell)
}

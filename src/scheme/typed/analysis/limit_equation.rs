//! The equation that an inconsistent scheme solves, fitted from the terms that misprints leave.

use std::fmt;

use super::expansion::{Residual, Solution};
use super::truncation::arbitrary;
use crate::scheme::typed::tape::scattered;
use crate::support::format;

const TERMS: usize = 9;
/// Each term, and its side of the equation: 1 for the left and −1 for the right.
const NAMES: [(&str, f64); TERMS] = [
    ("u u_x", 1.0),
    ("u_x", 1.0),
    ("ν u_xx", -1.0),
    ("u_xx", -1.0),
    ("u² u_x", 1.0),
    ("u u_xx", -1.0),
    ("u_xxx", -1.0),
    ("u", -1.0),
    ("", -1.0),
];

/// The coefficient of each term, on its own side.
pub(super) struct LimitEquation {
    coefficients: [f64; TERMS],
    is_viscous: bool,
}

impl LimitEquation {
    /// For u of this `sign`. `None` if the scheme's limit has other terms than those above.
    pub fn fit(residual: &Residual, sign: f64, is_viscous: bool) -> Option<Self> {
        let sample = |index: i32| {
            let start = |a| {
                if a == 0 { sign * (1.2 + 0.6 * scattered(&[index])) } else { arbitrary(index, a) }
            };
            let nu = if is_viscous { 0.6 + 0.4 * scattered(&[-index]) } else { 0.0 };
            let error = residual
                .of(&Solution::new(start, nu, [6, 3]))
                .ok()?
                .coefficient(0)
                .coefficient(0)
                .value;
            let [u, slope, bend, third] = [start(0), start(1), 2.0 * start(2), 6.0 * start(3)];
            // The error is u_t plus the scheme's other terms, and u_t is known.
            let others = error + u * slope - nu * bend;
            Some([
                u * slope,
                slope,
                nu * bend,
                bend,
                u * u * slope,
                u * bend,
                third,
                u,
                1.0,
                others,
            ])
        };
        let mut rows = (1..=TERMS as i32 + 2).map(sample).collect::<Option<Vec<_>>>()?;
        // Gauss–Jordan elimination. The rows that are left over check the fit.
        let mut solved: Vec<(usize, [f64; TERMS + 1])> = Vec::new();
        for column in 0..TERMS {
            let best = (0..rows.len())
                .max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()))?;
            if rows[best][column] != 0.0 {
                let pivot = rows.swap_remove(best);
                let pivot = pivot.map(|entry| entry / pivot[column]);
                for row in rows.iter_mut().chain(solved.iter_mut().map(|(_, row)| row)) {
                    *row = std::array::from_fn(|at| row[at] - row[column] * pivot[at]);
                }
                solved.push((column, pivot));
            }
        }
        let noise =
            1e-11 * solved.iter().fold(1.0, |largest, (_, row)| row[TERMS].abs().max(largest));
        let mut coefficients = [0.0; TERMS];
        for (column, row) in solved.into_iter().filter(|(_, row)| row[TERMS].abs() > noise) {
            coefficients[column] =
                crate::support::rounding::round(NAMES[column].1 * row[TERMS], 10);
        }
        let fitted = Self { coefficients, is_viscous };
        (rows.iter().all(|row| row[TERMS].abs() < noise) && !fitted.faults().is_empty())
            .then_some(fitted)
    }

    pub fn fixed_viscosity(&self) -> Option<f64> {
        match self.coefficients {
            [1.0, 0.0, 0.0, fixed, ref others @ ..] if others.iter().all(|&other| other == 0.0) => {
                Some(fixed)
            }
            _ => None,
        }
    }

    /// A clause, as in "convection is twice too strong".
    pub fn faults(&self) -> String {
        let [convection, speed, diffusion, fixed, ref others @ ..] = self.coefficients;
        let convection_fault = match (convection, speed) {
            (0.0, 1.0) => Some("convection lacks its factor u".to_owned()),
            (0.0, 0.0) if others[0] != 0.0 => Some("convection has a factor u too many".to_owned()),
            (_, 0.0) => strength("convection", convection),
            _ => Some("convection has the wrong speed".to_owned()),
        };
        let viscosity_fault = match (diffusion, fixed) {
            (_, 0.0) => strength("viscosity", diffusion).filter(|_| self.is_viscous),
            (0.0, _) => {
                Some(format!("viscosity is fixed at {}, whatever ν is", format::short(fixed, 6)))
            }
            _ => Some("viscosity has a part that does not follow ν".to_owned()),
        };
        let has_others = others[usize::from(convection == 0.0 && speed == 0.0)..]
            .iter()
            .any(|&other| other != 0.0);
        let all = [
            convection_fault,
            viscosity_fault,
            has_others.then(|| "it has a term that does not belong".to_owned()),
        ];
        all.into_iter().flatten().collect::<Vec<_>>().join(", and ")
    }
}

pub(super) fn strength(term: &str, ratio: f64) -> Option<String> {
    let fault = match ratio {
        1.0 => return None,
        0.0 => "is missing".to_owned(),
        -1.0 => "has the wrong sign".to_owned(),
        2.0 => "is twice too strong".to_owned(),
        0.5 => "is half as strong as it should be".to_owned(),
        ..0.0 => "has the wrong sign and size".to_owned(),
        1.0.. => format!("is {} times too strong", format::distinct(ratio, 1.0)[0]),
        _ => format!("has only {} of its strength", format::distinct(ratio, 1.0)[0]),
    };
    Some(format!("{term} {fault}"))
}

impl fmt::Display for LimitEquation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let side = |wanted: f64| {
            let terms = NAMES
                .iter()
                .zip(self.coefficients)
                .filter(|((_, side), value)| *side == wanted && *value != 0.0);
            let written = terms.map(|((name, _), value)| {
                let size = if value.abs() == 1.0 && !name.is_empty() {
                    String::new()
                } else {
                    format::distinct(value.abs(), 1.0)[0].clone()
                };
                format!(
                    " {} {}",
                    if value < 0.0 { '−' } else { '+' },
                    format!("{size} {name}").trim()
                )
            });
            written.collect::<String>()
        };
        let right = side(-1.0);
        write!(
            out,
            "u_t{} ={}",
            side(1.0),
            if right.is_empty() { " 0" } else { right.strip_prefix(" +").unwrap_or(&right) }
        )
    }
}

//! Consistency and orders, from the terms hᵃkᵇ of the truncation error.

use std::collections::BTreeSet;

use super::expansion::{NoExpansion, Residual, Solution};
use super::limit_equation::LimitEquation;
use super::series::Number;
use crate::scheme::Consistency;
use crate::scheme::typed::equation::Equation;
use crate::scheme::typed::graph::Leaf;
use crate::scheme::typed::tape::scattered;
use crate::support::limits::MAX_SCHEME_OPERATIONS;

/// The powers of h and of k that are followed: enough for order 12 in h and 6 in k.
const TERMS: [usize; 2] = [14, 8];
/// u, u_x and u_xx/2 at the points that are tried, so that each branch of a scheme is met.
/// None is near a zero or an extremum, where a limiter may lose an order.
const POINTS: [[f64; 3]; 4] =
    [[0.83, 0.61, 0.47], [1.21, -0.73, 0.39], [-0.91, 0.53, -0.43], [-1.13, -0.67, -0.59]];

/// The powers [a, b] of a term hᵃkᵇ.
type Powers = [i32; 2];

pub(in crate::scheme::typed) struct Truncation {
    terms: Result<BTreeSet<Powers>, NoExpansion>,
    /// What an inconsistent scheme solves, if that could be told.
    instead: Option<LimitEquation>,
    /// Where it is inconsistent, if that is for one sign of u only.
    place: &'static str,
}

impl Truncation {
    pub fn new(equation: &Equation, nu: f64) -> Self {
        let mut equation = equation.without_guards();
        // The stages need writing out only if k could cancel some of their error.
        if equation.uses(|leaf| leaf == Leaf::K)
            && let Some(stepped) = equation.with_stages(2 * MAX_SCHEME_OPERATIONS)
        {
            equation = stepped;
        }
        let (residual, mut found) = (
            Residual::new(&equation),
            Self { terms: Err(NoExpansion::NoSeries), instead: None, place: "" },
        );
        let mut faulty_signs = [false; 2];
        for (index, point) in (0..).zip(POINTS) {
            let start =
                |a: i32| point.get(a as usize).copied().unwrap_or_else(|| arbitrary(index, a));
            let expansion = match residual.of(&Solution::new(start, nu, TERMS)) {
                Ok(expansion) => expansion,
                Err(NoExpansion::NoSeries) => continue,
                Err(cause) => return Self { terms: Err(cause), ..found },
            };
            let rows = expansion
                .terms()
                .flat_map(|(b, row)| row.terms().map(move |(a, term)| ([a, b], term.leading())));
            let mut terms: BTreeSet<_> =
                rows.filter(|(_, term)| *term != 0.0).map(|(powers, _)| powers).collect();
            faulty_signs[usize::from(point[0] < 0.0)] |=
                terms.iter().any(|&powers| persists(powers));
            terms.extend(equation.integrator.map(|integrator| [0, integrator.order() as i32]));
            terms.extend(found.terms.into_iter().flatten());
            found.terms = Ok(terms);
        }
        if found.all().filter(|&powers| persists(powers)).eq([[0, 0]]) {
            found.instead =
                LimitEquation::fit(&residual, if faulty_signs[0] { 1.0 } else { -1.0 }, nu > 0.0);
        }
        found.place = match faulty_signs {
            [true, false] => " where u > 0",
            [false, true] => " where u < 0",
            _ => "",
        };
        found
    }

    fn all(&self) -> impl Iterator<Item = Powers> {
        self.terms.iter().flatten().copied()
    }

    pub fn consistency(&self) -> Option<Consistency> {
        match self.terms {
            Err(NoExpansion::NoTimeDerivative) => Some(Consistency::No),
            Err(_) => None,
            Ok(_) if self.all().any(persists) => Some(Consistency::No),
            Ok(_) if self.all().any(|[a, b]| a < 0 || b < 0) => Some(Consistency::Conditional),
            Ok(_) => Some(Consistency::Yes),
        }
    }

    /// The least power of h (0) or k (1) among the terms that are free of the other.
    fn order(&self, step: usize) -> Option<i32> {
        let alone = self.all().filter(|powers| powers[1 - step] == 0).map(|powers| powers[step]);
        alone.min().filter(|_| self.consistency() != Some(Consistency::No))
    }

    pub fn order_h(&self) -> Option<i32> {
        self.order(0)
    }

    pub fn order_k(&self) -> Option<i32> {
        self.order(1)
    }

    /// The power of h in the error while k ∝ h^`power`. At 0 or below the scheme does not converge.
    pub fn order_along(&self, power: i32) -> Option<i32> {
        self.all().map(|[a, b]| a + power * b).min()
    }

    /// The viscosity of a scheme whose only fault is to have this number in place of ν.
    pub fn fixed_viscosity(&self) -> Option<f64> {
        self.instead.as_ref()?.fixed_viscosity()
    }

    /// For a conditional scheme, as in "only while k²/h² goes to 0".
    pub fn condition(&self) -> Option<String> {
        // Of the terms with one step below the line, the one that is slowest to vanish.
        let hardest = |below: usize| {
            let ratio = |powers: &Powers| f64::from(powers[1 - below]) / f64::from(-powers[below]);
            let terms = self.all().filter(|powers| powers[below] < 0);
            terms.min_by(|first, second| {
                ratio(first)
                    .total_cmp(&ratio(second))
                    .then(first[1 - below].cmp(&second[1 - below]))
            })
        };
        match [0, 1].map(|below| hardest(below).map(written)) {
            _ if self.consistency() != Some(Consistency::Conditional) => None,
            [Some(first), Some(second)] => Some(format!("only while {first} and {second} go to 0")),
            [first, second] => Some(format!("only while {} goes to 0", first.or(second)?)),
        }
    }

    /// Sentences on whatever keeps it from being plainly consistent.
    pub fn remark(&self) -> String {
        let start = format!("Not consistent with Burgers' equation{}", self.place);
        let worst = self.all().filter(|&powers| persists(powers)).min_by_key(|[a, b]| a + b);
        match (&self.terms, &self.instead, worst) {
            (Err(NoExpansion::NoSeries), ..) => {
                "Its orders are not known, since it has no series in whole powers of h and k."
                    .to_owned()
            }
            (Err(NoExpansion::TooLarge), ..) => {
                "Its orders are not known, since it is too large to expand.".to_owned()
            }
            (Err(NoExpansion::NoTimeDerivative), ..) => {
                format!("{start}: its levels cancel, and leave no u_t.")
            }
            (_, Some(instead), _) => {
                format!("{start}: {}. It solves {instead} instead.", instead.faults())
            }
            (.., Some([0, 0])) => {
                format!("{start}: an error of order 1 remains, however small h and k are.")
            }
            (.., Some(powers)) => format!(
                "{start}: its error has a term in {}, which grows as the grid is refined. Look for a wrong sign, or a missing factor of h or k.",
                written(powers)
            ),
            _ => self
                .condition()
                .map(|condition| format!("Consistent {condition}."))
                .unwrap_or_default(),
        }
    }
}

/// A higher Taylor coefficient, of either sign and never near 0.
pub(super) fn arbitrary(point: i32, power: i32) -> f64 {
    let noise = scattered(&[point, power]);
    (noise + 0.5 * noise.signum()) * 0.6f64.powi(power)
}

/// Whether no refinement makes the term vanish.
fn persists([a, b]: Powers) -> bool {
    a <= 0 && b <= 0
}

/// As in k²/h².
fn written([a, b]: Powers) -> String {
    let factor = |(name, power): (char, i32)| {
        let raised = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit.to_digit(10)? as usize);
        let exponent = if power > 1 { power.to_string() } else { String::new() };
        (power > 0).then(|| {
            [name].into_iter().chain(exponent.chars().filter_map(raised)).collect::<String>()
        })
    };
    let [above, below] = [1, -1].map(|sign| {
        [('h', sign * a), ('k', sign * b)].into_iter().filter_map(factor).collect::<String>()
    });
    let below = if a < 0 && b < 0 { format!("({below})") } else { below };
    format!("{}/{below}", if above.is_empty() { "1" } else { &above })
}

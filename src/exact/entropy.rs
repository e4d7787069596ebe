//! The entropy solution at ν = 0, by the Lax–Oleinik formula.
//!
//! u = (x − y)/t at the y that minimises G. On a shock two y tie, and the value is the mean of the two sides.

use super::characteristics::{Characteristics, Foot, lowest};

pub(super) fn value(characteristics: &Characteristics, x: f64) -> f64 {
    let x = characteristics.data.reduce(x, characteristics.t);
    characteristics.data.mean + speed_of_lowest(characteristics, &characteristics.feet(x), x)
}

pub(super) fn speed_of_lowest(characteristics: &Characteristics, feet: &[Foot], x: f64) -> f64 {
    let Some(best) = lowest(feet) else { return f64::NAN };
    let rounding = |foot| characteristics.rounding(foot, x);
    let mut tied =
        feet.iter().filter(|foot| foot.g - best.g <= 8.0 * (rounding(foot) + rounding(best)));
    let first = tied.next().unwrap_or(best);
    first.speed.midpoint(tied.next_back().unwrap_or(first).speed)
}

//! What other languages add to the table of functions: their own meanings, conversions and constants.

use super::Language::{self, C, Fortran, Julia, Latex, Mathematica, Matlab, Python};
use crate::formula::functions::{self, REMAINDER, ROUND_AWAY, ROUND_TO_EVEN, UNSCALED_SINC, lists};

/// Where some languages give a name another meaning.
const VARIANTS: &[(&[Language], &str, usize, &str)] = &[
    (&[Mathematica], "log", 2, "(log(#2)/log(#1))"),
    (&[Mathematica], "sinc", 1, UNSCALED_SINC),
    (&[Fortran], "mod", 2, REMAINDER),
    (&[Mathematica, Python, Julia], "round", 1, ROUND_TO_EVEN),
    (&[Matlab, Fortran, C], "round", 1, ROUND_AWAY),
];

/// Fortran has these with a `d` in front, for double precision.
const DOUBLED: &str = "sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh exp log log10 \
    sqrt abs sign mod int nint erf erfc sind cosd";

/// Why a name is refused, if its meaning is not certain.
pub(super) fn doubt(name: &str, language: Language) -> Option<&'static str> {
    match (name, language) {
        ("square", _) => Some("`square` may be a square wave; write x^2, or sign(sin(x))"),
        ("sp.sinc", _) | ("sinc", Latex) => Some(
            "`sinc` has two meanings; write if(x == 0, 1, sin(x)/x), with pi x for x if that is meant",
        ),
        _ => None,
    }
}

/// These give their first argument another type or shape.
const CONVERSIONS: &str = "float double real dble single float32 float64 cast astype to constant \
    tensor array asarray as_tensor convert_to_tensor reshape flatten ravel squeeze unsqueeze copy";

#[rustfmt::skip]
const CONSTANTS: [(&str, &str); 9] = [
    ("m_pi", "pi"), ("m_pi_2", "(pi/2)"), ("m_pi_4", "(pi/4)"), ("m_1_pi", "(1/pi)"), ("m_2_pi", "(2/pi)"),
    ("m_e", "e"), ("m_sqrt2", "sqrt(2)"), ("true", "(1)"), ("false", "(0)"),
];

pub(super) fn constant(name: &str) -> Option<&'static str> {
    CONSTANTS.iter().find(|(known, _)| *known == name).map(|(_, value)| *value)
}

pub(super) fn is_conversion(name: &str) -> bool {
    lists(CONVERSIONS, name)
}

fn is_listed(name: &str) -> bool {
    functions::arity(name).is_some()
}

/// The name without the precision that Fortran's `dsin` and C's `sinf` add to it.
pub(super) fn generic_name(name: &str) -> &str {
    let single = name.strip_prefix('d').filter(|name| lists(DOUBLED, name));
    let candidates = [Some(name), single, name.strip_suffix('f')];
    match candidates.into_iter().flatten().find(|name| is_listed(name)) {
        Some("mod") if name == "dmod" => "fmod",
        found => found.unwrap_or(name),
    }
}

pub(super) fn is_function(name: &str) -> bool {
    is_listed(generic_name(name)) || is_conversion(name) || lists("piecewise which square", name)
}

/// The formula for a call that is not plain already.
pub(super) fn template(name: &str, count: usize, language: Language) -> Option<&'static str> {
    let variant =
        VARIANTS.iter().find(|row| row.0.contains(&language) && (row.1, row.2) == (name, count));
    variant.map(|row| row.3).or_else(|| functions::template(name, count))
}

//! Other languages' functions and constants, as plain formulas of their arguments `#1`, `#2` and `#3`.

use super::Language::{self, C, Fortran, Julia, Latex, Mathematica, Matlab, Python};
use crate::formula::op::NAMES;

pub(super) const TRUNCATE: &str = "(sign(#1)floor(abs(#1)))";
const REMAINDER: &str = "(sign(#1)mod(abs(#1), abs(#2)))";
const ROUND_TO_EVEN: &str = "(floor(#1 + 1/2) - (mod(#1, 2) == 1/2))";
const ROUND_AWAY: &str = "(sign(#1)floor(abs(#1) + 1/2))";
const UNSCALED_SINC: &str = "if(#1 == 0, 1, sin(#1)/#1)";

/// Names, and how many arguments they take.
#[rustfmt::skip]
const FUNCTIONS: &[(&str, usize, &str)] = &[
    ("pow", 2, "(#1^#2)"),
    ("abs2", 1, "(#1^2)"),
    ("rsqrt", 1, "(1/sqrt(#1))"),
    ("cbrt cuberoot", 1, "(sign(#1)abs(#1)^(1/3))"),
    ("hypot", 2, "sqrt(#1^2 + #2^2)"),
    ("fabs absolute", 1, "abs(#1)"),
    ("sgn signum", 1, "sign(#1)"),
    ("sign copysign", 2, "(abs(#1)if(#2 < 0, -1, 1))"),
    ("alog", 1, "log(#1)"),
    ("alog10", 1, "log10(#1)"),
    ("log2", 1, "(log(#1)/log(2))"),
    ("log1p", 1, "log(1 + #1)"),
    ("exp2", 1, "(2^#1)"),
    ("expm1", 1, "(2exp(#1/2)sinh(#1/2))"),
    ("sinpi", 1, "sin(pi*#1)"),
    ("cospi", 1, "cos(pi*#1)"),
    ("sind", 1, "sin(pi/180*#1)"),
    ("cosd", 1, "cos(pi/180*#1)"),
    ("sinc", 1, "if(#1 == 0, 1, sin(pi*#1)/(pi*#1))"),
    ("sympy.sinc", 1, UNSCALED_SINC),
    ("sec", 1, "(1/cos(#1))"),
    ("csc", 1, "(1/sin(#1))"),
    ("cot", 1, "(1/tan(#1))"),
    ("csch", 1, "(1/sinh(#1))"),
    ("coth", 1, "(1/tanh(#1))"),
    ("asinh arcsinh", 1, "(sign(#1)log(abs(#1) + sqrt(#1^2 + 1)))"),
    ("acosh arccosh", 1, "log(#1 + sqrt(#1^2 - 1))"),
    ("atanh arctanh", 1, "(log((1 + #1)/(1 - #1))/2)"),
    ("atan2 arctan2", 2, "if(#2 < 0, if(#1 < 0, -pi, pi) + atan(#1/#2), atan(#1/abs(#2)))"),
    ("sigmoid expit logisticsigmoid", 1, "(1/(1 + exp(-#1)))"),
    ("relu ramp", 1, "max(#1, 0)"),
    ("ceil ceiling", 1, "(-floor(-#1))"),
    ("round", 1, "floor(#1 + 1/2)"),
    ("rint", 1, ROUND_TO_EVEN),
    ("nint", 1, ROUND_AWAY),
    ("trunc fix int aint integerpart", 1, TRUNCATE),
    ("modulo floormod", 2, "mod(#1, #2)"),
    ("fmod rem", 2, REMAINDER),
    ("fmin dmin1 amin1", 2, "min(#1, #2)"),
    ("fmax dmax1 amax1", 2, "max(#1, #2)"),
    ("min", 3, "min(min(#1, #2), #3)"),
    ("max", 3, "max(max(#1, #2), #3)"),
    ("clip clamp clip_by_value", 3, "min(max(#1, #2), #3)"),
    ("heavisidetheta", 1, "step(#1)"),
    ("heaviside", 2, "if(#1 == 0, #2, #1 > 0)"),
    ("unitstep", 1, "(#1 >= 0)"),
    ("unitbox", 1, "(abs(#1) <= 1/2)"),
    ("ifelse", 3, "if(#1, #2, #3)"),
    ("merge", 3, "if(#3, #1, #2)"),
    ("logical_and", 2, "(#1 and #2)"),
    ("logical_or", 2, "(#1 or #2)"),
    ("logical_not not", 1, "(#1 == 0)"),
    ("less", 2, "(#1 < #2)"),
    ("less_equal", 2, "(#1 <= #2)"),
    ("greater", 2, "(#1 > #2)"),
    ("greater_equal", 2, "(#1 >= #2)"),
    ("add", 2, "(#1 + #2)"),
    ("subtract", 2, "(#1 - #2)"),
    ("multiply mul", 2, "(#1*#2)"),
    ("divide rational", 2, "(#1/#2)"),
    ("negative", 1, "(-#1)"),
    ("ones ones_like one", 1, "(1)"),
    ("zeros zeros_like zero", 1, "(0)"),
    ("full full_like", 2, "(#2)"),
    ("function", 2, "(#2)"),
    ("boole svector", 1, "(#1)"),
];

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
    CONVERSIONS.split_whitespace().any(|known| known == name)
}

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

fn is_listed(name: &str) -> bool {
    NAMES.iter().any(|(known, op)| *known == name && op.arguments() > 0)
        || FUNCTIONS.iter().any(|(names, ..)| lists(names, name))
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
    let variants = VARIANTS.iter().filter(|(languages, ..)| languages.contains(&language));
    let mut all = variants
        .map(|&(_, name, count, text)| (name, count, text))
        .chain(FUNCTIONS.iter().copied());
    all.find(|(names, wanted, _)| *wanted == count && lists(names, name)).map(|found| found.2)
}

/// How many arguments a function takes that has no plain form.
pub(super) fn foreign_arguments(name: &str) -> Option<usize> {
    let is_plain = NAMES.iter().any(|(known, _)| *known == name);
    FUNCTIONS.iter().find(|(names, ..)| !is_plain && lists(names, name)).map(|found| found.1)
}

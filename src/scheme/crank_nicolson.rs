//! Crank–Nicolson: the trapezoidal rule in time, centred in space.
//!
//! v = u + (C(u) + C(v))/2 with C(u) = −(λ/2)(f₊ − f₋) + r δ²u, solved by Newton's method.
//! Always stable.

use pulp::Simd;

use super::analysis::AccuracySource;
use super::btcs::{self, Btcs};
use super::discretization::Ratios;
use super::engine::implicit::{self, ImplicitScheme, Triple};
use super::engine::lanes::Lanes;
use super::stability::trapezoidal;
use super::{BuiltIn, Refinement};

pub(super) const SCHEME: BuiltIn = BuiltIn {
    id: "crank-nicolson",
    name: "Crank–Nicolson",
    formula: "v = u + (C(u) + C(v))/2, C(u) = −(λ/2)(f₊ − f₋) + r δ²u",
    citation: "Textbook",
    accuracy: AccuracySource::Text(TEXT),
    order: "2 in h, 2 in k",
    refinements: [Refinement::HoldCourant; 2],
    factor: |frozen, angle| trapezoidal(frozen.central(angle)),
    build: implicit::build::<CrankNicolson>,
    ..btcs::SCHEME
};

const TEXT: &str = "\
C[j,n] = -(lambda/2)(f(u[j+1,n]) - f(u[j-1,n])) + r (u[j+1,n] - 2u[j,n] + u[j-1,n])
u[j,n+1] = u[j,n] + (C[j,n] + C[j,n+1])/2";

#[derive(Clone, Copy)]
struct CrankNicolson;

impl ImplicitScheme for CrankNicolson {
    const SOURCE_TIME: f64 = 0.5;

    #[inline(always)]
    fn increment<S: Simd>(ratios: Ratios, u: Triple<S>, v: Triple<S>) -> (Lanes<S>, Triple<S>) {
        let half_step = Ratios { lambda: 0.5 * ratios.lambda, r: 0.5 * ratios.r };
        let (explicit, _) = Btcs::increment(half_step, u, u);
        let (implicit, derivatives) = Btcs::increment(half_step, u, v);
        (explicit + implicit, derivatives)
    }
}

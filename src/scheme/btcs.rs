//! Backward in time, centred in space (named in Islam et al. 2014, §4).
//!
//! v = u + C(v) with C(u) = −(λ/2)(f₊ − f₋) + r δ²u, solved by Newton's method. Always stable.

use pulp::Simd;

use super::assessment::WIGGLES;
use super::engine::implicit::{self, Equation, Trio};
use super::engine::lanes::Lanes;
use super::engine::three_point::Stencil;
use super::ftcs_conservative::Central;
use super::setting::Ratios;
use super::stability::{ALWAYS, Stability};
use super::{Family, Hold, Scheme};

pub(super) const SCHEME: Scheme = Scheme {
    id: "btcs",
    name: "BTCS",
    family: Family::Implicit,
    formula: "v = u + C(v), C(u) = −(λ/2)(f₊ − f₋) + r δ²u",
    source: "Textbook; named in Islam et al. 2014, Int. J. Sci. Eng. Res. 5(4), §4",
    condition: ALWAYS,
    order: "2 in h, 1 in k",
    order_in_h: Some(2.0),
    holds: [Hold::R; 2],
    factor: |mode, angle| 1.0 / (1.0 - mode.central(angle)),
    stability: Stability::Always,
    on_coarse_grids: WIGGLES,
    caution: None,
    needs: &[],
    build: implicit::build::<Btcs>,
};

#[derive(Clone, Copy)]
pub(super) struct Btcs;

impl Equation for Btcs {
    #[inline(always)]
    fn increment<S: Simd>(ratios: Ratios, _: Trio<S>, v: Trio<S>) -> (Lanes<S>, Trio<S>) {
        let (Ratios { lambda, r }, [left, own, right]) = (ratios, v);
        let increment = Central::face(ratios, left, own) - Central::face(ratios, own, right);
        (increment, [r + 0.5 * lambda * left, own.constant(-2.0 * r), r - 0.5 * lambda * right])
    }
}

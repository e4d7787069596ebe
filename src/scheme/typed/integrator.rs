//! The Runge–Kutta methods that step a scheme written as u_t = F(u).

use crate::support::suggest;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Integrator {
    Euler,
    Heun,
    SspRk3,
    Rk4,
}

/// One row of a Butcher tableau: the next stage is u + k Σ `weights`ᵢ Fᵢ, at `time` steps on.
pub(super) struct ButcherRow {
    pub weights: &'static [f64],
    pub time: f64,
}

const fn stage(weights: &'static [f64], time: f64) -> ButcherRow {
    ButcherRow { weights, time }
}

const EULER: &[ButcherRow] = &[stage(&[1.0], 1.0)];
const HEUN: &[ButcherRow] = &[stage(&[1.0], 1.0), stage(&[0.5, 0.5], 1.0)];
/// Shu and Osher 1988.
const SSP_RK3: &[ButcherRow] = &[
    stage(&[1.0], 1.0),
    stage(&[0.25, 0.25], 0.5),
    stage(&[1.0 / 6.0, 1.0 / 6.0, 2.0 / 3.0], 1.0),
];
const RK4: &[ButcherRow] = &[
    stage(&[0.5], 0.5),
    stage(&[0.0, 0.5], 0.5),
    stage(&[0.0, 0.0, 1.0], 1.0),
    stage(&[1.0 / 6.0, 1.0 / 3.0, 1.0 / 3.0, 1.0 / 6.0], 1.0),
];

impl Integrator {
    const ALL: [Self; 4] = [Self::Euler, Self::Heun, Self::SspRk3, Self::Rk4];

    pub fn id(self) -> &'static str {
        match self {
            Self::Euler => "euler",
            Self::Heun => "heun",
            Self::SspRk3 => "ssp-rk3",
            Self::Rk4 => "rk4",
        }
    }

    pub fn choices() -> String {
        let [others @ .., last] = Self::ALL.map(Self::id);
        format!("{} or {last}", others.join(", "))
    }

    pub fn named(written: &str) -> Result<Self, String> {
        let id = written.replace(' ', "").replace(['_', '–', '−'], "-");
        suggest::choose("method", &id, &Self::ALL, Self::id)
    }

    /// The last stage is the new level.
    pub fn stages(self) -> &'static [ButcherRow] {
        match self {
            Self::Euler => EULER,
            Self::Heun => HEUN,
            Self::SspRk3 => SSP_RK3,
            Self::Rk4 => RK4,
        }
    }

    /// Each has as many stages as its order, so on a linear problem it is eᶻ cut off at this power.
    pub fn order(self) -> usize {
        self.stages().len()
    }
}

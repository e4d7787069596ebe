//! The built-in schemes.

use std::sync::LazyLock;

use num_complex::Complex64;

use super::analysis::AccuracySource;
use super::requirements::Requirement;
use super::*;
use crate::support::suggest;

const BUILT_IN: [BuiltIn; 16] = [
    ftcs::SCHEME,
    ftcs_conservative::SCHEME,
    backward::SCHEME,
    godunov::SCHEME,
    lax_friedrichs::SCHEME,
    lax_wendroff::SCHEME,
    btcs::SCHEME,
    crank_nicolson::SCHEME,
    cn_exponential::SCHEME,
    hopf_cole_explicit::SCHEME,
    hopf_cole_implicit::SCHEME,
    hopf_cole_exact_explicit::SCHEME,
    quintic_spline::SCHEME,
    quintic_spline_flat::SCHEME,
    weno5::SCHEME,
    spectral::SCHEME,
];

/// In the order of menus and lists.
pub(crate) fn built_in() -> &'static [Scheme] {
    static SCHEMES: LazyLock<Vec<Scheme>> = LazyLock::new(|| BUILT_IN.map(Scheme::from).into());
    &SCHEMES
}

/// One that never overshoots within its Courant limit, whatever ν is, and applies to every problem.
pub(crate) fn monotone() -> Scheme {
    lax_friedrichs::SCHEME.into()
}

/// The built-in schemes, and then the catalogue.
pub(crate) fn shipped() -> impl Iterator<Item = &'static Scheme> {
    // Compiling the catalogue waits until a search gets that far.
    built_in().iter().chain(std::iter::once_with(catalogue).flatten())
}

/// A shipped scheme by its id, in any case.
pub(crate) fn find(id: &str) -> Result<Scheme, String> {
    let found = shipped().find(|scheme| scheme.id.eq_ignore_ascii_case(id.trim()));
    found
        .cloned()
        .ok_or_else(|| suggest::unknown("scheme", id, shipped().map(|scheme| &*scheme.id)))
}

/// A scheme as a constant: its [`Properties`], then the functions of its [`Definition`].
pub(super) struct BuiltIn {
    pub id: &'static str,
    pub name: &'static str,
    pub family: Family,
    pub formula: &'static str,
    pub citation: &'static str,
    pub condition: &'static str,
    pub order: &'static str,
    pub order_in_h: Option<f64>,
    pub refinements: [Refinement; 2],
    pub accuracy: AccuracySource,
    pub stability: StabilityRule,
    pub on_coarse_grids: OnCoarseGrids,
    pub factor: fn(FrozenState, f64) -> Complex64,
    pub caution: Option<fn(&Discretization) -> Option<String>>,
    pub requirements: &'static [Requirement],
    /// Whether its stepper adds the source, or else why it cannot, as a clause to follow "since".
    pub takes_source: Result<(), &'static str>,
    pub build: fn(&Discretization, &Progress) -> Built,
    /// See [`Definition::workspace`].
    pub workspace: fn(&Discretization) -> usize,
}

impl From<BuiltIn> for Scheme {
    fn from(built_in: BuiltIn) -> Self {
        let properties = Properties {
            id: built_in.id.to_owned(),
            name: built_in.name.to_owned(),
            family: built_in.family,
            formula: built_in.formula.to_owned(),
            citation: built_in.citation.to_owned(),
            description: String::new(),
            text: match built_in.accuracy {
                AccuracySource::Text(lines) => {
                    Some(format!("# {}\n# Source: {}\n{lines}\n", built_in.name, built_in.citation))
                }
                AccuracySource::Declared(_) => None,
            },
            parameters: Vec::new(),
            stability: built_in.stability,
        };
        Self::new(properties, built_in)
    }
}

impl Definition for BuiltIn {
    fn factor(&self, frozen: FrozenState, angle: f64) -> Complex64 {
        (self.factor)(frozen, angle)
    }

    fn applies(&self, discretization: &Discretization) -> Result<(), String> {
        if discretization.problem.source.is_some() {
            self.takes_source.map_err(|why| format!("cannot take a source, since {why}"))?;
        }
        self.requirements.iter().try_for_each(|requirement| requirement(discretization))
    }

    fn caution(&self, discretization: &Discretization) -> Option<String> {
        self.caution?(discretization)
    }

    fn stepper(&self, discretization: &Discretization, progress: &Progress) -> Built {
        (self.build)(discretization, progress)
    }

    fn workspace(&self, discretization: &Discretization) -> usize {
        (self.workspace)(discretization)
    }

    fn condition(&self) -> String {
        self.condition.to_owned()
    }

    fn order(&self) -> String {
        self.order.to_owned()
    }

    fn convergence(&self, nu: f64) -> (Refinement, Option<f64>) {
        (self.refinements[usize::from(nu == 0.0)], self.order_in_h)
    }

    fn on_coarse_grids(&self) -> OnCoarseGrids {
        self.on_coarse_grids
    }

    fn accuracy(&self, nu: f64) -> FormalAccuracy {
        self.accuracy.accuracy(nu)
    }

    fn modified_equation(&self, numbers: StabilityNumbers) -> Option<ModifiedEquation> {
        self.accuracy.modified_equation(numbers, self.factor)
    }
}

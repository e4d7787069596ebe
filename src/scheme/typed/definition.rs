//! A compiled text as a scheme like any other.

use std::borrow::Cow;
use std::sync::OnceLock;

use num_complex::Complex64;

use super::analysis::{self, LimiterTrials, Linearisation, Truncation};
use super::equation::Equation;
use super::graph::{Leaf, Level};
use super::tape::Sizes;
use super::{Parameter, stepper};
use crate::scheme::analysis::FormalAccuracy;
use crate::scheme::{
    Built, CoarseGridCaution, Consistency, Definition, Discretization, FrozenState,
    ModifiedEquation, OnCoarseGrids, Refinement, StabilityNumbers,
};
use crate::support::limits::MIN_CELLS_WIDE;
use crate::support::progress::Progress;
use crate::support::suggest;

pub(in crate::scheme) struct TypedScheme {
    pub(super) parameters: Vec<Parameter>,
    viscous: Variant,
    /// `None` if the text means nothing at ν = 0.
    inviscid: OnceLock<Option<Variant>>,
    /// For a text that has a number where ν belongs, in a run with that very ν.
    at_fixed_viscosity: OnceLock<Truncation>,
    trials: OnceLock<LimiterTrials>,
    limits_at_a_front: OnceLock<bool>,
    on_coarse_grids: OnceLock<OnCoarseGrids>,
}

/// The scheme for ν > 0 or for ν = 0, which may differ in stencil, order and all else.
struct Variant {
    equation: Equation,
    nu: f64,
    linearisation: OnceLock<Linearisation>,
    truncation: OnceLock<Truncation>,
    conservative: OnceLock<Option<bool>>,
}

impl Variant {
    fn new(equation: Equation, nu: f64) -> Self {
        Self {
            equation,
            nu,
            linearisation: OnceLock::new(),
            truncation: OnceLock::new(),
            conservative: OnceLock::new(),
        }
    }

    fn linearisation(&self) -> &Linearisation {
        self.linearisation.get_or_init(|| Linearisation::new(&self.equation))
    }

    fn conservative(&self) -> Option<bool> {
        *self.conservative.get_or_init(|| analysis::keeps_the_sum(&self.equation))
    }
}

impl TypedScheme {
    pub(super) fn new(equation: Equation, parameters: Vec<Parameter>) -> Self {
        Self {
            parameters,
            viscous: Variant::new(equation, Sizes::GENERIC.nu),
            inviscid: OnceLock::new(),
            at_fixed_viscosity: OnceLock::new(),
            trials: OnceLock::new(),
            limits_at_a_front: OnceLock::new(),
            on_coarse_grids: OnceLock::new(),
        }
    }

    fn inviscid(&self) -> Option<&Variant> {
        self.inviscid
            .get_or_init(|| Some(Variant::new(self.viscous.equation.inviscid().ok()?, 0.0)))
            .as_ref()
    }

    /// `viscosity` may be ν or r.
    fn variant(&self, viscosity: f64) -> &Variant {
        (viscosity == 0.0).then(|| self.inviscid()).flatten().unwrap_or(&self.viscous)
    }

    fn truncation(&self, nu: f64) -> &Truncation {
        let variant = self.variant(nu);
        let general =
            variant.truncation.get_or_init(|| Truncation::new(&variant.equation, variant.nu));
        match general.fixed_viscosity() {
            Some(fixed) if (fixed - nu).abs() < 1e-9 * nu => {
                self.at_fixed_viscosity.get_or_init(|| Truncation::new(&variant.equation, nu))
            }
            _ => general,
        }
    }

    pub(super) fn stencil(&self) -> Vec<(Level, i32)> {
        let equation = &self.viscous.equation;
        let read =
            equation.derivatives.iter().map(|derivative| (derivative.level, derivative.shift));
        read.chain(equation.integrator.map(|_| (Level::New, 0))).collect()
    }

    /// When in the step to take a source that the text leaves out, in steps after level n.
    fn source_time(&self, nu: f64) -> f64 {
        let variant = self.variant(nu);
        let equation = &variant.equation;
        let is_first_order = self.truncation(nu).order_k().is_none_or(|order| order < 2);
        if equation.is_three_level() {
            variant.linearisation().centre_in_time()
        } else if is_first_order && !equation.is_implicit() {
            0.0
        } else if is_first_order && equation.at(Level::Present).count() == 1 {
            1.0
        } else {
            0.5
        }
    }

    fn passes_trials(&self, frozen: FrozenState) -> bool {
        let trials = self.trials.get_or_init(|| LimiterTrials::new(&self.viscous.equation));
        trials.allow(self.viscous.linearisation(), frozen)
    }

    /// The caution for a scheme like WENO, whose limit for small waves says nothing about a shock.
    fn fails_at_a_shock(&self, numbers: StabilityNumbers) -> Option<String> {
        let is_like_weno = !self.is_limiter()
            && *self
                .limits_at_a_front
                .get_or_init(|| analysis::limits_at_a_front(&self.viscous.equation));
        let frozen =
            FrozenState::new(numbers, ModifiedEquation::state(numbers) * numbers.k / numbers.h);
        (is_like_weno && self.damps(frozen) && !self.passes_trials(frozen))
            .then(|| "In trials, a shock can overshoot or blow up at such a step.".to_owned())
    }

    /// With a source if the problem has one, and otherwise without.
    fn equation_for(&self, discretization: &Discretization) -> Cow<'_, Equation> {
        let equation = &self.variant(discretization.nu).equation;
        let has_own_source = self.viscous.equation.uses(|leaf| matches!(leaf, Leaf::Source(_)));
        match (discretization.problem.source.is_some(), has_own_source) {
            (true, false) => Cow::Owned(equation.with_source(self.source_time(discretization.nu))),
            (false, true) => Cow::Owned(equation.without_source()),
            _ => Cow::Borrowed(equation),
        }
    }
}

impl Definition for TypedScheme {
    fn factor(&self, frozen: FrozenState, angle: f64) -> Complex64 {
        self.variant(frozen.r).linearisation().factors(frozen, angle)[0]
    }

    fn growth(&self, frozen: FrozenState, angle: f64) -> f64 {
        let factors = self.variant(frozen.r).linearisation().factors(frozen, angle);
        crate::support::math::max_abs(&factors.map(Complex64::norm))
    }

    fn damps(&self, frozen: FrozenState) -> bool {
        if self.is_limiter() {
            self.passes_trials(frozen)
        } else {
            self.variant(frozen.r).linearisation().damps(frozen)
        }
    }

    fn is_limiter(&self) -> bool {
        self.viscous.linearisation().is_limiter()
    }

    fn applies(&self, discretization: &Discretization) -> Result<(), String> {
        let least = match self.viscous.equation.reach() {
            0 | 1 => 0,
            reach => MIN_CELLS_WIDE.max(2 * reach),
        };
        if discretization.grid.cells < least {
            Err(format!("needs at least {least} cells"))
        } else if discretization.nu == 0.0 && self.inviscid().is_none() {
            Err("needs ν > 0".to_owned())
        } else {
            Ok(())
        }
    }

    fn caution(&self, discretization: &Discretization) -> Option<String> {
        let (nu, variant) = (discretization.nu, self.variant(discretization.nu));
        let truncation = self.truncation(nu);
        let is_conditional =
            truncation.consistency() == Some(Consistency::Conditional) && !self.is_limiter();
        let broken_condition = is_conditional
            .then(|| analysis::long_wave_error(variant.linearisation(), discretization))
            .flatten();
        suggest::joined([
            broken_condition.map(|error| format!("{} {error}", truncation.remark())),
            discretization
                .problem
                .source
                .as_ref()
                .and_then(|_| analysis::misprinted_source(&variant.equation)),
            analysis::unstable_start(&variant.equation, discretization),
            self.fails_at_a_shock(discretization.numbers()),
            self.solves_another_equation(nu).then(|| truncation.remark()),
        ])
    }

    fn cautions_if_coarse(&self, discretization: &Discretization) -> Vec<CoarseGridCaution> {
        let mut cautions = Vec::new();
        if self.solves_another_equation(discretization.nu) {
            return cautions;
        }
        let variant = self.variant(discretization.nu);
        if variant.conservative() == Some(false) {
            cautions.extend(analysis::misplaced_shock(&self.viscous.equation, discretization));
        }
        // A scheme that wiggles is told of a standing jump with its wiggles.
        if self.on_coarse_grids() == OnCoarseGrids::Harmless {
            cautions.extend(analysis::standing_jump(&variant.equation, discretization));
        }
        cautions
    }

    fn undefined_operation(&self, discretization: &Discretization) -> Option<String> {
        analysis::undefined_operation(&self.variant(discretization.nu).equation, discretization)
    }

    fn stepper(&self, discretization: &Discretization, progress: &Progress) -> Built {
        stepper::build(&self.equation_for(discretization), discretization, progress)
    }

    fn workspace(&self, discretization: &Discretization) -> usize {
        stepper::workspace(&self.equation_for(discretization), discretization)
    }

    fn condition(&self) -> String {
        let how = if self.is_limiter() { "trial" } else { "scanning the factor" };
        format!("up to a step that is found by {how}")
    }

    fn order(&self) -> String {
        let truncation = self.truncation(self.viscous.nu);
        match truncation.accuracy().account(self.is_limiter()) {
            Some(account) => account,
            None if truncation.consistency() == Some(Consistency::No) => {
                "none, since it is not consistent for ν > 0".to_owned()
            }
            None => "not known".to_owned(),
        }
    }

    fn convergence(&self, nu: f64) -> (Refinement, Option<f64>) {
        let [with_courant, with_r] = [1, 2].map(|power| self.truncation(nu).order_along(power));
        let far_past_the_limit_on_r =
            FrozenState { r: 20.0, c: 0.1, c_max: 0.1, h: 0.01, k: 0.001 };
        let needs_r = nu > 0.0 && !self.damps(far_past_the_limit_on_r);
        let holds_r = if needs_r {
            with_r > Some(0) || with_r >= with_courant
        } else {
            with_r > with_courant
        };
        let (refinement, order) = if holds_r {
            (Refinement::HoldR, with_r)
        } else {
            (Refinement::HoldCourant, with_courant)
        };
        (refinement, order.filter(|&order| order > 0).map(f64::from))
    }

    fn on_coarse_grids(&self) -> OnCoarseGrids {
        *self.on_coarse_grids.get_or_init(|| {
            let variant = self.variant(0.0);
            if analysis::damps_a_front(&variant.equation, variant.linearisation()) {
                OnCoarseGrids::Harmless
            } else {
                OnCoarseGrids::Wiggles
            }
        })
    }

    fn solves_another_equation(&self, nu: f64) -> bool {
        self.truncation(nu).consistency() == Some(Consistency::No)
    }

    fn accuracy(&self, nu: f64) -> FormalAccuracy {
        let truncation = self.truncation(nu);
        FormalAccuracy {
            conservative: self.variant(nu).conservative(),
            remark: suggest::joined([
                Some(truncation.remark()).filter(|remark| !remark.is_empty()),
                analysis::misprinted_source(&self.variant(nu).equation),
            ])
            .unwrap_or_default(),
            ..truncation.accuracy()
        }
    }

    fn modified_equation(&self, numbers: StabilityNumbers) -> Option<ModifiedEquation> {
        let StabilityNumbers { nu, h, k, .. } = numbers;
        if self.is_limiter() {
            return None;
        }
        let linearisation = self.variant(nu).linearisation();
        linearisation.modified_equation(ModifiedEquation::state(numbers), Sizes { h, k, nu })
    }
}

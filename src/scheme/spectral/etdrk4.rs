//! Cox and Matthews' fourth-order exponential time differencing, for one wave and for all at once.

use std::ops::{Add, Mul, Sub};
use std::sync::Arc;

use super::shared::Tables;
use crate::scheme::engine::simd::Aligned;
use crate::support::instructions::vectorised;
use crate::support::progress::{Cancelled, Progress};

pub(super) const STAGES: usize = 4;
/// How far through the step each stage is.
pub(super) const STAGE_TIMES: [f64; STAGES] = [0.0, 0.5, 0.5, 1.0];

/// The weights for one wave, which viscosity alone would multiply by eᶻ in a step.
#[derive(Clone, Copy)]
pub(super) struct EtdWeights {
    /// e^(z/2) − 1, which keeps the digits of a slow decay.
    half_loss: f64,
    half_step: f64,
    /// Of the first stage, of each middle one, and of the last.
    whole_step: [f64; 3],
}

/// One wave, or its real or imaginary part, on its way through a step.
pub(super) struct Wave<'a, T> {
    /// At the old level, until the last stage.
    pub value: &'a mut T,
    /// What the first stage hands on to the third.
    pub carried: &'a mut T,
    pub change: &'a mut T,
}

impl EtdWeights {
    pub fn new(z: f64) -> Self {
        let half_loss = (0.5 * z).exp_m1();
        let [phi1, phi2, phi3] = phi_functions(z, half_loss * (half_loss + 2.0));
        Self {
            half_loss,
            half_step: phi1 / (2.0 + half_loss),
            whole_step: [
                phi1 - 3.0 * phi2 + 4.0 * phi3,
                2.0 * phi2 - 4.0 * phi3,
                4.0 * phi3 - phi2,
            ],
        }
    }

    /// `term` is k times the nonlinear term of this stage. Returns where the next one is taken.
    #[inline(always)]
    pub fn apply<T>(self, stage: usize, Wave { value, carried, change }: Wave<T>, term: T) -> T
    where
        T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
    {
        let Self { half_loss, half_step, whole_step: [first, middle, last] } = self;
        let (push, half_decay) = (term * half_step, 1.0 + half_loss);
        match stage {
            0 => {
                let next = *value * half_decay + push;
                *carried = next * half_decay - push;
                *change = *value * (half_loss * (half_loss + 2.0)) + term * first;
                next
            }
            1 => {
                *change = *change + term * middle;
                *value * half_decay + push
            }
            2 => {
                *change = *change + term * middle;
                *carried + push * 2.0
            }
            _ => {
                *value = *value + (*change + term * last);
                *value
            }
        }
    }
}

/// φₙ(z) = Σ zʲ/(j + n)! for n = 1, 2 and 3, given eᶻ − 1. The closed forms cancel at small z.
fn phi_functions(z: f64, exp_m1: f64) -> [f64; 3] {
    if z.abs() < 0.5 {
        let phi3 = (4..16).rfold(1.0, |sum, n| 1.0 + sum * (z / f64::from(n))) / 6.0;
        let phi2 = 0.5 + z * phi3;
        [1.0 + z * phi2, phi2, phi3]
    } else {
        let phi1 = exp_m1 / z;
        let phi2 = (phi1 - 1.0) / z;
        [phi1, phi2, (phi2 - 0.5) / z]
    }
}

/// The weights of every wave, each kind in an array of its own so that the stages vectorise.
pub(super) struct AllWeights {
    columns: Arc<[Aligned; 5]>,
    /// That of the first wave.
    pub z: f64,
}

/// One part of every wave. Each slice is at least as long as `values`.
pub(super) struct Waves<'a> {
    pub values: &'a mut [f64],
    pub carried: &'a mut [f64],
    pub changes: &'a mut [f64],
    /// The nonlinear term, which a stage replaces with where the next one is taken.
    pub terms: &'a mut [f64],
}

impl AllWeights {
    /// Wave s has s² times the `z` of the first.
    pub fn new(waves: usize, z: f64, progress: &Progress) -> Result<Self, Cancelled> {
        static IN_USE: Tables<[Aligned; 5]> = Tables::new();
        let make = || {
            let mut columns = [waves; 5].map(Aligned::new);
            for s in 0..waves {
                progress.check_cancelled()?;
                let EtdWeights { half_loss, half_step, whole_step: [first, middle, last] } =
                    EtdWeights::new(z * (s as f64).powi(2));
                let row = [half_loss, half_step, first, middle, last];
                columns.iter_mut().zip(row).for_each(|(column, weight)| column[s] = weight);
            }
            Ok(columns)
        };
        Ok(Self { columns: IN_USE.find_or_make((waves, z), make)?, z })
    }

    /// The term of wave s is first multiplied by `level` + `slope`·s.
    pub fn apply(&self, stage: usize, waves: Waves, [level, slope]: [f64; 2]) {
        let Waves { values, carried, changes, terms } = waves;
        vectorised(
            #[inline(always)]
            || match stage {
                0 => self.sweep::<0>(values, carried, changes, terms, [level, slope]),
                1 => self.sweep::<1>(values, carried, changes, terms, [level, slope]),
                2 => self.sweep::<2>(values, carried, changes, terms, [level, slope]),
                _ => self.sweep::<3>(values, carried, changes, terms, [level, slope]),
            },
        );
    }

    #[inline(always)]
    fn sweep<const STAGE: usize>(
        &self,
        values: &mut [f64],
        carried: &mut [f64],
        changes: &mut [f64],
        terms: &mut [f64],
        [level, slope]: [f64; 2],
    ) {
        // One length for all lets the bounds checks go.
        let count = values.len();
        let (carried, changes, terms) =
            (&mut carried[..count], &mut changes[..count], &mut terms[..count]);
        let [a, b, c, d, e] = &*self.columns;
        let (a, b, c, d, e) = (&a[..count], &b[..count], &c[..count], &d[..count], &e[..count]);
        for s in 0..count {
            let weights =
                EtdWeights { half_loss: a[s], half_step: b[s], whole_step: [c[s], d[s], e[s]] };
            let wave =
                Wave { value: &mut values[s], carried: &mut carried[s], change: &mut changes[s] };
            terms[s] = weights.apply(STAGE, wave, (level + slope * f64::from(s as i32)) * terms[s]);
        }
    }
}

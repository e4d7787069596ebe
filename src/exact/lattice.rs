//! Many values of the Hopf–Cole integral at once, from θ on an even lattice at an earlier time.
//!
//! θ at time t is θ at t₀ convolved with the heat kernel of Δt = t − t₀. θ at t₀ is itself a sum of
//! Gaussians with positive weights, so the integrand is one too, of variance σ² = 2ν/(1/t₀ + 1/Δt),
//! whatever the data. With spacing δ the trapezium rule integrates each of them to a relative error
//! of 2 exp(−2π²σ²/δ²), and nothing cancels.
//!
//! The lattice holds ln θ, so that no ν is too small for its range, and later times take a coarser
//! lattice from it. A sum of waves needs no integral at all: its waves bound the rule's error from
//! the start, so θ₀ is sampled directly.

use rayon::prelude::*;

use super::characteristics::Characteristics;
use super::convolution::{Convolution, Theta};
use super::{SHARE, integral};
use crate::support::math::max_abs;
use crate::support::progress::{Cancelled, Progress};

/// δ over √(νt₀). From t = 2t₀ on σ² ≥ νt₀, so the rule's error is at most 2e⁻³⁵, or 1e-15.
const SPACING: f64 = 0.75;
/// The error allowed to rounding, relative to max|u₀|. It is a hundredth of what is promised.
const TRUSTED: f64 = 1e-11;
/// About how many samples of θ₀ cost as much as one integral, with their part in a convolution.
const SAMPLES_TO_AN_INTEGRAL: f64 = 16.0;
/// 16 MB.
const MAX_NODES: f64 = (1 << 21) as f64;

/// What the values at one time hand on to those at the next. It serves one solution only.
#[derive(Default)]
pub(crate) struct ThetaCache {
    /// Empty if only values at the same time share a lattice.
    times: Vec<f64>,
    lattice: Option<Lattice>,
}

impl ThetaCache {
    /// `times` are those that will be asked for, in rising order. They affect only cost and rounding.
    pub fn new(times: &[f64]) -> Self {
        // A few times gain little by sharing. Alone, each has the same last digits in any table.
        const FEW: usize = 16;
        Self { times: if times.len() > FEW { times.to_vec() } else { Vec::new() }, lattice: None }
    }

    #[cfg(test)]
    pub(super) fn holds_lattice(&self) -> bool {
        self.lattice.is_some()
    }

    /// A lattice for the time `t`, if one is accurate there and cheaper than `points` integrals.
    pub(super) fn lattice(
        &mut self,
        now: &Characteristics,
        t: f64,
        points: usize,
        progress: &Progress,
    ) -> Result<Option<&Lattice>, Cancelled> {
        let halfway = Characteristics { t: 0.5 * now.t, ..*now };
        let Some(nodes) = node_count(&halfway) else { return Ok(None) };
        let up_to = |last: f64| self.times.partition_point(|&time| time <= last);
        // In integrals. Waiting until four times as late would halve the nodes.
        let sharing = 1 + up_to(t + 3.0 * now.t).saturating_sub(up_to(t));
        let budget = 0.7 * points as f64 * sharing as f64;
        // The sums lengthen with √(t/t₀), so a lattice is replaced by a later and coarser one.
        let kept = self.lattice.take().filter(|kept| !self.times.is_empty() || kept.t == halfway.t);
        self.lattice = match kept.map(|lattice| (now.t / lattice.t, lattice)) {
            Some((2.0..4.0, lattice)) => Some(lattice),
            Some((4.0..64.0, lattice)) => Some(lattice.advanced(halfway.t, nodes, progress)?),
            _ => {
                let most = (SAMPLES_TO_AN_INTEGRAL * budget.min(nodes as f64)).min(MAX_NODES);
                let kernel_growth = |a: f64| a * a / (4.0 * now.nu * halfway.t);
                match now.data.even_samples(now.nu, kernel_growth, most) {
                    Some(samples) => Some(
                        Lattice::at_start(now, samples, progress)?
                            .advanced(halfway.t, nodes, progress)?,
                    ),
                    None if nodes as f64 <= budget => {
                        Lattice::integrated(&halfway, nodes, progress)?
                    }
                    None => None,
                }
            }
        };
        Ok(self.lattice.as_ref())
    }
}

/// `None` if the data are not periodic, or a lattice would be too large or not accurate enough.
fn node_count(&Characteristics { data, nu, t, .. }: &Characteristics) -> Option<usize> {
    let (period, speed, [start, end]) = (data.period?, data.top_speed(), data.fitted.span());
    // The relative error of θ: that of the quadrature, and of rounding in F and in a node's place.
    let noise = 1e-13 + f64::EPSILON * speed * max_abs(&[start, end, period]) / (2.0 * nu);
    // u is the mean of (x − y)/Δt, which varies by this much under the weight.
    let spread = speed + (2.0 * nu / t).sqrt();
    let nodes = (period / (SPACING * (nu * t).sqrt())).ceil().max(1.0);
    (noise * spread <= TRUSTED * speed && nodes <= MAX_NODES).then_some(nodes as usize)
}

/// θ at one time, in the frame that moves with the mean.
pub(super) struct Lattice {
    nu: f64,
    /// Since the start.
    t: f64,
    period: f64,
    theta: Theta,
}

fn node_distance(period: f64, node: usize, nodes: usize) -> f64 {
    period * (node as f64 / nodes as f64)
}

impl Lattice {
    fn at_start(
        &Characteristics { data, nu, .. }: &Characteristics,
        nodes: usize,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let [start, end] = data.fitted.span();
        let at_node = |node| {
            progress.check_cancelled()?;
            Ok(-data.fitted.antiderivative(start + node_distance(end - start, node, nodes))
                / (2.0 * nu))
        };
        let theta = Theta::new((0..nodes).map(at_node).collect::<Result<_, _>>()?);
        Ok(Self { nu, t: 0.0, period: end - start, theta })
    }

    fn integrated(
        characteristics: &Characteristics,
        nodes: usize,
        progress: &Progress,
    ) -> Result<Option<Self>, Cancelled> {
        let Characteristics { data, nu, t, .. } = *characteristics;
        let [start, end] = data.fitted.span();
        let at_node = |node: usize| {
            progress.check_cancelled()?;
            let y = start + node_distance(end - start, node, nodes);
            Ok(integral::log_theta(characteristics, y).unwrap_or(f64::NAN))
        };
        // Odd data have an even θ.
        let distinct = if data.is_odd { nodes / 2 + 1 } else { nodes };
        let mut logarithms: Vec<f64> = if distinct <= SHARE {
            (0..distinct).map(at_node).collect::<Result<_, _>>()?
        } else {
            (0..distinct).into_par_iter().map(at_node).collect::<Result<_, _>>()?
        };
        (distinct..nodes).for_each(|node| logarithms.push(logarithms[nodes - node]));
        let is_finite = max_abs(&logarithms).is_finite();
        Ok(is_finite.then(|| Self { nu, t, period: end - start, theta: Theta::new(logarithms) }))
    }

    fn advanced(&self, t: f64, nodes: usize, progress: &Progress) -> Result<Self, Cancelled> {
        let mut values: Vec<f64> =
            (0..nodes).map(|node| node_distance(self.period, node, nodes)).collect();
        for values in values.chunks_mut(SHARE) {
            progress.check_cancelled()?;
            self.convolution(t).logarithms(values);
        }
        Ok(Self { t, theta: Theta::new(values), ..*self })
    }

    /// Replaces distances into the period with u in the moving frame, at a time `t` from 2t₀ on.
    pub fn velocities(&self, t: f64, places: &mut [f64]) {
        self.convolution(t).mean_distances(places, (t - self.t).recip());
    }

    fn convolution(&self, t: f64) -> Convolution<'_> {
        Convolution::new(&self.theta, self.period, 2.0 * self.nu * (t - self.t))
    }
}

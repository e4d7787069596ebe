//! The size of an error.

use crate::support::math::max_abs;

/// Norms of e = u − exact. Each is NaN if the field holds NaN.
///
/// ```
/// let solution = burgers_lab::Setup::preset("sine")?.solve("godunov", 0.5)?;
/// assert!(solution.norms.is_some_and(|norms| norms.l1 < norms.l2 && norms.l2 < norms.linf));
/// # Ok::<(), burgers_lab::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Norms {
    /// h Σ|e|.
    pub l1: f64,
    /// √(h Σe²).
    pub l2: f64,
    /// max|e|.
    pub linf: f64,
    /// Σ|e| / Σ|exact|, unless the exact solution is zero everywhere.
    pub relative_l1: Option<f64>,
    /// (1/N) Σ|1 − u/exact| over the interior nodes where the exact solution is not negligible.
    pub mean_relative: f64,
}

impl Norms {
    /// L₁, L₂ and L∞.
    pub(crate) fn absolute(self) -> [f64; 3] {
        [self.l1, self.l2, self.linf]
    }

    /// On an even grid of N + 1 nodes. A periodic grid repeats its first node, which counts once.
    pub(crate) fn on_grid(u: &[f64], exact: &[f64], h: f64, periodic: bool) -> Self {
        let counted = u.len() - usize::from(periodic);
        Self::weighted(&u[..counted], &exact[..counted], periodic, |_| h)
    }

    /// On sorted points of any spacing, each weighted by the mean of its gaps to its neighbours.
    /// With a `period`, the last and the first are neighbours too, unless the points cover only a part of it.
    /// Points at one x share its weight, and a lone x has the weight 1. The two ends of a period are one x.
    pub(crate) fn on_points(x: &[f64], u: &[f64], exact: &[f64], period: Option<f64>) -> Self {
        let groups: Vec<&[f64]> = x.chunk_by(|left, right| left == right).collect();
        let x: Vec<f64> = groups.iter().map(|group| group[0]).collect();
        let span = x[x.len() - 1] - x[0];
        // Files are often written in single precision.
        let has_both_ends =
            period.is_some_and(|period| (span - period).abs() <= 1e-6 * period) && x.len() > 2;
        let count = x.len() - usize::from(has_both_ends);
        let at_right_end = &u[u.len() - groups[count..].concat().len()..];
        // A right end that only repeats the left is left out.
        let rounding = 1e-12 * max_abs(u);
        let is_repeat = at_right_end.iter().all(|right| (right - u[0]).abs() <= rounding);
        let shared = if is_repeat && rounding.is_finite() { 0 } else { at_right_end.len() };
        let widest = x.array_windows().map(|[left, right]| right - left).fold(0.0, f64::max);
        let seam = period.map(|period| period - (x[count - 1] - x[0]));
        let seam = seam.filter(|&seam| seam > 0.0 && seam <= (4.0 * widest).max(0.1 * span));
        let weights = (0..count).flat_map(|i| {
            let (before, after) = (i.saturating_sub(1), (i + 1).min(count - 1));
            let weight = match seam {
                _ if after == before => 1.0,
                Some(seam) if after - before == 1 => (x[after] - x[before]).midpoint(seam),
                _ => (x[after] - x[before]) / (after - before) as f64,
            };
            let sharers = groups[i].len() + if i == 0 { shared } else { 0 };
            std::iter::repeat_n(weight / sharers as f64, groups[i].len())
        });
        let mut weights: Vec<f64> = weights.collect();
        weights.extend(std::iter::repeat_n(weights[0], shared));
        Self::weighted(&u[..weights.len()], &exact[..weights.len()], seam.is_some(), |i| weights[i])
    }

    /// On a period every point is an interior one.
    fn weighted(u: &[f64], exact: &[f64], periodic: bool, weight: impl Fn(usize) -> f64) -> Self {
        let errors: Vec<f64> = u.iter().zip(exact).map(|(u, exact)| (u - exact).abs()).collect();
        let linf = max_abs(&errors);
        // Squares of a decayed or exploded error would leave the range of f64.
        let unit = if linf.is_normal() { linf } else { 1.0 };
        let sum =
            |term: &dyn Fn(usize) -> f64| (0..errors.len()).map(|i| weight(i) * term(i)).sum();
        let (l1, size): (f64, f64) = (sum(&|i| errors[i]), sum(&|i| exact[i].abs()));
        let squares: f64 = sum(&|i| (errors[i] / unit).powi(2));
        let relative_l1 = (size != 0.0).then(|| l1 / size);
        let (cells, negligible) = (u.len() - usize::from(!periodic), 1e-12 * max_abs(exact));
        let relative = (usize::from(!periodic)..cells)
            .filter(|&i| !(exact[i].abs() < negligible || exact[i] == 0.0))
            .fold(0.0, |sum, i| sum + (1.0 - u[i] / exact[i]).abs());
        let mean_relative = if linf.is_nan() { f64::NAN } else { relative / cells as f64 };
        Self { l1, l2: unit * squares.sqrt(), linf, relative_l1, mean_relative }
    }
}

/// What the equation conserves or dissipates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Totals {
    /// ∫ u dx.
    pub mass: f64,
    /// ½ ∫ u² dx.
    pub energy: f64,
    /// The total variation, Σ|uⱼ₊₁ − uⱼ|. Only a new wiggle, an inflow or a source can raise it.
    pub variation: f64,
}

impl Totals {
    /// By the trapezium rule, which counts a periodic grid's repeated node once.
    pub fn on_grid(u: &[f64], h: f64) -> Self {
        let integral = |f: fn(f64) -> f64| {
            0.5 * h * u.windows(2).map(|pair| f(pair[0]) + f(pair[1])).sum::<f64>()
        };
        let variation = u.array_windows().map(|[left, right]| (right - left).abs()).sum();
        Self { mass: integral(|u| u), energy: integral(|u| 0.5 * u * u), variation }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn norms_follow_their_definitions() {
        let norms = Norms::on_grid(&[0.0, 4.0, 6.0, 0.0], &[0.0, 1.0, 2.0, 0.0], 0.25, false);
        assert_eq!((norms.l1, norms.l2, norms.linf), (1.75, 2.5, 4.0));
        assert_eq!((norms.relative_l1, norms.mean_relative), (Some(7.0 / 3.0), 5.0 / 3.0));
    }

    #[test]
    fn a_periodic_node_counts_once() {
        assert_eq!(Norms::on_grid(&[2.0, 1.0, 2.0], &[1.0; 3], 0.5, true).l1, 0.5);
    }

    #[test]
    fn uneven_points_are_weighted_by_their_gaps() {
        assert_eq!(
            Norms::on_points(&[0.0, 1.0, 4.0], &[1.0; 3], &[0.0; 3], None).l1,
            1.0 + 2.0 + 3.0
        );
    }

    #[test]
    fn points_at_one_x_share_its_weight() {
        let norms = Norms::on_points(&[0.0, 1.0, 1.0, 4.0], &[0.0, 1.0, 3.0, 0.0], &[0.0; 4], None);
        assert_eq!((norms.l1, norms.linf), (4.0, 3.0));
    }

    #[test]
    fn the_weights_of_periodic_points_add_up_to_the_period() {
        for x in [[0.0, 0.125, 0.25, 0.5], [0.0, 0.125, 0.5, 1.0]] {
            assert_eq!(Norms::on_points(&x, &[1.0; 4], &[0.0; 4], Some(1.0)).l1, 1.0);
        }
    }

    #[test]
    fn nan_is_never_dropped() {
        let norms = Norms::on_grid(&[f64::NAN, 1.0, 0.0], &[1.0; 3], 0.5, false);
        assert!([norms.l1, norms.l2, norms.linf, norms.mean_relative].iter().all(|n| n.is_nan()));
    }

    #[test]
    fn a_tiny_error_does_not_underflow() {
        assert_eq!(Norms::on_grid(&[0.0, 1e-200, 0.0], &[0.0; 3], 1.0, false).l2, 1e-200);
    }
}

//! Polynomials Σ aₙTₙ(σ) on [−1, 1], through values at the nodes σⱼ = −cos(jπ/N), j = 0 … N.
//!
//! aₙ = (2/N) Σ fⱼTₙ(σⱼ), with the first and last terms halved, and then a₀ and a_N halved. Unlike
//! those of a fit these nodes include the ends, so that neighbouring polynomials meet.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::problem::gauss;
use crate::support::math;

/// Enough for twelve digits over a radian or so. More would cost their square in every product.
pub(super) const NODES: usize = 12;
pub(super) const LAST: usize = NODES - 1;

pub(super) type Values = [f64; NODES];
type Matrix = [Values; NODES];

pub(super) static SIGMA: LazyLock<Values> = LazyLock::new(|| from_fn(|node| at_node(1, node)));

static TO_SERIES: LazyLock<Matrix> = LazyLock::new(|| {
    let halved = |index| if index == 0 || index == LAST { 0.5 } else { 1.0 };
    from_fn(|node| from_fn(|n| at_node(n, node) * halved(n) * halved(node) * 2.0 / LAST as f64))
});

static TO_INTEGRALS: LazyLock<Matrix> = LazyLock::new(|| {
    TO_SERIES.map(|terms| SIGMA.map(|to| quadrature(to, |sigma| Series(terms).value(sigma))))
});

/// Row j gives the double integral from −1 to node j.
static TO_DOUBLE_INTEGRAL: LazyLock<Matrix> = LazyLock::new(|| {
    let columns = TO_INTEGRALS.map(|once| integrals(&once));
    from_fn(|to| from_fn(|node| columns[node][to]))
});

/// ∫ Tₘ dTₙ.
static AREAS: LazyLock<Matrix> = LazyLock::new(|| {
    let term = |n, sigma| Series(from_fn(|i| f64::from(i == n))).value_and_slope(sigma);
    from_fn(|m| from_fn(|n| quadrature(1.0, |sigma| term(m, sigma).0 * term(n, sigma).1)))
});

fn at_node(n: usize, node: usize) -> f64 {
    (PI * (n * (LAST - node) % (2 * LAST)) as f64 / LAST as f64).cos()
}

fn quadrature(to: f64, function: impl Fn(f64) -> f64) -> f64 {
    let points = gauss::FINE.nodes.iter().zip(gauss::FINE.weights);
    0.5 * (to + 1.0) * points.map(|(&s, w)| w * function(between([-1.0, to], s))).sum::<f64>()
}

fn product(values: &Values, matrix: &Matrix) -> Values {
    let mut sums = [0.0; NODES];
    for (value, row) in values.iter().zip(matrix) {
        for i in 0..NODES {
            sums[i] += value * row[i];
        }
    }
    sums
}

/// The point that σ stands for. The ends are exact.
pub(super) fn between([low, high]: [f64; 2], sigma: f64) -> f64 {
    0.5 * ((1.0 - sigma) * low + (1.0 + sigma) * high)
}

/// The integrals in σ from −1 to each node.
pub(super) fn integrals(values: &Values) -> Values {
    product(values, &TO_INTEGRALS)
}

/// The double integral in σ from −1 to one node.
pub(super) fn double_integral(values: &Values, node: usize) -> f64 {
    values.iter().zip(&TO_DOUBLE_INTEGRAL[node]).map(|(value, weight)| value * weight).sum()
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Series(Values);

impl Series {
    pub fn through(values: &Values) -> Self {
        // Taking out a level first keeps a constant exact.
        let mut terms = product(&values.map(|value| value - values[0]), &TO_SERIES);
        terms[0] += values[0];
        Self(terms)
    }

    pub fn line([first, last]: [f64; 2]) -> Self {
        let mut terms = [0.0; NODES];
        (terms[0], terms[1]) = (first.midpoint(last), 0.5 * (last - first));
        Self(terms)
    }

    pub fn plus(&self, weight: f64, other: &Self) -> Self {
        Self(from_fn(|n| self.0[n] + weight * other.0[n]))
    }

    pub fn raised(mut self, by: f64) -> Self {
        self.0[0] += by;
        self
    }

    pub fn value(&self, sigma: f64) -> f64 {
        self.value_and_slope(sigma).0
    }

    /// By Clenshaw's recurrence and its derivative.
    #[inline]
    pub fn value_and_slope(&self, sigma: f64) -> (f64, f64) {
        let (mut b, mut d) = ([0.0; 2], [0.0; 2]);
        for term in self.0[1..].iter().rev() {
            d = [2.0 * b[0] - d[1] + 2.0 * sigma * d[0], d[0]];
            b = [term - b[1] + 2.0 * sigma * b[0], b[0]];
        }
        (self.0[0] + (sigma * b[0] - b[1]), b[0] + sigma * d[0] - d[1])
    }

    pub fn ends(&self) -> [f64; 2] {
        let sum = |first: usize| self.0[first..].iter().step_by(2).rev().sum::<f64>();
        let (even, odd) = (sum(0), sum(1));
        [even - odd, even + odd]
    }

    /// No value lies outside these.
    pub fn bounds(&self) -> [f64; 2] {
        let spread: f64 = self.0[1..].iter().map(|term| term.abs()).sum();
        [self.0[0] - spread, self.0[0] + spread]
    }

    /// The error of the interpolation. Two terms, since every other one vanishes by symmetry.
    pub fn tail(&self) -> f64 {
        self.0[LAST - 1].abs() + self.0[LAST].abs()
    }

    /// The size of the first two terms that are left out, if the terms go on falling as they do.
    pub fn omitted_terms(&self) -> f64 {
        /// A faster fall may be chance.
        const FASTEST_FALL: f64 = 0.01;
        let before = self.0[LAST - 3].abs() + self.0[LAST - 2].abs();
        let tail = self.tail();
        if tail < before { tail * (tail / before).max(FASTEST_FALL) } else { tail }
    }

    /// ∫ self d(other).
    pub fn integral_along(&self, other: &Self) -> f64 {
        product(&self.0, &AREAS).iter().zip(other.0).map(|(area, term)| area * term).sum()
    }

    /// A part, stretched over [−1, 1].
    pub fn part(&self, span: [f64; 2]) -> Self {
        Self::through(&SIGMA.map(|sigma| self.value(between(span, sigma))))
    }

    /// The spans over which it rises.
    pub fn rises(&self) -> Vec<[f64; 2]> {
        // |Tₙ′| ≤ n².
        let bending: f64 = (2..NODES).map(|n| (n * n) as f64 * self.0[n].abs()).sum();
        if self.0[1].abs() >= bending {
            return if self.0[1] > 0.0 { vec![[-1.0, 1.0]] } else { Vec::new() };
        }
        let slope = |sigma| self.value_and_slope(sigma).1;
        let mut edges = vec![-1.0];
        let mut before = (-1.0, slope(-1.0));
        let first_rises = before.1 > 0.0;
        // Where a shock is born the slope dips below zero between any samples, so find the dips too.
        let step = 2.0 / (3 * NODES) as f64;
        let falls = |sigma: f64| slope(sigma + 1e-6) < slope(sigma - 1e-6);
        for high in math::linspace([-1.0, 1.0], 3 * NODES).skip(1) {
            let dip = (falls(high - step) && !falls(high))
                .then(|| math::bisect([high - step, high], 20, falls)[0]);
            for sigma in dip.into_iter().chain([high]) {
                let (here, rose) = (slope(sigma), before.1 > 0.0);
                if (here > 0.0) != rose {
                    // The value is level here, so half the digits of σ give all of its own.
                    edges
                        .push(math::bisect([before.0, sigma], 30, |s| (slope(s) > 0.0) == rose)[0]);
                }
                before = (sigma, here);
            }
        }
        edges.push(1.0);
        let spans = edges.windows(2).map(|pair| [pair[0], pair[1]]);
        spans.skip(usize::from(!first_rises)).step_by(2).collect()
    }

    /// Where a rising series takes a value, or else its nearer end.
    pub fn solve(&self, value: f64) -> f64 {
        let [low, high] = self.ends();
        if value <= low || value >= high {
            return if value <= low { -1.0 } else { 1.0 };
        }
        let (offset, start) = (self.raised(-value), 2.0 * (value - low) / (high - low) - 1.0);
        zero([-1.0, 1.0], start, |sigma| offset.value_and_slope(sigma))
    }
}

/// The zero of a rising function, given with its slope, by Newton's method within a bracket.
pub(super) fn zero(mut bracket: [f64; 2], mut x: f64, function: impl Fn(f64) -> (f64, f64)) -> f64 {
    // A step this short leaves an error of about its square.
    let settled = 1e-11 * (bracket[1] - bracket[0]);
    for _ in 0..64 {
        let (value, slope) = function(x);
        bracket[usize::from(value > 0.0)] = x;
        let next = x - value / slope;
        if (next - x).abs() <= settled {
            return next;
        }
        x = if bracket[0] < next && next < bracket[1] { next } else { between(bracket, 0.0) };
        if bracket.contains(&x) {
            break;
        }
    }
    x
}

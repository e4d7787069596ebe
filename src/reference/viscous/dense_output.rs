//! Dense output: the solution at every x and t, and not only at the nodes and steps.
//!
//! A step is a slab of space–time. On each of its elements u = Σ cₘₙ Pₘ(2τ − 1) Pₙ(ξ), where τ is
//! the share of the step that has passed, and the edges move linearly in τ. Most of the cₘₙ are
//! negligible, and are not stored.

use super::legendre::{self, MAX_TERMS};
use super::radau::TIME_TERMS;

/// A series is used up to this share of its step. It holds its accuracy for the extra hundredth.
const MAX_SHARE: f64 = 1.01;

#[derive(Debug)]
pub(super) struct DenseOutput {
    pub slabs: Vec<Slab>,
    pub period: Option<f64>,
    /// The size of u that errors were measured against, in the end.
    pub size: f64,
}

/// The solution during one step.
#[derive(Debug)]
pub(super) struct Slab {
    pub interval: [f64; 2],
    /// The error that the step shows by itself, without a second solution.
    pub own_error: f64,
    /// Where each edge starts and ends.
    edges: Vec<[f64; 2]>,
    /// For each element and degree in t, the number of terms in ξ that are worth keeping.
    lengths: Vec<[u8; TIME_TERMS]>,
    /// Those terms, one series after another.
    terms: Vec<f64>,
}

impl Slab {
    pub fn new(interval: [f64; 2], first_edge: [f64; 2]) -> Self {
        let edges = vec![first_edge];
        Self { interval, own_error: 0.0, edges, lengths: Vec::new(), terms: Vec::new() }
    }

    /// Adds the element that reaches to `edge`, without its `negligible` last terms.
    pub fn push<const N: usize>(
        &mut self,
        edge: [f64; 2],
        series: &[[f64; N]; TIME_TERMS],
        negligible: f64,
    ) {
        self.edges.push(edge);
        self.lengths.push(series.each_ref().map(|row| {
            let length = row.iter().rposition(|term| term.abs() > negligible).map_or(0, |n| n + 1);
            self.terms.extend(&row[..length]);
            length as u8
        }));
    }

    /// Frees spare room, and returns the bytes that are held.
    pub fn shrink(&mut self) -> usize {
        self.edges.shrink_to_fit();
        self.lengths.shrink_to_fit();
        self.terms.shrink_to_fit();
        size_of::<Self>()
            + size_of_val(&self.edges[..])
            + size_of_val(&self.lengths[..])
            + size_of_val(&self.terms[..])
    }
}

impl DenseOutput {
    /// The step that holds a time. One between two steps belongs to the earlier.
    pub fn index_at(&self, time: f64) -> usize {
        self.slabs[..self.slabs.len() - 1].partition_point(|slab| slab.interval[1] < time)
    }

    /// The solution at a time within step `index`, or a rounding error beyond it.
    pub fn profile(&self, index: usize, time: f64) -> PiecewiseLegendre {
        let slab = &self.slabs[index];
        let [from, to] = slab.interval;
        let share = ((time - from) / (to - from)).clamp(0.0, MAX_SHARE);
        let in_time = legendre::polynomials::<TIME_TERMS>(2.0 * share - 1.0);
        let mut rest = &slab.terms[..];
        let series = slab.lengths.iter().map(|lengths| {
            let mut series = LegendreSeries { terms: [0.0; MAX_TERMS], length: 0 };
            for (&length, factor) in lengths.iter().zip(in_time) {
                let row;
                (row, rest) = rest.split_at(length.into());
                for (sum, term) in series.terms.iter_mut().zip(row) {
                    *sum += factor * term;
                }
                series.length = series.length.max(row.len());
            }
            series
        });
        PiecewiseLegendre {
            series: series.collect(),
            edges: slab.edges.iter().map(|[start, end]| start + share * (end - start)).collect(),
            period: self.period,
        }
    }
}

struct LegendreSeries {
    terms: [f64; MAX_TERMS],
    length: usize,
}

/// The solution at one time.
pub(super) struct PiecewiseLegendre {
    pub edges: Vec<f64>,
    series: Vec<LegendreSeries>,
    period: Option<f64>,
}

impl PiecewiseLegendre {
    /// u at a distance x from the left end. A periodic mesh may have drifted, so x is wrapped onto it.
    pub fn value(&self, x: f64) -> f64 {
        let (first, count) = (self.edges[0], self.series.len());
        let x = match self.period {
            Some(period) => x - ((x - first) / period).floor() * period,
            None => x,
        };
        let index = self.edges[1..count].partition_point(|&edge| edge <= x);
        let [low, high] = [self.edges[index], self.edges[index + 1]];
        let LegendreSeries { terms, length } = &self.series[index];
        legendre::sum(&terms[..*length], (2.0 * (x - low) / (high - low) - 1.0).clamp(-1.0, 1.0))
    }
}

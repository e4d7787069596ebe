//! A smooth piece of the curve (x(σ), u(σ)) that the characteristics form at one time.
//!
//! The curve may fold over, and is upright at the start of a fan. Along it the potential φ, whose
//! slope is u, changes by ∫ u dx.

use super::series::{SIGMA, Series, between};
use crate::support::math;

/// Where a characteristic is, and its speed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub x: f64,
    pub u: f64,
}

/// What errors are measured against.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scales {
    pub length: f64,
    pub speed: f64,
    /// The error allowed in one step, as a share of either.
    pub tolerance: f64,
}

impl Scales {
    pub fn distance(&self, first: Point, second: Point) -> f64 {
        (first.x - second.x).abs() / self.length + (first.u - second.u).abs() / self.speed
    }

    /// Two places this close are one.
    pub fn hair(&self) -> f64 {
        0.1 * self.tolerance * self.length
    }

    /// A speed that may be nothing but error.
    pub fn creep(&self) -> f64 {
        4.0 * self.tolerance * self.speed
    }

    /// At a jump in the source u goes like √x, so an error in x can grow to its square root.
    pub fn loosest(&self) -> f64 {
        self.tolerance.sqrt()
    }

    /// The error of φ in one step.
    pub fn potential_error(&self) -> f64 {
        self.tolerance * self.speed * self.length
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub x: Series,
    pub u: Series,
    /// How far the true curve may be, as a [`Scales::distance`].
    pub error: f64,
    /// φ at σ = −1.
    pub potential: f64,
}

impl Arc {
    pub fn straight(from: Point, to: Point, error: f64) -> Self {
        let (x, u) = (Series::line([from.x, to.x]), Series::line([from.u, to.u]));
        Self { x, u, error, potential: 0.0 }
    }

    pub fn point(&self, sigma: f64) -> Point {
        Point { x: self.x.value(sigma), u: self.u.value(sigma) }
    }

    pub fn ends(&self) -> [Point; 2] {
        let (x, u) = (self.x.ends(), self.u.ends());
        [0, 1].map(|end| Point { x: x[end], u: u[end] })
    }

    pub fn last_potential(&self) -> f64 {
        self.potential + self.u.integral_along(&self.x)
    }

    pub fn part(&self, span: [f64; 2]) -> Self {
        if span == [-1.0, 1.0] {
            return *self;
        }
        let potential = match span[0] {
            -1.0 => self.potential,
            from => self.part([-1.0, from]).last_potential(),
        };
        Self { x: self.x.part(span), u: self.u.part(span), error: self.error, potential }
    }

    /// The parts along which x rises. The others are the middles of folds, and always hidden.
    pub fn forward_parts(&self) -> impl Iterator<Item = Self> {
        self.x.rises().into_iter().map(|span| self.part(span))
    }

    /// Of a forward arc, the part between two places.
    pub fn cut(&self, places: [f64; 2]) -> Self {
        self.part(places.map(|x| self.x.solve(x)))
    }

    /// φ and u on a forward arc, which is continued level beyond its ends.
    pub fn potential_and_speed(&self, x: f64) -> (f64, f64) {
        let (potential, end) = match self.x.solve(x) {
            -1.0 => (self.potential, self.ends()[0]),
            sigma => (self.part([-1.0, sigma]).last_potential(), self.point(sigma)),
        };
        (potential + end.u * (x - end.x), end.u)
    }

    /// One arc in place of two forward neighbours, if it is as good.
    pub fn merged(&self, next: &Self, scales: &Scales) -> Option<Self> {
        let (pair, span) = ([*self, *next], [self.x.ends()[0], next.x.ends()[1]]);
        // Whatever comes near an end is followed many times over, so it should be short.
        if span[1] - span[0] > 0.125 * scales.length {
            return None;
        }
        let u = Series::through(&SIGMA.map(|sigma| speed_at(&pair, between(span, sigma))));
        let sizes = pair.map(|arc| arc.size(scales));
        let error = (self.error * sizes[0] + next.error * sizes[1]) / (sizes[0] + sizes[1]);
        let whole =
            Self { x: Series::line(span), u, error: error + u.tail() / scales.speed, ..*self };
        // The nodes may all but miss the shorter one.
        let fits = |arc: &Self| {
            math::linspace([-1.0, 1.0], 6).map(|sigma| arc.point(sigma)).all(|point| {
                (speed_at(&[whole], point.x) - point.u).abs() <= arc.error * scales.speed
            })
        };
        (u.tail() <= 0.1 * scales.tolerance * scales.speed && pair.iter().all(fits))
            .then_some(whole)
    }

    pub fn size(&self, scales: &Scales) -> f64 {
        let (x, u) = (self.x.bounds(), self.u.bounds());
        (x[1] - x[0]) / scales.length + (u[1] - u[0]) / scales.speed
    }
}

/// Of forward arcs in order, the one at x, or else the nearest.
pub(super) fn index_at(arcs: &[Arc], x: f64) -> usize {
    arcs.partition_point(|arc| arc.x.ends()[0] <= x).saturating_sub(1)
}

pub(super) fn speed_at(arcs: &[Arc], x: f64) -> f64 {
    arcs.get(index_at(arcs, x)).map_or(f64::NAN, |arc| arc.u.value(arc.x.solve(x)))
}

/// The parts of forward arcs that lie in a span. What sticks out by only a `hair` is not cut.
pub(super) fn within(arcs: &[Arc], [a, b]: [f64; 2], hair: f64) -> impl Iterator<Item = Arc> {
    arcs.iter().filter_map(move |arc| {
        let [low, high] = arc.x.ends();
        let is_inside = low >= a - hair && high <= b + hair;
        (high > a + hair && low < b - hair).then(|| if is_inside { *arc } else { arc.cut([a, b]) })
    })
}

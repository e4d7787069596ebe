//! Carries the families of a stage to a later time, as arcs with their potentials.
//!
//! A family is followed at the nodes and halved until a polynomial fits. φ is summed along the
//! curve as ∫ u dx. The two sides of a shock start with the same φ and part with their own actions.
//! The flow keeps areas in the (x, u) plane, so an arc's error shrinks as much as it is stretched.

use std::cell::Cell;

use super::arc::{Arc, Point, Scales};
use super::characteristic::Tracer;
use super::effort::{Effort, Failure};
use super::model::Model;
use super::series::{NODES, SIGMA, Series, between};
use super::stage::{Family, Feed, Stage, Stream};
use crate::formula::Variable;
use crate::problem::INWARD;
use crate::support::math;

/// A root singularity takes a hundred halvings. Far more mean that the step is too long.
const MAX_SPLITS: usize = 600;
/// Of σ: a few roundings.
const NARROWEST: f64 = 2e-15;
/// 10 MB of them, of which a step holds several copies.
const MAX_ARCS: usize = 50_000;

/// Where a characteristic arrives, and a mark that changes where its neighbours' paths have a kink.
pub(super) type Arrival = (Point, u64);

/// Fits arcs to a curve in σ that is new, or else is what the flow has made of `origin`.
pub(super) fn resolve(
    curve: impl Fn(f64) -> Result<Arrival, Failure>,
    origin: Option<&Arc>,
    scales: &Scales,
    arcs: &mut Vec<Arc>,
) -> Result<(), Failure> {
    let error = origin.map_or(0.0, |arc| arc.error);
    let (mut pending, mut reached) = (vec![[-1.0, 1.0]], None);
    for _ in 0..MAX_SPLITS {
        let Some([low, high]) = pending.pop() else { return Ok(()) };
        let labels = SIGMA.map(|sigma| between([low, high], sigma));
        let (mut x, mut u, mut marks) = ([0.0; NODES], [0.0; NODES], [0; NODES]);
        for j in 0..NODES {
            (Point { x: x[j], u: u[j] }, marks[j]) = curve(labels[j])?;
        }
        let mut arc = Arc { x: Series::through(&x), u: Series::through(&u), error, potential: 0.0 };
        let misfit = arc.x.tail() / scales.length + arc.u.tail() / scales.speed;
        let stretch = origin.map_or(1.0, |origin| {
            (arc.size(scales) + scales.tolerance)
                / (0.5 * (high - low) * origin.size(scales) + scales.tolerance)
        });
        // What was too fine to see at the start is stretched too.
        let allowed = (scales.tolerance * (0.1 * stretch).max(1.0)).min(scales.loosest());
        if misfit <= allowed || high - low <= NARROWEST && misfit <= scales.loosest() {
            let [first, last] = arc.ends();
            if reached.replace(last).is_some_and(|p| scales.distance(p, first) > scales.loosest()) {
                break;
            }
            arc.error = error / stretch + misfit.max(scales.tolerance);
            arcs.push(arc);
            if arcs.len() > MAX_ARCS {
                return Err(Failure::OutOfMemory);
            }
        } else if high - low <= NARROWEST || !misfit.is_finite() {
            break;
        } else if let Some(j) = (1..NODES).find(|&j| marks[j] != marks[0]) {
            let is_alike = |sigma| curve(sigma).is_ok_and(|(_, mark)| mark == marks[0]);
            let [before, after] = math::bisect([labels[j - 1], labels[j]], 46, is_alike);
            if scales.distance(curve(before)?.0, curve(after)?.0) > scales.loosest() {
                // The curve is torn: a characteristic has come to rest on a jump of the source.
                break;
            }
            pending.extend([[after, high], [low, before]].iter().filter(|[a, b]| a < b));
        } else {
            pending.extend([[low.midpoint(high), high], [low, low.midpoint(high)]]);
        }
    }
    Err(Failure::Unresolved)
}

pub(super) struct Transport<'a> {
    pub model: &'a Model,
    pub stage: &'a Stage,
    pub effort: &'a Effort<'a>,
    /// From the stage's start.
    pub duration: f64,
    /// If given, it is widened to hold every speed that the source brings about.
    pub speeds: Option<&'a Cell<[f64; 2]>>,
}

impl Transport<'_> {
    fn tracer(&self) -> Option<Tracer<'_>> {
        let (&Stage { scales, window, .. }, effort) = (self.stage, self.effort);
        self.model.forcing.as_ref().map(|forcing| Tracer { forcing, scales, effort, window })
    }

    /// The curve that some neighbouring families become.
    pub fn curve(&self, families: &[Family]) -> Result<Vec<Arc>, Failure> {
        let mut arcs: Vec<Arc> = Vec::with_capacity(families.len());
        let mut previous = None;
        for family in families.iter().filter(|family| self.flows(family)) {
            let first = arcs.len();
            self.carry(family, &mut arcs)?;
            for index in first.max(1)..arcs.len() {
                let ends = [arcs[index - 1].ends()[1], arcs[index].ends()[0]];
                let sides = previous.filter(|_| index == first).map(|left| [left, family]);
                arcs[index].potential =
                    arcs[index - 1].last_potential() + self.link(ends, sides)?;
            }
            self.effort.spend(300.0 * (arcs.len() - first) as f64)?;
            previous = Some(family);
        }
        Ok(arcs)
    }

    /// How much φ gains from the start of a periodic curve to the start of its next copy.
    pub fn gain_in_a_period(&self, curve: &[Arc]) -> Result<f64, Failure> {
        let flowing = || self.stage.families.iter().filter(|family| self.flows(family));
        let (Some(first), Some(last)) = (curve.first(), curve.last()) else { return Ok(0.0) };
        let repeat = Point { x: first.ends()[0].x + self.stage.scales.length, ..first.ends()[0] };
        let sides = flowing().next_back().zip(flowing().next()).map(<[_; 2]>::from);
        Ok(last.last_potential() + self.link([last.ends()[1], repeat], sides)? - first.potential)
    }

    /// The change in φ between the ends of two arcs, which may come from two families.
    fn link(&self, ends: [Point; 2], sides: Option<[&Family; 2]>) -> Result<f64, Failure> {
        let scales = &self.stage.scales;
        let tracer = self.tracer().filter(|tracer| tracer.forcing.uses(Variable::X));
        let (Some(tracer), Some([left, right]), true) =
            (tracer, sides, scales.distance(ends[0], ends[1]) > 0.1 * scales.loosest())
        else {
            // The line between them was straight at the start, and still is.
            return Ok(ends[0].u.midpoint(ends[1].u) * (ends[1].x - ends[0].x));
        };
        let ((left, _), (mut right, _)) = (self.launch(left, 1.0)?, self.launch(right, -1.0)?);
        right.x += scales.length * ((left.x - right.x) / scales.length).round();
        let action = |from| tracer.action(from, left.x, self.stage.start, self.duration);
        Ok(left.u.midpoint(right.u) * (right.x - left.x) + action(right)? - action(left)?)
    }

    fn flows(&self, family: &Family) -> bool {
        let (Family::Stream(Stream { x, side, feed: Feed::Rest, .. }), Some(forcing)) =
            (family, &self.model.forcing)
        else {
            return true;
        };
        INWARD[*side] * forcing.value(*x, self.stage.start + 0.5 * self.duration) > 0.0
    }

    fn carry(&self, family: &Family, arcs: &mut Vec<Arc>) -> Result<(), Failure> {
        let (scales, tracer) = (&self.stage.scales, self.tracer());
        let origin = match family {
            Family::Arc(arc) if tracer.is_none() => {
                let mut moved = Arc { x: arc.x.plus(self.duration, &arc.u), ..*arc };
                moved.error *=
                    (arc.size(scales) + scales.tolerance) / (moved.size(scales) + scales.tolerance);
                moved.error += scales.tolerance;
                arcs.push(moved);
                return Ok(());
            }
            Family::Arc(arc) => Some(arc),
            Family::Stream(_) => None,
        };
        let arrival = |sigma| {
            self.effort.spend(100.0)?;
            let (from, age) = self.launch(family, sigma)?;
            let is_still = u64::from(matches!(family, Family::Stream(_)) && from.u == 0.0);
            let Some(tracer) = &tracer else {
                return Ok((Point { x: from.x + age * from.u, ..from }, is_still));
            };
            let is_idle =
                is_still == 1 && !matches!(family, Family::Stream(Stream { feed: Feed::Rest, .. }));
            let birth = self.stage.start + (self.duration - age);
            let to = tracer.follow(from, birth, age, self.speeds.filter(|_| !is_idle))?;
            Ok((to, tracer.branch(to.x, self.stage.start + self.duration) ^ is_still))
        };
        let first = arcs.len();
        resolve(arrival, origin, scales, arcs)?;
        if let Family::Stream(stream) = family {
            arcs[first..].iter_mut().for_each(|arc| arc.error += stream.error);
        }
        Ok(())
    }

    /// Where one characteristic of a family starts, and how long it travels.
    fn launch(&self, family: &Family, sigma: f64) -> Result<(Point, f64), Failure> {
        match family {
            Family::Arc(arc) => Ok((self.clear_of_jumps(arc, arc.point(sigma)), self.duration)),
            Family::Stream(stream) => {
                let age = between([0.0, self.duration], INWARD[stream.side] * sigma);
                let u = INWARD[stream.side] * self.inflow(stream, self.duration - age)?;
                Ok((Point { x: stream.x, u }, age))
            }
        }
    }

    /// The inward speed of a stream, some time after the stage's start.
    pub fn inflow(&self, stream: &Stream, elapsed: f64) -> Result<f64, Failure> {
        let start = self.stage.start;
        let speed = match (stream.feed, &self.model.given[stream.side], self.tracer()) {
            (Feed::Given, Some(given), _) => {
                INWARD[stream.side] * given.piece_at(start).value(start + elapsed)
            }
            (Feed::Own(speed), _, Some(tracer)) => {
                speed + INWARD[stream.side] * tracer.impulse(stream.x, start, elapsed)?
            }
            (Feed::Own(speed), _, None) => speed,
            _ => 0.0,
        };
        Ok(speed.max(0.0))
    }

    /// Moves a point that is on a jump of the source to the side that its arc is on, or heads for.
    fn clear_of_jumps(&self, arc: &Arc, point: Point) -> Point {
        let Some(forcing) = &self.model.forcing else { return point };
        let hair = self.stage.scales.hair();
        let mut near = forcing.edges_within([point.x - hair, point.x + hair]);
        let Some(edge) = near.find(|&edge| forcing.breaks_at(edge, self.stage.window[0], hair))
        else {
            return point;
        };
        let middle = arc.point(0.0);
        let side = if (middle.x - edge).abs() > 0.5 * hair { middle.x - edge } else { middle.u };
        Point { x: edge + hair.copysign(side), ..point }
    }
}

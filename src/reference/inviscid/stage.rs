//! All the characteristics that set out during one step, in their order from left to right.
//!
//! They are those of the solution at its start, a fan in each upward jump, and streams that are
//! born as time goes on. An end with the inward value g sends in a stream of speed max(g, 0), which
//! stays hidden while the flow leaves faster (LeFloch 1988). Where the flow is at rest on a jump
//! of the source, a stream starts from rest on each side on which the source pulls away.

use super::arc::{self, Arc, Point, Scales};
use super::model::Model;
use crate::problem::INWARD;

#[derive(Clone, Copy, Debug)]
pub(super) struct Stream {
    pub x: f64,
    /// It flows to the right, as from a left end (0), or to the left (1).
    pub side: usize,
    pub feed: Feed,
    pub error: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Feed {
    /// The end's value.
    Given,
    /// At an outflow end, uₜ = s from this inward speed.
    Own(f64),
    /// At an outflow end while the flow leaves.
    Idle,
    /// On a jump of the source.
    Rest,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Family {
    Arc(Arc),
    Stream(Stream),
}

impl Family {
    pub fn places(&self) -> [f64; 2] {
        match self {
            Self::Arc(arc) => arc.x.ends(),
            Self::Stream(stream) => [stream.x; 2],
        }
    }
}

#[derive(Debug)]
pub(super) struct Stage {
    pub start: f64,
    /// From just after the start to just before the next stop.
    pub window: [f64; 2],
    pub scales: Scales,
    /// With ends, the first and the last are their streams.
    pub families: Vec<Family>,
    /// All that φ has gathered before.
    pub potential_error: f64,
}

impl Stage {
    /// From the solution as forward arcs, for a step that is meant to last over `times`.
    pub fn new(
        model: &Model,
        arcs: &[Arc],
        times: [f64; 2],
        scales: Scales,
        gathered: f64,
    ) -> Self {
        let [start, until] = times;
        let stop = model.stop_after(start).unwrap_or(start);
        let rounding = 4.0 * f64::EPSILON * (start.abs() + stop.abs());
        let window = [start + rounding, stop - rounding];
        let mut stage =
            Self { start, window, scales, families: Vec::new(), potential_error: gathered };
        let arcs = stage.with_traps_opened(model, arcs);
        let (Some(first), Some(last)) = (arcs.first(), arcs.last()) else { return stage };
        let ends = (!model.problem.is_periodic())
            .then(|| [(0, first), (1, last)].map(|(side, arc)| stage.stream(model, side, arc)));
        let mut reached = first.ends()[0];
        if let Some([(stream, point), _]) = ends {
            stage.families.push(Family::Stream(stream));
            reached = point;
        }
        for &arc in &arcs {
            for arc in stage.divided(model, arc, until - start) {
                stage.join(model, [reached, arc.ends()[0]], arc.error);
                stage.families.push(Family::Arc(arc));
                reached = arc.ends()[1];
            }
        }
        let repeat = Point { x: first.ends()[0].x + scales.length, ..first.ends()[0] };
        stage.join(model, [reached, ends.map_or(repeat, |ends| ends[1].1)], last.error);
        stage.families.extend(ends.map(|ends| Family::Stream(ends[1].0)));
        stage.families.shrink_to_fit();
        stage
    }

    /// Where the source pushes from both sides onto a jump, characteristics at rest swing about it
    /// infinitely fast, inside the shock that is born there. So the shock is given a start: the
    /// speed of a fall from a distance so short that φ changes by less than the tolerance.
    fn with_traps_opened(&self, model: &Model, arcs: &[Arc]) -> Vec<Arc> {
        let (Some(forcing), Some(first), Some(last)) = (&model.forcing, arcs.first(), arcs.last())
        else {
            return arcs.to_vec();
        };
        let (scales, hair, t) = (self.scales, self.scales.hair(), self.window[0]);
        let (span, mut arcs) = ([first.x.ends()[0], last.x.ends()[1]], arcs.to_vec());
        let width = 0.5 * scales.tolerance.powf(2.0 / 3.0) * scales.length;
        for edge in forcing.edges_within([span[0] - width, span[1] + width]) {
            let pushes = INWARD.map(|sign| sign * forcing.value(edge - sign * hair, t));
            if pushes[0].min(pushes[1]) <= 0.0 || !forcing.breaks_at(edge, t, hair) {
                continue;
            }
            for (side, sign) in INWARD.into_iter().enumerate() {
                let [far, near] = [edge - sign * width, edge].map(|x| x.max(span[0]).min(span[1]));
                let fall = sign * (2.0 * pushes[side] * width).sqrt();
                let speed = |x| arc::speed_at(&arcs, x);
                let beside = speed(edge - 2.0 * sign * hair);
                if (far - near).abs() > 0.5 * width && beside.abs() < 0.5 * fall.abs() {
                    let mut ends = [Point { x: far, u: speed(far) }, Point { x: near, u: fall }];
                    ends.rotate_left(side);
                    let ramp = Arc::straight(ends[0], ends[1], fall.abs() / scales.speed);
                    let before = arc::within(&arcs, [span[0], ends[0].x], hair);
                    let after = arc::within(&arcs, [ends[1].x, span[1]], hair);
                    arcs = before.chain([ramp]).chain(after).collect();
                }
            }
        }
        arcs
    }

    /// An end's stream, and its first characteristic.
    fn stream(&self, model: &Model, side: usize, nearest: &Arc) -> (Stream, Point) {
        let inner = INWARD[side] * nearest.ends()[side].u;
        let (feed, speed, error) = match &model.given[side] {
            Some(given) => (Feed::Given, INWARD[side] * given.value(self.start), 0.0),
            None if inner > -2.0 * self.scales.creep() => (Feed::Own(inner), inner, nearest.error),
            None => (Feed::Idle, 0.0, 0.0),
        };
        let x = model.end(side);
        (Stream { x, side, feed, error }, Point { x, u: INWARD[side] * speed.max(0.0) })
    }

    /// Cuts an arc at the source's jumps, and into parts whose nodes cannot miss a feature of it.
    fn divided(&self, model: &Model, arc: Arc, duration: f64) -> Vec<Arc> {
        let Some(forcing) = &model.forcing else { return vec![arc] };
        let ([low, high], hair) = (arc.x.ends(), self.scales.hair());
        let edges: Vec<f64> = forcing.edges_within([low + 2.0 * hair, high - 2.0 * hair]).collect();
        let mut jumps = edges.iter().filter(|&&edge| forcing.breaks_at(edge, self.window[0], hair));
        // Nodes that travel further than the arc is long pass over everything between them.
        let [least, most] = arc.u.bounds();
        let is_coarse = edges.len() > 2 && least.max(-most) * duration < high - low;
        // From the middle, to keep the recursion shallow.
        let jump = jumps.nth(jumps.clone().count() / 2);
        match jump.or(edges.get(edges.len() / 2).filter(|_| is_coarse)) {
            None => vec![arc],
            Some(&edge) => [[low, edge], [edge, high]]
                .map(|span| self.divided(model, arc.cut(span), duration))
                .concat(),
        }
    }

    /// Adds what sets out from between two neighbours. Nothing does from a shock.
    fn join(&mut self, model: &Model, [left, right]: [Point; 2], error: f64) {
        let (scales, still) = (self.scales, self.scales.loosest() * self.scales.speed);
        let gap = [left.x - 2.0 * scales.hair(), right.x + 2.0 * scales.hair()];
        let jump =
            model.forcing.as_ref().filter(|_| left.u <= still && right.u >= -still).and_then(
                |forcing| {
                    let mut edges = forcing.edges_within(gap);
                    edges.find(|&edge| forcing.breaks_at(edge, self.window[0], scales.hair()))
                },
            );
        let bridge = |from: Point, to: Point| {
            let gap = (to.x - from.x) / scales.length;
            (to.u - from.u > scales.creep() || gap > 4.0 * scales.tolerance)
                .then(|| Family::Arc(Arc::straight(from, to, error.max(gap))))
        };
        match jump.filter(|&x| model.problem.is_periodic() || x > model.end(0)) {
            None => self.families.extend(bridge(left, right)),
            Some(x) => {
                let stream = |side: usize| {
                    let x = x + INWARD[side] * scales.hair();
                    Some(Family::Stream(Stream { x, side, feed: Feed::Rest, error: 0.0 }))
                };
                let rest = Point { x, u: 0.0 };
                let all = [bridge(left, rest), stream(1), stream(0), bridge(rest, right)];
                self.families.extend(all.into_iter().flatten());
            }
        }
    }
}

//! Finds when the flow at an end turns from leaving to entering, for a step must stop there.
//!
//! Speeds here are inward. The condition of Bardos, le Roux and Nédélec is that u at the end is
//! either the stream's g ≥ 0, or at most −g. The least φ sees to that, except that a hidden stream
//! falls behind in φ, and would come out late. So a new one must start when u + g rises through 0.

use super::arc::Arc;
use super::effort::Failure;
use super::stage::Family;
use super::transport::Transport;
use crate::problem::INWARD;
use crate::support::math;

/// Even looks in a step. Within one, the end's value and the source are single polynomials.
const LOOKS: usize = 6;
/// Further looks, timed to the waves that arrive. The step stops at the last.
const MAX_WAVES: usize = 16;

#[derive(Clone, Copy)]
struct Look {
    elapsed: f64,
    /// u + g for the best branch that moves outward, if there is one.
    margin: Option<f64>,
    /// Whether that branch is the solution.
    is_seen: bool,
    /// Whether the solution breaks the condition.
    is_wrong: bool,
}

impl Look {
    fn leaves(&self) -> bool {
        self.margin.is_some_and(|margin| margin < 0.0)
    }
}

/// How much of a transport's duration the stream at one end is good for.
pub(super) fn valid_duration(transport: &Transport, side: usize) -> Result<f64, Failure> {
    let Some((mut times, duration)) = times_to_look(transport, side)? else {
        return Ok(transport.duration);
    };
    let look = |elapsed| look(&Transport { duration: elapsed, ..*transport }, side);
    times.extend(math::linspace([0.0, duration], LOOKS));
    let times = math::sorted_distinct(times);
    let mut looks = times.into_iter().map(look).collect::<Result<Vec<_>, _>>()?;
    for time in looks.windows(3).filter_map(near_miss).collect::<Vec<_>>() {
        looks.push(look(time)?);
    }
    looks.sort_by(|first, second| first.elapsed.total_cmp(&second.elapsed));
    for pair in looks.windows(2) {
        let (mut before, mut after) = (pair[0], pair[1]);
        if before.leaves() && !after.leaves() {
            // The time must be good to about the tolerance.
            while after.elapsed - before.elapsed > 0.5 * transport.stage.scales.tolerance * duration
            {
                let middle = look(before.elapsed.midpoint(after.elapsed))?;
                *(if middle.leaves() { &mut before } else { &mut after }) = middle;
            }
            if before.is_seen {
                return Ok(after.elapsed);
            }
        }
        if pair[1].is_wrong {
            return Some(pair[0].elapsed).filter(|&time| time > 0.0).ok_or(Failure::Unresolved);
        }
    }
    Ok(duration)
}

/// The turning point of the parabola through three margins, if it comes near to changing sign.
fn near_miss(looks: &[Look]) -> Option<f64> {
    let (t, m) = (
        [0, 1, 2].map(|i| looks[i].elapsed),
        [looks[0].margin?, looks[1].margin?, looks[2].margin?],
    );
    let slopes = [0, 1].map(|i| (m[i + 1] - m[i]) / (t[i + 1] - t[i]));
    let bend = (slopes[1] - slopes[0]) / (t[2] - t[0]);
    let turn = t[0].midpoint(t[1]) - 0.5 * slopes[0] / bend;
    (t[0] < turn && turn < t[2] && m[1].abs() < (bend * (t[2] - t[0]).powi(2)).abs())
        .then_some(turn)
}

/// The families that can get to an end in time.
fn in_reach<'a>(transport: &Transport<'a>, side: usize) -> &'a [Family] {
    let Transport { model, stage, duration, .. } = *transport;
    let arrives = |family: &Family| {
        let outward = match family {
            Family::Arc(arc) => -INWARD[side] * arc.u.bounds()[side],
            Family::Stream(_) => 1.1 * stage.scales.speed,
        };
        let reach = (outward + 0.5 * kick(transport)).max(0.0) * duration + stage.scales.hair();
        (family.places()[side] - model.end(side)).abs() <= reach
    };
    let all = &stage.families[..];
    // One more, in case a hole lies between the end and the first arc.
    match side {
        0 => &all[..(all.iter().rposition(arrives).unwrap_or(0) + 2).min(all.len())],
        _ => &all[all.iter().position(arrives).unwrap_or(0).saturating_sub(1)..],
    }
}

/// The most that the source can change a speed by, doubled since its size is only sampled.
fn kick(transport: &Transport) -> f64 {
    transport.model.forcing.as_ref().map_or(0.0, |forcing| 2.0 * forcing.size * transport.duration)
}

/// When those parts of waves arrive at which u + g passes 0 or comes close to it, and how long a
/// step they allow. `None` if the flow cannot turn.
fn times_to_look(transport: &Transport, side: usize) -> Result<Option<(Vec<f64>, f64)>, Failure> {
    let (end, inward, kick) = (transport.model.end(side), INWARD[side], kick(transport));
    let inflows = math::linspace([0.0, transport.duration], 2 * LOOKS)
        .map(|elapsed| inflow(transport, side, elapsed))
        .collect::<Result<Vec<_>, _>>()?;
    let [least, most] = math::extent(inflows).unwrap_or_default();
    // Between the samples it can be a little higher.
    let most = most + 0.25 * (most - least);
    if most == 0.0 && kick == 0.0 && transport.model.is_autonomous {
        return Ok(None);
    }
    let mut points = Vec::new();
    for family in in_reach(transport, side) {
        let Family::Arc(arc) = family else { continue };
        transport.effort.spend(200.0)?;
        let samples = math::linspace([-1.0, 1.0], 4).map(|sigma| arc.point(sigma));
        points.extend(samples.map(|point| (inward * (point.x - end), inward * point.u)));
    }
    let [fastest, slowest] = math::extent(points.iter().map(|point| point.1)).unwrap_or_default();
    let slack = kick + 0.25 * (slowest - fastest);
    let has_one_stream = in_reach(transport, side).len() < transport.stage.families.len();
    if has_one_stream && (fastest.min(least) > slack || slowest + slack + most < 0.0) {
        return Ok(None);
    }
    let given = least.midpoint(most);
    let is_telling = |three: &&[(f64, f64)]| {
        let [before, u, after] = [0, 1, 2].map(|i| three[i].1);
        let is_extreme = (u > before && u >= after) || (u < before && u <= after);
        let is_close = (u + given).abs() < 0.5 * most + kick;
        let passes = |other: f64| (u + given < 0.0) != (other + given < 0.0);
        is_extreme && is_close || passes(before) || passes(after)
    };
    let telling = points.windows(3).filter(is_telling).map(|three| three[1]);
    let arrivals = telling.map(|(distance, u)| -distance / u);
    // A wave that is all but gone must not hold the step back.
    let soon = 1e-3 * transport.duration..transport.duration;
    let mut times = math::sorted_distinct(arrivals.filter(|time| soon.contains(time)));
    let duration = times.get(MAX_WAVES).copied().unwrap_or(transport.duration);
    times.truncate(MAX_WAVES);
    Ok(Some((times, duration)))
}

fn inflow(transport: &Transport, side: usize, elapsed: f64) -> Result<f64, Failure> {
    let families = &transport.stage.families;
    match [families.first(), families.last()][side] {
        Some(Family::Stream(stream)) => transport.inflow(stream, elapsed),
        _ => Ok(0.0),
    }
}

/// φ and the inward speed of each branch within `reach` of an end, less φ of the end's own stream.
pub(super) fn branches(
    transport: &Transport,
    side: usize,
    reach: f64,
) -> Result<Vec<(f64, f64)>, Failure> {
    let (curve, end) = (transport.curve(in_reach(transport, side))?, transport.model.end(side));
    let own = [curve.first().map(|arc| arc.potential), curve.last().map(Arc::last_potential)][side];
    let covers = |[low, high]: [f64; 2]| (low - reach..=high + reach).contains(&end);
    let parts = curve.iter().filter(|arc| covers(arc.x.bounds())).flat_map(Arc::forward_parts);
    let states = parts.filter(|arc| covers(arc.x.ends())).map(|arc| arc.potential_and_speed(end));
    transport.effort.spend(5000.0 + 20.0 * transport.stage.families.len() as f64)?;
    Ok(states.map(|(potential, u)| (potential - own.unwrap_or(0.0), INWARD[side] * u)).collect())
}

fn look(transport: &Transport, side: usize) -> Result<Look, Failure> {
    let (scales, elapsed) = (&transport.stage.scales, transport.duration);
    let (branches, given) =
        (branches(transport, side, scales.hair())?, inflow(transport, side, elapsed)?);
    let least = |below: f64| {
        branches.iter().filter(|branch| branch.1 < below).min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let (best, outward) = (least(f64::INFINITY), least(-0.5 * scales.creep()));
    let tie = 30.0 * scales.potential_error();
    let lowest = best.map_or(0.0, |best| best.0.min(0.0));
    Ok(Look {
        elapsed,
        margin: outward.map(|(_, u)| u + given + scales.creep()),
        is_seen: outward.is_some_and(|(potential, _)| *potential <= lowest + tie),
        is_wrong: best.is_some_and(|(potential, u)| {
            *potential < -tie && u + given > scales.loosest() * scales.speed
        }),
    })
}

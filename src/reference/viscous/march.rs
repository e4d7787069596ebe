//! One solve from start to end, with the mesh and the step adapted to a tolerance.
//!
//! A jump cannot be resolved at the moment it appears, so elements and steps have a least size, at
//! which any error is accepted and recorded. That error keeps ∫u and dies away as the jump spreads.

use std::array::from_fn;

use super::equation::{End, Equation, NORMALS};
use super::galerkin::{Block, Step};
use super::history::{History, Slab};
use super::indicators::{Indicators, indicators};
use super::lanes::{STAGES, dot};
use super::legendre::Basis;
use super::mesh::{Element, Mesh};
use super::radau::{RADAU, TIME_TERMS};
use super::solves::{BYTES_PER_WORK, Effort, Level};
use super::{motion, newton, start};
use crate::support::limits::MAX_MAGNITUDE;
use crate::support::math::max_abs;
use crate::support::progress::Cancelled;

/// In tolerances. An element is split before it fails, and merged only well clear of splitting.
const REJECT: f64 = 3.0;
const SPLIT: f64 = 0.5;
const MERGE: f64 = 0.1;
/// In tolerances. The last term in t overstates the error, and has to stay above the small stiff
/// transients that a change of mesh sets off, which no shorter step would remove.
const TIME: f64 = 20.0;
/// In tolerances. Unlike the other errors, those of Newton's iteration add up from step to step.
const NEWTON: f64 = 0.01;
/// In tolerances. Terms this small are not stored.
const NEGLIGIBLE: f64 = 0.02;
/// Newton's iteration uses one width for the whole step, and gains about a digit a time at this.
const MAX_STRAIN: f64 = 0.2;
/// The cell Péclet number where flow enters at a given slope. Only diffusion ties u to that
/// condition, and a wider element would feed on an extrapolation of itself.
const INFLOW_PECLET: f64 = 10.0;
/// Keeps a step to some tens of milliseconds, and its Jacobian to 40 MB.
pub(super) const MAX_ELEMENTS: usize = 1500;
/// A few rounding errors in a flux, relative to u². They push a free layer along for a whole step.
const FLUX_NOISE: f64 = 10.0 * f64::EPSILON;
/// Relative to u. A step with more noise than this could hide a real failure to converge.
const MAX_NOISE: f64 = 1e-6;
/// The cost of forming a Jacobian and recording a step, in iterations.
const STEP_COST: usize = 8;

/// Why a solve stopped short, and when.
#[derive(Clone, Copy, Debug)]
pub(super) enum MarchError {
    Cancelled(Cancelled),
    Limit(Limit, f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Limit {
    Work,
    Elements,
    Growth,
    Step,
}

impl From<Cancelled> for MarchError {
    fn from(cancelled: Cancelled) -> Self {
        Self::Cancelled(cancelled)
    }
}

pub(super) fn march<const N: usize>(
    equation: &Equation,
    level: &Level,
    effort: &mut Effort,
) -> Result<History, MarchError> {
    let mut solver = Solver::<N>::new(equation, level, effort)?;
    for (passed, &stop) in equation.stops.iter().enumerate() {
        while solver.time < stop {
            solver.check_effort(passed).map_err(|limit| MarchError::Limit(limit, solver.time))?;
            solver.attempt(stop)?;
        }
    }
    Ok(History { slabs: solver.slabs, period: solver.mesh.period, size: solver.size })
}

struct Solver<'a, const N: usize> {
    equation: &'a Equation<'a>,
    level: &'a Level,
    effort: &'a mut Effort,
    basis: Basis<N>,
    mesh: Mesh<N>,
    time: f64,
    /// The step to try next.
    dt: f64,
    /// Attempts that have failed since the last step.
    failures: usize,
    /// The largest |u| so far or expected.
    size: f64,
    /// A looser tolerance, for as long as the data have more kinks than the mesh can follow.
    slack: f64,
    /// Each first element's misfit, and the rate at which it dies away.
    misfits: Vec<[f64; 2]>,
    /// A bound on the ∫u that detail beyond the first mesh carries along before it dies away.
    stray_mass: f64,
    slabs: Vec<Slab>,
    bytes: usize,
}

impl<'a, const N: usize> Solver<'a, N> {
    fn new(
        equation: &'a Equation,
        level: &'a Level,
        effort: &'a mut Effort,
    ) -> Result<Self, Cancelled> {
        // Data that are all zero still need a tolerance that can be divided by.
        let size = equation.size.max(1e-200);
        let mut solver = Self {
            equation,
            level,
            effort,
            basis: Basis::new(),
            mesh: Mesh { elements: Vec::new(), period: None },
            time: 0.0,
            // Differs between levels, so that they do not take the same steps.
            dt: level.finest * equation.duration.min(equation.length / size),
            failures: 0,
            size,
            slack: 0.0,
            misfits: Vec::new(),
            stray_mass: 0.0,
            slabs: Vec::new(),
            bytes: 0,
        };
        let (tolerance, min_width) = (SPLIT * solver.precision() * size, solver.min_width());
        solver.mesh = start::first_mesh(
            equation,
            &solver.basis,
            tolerance,
            min_width,
            level.crowd,
            solver.effort,
        )?;
        // The longest wave that a projection leaves out has a wavenumber of about 2N/h. Half of
        // that leaves room for its slower tail.
        let misfit = |e: &Element<N>| [e.error, equation.nu * (N as f64 / e.width()).powi(2)];
        solver.misfits = solver.mesh.elements.iter().map(misfit).collect();
        // Its flux is misfit²/2, and lasts for 1/(2 rate).
        let unfollowed = solver.mesh.elements.iter().filter(|e| e.width() > min_width).map(misfit);
        solver.stray_mass =
            unfollowed.map(|[misfit, rate]| 0.25 * misfit * misfit / rate).fold(0.0, f64::max);
        solver.slack = solver.worst_error() / SPLIT;
        Ok(solver)
    }

    /// The relative tolerance, which cannot be finer than x and t can be given to the formulas.
    fn precision(&self) -> f64 {
        let Equation { problem, length, duration, .. } = self.equation;
        let distance = problem.domain.a.abs() / length + problem.t_start.abs() / duration;
        self.level.tolerance.max(10.0 * f64::EPSILON * distance)
    }

    /// A share of the thinnest layer that lasts, but wide enough for x and t to tell it apart.
    fn min_width(&self) -> f64 {
        let Equation { problem, nu, length, duration, .. } = *self.equation;
        let layer = (nu / self.size).min((nu * duration).sqrt()).min(length);
        let grains = [problem.domain.a.abs() + length, problem.t_start.abs() + self.time]
            .map(|reach| 1e3 * f64::EPSILON * reach);
        (self.level.finest * layer).max(grains[0]).max((nu * grains[1]).sqrt())
    }

    /// Some twenty of these spread a jump over an element of the least width.
    fn min_step(&self) -> f64 {
        let width = self.min_width();
        let grain = 50.0 * f64::EPSILON * (self.equation.problem.t_start.abs() + self.time);
        (0.02 * width * (width / self.equation.nu).min(1.0 / self.size)).max(grain)
    }

    /// How far rounding can move u in a step, by shifting a layer: that of the fluxes for the whole
    /// step, and that of the edges once. No shorter step would lessen the total.
    fn noise(&self, dt: f64) -> f64 {
        let u = self.mesh.largest_value();
        let narrowest = self.mesh.elements.iter().map(Element::width).fold(f64::MAX, f64::min);
        let slope = u * (u / self.equation.nu).min(N as f64 / narrowest);
        let shift = FLUX_NOISE * dt * u + f64::EPSILON * self.equation.length;
        (slope * shift).min(MAX_NOISE * u)
    }

    /// Among the elements that can still be split.
    fn worst_error(&self) -> f64 {
        let min_width = self.min_width();
        let splittable = self.mesh.elements.iter().filter(|element| element.width() > min_width);
        splittable.map(|element| element.error).fold(0.0, f64::max)
    }

    /// Reports the progress too.
    fn check_effort(&mut self, stops_passed: usize) -> Result<(), Limit> {
        let Effort { allowed, spent, announced, reported } = &mut *self.effort;
        *spent = spent.max(self.bytes as f64 / BYTES_PER_WORK);
        let by_stops = stops_passed as f64 / self.equation.stops.len() as f64;
        let done = by_stops.max(self.time / self.equation.duration);
        self.equation.progress.report(done * *announced - *reported);
        *reported = done * *announced;
        // Forcing that has kept the solver busy for a tenth of its allowance will go on doing so,
        // if perhaps a third less. Constant ends make only four stops.
        let is_forced = stops_passed >= 8 && *spent > 0.1 * *allowed;
        let outlook = if is_forced { (0.7 / done).max(1.0) } else { 1.0 };
        if *spent * outlook > *allowed {
            Err(Limit::Work)
        } else if self.mesh.elements.len() > MAX_ELEMENTS {
            Err(Limit::Elements)
        } else if self.size > MAX_MAGNITUDE * MAX_MAGNITUDE.sqrt() {
            Err(Limit::Growth)
        } else {
            Ok(())
        }
    }

    /// Takes a step towards `stop`, or else prepares a shorter step or a finer mesh.
    fn attempt(&mut self, stop: f64) -> Result<(), MarchError> {
        let velocities = motion::velocities(&self.mesh, &self.basis);
        let min_step = self.min_step();
        let strain_limit = MAX_STRAIN / motion::strain_rate(&self.mesh, &velocities);
        let (velocities, wanted) = match strain_limit > min_step {
            true => (velocities, self.dt.clamp(min_step, strain_limit)),
            false => (vec![0.0; velocities.len()], self.dt.max(min_step)),
        };
        // Equal steps to the stop leave no sliver before it.
        let steps_left = ((stop - self.time) / wanted).ceil();
        let end =
            if steps_left <= 1.0 { stop } else { self.time + (stop - self.time) / steps_left };
        let (equation, interval) = (self.equation, [self.time, end]);
        let ends = equation.ends(interval, self.level.bias, self.size);
        let step = Step::new(equation, &self.basis, &self.mesh, &velocities, interval, ends)?;
        let (dt, is_shortest) = (step.dt, wanted.min(step.dt) <= min_step);

        let mut changes = self.predict(&step);
        let (precision, noise) = (NEWTON * self.precision(), self.noise(dt));
        let outcome =
            newton::solve(&step, &mut changes, precision, self.size, noise, equation.progress)?;
        // Two operations of a formula, at every stage, take about as long as an iteration.
        let source_cost = equation
            .problem
            .source
            .as_ref()
            .map_or(0, |source| source.formula().cost().div_ceil(2));
        let node_cost = outcome.iterations + STEP_COST + source_cost;
        self.effort.spent += (N * changes.len() * node_cost + 3 * equation.probes.len()) as f64;
        if !outcome.converged {
            if is_shortest && self.failures > 1 {
                return Err(MarchError::Limit(Limit::Step, self.time));
            }
            self.shorten(dt, 0.4);
            return Ok(());
        }

        let found = indicators(self.equation, &step, &changes);
        let largest_change = changes.as_flattened().iter().map(|z| z.max_abs()).fold(0.0, f64::max);
        let strict = self.precision() * self.size.max(0.5 * largest_change);
        let tolerance = strict.max(self.slack);
        let time_error = found.iter().map(|each| each.time).fold(0.0, f64::max);
        // The slack is much the same at every level. Applied in full it would give them all the
        // same steps, and so an error that no comparison shows.
        let time_tolerance = (TIME * strict.max(self.slack * self.level.finest.powi(2))).max(noise);
        // Aims a little short of the tolerance, since a rejected step is wasted.
        let factor = 0.85 * (time_tolerance / time_error).powf(1.0 / STAGES as f64);
        let is_too_long = time_error > time_tolerance && !is_shortest;
        let (min_width, end_widths) = (self.min_width(), self.end_widths(&step, &changes));
        let elements = &mut self.mesh.elements;
        elements.iter_mut().zip(&found).for_each(|(element, each)| element.error = each.space);
        for (index, width) in [0, found.len() - 1].into_iter().zip(end_widths) {
            if elements[index].width() > 2.0 * width {
                elements[index].error = f64::INFINITY;
            }
        }
        let is_too_coarse = self.worst_error() > REJECT * tolerance;
        let needs_split = |e: &Element<N>| e.error > SPLIT * tolerance && e.width() > min_width;
        if is_too_long || is_too_coarse {
            if is_too_long {
                self.shorten(dt, factor.max(0.1));
            }
            // A step that is far too long says little about the mesh.
            let explained = if is_too_long { time_error } else { 0.0 };
            self.mesh.split(&self.basis, |e| needs_split(e) && e.error > explained);
            return Ok(());
        }

        let mut slab = self.record(&step, &changes, &found, interval);
        slab.own_error += outcome.error;
        self.bytes += slab.shrink();
        self.slabs.push(slab);
        // The rate from a sliver of a step would be rounding noise.
        advance(&mut self.mesh, &step, &changes, dt > 0.01 * wanted);
        // A step grows only while Newton's iteration has room to spare.
        let is_easy = self.failures == 0 && outcome.iterations <= 14;
        self.dt = (dt * factor.max(0.5)).min(wanted * if is_easy { 3.0 } else { 1.0 });
        if factor > 1.0 {
            self.dt = self.dt.max(wanted);
        }
        (self.time, self.failures) = (end, 0);
        self.size = self.size.max(self.mesh.largest_value());
        // The slack is taken in as diffusion smooths the data and frees elements.
        let tightening = if self.mesh.elements.len() < self.level.crowd { 0.25 } else { 1.0 };
        self.slack = (tightening * self.slack).min(2.0 * self.worst_error() / SPLIT);
        self.mesh.split(&self.basis, needs_split);
        self.mesh.merge(&self.basis, MERGE * self.precision() * self.size, end_widths);
        Ok(())
    }

    fn shorten(&mut self, dt: f64, factor: f64) {
        self.failures += 1;
        self.dt = dt * factor;
        // Repeated failure means a jump in time, across which the old rate is no guide.
        if self.failures > 1 {
            self.dt = self.dt.min(0.3 * dt);
            self.mesh.elements.iter_mut().for_each(|element| element.rate = [0.0; N]);
        }
    }

    /// The change at each stage if u kept its present rate, as seen from the moving nodes.
    fn predict(&self, step: &Step<N>) -> Vec<Block<N>> {
        let each = self.mesh.elements.iter().zip(&step.cells).map(|(element, cell)| {
            let slopes = self.basis.slopes(&element.u);
            from_fn(|k| {
                let rate = element.rate[k] + cell.velocities[k] * slopes[k] * 2.0 / element.width();
                RADAU.nodes * (step.dt * rate)
            })
        });
        each.collect()
    }

    /// How wide the elements at the two ends may be.
    fn end_widths(&self, step: &Step<N>, changes: &[Block<N>]) -> [f64; 2] {
        from_fn(|side| {
            let Some(End::Slope(_)) = step.ends.map(|ends| ends[side]) else {
                return f64::INFINITY;
            };
            let (index, node) = (side * (changes.len() - 1), side * (N - 1));
            let inflow = (changes[index][node] + step.cells[index].start[node]) * -NORMALS[side];
            INFLOW_PECLET * step.nu / inflow.0.into_iter().fold(f64::MIN_POSITIVE, f64::max)
        })
    }

    fn record(
        &self,
        step: &Step<N>,
        changes: &[Block<N>],
        found: &[Indicators],
        interval: [f64; 2],
    ) -> Slab {
        let Equation { problem, length, nu, .. } = self.equation;
        let tolerance = self.precision() * self.size;
        let mut slab = Slab::new(interval, [step.cells[0].span[0], step.cells[0].end_span[0]]);
        let misfits =
            self.misfits.iter().map(|[misfit, rate]| misfit * (-rate * interval[0]).exp());
        let mut error = misfits.fold(tolerance, f64::max);
        // Rounding x or t moves a steep solution, and moves every solve alike.
        let grains = [problem.domain.a.abs() + length, problem.t_start.abs() + interval[1]]
            .map(|reach| 4.0 * f64::EPSILON * reach);
        for ((cell, change), each) in step.cells.iter().zip(changes).zip(found) {
            let series: [[f64; N]; TIME_TERMS] = from_fn(|m| {
                let start = if m == 0 { cell.start } else { [0.0; N] };
                self.basis.series(&from_fn(|k| start[k] + dot(&RADAU.to_series[m], &change[k].0)))
            });
            slab.push([cell.span[1], cell.end_span[1]], &series, NEGLIGIBLE * tolerance);
            let slope = max_abs(&self.basis.slopes(&cell.start)) / cell.mean_half_width();
            let rate = max_abs(&change.map(|z| z.last())) / step.dt
                + slope * max_abs(&cell.edge_velocities);
            // Every solve may miss the same stray mass. It spreads over √(νt), or a layer's width.
            let stray = self.stray_mass * ((slope + interval[1].recip()) / nu).sqrt();
            error =
                error.max(each.space + each.time + stray + slope * grains[0] + rate * grains[1]);
        }
        slab.own_error = error;
        slab
    }
}

/// Moves the mesh and u to the end of the step.
fn advance<const N: usize>(
    mesh: &mut Mesh<N>,
    step: &Step<N>,
    changes: &[Block<N>],
    renew_rate: bool,
) {
    for ((element, cell), change) in mesh.elements.iter_mut().zip(&step.cells).zip(changes) {
        [element.low, element.high] = cell.end_span;
        element.u = from_fn(|k| cell.start[k] + change[k].last());
        element.age += 1;
        if renew_rate {
            let slopes = step.basis.slopes(&element.u);
            element.rate = from_fn(|k| {
                RADAU.differentiate(change[k]).last() / step.dt
                    - cell.velocities[k] * slopes[k] / cell.half_width.last()
            });
        }
    }
    mesh.recentre();
}

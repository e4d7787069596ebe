//! Solves a problem again and again, each time more finely, for as long as the effort allows.
//!
//! Going from coarse to fine finds a hopeless problem out at the least cost, and each solve shows
//! whether the next can be afforded.

use super::equation::Equation;
use super::history::History;
use super::march::{Limit, MAX_ELEMENTS, MarchError, march};
use crate::reference::ReferenceError;
use crate::support::format;
use crate::support::progress::Cancelled;

/// For all the solves together, in Newton iterations at one node. It takes about five seconds.
pub(super) const MAX_WORK: f64 = 4e7;
/// What is stored counts as work too, so that the solutions together stay within 120 MB.
pub(super) const BYTES_PER_WORK: f64 = 120e6 / MAX_WORK;
/// The share of what is left that each solve may use. The first is of no use without a second,
/// which costs at least twice as much, and the second leaves something for the [`FALLBACK`].
const SHARES: [f64; 3] = [0.3, 0.7, 1.0];
/// A level costs two to five times as much as the one before. One that has cost this many times as
/// much, and an eighth of the whole besides, has met something that it will not get past.
const MAX_GROWTH: f64 = 10.0;

/// How one solve is made.
pub(super) struct Level {
    /// [`march`] with this level's number of nodes to an element.
    march: fn(&Equation, &Level, &mut Effort) -> Result<History, MarchError>,
    /// For one element and step, relative to the size of u.
    pub tolerance: f64,
    /// The least width of an element, as a share of the thinnest layer that lasts.
    pub finest: f64,
    /// The number of elements at which kinks in the data stop being followed.
    pub crowd: usize,
    /// Raises u at the ends by this share of its size. Rounding does the like to every solve, and a
    /// sensitive layer magnifies it. Errors of one size could agree by chance, so each level is
    /// given one that is plainly larger than the next level's.
    pub bias: f64,
    /// Once there are two solutions, the level is left out if the last cost more than this.
    affordable_after: f64,
}

/// The last is as fine as rounding allows. It only sharpens an uncertainty of about 1e-8, which is
/// not worth more than a second.
pub(super) const LEVELS: [Level; 4] = [
    Level {
        march: march::<12>,
        tolerance: 1e-5,
        finest: 1e-1,
        crowd: 100,
        bias: 3e-14,
        affordable_after: MAX_WORK,
    },
    Level {
        march: march::<12>,
        tolerance: 1e-8,
        finest: 1e-2,
        crowd: 150,
        bias: 8e-15,
        affordable_after: MAX_WORK,
    },
    Level {
        march: march::<16>,
        tolerance: 3e-11,
        finest: 3e-3,
        crowd: 200,
        bias: 2e-15,
        affordable_after: 0.25 * MAX_WORK,
    },
    Level {
        march: march::<20>,
        tolerance: 1e-12,
        finest: 1e-3,
        crowd: 300,
        bias: 0.0,
        affordable_after: 0.1 * MAX_WORK,
    },
];

/// Stands in for the second level where that costs too much. A source with a jump that moves
/// through the elements, for one, needs steps as short as the tolerance.
const FALLBACK: Level =
    Level { march: march::<16>, tolerance: 1e-6, finest: 3e-2, crowd: 100, ..LEVELS[1] };

/// The work of one solve.
pub(super) struct Effort {
    pub allowed: f64,
    pub spent: f64,
    /// What the whole solve stands for in the progress shown, and how much of that is reported.
    pub announced: f64,
    pub reported: f64,
}

/// The two finest solutions within `work`, the finer last.
pub(super) fn two_solutions(
    equation: &Equation,
    levels: &[Level],
    work: f64,
) -> Result<[History; 2], ReferenceError> {
    equation.progress.add_work(work);
    let mut solves = Solves {
        equation,
        solutions: Vec::new(),
        failure: None,
        work,
        costs: Vec::new(),
        unreported: work,
    };
    for (index, level) in levels.iter().enumerate() {
        // A finer level may get past a step that failed, but it is never cheaper.
        let is_stuck = solves.failure.is_some_and(|(limit, _)| limit != Limit::Step);
        if is_stuck || solves.solutions.len() >= 2 && solves.last_cost() > level.affordable_after {
            break;
        }
        solves.solve(level, levels.len() - index)?;
    }
    if let ([_], Some((Limit::Work, _))) = (&solves.solutions[..], solves.failure)
        && solves.costs.len() == 2
    {
        solves.solve(&FALLBACK, 1)?;
    }
    let Solves { mut solutions, failure, unreported, .. } = solves;
    equation.progress.report(unreported);
    let finest = solutions.split_off(solutions.len().saturating_sub(2));
    finest.try_into().map_err(|_| {
        let (limit, time) = failure.unwrap_or((Limit::Work, 0.0));
        ReferenceError::GaveUp(explain(limit, work, equation.problem.t_start + time))
    })
}

struct Solves<'a> {
    equation: &'a Equation<'a>,
    solutions: Vec<History>,
    /// What stopped the last solve that failed, and when.
    failure: Option<(Limit, f64)>,
    /// The limit for all the solves, and what each has cost.
    work: f64,
    costs: Vec<f64>,
    /// Of the progress.
    unreported: f64,
}

impl Solves<'_> {
    fn last_cost(&self) -> f64 {
        self.costs.last().copied().unwrap_or(self.work)
    }

    fn solve(&mut self, level: &Level, levels_left: usize) -> Result<(), Cancelled> {
        let left = self.work - self.costs.iter().sum::<f64>();
        let share = SHARES[self.costs.len().min(2)];
        let allowed = (share * left).min(MAX_GROWTH * self.last_cost() + self.work / 8.0);
        let announced = self.unreported / levels_left as f64;
        let mut effort = Effort { allowed, spent: 0.0, announced, reported: 0.0 };
        match (level.march)(self.equation, level, &mut effort) {
            Ok(history) => self.solutions.push(history),
            Err(MarchError::Limit(limit, time)) => self.failure = Some((limit, time)),
            Err(MarchError::Cancelled(cancelled)) => return Err(cancelled),
        }
        self.costs.push(effort.spent);
        self.unreported -= effort.reported;
        Ok(())
    }
}

fn explain(limit: Limit, work: f64, t: f64) -> String {
    let t = format::short(t, 4);
    match limit {
        Limit::Work => format!(
            "the solution changes too fast or too often to be followed to the end within the limit \
             of {work:e} node updates (stopped at t = {t}); try an earlier end time or a larger ν"
        ),
        Limit::Elements => {
            format!("the solution has too much detail for {MAX_ELEMENTS} elements at t = {t}")
        }
        Limit::Growth => format!("the solution grows without bound, near t = {t}"),
        Limit::Step => format!(
            "even the shortest step fails at t = {t}, where the solution blows up, a layer is too \
             thin or a formula is not finite"
        ),
    }
}

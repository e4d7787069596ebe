//! Changes that clear a warning.

use super::verdicts::Finding;
use crate::limits::{MAX_WINDOW_CELLS, MIN_CELLS_WIDE};
use crate::number;
use crate::scenario::{Key, Setup};
use crate::scheme::{Numbers, Verdict};
use crate::simulation::Experiment;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fix {
    pub label: String,
    pub change: Setup,
}

/// Node updates that take about ten seconds.
const LONG_RUN: f64 = 1e11;

/// About the finest grid that is stable with the present k.
fn coarser_grid(finding: &Finding, experiment: &Experiment) -> Option<Fix> {
    let grid = experiment.scenario.grid;
    let fewer = std::iter::successors(Some(grid.cells as f64), |cells| {
        Some(number::round_down(0.95 * cells, 2).floor())
    });
    let is_stable = |cells: &f64| {
        finding.scheme.is_stable(Numbers { h: grid.domain.length() / cells, ..finding.numbers })
    };
    let cells = fewer.take_while(|&cells| cells >= MIN_CELLS_WIDE as f64).find(is_stable)?;
    Some(Fix {
        label: format!("Use {cells} cells"),
        change: Setup::default().with(Key::Cells, number::exact(cells)),
    })
}

/// Fixes for one of `all` the findings, which keep the others stable where that is possible.
pub(crate) fn fixes(finding: &Finding, all: &[Finding], experiment: &Experiment) -> Vec<Fix> {
    let Finding { scheme, numbers, assessment } = finding;
    let others = || all.iter().filter(|other| other.assessment.verdict != Verdict::NotApplicable);
    // Adds the k that a change calls for, or gives up if no k would do.
    let complete = |mut words: Vec<String>,
                    mut change: Setup,
                    alter: &dyn Fn(Numbers) -> Numbers| {
        if scheme.max_stable_k(alter(*numbers)) == 0.0 {
            return None;
        }
        let limits = others().map(|other| other.scheme.max_stable_k(alter(other.numbers)));
        let limit = limits.filter(|&limit| limit > 0.0).fold(f64::INFINITY, f64::min);
        if limit < numbers.k {
            let k = number::exact(number::round_down(limit, 3));
            words.push(format!("k = {k}"));
            change.set(Key::K, k);
        }
        (!words.is_empty()).then(|| Fix { label: format!("Use {}", words.join(" and ")), change })
    };
    let finer_grid = |peclet: f64| {
        let length = experiment.scenario.grid.domain.length();
        let cells = (length * numbers.top_speed() / (peclet * numbers.nu) - 1e-9).ceil();
        let change = Setup::default().with(Key::Cells, number::exact(cells));
        let alter = |numbers| Numbers { h: length / cells, ..numbers };
        (cells <= MAX_WINDOW_CELLS as f64)
            .then(|| complete(vec![format!("{cells} cells")], change, &alter))?
    };
    let more_viscous = |peclet: f64| {
        let nu = number::round_up(numbers.top_speed() * numbers.h / peclet, 2);
        let (words, change) = (
            format!("ν = {}", number::exact(nu)),
            Setup::default().with(Key::Nu, number::exact(nu)),
        );
        (experiment.cases.len() == 1)
            .then(|| complete(vec![words], change, &|numbers| Numbers { nu, ..numbers }))?
    };

    let mut fixes = Vec::new();
    if assessment.verdict == Verdict::Unstable {
        fixes.extend(complete(Vec::new(), Setup::default(), &|numbers| numbers));
        let steps = experiment.scenario.problem.duration() / assessment.max_stable_k;
        if steps.is_finite() && steps * experiment.scenario.grid.cells as f64 > LONG_RUN {
            fixes.splice(..0, coarser_grid(finding, experiment));
        }
    }
    let lacks_diffusion = match assessment.verdict {
        Verdict::Unstable => fixes.is_empty(),
        Verdict::Caution => scheme.wiggles(*numbers),
        Verdict::Stable | Verdict::NotApplicable => false,
    };
    if lacks_diffusion {
        let targets = [2.0, 1.0].into_iter().filter(|&peclet| peclet < numbers.peclet());
        fixes.extend(targets.clone().find_map(finer_grid));
        fixes.extend(targets.clone().find_map(more_viscous));
    }
    fixes
}

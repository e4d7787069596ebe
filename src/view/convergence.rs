//! Error against h and against computing time, on logarithmic axes.

use super::{axes, captions};
use crate::figure::{Body, Dash, Figure, Ink, Series, Shape};
use crate::number;
use crate::scheme::Hold;
use crate::study::convergence::{Convergence, Ladder, Level};

pub(crate) fn figure(convergence: &Convergence) -> Figure {
    let (scenario, ladders) = (&convergence.experiment.scenario, &convergence.ladders);
    let refines_k = ladders.iter().any(|ladder| ladder.hold == Hold::H);
    let series = |x: &dyn Fn(&Level) -> f64| {
        ladders
            .iter()
            .enumerate()
            .map(|(position, ladder)| curve(ladder, position, x))
            .collect::<Vec<_>>()
    };
    let mut against_step = series(&|level| if refines_k { level.k } else { level.grid.h() });
    let against_time = series(&|level| level.seconds.max(1e-6));
    against_step.extend(guides(ladders, scenario.nu, &against_step));

    let by_differences = ladders.iter().any(|ladder| ladder.by_differences);
    let label = if by_differences { "L₂ difference from the coarser run" } else { "L₂ error" };
    let y = axes::logarithmic(label, axes::coordinates(&against_step, 1));
    let panels = [
        (if refines_k { "k" } else { "h" }, against_step),
        ("Computing time in seconds", against_time),
    ]
    .map(|(label, series)| {
        axes::panel(axes::logarithmic(label, axes::coordinates(&series, 0)), y.clone(), series)
    });

    let summary = format!(
        "From {};  at t = {}",
        captions::parameters(scenario),
        number::short(scenario.last_time(), 5)
    );
    Figure {
        title: format!("{}: convergence", scenario.name()),
        captions: [summary, captions::problem(scenario)]
            .into_iter()
            .chain(convergence.methods())
            .chain(convergence.failures().into_iter().take(3))
            .collect(),
        body: Body::Plots(vec![axes::row(1.0, panels.to_vec())]),
    }
}

fn last_order(ladder: &Ladder) -> Option<f64> {
    ladder.levels.iter().rev().find_map(|level| level.orders[0])
}

fn curve(ladder: &Ladder, position: usize, x: &dyn Fn(&Level) -> f64) -> Series {
    let name = ladder.scheme.name;
    Series {
        label: last_order(ladder)
            .map_or(name.to_owned(), |order| format!("{name}, order {order:.2}")),
        points: ladder
            .levels
            .iter()
            .filter_map(|level| Some([x(level), level.norms?.l2]))
            .collect(),
        ink: Ink::Scheme(ladder.scheme.index()),
        shape: Shape::for_member(position),
    }
}

/// A line under the first curve of each order: the textbook slope, unless a shock or the like has spoilt it.
fn guides(ladders: &[Ladder], nu: f64, curves: &[Series]) -> Vec<Series> {
    let mut guides: Vec<Series> = Vec::new();
    for (ladder, curve) in ladders.iter().zip(curves) {
        let (Some(order), [first, .., last]) = (last_order(ladder), &curve.points[..]) else {
            continue;
        };
        let promised = ladder.scheme.order_in_h.filter(|_| ladder.hold == ladder.scheme.hold(nu));
        let in_reach = promised.filter(|promised| (promised - order).abs() < 1.0);
        let slope = in_reach.unwrap_or((2.0 * order).round() / 2.0).clamp(0.5, 6.0);
        let label = format!("Slope {slope}");
        if guides.iter().all(|guide| guide.label != label) {
            let points = [first[0], last[0]]
                .map(|x| [x, 0.5 * last[1] * (x / last[0]).powf(slope)])
                .to_vec();
            guides.push(axes::line(
                &label,
                points,
                Ink::Faint,
                1.2,
                [Dash::Long, Dash::Dotted, Dash::Short][guides.len() % 3],
            ));
        }
    }
    guides
}

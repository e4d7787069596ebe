//! The numbers behind the window's views.

use super::*;
use crate::study::history::{History, HistoryPoint};
use crate::study::{amplification, spectrum};
use crate::support::progress::{Cancelled, Progress};

fn over_time<'a>(
    header: &'static str,
    history: &'a History,
    cells: fn(&HistoryPoint) -> Vec<Cell<'a>>,
) -> Sheet<'a> {
    Sheet::new(header, move || {
        history.runs.iter().flat_map(move |run| {
            let (case, k) = (&history.experiment.cases[run.case], history.experiment.scenario.k);
            run.points.iter().map(move |point| run_row(&run.scheme, case, k, point.t, cells(point)))
        })
    })
}

pub(crate) fn norms(history: &History) -> Sheet<'_> {
    over_time(NORMS, history, |point| error_cells(point.norms, point.uncertainty))
}

pub(crate) fn totals(history: &History) -> Sheet<'_> {
    over_time(TOTALS, history, |point| total_cells(point.totals))
}

pub(crate) fn spectra<'a>(
    snapshots: &'a [Arc<Snapshot>],
    progress: &Progress,
) -> Result<Sheet<'a>, Cancelled> {
    let mut runs = Vec::new();
    for (snapshot, result, curve, u) in solved(snapshots) {
        let own = spectrum::energies(
            crate::support::math::as_slice(u),
            result.case.problem().is_periodic(),
        );
        let exact = spectrum::reference_energies(result, snapshot.t, progress)?;
        runs.push((
            run_row(&curve.scheme, &result.case, snapshot.k, snapshot.t, Vec::new()),
            own,
            exact,
        ));
    }
    Ok(Sheet::new("scheme,nu,h,k,t,n,energy,exact_energy", move || {
        runs.clone().into_iter().flat_map(|(run, own, exact)| {
            own.into_iter().enumerate().map(move |(index, energy)| {
                let exact = exact.as_ref().map(|exact| exact[index]);
                [run.clone(), cells![(index + 1) as f64, energy, exact]].concat()
            })
        })
    }))
}

pub(crate) fn factors(reports: &[StabilityReport]) -> Sheet<'_> {
    Sheet::new("scheme,nu,r,courant,angle,factor,exact_factor", move || {
        reports.iter().flat_map(|report| {
            let (scheme, numbers) = (&report.scheme, report.numbers);
            amplification::factors(scheme, numbers).map(move |[angle, factor, exact]| {
                cells![
                    scheme.id.as_str(),
                    numbers.nu,
                    numbers.r(),
                    numbers.courant(),
                    angle,
                    factor,
                    exact
                ]
            })
        })
    })
}

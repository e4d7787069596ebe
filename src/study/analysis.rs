//! The analysis of each scheme of an experiment, with its numbers.

use crate::scheme::{Scheme, SchemeAnalysis, StabilityNumbers};
use crate::simulation::Experiment;
use crate::support::progress::{Cancelled, Progress};

#[derive(Clone, Debug)]
pub(crate) struct AnalysisReport {
    pub scheme: Scheme,
    pub numbers: StabilityNumbers,
    pub analysis: SchemeAnalysis,
    /// The findings, and last why the scheme cannot run here, if it cannot.
    pub sentences: Vec<String>,
    /// The sentences as one line, which names ν if there are several.
    pub message: String,
}

/// One for each scheme and viscosity.
pub(crate) fn reports(
    experiment: &Experiment,
    progress: &Progress,
) -> Result<Vec<AnalysisReport>, Cancelled> {
    let found = experiment.pairs().map(|(scheme, case)| {
        progress.check_cancelled()?;
        let discretization = case.discretization(experiment.scenario.k);
        let analysis = scheme.analyse(discretization.numbers());
        let mut sentences = analysis.sentences();
        sentences.extend(
            scheme
                .applies(&discretization)
                .err()
                .map(|reason| format!("It does not apply here, since it {reason}.")),
        );
        let message = case.prepared.place(experiment.cases.len()) + &sentences.join(" ");
        Ok(AnalysisReport {
            scheme: scheme.clone(),
            numbers: discretization.numbers(),
            analysis,
            sentences,
            message,
        })
    });
    found.collect()
}

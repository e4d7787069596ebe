//! The stability of each scheme of an experiment, found without running it.

use crate::scheme::{Assessment, Scheme, StabilityNumbers, Verdict};
use crate::simulation::Experiment;
use crate::support::warning::{Warning, WarningKind};

#[derive(Clone, Debug)]
pub(crate) struct StabilityReport {
    pub scheme: Scheme,
    pub numbers: StabilityNumbers,
    pub assessment: Assessment,
}

#[cfg(feature = "gui")]
impl StabilityReport {
    /// Whether, with these numbers, it has trouble that a finer grid or more viscosity would end.
    pub fn suffers_from_coarseness(&self, numbers: StabilityNumbers) -> bool {
        self.scheme.wiggles(numbers) || numbers.peclet_exceeds(self.assessment.safe_peclet)
    }
}

/// One for each scheme and viscosity.
pub(crate) fn reports(experiment: &Experiment) -> Vec<StabilityReport> {
    let found = experiment.pairs().map(|(scheme, case)| {
        let discretization = case.discretization(experiment.scenario.k);
        let mut assessment = scheme.assess(&discretization);
        assessment.message.insert_str(0, &case.prepared.place(experiment.cases.len()));
        StabilityReport { scheme: scheme.clone(), numbers: discretization.numbers(), assessment }
    });
    found.collect()
}

/// A sentence for each verdict that is not `stable`.
pub(crate) fn stability_warnings(experiment: &Experiment) -> Vec<Warning> {
    let doubtful = reports(experiment)
        .into_iter()
        .filter(|report| report.assessment.verdict != Verdict::Stable);
    doubtful
        .map(|StabilityReport { scheme, assessment, .. }| {
            WarningKind::Stability.with(format!(
                "{} ({}): {}",
                scheme.id,
                assessment.verdict.id(),
                assessment.message
            ))
        })
        .collect()
}

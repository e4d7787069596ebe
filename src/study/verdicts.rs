//! What can be said of a set-up without running it.

use crate::scheme::{Assessment, Numbers, Scheme, Verdict};
use crate::simulation::Experiment;

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub scheme: &'static Scheme,
    pub numbers: Numbers,
    pub assessment: Assessment,
}

/// One for each scheme and viscosity.
pub(crate) fn findings(experiment: &Experiment) -> Vec<Finding> {
    let found = experiment.pairs().map(|(scheme, case)| {
        let setting = case.setting(experiment.scenario.k);
        let mut assessment = scheme.assess(&setting);
        assessment.message = case.placed(experiment.cases.len() > 1, &assessment.message);
        Finding { scheme, numbers: setting.numbers(), assessment }
    });
    found.collect()
}

/// A sentence for each verdict that is not `stable`.
pub(crate) fn stability_warnings(experiment: &Experiment) -> Vec<String> {
    let doubtful = findings(experiment)
        .into_iter()
        .filter(|finding| finding.assessment.verdict != Verdict::Stable);
    doubtful
        .map(|Finding { scheme, assessment, .. }| {
            format!("{} ({}): {}", scheme.id, assessment.verdict.id(), assessment.message)
        })
        .collect()
}

/// Why the exact solution is missing or suspect.
pub(crate) fn exact_warnings(experiment: &Experiment) -> Vec<String> {
    let mut warnings = Vec::new();
    for case in &experiment.cases {
        warnings.extend(
            case.truth
                .exact
                .as_ref()
                .err()
                .map(|cause| crate::suggest::sentence(&cause.to_string())),
        );
        let disagreements = case.truth.disagreements(case.grid);
        warnings.extend(
            disagreements.iter().map(|message| case.placed(experiment.cases.len() > 1, message)),
        );
    }
    warnings.dedup();
    warnings
}

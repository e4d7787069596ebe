//! `burgers check`: stability verdicts without running.

use std::sync::Arc;

use clap::{ArgMatches, Command};

use super::flags::{self, Layers};
use super::report::Report;
use super::{CommandError, table, terminal};
use crate::export::sheets;
use crate::scenario::Key;
use crate::simulation::Experiment;
use crate::study::{setup_check, verdicts};
use crate::support::progress::Progress;

pub(super) fn command() -> Command {
    Command::new("check")
        .about("Stability verdicts, without running")
        .after_help("Example:\n  burgers check --scheme ftcs,godunov,crank-nicolson --nu 0.1")
        .args([
            flags::file(),
            flags::sweep(),
            flags::key(Key::Times, "T,…", "As for `run`").hide(true),
            flags::csv(),
        ])
        .args(flags::set_up())
}

pub(super) fn execute(matches: &ArgMatches, progress: &Progress) -> Result<(), CommandError> {
    let experiment = Experiment::new(Arc::new(Layers::read(matches)?.scenario()?), progress)?;
    let mut report = Report::new(matches, progress)?;
    if let Err(error) = experiment.scenario.check_steps() {
        terminal::say("warning", &error.to_string());
    }
    terminal::warn(&setup_check::warnings(&experiment));
    let reports = verdicts::reports(&experiment);
    let sheet = sheets::verdicts(&reports);
    report.sheet("csv", &sheet);
    report.finish(Vec::new(), |out| table::write_sheet(out, &sheet))
}

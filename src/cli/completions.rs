//! `burgers completions`: the script that lets a shell complete commands and flags.

use clap::{Arg, ArgMatches, Command, value_parser};
use clap_complete::Shell;

use super::CommandError;
use super::report::Report;
use crate::support::progress::Progress;

pub(super) const NAME: &str = "completions";

pub(super) fn command() -> Command {
    let shell = Arg::new("shell").value_name("SHELL").required(true).help("The shell that you use");
    Command::new(NAME)
        .about("Print the script that lets a shell complete commands and flags")
        .after_help("Example:\n  burgers completions bash > burgers.bash")
        .arg(shell.value_parser(value_parser!(Shell)))
}

pub(super) fn execute(matches: &ArgMatches, progress: &Progress) -> Result<(), CommandError> {
    // The generator panics if its output is closed, so it writes to memory.
    let mut script = Vec::new();
    if let Some(&shell) = matches.get_one::<Shell>("shell") {
        clap_complete::generate(shell, &mut super::program(), "burgers", &mut script);
    }
    Report::new(matches, progress)?.finish(Vec::new(), |out| out.write_all(&script))
}

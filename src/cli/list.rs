//! `burgers list`: the presets and schemes.

use clap::{ArgMatches, Command};

use super::report::Report;
use super::{Trouble, flags, table};
use crate::export::Sheet;
use crate::io::csv::Cell;
use crate::scenario::library::{self, PRESETS};
use crate::scenario::{InputError, Scenario};
use crate::scheme::SCHEMES;
use crate::view;
use crate::watch::Watch;

pub(super) fn command() -> Command {
    Command::new("list")
        .about("The presets and schemes")
        .after_help("Example:\n  burgers list")
        .arg(flags::csv())
}

pub(super) fn execute(matches: &ArgMatches, watch: &Watch) -> Result<(), Trouble> {
    let mut report = Report::new(matches, watch)?;
    let presets = PRESETS.iter().map(|preset| {
        let scenario = Scenario::new(library::preset(preset.id)?)?;
        Ok(["preset", preset.id, scenario.name(), &view::problem(&scenario)].map(str::to_owned))
    });
    let mut rows = presets.collect::<Result<Vec<_>, InputError>>()?;
    for scheme in SCHEMES {
        let details = format!(
            "{}. Order: {}. Stable: {}.",
            scheme.family.name(),
            scheme.order,
            scheme.condition
        );
        rows.push(["scheme", scheme.id, scheme.name, &details].map(str::to_owned));
    }
    let sheet = Sheet::new("kind,id,name,description", || {
        rows.iter().map(|row| row.iter().map(|text| Cell::Text(text)).collect())
    });
    report.sheet("csv", &sheet);
    report.finish(Vec::new(), |out| table::write_sheet(out, &sheet))
}

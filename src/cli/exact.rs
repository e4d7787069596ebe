//! `burgers exact`: the exact solution alone.

use std::io::{self, Write};

use clap::{Arg, ArgMatches, Command};

use super::field::{self, FieldFile};
use super::flags::{self, Layers};
use super::report::Report;
use super::{CommandError, table, terminal};
use crate::export::ensemble::Member;
use crate::export::{self, sheets};
use crate::scenario::{Key, Scenario};
use crate::simulation::SolveError;
use crate::study::exact_values::ExactValues;
use crate::support::format::short;
use crate::support::progress::Progress;

const EXAMPLES: &str = "Examples:
  burgers exact --problem basdevant --times 3/pi --x -0.2
  burgers exact --problem basdevant --cells 255 --frames 100 --npz reference.npz
  burgers exact --problem fno --cells 128 --times 0,1 --ensemble 10 --npz train.npz";

pub(super) fn command() -> Command {
    Command::new("exact")
        .about("The exact solution alone, or else the reference solution")
        .after_help(EXAMPLES)
        .args([
            flags::file(),
            flags::key(Key::Times, "T,…", "Times (default the end)"),
            Arg::new("x")
                .long("x")
                .value_name("X,…")
                .allow_hyphen_values(true)
                .help("Places (default the nodes)"),
            flags::frames()
                .help("Even times for --npz (default 101), or without it, the times to report"),
            flags::sweep(),
            flags::csv(),
        ])
        .args(field::flags())
        .args(flags::set_up())
}

pub(super) fn execute(matches: &ArgMatches, progress: &Progress) -> Result<(), CommandError> {
    let scenario = Layers::read(matches)?.without(&[Key::Scheme, Key::K]).scenario()?;
    let x = flags::numbers(matches, "x")?;
    let file = FieldFile::read(matches, &scenario)?;
    let mut report = Report::new(matches, progress)?;
    let (reported, field) = export::reported_and_field_times(
        &scenario,
        flags::value(matches, "frames").copied(),
        report.wants("npz"),
    );
    let solve = |scenario: Scenario, progress: &Progress| {
        Ok::<_, SolveError>(Member::of_exact(
            &scenario,
            ExactValues::new(&scenario, x.as_deref(), &field, progress)?,
        ))
    };
    let is_single = report.wants("npz") && file.members.is_none();
    let single = is_single.then(|| solve(scenario.clone(), progress)).transpose()?;
    let values = ExactValues::new(&scenario, x.as_deref(), &reported, progress)?;
    let warnings = values.warnings.iter().chain(single.iter().flat_map(|field| &field.warnings));
    terminal::warn(crate::support::suggest::without_repeats(warnings.collect()));
    if let Some(field) = single {
        file.save_one(&mut report, &field, &scenario.setup, progress);
    }
    let failures =
        file.save_ensemble(&mut report, &scenario, &values.warnings, &solve, progress)?;
    report.sheet("csv", &sheets::exact(&values));
    report.finish(failures, |out| print(out, &values, x.is_some()))
}

fn print(out: &mut dyn Write, values: &ExactValues, every_place: bool) -> io::Result<()> {
    let places =
        if every_place { (0..values.x.len()).collect() } else { table::sample(values.x.len()) };
    let slices =
        values.viscosities.iter().flat_map(|&nu| values.times.iter().map(move |&t| (nu, t)));
    let mut rows = Vec::new();
    for (((nu, t), u), accuracy) in slices.zip(values.u.rows()).zip(&values.accuracies) {
        let largest = u.iter().fold(0.0, |largest, u| u.abs().max(largest));
        rows.extend(places.iter().map(|&place| {
            vec![
                short(nu, 6),
                short(t, 6),
                short(values.x[place], 6),
                table::decimal(Some(u[place]), largest, 10),
                accuracy.to_string(),
            ]
        }));
    }
    table::write(out, &[["nu", "t", "x", "u", "from"].map(str::to_owned).to_vec()], &rows)?;
    if every_place { Ok(()) } else { table::note_sampling(out, values.x.len()) }
}

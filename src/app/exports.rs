//! What each export writes. It is fixed at the click, whatever plays on while the dialog is open.

use std::error::Error;
use std::path::Path;
use std::sync::Arc;

use super::App;
use crate::export::sheets::{self, of_views};
use crate::export::{self, DEFAULT_FRAMES, Picture, Recording, Sheet, Wanted, frame_times};
use crate::scenario::{Key, Scenario, View};
use crate::simulation::{Experiment, Stop};
use crate::study::history::History;
use crate::view::profile;
use crate::watch::Watch;
use crate::worker::study::record_history;
use crate::worker::{Behind, Frame};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Export {
    Picture(Picture),
    /// The numbers behind the view.
    Csv,
    Norms,
    Totals,
    Animation,
    Field,
    Scenario,
}

type Outcome = Result<(), Box<dyn Error>>;
type Write = Box<dyn FnOnce(&Path, &Watch) -> Outcome + Send>;

pub(super) struct Job {
    pub title: &'static str,
    pub file_name: String,
    pub write: Write,
}

/// A run to the end, keeping what `wanted` makes of its frame times.
fn record(
    scenario: &Scenario,
    wanted: fn(Vec<f64>) -> Wanted,
    watch: &Watch,
) -> Result<Recording, Stop> {
    let mut whole = scenario.clone();
    whole.times.clear();
    let times = frame_times(&whole, DEFAULT_FRAMES);
    Recording::new(&Experiment::new(Arc::new(whole), watch)?, &wanted(times), watch)
}

/// Runs to the end, and writes what `sheet` makes of the history.
fn over_time(scenario: Arc<Scenario>, sheet: fn(&History) -> Sheet<'_>) -> Write {
    Box::new(move |path, watch| {
        let history = record_history(&Experiment::new(scenario, watch)?, watch)?;
        Ok(export::save_sheet(path, &sheet(&history), watch)?)
    })
}

fn write_numbers(frame: &Frame, view: View, path: &Path, watch: &Watch) -> Outcome {
    let recording;
    let sheet = match &frame.numbers {
        Behind::Profile { all, .. } => sheets::values(all),
        Behind::History(_) if view == View::SpaceTime => {
            recording = record(
                &frame.scenario,
                |snapshots| Wanted { snapshots, ..Wanted::default() },
                watch,
            )?;
            sheets::values(&recording.snapshots)
        }
        Behind::History(history) => of_views::norms(history),
        Behind::Stability(findings) => of_views::factors(findings),
        Behind::Convergence(convergence) => sheets::convergence(convergence),
        Behind::Comparison(comparison) => sheets::comparison(comparison),
        Behind::Table(table) => sheets::tables(std::slice::from_ref(table)),
    };
    Ok(export::save_sheet(path, &sheet, watch)?)
}

impl App {
    pub(super) fn prepare(&self, export: Export) -> Result<Job, &'static str> {
        let (scenario, view, preferences) =
            (self.document.accepted.clone(), self.view, self.preferences);
        let frame = || {
            self.feeds
                .frame()
                .cloned()
                .ok_or("There is nothing to export until the view has been computed.")
        };
        let problem = scenario
            .setup
            .get(Key::Problem)
            .filter(|_| scenario.setup.has(Key::Name))
            .unwrap_or("burgers")
            .to_owned();
        let job = |title, suffix: &str, write: Write| Job {
            title,
            file_name: format!("{problem}{suffix}"),
            write,
        };
        Ok(match export {
            Export::Picture(format) => {
                let frame = frame()?;
                let figure = self.dressed(&frame.figure).into_owned();
                let is_free =
                    matches!(frame.numbers, Behind::Profile { .. }) && !self.zoom.is_active();
                let figure = if is_free { profile::fitted(figure) } else { figure };
                let t = if let Behind::Profile { now, .. } = &frame.numbers {
                    now.t
                } else {
                    self.playback.t
                };
                // A table carries the set-up of its run, which is of more use than the table.
                let setup = if view == View::Tables {
                    frame.scenario.setup.clone()
                } else {
                    self.with_view_and_time(&frame.scenario.setup, t)
                };
                let (title, extension) = if format == Picture::Png {
                    ("Export PNG", "png")
                } else {
                    ("Export SVG", "svg")
                };
                let write = move |path: &Path, watch: &Watch| {
                    Ok(export::save_picture(
                        path,
                        format,
                        &figure,
                        preferences.picture_size,
                        &setup,
                        watch,
                    )?)
                };
                job(title, &format!("-{}.{extension}", view.id()), Box::new(write))
            }
            Export::Csv => {
                let frame = frame()?;
                job(
                    "Export CSV",
                    &format!("-{}.csv", view.id()),
                    Box::new(move |path, watch| write_numbers(&frame, view, path, watch)),
                )
            }
            Export::Norms => job(
                "Export the norms over time",
                "-norms.csv",
                over_time(scenario, of_views::norms),
            ),
            Export::Totals => job(
                "Export the mass and energy over time",
                "-totals.csv",
                over_time(scenario, of_views::totals),
            ),
            Export::Animation => job(
                "Export GIF",
                ".gif",
                Box::new(move |path, watch| {
                    let recording = record(
                        &scenario,
                        |animation| Wanted { animation, ..Wanted::default() },
                        watch,
                    )?;
                    Ok(export::save_animation(
                        path,
                        &recording.animation,
                        preferences.animation_size,
                        watch,
                    )?)
                }),
            ),
            Export::Field => job(
                "Export NPZ",
                ".npz",
                Box::new(move |path, watch| {
                    let recording =
                        record(&scenario, |field| Wanted { field, ..Wanted::default() }, watch)?;
                    Ok(export::save_arrays(path, &recording.into_arrays(), watch)?)
                }),
            ),
            Export::Scenario => {
                // While it plays, the time of the click means nothing.
                let plays = self.playback.is_playing() && view == View::Profile;
                let setup = if plays {
                    scenario.setup.clone()
                } else {
                    self.with_view_and_time(&scenario.setup, self.playback.t)
                };
                job(
                    "Save the scenario",
                    ".toml",
                    Box::new(move |path, watch| Ok(export::save_scenario(path, &setup, watch)?)),
                )
            }
        })
    }
}

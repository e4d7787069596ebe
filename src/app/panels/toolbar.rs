//! The tabs, and the few controls that belong to each view.

use egui::{ComboBox, Ui};

use super::widgets::{self, TextField, action, at_right, label_of};
use crate::app::App;
use crate::app::imports::ImportMessage;
use crate::app::message::Message;
use crate::export::orders::{self, TableFormat};
use crate::scenario::{Framing, Key, MapOf, Norm, Setup, View};
use crate::scheme::Refinement;
use crate::study::tables::{OTHER_MISPRINTS, TABLES};
use crate::view::space_time::CHARACTERISTICS;
use crate::worker::PlotData;
use crate::worker::imported::ImportedResults;

/// A view's name, and the question that it answers.
pub(super) fn tab(view: View) -> (&'static str, &'static str) {
    match view {
        View::Profile => ("Profile", "How does u change?"),
        View::SpaceTime => ("Space–time", "Where does the shock come from?"),
        View::Errors => ("Errors", "How large is the error, and when?"),
        View::Stability => ("Stability", "Why did it blow up?"),
        View::Convergence => ("Convergence", "Is it really second order?"),
        View::Tables => ("Tables", "Does it match the papers?"),
        View::Spectrum => {
            ("Spectrum", "Which waves hold the energy, and which does a scheme damp?")
        }
    }
}

pub(super) fn show(app: &App, ui: &mut Ui, out: &mut Vec<Message>) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for view in View::ALL {
            let (label, tip) = tab(view);
            out.extend(
                widgets::choice(ui, app.view == view, label, tip).then_some(Message::View(view)),
            );
        }
        if !app.framing.zoom.is_empty() && !app.is_drawing {
            at_right(ui, |ui| widgets::reset_zoom(ui, out));
        }
    });
    ui.separator();
}

/// On the row of the caption, from its right-hand end. The Tables and Convergence views give them a row of their own.
pub(super) fn tools(app: &App, ui: &mut Ui, out: &mut Vec<Message>) {
    match (app.view, app.imports.files.last()) {
        (View::Profile, Some(imported)) => comparison(app, ui, imported, out),
        (View::Profile, None) => profile(app, ui, out),
        (View::SpaceTime, _) => {
            for (map, label, tip) in [
                (MapOf::Error, "Error", "Colour by the error in u"),
                (MapOf::Solution, "Solution", "Colour by u"),
            ] {
                out.extend(
                    widgets::choice(ui, app.document.scenario.map == map, label, tip)
                        .then(|| Message::edit(Key::Map, map.id())),
                );
            }
            let id = crate::figure::id_of(CHARACTERISTICS);
            let tick = ui.checkbox(&mut !app.framing.hides(&id), CHARACTERISTICS);
            let tick = tick.on_hover_text("The paths along which u is carried without viscosity");
            out.extend(tick.changed().then_some(Message::ToggleHidden(id)));
        }
        (View::Spectrum, _) => overlay(app, ui, out),
        (View::Errors, _) => drop(ui.weak("Click to move the time")),
        (View::Stability, _) => drop(ui.weak("Drag the dot to set k and ν")),
        (View::Convergence, _) => convergence(app, ui, out),
        (View::Tables, _) => tables(app, ui, out),
    }
}

fn overlay(app: &App, ui: &mut Ui, out: &mut Vec<Message>) {
    let overlay =
        ui.button("Overlay…").on_hover_text("Draw several times or several viscosities at once");
    egui::Popup::menu(&overlay).close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside).show(
        |ui| {
            for (key, hint) in
                [(Key::Times, "such as 0, 0.2, 0.4"), (Key::SweepNu, "such as 0.005, 0.01, 0.02")]
            {
                ui.label(label_of(key));
                let tip = "Values separated by commas";
                let field = TextField {
                    name: label_of(key),
                    tip,
                    hint,
                    width: 220.0,
                    error: app.document.error_in(key),
                };
                out.extend(
                    field
                        .live(ui, app.document.text(key), false)
                        .map(|text| Message::edit(key, text)),
                );
            }
            let none = Setup::default().with(Key::Times, "").with(Key::SweepNu, "");
            action(ui, "Clear", "Back to one time and one viscosity", Message::Change(none), out);
        },
    );
}

pub(super) fn pen(app: &App, ui: &mut Ui, out: &mut Vec<Message>) {
    let (label, tip) = if app.is_drawing {
        ("Run it", "Stop drawing, and play")
    } else {
        ("Draw", "Draw the initial data with the pointer")
    };
    let button = ui.add(egui::Button::new(label).selected(app.is_drawing)).on_hover_text(tip);
    out.extend(button.clicked().then_some(Message::Drawing(!app.is_drawing)));
}

fn profile(app: &App, ui: &mut Ui, out: &mut Vec<Message>) {
    if app.is_drawing {
        return pen(app, ui, out);
    }
    overlay(app, ui, out);
    action(
        ui,
        "Pin",
        "Keep the curves as they are now, to compare with the next slider position",
        Message::Pin,
        out,
    );
    if let (true, Some(frame)) =
        (widgets::button(ui, "Fit", "Zoom u to the curves as they are now"), &app.workers.profile)
    {
        let unzoomed = Framing { zoom: Default::default(), ..app.framing.clone() };
        let mut fitted = crate::view::profile::fitted(frame.figure.clone().framed(&unzoomed));
        out.extend(
            fitted
                .panels_mut()
                .next()
                .map(|panel| Message::Zoom(panel.y.label.clone(), panel.y.range)),
        );
    }
    pen(app, ui, out);
    if !app.pins.is_empty() {
        action(ui, "Unpin", "Remove the pinned curves", Message::ClearPins, out);
    }
}

fn comparison(app: &App, ui: &mut Ui, imported: &ImportedResults, out: &mut Vec<Message>) {
    action(
        ui,
        "Close data",
        "Back to the schemes alone",
        Message::Import(ImportMessage::CloseAll),
        out,
    );
    let tip = "Choose the columns, times, run and problem of the latest file";
    action(ui, "Layout…", tip, Message::Import(ImportMessage::Review), out);
    let (schemes, chosen) = (&imported.results.schemes, app.imports.scheme);
    if schemes.len() > 1 {
        let names = schemes.iter().take(50).map(|name| crate::support::suggest::excerpt(name));
        out.extend(
            drop_down(
                ui,
                "Scheme in the data",
                "Which of the file's schemes to show",
                names.collect(),
                chosen,
            )
            .map(|index| Message::Import(ImportMessage::Scheme(index))),
        );
    }
    if imported.viscosities.len() > 1 {
        let values: Vec<_> = imported
            .viscosities
            .iter()
            .take(50)
            .map(|&nu| crate::support::format::round_trip(nu))
            .collect();
        let chosen = imported
            .viscosities
            .iter()
            .position(|&nu| nu == app.document.scenario.nu)
            .unwrap_or(usize::MAX);
        let names = values.iter().map(|nu| format!("ν = {nu}")).collect();
        out.extend(
            drop_down(
                ui,
                "Viscosity in the data",
                "Which of the file's viscosities to show",
                names,
                chosen,
            )
            .map(|index| Message::edit(Key::Nu, &values[index])),
        );
    }
}

fn convergence(app: &App, ui: &mut Ui, out: &mut Vec<Message>) {
    let scenario = &app.document.scenario;
    for norm in Norm::ALL {
        let is_chosen =
            widgets::choice(ui, scenario.norm == norm, norm.symbol(), "The norm that is plotted");
        // The usual one is left unsaid, so that a saved file keeps to the oldest format.
        let id = if norm == Norm::default() { "" } else { norm.id() };
        out.extend(is_chosen.then(|| Message::edit(Key::Norm, id)));
    }
    let holds = [
        (None, "Hold: auto"),
        (Some(Refinement::HoldR), "Hold r"),
        (Some(Refinement::HoldCourant), "Hold Courant"),
        (Some(Refinement::HoldK), "Hold k"),
        (Some(Refinement::HoldH), "Hold h, halve k"),
    ];
    let chosen = holds.iter().position(|(hold, _)| *hold == scenario.refinement).unwrap_or(0);
    let hold = drop_down(
        ui,
        "Refinement",
        "What stays fixed as the grid is refined",
        holds.map(|(_, name)| name.to_owned()).to_vec(),
        chosen,
    );
    out.extend(
        hold.map(|index| Message::edit(Key::Hold, holds[index].0.map_or("", Refinement::id))),
    );
    let names = (2..=scenario.levels.max(8)).map(|levels| format!("{levels} levels")).collect();
    let levels = drop_down(
        ui,
        "Levels",
        "How many grids, each twice as fine as the last",
        names,
        scenario.levels - 2,
    );
    out.extend(levels.map(|index| Message::edit(Key::Levels, (index + 2).to_string())));
    let Some(PlotData::Convergence(study)) = app.workers.frame().map(|frame| &frame.data) else {
        return;
    };
    at_right(ui, |ui| {
        let copy =
            ui.button("Copy table…").on_hover_text("The errors and orders, to paste into a paper");
        egui::Popup::menu(&copy).show(|ui| {
            for format in TableFormat::ALL {
                if widgets::button(ui, &format!("As {}", format.name()), "To the clipboard") {
                    let what = format!("the table as {}", format.name());
                    out.push(Message::Copy { what, text: orders::text(study, format) });
                }
            }
        });
    });
}

fn tables(app: &App, ui: &mut Ui, out: &mut Vec<Message>) {
    let titles = TABLES.iter().map(|table| table.title.to_owned()).collect();
    out.extend(
        drop_down(ui, "Table", "Which published table to recompute", titles, app.table)
            .map(Message::Table),
    );
    let table = app.workers.frame().filter(
        |frame| matches!(&frame.data, PlotData::Table(shown) if *shown.table == TABLES[app.table]),
    );
    let open = ui
        .add_enabled(table.is_some(), egui::Button::new("Open in Profile"))
        .on_hover_text("Run this table's finest set-up in the live view");
    out.extend(
        table
            .filter(|_| open.clicked())
            .map(|frame| Message::Restore(frame.scenario.setup.clone())),
    );
    let misprints =
        ui.button("Other misprints…").on_hover_text("Those in the papers that belong to no table");
    egui::Popup::menu(&misprints).width(520.0).show(|ui| {
        ui.set_width(520.0);
        OTHER_MISPRINTS
            .iter()
            .for_each(|misprint| drop(ui.add(egui::Label::new(*misprint).wrap())));
    });
}

/// The position of the choice that was clicked.
pub(super) fn drop_down(
    ui: &mut Ui,
    name: &str,
    tip: &str,
    choices: Vec<String>,
    chosen: usize,
) -> Option<usize> {
    let combo = ComboBox::from_id_salt(name)
        .selected_text(choices.get(chosen).map_or("…", String::as_str))
        .width(40.0)
        .height(520.0);
    let shown = combo.show_ui(ui, |ui| {
        let clicked = choices
            .iter()
            .enumerate()
            .filter(|(index, choice)| widgets::choice(ui, *index == chosen, choice, tip));
        clicked.map(|(index, _)| index).max()
    });
    shown.response.accessible_name(name).on_hover_text(tip);
    shown.inner.flatten()
}

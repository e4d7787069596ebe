//! What floats over the plots: why a run stopped, and news of files. Floating, it moves nothing.

use egui::{Align2, Area, Id, ProgressBar, Rect, Ui, vec2};

use super::widgets::action;
use crate::app::message::Message;
use crate::app::{App, theme};
use crate::scheme::Verdict;
use crate::worker::Behind;

const MOST_TROUBLES: usize = 3;

fn troubles(app: &App) -> Vec<(Verdict, String)> {
    let (failures, doubts) = match app.feeds.frame().map(|frame| &frame.numbers) {
        Some(Behind::Profile { all, .. }) => {
            all.last().map(|last| (last.failures(), last.doubts())).unwrap_or_default()
        }
        Some(Behind::History(history)) => (history.failures.clone(), Vec::new()),
        Some(Behind::Convergence(convergence)) => (convergence.failures(), convergence.doubts()),
        Some(Behind::Comparison(comparison)) => {
            (Vec::new(), comparison.warnings.iter().take(1).cloned().collect())
        }
        _ => Default::default(),
    };
    let failures = failures.into_iter().map(|text| (Verdict::Unstable, text));
    failures.chain(doubts.into_iter().map(|text| (Verdict::Caution, text))).collect()
}

pub(super) fn show(app: &App, ui: &Ui, area: Rect, out: &mut Vec<Message>) {
    let width = (area.width() - 130.0).clamp(100.0, 640.0);
    let floating = |name: &str, pivot, position| {
        Area::new(Id::unique(name))
            .order(egui::Order::Middle)
            .pivot(pivot)
            .fixed_pos(position)
            .fade_in(false)
    };
    let troubles = troubles(app);
    if !troubles.is_empty() {
        let position = area.center_bottom() + vec2(30.0, -44.0);
        floating("troubles", Align2::CENTER_BOTTOM, position).interactable(false).show(
            ui.ctx(),
            |ui| {
                ui.set_width(width);
                theme::card(ui, troubles[0].0).show(ui, |ui| {
                    troubles.iter().take(MOST_TROUBLES).for_each(|(verdict, text)| {
                        drop(ui.label(theme::marked(ui, *verdict, text)))
                    });
                    if troubles.len() > MOST_TROUBLES {
                        ui.weak(format!("and {} more", troubles.len() - MOST_TROUBLES));
                    }
                });
            },
        );
    }
    if !app.notes.is_empty() || app.files.is_busy() || app.files.is_waiting_for_dialog() {
        floating("news", Align2::RIGHT_TOP, area.right_top() + vec2(-22.0, 14.0)).show(
            ui.ctx(),
            |ui| {
                ui.set_width(width.min(380.0));
                news(app, ui, out);
            },
        );
    }
}

fn news(app: &App, ui: &mut Ui, out: &mut Vec<Message>) {
    for (index, note) in app.notes.iter().enumerate() {
        let verdict = if note.expires.is_some() { Verdict::Stable } else { Verdict::Unstable };
        super::widgets::card(ui, verdict, |ui| {
            ui.label(theme::marked(ui, verdict, &note.text));
            if note.expires.is_none() {
                action(ui, "Dismiss", "Hide this message", Message::DismissNote(index), out);
            }
        });
    }
    if let Some(errand) = app.files.errands.first() {
        super::widgets::card(ui, Verdict::NotApplicable, |ui| {
            ui.label(format!("{}…", errand.label));
            ui.add(ProgressBar::new(errand.watch.fraction()).desired_height(6.0))
                .accessible_name(&errand.label);
            action(
                ui,
                "Stop",
                "Any file that was there is left as it was",
                Message::CancelErrands,
                out,
            );
        });
    }
    if app.files.is_waiting_for_dialog() {
        super::widgets::card(ui, Verdict::NotApplicable, |ui| {
            ui.label("Waiting for the file dialog…");
            action(
                ui,
                "Type the path instead",
                "If no dialog has appeared",
                Message::TypePath(String::new()),
                out,
            );
        });
    }
}

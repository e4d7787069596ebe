//! A published table.

use egui::{Align, Grid, Layout, Rect, RichText, ScrollArea, Ui, UiBuilder};

use crate::app::theme;
use crate::figure::{FigureTable, Ink, TableCell};

/// The first caption is already on show above the view.
pub(in crate::app) fn show(ui: &mut Ui, area: Rect, table: &FigureTable, captions: &[String]) {
    let mut ui = ui.new_child(UiBuilder::new().max_rect(area));
    for caption in captions.iter().skip(1) {
        ui.label(caption);
    }
    ui.add_space(6.0);
    ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
    ScrollArea::both().auto_shrink(false).show(&mut ui, |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        let size =
            if ui.available_width() < 72.0 * table.headings.len() as f32 { 11.5 } else { 13.0 };
        let grid = Grid::new(captions.first()).striped(true).spacing([1.3 * size, 4.0]);
        grid.min_row_height(17.0).min_col_width(16.0).show(ui, |ui| {
            let depth =
                table.headings.iter().map(|heading| heading.lines().count()).max().unwrap_or(0);
            for group in groups(&table.headings, table.stubs) {
                let heading = group.join(", ");
                ui.label(
                    RichText::new("\n".repeat(depth - heading.lines().count().max(1)) + &heading)
                        .size(size - 1.5)
                        .strong(),
                );
            }
            ui.end_row();
            for row in &table.rows {
                groups(row, table.stubs).for_each(|group| cells(ui, group, size));
                ui.end_row();
            }
        });
    });
}

/// Each stub alone, and then each printed value with its computed one.
fn groups<T>(row: &[T], stubs: usize) -> impl Iterator<Item = &[T]> {
    let (stubs, pairs) = row.split_at(stubs.min(row.len()));
    stubs.chunks(1).chain(pairs.chunks(2))
}

fn cells(ui: &mut Ui, group: &[TableCell], size: f32) {
    // A flagged value is long, so its computed one goes beneath it.
    let is_flagged = group.iter().any(|cell| cell.alert);
    let layout = if is_flagged {
        Layout::top_down(Align::Min)
    } else {
        Layout::left_to_right(Align::Center)
    };
    ui.with_layout(layout, |ui| {
        ui.spacing_mut().item_spacing = egui::vec2(5.0, 0.0);
        for (cell, ink) in group.iter().zip([None, Some(Ink::Curve(0))]) {
            let ink = if cell.alert { Some(Ink::Alert) } else { ink };
            let colour = ink.map_or(ui.visuals().text_color(), |ink| theme::ink(ui, ink));
            ui.label(RichText::new(&cell.text).size(size).color(colour));
        }
    });
}

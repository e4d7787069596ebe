//! A published table.

use egui::{Grid, Rect, RichText, ScrollArea, Ui, UiBuilder};

use crate::app::theme;
use crate::figure::{Ink, Table};

/// The first caption is already on show above the view.
pub(super) fn show(ui: &mut Ui, area: Rect, table: &Table, captions: &[String]) {
    let mut ui = ui.new_child(UiBuilder::new().max_rect(area));
    for caption in captions.iter().skip(1) {
        ui.label(caption);
    }
    ui.add_space(6.0);
    ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
    ScrollArea::both().auto_shrink(false).show(&mut ui, |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        let depth = table.headings.iter().map(|heading| heading.lines().count()).max().unwrap_or(0);
        Grid::new(captions.first())
            .striped(true)
            .spacing([8.0, 4.0])
            .min_row_height(17.0)
            .min_col_width(24.0)
            .show(ui, |ui| {
                for heading in &table.headings {
                    ui.label(
                        RichText::new(
                            "\n".repeat(depth - heading.lines().count().max(1)) + heading,
                        )
                        .size(11.0)
                        .strong(),
                    );
                }
                ui.end_row();
                for row in &table.rows {
                    for cell in row {
                        let colour = if cell.alert {
                            theme::ink(ui, Ink::Alert)
                        } else {
                            ui.visuals().text_color()
                        };
                        ui.colored_label(colour, &cell.text);
                    }
                    ui.end_row();
                }
            });
    });
}

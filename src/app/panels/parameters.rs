//! A slider for each parameter of a typed scheme.

use egui::{Label, Slider, Ui};

use super::widgets::{self, at_right};
use crate::app::message::Message;
use crate::app::own_schemes::{choice_of, choosing};
use crate::scenario::Key;
use crate::scheme::{Parameter, Scheme};
use crate::support::{format, rounding};

/// Those of the scheme at `position` among the `chosen`.
pub(super) fn show(chosen: &[Scheme], position: usize, ui: &mut Ui, out: &mut Vec<Message>) {
    for parameter in &chosen[position].parameters {
        let (Parameter { name, range: [low, high], .. }, mut value) = (parameter, parameter.value);
        ui.horizontal(|ui| {
            ui.add_space(19.0);
            let (_, area) = ui.allocate_space(egui::vec2(112.0, 18.0));
            let caption = Label::new(format!("{name} = {}", format::short(value, 4))).truncate();
            ui.new_child(egui::UiBuilder::new().max_rect(area)).add(caption);
            at_right(ui, |ui| {
                ui.spacing_mut().slider_width = ui.available_width();
                let slider = ui
                    .add(Slider::new(&mut value, *low..=*high).show_value(false).smart_aim(false));
                let slider = slider
                    .accessible_name(name)
                    .on_hover_text(format!("A parameter of the scheme, from {low} to {high}"));
                value = widgets::tap(ui, &slider).map_or(value, |share| low + share * (high - low));
            });
        });
        if value != parameter.value {
            out.extend(set(chosen, position, parameter, value));
        }
    }
}

/// Nothing, if that would make two curves one.
fn set(chosen: &[Scheme], position: usize, parameter: &Parameter, value: f64) -> Option<Message> {
    // Between 100 and 1000 round values, so that ½ can be hit.
    let [low, high] = parameter.range;
    let step = 10f64.powf((high - low).log10().floor() - 2.0);
    let value = rounding::round((value / step).round() * step, 12).clamp(low, high);
    let mut choice = choice_of(&chosen[position]);
    choice.settings.retain(|(name, _)| *name != parameter.name);
    choice.settings.extend((value != parameter.default).then(|| (parameter.name.clone(), value)));
    choice.settings.sort_by(|first, second| first.0.cmp(&second.0));
    let (id, mut ids): (_, Vec<_>) =
        (choice.to_string(), chosen.iter().map(|scheme| scheme.id.clone()).collect());
    let is_new = !ids.contains(&id);
    ids[position] = id;
    is_new.then(|| Message::Change(choosing(chosen).with(Key::Scheme, ids.join(", "))))
}

//! Opening the real window.

use std::panic::{AssertUnwindSafe, catch_unwind};

use resvg::{tiny_skia, usvg};

use super::{App, settings};
use crate::scenario::{InputError, Scenario, Setup};
use crate::worker::panic_text;

pub(super) const TITLE: &str = "Burgers Lab";
const APP_ID: &str = "burgers-lab";

pub(super) fn default_scenario() -> Result<Scenario, InputError> {
    Scenario::new(Setup::default().resolved()?)
}

/// With no scenario, the window comes back as it was left.
pub(crate) fn open(scenario: Option<Scenario>) -> Result<(), String> {
    let restores = scenario.is_none();
    let scenario = scenario.map_or_else(default_scenario, Ok).map_err(|error| error.to_string())?;
    let viewport = egui::ViewportBuilder::default()
        .with_title(TITLE)
        .with_app_id(APP_ID)
        .with_icon(icon().unwrap_or_default())
        .with_inner_size([1240.0, 760.0])
        .with_min_inner_size([900.0, 560.0])
        .with_drag_and_drop(true);
    let options = eframe::NativeOptions { viewport, ..eframe::NativeOptions::default() };
    let create = |creation: &eframe::CreationContext| {
        let mut app = App::new(&creation.egui_ctx, scenario);
        let saved = creation
            .storage
            .and_then(|storage| storage.get_string(settings::KEY))
            .unwrap_or_default();
        settings::read(&saved, restores)
            .into_iter()
            .for_each(|message| app.update(message, &creation.egui_ctx));
        Ok(Box::new(app) as Box<dyn eframe::App>)
    };
    // The windowing libraries panic when a system library is missing.
    match catch_unwind(AssertUnwindSafe(|| eframe::run_native(TITLE, options, Box::new(create)))) {
        Ok(Ok(())) => Ok(()),
        Ok(Err(error @ (eframe::Error::Winit(_) | eframe::Error::WinitEventLoop(_)))) => {
            Err(format!(
                "cannot open the window: there seems to be no display ({})",
                last_clause(&error)
            ))
        }
        Ok(Err(error)) => Err(format!(
            "cannot open the window: OpenGL is not available ({})",
            last_clause(&error)
        )),
        Err(panic) => Err(format!("the window stopped: {}", panic_text(panic.as_ref()))),
    }
}

/// On a small screen the window would reach under its edge, so there it starts maximised.
pub(super) fn fit_to_screen(context: &egui::Context) {
    const DECORATIONS: f32 = 30.0;
    let screen = context
        .input(|input| input.viewport().monitor_size)
        .filter(|_| context.cumulative_frame_nr() == 0);
    if screen.is_some_and(|screen| context.content_rect().height() + DECORATIONS > screen.y) {
        context.send_viewport_cmd(egui::ViewportCommand::Maximized(true));
    }
}

/// The cause itself, without the source file names that wrap it.
fn last_clause(error: &eframe::Error) -> String {
    error.to_string().rsplit(": ").next().unwrap_or_default().trim_end_matches('.').to_owned()
}

pub(super) fn icon() -> Option<egui::IconData> {
    const SIDE: u32 = 128;
    let tree = usvg::Tree::from_str(
        include_str!("../../assets/icon.svg"),
        &usvg::Options::default(),
        &usvg::Resolvers::default(),
    )
    .ok()?;
    let mut pixmap = tiny_skia::Pixmap::new(SIDE, SIDE)?;
    resvg::render(&tree, tiny_skia::Transform::identity(), &mut pixmap.as_mut());
    Some(egui::IconData { rgba: pixmap.take_demultiplied(), width: SIDE, height: SIDE })
}

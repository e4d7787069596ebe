//! The window with no screen, for the benchmark to drive.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Context, RawInput, Rect, vec2};

use super::message::Message;
use super::workers::Workers;
use super::{App, launch};
use crate::scenario::file;
use crate::worker::Wake;

/// The real window's state and workers.
pub struct HeadlessWindow {
    app: App,
    context: Context,
    started: Instant,
}

impl HeadlessWindow {
    /// The first screen, once it has its first frame.
    pub fn new() -> Result<Self, String> {
        let context = Context::default();
        let mut app =
            App::new(&context, launch::default_scenario().map_err(|error| error.to_string())?);
        // As the real window does, it sleeps until a worker wakes it.
        let waiter = std::thread::current();
        let wake: Wake = Arc::new(move || waiter.unpark());
        app.workers = Workers::new(&wake);
        let mut window = Self { app, context, started: Instant::now() };
        window.frame();
        Ok(window)
    }

    /// Opens a scenario, as from a file.
    pub fn load(&mut self, toml: &str) -> Result<(), String> {
        self.send(toml, Message::Load)
    }

    /// Changes some settings, as a slider does.
    pub fn change(&mut self, toml: &str) -> Result<(), String> {
        self.send(toml, Message::Change)
    }

    /// Opens one of the chosen schemes in the editor.
    pub fn edit_scheme(&mut self, id: &str) -> Result<(), String> {
        let chosen = self.app.document.scenario.schemes.iter().find(|scheme| scheme.id == id);
        self.apply(Message::EditScheme(chosen.ok_or(format!("{id} is not chosen"))?.clone()))
    }

    /// Replaces the text in the editor, as a keystroke does.
    pub fn type_scheme(&mut self, text: &str) -> Result<(), String> {
        self.apply(Message::TypeScheme(text.to_owned()))?;
        let edited = self.app.own_schemes.edited().ok_or("no scheme is being edited")?;
        edited.error.as_ref().map_or(Ok(()), |error| Err(error.to_string()))
    }

    fn send(
        &mut self,
        toml: &str,
        message: fn(crate::scenario::Setup) -> Message,
    ) -> Result<(), String> {
        self.apply(message(file::parse(toml).map_err(|error| error.to_string())?.layer))
    }

    fn apply(&mut self, message: Message) -> Result<(), String> {
        self.app.update(message, &self.context);
        self.app.request_frames();
        self.app.notes.first().map_or(Ok(()), |note| Err(note.text.clone()))
    }

    /// Lays out and tessellates one frame, and returns how long that took.
    pub fn frame(&mut self) -> Duration {
        let screen_rect = Some(Rect::from_min_size(Default::default(), vec2(1920.0, 1080.0)));
        let input = RawInput {
            screen_rect,
            time: Some(self.started.elapsed().as_secs_f64()),
            ..RawInput::default()
        };
        let started = Instant::now();
        let mut output = self.context.run_ui(input, |ui| self.app.show(ui));
        output.textures_delta.clear();
        std::hint::black_box(self.context.tessellate(output.shapes, output.pixels_per_point));
        started.elapsed()
    }

    /// Waits for the workers to answer.
    pub fn wait(&mut self) {
        self.wait_until(|_| false);
    }

    /// Waits only for the picture of the scenario, which its analysis may follow.
    pub fn wait_for_picture(&mut self) {
        self.wait_until(App::shows_current_scenario);
    }

    fn wait_until(&mut self, is_ready: fn(&App) -> bool) {
        while self.app.workers.is_busy() && !is_ready(&self.app) {
            std::thread::park_timeout(Duration::from_millis(5));
            self.app.receive(&self.context);
        }
    }
}

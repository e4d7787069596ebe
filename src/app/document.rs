//! The set-up being edited, and the last valid one, which stays on screen.

use std::sync::Arc;

use crate::limits;
use crate::scenario::{InputError, Key, Scenario, Setup};

pub(super) struct Document {
    /// As typed, mistakes and all.
    pub draft: Setup,
    /// What the worker is asked to run.
    pub scenario: Arc<Scenario>,
    /// The last one that the worker could run.
    pub accepted: Arc<Scenario>,
    pub error: Option<InputError>,
    last_change: Option<Setup>,
}

pub(super) fn validate(setup: Setup) -> Result<Scenario, InputError> {
    let size_key = if setup.has(Key::H) { Key::H } else { Key::Cells };
    let scenario = Scenario::new(setup)?;
    limits::check_window_cells(scenario.grid.cells)
        .map_err(|message| InputError::new(size_key, message))?;
    scenario.check_steps_of(scenario.k, scenario.problem.t_end)?;
    Ok(scenario)
}

fn changed(scenario: &Scenario, layer: &Setup) -> Option<Arc<Scenario>> {
    let mut setup = scenario.setup.clone();
    setup.apply(layer);
    validate(setup).ok().map(Arc::new)
}

impl Document {
    pub fn new(scenario: Scenario) -> Self {
        let scenario = Arc::new(scenario);
        Self {
            draft: scenario.setup.clone(),
            accepted: scenario.clone(),
            scenario,
            error: None,
            last_change: None,
        }
    }

    pub fn replace(&mut self, scenario: Scenario) {
        *self = Self { accepted: self.accepted.clone(), ..Self::new(scenario) };
    }

    /// While one field holds a mistake, changes to the others still reach the plot.
    pub fn change(&mut self, layer: Setup) {
        self.draft.apply(&layer);
        let validated = validate(self.draft.clone());
        self.error = validated.as_ref().err().cloned();
        if let Some(scenario) =
            validated.ok().map(Arc::new).or_else(|| changed(&self.scenario, &layer))
        {
            self.scenario = scenario;
        }
        self.last_change = Some(layer);
    }

    /// Falls back after a mistake that only the worker could find, such as a formula that is not finite.
    pub fn refuse(&mut self, error: InputError) {
        let retry = self.last_change.take().and_then(|layer| changed(&self.accepted, &layer));
        self.scenario =
            retry.filter(|retry| *retry != self.scenario).unwrap_or_else(|| self.accepted.clone());
        self.error.get_or_insert(error);
    }

    pub fn text(&self, key: Key) -> &str {
        self.draft.get(key).unwrap_or_default()
    }

    pub fn error_in(&self, key: Key) -> Option<&InputError> {
        self.error.as_ref().filter(|error| error.key == Some(key))
    }
}

//! The scenario files built into the program.

use super::{InputError, Key, Setup, file};
use crate::suggest;

pub(crate) const DEFAULT_PRESET: &str = "sine";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct BuiltIn {
    pub id: &'static str,
    toml: &'static str,
}

macro_rules! built_in {
    ($folder:literal: $($id:literal)*) => {
        &[$(BuiltIn { id: $id, toml: include_str!(concat!("../../assets/", $folder, "/", $id, ".toml")) }),*]
    };
}

pub(crate) const PRESETS: &[BuiltIn] = built_in!("presets":
    "sine" "parabola" "sine-2pi" "pulse" "front" "basdevant" "sawtooth" "drifting-sine" "shock" "rarefaction");

#[cfg(any(feature = "gui", test))]
pub(crate) const LESSONS: &[BuiltIn] = built_in!("examples":
    "shock-forms" "r-over-half" "wiggles" "smear-and-ring" "wrong-way" "fourier-fails");

#[cfg(any(feature = "gui", test))]
pub(crate) const PAPER_FIGURES: &[BuiltIn] = built_in!("examples":
    "kutluay-1" "kutluay-2" "inan-1" "islam-1" "islam-limits" "islam-2" "islam-3" "islam-4" "islam-5" "islam-6"
    "sheikh-1" "sheikh-2" "sheikh-3" "sheikh-4");

impl BuiltIn {
    pub fn layer(self) -> Result<Setup, InputError> {
        Ok(file::parse(self.toml)?.layer)
    }
}

pub(crate) fn preset(id: &str) -> Result<Setup, InputError> {
    let found = suggest::choose("problem", id, PRESETS, |preset| preset.id);
    let preset = found.map_err(|message| InputError::new(Key::Problem, message))?;
    Ok(preset.layer()?.with(Key::Problem, preset.id))
}

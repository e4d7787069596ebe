//! Results as files. The window and the command line both write through here.

mod recording;
pub(crate) mod sheets;

use std::io::Write;
use std::path::Path;

pub(crate) use recording::{
    EXACT, Recording, Wanted, frame_times, named_arrays, reported_and_field_times,
};
pub(crate) use sheets::Sheet;

use crate::figure::{self, Figure, Gif, Size};
use crate::io::{self, WriteError};
use crate::scenario::Setup;
use crate::watch::Watch;

/// Frames in an animation or a field, unless told otherwise.
pub(crate) const DEFAULT_FRAMES: usize = 101;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Picture {
    Png,
    Svg,
}

/// The picture carries `setup`, so that opening it restores the scenario.
pub(crate) fn save_picture(
    path: &Path,
    format: Picture,
    figure: &Figure,
    size: Size,
    setup: &Setup,
    watch: &Watch,
) -> Result<(), WriteError> {
    io::write_file(path, watch, |out| match format {
        Picture::Png => out.write_all(&figure::png(figure, size, &setup.to_toml())?),
        Picture::Svg => out.write_all(figure::svg(figure, size, &setup.to_toml()).as_bytes()),
    })
}

pub(crate) fn save_animation(
    path: &Path,
    frames: &[Figure],
    size: Size,
    watch: &Watch,
) -> Result<(), WriteError> {
    const FRAME_WORK: f64 = 1e8;
    // About eight seconds in all, within the delays that viewers honour.
    let delay = (800 / frames.len().max(1)).clamp(2, 50) as u16;
    watch.expect(FRAME_WORK * frames.len() as f64);
    io::write_file(path, watch, |out| {
        let mut gif = Gif::new(out, size, delay)?;
        for frame in frames {
            watch.check().map_err(std::io::Error::other)?;
            gif.frame(frame)?;
            watch.report(FRAME_WORK);
        }
        gif.finish()
    })
}

pub(crate) fn save_sheet(path: &Path, sheet: &Sheet, watch: &Watch) -> Result<(), WriteError> {
    io::write_file(path, watch, |out| sheet.write(out))
}

pub(crate) fn save_scenario(path: &Path, setup: &Setup, watch: &Watch) -> Result<(), WriteError> {
    io::write_file(path, watch, |out| out.write_all(setup.to_toml().as_bytes()))
}

pub(crate) fn save_arrays(
    path: &Path,
    arrays: &[(&str, ndarray::ArrayD<f64>)],
    watch: &Watch,
) -> Result<(), WriteError> {
    let views: Vec<_> = arrays.iter().map(|(name, array)| (*name, array.view())).collect();
    io::write_file(path, watch, |out| io::npz::write(out, &views))
}

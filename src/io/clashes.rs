//! Outputs that would destroy another file, or mislead by their name.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::write::{folder_of, links};

thread_local! {
    /// A scenario can name other files, so only the readers know all that a command has read.
    static READ: RefCell<BTreeSet<PathBuf>> = const { RefCell::new(BTreeSet::new()) };
}

pub(super) fn note_as_read(path: &Path) {
    READ.with_borrow_mut(|read| read.insert(path.to_owned()));
}

/// The files that this thread has read since it last asked.
pub(crate) fn take_files_read() -> BTreeSet<PathBuf> {
    READ.take()
}

/// Whether both name one file, by any spelling or link, whether or not it exists yet.
/// Pipes and devices keep nothing that could be lost, and so never clash.
pub(crate) fn is_same_file(first: &Path, second: &Path) -> bool {
    if [first, second].iter().any(|path| path.exists() && !path.is_file()) {
        return false;
    }
    same_file::is_same_file(first, second)
        .unwrap_or_else(|_| place_of(first).is_some_and(|place| Some(place) == place_of(second)))
}

/// Where a file would be made.
fn place_of(path: &Path) -> Option<PathBuf> {
    let target = links(path).last()?;
    let place = folder_of(&target).canonicalize().ok()?.join(target.file_name()?);
    let ignores_case = cfg!(any(windows, target_os = "macos"));
    Some(if ignores_case { place.to_string_lossy().to_lowercase().into() } else { place })
}

/// Endings that promise a format. Others, such as `.dat` and `.out`, promise none.
const FORMAT_ENDINGS: &str = "avi bmp bz2 csv eps feather gif gz h5 hdf hdf5 html jpeg jpg json mat mp4 \
                              nc npy npz ods parquet pdf pgf pickle pkl png ps pt scheme svg tex tif tiff \
                              toml tsv vtk webm webp xls xlsx xml yaml yml";

/// A warning, if the name of a file with this `format`, such as `svg`, promises another.
pub(crate) fn misnamed(path: &Path, format: &str) -> Option<String> {
    let ending = path.extension()?.to_str()?.to_lowercase();
    if ending == format || !FORMAT_ENDINGS.split(' ').any(|known| known == ending) {
        return None;
    }
    Some(format!(
        "{} is written as {}, whatever its name says. Other programs will expect it to end in .{format}.",
        path.display(),
        format.to_uppercase()
    ))
}

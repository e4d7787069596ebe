//! The system's dialogs.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use winit::window::Window;

use crate::worker::Wake;

/// A missing dialog answers just as Cancel does, but sooner than a person could.
const QUICKEST_CANCEL: Duration = Duration::from_millis(500);

pub(super) enum DialogAnswer {
    Chosen(PathBuf),
    Several(Vec<PathBuf>),
    Cancelled,
    NoDialog,
}

#[derive(Clone, Copy)]
pub(super) enum DialogKind<'a> {
    /// It suggests this name.
    Save(&'a str),
    File,
    Files,
    Folder,
}

pub(super) fn ask(
    title: &str,
    folder: &Path,
    kind: DialogKind,
    parent: Option<&Window>,
    wake: Wake,
) -> Receiver<DialogAnswer> {
    let started = Instant::now();
    let mut dialog = rfd::AsyncFileDialog::new().set_title(title).set_directory(folder);
    if let Some(parent) = parent {
        dialog = dialog.set_parent(parent);
    }
    // Opening has no filter, since a file is recognised by its content whatever its name.
    if let DialogKind::Save(name) = kind
        && let Some((_, extension)) = name.rsplit_once('.')
    {
        dialog = dialog.add_filter(format!("{} files", extension.to_uppercase()), &[extension]);
    }
    // macOS needs the dialog to be made on this thread. Only the waiting moves to another.
    let choice: Choosing = match kind {
        DialogKind::Save(name) => as_list(dialog.set_file_name(name).save_file()),
        DialogKind::File => as_list(dialog.pick_file()),
        DialogKind::Files => Box::pin(dialog.pick_files()),
        DialogKind::Folder => as_list(dialog.pick_folder()),
    };
    let (reply, answer) = crossbeam_channel::bounded(1);
    std::thread::spawn(move || {
        let sent = reply.send(match &pollster::block_on(choice).unwrap_or_default()[..] {
            [] if started.elapsed() < QUICKEST_CANCEL => DialogAnswer::NoDialog,
            [] => DialogAnswer::Cancelled,
            [file] => DialogAnswer::Chosen(file.path().to_owned()),
            files => DialogAnswer::Several(files.iter().map(|file| file.path().into()).collect()),
        });
        if sent.is_ok() {
            wake();
        }
    });
    answer
}

type Choosing = std::pin::Pin<Box<dyn Future<Output = Option<Vec<rfd::FileHandle>>> + Send>>;

fn as_list(one: impl Future<Output = Option<rfd::FileHandle>> + Send + 'static) -> Choosing {
    Box::pin(async { one.await.map(|file| vec![file]) })
}

/// Adds `extension` unless the name has one. The end of `sine_nu0.01` is not one.
pub(super) fn with_extension(path: PathBuf, extension: &OsStr) -> PathBuf {
    let is_extension = |end: &str| end.len() <= 4 && end.chars().all(|c| c.is_ascii_alphabetic());
    match path.extension() {
        Some(end) if end.is_empty() => path.with_extension(extension),
        Some(end)
            if end.eq_ignore_ascii_case(extension) || end.to_str().is_some_and(is_extension) =>
        {
            path
        }
        _ => path.with_added_extension(extension),
    }
}

/// For when there is no window to show it in.
pub(crate) fn show_error(message: &str) {
    rfd::MessageDialog::new()
        .set_level(rfd::MessageLevel::Error)
        .set_title(super::launch::TITLE)
        .set_description(crate::support::suggest::sentence(message))
        .show();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_keeps_its_dots_and_ends_in_an_extension() {
        for (typed, saved) in [
            ("sine", "sine.csv"),
            ("sine.", "sine.csv"),
            ("sine_nu0.01", "sine_nu0.01.csv"),
            ("nu0.5_ftcs", "nu0.5_ftcs.csv"),
            ("sine.v2", "sine.v2.csv"),
            ("sine.final", "sine.final.csv"),
            ("sine.CSV", "sine.CSV"),
            ("sine.txt", "sine.txt"),
        ] {
            assert_eq!(with_extension(typed.into(), "csv".as_ref()), Path::new(saved));
        }
    }
}

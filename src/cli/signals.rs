//! Being told to stop, without leaving a temporary file behind.

use std::time::Duration;

use crate::io::remove_unfinished_files_and;
use crate::support::progress::Progress;

/// The shells' status for a program stopped by Ctrl-C.
pub(super) const INTERRUPTED: u8 = 130;

/// Ctrl-C cancels `work`, or if there is none, ends the program at once.
pub(super) fn handle_interruption(work: Option<Progress>) {
    // Without the handler Ctrl-C still stops the program, but may leave a temporary file.
    ctrlc::set_handler(move || {
        if let Some(work) = &work {
            work.cancel();
            // A read or write that is blocked never sees that it was cancelled.
            std::thread::sleep(Duration::from_secs(2));
        }
        remove_unfinished_files_and(|| std::process::exit(INTERRUPTED.into()));
    })
    .ok();
}

/// SIGTERM and SIGHUP still end the program, and its parent still sees which of them did.
#[cfg(unix)]
pub(super) fn handle_termination() {
    use signal_hook::consts::{SIGHUP, SIGTERM};
    let wanted = [SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
    std::thread::spawn(move || {
        for signal in signals.forever() {
            remove_unfinished_files_and(|| {
                signal_hook::low_level::emulate_default_handler(signal).ok();
            });
        }
    });
}

/// A run under `nohup` must outlive its terminal.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    use std::io::{IsTerminal, stderr, stdout};
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask >> (signal - 1) & 1 == 1,
        // Only Linux tells. Elsewhere the sign of `nohup` is that it takes the output off the terminal.
        None => signal == libc::SIGHUP && !stdout().is_terminal() && !stderr().is_terminal(),
    }
}

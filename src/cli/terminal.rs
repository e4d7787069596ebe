//! Standard error: messages and the progress bar.

use std::io::{IsTerminal, Write};
use std::sync::LazyLock;
use std::time::Duration;

use crossbeam_channel::RecvTimeoutError;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::{CommandError, signals};
use crate::support::progress::Progress;
use crate::support::warning::{Warning, WarningKind};

static BAR: LazyLock<ProgressBar> = LazyLock::new(|| {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::with_draw_target(Some(1000), ProgressDrawTarget::hidden()).with_style(style)
});

pub(super) fn say(kind: &str, message: &str) {
    // If standard error is closed there is nowhere left to complain.
    BAR.suspend(|| writeln!(std::io::stderr(), "{kind}: {message}").ok());
}

pub(super) fn warn<'a>(warnings: impl IntoIterator<Item = &'a Warning>) {
    for Warning { kind, message } in warnings {
        say(if *kind == WarningKind::Assumption { "note" } else { "warning" }, message);
    }
}

/// Clears the bar for good, so that results can be printed.
pub(super) fn end_progress() {
    BAR.finish_and_clear();
}

/// Does `work` with a progress bar on a terminal, and lets Ctrl-C stop it tidily.
pub(super) fn with_progress(
    work: impl FnOnce(&Progress) -> Result<(), CommandError> + Send,
) -> Result<(), CommandError> {
    let progress = Progress::default();
    signals::handle_interruption(Some(progress.clone()));
    let (running, finished) = crossbeam_channel::bounded::<()>(0);
    let outcome = std::thread::scope(|scope| {
        if std::io::stderr().is_terminal() {
            scope.spawn(|| {
                while finished.recv_timeout(Duration::from_millis(200))
                    == Err(RecvTimeoutError::Timeout)
                    && !BAR.is_finished()
                {
                    if BAR.is_hidden() {
                        BAR.set_draw_target(ProgressDrawTarget::stderr());
                    }
                    BAR.set_position((1000.0 * progress.fraction()) as u64);
                }
            });
        }
        let _running = running;
        if cfg!(all(windows, target_env = "gnu")) {
            // MinGW's eˣ has other last digits on a program's first thread than on all the rest.
            let worker = scope.spawn(|| work(&progress));
            return worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
        work(&progress)
    });
    end_progress();
    progress.check_cancelled()?;
    outcome
}

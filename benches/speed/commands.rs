//! Running and timing whole commands.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::{Result, milliseconds};

/// The fastest of this many turns is the one least disturbed by other work.
const LEAST_TURNS: usize = 3;
/// A quick race takes more turns, since one hiccup of the machine is a larger share of it.
const LEAST_RACE: Duration = Duration::from_secs(6);

pub fn output(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(
            format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into()
        );
    }
    Ok(String::from_utf8(output.stdout)?)
}

pub fn seconds(command: &mut Command) -> Result<f64> {
    Ok(1e-3 * milliseconds(|| output(command).map(drop))?)
}

/// The least time of each, with their turns interleaved.
pub fn race<const N: usize>(runners: [&dyn Fn() -> Result<f64>; N]) -> Result<[f64; N]> {
    let mut best = [f64::INFINITY; N];
    let started = Instant::now();
    for _ in (0..).take_while(|&turn| turn < LEAST_TURNS || started.elapsed() < LEAST_RACE) {
        for (best, run) in best.iter_mut().zip(runners) {
            *best = best.min(run()?);
        }
    }
    Ok(best)
}

/// A program that the system keeps to the first `cores`, where it has `taskset`.
pub fn on_cores(cores: usize, program: impl AsRef<OsStr>) -> Command {
    static CAN_PIN: LazyLock<bool> = LazyLock::new(|| {
        let can_pin = output(Command::new("taskset").args(["-c", "0", "true"])).is_ok();
        if !can_pin {
            eprintln!("With no `taskset`, a program may use more cores than its figure says.");
        }
        can_pin
    });
    if !*CAN_PIN {
        return Command::new(program);
    }
    let mut command = Command::new("taskset");
    command.args(["-c", &format!("0-{}", cores - 1)]).arg(program);
    command
}

/// The program with these arguments, none of which holds a space.
pub fn burgers(cores: usize, arguments: &str) -> Command {
    let mut command = on_cores(cores, env!("CARGO_BIN_EXE_burgers"));
    command.args(arguments.split_whitespace()).env("RAYON_NUM_THREADS", cores.to_string());
    command
}

/// On the same disk as the build, since a system's temporary folder may be held in memory.
pub fn folder() -> Result<TempDir> {
    Ok(TempDir::new_in(env!("CARGO_TARGET_TMPDIR"))?)
}

/// A file of the package, such as a baseline's source.
pub fn beside(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/speed").join(name)
}

/// The most MB that a running process has held, where the system tells it.
pub fn peak_memory(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}

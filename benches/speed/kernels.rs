//! The whole `burgers run` command, on one thread, against the C loops and against itself.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Goal, Result, milliseconds, report};

/// The fastest of this many turns is the one least disturbed by other work.
const TURNS: usize = 3;
const ISLAM: &str = "--problem sine-2pi --nu 1 --cells 3141 --k 2e-6";

fn output(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(
            format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into()
        );
    }
    Ok(String::from_utf8(output.stdout)?)
}

fn burgers(flags: &str, simd: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_burgers"));
    command
        .arg("run")
        .args(flags.split(' '))
        .env("RAYON_NUM_THREADS", "1")
        .env("BURGERS_SIMD", simd);
    command
}

fn seconds(flags: &str, simd: &str) -> Result<f64> {
    Ok(1e-3 * milliseconds(|| output(&mut burgers(flags, simd)).map(drop))?)
}

/// The least time of each, with their turns interleaved.
fn race<const N: usize>(runners: [&dyn Fn() -> Result<f64>; N]) -> Result<[f64; N]> {
    let mut best = [f64::INFINITY; N];
    for _ in 0..TURNS {
        for (best, run) in best.iter_mut().zip(runners) {
            *best = best.min(run()?);
        }
    }
    Ok(best)
}

fn compile_baseline() -> Result<PathBuf> {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("baseline");
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/speed/baseline.c");
    output(
        Command::new("cc")
            .args(["-O3", "-march=native", "-ffp-contract=fast"])
            .arg(source)
            .args(["-lm", "-o"])
            .arg(&program),
    )?;
    Ok(program)
}

/// The seconds that the C loop spent stepping, and its u a quarter of the way along.
fn baseline(program: &Path, arguments: &str) -> Result<[f64; 2]> {
    let text = output(Command::new(program).args(arguments.split(' ')))?;
    let (seconds, u) =
        text.trim().split_once(' ').ok_or("the baseline printed something unexpected")?;
    Ok([seconds.parse()?, u.parse()?])
}

/// A race means nothing unless both compute the same thing.
fn check_same_answer(flags: &str, cells: usize, expected: f64) -> Result<()> {
    let csv = output(burgers(flags, "avx512").args(["--csv", "-"]))?;
    let u: f64 = csv
        .lines()
        .nth(1 + cells / 4)
        .and_then(|row| row.split(',').nth(6))
        .ok_or("a row is missing")?
        .parse()?;
    if (u - expected).abs() > 1e-8 {
        return Err(format!("`{flags}` gives {u}, but the C loop gives {expected}").into());
    }
    Ok(())
}

/// The instruction sets that this machine has, each with its goal.
fn instruction_sets() -> Vec<(&'static str, f64)> {
    #[cfg(target_arch = "x86_64")]
    let found = [is_x86_feature_detected!("avx512f"), is_x86_feature_detected!("avx2")];
    #[cfg(not(target_arch = "x86_64"))]
    let found = [false; 2];
    [("avx512", 2.5), ("avx2", 1.4)]
        .into_iter()
        .zip(found)
        .filter(|(_, found)| *found)
        .map(|(set, _)| set)
        .collect()
}

fn against_c(program: &Path) -> Result<()> {
    let ftcs = "ftcs 6.283185307179586 3141 1 2e-6 2500000";
    check_same_answer(ISLAM, 3141, baseline(program, ftcs)?[1])?;
    for (simd, goal) in instruction_sets() {
        let [c, ours] = race([&|| Ok(baseline(program, ftcs)?[0]), &|| seconds(ISLAM, simd)])?;
        let what = format!("`ftcs`, Islam's run, {simd}: speed against C ({ours:.2} s, {c:.2} s)");
        report(&what, c / ours, "×", Goal::AtLeast(goal));
    }
    let (flags, exponential) = (
        "--scheme cn-exponential --nu 0.1 --cells 80 --k 1e-5 --t-end 3",
        "cn-exponential 1 80 0.1 1e-5 300000",
    );
    check_same_answer(flags, 80, baseline(program, exponential)?[1])?;
    let [c, ours] =
        race([&|| Ok(baseline(program, exponential)?[0]), &|| seconds(flags, "avx512")])?;
    report(
        &format!("`cn-exponential`, 80 cells: speed against C ({ours:.2} s, {c:.2} s)"),
        c / ours,
        "×",
        Goal::AtLeast(1.5),
    );
    Ok(())
}

/// The time of `steps` more steps, without the set-up and the exact solution that any run needs.
fn stepping(flags: &str, k: f64, steps: f64) -> Result<f64> {
    let until = |steps: f64| seconds(&format!("{flags} --k {k} --times {}", steps * k), "avx512");
    let [short, long] = race([&|| until(0.1 * steps), &|| until(1.1 * steps)])?;
    Ok(long - short)
}

fn against_itself() -> Result<()> {
    let small = |scheme: &str| {
        stepping(&format!("--problem sine-2pi --nu 1 --cells 3141 --scheme {scheme}"), 1e-6, 2e6)
    };
    let ftcs = small("ftcs")?;
    // An exact formula that costs nothing keeps a million evaluations out of the timing.
    let large = stepping("--problem sine-2pi --nu 1 --cells 1e6 --exact sin(x)", 1e-11, 2e4)?;
    report(
        "`ftcs`, a million cells: speed per node against 3141 cells",
        (ftcs / (3141.0 * 2e6)) / (large / 2e10),
        "×",
        Goal::AtLeast(0.5),
    );
    for scheme in ["ftcs-conservative", "backward", "godunov", "hopf-cole-explicit"] {
        report(
            &format!("`{scheme}`: time against `ftcs`"),
            small(scheme)? / ftcs,
            "×",
            Goal::Under(2.5),
        );
    }
    let on = |boundary: &str| stepping(&format!("--cells 200 --boundary {boundary}"), 1e-7, 2e7);
    report(
        "`ftcs` with `line` ends, 200 cells: time against zero ends",
        on("line")? / ftcs,
        "×",
        Goal::Under(1.5),
    );
    let at = |nu: f64| stepping(&format!("--nu {nu} --cells 200"), 1e-5, 3e7);
    report(
        "`ftcs` decayed past 1e-308: time against an undecayed run",
        at(1.0)? / at(0.01)?,
        "×",
        Goal::Under(1.5),
    );
    Ok(())
}

pub fn measure() -> Result<()> {
    match compile_baseline() {
        Ok(program) => against_c(&program)?,
        Err(error) => {
            eprintln!("No comparison with C, since the baseline could not be compiled: {error}")
        }
    }
    against_itself()
}

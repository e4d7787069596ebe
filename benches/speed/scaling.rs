//! How time and memory grow with cores, members and the size of a file.
//!
//! Two cores cannot be twice as fast as one here. A member takes only milliseconds, so the start, the
//! first member and the last wait for the disk all count, and one core does those alone.

use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use crate::commands::{burgers, folder, output, peak_memory, race, seconds};
use crate::peers::fields;
use crate::{Goal, Result, report};

fn ensemble_memory(members: usize, folder: &Path) -> Result<Option<f64>> {
    let mut command = burgers(1, &fields(members));
    let mut child =
        command.current_dir(folder).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let mut peak = None;
    loop {
        match child.try_wait()? {
            None => peak = peak_memory(child.id()).or(peak),
            Some(status) if status.success() => return Ok(peak),
            Some(status) => return Err(format!("{command:?} failed: {status}").into()),
        }
        std::thread::sleep(Duration::from_millis(2));
    }
}

fn ensembles(folder: &Path) -> Result<()> {
    let time = |cores: usize, members: usize| {
        // Freeing the last file is no part of making this one.
        let _ = std::fs::remove_file(folder.join("ours.npz"));
        seconds(burgers(cores, &fields(members)).current_dir(folder))
    };
    if std::thread::available_parallelism()?.get() < 2 {
        eprintln!("No comparison of two cores with one, since this machine has only one.");
    } else {
        let [one, two] = race([&|| time(1, 64), &|| time(2, 64)])?;
        let what =
            format!("that ensemble on two cores: speed against one ({two:.2} s, {one:.2} s)");
        report(&what, one / two, "×", Goal::AtLeast(1.7));
    }
    let [few, many] = race([&|| time(1, 32), &|| time(1, 320)])?;
    report("320 members: time against 32", many / few, "×", Goal::Under(11.0));
    match ensemble_memory(32, folder)?.zip(ensemble_memory(320, folder)?) {
        Some((few, many)) => {
            let what = format!("320 members: peak memory against 32 ({many:.0} MB, {few:.0} MB)");
            report(&what, many / few, "×", Goal::Under(1.2));
        }
        None => eprintln!("Peak memory is not measured on this system."),
    }
    Ok(())
}

/// Results that are the exact solution itself, so that reading them back must find no error.
fn reading(format: &str, bytes_per_value: usize, folder: &Path) -> Result<()> {
    const PROBLEM: &str = "--problem front";
    let names = [10, 100].map(|megabytes| (megabytes, format!("{megabytes}.{format}")));
    let mut sizes = Vec::new();
    for (megabytes, name) in &names {
        let cells = megabytes * 10_000 / bytes_per_value;
        let write = format!("exact {PROBLEM} --cells {cells} --frames 100 --{format} {name}");
        output(burgers(1, &write).current_dir(folder))?;
        sizes.push(std::fs::metadata(folder.join(name))?.len() as f64 / 1e6);
        let compare = format!("compare {name} {PROBLEM} --overall --csv -");
        let table = output(burgers(1, &compare).current_dir(folder))?;
        let [names, row] =
            [0, 1].map(|line| table.lines().nth(line).unwrap_or_default().split(','));
        let error = names.zip(row).find(|(name, _)| *name == "linf").ok_or("no L∞ error")?.1;
        if !(..1e-12).contains(&error.parse::<f64>()?) {
            return Err(format!("{name} was read back with an error of {error}").into());
        }
    }
    let read =
        |name: &str| seconds(burgers(1, &format!("compare {name} {PROBLEM}")).current_dir(folder));
    let [small, large] = race([&|| read(&names[0].1), &|| read(&names[1].1)])?;
    let what = format!(
        "`compare` on {:.0} MB of {}: time per byte against {:.0} MB ({large:.2} s, {small:.2} s)",
        sizes[1],
        format.to_uppercase(),
        sizes[0]
    );
    report(&what, (large / sizes[1]) / (small / sizes[0]), "×", Goal::Under(1.3));
    Ok(())
}

pub fn measure() -> Result<()> {
    let folder = folder()?;
    ensembles(folder.path())?;
    reading("csv", 60, folder.path())?;
    reading("npz", 8, folder.path())
}

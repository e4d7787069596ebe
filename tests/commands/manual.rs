//! Every command that the manual or `--help` shows does work, and prints what the manual says.
//!
//! Each page runs from top to bottom in a folder of its own. Its fenced blocks mean this:
//!
//! - `sh`: the lines that start with `burgers` are run. They must succeed, unless they end with
//!   `# blows up` (status 1) or `# refused` (status 2).
//! - `text`, straight after an `sh` block: lines that its commands print, in order. Lines may be left
//!   out, and `…` stands for any words, such as a timing. A decimal may differ by one in its last digit.
//! - `scheme NAME`, or any other language with a name: a file that the reader is told to save.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::lab::{Lab, words};

const COMMANDS: [&str; 9] =
    ["run", "exact", "check", "analyse", "converge", "compare", "tables", "list", "completions"];

/// Only X11 and Wayland can be hidden from a program. Elsewhere a real window would open.
const WINDOW_CANNOT_OPEN: bool =
    cfg!(any(not(feature = "gui"), all(unix, not(target_os = "macos"))));

fn files_in(folder: &str) -> impl Iterator<Item = PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn lab_with_examples() -> Lab {
    let lab = Lab::new();
    for example in files_in("assets/examples") {
        let name = example.file_name().unwrap().to_string_lossy();
        lab.write(&format!("assets/examples/{name}"), fs::read(&example).unwrap());
    }
    lab
}

/// Runs the lines that start with `burgers`, in order, and gives what each printed.
fn run_all(lab: &Lab, lines: &str) -> Vec<String> {
    let commands = lines.lines().filter_map(|line| line.trim().strip_prefix("burgers"));
    commands.map(|arguments| run(lab, arguments)).collect()
}

fn run(lab: &Lab, arguments: &str) -> String {
    let first = words(arguments).into_iter().next().unwrap_or_default();
    let opens_window =
        !COMMANDS.iter().chain(&["help", "--help", "--version"]).any(|&name| name == first);
    if opens_window {
        if WINDOW_CANNOT_OPEN {
            let said = lab.exits(1, arguments).err;
            assert!(said.contains("`burgers run`") && !said.contains("panicked"), "{said}");
        }
        return String::new();
    }
    // Both streams go down one pipe, so that warnings and tables come in a terminal's order.
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut child =
        lab.command(arguments).stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
    let mut printed = String::new();
    reader.read_to_string(&mut printed).unwrap();
    let expected = match arguments.rsplit_once("# ") {
        Some((_, comment)) if comment.starts_with("blows up") => 1,
        Some((_, comment)) if comment.starts_with("refused") => 2,
        _ => 0,
    };
    assert_eq!(child.wait().unwrap().code(), Some(expected), "burgers{arguments}\n{printed}");
    printed
}

/// The words and numbers of a line, without its spacing and punctuation.
fn tokens(line: &str) -> Vec<&str> {
    let parts = line.split(|c: char| c.is_whitespace() || ",;:()".contains(c));
    parts.map(|part| part.trim_end_matches('.')).filter(|part| !part.is_empty()).collect()
}

/// Whether two decimals are as near as two processors' roundings of one value would be.
fn is_same_decimal(shown: &str, printed: &str) -> Option<bool> {
    /// One in the last digit of a number as short as 0.01 is no matter of rounding.
    const LARGEST_SHARE: f64 = 0.02;
    /// A number written to every digit differs in several of them.
    const SMALLEST_SHARE: f64 = 1e-11;
    let [shown, printed] = [shown, printed].map(|text| text.replace('−', "-"));
    let (digits, exponent) = shown.split_once('e').unwrap_or((&shown, "0"));
    let decimals = i32::try_from(digits.split_once('.')?.1.len()).ok()?;
    let last_digit = 10f64.powi(exponent.parse::<i32>().ok()? - decimals);
    let (shown, printed) = (shown.parse::<f64>().ok()?, printed.parse::<f64>().ok()?);
    let allowed =
        (1.5 * last_digit).clamp(SMALLEST_SHARE * shown.abs(), LARGEST_SHARE * shown.abs());
    Some((shown - printed).abs() <= allowed)
}

fn is_same_line(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        (["…", rest @ ..], _) => (0..=printed.len()).any(|at| is_same_line(rest, &printed[at..])),
        ([word, shown @ ..], [other, printed @ ..]) => {
            (word == other || is_same_decimal(word, other) == Some(true))
                && is_same_line(shown, printed)
        }
        _ => shown.is_empty() && printed.is_empty(),
    }
}

/// The first line of `shown` that `printed` lacks, or has out of order.
fn first_missing<'a>(shown: &'a str, printed: &str) -> Option<&'a str> {
    let mut printed = printed.lines();
    let mut lines = shown.lines().filter(|line| !matches!(tokens(line)[..], [] | ["…"]));
    lines.find(|line| !printed.any(|other| is_same_line(&tokens(line), &tokens(other))))
}

#[test]
fn the_commands_in_the_manual_work_and_print_what_it_shows() {
    let pages = files_in(".").chain(files_in("docs"));
    let (mut checked, mut faults) = (0, Vec::new());
    for page in pages.filter(|path| path.extension().is_some_and(|ending| ending == "md")) {
        let text = fs::read_to_string(&page).unwrap().replace('\r', "").replace("\\\n", " ");
        let lab = lab_with_examples();
        let (mut commands, mut printed) = ("", None);
        let parts: Vec<_> = text.split("```").collect();
        for [prose, block] in parts.as_chunks().0 {
            let (heading, body) = block.split_once('\n').unwrap();
            let just_printed = printed.take();
            if let Some((_, name)) = heading.split_once(' ') {
                lab.write(name, body);
            } else if heading == "sh" {
                (commands, printed) = (body, Some(run_all(&lab, body).concat()));
            } else if let ("text", "", Some(printed)) = (heading, prose.trim(), just_printed) {
                checked += 1;
                if let Some(line) = first_missing(body, &printed) {
                    faults.push(format!(
                        "{} shows this line:\n{line}\n\nBut the commands above it:\n{commands}\nprint this:\n{printed}",
                        page.display()
                    ));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n----------\n"));
    assert!(checked > 0);
}

#[test]
fn shown_output_may_differ_only_by_rounding_and_what_it_leaves_out() {
    let printed = "note: k = 0.01.\nftcs  200  1.2345e-3  2.00  0.0071\ndispersion −5.63e-5: lags";
    for shown in ["ftcs 200 1.2346e-3 1.99 …", "note: …\n…\ndispersion −5.62e-5: lags"] {
        assert_eq!(first_missing(shown, printed), None);
    }
    for wrong in [
        "note: k = 0.02.",
        "ftcs 201 …",
        "ftcs 200 1.2347e-3 …",
        "ftcs 200 1.2345e-4 …",
        "ftcs 200 1.2345e-3 2.00",
        "dispersion 5.63e-5: lags",
        "dispersion −5.63e-5: leads",
        "ftcs …\nnote: …",
    ] {
        assert_eq!(first_missing(wrong, printed), wrong.lines().last());
    }
}

#[test]
fn the_examples_in_the_help_work() {
    for command in COMMANDS.into_iter().chain([""]) {
        let help = Lab::new().run(&format!("{command} --help")).out;
        let examples = help.split_once("Example").unwrap().1;
        assert!(!run_all(&lab_with_examples(), examples).is_empty(), "{command}");
    }
}

//! Tables that hold one time after another: between blank lines, under labels, or in Tecplot zones.
//!
//! `without_labels` first takes out the lines that are not rows, and keeps the times that they give.
//! After the rows are read, `split` starts a new block at each gap where x turns back or the label
//! changes. Blocks with no gaps between them are found by their repeated x.

use std::borrow::Cow;
use std::collections::HashSet;

use super::cells::{self, comment, number};
use super::labels::{self, time_of_label};
use super::{Point, Profile, key};

/// A time, and the line that gives it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Label {
    line: usize,
    time: f64,
}

/// Whether a line is what gnuplot or Grace puts after a block.
pub(super) fn is_terminator(line: &str) -> bool {
    matches!(line.trim(), "e" | "&" | "end" | "END" | "EOD" | "EOF")
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || ",;|=:\"()".contains(c))
        .filter(|word| !word.is_empty())
}

fn starts_with_keyword(line: &str, keyword: &str) -> bool {
    line.contains('=') && words(line).next().is_some_and(|word| word.eq_ignore_ascii_case(keyword))
}

/// Whether a line is neither a header nor a row, either of which may mention a time too.
fn stands_apart(line: &str) -> bool {
    let numbers = words(line).filter(|word| number(word).is_some()).count();
    2 * numbers <= words(line).count() && !words(line).any(|word| word.eq_ignore_ascii_case("x"))
}

fn starts_like_a_row(line: &str) -> bool {
    line.trim_start().starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
}

/// The text with its labels and Tecplot's keywords blanked, so that only a table is left.
pub(super) fn without_labels(text: &str) -> (Cow<'_, str>, Vec<Label>) {
    /// A line with more words than this that gives one time is a title, even if it mentions x.
    const MOST_NAMES: usize = 4;
    let mut labels = Vec::new();
    // Each edit is the number of a line and the text that replaces it.
    let mut edits: Vec<(usize, String)> = Vec::new();
    let mut lines = text.lines().zip(1..).peekable();
    let mut variables = 0;
    while let Some((line, at)) = lines.next() {
        if starts_like_a_row(line) {
            continue;
        }
        // Tecplot's records may run on over several lines.
        let mut record = |goes_on: fn(&str) -> bool| {
            let mut whole = line.to_owned();
            edits.push((at, String::new()));
            while let Some((more, at)) = lines.next_if(|(more, _)| goes_on(more.trim())) {
                whole.extend([" ", more]);
                edits.push((at, String::new()));
            }
            whole
        };
        if starts_with_keyword(line, "variables") {
            let names = variable_names(&record(|more| more.starts_with('"')));
            variables = names.len();
            if let Some((_, header)) = edits.last_mut() {
                *header = format!("# {}", names.join(" "));
            }
        } else if starts_with_keyword(line, "zone") || line.trim().eq_ignore_ascii_case("zone") {
            let zone = record(|more| more.contains('=')).to_lowercase();
            if let Some(time) = time_of_zone(&zone) {
                labels.push(Label { line: at, time });
            }
            if words(&zone).any(|word| word == "block") {
                let (first_edit, mut values) = (edits.len(), Vec::new());
                while let Some((line, at)) = lines.next_if(|(line, _)| starts_like_a_row(line)) {
                    values.extend(words(line));
                    edits.push((at, String::new()));
                }
                if let Some((_, rows)) = edits.get_mut(first_edit) {
                    *rows = by_points(values, variables);
                }
            }
        } else if let Some(time) = time_of_label(comment(line).unwrap_or(line).trim()) {
            let is_comment = comment(line).is_some();
            if is_comment || stands_apart(line) || line.split_whitespace().count() > MOST_NAMES {
                labels.push(Label { line: at, time });
            }
            if !is_comment && stands_apart(line) {
                edits.push((at, String::new()));
            }
        } else if is_terminator(line) {
            edits.push((at, String::new()));
        }
    }
    if edits.is_empty() {
        return (text.into(), labels);
    }
    (edited(text, edits, &mut labels).into(), labels)
}

/// The text with some lines replaced. A zone in blocks becomes more lines than it was, so the
/// labels after it are moved down.
fn edited(text: &str, edits: Vec<(usize, String)>, labels: &mut [Label]) -> String {
    let mut edited = String::with_capacity(text.len());
    let (mut edits, mut labels) = (edits.into_iter().peekable(), labels.iter_mut().peekable());
    let mut added = 0;
    for (line, at) in text.lines().zip(1..) {
        if let Some(label) = labels.next_if(|label| label.line == at) {
            label.line += added;
        }
        match edits.next_if(|edit| edit.0 == at) {
            Some((_, replacement)) => {
                added += replacement.matches('\n').count();
                edited += &replacement;
            }
            None => edited += line,
        }
        edited.push('\n');
    }
    edited
}

/// The names in Tecplot's `VARIABLES = "x" "u"`, each as one word.
fn variable_names(record: &str) -> Vec<String> {
    let list = record.split_once('=').unwrap_or_default().1;
    if list.contains('"') {
        list.split('"').skip(1).step_by(2).map(|name| name.trim().replace(' ', "_")).collect()
    } else {
        words(&list.replace('\'', " ")).map(str::to_owned).collect()
    }
}

/// A zone's own `T` is its title, which may or may not give a time.
fn time_of_zone(zone: &str) -> Option<f64> {
    let stated =
        zone.find("solutiontime").and_then(|at| labels::times(&zone[at..]).first().copied());
    let title = zone.split(['"', '\'']).nth(1).unwrap_or_default().trim();
    let decimal = || cells::number(title).filter(|time| title.contains('.') && time.is_finite());
    stated.or_else(|| time_of_label(title)).or_else(decimal)
}

/// Rows from a zone that lists each variable in turn. Values that do not divide evenly are left
/// as one row, which is then refused.
fn by_points(values: Vec<&str>, variables: usize) -> String {
    if variables == 0 || !values.len().is_multiple_of(variables) {
        return values.join(" ");
    }
    let count = values.len() / variables;
    let row =
        |point| values.iter().skip(point).step_by(count).copied().collect::<Vec<_>>().join(" ");
    (0..count).map(row).collect::<Vec<_>>().join("\n")
}

/// One profile for each block of rows that have no time of their own. `expects_several` says that
/// the user gives several times.
pub(super) fn split(
    profile: Profile,
    labels: &[Label],
    has_x: bool,
    expects_several: bool,
) -> Vec<Profile> {
    let points = &profile.points[..];
    // The time of a label that stands between this point and the one before it.
    let label_of = |index: usize| {
        let above =
            labels[..labels.partition_point(|label| label.line < points[index].line)].last();
        above
            .filter(|label| index == 0 || label.line > points[index - 1].line)
            .map(|label| label.time)
    };
    let mut starts = vec![0];
    let mut current = label_of(0);
    for index in (1..points.len()).filter(|&index| points[index].line > points[index - 1].line + 1)
    {
        // The elements of one time may also stand apart, but their x goes on from the last.
        let [first, last, next] =
            [starts[starts.len() - 1], index - 1, index].map(|at| points[at].x);
        let restarts = !has_x || (next - last) * (last - first) < 0.0;
        let label = label_of(index);
        if restarts || label.zip(current).is_some_and(|(new, old)| new != old) {
            starts.push(index);
            current = label;
        }
    }
    let mut times: Option<Vec<f64>> = starts.iter().map(|&start| label_of(start)).collect();
    // The same label over every block is a setting, such as the last time.
    if let Some([first, later @ ..]) = times.as_deref()
        && !later.is_empty()
        && later.iter().all(|time| time == first)
    {
        times = None;
    }
    if times.is_none() && !are_times(points, &starts, has_x, expects_several) {
        starts.truncate(1);
        times = label_of(0).map(|time| vec![time]);
    }
    if has_x
        && starts.len() == 1
        && let Some(period) = period(points)
    {
        (starts, times) = ((0..points.len()).step_by(period).collect(), None);
    }
    if starts.len() == 1 {
        return vec![Profile { t: times.map(|times| times[0]), ..profile }];
    }
    let block = |(index, points): (usize, &[Point])| Profile {
        t: times.as_ref().map(|times| times[index]),
        points: points.to_vec(),
        ..profile
    };
    pieces(points, &starts).enumerate().map(block).collect()
}

/// The blocks that begin at `starts`.
fn pieces<'a>(points: &'a [Point], starts: &'a [usize]) -> impl Iterator<Item = &'a [Point]> {
    let ends = starts[1..].iter().copied().chain([points.len()]);
    starts.iter().zip(ends).map(|(&start, end)| &points[start..end])
}

fn is_ordered(points: &[Point]) -> bool {
    points.is_sorted_by(|a, b| a.x <= b.x) || points.is_sorted_by(|a, b| a.x >= b.x)
}

/// Whether blocks with no labels are times, and not one curve with blank lines in it.
fn are_times(points: &[Point], starts: &[usize], has_x: bool, expects_several: bool) -> bool {
    let repeats_x = || {
        let mut seen = HashSet::new();
        !points.iter().all(|point| seen.insert(key(point.x)))
    };
    starts.len() > 1
        && pieces(points, starts).all(|block| block.len() > 1 && is_ordered(block))
        && (!has_x || expects_several || repeats_x())
}

/// The length of blocks that nothing separates, but that have the same x and another u.
fn period(points: &[Point]) -> Option<usize> {
    let first = points[0].x;
    let period =
        (2..points.len()).find(|&at| points[at].x == first && points[at - 1].x != first)?;
    let mut pairs = points.iter().zip(&points[period..]);
    let repeats = points.len().is_multiple_of(period) && pairs.clone().all(|(a, b)| a.x == b.x);
    (repeats && is_ordered(&points[..period]) && pairs.any(|(a, b)| a.u != b.u)).then_some(period)
}

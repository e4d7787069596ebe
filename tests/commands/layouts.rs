//! A known field, saved in random layouts, is scored rightly, warned about or refused.
//!
//! Set `PROPTEST_CASES` to try more.

use std::fs::File;

use ndarray::{Array1, Array2, ShapeBuilder};
use ndarray_npy::{NpzWriter, write_npy};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::lab::{Lab, Outcome};
use crate::misread::wood;
use crate::sheet::Sheet;

const CASES: usize = 120;

/// The flags of a problem, its domain and its solution.
type Known = (&'static str, [f64; 2], fn(f64, f64) -> f64);

const KNOWN: [Known; 3] = [
    ("--problem wood", [0.0, 1.0], |x, t| wood(x, t, 0.1)),
    ("--problem wood --domain -1,1 --boundary periodic", [-1.0, 1.0], |x, t| wood(x, t, 0.1)),
    // On the line no x is out of bounds, so nothing is caught that way.
    ("--initial x+0.3 --boundary line --nu 0", [0.0, 1.0], |x, t| (x + 0.3) / (1.0 + t)),
];

struct Dice(TestRng);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }
}

/// One direction of the field.
struct Axis {
    name: &'static str,
    values: Vec<f64>,
}

/// The values, with either t or x along the rows.
struct Field {
    rows: Axis,
    columns: Axis,
    u: Array2<f64>,
}

/// What the user must add to the command.
struct Saved {
    has_times: bool,
    flags: &'static str,
}

impl Field {
    fn random(dice: &mut Dice, (_, [a, b], solution): Known) -> Self {
        let places = 5 + dice.below(20);
        let times = if dice.one_in(3) { places } else { 1 + dice.below(12) };
        // Nodes, cell centres, or nodes without the right end.
        let (offset, cells) = dice.pick(&[(0.0, places - 1), (0.5, places), (0.0, places)]);
        let x = (0..places).map(|j| a + (b - a) * (j as f64 + offset) / cells as f64);
        let (first, last) = (dice.pick(&[0.0, 0.0, 0.25]), dice.pick(&[0.5, 1.0, 2.0]));
        let t = (0..times).map(|n| match times {
            1 => last,
            _ => first + (last - first) * n as f64 / (times - 1) as f64,
        });
        let mut axes =
            [("t", t.collect::<Vec<_>>()), ("x", x.collect())].map(|(name, mut values)| {
                if dice.one_in(5) {
                    values.reverse();
                }
                Axis { name, values }
            });
        dice.shuffle(&mut axes);
        let [rows, columns] = axes;
        let shape = (rows.values.len(), columns.values.len()).set_f(dice.one_in(2));
        let u = Array2::from_shape_fn(shape, |(row, column)| {
            let (row, column) = (rows.values[row], columns.values[column]);
            if rows.name == "x" { solution(row, column) } else { solution(column, row) }
        });
        Self { rows, columns, u }
    }

    fn times(&self) -> &[f64] {
        if self.rows.name == "t" { &self.rows.values } else { &self.columns.values }
    }

    fn save(&self, dice: &mut Dice, lab: &Lab) -> Saved {
        let (lines, saved) = match dice.below(5) {
            0 => self.points(dice),
            1 => self.blocks(dice),
            2 | 3 => self.wide_table(dice),
            _ => return self.arrays(dice, lab),
        };
        let separator = dice.pick(&[",", " ", "\t", ";"]);
        lab.write("data", lines.iter().map(|line| line.join(separator) + "\n").collect::<String>());
        saved
    }

    /// A row for each point, with its columns in any order.
    fn points(&self, dice: &mut Dice) -> (Vec<Vec<String>>, Saved) {
        let mut order = [0, 1, 2];
        dice.shuffle(&mut order);
        let line = |cells: [String; 3]| order.map(|cell| cells[cell].clone()).to_vec();
        let point = |((row, column), &u): ((usize, usize), &f64)| {
            line([self.rows.values[row], self.columns.values[column], u].map(|v| v.to_string()))
        };
        let mut lines: Vec<_> = self.u.indexed_iter().map(point).collect();
        if dice.one_in(2) {
            dice.shuffle(&mut lines);
        }
        if dice.one_in(2) {
            lines.insert(0, line([self.rows.name, self.columns.name, "u"].map(str::to_owned)));
        }
        (lines, Saved { has_times: true, flags: "" })
    }

    /// A block for each time, with or without its label, its x and a blank line.
    fn blocks(&self, dice: &mut Dice) -> (Vec<Vec<String>>, Saved) {
        let (x, u) = match self.rows.name {
            "t" => (&self.columns.values, self.u.view()),
            _ => (&self.rows.values, self.u.t()),
        };
        let [has_times, has_x, has_gaps] = [(); 3].map(|()| !dice.one_in(3));
        let mut lines = Vec::new();
        for (t, profile) in self.times().iter().zip(u.rows()) {
            if has_times {
                lines.push(vec![format!("# t = {t}")]);
            }
            for (x, u) in x.iter().zip(profile) {
                lines.push([x, u][usize::from(!has_x)..].iter().map(|v| v.to_string()).collect());
            }
            if has_gaps {
                lines.push(Vec::new());
            }
        }
        (lines, Saved { has_times, flags: "" })
    }

    /// A matrix, with or without its coordinates down the side and along the top.
    fn wide_table(&self, dice: &mut Dice) -> (Vec<Vec<String>>, Saved) {
        let (has_side, has_top) = (dice.one_in(2), dice.one_in(2));
        let line = |side: String, cells: Vec<String>| {
            has_side.then_some(side).into_iter().chain(cells).collect::<Vec<_>>()
        };
        let rows = self.rows.values.iter().zip(self.u.rows());
        let mut lines: Vec<_> = rows
            .map(|(side, u)| line(side.to_string(), u.iter().map(f64::to_string).collect()))
            .collect();
        if has_side && dice.one_in(4) {
            dice.shuffle(&mut lines);
        }
        let has_top_values = has_top && has_side && !dice.one_in(3);
        if has_top {
            let heading = |(index, value): (usize, &f64)| {
                if has_top_values { value.to_string() } else { format!("u{index}") }
            };
            // pandas leaves the corner empty.
            let corner = if dice.one_in(3) { "" } else { self.rows.name };
            let headings = self.columns.values.iter().enumerate().map(heading).collect();
            lines.insert(0, line(corner.to_owned(), headings));
        }
        let has_times = if self.rows.name == "t" { has_side } else { has_top_values };
        let flags = match (has_side, self.rows.name) {
            _ if has_top || dice.one_in(3) => "",
            (false, _) => "--columns u...",
            (true, "t") => "--columns t,u...",
            (true, _) => "--columns x,u...",
        };
        (lines, Saved { has_times, flags })
    }

    /// An NPY file, or an NPZ file with any of its coordinates.
    fn arrays(&self, dice: &mut Dice, lab: &Lab) -> Saved {
        let mut saved = Saved { has_times: false, flags: "" };
        if dice.one_in(3) {
            write_npy(lab.path("data"), &self.u).unwrap();
            return saved;
        }
        let mut writer = NpzWriter::new(File::create(lab.path("data")).unwrap());
        writer.add_array("u", &self.u).unwrap();
        for axis in [&self.rows, &self.columns] {
            if dice.one_in(2) {
                writer.add_array(axis.name, &Array1::from(axis.values.clone())).unwrap();
                saved.has_times |= axis.name == "t";
            }
        }
        writer.finish().unwrap();
        saved
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fate {
    Right,
    Warned,
    Refused,
}

/// Any flags that a warning names are tried, and must score the field rightly.
fn fate(lab: &Lab, command: &str, points: usize) -> Result<Fate, String> {
    let Outcome { status, out, err } =
        lab.command(&format!("{command} --overall --csv -")).output().unwrap().into();
    if status == Some(2) {
        return Ok(Fate::Refused);
    }
    let failure = || Err(format!("{command}\n{err}{out}"));
    if status != Some(0) {
        return failure();
    }
    let row = &Sheet::parse(&out).rows[0];
    if row.number("points") == points as f64 && row.number("linf") < 1e-9 {
        return if err.contains("far better") { failure() } else { Ok(Fate::Right) };
    }
    // A later flag overrides an earlier one.
    let named = err.split_once("misread: ").and_then(|(_, rest)| rest.split_once(" fits far"));
    if let Some((changes, _)) = named
        && changes.split(" with ").all(|change| change.starts_with("--"))
        && fate(lab, &format!("{command} {}", changes.replace(" with ", " ")), points)?
            != Fate::Right
    {
        return failure();
    }
    if err.contains("warning: ") { Ok(Fate::Warned) } else { failure() }
}

#[test]
fn no_layout_is_scored_wrongly_in_silence() {
    let cases = std::env::var("PROPTEST_CASES").map_or(CASES, |count| count.parse().unwrap());
    let (lab, mut dice) = (Lab::new(), Dice(TestRng::deterministic_rng(RngAlgorithm::ChaCha)));
    let (mut fates, mut failures) = (Vec::new(), Vec::new());
    for _ in 0..cases {
        let known = dice.pick(&KNOWN);
        let field = Field::random(&mut dice, known);
        let Saved { has_times, flags } = field.save(&mut dice, &lab);
        let mut command = format!("compare data {} {flags}", known.0);
        if !has_times {
            let ends = [field.times()[0], field.times()[field.times().len() - 1]];
            command += &format!(" --times {}..{}", ends[0].min(ends[1]), ends[0].max(ends[1]));
        }
        match fate(&lab, &command, field.u.len()) {
            Ok(fate) => fates.push(fate),
            Err(said) => {
                let bytes = std::fs::read(lab.path("data")).unwrap();
                let start = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]);
                failures.push(format!(
                    "{} by {}, {:?}: {start:?}\n{said}",
                    field.rows.name,
                    field.columns.name,
                    field.u.dim()
                ));
            }
        }
    }
    let counts = [Fate::Right, Fate::Warned, Fate::Refused]
        .map(|fate| (fate, fates.iter().filter(|other| **other == fate).count()));
    println!("{counts:?}");
    assert!(failures.is_empty(), "{} of {cases}:\n{}", failures.len(), failures.join("\n"));
    // Refusing everything would pass too.
    assert!(counts[0].1 > cases / 4, "{counts:?}");
}

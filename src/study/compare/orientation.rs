//! The other ways to turn values that their file gave no x, or no t.

use crate::io::data::{Hints, Point, Profile, Results, Shape};

/// What the rows and columns of a bare matrix are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum BareMatrix {
    #[default]
    AsRead,
    Transposed,
    /// The first column is x, and each other column is one time.
    XFirst,
    /// The first column is t.
    TFirst,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Orientation {
    matrix: BareMatrix,
    reverses_x: bool,
    reverses_t: bool,
}

impl Orientation {
    /// Those that the file and the flags leave open, simplest first.
    pub fn all_open(Results { profiles, has_x, .. }: &Results, hints: &Hints) -> Vec<Self> {
        let lacks_times = profiles.len() > 1 && profiles[0].t.is_none();
        let width = profiles[0].points.len();
        let is_matrix = width > 1 && profiles.iter().all(|profile| profile.points.len() == width);
        let mut matrices = vec![BareMatrix::AsRead];
        if lacks_times && !has_x && is_matrix && !hints.names_axes() {
            matrices.push(BareMatrix::Transposed);
            if profiles.iter().all(|profile| profile.points[0].u.is_finite()) {
                matrices.extend([BareMatrix::XFirst, BareMatrix::TFirst]);
            }
        }
        let choices = |is_open: bool| if is_open { &[false, true][..] } else { &[false] };
        let mut all = Vec::new();
        for &reverses_t in choices(lacks_times) {
            for &reverses_x in choices(!has_x) {
                all.extend(matrices.iter().map(|&matrix| Self { matrix, reverses_x, reverses_t }));
            }
        }
        all
    }

    pub fn turn(self, results: &Results) -> Results {
        let (rows, mut turned) = (&results.profiles, results.clone());
        let column = |index: usize| {
            let point = |(number, row): (usize, &Profile)| {
                let x =
                    if self.matrix == BareMatrix::XFirst { row.points[0].u } else { number as f64 };
                Point { x, ..row.points[index] }
            };
            Profile { points: rows.iter().enumerate().map(point).collect(), ..rows[0] }
        };
        match self.matrix {
            BareMatrix::AsRead => {}
            BareMatrix::Transposed => {
                turned.profiles = (0..rows[0].points.len()).map(column).collect()
            }
            BareMatrix::XFirst => {
                turned.profiles = (1..rows[0].points.len()).map(column).collect();
                turned.has_x = true;
            }
            BareMatrix::TFirst => {
                for profile in &mut turned.profiles {
                    profile.t = Some(profile.points.remove(0).u);
                }
            }
        }
        if self.reverses_x {
            for profile in &mut turned.profiles {
                profile.points.reverse();
            }
        }
        if self.reverses_t {
            turned.profiles.reverse();
        }
        turned
    }

    /// The flags that ask for it, and then any reversals, which have none.
    pub fn changes(self, results: &Results) -> Vec<&'static str> {
        let is_batch = results.profiles[0].member.is_some();
        let mut changes = match (self.matrix, results.shape) {
            (BareMatrix::AsRead, _) => vec![],
            (BareMatrix::Transposed, Shape::Arrays) if is_batch => vec!["--axes member,x,t"],
            (BareMatrix::Transposed, Shape::Arrays | Shape::Rows) => vec!["--axes x,t"],
            (BareMatrix::Transposed, Shape::Labelled | Shape::Points) => vec!["--axes t,x"],
            (BareMatrix::XFirst, _) => vec!["--columns x,u..."],
            (BareMatrix::TFirst, _) => vec!["--columns t,u..."],
        };
        if self.reverses_x {
            changes.push("the reverse order in x");
        }
        if self.reverses_t {
            changes.push("the reverse order in t");
        }
        changes
    }

    /// Sentences that say what to do about its reversals, each after a space.
    pub fn advice(self) -> String {
        let mut advice = String::new();
        if self.reverses_x {
            advice += " Reverse the values, or save their x with them.";
        }
        if self.reverses_t {
            advice += " List --times from the last to the first.";
        }
        advice
    }
}

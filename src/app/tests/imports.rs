//! Results from elsewhere, as a user brings them in.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Dropped, User};
use crate::app::message::Message;
use crate::scenario::{Key, View};
use crate::testing::assert_near;

fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/results").join(name)
}

impl User {
    fn largest_error_of_the_data(&self) -> f64 {
        self.app().workers.frame().unwrap().compared.as_ref().unwrap().files[0].overall.norms[2]
    }

    fn sees_curve(&self, label: &str) -> bool {
        self.figure().legend().iter().any(|entry| entry.text == label)
    }
}

#[test]
fn an_unclear_file_is_laid_out_in_the_preview_and_then_plays_beside_the_schemes() {
    let mut user = User::with(&fs::read_to_string(sample("wood.toml")).unwrap());
    user.drop_file(&sample("wide_no_header.txt"));
    user.click("x, then a column for each time");
    user.click("Compare");
    assert!(user.app().imports.files.is_empty());
    user.type_in("Times", "0..0.75");
    user.click("Compare");
    assert!(user.app().playback.is_playing() && user.shown().problem.t_end == 0.75);
    assert!(user.largest_error_of_the_data() < 1e-8);

    user.send(Message::Scrub(0.3));
    assert_eq!(user.snapshot().t, 0.25);
    user.send(Message::Step(1));
    assert_eq!(user.snapshot().t, 0.5);
    assert!(user.sees_curve("wide_no_header.txt") && user.figure().legend().len() == 4);
    user.send(Message::Seek(0.45));
    assert!(user.sees_curve("wide_no_header.txt at t = 0.5"));

    user.send(Message::View(View::Errors));
    assert!(user.sees_curve("wide_no_header.txt"));
    user.send(Message::View(View::SpaceTime));
    let first = user.figure().panels().next().unwrap().clone();
    assert!(first.title == "wide_no_header.txt" && first.map.is_some());
}

#[test]
fn a_run_of_a_batch_starts_the_problem_and_its_wrong_viscosity_is_put_right() {
    let mut user = User::with("boundary = 'periodic'");
    user.drop_file(&sample("batch_centres.h5"));
    user.click("Layout…");
    user.type_in("Member", "2");
    user.click("Start from the data's first time");
    user.click("Compare");
    user.send(Message::Seek(0.1));
    assert_eq!((user.shown().nu, user.app().imports.files.len()), (0.1, 1));
    assert!(user.sees_curve("batch_centres.h5, run 2") && user.sees("about 0.1/π"));
    user.send(Message::edit(Key::Nu, "0.1/pi"));
    assert!(user.largest_error_of_the_data() < 1e-6 && !user.sees("about 0.1/π"));
}

#[test]
fn a_folder_or_files_that_are_dropped_together_are_one_run() {
    for is_folder in [true, false] {
        let mut user = User::with("initial = 'x'\nboundary = 'line'");
        let folder = user.path("steps");
        fs::create_dir(&folder).unwrap();
        let mut files = Vec::new();
        for (step, t) in [(10, 1.0), (0, 0.0), (5, 0.5)] {
            let path = folder.join(format!("u_{step}.txt"));
            fs::write(&path, format!("0 0\n1 {}\n", 1.0 / (1.0 + t))).unwrap();
            files.push(path);
        }
        if is_folder {
            user.drop_file(&folder);
        } else {
            let last = files.pop().unwrap();
            for path in files {
                user.harness.input_mut().dropped_files.push(Arc::new(Dropped(path)));
            }
            user.drop_file(&last);
        }
        user.type_in("Times", "0..1");
        user.click("Compare");
        let imported = &user.app().imports.files;
        assert_eq!((imported.len(), imported[0].opened.profiles.len()), (1, 3));
        assert!(user.largest_error_of_the_data() < 1e-9);
    }
}

#[test]
fn several_files_are_several_curves_with_an_order() {
    let mut user = User::with("initial = '2'\nboundary = 'periodic'");
    for cells in [4, 8] {
        let h = 1.0 / f64::from(cells);
        let rows = (0..cells).map(|node| format!("0.5,{},{}\n", h * f64::from(node), 2.0 + h * h));
        let path = user.path(&format!("{cells}.csv"));
        fs::write(&path, "t,x,u\n".to_owned() + &rows.collect::<String>()).unwrap();
        user.drop_file(&path);
    }
    assert!(user.sees_curve("4.csv") && user.sees_curve("8.csv") && user.sees("L₂ order 2.00"));
    assert_near(user.largest_error_of_the_data(), 1.0 / 16.0, 1e-9);
}

#[test]
fn a_better_reading_is_named_and_no_export_replaces_the_results() {
    let mut user = User::with("problem = 'wood'");
    let path = user.path("twice.csv");
    let data = fs::read(sample("../misread/twice.csv")).unwrap();
    fs::write(&path, &data).unwrap();
    let ramp = [(Key::Initial, "x"), (Key::Boundary, "line")];
    for (key, text) in ramp {
        user.send(Message::edit(key, text));
    }
    user.drop_file(&path);
    user.send(Message::Seek(0.5));
    assert!(user.sees("convection twice as strong fits far better"));
    user.click("CSV…");
    user.send(Message::Path(Some(path.clone())));
    assert!(user.sees("being compared") && fs::read(&path).unwrap() == data);
}

#[test]
fn an_npz_brings_its_own_problem() {
    let mut user = User::new();
    let path = user.path("a.npz");
    let words = "burgers exact --problem basdevant --nu 0.5 --cells 8 --times 0.1 -q --npz";
    crate::cli::execute(words.split(' ').chain(path.to_str()));
    user.drop_file(&path);
    assert!(user.shown().nu == 0.5 && user.shown().problem.domain.a == -1.0);
    assert!(user.largest_error_of_the_data() < 1e-12);
}

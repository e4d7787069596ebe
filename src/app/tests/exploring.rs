//! Nothing is lost, and nothing runs away.

use std::time::Instant;

use egui::{Key, Modifiers};

use super::{FOR_EVER, User};
use crate::app::message::Message;
use crate::app::{launch, settings};
use crate::scenario::{Key as Setting, View};
use crate::scheme::Verdict;
use crate::study::slider_bands::SliderKind;
use crate::testing::assert_near;

fn verdicts(user: &User) -> Vec<Verdict> {
    let reports = &user.app().workers.diagnostics.as_ref().unwrap().reports;
    reports.iter().map(|(report, _)| report.assessment.verdict).collect()
}

fn choose_preset(user: &mut User, name: &str) {
    user.click("Preset");
    user.click(name);
}

#[test]
fn a_drag_is_one_step_of_undo_and_a_change_of_view_is_none() {
    let mut user = User::new();
    user.slide("Viscosity ν", 0.45);
    let dragged = user.shown().nu;
    user.enter("Cells", "50");
    user.click("Stability");
    user.press_with_ctrl(Key::Z);
    assert_eq!(
        (user.shown().nu, user.shown().grid.cells, user.app().view),
        (dragged, 200, View::Stability)
    );
    user.click("Edit");
    user.menu(&["Undo"]);
    assert!(*user.shown() == launch::default_scenario().unwrap() && !user.app().undo.can_undo());
    user.harness.key_press_modifiers(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    user.settle();
    assert_eq!(user.shown().nu, dragged);
    user.enter("k", "0.0001");
    assert!(!user.app().undo.can_redo());
}

#[test]
fn a_preset_keeps_the_schemes_and_a_typed_problem_comes_back() {
    let mut user = User::with("scheme = 'lax-wendroff, godunov'\ntimes = [0.3]");
    user.click("Edit…");
    user.type_in("Initial data", "x(1 - x)^2");
    user.click("Done");
    let typed = user.shown().clone();
    choose_preset(&mut user, "Basdevant benchmark");
    assert_eq!(user.shown().schemes, typed.schemes);
    assert!(!verdicts(&user).contains(&Verdict::Unstable));
    user.press_with_ctrl(Key::Z);
    assert_eq!((user.shown(), user.snapshot().t), (&typed, 0.3));

    choose_preset(&mut user, "Shock");
    let mut next_day = User::new();
    settings::read(&settings::write(user.app()), true)
        .into_iter()
        .for_each(|message| next_day.send(message));
    assert!(!next_day.app().undo.can_undo());
    choose_preset(&mut next_day, "u(x, 0) = x(1 − x)^2");
    assert_eq!(*next_day.shown(), typed);
}

#[test]
fn a_preset_brings_its_own_scheme_until_one_is_chosen() {
    let mut user = User::new();
    choose_preset(&mut user, "Shock");
    assert_eq!(user.curves()[0], "Godunov");
    let mut user = User::with("scheme = 'hopf-cole-explicit'");
    choose_preset(&mut user, "Shock");
    user.click("Use Godunov");
    assert_eq!(verdicts(&user), [Verdict::Stable]);
}

#[test]
fn a_deleted_scheme_is_undeleted() {
    let mut user = User::with("times = [0.1]");
    user.send(Message::new_scheme());
    user.send(Message::DeleteScheme);
    user.press_with_ctrl(Key::Z);
    assert_eq!((user.app().own_schemes.all.len(), user.shown().schemes.len()), (1, 2));
}

#[test]
fn a_saved_file_is_among_the_recent_ones() {
    let mut user = User::with("nu = 0.02\ntimes = [0.1]");
    user.menu(&["File", "Save scenario"]);
    user.give_path("homework.toml");
    choose_preset(&mut user, "Shock");
    user.menu(&["File", "Open recent", "homework.toml"]);
    assert_eq!(user.shown().nu, 0.02);
}

#[test]
fn keep_stable_moves_k_down_and_back_until_k_is_set_by_hand() {
    let mut user = User::with("times = [1]");
    user.enter("ν", "0.03");
    assert!(user.sees("blew up"));
    user.click("Keep k stable");
    // 0.9 of h²/2ν, to two digits.
    assert_eq!((user.shown().k, verdicts(&user)), (3.7e-4, vec![Verdict::Stable]));
    assert!(!user.sees("blew up") && user.curve().norms.unwrap().linf < 0.01);
    let bands = &user.app().workers.diagnostics.as_ref().unwrap().bands[SliderKind::Nu as usize];
    assert_eq!(bands.last().unwrap().verdict, Verdict::Stable);

    user.click("Stability");
    user.slide("Spacing h", 0.55);
    assert!(user.shown().k < 1e-4 && verdicts(&user) == [Verdict::Stable]);
    user.enter("Cells", "100");
    assert_eq!(user.shown().k, 5e-4);
    user.enter("k", "0.01");
    assert!(user.shown().k == 0.01 && !user.app().document.step_control.is_locked());
    user.click("Keep stable");
    assert_eq!(user.shown().k, 0.0015);
}

#[test]
fn a_fix_that_sets_k_leaves_keep_stable_on() {
    // Pe = 5. The cure is h = 2ν/U, on which r ≤ ½ needs k ≤ 0.002.
    let mut user =
        User::with("nu = 0.001\ncells = 200\nk = 0.004\nscheme = 'lax-wendroff'\ntimes = [0.1]");
    user.click("Keep stable");
    user.menu(&["Use 500 cells and k"]);
    assert_eq!((user.shown().grid.cells, verdicts(&user)), (500, vec![Verdict::Stable]));
    assert!(user.app().document.step_control.is_locked());
}

#[test]
fn a_long_run_says_how_long_and_is_cancelled() {
    for (times, view) in [("times = [1]", "Profile"), ("", "Profile"), ("times = [0]", "Errors")] {
        let mut user = User::with(times);
        user.click(view);
        let context = user.harness.ctx.clone();
        user.harness.state_mut().update(Message::edit(Setting::K, "2e-12"), &context);
        let started = Instant::now();
        while !user.sees(" left") {
            assert!(started.elapsed() < FOR_EVER);
            std::thread::sleep(std::time::Duration::from_millis(50));
            user.harness.step();
        }
        user.click("Cancel");
        assert!(!user.sees(" left") && !user.app().playback.is_playing(), "{times} {view}");
    }
}

#[test]
fn initial_data_are_drawn_with_the_pointer() {
    let mut user = User::with("times = [0.5]");
    user.click("Draw");
    let plot = "Plot of u against x";
    // The axis runs from −1.5 to 1.5.
    user.drag(user.place(plot, [0.2, 0.75]), user.place(plot, [0.6, 0.5]));
    let u = |x: f64| user.shown().problem.initial_value(x, 0.01);
    assert_near(u(0.4), -0.375, 0.02);
    assert_near(u(0.75), 0.5_f64.sqrt(), 1e-12);
    user.click("Run it");
    assert!(user.app().playback.is_playing() && user.app().framing.zoom.is_empty());
    let faint = user.figure().panels().next().unwrap().series.last().unwrap().clone();
    assert_eq!(faint.label, "Initial data");
    assert_near(faint.points[240][1], -0.375, 0.02);
    user.press_with_ctrl(Key::Z);
    assert_eq!(user.shown().name(), "Sine wave");
}

//! Typing a problem, and coming back to it.

use std::sync::Arc;

use egui::Key;

use super::User;
use crate::app::message::Message;
use crate::app::{App, launch, settings};
use crate::scenario::{EndKind, Key as Setting, View};
use crate::testing::assert_near;

#[test]
fn the_plot_follows_the_typing_and_survives_mistakes() {
    let mut user = User::with("scheme = 'godunov'\ntimes = [0.5]");
    user.click("Edit…");
    user.click("Line");
    user.type_in("Domain", "-1, 1");
    user.type_in("Initial data", "x");
    // u = x/(1 + t), whatever ν is.
    let is_the_fan = |user: &User| {
        (user.snapshot().cases[0].reference_u().unwrap()[150] - 0.5 / 1.5).abs() < 1e-9
    };
    assert!(is_the_fan(&user));

    user.type_in("Initial data", "sin(x) + foo");
    assert_eq!(user.app().document.error.as_ref().unwrap().span, Some(9..12));
    assert!(user.sees("Initial data: ") && is_the_fan(&user));
    user.type_in("Initial data", "1/x");
    assert!(user.sees("not finite at x = 0") && is_the_fan(&user));

    user.click("Done");
    user.enter("ν", "0.02");
    assert!(user.shown().nu == 0.02 && is_the_fan(&user) && user.sees("not finite at x = 0"));
}

#[test]
fn pasted_text_shows_what_it_was_read_as_and_a_slip_moves_nothing() {
    let mut user = User::with("times = [0.1]");
    user.click("Edit…");
    assert!(!user.sees("Read as"));
    user.type_in("Initial data", "Sin[2 Pi x]");
    assert!(user.sees("Read as sin(2 pi x)"));
    let below = user.control("Domain").rect();
    user.type_in("Initial data", "Sin[2 Pi x");
    assert!(!user.sees("Read as"));
    assert_eq!(user.control("Domain").rect().top(), below.top());
}

#[test]
fn given_ends_are_measured_against_the_reference_or_an_exact_formula() {
    let mut user = User::with("times = [0.2]");
    user.click("Edit…");
    user.type_in("Initial data", "x");
    user.click("Each end");
    user.type_in("Right end", "1/(1 + t)");
    assert!(user.sees("reference, ±") && user.curve().norms.unwrap().linf < 1e-4);
    user.type_in("Exact formula", "x/(1 + t)");
    assert!(user.sees("Exact:") && user.curve().norms.unwrap().linf < 1e-4);
    user.type_in("End time", "0.1");
    assert_eq!(user.snapshot().t, 0.1);
}

#[test]
fn a_shock_leaves_through_an_outflow_end_with_errors_throughout() {
    let mut user = User::with("problem = 'shock'\ntimes = [0]");
    user.click("Edit…");
    user.type_in("End time", "3");
    user.click("Each end");
    user.type_in("Left end", "1");
    user.click("Outflow on the right");
    for (t, mass) in [(1.0, 1.5), (1.9, 1.95), (2.5, 2.0)] {
        user.send(Message::Seek(t));
        assert_near(
            user.snapshot().cases[0].totals(user.curve().u.as_ref().unwrap()).mass,
            mass,
            0.006,
        );
        assert!(
            user.curve().norms.unwrap().l1 < 0.01
                && user.sees("reference, ±")
                && !user.sees("Exact:")
        );
    }
}

#[test]
fn a_slope_stays_a_slope_while_its_box_is_empty() {
    let mut user = User::with("problem = 'inflow'\ntimes = [0.1]");
    user.click("Edit…");
    user.click("Slope on the right");
    for text in ["t", "", "0.5"] {
        user.type_in("Right slope", text);
        assert_eq!(user.shown().setup.end_kind(1), EndKind::Slope);
    }
    let u = user.curve().u.as_ref().unwrap();
    assert_near((u[100] - u[99]) / 0.01, 0.5, 0.05);
    user.click("Value on the right");
    assert_eq!(user.curve().u.as_ref().unwrap()[100], 0.0);
}

#[test]
fn the_reference_is_kept_while_only_the_grid_the_step_or_the_schemes_change() {
    let mut user = User::with("problem = 'inflow'\ntimes = [0.1]");
    let reference =
        |user: &User| user.snapshot().cases[0].case.prepared.reference().unwrap().clone();
    let first = reference(&user);
    for (key, text) in [
        (Setting::Cells, "50"),
        (Setting::K, "0.001"),
        (Setting::Scheme, "godunov"),
        (Setting::Nu, "0.03"),
    ] {
        user.send(Message::edit(key, text));
        assert_eq!(Arc::ptr_eq(&first, &reference(&user)), key != Setting::Nu);
    }
}

#[test]
fn the_curves_do_not_wait_for_a_reference_that_is_stopped() {
    let mut user = User::with("times = [0.1]");
    let (context, app) = (user.harness.ctx.clone(), user.harness.state_mut());
    // This takes seconds, and is stopped as soon as it has been asked for.
    app.update(Message::edit(Setting::Left, "sin(2000 t)"), &context);
    while app.workers.diagnostics.as_ref().unwrap().pending.is_empty() {
        app.receive(&context);
    }
    user.send(Message::ComputeReference(false));
    assert!(user.curve().u.is_ok() && user.curve().norms.is_none() && user.sees("was stopped"));

    user.send(Message::edit(Setting::Left, "t"));
    assert!(user.curve().norms.is_some() && !user.sees("was stopped"));
}

#[test]
fn a_formula_that_was_dropped_stays_dropped() {
    let scenario = crate::testing::scenario("problem = 'front'; exact = ''");
    assert_eq!(App::new(&egui::Context::default(), scenario).document.scenario.problem.exact, None);
    let saved = settings::write(User::with("problem = 'front'\nexact = ''").app());
    assert_eq!(restored(&saved).shown().problem.exact, None);
}

#[test]
fn every_preset_opens_from_the_list() {
    let mut user = User::new();
    for preset in crate::scenario::assets::PRESETS.iter().rev() {
        let name = preset.layer().unwrap().get(crate::scenario::Key::Name).unwrap().to_owned();
        user.click("Preset");

        user.click(&name);
        assert_eq!(user.shown().name(), name);
        assert!(user.curve().norms.is_some() && user.app().playback.is_playing());
    }
}

#[test]
fn a_random_field_is_edited_and_drawn_again() {
    let mut user = User::with("cells = 64\ntimes = [0]");
    let start = |user: &User| user.curve().u.as_ref().unwrap().clone();
    user.click("Edit…");
    user.click("Random");
    user.type_in("Modes", "3");
    let first = start(&user);
    assert!(user.shown().problem.is_periodic());
    user.click("Done");
    user.click("New sample");
    assert!(user.sees("seed 1") && start(&user) != first);
    user.click("Edit…");
    user.type_in("Seed", "0");
    assert_eq!(start(&user), first);
    user.click("Random");
    assert!(user.app().document.error.is_none() && !user.sees("New sample"));
}

fn restored(saved: &str) -> User {
    let mut user = User::new();
    settings::read(saved, true).into_iter().for_each(|message| user.send(message));
    user
}

#[test]
fn the_window_comes_back_as_it_was_left_and_can_be_reset() {
    let mut user =
        User::with("problem = 'shock'\nnu = '1/300'\ntimes = [0.1, 0.2]\nview = 'errors'");
    user.menu(&["View"]);
    user.click("Light theme");
    user.send(Message::Seek(0.35));
    let mut again = restored(&settings::write(user.app()));
    assert_eq!(again.shown(), user.shown());
    assert_eq!(
        (again.app().view, again.app().playback.t, again.app().preferences),
        (View::Errors, 0.35, user.app().preferences)
    );
    assert!(!again.app().playback.is_playing());
    again.menu(&["File", "Reset everything"]);
    assert_eq!(*again.shown(), launch::default_scenario().unwrap());
}

#[test]
fn settings_of_format_1_still_open() {
    let user = restored(include_str!("../../../tests/data/format-1/settings.toml"));
    let (scenario, preferences) = (user.shown(), user.app().preferences);
    assert_eq!(
        (scenario.name(), scenario.nu, scenario.schemes.len(), user.snapshot().t),
        ("Travelling front", 0.25, 2, 2.5)
    );
    assert_eq!(
        (user.app().view, preferences.speed, preferences.looping, preferences.all_columns),
        (View::Errors, 1.0, true, false)
    );
}

#[test]
fn settings_with_a_text_size_and_recent_problems_still_open() {
    let user = restored(include_str!("../../../tests/data/format-2/settings.toml"));
    assert_eq!(user.shown().schemes[0].name, "Upwind in flux form");
    assert_eq!(user.app().preferences.text_size, 1.15);
    assert_eq!(user.app().recent.problems[0].setup.get(Setting::Initial), Some("x(1-x)^2"));
}

#[test]
fn damaged_settings_never_stop_it_starting() {
    let good = settings::write(User::new().app());
    let cut = (1..6).map(|sixth| good.chars().take(sixth * good.len() / 6).collect());
    let spoilt = [
        ("0.01", "-1"),
        ("cells = 200", "cells = 1e9"),
        ("sin(pi x)", "1/x"),
        ("speed = 1.0", "speed = nan"),
        ("format = 1", "format = 9"),
    ];
    for saved in
        cut.chain(spoilt.map(|(from, to)| good.replace(from, to))).chain(["\0[[".to_owned()])
    {
        let mut user = restored(&saved);
        user.press(Key::End);
        assert!(user.curve().norms.is_some(), "{saved}");
    }
}

#[test]
fn the_icon_is_drawn() {
    let icon = launch::icon().unwrap();
    assert_eq!(icon.rgba.len(), 4 * 128 * 128);
    assert_eq!(icon.rgba[4 * (128 * 115 + 64)..][..4], [0x0b, 0x3c, 0x5d, 0xff]);
}

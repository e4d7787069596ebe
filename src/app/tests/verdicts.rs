//! The verdict, the checklist, the slider bands and the cards tell one story.

use egui::Key;
use egui_kittest::kittest::Queryable;

use super::User;
use crate::app::message::Message;
use crate::scenario::{View, file};
use crate::scheme::{self, Verdict};
use crate::study::checklist::CheckOutcome;
use crate::study::slider_bands::SliderKind;

#[test]
fn the_checklist_and_the_bands_agree_with_every_verdict() {
    let mut user = User::with("times = [0]");
    let runs = [
        "nu = 0.1\nk = 0.01",
        "nu = 0.04\nk = 0.08",
        "nu = 0.001\nk = 0.01",
        "nu = 0\nk = 0.05",
        "nu = 0.3\nk = 0.016",
    ];
    for (scheme, run) in scheme::shipped().flat_map(|scheme| runs.map(|run| (scheme, run))) {
        let toml = format!("problem = 'sine-2pi'\nscheme = '{}'\n{run}\ntimes = [0]", scheme.id);
        user.send(Message::Load(file::parse(&toml).unwrap().layer));
        let (found, scenario) = (user.app().workers.diagnostics.as_ref().unwrap(), user.shown());
        let verdict = found.reports[0].0.assessment.verdict;
        let fails = |as_bad| {
            found
                .checks
                .iter()
                .any(|check| matches!(check.outcome, CheckOutcome::Fails(why, _) if why == as_bad))
        };
        let told =
            [Verdict::Unstable, Verdict::Caution].into_iter().find(|&verdict| fails(verdict));
        let expected = if verdict == Verdict::NotApplicable { Verdict::Stable } else { verdict };
        assert_eq!(told.unwrap_or(Verdict::Stable), expected, "{toml}");
        for (kind, bands) in SliderKind::ALL.into_iter().zip(&found.bands) {
            let handle = kind.position(&scenario.problem, kind.current(scenario));
            let under = bands.iter().rfind(|band| band.span[0] <= handle).unwrap();
            assert_eq!(under.verdict, expected, "{kind:?} of {toml}");
        }
    }
}

#[test]
fn the_limit_that_decides_joins_the_usual_three() {
    // r = 0.4 and Courant = 0.4, so that each is within its own limit.
    let user = User::with("scheme = 'godunov'\nnu = 0.005\nk = 0.002\ntimes = [0]");
    for text in ["r = νk/h² = 0.4 ≤ ½", "h/2 = 0.0025 ≤ ν", "Courant + 2r = 1.2 > 1", "k too long"]
    {
        assert!(user.sees(text), "{text}");
    }
}

#[test]
fn identical_warnings_are_one_card() {
    let mut user = User::with(
        "scheme = 'ftcs, btcs, crank-nicolson'\nnu = 0.001\nlevels = 2\nhold = 'k'\nt_end = 0.05\ntimes = [0]",
    );
    assert!(user.sees("FTCS, BTCS and Crank–Nicolson need care"));
    assert_eq!(user.harness.query_all_by_label_contains("expect wiggles").count(), 1);
    user.click("Convergence");
    assert_eq!(user.harness.query_all_by_label_contains("expect wiggles").count(), 1);
    // Only the finer grid is unstable, and four steps are too few for it to blow up.
    let user = User::with(
        "scheme = 'ftcs, ftcs-conservative'\nlevels = 2\nhold = 'k'\nt_end = 0.002\nview = 'convergence'",
    );
    assert!(user.sees("FTCS, FTCS conservative (unstable) with 400 cells"));
}

#[test]
fn no_fix_starts_an_endless_run() {
    let user = User::with("cells = 1e6\ntimes = [0]");
    assert!(user.sees(" cells") && user.sees("is unstable") && !user.sees("Use k"));
}

#[test]
fn a_blow_up_says_where_it_began_and_goes_back_to_then() {
    let toml =
        "problem = 'sine-2pi'\nscheme = 'backward'\nnu = 0.005\ncells = 100\nk = 0.02\ntimes = [0]";
    let mut user = User::with(toml);
    user.click("Errors");
    assert!(user.sees("began to run away near x = "));
    assert!(user.sees("h too coarse") && !user.sees("harmless"));
    user.control("Go to the moment before").focus();
    user.settle();
    user.press(Key::Space);
    let u = user.curve().u.as_ref().unwrap();
    let peak = (0..u.len()).max_by(|&a, &b| u[a].abs().total_cmp(&u[b].abs())).unwrap();
    // It looks downwind where u < 0, which is the right half.
    assert!(user.app().view == View::Profile && peak > 50 && (1.0..=3.0).contains(&u[peak].abs()));
    user.click("Restart");
    assert!(user.sees("began to run away"));
}

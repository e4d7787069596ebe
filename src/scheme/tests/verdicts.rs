//! The registry, and what it tells people.

use super::*;

fn assess(id: &str, problem: &str, nu: f64, cells: usize, k: f64) -> (Verdict, String) {
    let assessment =
        scheme(id).assess(&TestCase::new(&preset(problem), nu, cells, k).discretization());
    (assessment.verdict, assessment.message)
}

#[test]
fn every_scheme_is_found_and_documented() {
    let manual = include_str!("../../../docs/schemes.md");
    for entry in built_in() {
        assert_eq!(find(&entry.id).as_ref(), Ok(entry));
        assert!(Family::ALL.contains(&entry.family));
        assert!(manual.contains(&format!("| `{}` |", entry.id)), "{entry:?}");
    }
    assert_eq!(find("gudonov").unwrap_err(), "unknown scheme `gudonov`; did you mean `godunov`?");
}

#[test]
fn a_broken_limit_is_given_with_its_numbers() {
    let unstable = |message: &str| (Verdict::Unstable, message.to_owned());
    assert_eq!(
        assess("ftcs", "sine", 0.01, 200, 0.0016),
        unstable("r = νk/h² = 0.64 > ½: errors will grow each step.")
    );
    assert_eq!(
        assess("ftcs", "sine", 0.0, 100, 0.005),
        unstable("Courant² = 0.25 > 2r = 0: errors will grow each step, however small k is.")
    );
    assert_eq!(
        assess("lax-wendroff", "sine", 0.0, 100, 0.02),
        unstable(
            "r = νk/h² = 0 and Courant = Uk/h = 2: errors will grow by up to 7 times each step."
        )
    );
}

#[test]
fn a_set_up_on_every_limit_at_once_is_stable() {
    let message = "r = νk/h² = 0.5 ≤ ½ and Courant² = 1 ≤ 2r = 1: no wave grows.";
    assert_eq!(assess("ftcs", "sine", 0.01, 50, 0.02), (Verdict::Stable, message.to_owned()));
}

#[test]
fn only_schemes_that_suffer_from_a_coarse_grid_say_so() {
    let upwind = ["backward", "godunov", "weno5"];
    for scheme in built_in() {
        let (verdict, message) = assess(&scheme.id, "sine", 0.001, 100, 1e-4);
        if scheme.id == "lax-friedrichs" {
            assert!(message.contains("smear") && !message.contains("Pe"), "{message}");
        } else if upwind.contains(&scheme.id.as_str()) {
            assert_eq!(verdict, Verdict::Stable, "{scheme:?}");
        } else {
            assert_eq!(verdict, Verdict::Caution, "{scheme:?}");
            assert!(message.starts_with("Pe = Uh/ν = 10 > 2: "), "{message}");
        }
    }
}

#[test]
fn a_scheme_warns_of_its_own_weakness() {
    assert_eq!(assess("backward", "basdevant", 0.1, 100, 1e-4).0, Verdict::Caution);
    assert_eq!(assess("backward", "sine", 0.1, 100, 1e-4).0, Verdict::Stable);
    let (verdict, message) = assess("quintic-spline-flat", "sine", 0.1, 100, 1e-3);
    assert!(verdict == Verdict::Caution && message.contains("slope 3.14 at the left"), "{message}");
    assert_eq!(assess("quintic-spline-flat", "front", 0.125, 300, 0.025).0, Verdict::Stable);
}

#[test]
fn a_scheme_that_does_not_apply_says_why() {
    for (id, problem, nu, cells, reason) in [
        ("hopf-cole-explicit", "front", 0.5, 20, "needs zero ends"),
        ("hopf-cole-implicit", "sine", 0.0, 20, "needs ν > 0"),
        ("cn-exponential", "basdevant", 0.1, 20, "divides by u"),
        ("quintic-spline", "drifting-sine", 0.1, 20, "periodic"),
        ("quintic-spline-flat", "sine", 0.0, 20, "needs ν > 0"),
        ("spectral", "front", 0.5, 20, "needs periodic or zero ends"),
        ("weno5", "sine", 0.1, 7, "needs at least 8 cells"),
    ] {
        let (verdict, message) = assess(id, problem, nu, cells, 1e-3);
        assert!(verdict == Verdict::NotApplicable && message.contains(reason), "{id}: {message}");
    }
}

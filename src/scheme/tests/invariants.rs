//! What must hold whatever the accuracy, including mistakes that other solvers have shipped.

use super::*;

const FLUX_FORM: [&str; 9] = [
    "ftcs-conservative",
    "backward",
    "godunov",
    "lax-friedrichs",
    "lax-wendroff",
    "btcs",
    "crank-nicolson",
    "weno5",
    "spectral",
];

/// Lopsided positive data with each kind of end, or their mirror image −u₀(−x).
fn lopsided(is_mirrored: bool) -> [Problem; 3] {
    let (sign, x) = if is_mirrored { ("-", "(-x)") } else { ("", "x") };
    let data = |text: &str| format!("{sign}({})", text.replace('X', x));
    let moving = data("1 + 0.3*sin(2*X + 5*t)");
    [
        problem([-1.0, 1.0], Boundary::zero(), &data("(1 - X^2) * (1 + X/2)")),
        problem([-1.0, 1.0], Boundary::Periodic, &data("1 + 0.4*sin(pi*X) + 0.2*cos(2*pi*X)")),
        problem([-1.0, 1.0], given(&moving, &moving), &moving),
    ]
}

#[test]
fn a_periodic_constant_stays_constant() {
    for nu in [0.0, 0.01, 100.0] {
        let case = TestCase::new(&problem([0.0, 1.0], Boundary::Periodic, "1"), nu, 37, 1e-6);
        for scheme in case.schemes() {
            // Differences of a constant vanish exactly, but a Fourier transform rounds.
            let rounding = if scheme.id == "spectral" { 37.0 * f64::EPSILON } else { 0.0 };
            assert!(distance(&case.after(scheme, 2000), &case.initial) <= rounding, "{scheme:?}");
        }
    }
}

#[test]
fn zero_stays_zero() {
    let case = TestCase::new(&problem([0.0, 1.0], Boundary::zero(), "0"), 0.1, 16, 1e-3);
    for scheme in case.schemes() {
        let (mut stepper, mut state) = case.start(scheme);
        stepper.advance(&mut state, case.steps(0, 10)).unwrap();
        assert!(!stepper.has_blown_up(&state, 0.0), "{scheme:?}");
        assert!(max_abs(&case.solution(&mut *stepper, &state)) < 1e-14, "{scheme:?}");
    }
}

#[test]
fn a_shock_moves_at_one_half() {
    let case = TestCase::new(&preset("shock"), 0.0, 200, 5e-3);
    let is_usable = |scheme: &&Scheme| scheme.is_stable(case.discretization().numbers());
    let schemes: Vec<_> =
        case.schemes().filter(|s| FLUX_FORM.contains(&s.id.as_str())).filter(is_usable).collect();
    assert_eq!(schemes.len(), 7);
    for scheme in schemes {
        let u = case.at(scheme, 0.5);
        let by_area = -1.0 + case.grid.h() * (u.iter().sum::<f64>() - 0.5);
        assert!((by_area - 0.25).abs() < 1e-6, "{scheme:?} has the front at {by_area}");
        // With no damping at all the jump breaks into a train of waves, whose first runs ahead.
        if scheme.id != "crank-nicolson" {
            let front = case.grid.x(u.iter().rposition(|&u| u > 0.5).unwrap());
            assert!((front - 0.25).abs() < 0.021, "{scheme:?} has the front at {front}");
        }
    }
}

#[test]
fn flux_forms_keep_the_periodic_mean() {
    for cells in [64, 75] {
        let case = TestCase::new(&preset("drifting-sine"), 0.02, cells, 1e-3);
        for id in FLUX_FORM {
            let mean = case.at(scheme(id), 0.5)[1..].iter().sum::<f64>() / cells as f64;
            assert!((mean - 0.5).abs() < 1e-14, "{id} has mean {mean}");
        }
    }
}

#[test]
fn mirrored_data_give_the_mirrored_result() {
    for (problem, mirrored) in lopsided(false).iter().zip(&lopsided(true)) {
        let [case, mirrored] =
            [problem, mirrored].map(|problem| TestCase::new(problem, 0.1, 50, 2e-3));
        for scheme in case.schemes() {
            let back: Vec<_> = mirrored.at(scheme, 0.3).iter().rev().map(|u| -u).collect();
            let gap = distance(&case.at(scheme, 0.3), &back);
            assert_eq!(gap < 1e-10, scheme.id != "backward", "{scheme:?} differs by {gap}");
        }
    }
}

#[test]
fn end_nodes_hold_their_values_at_every_level() {
    for problem in lopsided(false) {
        let case = TestCase::new(&problem, 0.1, 21, 2e-3);
        for (scheme, level) in case.schemes().flat_map(|scheme| [0, 1, 7].map(|n| (scheme, n))) {
            let u = case.after(scheme, level);
            let expected =
                [0, 1].map(|side| case.ends.value(side, level as f64 * case.k).unwrap_or(u[0]));
            assert_eq!([u[0], u[21]], expected, "{scheme:?} at level {level}");
        }
    }
}

#[test]
fn results_do_not_depend_on_how_a_run_is_cut() {
    for (problem, cells) in lopsided(false).iter().flat_map(|p| [(p, 30), (p, 4000)]) {
        let case = TestCase::new(problem, 0.1, cells, 4.0 / (cells * cells) as f64);
        for scheme in case.schemes() {
            let (mut stepper, mut state) = case.start(scheme);
            let mut first = 0;
            for count in [1, 0, 2, 100, 17] {
                let short =
                    Steps { k: 0.3 * case.k, t0: first as f64 * case.k, ..case.steps(0, 1) };
                let mut copy = state.clone();
                stepper.advance_partway(&mut copy, short).unwrap();
                case.solution(&mut *stepper, &copy);
                stepper.advance(&mut state, case.steps(first, count)).unwrap();
                first += count;
            }
            let (mut fresh, _) = case.start(scheme);
            fresh.advance(&mut state, case.steps(first, 5)).unwrap();
            let is_same = case.solution(&mut *fresh, &state) == case.after(scheme, first + 5);
            assert!(is_same, "{scheme:?} on {cells} cells, {:?}", problem.boundary);
        }
    }
}

#[test]
fn a_short_step_is_a_step_of_that_length() {
    for problem in lopsided(false) {
        let [long, short] = [2e-3, 5e-4].map(|k| TestCase::new(&problem, 0.1, 30, k));
        for scheme in long.schemes() {
            let (mut stepper, mut state) = long.start(scheme);
            stepper.advance_partway(&mut state, short.steps(0, 1)).unwrap();
            let gap = distance(&long.solution(&mut *stepper, &state), &short.after(scheme, 1));
            assert!(gap < 1e-12, "{scheme:?} differs by {gap}");
        }
    }
}

/// If u solves the equation at ν, then s·u(x, s·t) solves it at s·ν.
#[test]
fn results_do_not_depend_on_the_scale_of_u() {
    let run = |scheme, scale: f64| {
        let problem = problem([0.0, 1.0], Boundary::zero(), &format!("{scale:e} * sin(pi*x)"));
        let u = TestCase::new(&problem, 0.05 * scale, 40, 2e-3 / scale).after(scheme, 100);
        u.iter().map(|u| u / scale).collect::<Vec<_>>()
    };
    for scheme in built_in() {
        for scale in [1e-30, 1e30] {
            let gap = distance(&run(scheme, scale), &run(scheme, 1.0));
            assert!(gap < 1e-10, "{scheme:?} differs by {gap} at scale {scale}");
        }
    }
}

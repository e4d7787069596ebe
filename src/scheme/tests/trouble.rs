//! Hard set-ups: each ends in good numbers or in a plain account of what went wrong.

use super::*;

#[test]
fn an_unstable_run_is_seen_to_blow_up_and_a_stable_one_is_not() {
    let case = TestCase::new(&preset("parabola"), 1.0, 40, 5e-4);
    for scheme in built_in() {
        let (mut stepper, mut state) = case.start(scheme);
        let blows_up = (0..50).any(|chunk| {
            stepper.advance(&mut state, case.steps(10 * chunk, 10)).unwrap();
            stepper.has_blown_up(&state, 1e6)
        });
        assert_eq!(blows_up, !scheme.is_stable(case.discretization().numbers()), "{scheme:?}");
    }
}

#[test]
fn theta_out_of_range_is_reported() {
    for scheme in built_in().iter().filter(|scheme| scheme.family == Family::HopfCole) {
        let case = TestCase::new(&preset("sine"), 1e-4, 400, 1e-3);
        let Err(StepError::Failed { step: 0, cause }) =
            scheme.stepper(&case.discretization(), &case.progress)
        else {
            panic!("{scheme:?} ran");
        };
        assert!(cause.contains("range of f64"), "{cause}");
    }
}

#[test]
fn theta_keeps_its_digits_over_hundreds_of_decades() {
    let case = TestCase::new(&preset("sine"), 5e-4, 20_000, 1e-6);
    for id in ["hopf-cole-explicit", "hopf-cole-implicit"] {
        let error = case.errors(scheme(id), 1e-3).linf;
        assert!(error < 1e-3, "{id}: {error}");
    }
}

#[test]
fn the_series_is_flagged_when_it_has_lost_its_digits() {
    for (nu, is_flagged) in [(0.1, false), (0.02, false), (0.01, true), (0.005, true), (1e-3, true)]
    {
        let case = TestCase::new(&preset("sine"), nu, 200, 1e-4);
        let (mut stepper, mut state) = case.start(scheme("hopf-cole-exact-explicit"));
        stepper.advance(&mut state, case.steps(0, 1000)).unwrap();
        let mut u = vec![0.0; 201];
        assert_eq!(stepper.solution(&state, &mut u).is_some(), is_flagged, "ν = {nu}");
        assert!(max_abs(&u).is_finite() && !stepper.has_blown_up(&state, 1e6), "ν = {nu}");
    }
}

#[test]
fn a_failed_iteration_names_its_step() {
    let case = TestCase::new(&preset("parabola"), 1.0, 200, 1.0);
    let (mut stepper, mut state) = case.start(scheme("cn-exponential"));
    let outcome = stepper.advance(&mut state, case.steps(0, 5));
    assert!(matches!(outcome, Err(StepError::Failed { step: 1..=5, .. })), "{outcome:?}");
}

#[test]
fn implicit_schemes_converge_at_a_huge_r() {
    for problem in [preset("sine"), preset("drifting-sine")] {
        let case = TestCase::new(&problem, 0.1, 100_000, 1e-3);
        for id in ["btcs", "crank-nicolson", "hopf-cole-implicit", "quintic-spline"] {
            if scheme(id).applies(&case.discretization()).is_ok() {
                let error = case.errors(scheme(id), 2e-3).linf;
                assert!(error < 5e-4, "{id}: {error}");
            }
        }
    }
}

/// The first mode of θ decays as exp(−π²νt), here by far less than the tolerance in each step.
#[test]
fn a_slowly_changing_solution_does_not_freeze() {
    let case =
        TestCase::new(&problem([0.0, 1.0], Boundary::zero(), "1e-9 * sin(pi*x)"), 1.0, 40, 1e-14);
    for id in ["btcs", "crank-nicolson", "cn-exponential", "quintic-spline"] {
        let loss = 1.0 - case.after(scheme(id), 1000)[20] / 1e-9;
        assert!((loss / 9.87e-11 - 1.0).abs() < 0.01, "{id}: {loss}");
    }
}

#[test]
fn a_solution_may_decay_to_nothing() {
    let case = TestCase::new(&preset("sine"), 1.0, 10, 4e-3);
    for scheme in built_in() {
        for is_flushed in [true, false] {
            let (mut stepper, mut state) = case.start(scheme);
            for chunk in 0..6 {
                let outcome = stepper.advance(&mut state, case.steps(4096 * chunk, 4096));
                assert_eq!(outcome, Ok(()), "{scheme:?}");
                if is_flushed {
                    stepper.flush(&mut state, 1e-140);
                    assert!(!state.iter().any(|value| value.is_subnormal()), "{scheme:?}");
                }
            }
            assert!(max_abs(&case.solution(&mut *stepper, &state)) < 1e-13, "{scheme:?}");
        }
    }
}

#[test]
fn the_exponential_scheme_keeps_a_tiny_tail_positive() {
    let case = TestCase::new(&preset("pulse"), 0.005, 200, 1e-3);
    let u = case.at(scheme("cn-exponential"), 2.0);
    assert!(u[1..].iter().all(|&u| u > 0.0));
    assert!(case.norms(&u, 2.0).linf < 2e-3);
}

#[test]
fn weno5_stays_in_range_as_waves_cross_the_ends() {
    let shock_leaves = solved_by([-0.5, 0.25], "1 - step(x - t/2)");
    let shock_enters = solved_by([0.1, 1.0], "1 - step(x - t/2)");
    let fan = solved_by([-0.3, 0.5], "max(-1/2, min(1, x / (t + 1e-9)))");
    for (problem, least) in [(shock_leaves, 0.0), (shock_enters, 0.0), (fan, -0.5)] {
        let case = TestCase::new(&problem, 0.0, 100, 4e-3);
        let (mut stepper, mut state) = case.start(scheme("weno5"));
        for level in 0..400 {
            stepper.advance(&mut state, case.steps(level, 1)).unwrap();
            let [low, high] = math::extent(state.iter().copied()).unwrap();
            assert!(low > least - 0.03 && high < 1.03, "{low} to {high} at level {level}");
        }
        let error = case.norms(&state, 1.6).l1;
        assert!(error < 1e-2, "{error}");
    }
}

#[test]
fn weno5_is_accurate_and_stable_through_smooth_inflow_and_outflow() {
    let ramp = solved_by([1.0, 2.0], "x / (1 + t)");
    let wave = solved_by(
        [0.0, 1.0],
        "1 + 2*nu*6*exp(-36*nu*t)*sin(6*(x - t)) / (1.5 + exp(-36*nu*t)*cos(6*(x - t)))",
    );
    for (problem, nu) in [(&ramp, 0.0), (&wave, 1e-4), (&wave, 3e-3), (&wave, 0.02)] {
        let mut case = TestCase::new(problem, nu, 100, 1.0);
        let steps =
            (10.0 / (0.9 * scheme("weno5").max_stable_k(case.discretization().numbers()))).ceil();
        case.k = 10.0 / steps;
        let error = case.errors(scheme("weno5"), 10.0).linf;
        assert!(error < 1e-4, "ν = {nu}: {error}");
    }
}

#[test]
fn every_scheme_can_be_cancelled() {
    for scheme in built_in() {
        let case = TestCase::new(&preset("sine"), 0.1, 16, 1e-3);
        let (mut stepper, mut state) = case.start(scheme);
        case.progress.cancel();
        assert_eq!(stepper.advance(&mut state, case.steps(0, 1 << 39)), Err(StepError::Cancelled));
        assert_eq!(
            scheme.stepper(&case.discretization(), &case.progress).err(),
            Some(StepError::Cancelled)
        );
    }
}

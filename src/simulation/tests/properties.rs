//! Hunts for wrong numbers over random data, ends and viscosities.

use super::*;
use crate::scheme::Verdict;

/// Three levels with two jumps, under a wave.
#[derive(Clone, Debug)]
struct Data {
    levels: [f64; 3],
    jumps: [f64; 2],
    wave: f64,
}

impl Data {
    /// As a formula in whatever `x` stands for.
    fn text(&self, x: &str) -> String {
        let Self { levels: [a, b, c], jumps: [first, second], wave } = self;
        format!(
            "(if({x} < {first}, {a}, if({x} < {first} + {second}, {b}, {c})) + ({wave}) sin(7 {x}))"
        )
    }
}

fn any_data(first_jump: std::ops::Range<f64>) -> impl Strategy<Value = Data> {
    (prop::array::uniform3(-2.0..2.0), first_jump, 0.1..0.9, prop_oneof![Just(0.0), -0.5..0.5])
        .prop_map(|(levels, first, second, wave)| Data { levels, jumps: [first, second], wave })
}

#[derive(Clone, Debug)]
enum TestEnd {
    Value(f64),
    Slope(f64),
    Outflow,
}

#[derive(Clone, Debug)]
enum Ends {
    Named(&'static str),
    Each([TestEnd; 2]),
}

impl Ends {
    /// The mirror image swaps the ends, turns a value's sign and keeps a slope's.
    fn text(&self, nu: f64, is_mirrored: bool) -> String {
        let (sign, keys) =
            if is_mirrored { (-1.0, ["right", "left"]) } else { (1.0, ["left", "right"]) };
        let end = |end: &TestEnd, key: &str| match end {
            TestEnd::Value(u) => format!("{key} = {}", sign * u),
            TestEnd::Slope(slope) if nu > 0.0 => format!("{key}_slope = {slope}"),
            TestEnd::Slope(_) | TestEnd::Outflow => format!("{key} = 'outflow'"),
        };
        match self {
            Self::Named(name) => format!("boundary = '{name}'"),
            Self::Each([left, right]) => format!("{}; {}", end(left, keys[0]), end(right, keys[1])),
        }
    }
}

fn any_ends() -> impl Strategy<Value = Ends> {
    let end = || prop_oneof![3 => (-2.0..2.0).prop_map(TestEnd::Value), 1 => (-1.0..1.0).prop_map(TestEnd::Slope), 1 => Just(TestEnd::Outflow)];
    prop_oneof![
        select(vec!["zero", "periodic", "line"]).prop_map(Ends::Named),
        [end(), end()].prop_map(Ends::Each)
    ]
}

fn any_nu() -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(0.0), 3 => decades(-3.5..-0.5)]
}

/// The run of one scheme to the end, with its own step.
fn final_curve(experiment: &Experiment, scheme: &Scheme, k: f64) -> Curve {
    let mut run = Run::new(scheme.clone(), experiment.cases[0].clone(), Clock { start: 0.0, k }, 0);
    run.curve_at(experiment.scenario.problem.t_end, &Progress::default()).unwrap()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn mirroring_the_problem_mirrors_the_answer(
        (data, ends, nu) in (any_data(0.05..0.6), any_ends(), any_nu()),
        source in prop::option::weighted(0.3, -2.0..2.0),
    ) {
        let [plain, mirrored] = [("", "x", "[0, 1]"), ("-", "(-x)", "[-1, 0]")].map(|(sign, x, domain)| {
            let source = source.filter(|_| !matches!(ends, Ends::Named("line"))).map(|size| format!("source = '{sign}({size}) cos(2pi {x} + t + 1)'"));
            // The node on a periodic seam takes the value on its right, unless it takes the mean.
 let averages = matches!(ends, Ends::Named("periodic"));
 let (data, ends) = (data.text(x), ends.text(nu, sign == "-"));
            experiment(&format!("initial = '{sign}{data}'; domain = {domain}; {ends}; nu = {nu:e}; cells = 37; cell_averages = {averages}; t_end = 0.0305; {}", source.unwrap_or_default()))
        });
        let applies = |scheme: &&Scheme| [&plain, &mirrored].iter().all(|side| scheme.applies(&side.cases[0].discretization(4e-4)).is_ok());
        // The backward difference looks to the left whichever way the flow goes.
        for scheme in scheme::built_in().iter().filter(applies).filter(|scheme| scheme.id != "backward") {
            let [first, second] = [&plain, &mirrored].map(|side| final_curve(side, scheme, 4e-4));
            match (first.u, second.u) {
                _ if first.warning.is_some() => {}
                (Ok(u), Ok(v)) => {
                    let gaps: Vec<f64> = u.iter().zip(v.iter().rev()).map(|(u, v)| u + v).collect();
                    prop_assert!(max_abs(&gaps) <= 1e-7 * max_abs(math::as_slice(&u)), "{scheme:?}: {}", max_abs(&gaps));
                }
                (u, v) => prop_assert!(u.is_err() && v.is_err(), "{scheme:?}"),
            }
        }
    }

    #[test]
    fn no_run_at_the_recommended_step_blows_up_without_a_caution(
        (data, ends, nu) in (any_data(0.05..0.6), any_ends(), any_nu()),
        (cells, share) in (16..120, select(vec![0.8, 1.0])),
    ) {
        let (data, ends) = (data.text("x"), ends.text(nu, false));
        let experiment = experiment(&format!("initial = '{data}'; {ends}; nu = {nu:e}; cells = {cells}; t_end = 0.7"));
        let case = &experiment.cases[0];
        for scheme in scheme::built_in() {
            // A scheme with no limit takes ten cells in a step.
            let limit = scheme.max_stable_k(case.discretization(1.0).numbers());
            let k = if limit.is_finite() { share * limit } else { 10.0 * case.grid.h() / case.size() };
            if k > 1e-5 && scheme.assess(&case.discretization(k)).verdict == Verdict::Stable {
                let failure = final_curve(&experiment, scheme, k).u.err();
                prop_assert!(failure.as_ref().is_none_or(|failure| !failure.blew_up), "{failure:?}");
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn shock_capturing_schemes_converge_as_shocks_enter_and_leave(
        (data, ends) in (any_data(-0.4..0.6), any_ends()),
        nu in prop_oneof![3 => Just(0.0), 1 => decades(-3.0..-1.5)],
    ) {
        let (data, ends) = (data.text("x"), ends.text(0.0, false));
        let [coarse, fine] = [50, 800].map(|cells| {
            experiment(&format!("initial = '{data}'; {ends}; nu = {nu:e}; cells = {cells}; t_end = 0.45"))
        });
        let prepared = &coarse.cases[0].prepared;
 prop_assume!(coarse.cases[0].size() > 0.0);
        for scheme in ["godunov", "lax-friedrichs", "weno5", "muscl"].map(|id| scheme::find(id).unwrap()) {
            let [coarse, fine] = [&coarse, &fine].map(|experiment| {
                let case = &experiment.cases[0];
                // With viscosity, the limit of Lax–Friedrichs does not shrink with h.
 let k = 0.8 * scheme.max_stable_k(case.discretization(1.0).numbers()).min(case.grid.h() / case.size());
                let u = final_curve(experiment, &scheme, k).u.unwrap();
                let exact = prepared.finite_values(0.45, math::as_slice(&case.grid.nodes()), None, &Progress::default()).unwrap().u;
                (u - exact).abs().sum() * case.grid.h() / case.size()
            });
            // Sixteen times the cells gives a quarter of the error at order ½, the least that theory allows.
            prop_assert!(fine < 0.02 && fine < 0.25 * coarse + 2e-3, "{scheme:?}: {coarse} to {fine}");
        }
    }
}

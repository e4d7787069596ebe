//! The vector kernels against plain loops, on every instruction set that the processor has.

use std::io::Write;
use std::sync::LazyLock;

use pulp::Arch;

use super::*;
use crate::scheme::engine::simd;
use crate::scheme::engine::three_point::TILE;

/// The instruction sets that this processor has. Any other is reported once as skipped.
static INSTRUCTION_SETS: LazyLock<Vec<(&str, Arch)>> = LazyLock::new(|| {
    // The test harness hides what `eprintln!` writes in a test that passes, but not this.
    available(compiled_instruction_sets(), &mut std::io::stderr())
});

/// Every set that the kernels are compiled for, with `None` if the processor lacks it.
fn compiled_instruction_sets() -> Vec<(&'static str, Option<Arch>)> {
    vec![
        ("scalar code", Some(Arch::Scalar)),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        ("AVX2", pulp::x86::V3::try_new().map(Arch::V3)),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        ("AVX-512", pulp::x86::V4::try_new().map(Arch::V4)),
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        ("the processor's own vectors", Some(Arch::new())),
    ]
}

fn available<'a>(sets: Vec<(&'a str, Option<Arch>)>, log: &mut impl Write) -> Vec<(&'a str, Arch)> {
    let mut found = Vec::new();
    for (name, arch) in sets {
        if let Some(arch) = arch {
            found.push((name, arch));
        } else {
            let note =
                format!("\nskipped: the kernel tests for {name}, which this processor lacks\n");
            log.write_all(note.as_bytes()).unwrap();
        }
    }
    found
}

fn on_every_instruction_set(test: impl Fn(&str)) {
    for &(name, arch) in INSTRUCTION_SETS.iter() {
        simd::FORCED.set(Some(arch));
        test(name);
    }
    simd::FORCED.set(None);
}

#[test]
fn a_missing_instruction_set_is_reported_and_not_replaced_by_another() {
    let mut log = Vec::new();
    let found = available(vec![("scalar code", Some(Arch::Scalar)), ("AVX-512", None)], &mut log);
    assert!(matches!(found[..], [("scalar code", Arch::Scalar)]));
    assert!(String::from_utf8(log).unwrap().contains("skipped: the kernel tests for AVX-512"));
}

fn textbook_update(id: &str, lambda: f64, r: f64, [left, u, right]: [f64; 3]) -> f64 {
    let f = |u: f64| u * u / 2.0;
    let godunov = |p: f64, q: f64| f(p.max(0.0)).max(f(q.min(0.0)));
    let advection = match id {
        "ftcs" => u * (right - left) / 2.0,
        "ftcs-conservative" => (f(right) - f(left)) / 2.0,
        "backward" => f(u) - f(left),
        "godunov" => godunov(u, right) - godunov(left, u),
        _ => 0.0,
    };
    u - lambda * advection + r * (right - 2.0 * u + left)
}

/// The state after `count` steps: u, or θ with mirrored ends.
fn plain_loop(scheme: &Scheme, case: &TestCase, mut u: Vec<f64>, count: u64) -> Vec<f64> {
    let (n, lambda, r) =
        (case.grid.cells, case.k / case.grid.h(), case.discretization().numbers().r());
    let is_theta = scheme.family == Family::HopfCole;
    for level in 1..=count {
        let [before, after] = if is_theta { [u[1], u[n - 1]] } else { [u[n - 1], u[1]] };
        let padded = [&[before], &u[..], &[after]].concat();
        u = padded
            .array_windows()
            .map(|&trio| textbook_update(&scheme.id, lambda, r, trio))
            .collect();
        if !is_theta {
            case.ends.impose(&mut u, level as f64 * case.k);
        }
    }
    u
}

/// Data that change from node to node, so that a misplaced neighbour shows. h is 1.
fn rough_case(boundary: Boundary, cells: usize) -> TestCase {
    let mut case = TestCase::new(&problem([0.0, cells as f64], boundary, "0"), 1.0, cells, 0.2);
    case.initial = (0..=cells).map(|node| ((node * node) as f64).sin()).collect();
    case.ends.impose(&mut case.initial, 0.0);
    case
}

#[test]
fn three_point_kernels_equal_the_plain_loop() {
    let around_a_tile = TILE - 4..=TILE + 1;
    let ids = ["ftcs", "ftcs-conservative", "backward", "godunov", "hopf-cole-explicit"];
    for cells in
        (2..=34).chain([63, 64, 65, 3141]).chain(around_a_tile).chain([6783, 6784, 6790, 11_000])
    {
        for boundary in [Boundary::zero(), Boundary::Periodic, given("sin(t)", "cos(3*t)")] {
            let case = rough_case(boundary, cells);
            for scheme in case.schemes().filter(|scheme| ids.contains(&scheme.id.as_str())) {
                let mut start = case.initial.clone();
                if scheme.family == Family::HopfCole {
                    start.iter_mut().for_each(|theta| *theta += 2.0);
                }
                let count = if cells > 3000 { 192 } else { 9 };
                let expected = plain_loop(scheme, &case, start.clone(), count);
                on_every_instruction_set(|set| {
                    let (mut stepper, mut state) = (case.start(scheme).0, start.clone());
                    stepper.advance(&mut state, case.steps(0, count)).unwrap();
                    let gap = distance(&state, &expected);
                    assert!(gap < 1e-13, "{scheme:?} on {cells} cells with {set}: {gap}");
                });
            }
        }
    }
}

/// Diffusion hides a halo that is too narrow. Pure advection at Courant 1 carries the fault intact.
#[test]
fn a_tile_halo_outlasts_the_fastest_signal() {
    let mut case = rough_case(Boundary::Periodic, 3 * TILE);
    case.initial.iter_mut().for_each(|u| *u = 1.0 - 1e-4 * u.abs());
    (case.nu, case.k) = (0.0, 1.0);
    for count in [96, 97, 192] {
        let expected = plain_loop(scheme("godunov"), &case, case.initial.clone(), count);
        assert!(distance(&case.after(scheme("godunov"), count), &expected) < 1e-13);
    }
}

#[test]
fn every_scheme_is_the_same_on_every_instruction_set() {
    let moving = "1 + 0.3*sin(2*x + 5*t)";
    let periodic = problem([0.0, 1.0], Boundary::Periodic, "2 + sin(2*pi*x)");
    for problem in [preset("sine"), periodic, problem([0.0, 1.0], given(moving, moving), moving)] {
        for cells in (2..=19).chain([41]) {
            let case = TestCase::new(&problem, 0.2, cells, 1e-3);
            for scheme in case.schemes() {
                let expected = case.after(scheme, 20);
                on_every_instruction_set(|set| {
                    let gap = distance(&case.after(scheme, 20), &expected);
                    assert!(gap < 1e-12, "{scheme:?} on {cells} cells with {set}: {gap}");
                });
            }
        }
    }
}

//! Results in the formats and layouts of other programs, and in this program's own.

use std::fs;
use std::path::Path;

use ndarray::{Array1, Array2, ArrayD, arr0};
use ndarray_npy::NpzWriter;

use crate::lab::{Lab, Outcome, assert_near};
use crate::sheet::Sheet;

pub fn lab_with(folder: &str) -> Lab {
    let lab = Lab::new();
    for entry in
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(folder)).unwrap()
    {
        let entry = entry.unwrap();
        lab.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    lab
}

pub fn largest(sheet: &Sheet) -> f64 {
    sheet.numbers("linf").into_iter().max_by(f64::total_cmp).unwrap()
}

pub fn save(lab: &Lab, name: &str, arrays: &[(&str, ArrayD<f64>)]) {
    let mut writer = NpzWriter::new(fs::File::create(lab.path(name)).unwrap());
    arrays.iter().for_each(|(name, array)| writer.add_array(*name, array).unwrap());
    writer.finish().unwrap();
}

#[test]
fn every_case_gives_its_rows_and_error_or_names_the_flag_that_it_needs() {
    let lab = lab_with("results");
    for case in Sheet::parse(&lab.read("cases.csv")).rows {
        let set_up = Some(case.text("set_up"))
            .filter(|text| !text.is_empty())
            .unwrap_or("--scenario wood.toml");
        let (command, hints) =
            (format!("compare {} {set_up}", case.text("file")), case.text("hints"));
        let sheet = lab.csv(&format!("{command} {hints}"));
        assert_eq!(sheet.rows.len() as f64, case.number("rows"), "{command}");
        assert_near(largest(&sheet), case.number("linf"), 1e-6);

        let Outcome { status, out, err } =
            lab.command(&format!("{command} --csv -")).output().unwrap().into();
        let names_a_flag =
            hints.split(' ').any(|word| word.starts_with("--") && err.contains(word));
        assert!(
            status == Some(0) && Sheet::parse(&out) == sheet || names_a_flag,
            "{command}\n{err}"
        );
    }
}

#[test]
fn a_batch_is_measured_run_by_run_and_its_true_viscosity_is_found() {
    let lab = lab_with("results");
    let command = "compare batch_centres.h5 --initial-from-data --boundary periodic --all-columns";
    let said = lab.run(command).err;
    assert!(said.contains("cell centres of [0, 1]") && said.contains("about 0.1/π"), "{said}");
    assert_eq!(lab.csv(command).distinct("nu"), ["0.1"]);
    let fitted = lab.csv(&format!("{command} --fit"));
    assert_eq!(fitted.distinct("member"), ["0", "1", "2"]);
    assert_near(fitted.rows[8].number("nu"), 0.1 / std::f64::consts::PI, 1e-6);
    let one = lab.csv(&format!("{command} --nu 0.1/pi --member 1 --times 0.1"));
    assert!(one.texts("member") == ["1"] && largest(&one) < 1e-6);
    lab.refuses(&format!("{command} --member 3"), "counted from 0");
}

#[test]
fn one_run_is_read_out_of_41_gigabytes() {
    let sheet = lab_with("arrays")
        .csv("compare huge.h5 --member 7 --times 0..1 --initial 0 --exact 0 --overall");
    assert_eq!((sheet.rows[0].number("points"), largest(&sheet)), (101.0 * 1024.0, 2.0));
}

#[test]
fn the_programs_own_arrays_read_back() {
    let lab = Lab::new();
    for (writes, picks) in [
        ("run --cells 10 --frames 11", ""),
        ("run --cells 10 --times 0.3", ""),
        ("run --scheme ftcs,godunov --cells 10 --times 0.1,0.2", "--scheme godunov"),
        ("run --cells 2 --times 0,0.1,0.2 --sweep-nu 0.01,0.02,0.03", "--nu 0.02"),
        ("exact --x 0.3 --times 0.1,0.2", ""),
        ("exact --x 0.3 --times 0.1", ""),
        ("exact --cells 4 --times 0.1 --sweep-nu 0.05", ""),
    ] {
        let times = if writes.contains("--frames") {
            "--times 0,0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9,1"
        } else {
            ""
        };
        lab.run(&format!("{writes} {times} --npz u.npz --csv u.csv"));
        let [arrays, table] =
            ["npz", "csv"].map(|ending| lab.csv(&format!("compare u.{ending} {picks}")));
        assert_eq!(arrays, table, "{writes}");
    }
    lab.run("run --scheme ftcs,godunov --frames 3 --npz u.npz");
    lab.refuses("compare u.npz", "--array godunov");
    assert!(largest(&lab.csv("compare u.npz --array exact")) < 1e-12);
}

/// On the line, u = x/(1 + t) whatever ν is.
#[test]
fn axes_and_coordinates_are_found_or_asked_for() {
    const RAMP: &str = "--initial x --boundary line --all-columns";
    let lab = Lab::new();
    let even = |count| Array1::linspace(0.0, 1.0, count);
    let grid = |times, places, value: fn(f64, f64) -> f64| {
        Array2::from_shape_fn((times, places), |(t, x)| value(even(times)[t], even(places)[x]))
    };
    let field = |times, places| grid(times, places, |t, x| x / (1.0 + t)).into_dyn();
    let [x3, x5] = [3, 5].map(|count| even(count).into_dyn());
    let centres = Array1::linspace(0.125, 0.875, 4).into_dyn();
    let [mesh_x, mesh_t] = [grid(3, 5, |_, x| x), grid(3, 5, |t, _| t)].map(Array2::into_dyn);
    let pair = ndarray::stack![ndarray::Axis(1), even(5), even(5) / 2.0].into_dyn();
    for (arrays, needs, rows) in [
        (
            vec![("x", x3.clone()), ("t", x3.clone()), ("u", field(3, 3).reversed_axes())],
            "--axes x,t",
            3,
        ),
        (vec![("arr_0", x5.clone()), ("arr_1", x3.clone()), ("arr_2", field(3, 5))], "", 3),
        (vec![("X", mesh_x), ("T", mesh_t), ("U", field(3, 5))], "", 3),
        (vec![("u", field(3, 5).reversed_axes())], "--times 0,0.5,1", 3),
        (vec![("u", field(3, 5)), ("T", arr0(1.0).into_dyn())], "--times 0..1", 3),
        (vec![("x", x5.clone()), ("t", arr0(0.0).into_dyn()), ("u", centres)], "--grid centres", 1),
        (vec![("u_10", &x5 / 2.0), ("u_9", x5.clone())], "--times 0..1", 2),
        (vec![("pair", pair)], "--times 1", 1),
    ] {
        save(&lab, "u.npz", &arrays);
        let sheet = lab.csv(&format!("compare u.npz {RAMP} {needs}"));
        assert!(sheet.rows.len() == rows && largest(&sheet) < 1e-9, "{arrays:?}");
        if let Some((flag, _)) = needs.split_once(' ') {
            lab.refuses(&format!("compare u.npz {RAMP}"), flag);
        }
    }
    save(&lab, "u.npz", &[("t", x3), ("u", field(3, 5)), ("nu", arr0(0.25).into_dyn())]);
    for (flags, nu) in [("", "0.25"), ("--nu 0.5", "0.5")] {
        assert_eq!(lab.csv(&format!("compare u.npz {RAMP} {flags}")).distinct("nu"), [nu]);
    }
}

#[test]
fn each_run_may_have_its_own_viscosity() {
    let lab = Lab::new();
    let [t, nu] =
        [vec![0.0, 1.0], vec![0.5, 0.5, 0.25]].map(|values| Array1::from(values).into_dyn());
    let u = ndarray::Array3::from_shape_fn((3, 2, 5), |(member, ..)| member as f64).into_dyn();
    save(&lab, "u.npz", &[("t", t), ("nu", nu), ("u", u)]);
    let sheet =
        lab.csv("compare u.npz --initial-from-data --boundary periodic --times 1 --all-columns");
    assert_eq!(
        (sheet.texts("nu"), sheet.texts("member")),
        (vec!["0.5", "0.5", "0.25"], vec!["0", "1", "2"])
    );
    assert!(largest(&sheet) < 1e-12);
}

#[test]
fn an_ensemble_reads_back_against_its_field_or_from_its_own_start() {
    const FIELD: &str = "--spectrum 1/n^2 --modes 3 --seed 5";
    let lab = Lab::new();
    for (writes, picks, members, tolerance) in [
        ("--ensemble 3 --nu 0.1", "--nu 0.1", 3, 1e-9),
        ("--ensemble 1 --nu 0.1 --single-precision", "--nu 0.1", 1, 1e-6),
        ("--ensemble 2 --sweep-nu 0.1,0.2", "--nu 0.2", 2, 1e-9),
        ("--ensemble 2 --sweep-nu 0.1", "", 2, 1e-9),
    ] {
        lab.run(&format!("exact {FIELD} --cells 16 --times 0,0.1 {writes} --npz u.npz"));
        for start in [FIELD, "--initial-from-data --boundary periodic"] {
            let sheet = lab.csv(&format!("compare u.npz {start} {picks} --all-columns"));
            assert_eq!(
                (sheet.rows.len(), sheet.rows[0].text("member")),
                (2 * members, "0"),
                "{writes}"
            );
            assert!(largest(&sheet) < tolerance, "{writes} {start}");
        }
    }
}

#[test]
fn initial_data_come_from_any_format() {
    let lab = lab_with("results");
    let start = |flags: &str| lab.csv(&format!("exact --initial-file {flags} --cells 5 --times 0"));
    for flags in [
        "field.npz",
        "compressed_complex.mat",
        "version_7_3.mat",
        "sheet.xlsx",
        "row_per_time.txt --columns t,u...",
    ] {
        assert_near(start(flags).at(0.4).number("u"), 0.180587296, 1e-9);
    }
    assert_near(
        start("index_u.txt --columns _,u --domain 0,2").at(0.8).number("u"),
        0.114409747,
        1e-9,
    );
    assert_eq!(start("bare_fortran_order.npy").at(0.4).number("u") as f32, 0.180587296f64 as f32);
    lab.refuses("run --initial-file batch_centres.h5", "--member");
    let centres = start("batch_centres.h5 --member 1 --grid centres --boundary periodic");
    assert_eq!(centres.numbers("x"), [0.0, 0.2, 0.4, 0.6, 0.8, 1.0]);
    lab.refuses("run --columns x,u", "--initial-file");
}

#[test]
fn smooth_periodic_data_start_a_problem_with_no_error_from_the_joining() {
    let lab = Lab::new();
    let problem =
        "--initial '0.3 + sin(x) + cos(3x)/4' --boundary periodic --domain 0,2pi --nu 0.2";
    let places = (0..12).map(|node| format!("{node}pi/6")).collect::<Vec<_>>().join(",");
    for places in [format!("--x {places}"), "--cells 12".to_owned()] {
        lab.run(&format!("exact {problem} {places} --t-start 2 --t-end 3 --times 2,3 --csv u.csv"));
        assert!(
            largest(&lab.csv("compare u.csv --initial-from-data --boundary periodic --svg u.svg"))
                < 1e-9
        );
    }
    assert_near(
        lab.csv("exact u.svg --times 2 --x 1").rows[0].number("u"),
        0.3 + 1f64.sin() + 3f64.cos() / 4.0,
        1e-5,
    );
}

/// u = x/(1 + t), for any ν.
const RAMP: &str = "--initial x --boundary line";

#[test]
fn hdf5_that_is_packed_or_has_room_to_grow_is_read_rightly_or_refused() {
    let lab = lab_with("arrays");
    for array in ["packed", "growing"] {
        assert!(
            largest(&lab.csv(&format!("compare awkward.h5 --array {array} {RAMP}"))) < 1e-9,
            "{array}"
        );
    }
    lab.refuses(&format!("compare awkward.h5 --array roomy {RAMP}"), "maxshape");
}

#[test]
fn a_label_may_count_steps_too_and_the_time_of_day_is_none() {
    let lab = Lab::new();
    lab.write("steps.dat", "# n=0 time=0.0E+00\n0 0\n1 1\n\n# n=4 time=1.0E+00\n0 0\n1 0.5\n");
    let sheet = lab.csv(&format!("compare steps.dat {RAMP}"));
    assert!(sheet.numbers("t") == [0.0, 1.0] && largest(&sheet) < 1e-9);
    for stamp in ["12:30:01", "2024-01-05"] {
        lab.write("stamped.csv", format!("# Time: {stamp}\nx,u\n0,0\n1,0.5\n"));
        lab.refuses(&format!("compare stamped.csv {RAMP}"), "--times");
    }
}

#[test]
fn a_period_may_leave_out_its_left_end_and_initial_data_bring_their_nu() {
    let lab = Lab::new();
    let x = Array1::from_iter((1..=64).map(|node| f64::from(node) / 64.0));
    // Wood's closed form with two waves to the unit, which is periodic.
    let u = Array2::from_shape_fn((2, 64), |(row, node)| {
        let (phase, decay) = (
            std::f64::consts::TAU * x[node],
            (-0.05 * std::f64::consts::TAU.powi(2) * 0.25 * row as f64).exp(),
        );
        0.1 * std::f64::consts::TAU * decay * phase.sin() / (3.0 + decay * phase.cos())
    });
    let t = ndarray::array![0.0, 0.25];
    save(
        &lab,
        "wave.npz",
        &[
            ("x", x.into_dyn()),
            ("t", t.into_dyn()),
            ("u", u.into_dyn()),
            ("nu", arr0(0.05).into_dyn()),
        ],
    );
    assert!(largest(&lab.csv("compare wave.npz --initial-from-data --boundary periodic")) < 1e-10);
    for (flags, nu) in [("", "0.05"), ("--nu 0.2", "0.2")] {
        assert_eq!(
            lab.csv(&format!("exact --initial-file wave.npz --boundary periodic {flags}"))
                .distinct("nu"),
            [nu]
        );
    }
}

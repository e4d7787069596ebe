//! What a file says about itself is honoured, or the file is refused.
//!
//! The files hold Wood's solution, or else u = x/(1 + t) at t = 0, 0.5 and 1.

use ndarray::{Array1, arr0};

use crate::lab::Lab;
use crate::result_files::{lab_with, largest, save};

const WOOD: &str = "--problem wood";
const RAMP: &str = "--initial x --boundary line";

/// Checks the number of points at each time, that all are right, and whether there is a warning.
#[track_caller]
fn reads(lab: &Lab, arguments: &str, points: &[f64], warns: bool) {
    let command = format!("compare {arguments}");
    let (sheet, said) = (lab.csv(&command), lab.run(&command).err);
    assert_eq!(sheet.numbers("points"), points, "{said}");
    assert!(largest(&sheet) < 1e-9, "{said}");
    assert_eq!(said.contains("warning"), warns, "{said}");
}

/// Whether each time has a value that is NaN. The others must be right to within `tolerance`.
#[track_caller]
fn lost_times(lab: &Lab, arguments: &str, tolerance: f64) -> Vec<bool> {
    let errors = lab.csv(&format!("compare {arguments}")).numbers("linf");
    assert!(errors.iter().all(|error| error.is_nan() || *error < tolerance), "{errors:?}");
    errors.iter().map(|error| error.is_nan()).collect()
}

#[test]
fn the_header_that_pandas_writes_is_not_a_point() {
    let lab = lab_with("annotated");
    reads(&lab, &format!("pandas_header.csv {WOOD} --times 1"), &[21.0], false);
    reads(&lab, &format!("pandas_series.csv {WOOD} --times 1"), &[21.0], true);
    let sheet = lab.csv(&format!("compare pandas.xlsx {RAMP} --times 1"));
    assert_eq!(sheet.numbers("points"), [5.0]);
    for (text, flags, points, warns) in [
        (
            "0,1,2\n0.0,0.0,0.0\n0.5,0.5,0.25\n1.0,1.0,0.5",
            "--times 0,1 --columns x,u...",
            &[3.0; 2][..],
            false,
        ),
        (
            "0,1,2,3,4\n0.0,0.25,0.5,0.75,1.0\n0.0,0.125,0.25,0.375,0.5",
            "--times 0,1 --columns u...",
            &[5.0; 2],
            false,
        ),
        ("0\t1\n0\t0\n0.5\t0.25\n1\t0.5", "--times 1", &[3.0], false),
        ("0,1\n0.25,0.125\n0.75,0.375", "--times 1", &[2.0], true),
        ("0,1\n0.0,0.0\n1.0,1.0\n0,1\n0.0,0.0\n1.0,0.5", "--times 0,1", &[2.0; 2], false),
        (",0\n0,0.0\n1,0.25\n2,0.5", "--times 1", &[3.0], false),
        (",0\n0.0,0.0\n0.1,0.05\n1.0,0.5", "--times 1", &[3.0], false),
    ] {
        lab.write("u.csv", text);
        reads(&lab, &format!("u.csv {RAMP} {flags}"), points, warns);
    }
}

#[test]
fn a_first_row_that_only_looks_like_that_header_is_kept() {
    let lab = Lab::new();
    lab.write("u.txt", "0\n0.125\n0.25\n0.375\n0.5\n");
    reads(&lab, &format!("u.txt {RAMP} --times 1"), &[5.0], false);
    lab.write("u.txt", "0,1\n0.5,1.5\n1,2\n");
    reads(&lab, "u.txt --initial 1+x --boundary line --times 0", &[3.0], false);
}

#[test]
fn an_empty_u_is_a_blow_up_and_keeps_its_place() {
    let lab = lab_with("annotated");
    assert_eq!(lost_times(&lab, &format!("pandas_nan.csv {WOOD} --times 1"), 0.0), [true]);
    assert_eq!(lost_times(&lab, &format!("pandas.xlsx {RAMP} --times 1"), 0.0), [true]);
    for (text, flags) in [
        ("x,t=0,t=1\n0,0,\n1,1,\n", ""),
        ("x,0,0.5\n0,0,\n1,1,\n", ""),
        ("0,0,0\n0.5,0.5,\n1,1,0.5\n", "--columns x,u... --times 0,1"),
        ("0.0,0.5,1.0\n,,\n", "--columns u... --times 0,1"),
    ] {
        lab.write("u.csv", text);
        assert_eq!(
            lost_times(&lab, &format!("u.csv {RAMP} {flags}"), 1e-9),
            [false, true],
            "{text}"
        );
    }
    lab.write("u.csv", "0\n0.0\n\"\"\n0.5\n");
    assert_eq!(lab.csv(&format!("compare u.csv {RAMP} --times 1")).numbers("points"), [3.0]);
}

#[test]
fn values_that_netcdf_marks_as_missing_are_nan() {
    let lab = lab_with("annotated");
    // Its values are packed in steps of 2e-5.
    assert!(lost_times(&lab, &format!("fill.nc {WOOD}"), 2e-5).contains(&true));
    for array in ["marked", "invalid", "short", "unwritten"] {
        let arguments = format!("conventions.nc --array {array} {RAMP}");
        assert_eq!(lost_times(&lab, &arguments, 1e-7), [false, false, true], "{array}");
    }
    reads(&lab, &format!("conventions.nc --array unsigned {RAMP}"), &[5.0; 3], false);
}

#[test]
fn times_become_seconds_and_other_units_get_a_warning() {
    let lab = lab_with("annotated");
    reads(&lab, &format!("units.nc {WOOD}"), &[21.0; 11], false);
    assert!(lab.run(&format!("compare units.nc {WOOD}")).err.contains("`milliseconds` to seconds"));
    reads(&lab, &format!("conventions.nc --array metric {RAMP}"), &[5.0; 3], true);
    for header in ["t [ms],x,u", "time_ms,x,u(x,t)", "t,x,u\nms,m,m/s"] {
        lab.write("u.csv", format!("{header}\n1000,0,0\n1000,1,0.5\n"));
        reads(&lab, &format!("u.csv {RAMP}"), &[2.0], false);
    }
}

#[test]
fn the_names_of_dimensions_give_the_axes() {
    let lab = lab_with("annotated");
    reads(&lab, &format!("dimensions.nc {WOOD} --times 0..1"), &[21.0; 11], false);
    reads(&lab, &format!("labelled.h5 {RAMP}"), &[3.0; 3], false);
}

#[test]
fn each_step_has_its_own_x_and_t() {
    let lab = lab_with("annotated");
    reads(&lab, &format!("groups.h5 {WOOD}"), &[21.0; 11], false);
    reads(&lab, &format!("moving.h5 {RAMP}"), &[4.0, 5.0, 7.0], false);
    reads(&lab, &format!("attributes.h5 {RAMP}"), &[5.0; 3], false);

    let x = |power| Array1::<f64>::linspace(0.0, 1.0, 4).powi(power).into_dyn();
    let mut arrays = vec![("x_0", x(1)), ("u_0", x(1)), ("x_1", x(2)), ("u_1", x(2) / 2.0)];
    save(&lab, "u.npz", &arrays);
    reads(&lab, &format!("u.npz {RAMP} --times 0,1"), &[4.0; 2], false);
    reads(&lab, &format!("u.npz {RAMP} --times 1 --array u_1"), &[4.0], false);
    arrays.push(("u_2", x(3)));
    save(&lab, "u.npz", &arrays);
    lab.refuses(&format!("compare u.npz {RAMP} --times 0..2"), "`u_2` has no x");
}

#[test]
fn a_formula_that_was_never_calculated_is_refused_if_it_is_needed() {
    let lab = lab_with("annotated");
    for file in ["formulas_empty.xlsx", "formulas_zero.xlsx"] {
        lab.refuses(&format!("compare {file} {WOOD} --times 1"), "never calculated");
    }
    reads(&lab, &format!("formulas_aside.xlsx {RAMP} --times 1"), &[5.0], false);
}

#[test]
fn nothing_stands_in_for_a_sparse_solution() {
    let lab = lab_with("annotated");
    lab.refuses("compare sparse.mat", "`usol` is a sparse matrix");
    lab.refuses("compare sparse_7_3.mat --times 1", "`result` is a sparse matrix");
    reads(&lab, &format!("sparse_7_3.mat {RAMP} --array u0 --times 0"), &[5.0], false);
    let x = Array1::linspace(0.0, 1.0, 3).into_dyn();
    save(&lab, "u.npz", &[("x", x.clone()), ("t", arr0(1.0).into_dyn()), ("u0", x)]);
    assert!(lab.run(&format!("compare u.npz {RAMP}")).err.contains("named like initial data"));
}

#[test]
fn the_viscosity_is_found_under_its_other_names() {
    let lab = lab_with("annotated");
    let nu =
        |file: &str| lab.csv(&format!("compare {file} --all-columns")).distinct("nu").join(",");
    assert_eq!(nu(&format!("viscosity.mat {WOOD}")), "0.03");
    let x = Array1::linspace(0.0, 1.0, 3).into_dyn();
    let one = |value: f64| arr0(value).into_dyn();
    for name in ["visc", "mu", "eps", "epsilon", "nu"] {
        let mut arrays = vec![("x", x.clone()), ("t", one(0.0)), ("u", x.clone())];
        // WENO's ε gives way to any better name.
        if name != "eps" {
            arrays.push(("eps", one(1e-6)));
        }
        arrays.push((name, one(0.25)));
        save(&lab, "u.npz", &arrays);
        assert_eq!(nu(&format!("u.npz {RAMP}")), "0.25", "{name}");
    }
}

#[test]
fn an_eps_that_is_no_viscosity_is_named_and_gives_way_to_a_scenario() {
    let lab = Lab::new();
    let x = Array1::linspace(0.0, 1.0, 21);
    // Wood's solution for ν = 0.1, at t = 1.
    let (pi, decay) = (std::f64::consts::PI, (-0.1 * std::f64::consts::PI.powi(2)).exp());
    let u = x.mapv(|x| 0.2 * pi * decay * (pi * x).sin() / (2.0 + decay * (pi * x).cos()));
    let [t, eps] = [1.0, 1e-6].map(|value| arr0(value).into_dyn());
    save(&lab, "u.npz", &[("x", x.into_dyn()), ("t", t), ("u", u.into_dyn()), ("eps", eps)]);
    let data = "0.2pi sin(pi x)/(2 + cos(pi x))";
    let said = lab.run(&format!("compare u.npz --initial '{data}'")).err;
    assert!(said.contains("`eps` = 1e-6 was taken for ν"), "{said}");
    lab.write("wood.toml", format!("initial = '{data}'\nnu = 0.1"));
    let command = "compare u.npz --scenario wood.toml";
    assert!(lab.csv(command).rows[0].number("linf") < 1e-11);
    assert!(!lab.run(command).err.contains("warning"));
}

#[test]
fn a_format_that_is_not_read_is_named_with_a_way_out() {
    let lab = lab_with("annotated");
    let octave =
        |name| format!("# name: {name}\n# type: matrix\n# rows: 2\n# columns: 1\n 0\n 1\n\n\n");
    lab.write("both.txt", format!("# Created by Octave 8.4.0\n{}{}", octave("x"), octave("u")));
    lab.write("binary.mat", b"Octave-1-L\0\x01\0\0\0u");
    lab.write("list.json", "[\n 0.0,\n 0.5\n]\n");
    lab.write("u.vtk", b"# vtk DataFile Version 3.0\nu\nBINARY\n\0\0\0\0");
    lab.write("u.vtu", "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\">\n");
    lab.write("U", "/* banner */\nFoamFile\n{\n    version 2.0;\n}\n2\n(\n(0 0 0)\n(1 0 0)\n)\n");
    for (file, format, way_out) in [
        ("classic.nc", "classic NetCDF", "nccopy"),
        ("field.json", "JSON", "numpy.savez"),
        ("list.json", "JSON", "numpy.savez"),
        ("fort.q0001", "Clawpack", "pyclaw"),
        ("u.vtk", "VTK", "CSV"),
        ("u.vtu", "VTK", "CSV"),
        ("U", "OpenFOAM", "postProcess"),
        ("tensor.pt", "PyTorch", "numpy.save"),
        ("both.txt", "Octave", "save -v7"),
        ("binary.mat", "Octave", "save -v7"),
    ] {
        let said = lab.exits(2, &format!("compare {file} --times 0,1")).err;
        assert!(said.contains(format) && said.contains(way_out), "{said}");
    }
    lab.write("one.txt", octave("u"));
    reads(&lab, &format!("one.txt {RAMP} --times 0"), &[2.0], false);
}

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::problem::Samples;
use crate::support::progress::Progress;
use crate::testing::seeded;

const POINTS: [[f64; 2]; 3] = [[0.0, 0.001], [0.5, -1.25], [1.0, 2.0]];

const FORMS: &[&str] = &[
    "x,u\n0,0.001\n0.5,-1.25\n1,2\n",
    "0,0.001\r\n0.5,-1.25\r\n1,2",
    "\u{feff}X , U\n0, 0.001\n0.5, -1.25\n1, 2\n",
    "x;u\n0;0,001\n0,5;-1,25\n1;2\n",
    "sep=;\nx;u;\n0;1,0E-03;\n;;\n0,5;-1,25;\n1;2;\n",
    "x\tu\n0\t0,001\n0,5\t-1,25\n1\t2\n",
    "x\t\tu\n0\t0.001\n0.5\t-1.25\n1\t\t2\n",
    "0 0,001\n0,5 -1,25\n1 2\n",
    "\"x\",\"u\"\n\"0\",\"0,001\"\n\"0,5\",\"-1,25\"\n\"1\",\"2\"\n",
    "  0.0D+00   1.0D-03\n  5.0d-01  -1.25D0\n  0.1+001   2.\n",
    "Burgers run 3, N = 2, nu = 0.01\n\nx,u\n\n0,0.001\n0.5,-1.25\n\n1,2\n\n",
    "Solution u against x\nt = 0.5\n0 0.001\n0.5 -1.25\n1 2\n",
    "nu,0.01\nN,2\nx,u\n0,0.001\n0.5,-1.25\n1,2\n",
    "# made by hand\n% 1 2\n0 0.001 # left\n# middle\n.5 \u{2212}1.25\n+1 2\n",
    "# u x\n1.000e-03 0.000e+00\n-1.250e+00 5.000e-01\n2.000e+00 1.000e+00\n",
    "# u,x\n0.001 0\n-1.25 0.5\n2 1\n",
    "u (m/s),x [m]\n0.001,0\n-1.25,0.5\n2,1\n",
    "u (m/s)  x [m]\n-------  -----\n0.001 0\n-1.25 0.5\n2 1\n",
    "x,u\nm,m/s\n0,0.001\n0.5,-1.25\n1,2\n",
    "```csv\nx,u\n-,-\n0,0.001\n0.5,-1.25\n1,2\n```\n",
    "x,u(x,t)\n1,2\n0,0.001\n0.5,-1.25\n",
    ",x,u\n0,0,0.001\n1,0.5,-1.25\n2,1,2\n",
    ",a,b\n0,0,0.001\n1,0.5,-1.25\n2,1,2\n",
    ",,\n,0,0.001\n,0.5,-1.25\n,1,2\n",
    "Position,Velocity\n0,0.001\n0.5,-1.25\n1,2\n",
    "x,y\n0,0.001\n0.5,-1.25\nx,y\n1,2\n",
    "u_exact,x,u_num,note\n9,0,0.001,\"a, \"\"b\"\"\"\n9,0.5,-1.25\n9,1,2,5\" wide\n",
    "nu,t,x,u\n0.1,0,0,0.001\n0.1,0,0.5,-1.25\n0.1,0,1,2\n",
    "scheme,nu,h,k,t,x,u,exact,error\nftcs,1,0.5,0.1,0,0,0.001,,\nftcs,1,0.5,0.1,0,0.5,-1.25,,\n\
     ftcs,1,0.5,0.1,0,1,2,,\n",
];

fn read(text: &str, flags: &[(Flag, &str)], purpose: Purpose) -> Result<Results, String> {
    let hints = Hints::new(flags.iter().copied())?;
    rows::read(text, numbered_header::TableOrigin::Text, &hints, purpose, &Progress::default())
        .map_err(|error| error.to_string())
}

pub(crate) fn results(text: &str) -> Result<Results, String> {
    read(text, &[], Purpose::Results)
}

fn samples(text: &str) -> Result<Samples, String> {
    Samples::new(initial_profile(&mut read(text, &[], Purpose::InitialData)?)?)
}

fn points(results: &Results) -> Vec<[f64; 2]> {
    results
        .profiles
        .iter()
        .flat_map(|profile| &profile.points)
        .map(|point| [point.x, point.u])
        .collect()
}

/// Each holds u = 1, 2, 3 at t = 0 and u = 4, 5, 6 at t = 0.5, where x = 0, 0.25, 1 if it says so.
/// With each come any columns that it needs, and whether it gives t and x.
const LAYOUTS: &[(&str, &str, bool, bool)] = &[
    ("x,0,0.5\n0,1,4\n0.25,2,5\n1,3,6", "", true, true),
    ("x;t=0;t=0,5\n0;1;4\n0,25;2;5\n1;3;6", "", true, true),
    ("x,u(0.0),u(0.5)\n0,1,4\n0.25,2,5\n1,3,6", "", true, true),
    ("x,u_t0.0,exact_t0.0,u_t0.5,exact_t0.5\n0,1,9,4,9\n0.25,2,9,5,9\n1,3,9,6,9", "", true, true),
    ("# t = 0 0.5\n0 1 4\n0.25 2 5\n1 3 6", "", true, true),
    ("x  u at t = 0  u at t = 0.5\n0 1 4\n0.25 2 5\n1 3 6", "", true, true),
    (",0.0,0.5\n0,1,4\n0.25,2,5\n1,3,6", "x,u...", true, true),
    ("x,u0,u1\n0,1,4\n0.25,2,5\n1,3,6", "", false, true),
    ("u10,u2,x\n4,1,0\n5,2,0.25\n6,3,1", "", false, true),
    ("t,0,0.25,1\n0,1,2,3\n0.5,4,5,6", "", true, true),
    ("time,x0,x1,x2\n0,1,2,3\n0.5,4,5,6", "", true, false),
    ("1 2 3\n4 5 6", "u...", false, false),
    ("3 2 0.0 1.0\n1 2 3\n4 5 6", "u...", false, false),
    ("0 1\n0.25 2\n1 3\n0 4\n0.25 5\n1 6", "", false, true),
    ("x,u\n0,1\n0.25,2\n1,3\nx,u\n0,4\n0.25,5\n1,6", "", false, true),
    ("# T = 0.5\n0 1\n0.25 2\n1 3\n\n0 4\n0.25 5\n1 6", "", false, true),
    (
        "Time: 0\n0 1\n0.25 2\n\n1 3\nTime: 5.0D-01\n0 4\n0.25 5\n\n1 6\n# CPU time = 3",
        "",
        true,
        true,
    ),
    (
        "#At time: 0e0, nsteps= 0\n\n0, 1\n0.25, 2\n1, 3\n#At time: 5e-1, nsteps= 9\n\n0, 4\n0.25, 5\n1, 6",
        "",
        true,
        true,
    ),
    ("t = 0\n1\n2\n3\n&\nt = 0.5\n4\n5\n6\n&", "", true, false),
    ("i,u\n1,1\n2,2\n3,3\n\n1,4\n2,5\n3,6", "", false, false),
    (
        "TITLE = \"a\"\nVARIABLES = \"U\"\n\"X\"\nZONE T=\"1\"\n I=3, DATAPACKING=BLOCK\n SOLUTIONTIME=0\n1 2 3 0 0.25 1\n\
         ZONE T=\"2\", I=3, F=BLOCK, SOLUTIONTIME=0.5\n4 5\n6 0\n0.25 1",
        "",
        true,
        true,
    ),
];

#[test]
fn every_layout_gives_the_same_profiles() {
    for &(text, columns, has_t, has_x) in LAYOUTS {
        let found = read(text, &[(Flag::Columns, columns)], Purpose::Results).expect(text);
        let times: Vec<_> = found.profiles.iter().map(|profile| profile.t).collect();
        assert_eq!(
            (times, found.has_x),
            ([0.0, 0.5].map(|t| has_t.then_some(t)).to_vec(), has_x),
            "{text}"
        );
        let (x, u): (Vec<f64>, Vec<f64>) = points(&found).into_iter().map(|[x, u]| (x, u)).unzip();
        assert_eq!(
            (&u[..], found.profiles[0].points.len()),
            (&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0][..], 3),
            "{text}"
        );
        assert!(!has_x || x == [0.0, 0.25, 1.0].repeat(2), "{text}");
    }
}

#[test]
fn x_and_u_may_run_along_the_rows() {
    let flags = [(Flag::Columns, "x,u..."), (Flag::Axes, "t,x")];
    assert_eq!(points(&read("0 0.5 1\n0.001 -1.25 2", &flags, Purpose::Results).unwrap()), POINTS);
}

#[test]
fn an_unclear_table_gets_the_flags_for_each_reading() {
    for (text, flags) in [
        ("x,t,y_true,y_pred\n0,0,1,2", "--columns x,t,_,u"),
        ("x,u0,u_final\n0,1,2\n1,2,3", "--columns x,_,u"),
        ("2\n0 1\n1 2", "--columns passes over"),
        ("x,ftcs,weno\n0,1,2\n1,2,3", "--columns x,u,_"),
        (",0,1,2\n0,5,4,3\n1,6,5,4", "--columns _,u..."),
        ("0 5 4\n1 6 5\n2 3 3", "--columns t,u..."),
    ] {
        assert!(results(text).unwrap_err().contains(flags), "{text}");
    }
}

#[test]
fn every_form_gives_the_same_samples() {
    for form in FORMS {
        assert_eq!(samples(form).as_ref().map(Samples::points), Ok(&POINTS[..]), "{form}");
        let mut read = points(&results(form).unwrap());
        read.sort_by(|first, second| first[0].total_cmp(&second[0]));
        assert_eq!(read, POINTS, "{form}");
    }
}

#[test]
fn a_header_is_found_under_any_number_of_comments() {
    let text = "# log\n".repeat(20_000) + "u,x\n1,2\n";
    assert_eq!(points(&results(&text).unwrap()), [[2.0, 1.0]]);
}

#[test]
fn numbers_are_read_in_every_spelling() {
    for (text, value) in [
        ("1.0-103", 1e-103),
        ("-2.5+100", -2.5e100),
        ("1,5D2", 150.0),
        ("-1.#INF00", -f64::INFINITY),
    ] {
        assert_eq!(cells::number(text), Some(value));
    }
    for text in ["1-103", "1.0-2", "1,234.5", "1,", "******", "5%", "1 000", "1D"] {
        assert_eq!(cells::number(text), None, "{text}");
    }
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (text, message) in [
        ("x,u\n0,1\n\n1,abc\n", "line 4: u is `abc`, not a number"),
        ("x,u\noops,oops\n0,1\n1,2\n", "line 2: x is `oops`"),
        ("0,abc\n1,2\n2,3\n", "line 1: u is `abc`"),
        ("O.5,1\n1,2\n2,3\n", "line 1: x is `O.5`"),
        ("0.5;1\n1,2\n2,3\n", "line 1: `0.5;1` has 1 cell"),
        ("sep=;\n0.5\t-1.25\nx;u\n0;1\n", "line 2: x is `0.5"),
        ("x,u,note\n0,1,\"two\n1,2,lines\"\n", "line 2: a quotation is not closed"),
        ("x,u\n0,1\n#N/A,2\n1,2\n", "line 3: x is `#N/A`"),
        ("x,u\n0,1\n1\n", "line 3: there is no value for u"),
        ("x,u\n0,1\n,2\n", "line 3: there is no value for x"),
        ("x,u\n0,1\n1,2\nTotal,3\n", "line 4: x is `Total`"),
        ("x,u\n0,5,1,25\n", "line 2: the row has 4 cells"),
        ("t x u\n0 0 1\n0 1\n", "line 3: the row has 2 cells"),
        ("x;u\n0.5;1\n1;1,234\n", "line 3: `1,234` has a decimal comma but line 2"),
        ("x,u\nnan,1\n1,2\n", "line 2: x is `nan`, not a finite number"),
        ("t,u\n0,1\n1,2\n", "line 1: no column of `t, u` is named x"),
        ("x,u_a,u_b\n0,1,2\n1,2,3\n", "line 1: both `u_a` and `u_b`"),
        ("0 1 2 3 4 5\n5 4 3 2 1 0\n", "along the rows"),
        ("x,u\n", "no rows"),
        ("", "no rows"),
    ] {
        for error in [samples(text).unwrap_err(), results(text).unwrap_err()] {
            assert!(error.contains(message), "{text:?} gave {error}");
        }
    }
}

#[test]
fn samples_are_one_finite_curve() {
    for (text, message) in [
        ("t,x,u\n0,0,1\n1,1,2\n", "line 3: the file holds several times"),
        ("nu,x,u\n0,0,1\n1,1,2\n", "several viscosities"),
        ("scheme,x,u\na,0,1\nb,1,2\n", "several schemes"),
        ("0,1\n1,NaN\n", "line 2: u is `NaN`"),
        ("x,u\n0,1\n1,\n", "line 3: u is `NaN`"),
        ("0,1\n1,1e60\n", "line 2: a value is beyond"),
        ("0,1\n1,2\n0,3\n", "line 3: x = 0 has a different u on line 1"),
        ("0,1\n", "at least two"),
    ] {
        assert!(samples(text).unwrap_err().contains(message), "{text}");
        assert!(results(text).is_ok(), "{text}");
    }
}

#[test]
fn results_keep_their_time_viscosity_scheme_and_line() {
    let read = results("scheme,nu,t,x,u\nb,1,2,3,4\n\na,5,6,7,-inf\nb,1,2,8,9\n").unwrap();
    assert_eq!(read.schemes, ["b", "a"]);
    let points = vec![Point { x: 7.0, u: -f64::INFINITY, line: 4 }];
    let expected = Profile { t: Some(6.0), nu: Some(5.0), scheme: Some(1), member: None, points };
    assert_eq!((&read.profiles[1], read.profiles[0].points.len()), (&expected, 2));
}

#[test]
fn three_unnamed_columns_are_read_only_when_clear() {
    let last = |text| {
        let profile = results(text)?.profiles.pop().unwrap();
        Ok::<_, String>(profile.points.last().map(|point| (profile.t, point.x, point.u)))
    };
    for clear in [
        "# t = 2, T = 3\n2 0 5\n2 1 6\n",
        "2 0 5\n2 1 6\n",
        "0 2 5\n1 2 6\n",
        "-1 0 3\n1 0 4\n-1 2 5\n1 2 6\n",
    ] {
        assert_eq!(last(clear), Ok(Some((Some(2.0), 1.0, 6.0))));
    }
    for unclear in ["0 0 3\n0 1 4\n2 0 5\n2 1 6\n", "0 -1 -1\n1 2 2\n", "0 1 2 3\n1 1 2 3\n"] {
        assert!(last(unclear).unwrap_err().contains("--columns"));
    }
    assert_eq!(samples("0 1 9\n1 2 9\n").unwrap().points(), [[0.0, 1.0], [1.0, 2.0]]);
}

proptest! {
    #![proptest_config(seeded(2048))]

    #[test]
    fn any_table_reads_back_exactly(
        rows in prop::collection::vec([-1e6..1e6f64, -1e-3..1e-3f64], 1..20),
        (separator, mark) in select(&[
            (",", "."), (", ", "."), (";", ","), (";", "."), ("\t", ","), ("  ", "."), (" ", ","),
        ][..]),
        top in select(&["", "x|u\n", "# X|U\n", "My results\n\nx|u\n"][..]),
        exponent in select(&["e", "E", "D"][..]),
    ) {
        let mut text = top.replace('|', separator);
        for [x, u] in &rows {
            let row = format!("{x}|{u:e}\n").replace('e', exponent).replace('.', mark);
            text += &row.replace('|', separator);
        }
        prop_assert_eq!(points(&results(&text).unwrap()), rows);
    }

    #[test]
    fn a_damaged_file_gives_finite_numbers_or_a_named_error(
        form in select(FORMS.iter().copied().chain(LAYOUTS.iter().map(|layout| layout.0)).collect::<Vec<_>>()),
        edits in prop::collection::vec((any::<Index>(), "[-0-9,;.\t \n\"#xutD(=ν]{0,3}"), 1..5),
    ) {
        let mut text: Vec<char> = form.chars().collect();
        for (at, replacement) in edits {
            let at = at.index(text.len());
            text.splice(at..=at, replacement.chars());
        }
        let text: String = text.into_iter().collect();
        match results(&text) {
            Ok(read) => {
                prop_assert!(!read.profiles.is_empty() && points(&read).iter().all(|[x, _]| x.is_finite()));
            }
            Err(cause) => prop_assert!(cause.starts_with("line ") || cause.starts_with("no rows")),
        }
        if let Ok(read) = samples(&text) {
            prop_assert!(read.points().as_flattened().iter().all(|value| value.is_finite()));
        }
    }
}

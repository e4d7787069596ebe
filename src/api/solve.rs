//! Solving a problem, and measuring against its solution.

use std::path::Path;
use std::sync::Arc;

use ndarray::{Array1, Array2, Axis};

use super::error::{DetailedError, Error, ErrorKind, detailed};
use super::results::{Comparison, ExactField, Field, Solution, Stability};
use super::setup::{Setup, pairs};
use crate::import;
use crate::problem::Sampling;
use crate::scenario::{InputError, Key, Scenario};
use crate::simulation::{CaseSnapshot, Experiment, PreparedProblem};
use crate::study::compare::{self, DataSet};
use crate::study::exact_values::ExactValues;
use crate::study::{setup_check, verdicts};
use crate::support::progress::Progress;
use crate::support::warning::{self, WarningKind};
use crate::support::{format, math};

impl Setup {
    /// Runs the scheme with this id up to time `t`. An unstable k is never changed, only warned of.
    /// As on the command line, the id may be the path of a `.scheme` file, and may set parameters:
    /// `muscl:theta=1`.
    ///
    /// ```
    /// # use burgers_lab::Setup;
    /// let setup = Setup::preset("sine")?.with_nu(1.0).with_cells(10).with_k(1e-5);
    /// // Table 1 of Kutluay, Bahadır and Özdeş (1999), at x = 0.5.
    /// assert!((setup.solve("hopf-cole-explicit", 0.1)?.u[5] - 0.36845).abs() < 1e-5);
    /// # Ok::<(), burgers_lab::Error>(())
    /// ```
    pub fn solve(&self, scheme: &str, t: f64) -> Result<Solution, Error> {
        let Field { x, u, exact, uncertainty, norms, warnings, .. } = self.run(scheme, &[t])?;
        let row = |field: Array2<f64>| field.row(0).to_vec();
        Ok(Solution {
            x: x.to_vec(),
            u: row(u),
            exact: exact.map(row),
            uncertainty: uncertainty.map(|bounds| math::max_abs(&row(bounds))),
            norms: norms.map(|norms| norms[0]),
            warnings,
        })
    }

    /// The same for many times, in any order, with one pass through the run.
    ///
    /// ```
    /// # use burgers_lab::Setup;
    /// let field = Setup::preset("sine")?.with_cells(50).run("weno5", &[0.0, 0.5, 1.0])?;
    /// assert_eq!(field.u.dim(), (3, 51));
    /// assert_eq!(field.u[[0, 25]], 1.0);
    /// # Ok::<(), burgers_lab::Error>(())
    /// ```
    pub fn run(&self, scheme: &str, times: &[f64]) -> Result<Field, DetailedError> {
        let progress = Progress::default();
        let experiment = experiment(self.at(times)?, scheme)?;
        experiment
            .check_applies()
            .map_err(|cause| DetailedError::new(ErrorKind::NotApplicable, cause))?;
        let experiment = experiment.with_references(&progress).map_err(detailed)?;
        let snapshots = experiment.snapshots(&progress).map_err(detailed)?;
        let at = |&t: &f64| &snapshots[snapshots.partition_point(|earlier| earlier.t < t)].cases[0];
        let results: Vec<&CaseSnapshot> = times.iter().map(at).collect();
        let u = results.iter().map(|result| {
            result.curves[0].u.as_ref().map_err(|error| DetailedError::of_run(error))
        });
        let exact: Option<Vec<_>> = results.iter().map(|result| result.reference_u()).collect();
        let uncertainty: Option<Vec<_>> =
            results.iter().map(|result| result.reference.as_ref()?.uncertainty.as_ref()).collect();
        let mut doubts = Vec::new();
        for snapshot in &snapshots {
            warning::keep_first(
                &mut doubts,
                snapshot.warnings(),
                2 * experiment.scenario.curve_count(),
            );
        }
        let warnings =
            [verdicts::stability_warnings(&experiment), setup_check::warnings(&experiment), doubts];
        Ok(Field {
            x: experiment.scenario.grid.nodes(),
            t: times.to_vec().into(),
            u: stacked(u.collect::<Result<_, _>>()?),
            exact: exact.map(stacked),
            uncertainty: uncertainty.map(stacked),
            norms: results.iter().map(|result| result.curves[0].norms).collect(),
            warnings: warning::messages(&warnings.concat()).collect(),
        })
    }

    /// The exact solution at time `t` and at each of `x`, or else the reference solution.
    ///
    /// ```
    /// # use burgers_lab::Setup;
    /// assert!((Setup::preset("sine")?.with_nu(1.0).exact(0.1, &[0.5])?[0] - 0.37158).abs() < 1e-5);
    /// # Ok::<(), burgers_lab::Error>(())
    /// ```
    pub fn exact(&self, t: f64, x: &[f64]) -> Result<Vec<f64>, Error> {
        Ok(self.exact_field(&[t], x)?.u.into_iter().collect())
    }

    /// The same for many times, with its uncertainty.
    ///
    /// ```
    /// # use burgers_lab::Setup;
    /// let field = Setup::preset("inflow")?.with_nu(0.05).exact_field(&[0.1, 0.2], &[0.1, 0.3, 0.5])?;
    /// assert_eq!(field.u.dim(), (2, 3));
    /// assert!(field.uncertainty.is_some_and(|bounds| bounds[[0, 0]] < 1e-8));
    /// # Ok::<(), burgers_lab::Error>(())
    /// ```
    pub fn exact_field(&self, times: &[f64], x: &[f64]) -> Result<ExactField, DetailedError> {
        let values = ExactValues::new(&self.at(times)?, Some(x), times, &Progress::default())
            .map_err(detailed)?;
        if let Some(lost) =
            values.warnings.iter().find(|warning| warning.kind == WarningKind::LostDigits)
        {
            return Err(DetailedError::new(
                ErrorKind::LostDigits,
                InputError::general(&lost.message),
            ));
        }
        Ok(ExactField {
            u: values.u.index_axis_move(Axis(0), 0),
            uncertainty: values.uncertainty.map(|bounds| bounds.index_axis_move(Axis(0), 0)),
            warnings: warning::messages(&values.warnings).collect(),
        })
    }

    /// The errors of your own values `u` at time `t`, at points `x` of any order and spacing.
    ///
    /// ```
    /// # use burgers_lab::Setup;
    /// let comparison = Setup::preset("shock")?.compare(1.0, &[-1.0, 0.0, 1.0], &[1.0, 0.75, 0.0])?;
    /// assert_eq!(comparison.norms.linf, 0.25);
    /// assert!(comparison.relative_l2.is_some_and(|error| error < 0.25));
    /// # Ok::<(), burgers_lab::Error>(())
    /// ```
    pub fn compare(&self, t: f64, x: &[f64], u: &[f64]) -> Result<Comparison, DetailedError> {
        let (mut scenario, progress) = (self.at(&[t])?, Progress::default());
        let refusal = |message| detailed(InputError::general(message));
        let mut points = pairs(x, u).map_err(refusal)?;
        points.sort_by(|first, second| first[0].total_cmp(&second[0]));
        if points.len() < 2 || points.array_windows().any(|[left, right]| left[0] == right[0]) {
            return Err(refusal(
                "norms need at least two points, each with an x of its own".to_owned(),
            ));
        }
        scenario.stop_at(t);
        let (x, u): (Vec<f64>, _) = points.into_iter().map(|[x, u]| (x, u)).unzip();
        let width = match scenario.sampling {
            Sampling::Means => Some(compare::cell_width([x.clone()]).map_err(detailed)?),
            Sampling::Points | Sampling::StartFromMeans => None,
        };
        x.iter().try_for_each(|&x| scenario.reach_cell(x, width)).map_err(refusal)?;
        let prepared =
            PreparedProblem::shared(&scenario, scenario.nu, &progress).map_err(detailed)?;
        let set = DataSet::new(&prepared, t, x, u, width, &progress).map_err(detailed)?;
        let mut warnings = setup_check::problem_warnings(&scenario, [&*prepared].into_iter());
        warnings.extend(set.warning());
        Ok(Comparison {
            norms: set.norms,
            relative_l2: set.relative_l2(),
            uncertainty: set.reference.accuracy.uncertainty(),
            warnings: warning::messages(&warnings).collect(),
        })
    }

    /// Whether a scheme is stable, found without running it.
    ///
    /// ```
    /// # use burgers_lab::{Setup, Verdict};
    /// let stability = Setup::preset("sine")?.with_nu(1.0).with_h(0.1).with_k(0.01).check("ftcs")?;
    /// assert_eq!((stability.verdict, stability.max_stable_k), (Verdict::Unstable, 0.005));
    /// # Ok::<(), burgers_lab::Error>(())
    /// ```
    pub fn check(&self, scheme: &str) -> Result<Stability, DetailedError> {
        let experiment = self.unsolved(scheme)?;
        let verdicts::StabilityReport { numbers, assessment, .. } =
            verdicts::reports(&experiment).remove(0);
        Ok(Stability {
            verdict: assessment.verdict,
            message: assessment.message,
            r: numbers.r(),
            courant: numbers.courant(),
            peclet: numbers.peclet(),
            max_stable_k: assessment.max_stable_k,
        })
    }

    /// One scheme over the set-up's own span of time.
    pub(super) fn unsolved(&self, scheme: &str) -> Result<Experiment, DetailedError> {
        let mut setup = self.0.clone();
        setup.remove(Key::SweepNu);
        experiment(Scenario::new(setup).map_err(detailed)?, scheme)
    }

    fn at(&self, times: &[f64]) -> Result<Scenario, DetailedError> {
        let fault = match times.iter().find(|t| !t.is_finite()) {
            Some(t) => Some(format!("the time must be a finite number, not {t}")),
            None => times.is_empty().then(|| "needs at least one time".to_owned()),
        };
        fault.map_or(Ok(()), |fault| Err(detailed(InputError::new(Key::Times, fault))))?;
        let mut setup = self.0.clone().with(Key::Times, format::list(times));
        setup.remove(Key::SweepNu);
        Scenario::new(setup).map_err(detailed)
    }
}

fn experiment(scenario: Scenario, scheme: &str) -> Result<Experiment, DetailedError> {
    let mut setup = scenario.setup;
    setup.edit(Key::Scheme, scheme);
    import::scheme_files(&mut setup, Path::new("")).map_err(detailed)?;
    let scenario = Scenario::new(setup).map_err(detailed)?;
    if scenario.schemes.len() != 1 {
        return Err(detailed(InputError::new(Key::Scheme, "needs exactly one scheme")));
    }
    Experiment::new(Arc::new(scenario), &Progress::default()).map_err(detailed)
}

/// At least one row, all of one length.
fn stacked(rows: Vec<&Array1<f64>>) -> Array2<f64> {
    Array2::from_shape_fn((rows.len(), rows[0].len()), |(row, node)| rows[row][node])
}

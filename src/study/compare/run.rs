//! One run of the data, with a time and a place for every value and the problem that it solves.

use std::sync::Arc;

use super::select::{
    give_places, give_times, is_same, keep_one_scheme, keep_one_viscosity, merged,
};
use super::{cell_means, from_data};
use crate::io::data::{Hints, Profile, Results};
use crate::problem::{Initial, InitialFunction, Sampling};
use crate::scenario::{InputError, Scenario};
use crate::simulation::{PreparedProblem, SolveError};
use crate::support::format;
use crate::support::limits::MAX_MAGNITUDE;
use crate::support::progress::Progress;
use crate::support::warning::{Warning, WarningKind};

/// Which of the data are wanted, and what the user says about them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ComparisonRequest {
    pub hints: Hints,
    /// Without one, the data's own ν is used, and failing that the scenario's.
    pub nu: Option<f64>,
    /// A scenario file's ν, which gives way only to the one ν that is stored with arrays.
    pub file_nu: Option<f64>,
    /// The ν of the scenario that the file itself carries.
    pub carried_nu: Option<f64>,
    /// For data with no times, if the hints give none.
    pub default_times: Vec<f64>,
    pub initial_from_data: bool,
    /// Whether the domain stays the scenario's, even with initial data from the results.
    pub keeps_domain: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct DataRun {
    /// It reaches all the data, and ends with them.
    pub scenario: Scenario,
    /// The initial data, where the scenario's samples only approach them.
    smooth: Option<InitialFunction>,
    pub nu: f64,
    stated_nu: Option<f64>,
    /// The name that `nu` was found under, if it can mean something else too.
    loose_nu: Option<&'static str>,
    /// Whether the data are known to be for `nu`, because they say so and name their scheme or scenario.
    pub(super) is_nu_certain: bool,
    /// Whether the file gave the places.
    pub(super) has_x: bool,
    starts_from_data: bool,
    /// The width of the cells, if the values are their means.
    pub(super) cell_width: Option<f64>,
    pub member: Option<usize>,
    /// One for each time, rising in t and in x.
    pub profiles: Vec<Profile>,
    /// Clauses that say how the file was read.
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
}

impl DataRun {
    pub fn new(
        mut results: Results,
        request: &ComparisonRequest,
        scenario: &Scenario,
    ) -> Result<Self, InputError> {
        keep_one_scheme(&mut results, request.hints.scheme.as_deref())?;
        let (stated_nu, nu) = keep_one_viscosity(&mut results, request)?;
        let loose_nu = results.loose_nu.filter(|_| stated_nu.is_some());
        let (stated_nu, nu) = (stated_nu.or(request.carried_nu), nu.unwrap_or(scenario.nu));
        let is_nu_certain = stated_nu.is_some_and(|stated| is_same(stated, nu))
            && (request.carried_nu.is_some() || !results.schemes.is_empty());
        let doubts = results.warnings.iter().map(|doubt| WarningKind::Setup.with(doubt));
        let mut warnings: Vec<Warning> = doubts.collect();
        let picked = give_times(&mut results, request, &mut warnings)?;
        let Results { mut profiles, mut notes, has_x, .. } = results;
        if !has_x {
            notes.push(give_places(&mut profiles, request, scenario.problem.domain)?);
        }
        let mut run = Self {
            scenario: scenario.clone(),
            smooth: None,
            nu,
            stated_nu,
            loose_nu,
            is_nu_certain,
            has_x,
            starts_from_data: request.initial_from_data,
            cell_width: None,
            member: profiles[0].member,
            profiles: merged(profiles),
            notes,
            warnings,
        };
        if scenario.sampling == Sampling::Means {
            let places = |profile: &Profile| profile.points.iter().map(|point| point.x).collect();
            run.cell_width = Some(cell_means::cell_width(run.profiles.iter().map(places))?);
        }
        if request.initial_from_data {
            let keeps_domain = request.keeps_domain || !has_x;
            let start =
                from_data::start(&run.profiles, scenario, request.hints.grid, keeps_domain)?;
            (run.scenario, run.smooth) = (start.scenario, start.smooth);
            run.notes.push(start.note);
        }
        if !picked.is_empty() {
            run.profiles.retain(|profile| profile.t.is_some_and(|t| picked.contains(&t)));
        }
        run.cover()?;
        Ok(run)
    }

    pub(super) fn with_profiles(&self, profiles: Vec<Profile>) -> Self {
        let (scenario, smooth) = (self.scenario.clone(), self.smooth.clone());
        Self { scenario, smooth, profiles, notes: Vec::new(), warnings: Vec::new(), ..*self }
    }

    /// The profiles that are results, which one that was taken as the start is not.
    pub(super) fn results(&self) -> &[Profile] {
        let start = Some(self.scenario.problem.t_start);
        match self.profiles.split_first() {
            Some((first, later)) if self.starts_from_data && first.t <= start => later,
            _ => &self.profiles,
        }
    }

    /// The mean gap in x at the last time.
    pub(super) fn spacing(&self) -> f64 {
        let points = &self.profiles[self.profiles.len() - 1].points;
        (points[points.len() - 1].x - points[0].x) / (points.len() - 1).max(1) as f64
    }

    /// The problem at `nu`. A numerical reference solution may be still to compute.
    pub(super) fn unsolved(
        &self,
        nu: f64,
        progress: &Progress,
    ) -> Result<Arc<PreparedProblem>, SolveError> {
        let mut scenario = self.scenario.clone();
        if let Some(smooth) = &self.smooth {
            scenario.problem.initial = Initial::Function(smooth.clone());
        }
        PreparedProblem::shared(&scenario, nu, progress)
    }

    /// The problem at `nu`, with its reference solution.
    pub fn prepared(
        &self,
        nu: f64,
        progress: &Progress,
    ) -> Result<Arc<PreparedProblem>, SolveError> {
        let prepared = self.unsolved(nu, progress)?;
        prepared.required_reference(progress)?;
        Ok(prepared)
    }

    /// A warning, if the data state a viscosity and `nu` is not it.
    pub fn other_viscosity(&self, nu: f64) -> Option<Warning> {
        let [stated, nu] =
            format::distinct(self.stated_nu.filter(|&stated| !is_same(stated, nu))?, nu);
        Some(WarningKind::Setup.with(format!(
            "The data are for ν = {stated}, but are compared with the solution for ν = {nu}."
        )))
    }

    /// A warning for when the errors at `nu` are large, if that ν may be some other number.
    pub fn doubtful_viscosity(&self, nu: f64) -> Option<Warning> {
        let name = self.loose_nu.filter(|_| nu == self.nu)?;
        Some(WarningKind::Setup.with(format!(
            "The errors are large, and the data's `{name}` = {} was taken for ν. If it is something else, give --nu.",
            format::short(nu, 6)
        )))
    }

    /// Fits the scenario to the data, where that leaves its solution the same.
    fn cover(&mut self) -> Result<(), InputError> {
        const ADVICE: &str = "If those are row numbers, skip them with --columns _,u and say where the values lie with --grid";
        let (domain, first) = (self.scenario.problem.domain, &self.profiles[0].points);
        let counts_rows = [0.0, 1.0].contains(&first[0].x)
            && first.len() > 2
            && first.array_windows().all(|[left, right]| right.x == left.x + 1.0);
        if counts_rows && first[first.len() - 1].x > domain.b + 0.5 * domain.length() {
            self.warnings.push(WarningKind::Setup.with(format!(
                "The x of the data run 0, 1, 2… far outside the domain [{}]. {ADVICE}.",
                format::list(&domain.ends())
            )));
        }
        for profile in &self.profiles {
            let (t, start) = (profile.t.unwrap_or_default(), self.scenario.problem.t_start);
            let refusal = |line: usize, fault: String| {
                let place = if line == 0 { "in".to_owned() } else { format!("line {line} of") };
                InputError::general(format!("{place} the data: {fault}"))
            };
            let line = profile.points[0].line;
            if t < start && !is_same(t, start) {
                let [t, start] = [t, start].map(format::round_trip);
                return Err(refusal(line, format!("t = {t} is before the start, t = {start}")));
            }
            if t > MAX_MAGNITUDE {
                return Err(refusal(line, format!("t is over the limit of {MAX_MAGNITUDE:e}")));
            }
            self.scenario.stop_at(t);
            for point in &profile.points {
                self.scenario.reach_cell(point.x, self.cell_width).map_err(|fault| {
                    refusal(
                        point.line,
                        if counts_rows {
                            format!("{fault}, and x runs 0, 1, 2… {ADVICE}")
                        } else {
                            fault
                        },
                    )
                })?;
            }
        }
        Ok(())
    }
}

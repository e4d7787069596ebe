//! Results from elsewhere in the window: reading them, and their errors for the current problem.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::export::carried;
use crate::import::RunFiles;
use crate::io::data::{self, DataError, DataFile, Flag, Hints, Purpose, Results};
use crate::scenario::Scenario;
use crate::simulation::SolveError;
use crate::study::compare::alternatives::{BetterReading, ReadingSearch};
use crate::study::compare::summary::{self, FileErrors};
use crate::study::compare::{ComparisonRequest, DataRun, RunComparison, x_among};
use crate::support::progress::{Cancelled, Progress};
use crate::support::warning::{Warning, WarningKind};
use crate::support::{math, suggest};

/// What the user has said about a file, as typed.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Choices {
    pub flags: BTreeMap<Flag, String>,
    pub initial_from_data: bool,
}

/// One run of a file of results.
#[derive(Debug)]
pub(crate) struct ImportedResults {
    pub files: RunFiles,
    pub choices: Choices,
    hints: Hints,
    pub results: Results,
    /// How many runs the file holds, unless one was chosen.
    pub members: usize,
    pub viscosities: Vec<f64>,
    /// Its first scheme and viscosity, against the problem that it was opened with.
    pub opened: DataRun,
    /// Whether that problem is the one that the file itself carries.
    pub has_own_scenario: bool,
}

/// Each file that is opened is a new one, whatever it holds.
impl PartialEq for ImportedResults {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

/// What came of reading a file in one way.
#[derive(Debug)]
pub(crate) struct Inspection {
    pub files: RunFiles,
    pub choices: Choices,
    pub scenario: Arc<Scenario>,
    /// The file's first lines, or its arrays.
    pub outline: Vec<String>,
    pub outcome: Result<Arc<ImportedResults>, DataError>,
    /// Whether no choice could make it readable.
    pub is_hopeless: bool,
}

impl Inspection {
    pub fn new(
        files: RunFiles,
        choices: Choices,
        scenario: Arc<Scenario>,
        progress: &Progress,
    ) -> Result<Self, String> {
        let (path, source) = (&files.name, files.source().map_err(|error| error.to_string())?);
        let mut is_hopeless = false;
        let mut read = || {
            let hints =
                Hints::new(choices.flags.iter().map(|(flag, text)| (*flag, text.as_str())))?;
            let opened = DataFile::open(path, &source, &hints, Purpose::Results, progress);
            let mut file = opened.inspect_err(|error| is_hopeless = !error.is_unclear())?;
            let members = file.members();
            let results =
                file.run(members[0], false, progress).inspect_err(|_| is_hopeless = true)?;
            let viscosities =
                math::sorted_distinct(results.profiles.iter().filter_map(|profile| profile.nu));
            let request = ComparisonRequest {
                hints: hints.clone().with_scheme(results.schemes.first().cloned()),
                nu: viscosities.first().copied(),
                initial_from_data: choices.initial_from_data,
                ..ComparisonRequest::default()
            };
            let own = if choices.initial_from_data { None } else { own_scenario(path) };
            let opened = DataRun::new(results.clone(), &request, own.as_ref().unwrap_or(&scenario))
                .map_err(|error| error.message)?;
            let (files, choices, members) = (files.clone(), choices.clone(), members.len());
            Ok(Arc::new(ImportedResults {
                files,
                choices,
                hints,
                results,
                members,
                viscosities,
                opened,
                has_own_scenario: own.is_some(),
            }))
        };
        let outcome = read();
        let outline = data::outline(path, &source, progress);
        Ok(Self { files, choices, scenario, outline, outcome, is_hopeless })
    }
}

/// The scenario that an NPZ file carries. Without a sound one, the problem on show serves.
fn own_scenario(path: &std::path::Path) -> Option<Scenario> {
    Scenario::new(carried::layer(path).ok()??.resolved().ok()?).ok()
}

impl ImportedResults {
    pub fn name(&self) -> String {
        suggest::excerpt(&self.files.name.file_name().unwrap_or_default().to_string_lossy())
    }

    fn errors(
        &self,
        scheme: usize,
        scenario: &Scenario,
        progress: &Progress,
    ) -> Result<(FileErrors, Option<BetterReading>), SolveError> {
        let schemes = &self.results.schemes;
        // The data start the problem only until the user gives it other initial data.
        let initial_from_data = self.choices.initial_from_data
            && scenario.setup.samples == self.opened.scenario.setup.samples;
        let request = ComparisonRequest {
            hints: self.hints.clone().with_scheme(schemes.get(scheme).or(schemes.first()).cloned()),
            nu: Some(scenario.nu),
            initial_from_data,
            keeps_domain: true,
            ..ComparisonRequest::default()
        };
        let run = DataRun::new(self.results.clone(), &request, scenario)?;
        let comparison = RunComparison::new(&run, run.nu, [0, 1], progress)?;
        let errors = FileErrors::of_run(&self.files.name.display().to_string(), comparison);
        let (results, request, run) = (&self.results, &request, &run);
        // A search among numerical references would hold up every move of a slider.
        let search = ReadingSearch { results, request, scenario, run, may_solve: false, progress };
        Ok((errors, search.better(None)?))
    }
}

/// The files on show, and which scheme of those that hold several.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Imports {
    pub files: Vec<Arc<ImportedResults>>,
    pub scheme: usize,
}

/// Their errors, with what those were measured for.
#[derive(Debug)]
pub(crate) struct Compared {
    imports: Imports,
    scenario: Arc<Scenario>,
    pub files: Vec<FileErrors>,
    pub warnings: Vec<Warning>,
    pub better: Option<BetterReading>,
}

impl Compared {
    /// Brings `kept` up to date. A file that does not suit the problem becomes a warning.
    pub fn refresh(
        kept: &mut Option<Arc<Self>>,
        imports: &Imports,
        scenario: &Arc<Scenario>,
        progress: &Progress,
    ) -> Result<Option<Arc<Self>>, Cancelled> {
        let is_current = |kept: &Arc<Self>| {
            let old = &kept.scenario;
            kept.imports == *imports
                && (&old.problem, old.nu, old.method)
                    == (&scenario.problem, scenario.nu, scenario.method)
        };
        *kept = kept.take().filter(is_current);
        if kept.is_some() || imports.files.is_empty() {
            return Ok(kept.clone());
        }
        let (mut files, mut warnings, mut better) = (Vec::new(), Vec::new(), None);
        for file in &imports.files {
            let cause = match file.errors(imports.scheme, scenario, progress) {
                Ok((errors, found)) => {
                    warnings.extend(errors.warnings.clone());
                    files.push(errors);
                    better = better.or(found);
                    continue;
                }
                Err(SolveError::Cancelled(cancelled)) => return Err(cancelled),
                Err(SolveError::Invalid(error)) => error.message,
                Err(SolveError::NoReference(why)) => why,
            };
            warnings.push(
                WarningKind::Setup.with(format!("{} cannot be compared: {cause}.", file.name())),
            );
        }
        warnings.extend(x_among(&files));
        summary::add_orders(&mut files);
        let (imports, scenario) = (imports.clone(), scenario.clone());
        *kept = Some(Arc::new(Self { imports, scenario, files, warnings, better }));
        Ok(kept.clone())
    }
}

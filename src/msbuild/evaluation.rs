//! The result of evaluating a project, and the questions that it answers.

use std::path::Path;
use std::sync::Arc;

use super::budget::Budget;
use super::context::{Context, Undefined};
use super::escapes::unescape;
use super::properties::Properties;
use super::statement::{Phase, Statement};
use super::toolset::{Part, Progress, Toolset};
use super::value::Seen;
use super::{condition, expand};
use crate::text::Location;
use crate::text::xml::{Document, Element};
use crate::workspace::{Disk, paths};

/// A property that moves restore's output.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RestoreProperty {
    MSBuildProjectExtensionsPath,
    BaseIntermediateOutputPath,
}

impl RestoreProperty {
    pub fn name(self) -> &'static str {
        match self {
            Self::MSBuildProjectExtensionsPath => "MSBuildProjectExtensionsPath",
            Self::BaseIntermediateOutputPath => "BaseIntermediateOutputPath",
        }
    }
}

/// What a project says once its imports are followed.
pub struct Evaluation<'a> {
    pub(super) disk: &'a Disk,
    pub project: Arc<Document>,
    pub properties: Properties,
    /// What may count in the project and its imports, in the order of evaluation.
    pub statements: Vec<Statement>,
    /// The local files that were imported.
    pub imports: Vec<Arc<Document>>,
    /// Imports of local files whose path could not be evaluated.
    pub lost_imports: Vec<Location>,
    /// Whether an import that always counts names a file which is not there.
    pub misses_import: bool,
    /// The `Directory.Packages.props` that was read, or the file named in its place.
    pub central_file: Option<Arc<Document>>,
    /// The `Packages.props` that Microsoft.Build.CentralPackageVersions has read.
    pub versions_list: Option<Arc<Document>>,
    /// Where restore writes, if the project moves that in time and for all builds alike.
    pub restore_folder: Option<String>,
    /// The same, also if it holds per-build properties. These stay as `$(Configuration)`.
    pub restore_folder_pattern: Option<String>,
    /// What moves that folder, even to an unknown place, and its last assignment in time.
    pub restore_folder_origin: Option<(RestoreProperty, Phase)>,
    pub(super) budget: Budget,
    pub(super) phase: Phase,
    pub(super) progress: Progress,
}

impl<'a> Evaluation<'a> {
    /// Before anything is read.
    pub(super) fn new(disk: &'a Disk, project: &Arc<Document>, properties: Properties) -> Self {
        let is = |extension| paths::has_extension(&project.source.path, extension);
        let language = [("vbproj", "vb"), ("fsproj", "fs")].into_iter().find(|(own, _)| is(own));
        Self {
            disk,
            project: project.clone(),
            properties,
            statements: Vec::new(),
            imports: Vec::new(),
            lost_imports: Vec::new(),
            misses_import: false,
            central_file: None,
            versions_list: None,
            restore_folder: None,
            restore_folder_pattern: None,
            restore_folder_origin: None,
            budget: Budget::default(),
            phase: Phase::BeforeProps,
            progress: Progress {
                toolset: Toolset::Old,
                language: language.map_or("cs", |(_, language)| language),
                part: Part::Start,
                has_other_sdk: false,
                framework_is_open: false,
            },
        }
    }

    pub(super) fn context<'c>(
        &'c self,
        file: &'c Document,
        undefined: Undefined<'c>,
    ) -> Context<'c> {
        Context {
            properties: &self.properties,
            disk: self.disk,
            budget: &self.budget,
            project: &self.project.source.path,
            file: &file.source.path,
            undefined,
            progress: self.progress,
            in_formula: None,
            own: None,
        }
    }

    /// Records where the properties so far make restore write.
    pub(super) fn fix_restore_folder(&mut self) {
        use RestoreProperty::*;
        let properties = &self.properties;
        let mut candidates = [MSBuildProjectExtensionsPath, BaseIntermediateOutputPath].into_iter();
        let Some(property) = candidates.find(|p| !properties.is_empty(p.name())) else { return };
        let name = property.name();
        self.restore_folder = properties.get(name).map(str::to_owned);
        self.restore_folder_pattern = properties
            .pattern(name)
            .map(|text| unescape(text).into())
            .or(self.restore_folder.clone());
        let phase = properties.origin(name).map_or(Phase::BeforeProps, |(.., phase)| phase);
        self.restore_folder_origin = Some((property, phase));
    }

    pub fn folder(&self) -> &Path {
        paths::folder(&self.project.source.path)
    }

    /// Whether the project's folder holds a file of this name.
    pub fn has_file(&self, name: &str) -> bool {
        self.disk.file_in(self.folder(), name).is_some()
    }

    /// Expands text from `file` with the final properties.
    pub fn expand(&self, file: &Document, text: &str) -> Option<String> {
        Some(unescape(&expand::expand(&self.context(file, Undefined::Empty), text)?).into_owned())
    }

    /// Decides an item's or its metadata's condition with the final properties.
    pub fn decide(&self, file: &Document, condition: &str) -> Option<bool> {
        condition::decide(&self.context(file, Undefined::Unknown), self.folder(), condition)
    }

    /// A property's final value in a build that passes nothing, with all that the toolset does to it.
    pub fn see(&self, name: &str) -> Seen {
        self.context(&self.project, Undefined::Empty).see(name)
    }

    /// Decides a condition at the end of such a build.
    pub fn decide_plainly(&self, file: &Document, condition: &str) -> Option<bool> {
        condition::decide(&self.context(file, Undefined::Empty), self.folder(), condition)
    }

    /// Decides an element's own condition as that of an item.
    pub fn holds(&self, element: Element) -> Option<bool> {
        element.value("Condition").map_or(Some(true), |text| self.decide(element.document, &text))
    }
}

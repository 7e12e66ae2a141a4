//! Hands the files that an install named one by one over to restore.
//!
//! A statement goes if restore supplies exactly what it did. Otherwise it stays, and the package's
//! assets of that kind are excluded, so that the project gets the same files either way.

use rustc_hash::{FxHashMap, FxHashSet};

use super::assemblies;
use crate::Format;
use crate::catalog::Catalog;
use crate::finding::{Code, Finding};
use crate::graph::{Dependency, Draft, PackageUse, Project, Role};
use crate::msbuild::Layout;
use crate::nuget::{Assets, Package, PackageId, Selection, file_name};
use crate::text::xml::NodeId;
use crate::text::{contains_ignore_case, list, strip_prefix_ignore_case};

/// Properties that the common targets define, too late for a `Choose` in the project.
const LATE_PROPERTIES: [&str; 8] = [
    "ConfigurationName",
    "PlatformName",
    "TargetDir",
    "TargetPath",
    "TargetName",
    "OutDir",
    "ProjectDir",
    "TargetFrameworkMoniker",
];

/// One package's handover.
pub struct Handover<'a> {
    pub project: &'a Project,
    pub dependency: &'a mut Dependency,
    pub known: Option<(&'a Package, &'a Selection)>,
    /// Paths to this version of the package.
    pub uses: Vec<&'a PackageUse>,
    /// Whether other paths lead to another version of it, which hides what the project uses.
    pub has_strays: bool,
    pub superseded: &'a mut Vec<NodeId>,
    pub findings: &'a mut Vec<Finding>,
}

pub fn hand_over(project: &mut Project, catalog: &Catalog) {
    let Some(mut draft) = project.draft.take() else { return };
    let mut findings = Vec::new();
    let mut by_package: FxHashMap<&PackageId, Vec<&PackageUse>> = FxHashMap::default();
    project.uses.iter().for_each(|found| by_package.entry(&found.id).or_default().push(found));
    let select = |d: &Dependency| catalog.select(&d.id, d.version()?, project.targets.first()?);
    let Draft { dependencies, superseded, format, .. } = &mut *draft;
    let known: Vec<_> = dependencies.iter().map(select).collect();
    let needed: FxHashSet<&PackageId> =
        known.iter().flatten().flat_map(|(_, s)| &s.dependencies).map(|d| &d.id).collect();
    for (dependency, known) in dependencies.iter_mut().zip(known.iter().copied()) {
        let found = by_package.remove(&dependency.id).unwrap_or_default();
        if found.is_empty() && !dependency.is_written() {
            continue;
        }
        let (uses, strays): (Vec<_>, Vec<_>) = found.into_iter().partition(|found| found.listed);
        let may_be_conditional =
            *format == Format::PackageReference && !needed.contains(&dependency.id);
        let mut handover = Handover {
            project,
            dependency,
            known,
            uses,
            has_strays: !strays.is_empty(),
            superseded,
            findings: &mut findings,
        };
        if may_be_conditional {
            handover.lift_condition();
        }
        assemblies::hand_over(&mut handover);
        handover.imports();
        handover.analyzers();
        handover.content_files();
        handover.supersede(&handover.with_role(|role| *role == Role::Guard));
    }
    project.findings.extend(findings);
    project.draft = Some(draft);
}

impl<'a> Handover<'a> {
    pub fn with_role(&self, is: impl Fn(&Role) -> bool) -> Vec<&'a PackageUse> {
        self.uses.iter().copied().filter(|found| is(&found.role)).collect()
    }

    pub fn supersede(&mut self, uses: &[&PackageUse]) {
        self.superseded.extend(uses.iter().filter_map(|found| found.statement));
    }

    pub fn report(&mut self, finding: Finding, at: Option<&&PackageUse>) {
        let origin = at.map_or(&self.dependency.origin, |found| &found.origin);
        self.findings.push(finding.about(&self.dependency.id).at(origin.location()));
    }

    /// Keeps restore from supplying `assets`, and says which statements stay instead and why.
    pub fn exclude(&mut self, assets: Assets, kept: &[&PackageUse], reason: &str) {
        let (id, names) =
            (&self.dependency.id, list(kept.iter().map(|found| file_name(&found.inner)), 3));
        let finding = match (self.dependency.is_written(), kept.is_empty()) {
            (false, _) => Finding::warning(
                Code::InheritedPackage,
                format!("{id} cannot be adjusted from this project, but {reason}"),
            )
            .advise(format!("add ExcludeAssets=\"{assets}\" where the package is declared")),
            (true, true) => Finding::note(
                Code::ExcludedAsset,
                format!("{id} excludes {assets}, because {reason}"),
            ),
            (true, false) => Finding::note(
                Code::ExplicitAsset,
                format!(
                    "{id} excludes {assets} and the project still names {names}, because {reason}"
                ),
            ),
        };
        if self.dependency.is_written() {
            self.dependency.exclude |= assets;
        }
        self.report(finding, kept.first());
    }

    /// Moves a condition that every use of the package shares onto the package itself.
    fn lift_condition(&mut self) {
        let uses = self.with_role(|role| !matches!(role, Role::Guard | Role::Incidental));
        let Some(condition) = uses.first().and_then(|found| found.condition.as_ref()) else {
            return;
        };
        let Some(layout) = self.project.document.as_deref().map(Layout::of) else { return };
        let anchor = layout.items_anchor().map_or(0, |anchor| anchor.id);
        let is_late = |name: &str| {
            LATE_PROPERTIES.iter().any(|late| late.eq_ignore_ascii_case(name))
                || layout.assignments(name).any(|assignment| assignment.id > anchor)
                || self
                    .project
                    .imports
                    .iter()
                    .any(|file| Layout::of(file).assignments(name).next().is_some())
        };
        let is_simple = |found: &&PackageUse| match &found.role {
            Role::Assembly(settings) => {
                settings.special.is_none()
                    && strip_prefix_ignore_case(&found.inner, "lib/").is_some()
            }
            Role::Import => self.is_automatic_import(found),
            role => *role == Role::Analyzer,
        };
        let mut names =
            condition.split("$(").skip(1).filter_map(|rest| rest.split([')', '.']).next());
        if self.dependency.home == crate::graph::Home::Manifest
            && uses.iter().all(|found| {
                found.condition.as_ref() == Some(condition)
                    && found.statement.is_some()
                    && is_simple(found)
            })
            && !["@(", "%(", "Exists"].iter().any(|part| contains_ignore_case(condition, part))
            && !names.any(is_late)
        {
            self.dependency.condition = Some(condition.clone());
            let message = format!("{} is now referenced only when {condition}", self.dependency.id);
            self.report(
                Finding::note(Code::ConditionalPackage, message)
                    .advise("restore with the same properties that you build with"),
                uses.first(),
            );
        }
    }

    /// Whether restore would import this file. Without the package, its name has to tell.
    fn is_automatic_import(&self, found: &PackageUse) -> bool {
        let has_own_name = || {
            let rest =
                strip_prefix_ignore_case(file_name(&found.inner), self.dependency.id.as_str())
                    .unwrap_or_default();
            [".props", ".targets"].iter().any(|extension| rest.eq_ignore_ascii_case(extension))
        };
        match self.known {
            Some((package, selection)) if package.has_file(&found.inner) => {
                selection.build.iter().any(|path| path.eq_ignore_ascii_case(&found.inner))
            }
            _ => {
                strip_prefix_ignore_case(&found.inner, "build/")
                    .is_some_and(|rest| rest.matches('/').count() <= 1)
                    && has_own_name()
            }
        }
    }

    fn imports(&mut self) {
        let all = self.with_role(|role| *role == Role::Import);
        let (automatic, others): (Vec<&PackageUse>, Vec<&PackageUse>) =
            all.iter().copied().partition(|found| self.is_automatic_import(found));
        let selection = self.known.map(|(_, selection)| selection);
        let is_imported = |path: &&String| {
            automatic
                .iter()
                .any(|found| file_name(&found.inner).eq_ignore_ascii_case(file_name(path)))
        };
        let offered = selection
            .into_iter()
            .flat_map(|selection| selection.build.iter().chain(&selection.build_transitive));
        let extra =
            offered.filter(|path| !is_imported(path) && !self.has_strays).collect::<Vec<_>>();
        let reason = if automatic.iter().any(|found| found.condition != self.dependency.condition) {
            "the import has a condition".to_owned()
        } else if !extra.is_empty() {
            format!("restore would import {}, which the project did not", list(extra, 2))
        } else {
            self.supersede(&automatic);
            return self.keep(&others, "restore does not import");
        };
        let transitive = selection.is_some_and(|selection| !selection.build_transitive.is_empty());
        self.exclude(
            if transitive { Assets::BUILD | Assets::BUILD_TRANSITIVE } else { Assets::BUILD },
            &all,
            &reason,
        );
    }

    /// Notes statements that stay beside what restore supplies.
    pub fn keep(&mut self, kept: &[&PackageUse], because: &str) {
        if !kept.is_empty() {
            let names = list(kept.iter().map(|found| &found.inner), 3);
            let message = format!(
                "the project still names {names} from {}, which {because}",
                self.dependency.id
            );
            self.report(Finding::note(Code::ExplicitAsset, message), kept.first());
        }
    }

    /// The old-style build loads every analyzer in the graph, whatever the asset flags say.
    fn analyzers(&mut self) {
        let all = self.with_role(|role| *role == Role::Analyzer);
        let (loaded, others): (Vec<&PackageUse>, Vec<&PackageUse>) = all
            .iter()
            .copied()
            .partition(|found| strip_prefix_ignore_case(&found.inner, "analyzers/").is_some());
        let offered = self
            .known
            .map(|(package, _)| package.analyzers(self.project.language()))
            .unwrap_or_default();
        let is_loaded = |path: &&str| {
            loaded.iter().any(|found| file_name(&found.inner).eq_ignore_ascii_case(file_name(path)))
        };
        let conditional = loaded
            .iter()
            .filter(|found| found.condition != self.dependency.condition)
            .map(|found| found.inner.as_str());
        let new = offered
            .into_iter()
            .filter(|path| !is_loaded(path) && !self.has_strays)
            .chain(conditional);
        let new = list(new.map(file_name), 3);
        if !new.is_empty() {
            let finding = Finding::warning(
                Code::AddedAnalyzer,
                format!("every build will now load {new} from {}", self.dependency.id),
            );
            self.report(
                finding.advise("build once, and silence or fix the diagnostics that are new"),
                None,
            );
        }
        self.supersede(&loaded);
        self.keep(&others, "restore does not load");
    }

    /// An install ignores `contentFiles`, and a restore ignores `content`.
    fn content_files(&mut self) {
        let Some((package, selection)) = self.known else { return };
        let has_language = |name: &'static str| {
            selection.content_files.iter().filter(move |path| {
                path.split('/').nth(1).is_some_and(|own| own.eq_ignore_ascii_case(name))
            })
        };
        let language = if has_language(self.project.language()).next().is_some() {
            self.project.language()
        } else {
            "any"
        };
        let active: Vec<&str> = has_language(language)
            .filter(|path| package.content_is_active(path))
            .map(|path| file_name(path))
            .collect();
        let was_copied = |name: &&&str| {
            package.under("content/").any(|(path, _)| file_name(path).eq_ignore_ascii_case(name))
        };
        let twins = list(active.iter().filter(was_copied), 3);
        if !twins.is_empty() {
            let message = format!(
                "{} now supplies {twins} at build time, beside the copy that its install left",
                self.dependency.id
            );
            let help = "delete the copy, or keep it and add ExcludeAssets=\"contentFiles\"";
            self.report(Finding::warning(Code::DuplicateContent, message).advise(help), None);
        } else if !active.is_empty() {
            self.exclude(
                Assets::CONTENT_FILES,
                &[],
                &format!("the project did not have {}", list(active, 2)),
            );
        }
    }
}

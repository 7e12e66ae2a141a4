//! Hands the files that an install named one by one over to restore.
//!
//! A statement goes if restore supplies exactly what it did. Otherwise it stays, and the package's
//! assets of that kind are excluded, so that the project gets the same files either way.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use crate::Format;
use crate::draft::Draft;
use crate::finding::{Code, Finding};
use crate::graph::{Dependency, PackageUse, Project, Role};
use crate::nuget::{Assets, Package, PackageId, Selection, file_name};
use crate::text::xml::NodeId;
use crate::text::{list, strip_prefix_ignore_case};

/// One package's handover.
pub struct Handover<'a> {
    pub project: &'a Project,
    pub dependency: &'a mut Dependency,
    pub known: Option<(&'a Package, &'a Selection)>,
    /// Paths to this version of the package.
    pub uses: Vec<&'a PackageUse>,
    /// Whether other paths lead to another version of it, which hides what the project uses.
    pub has_strays: bool,
    pub format: Format,
    /// Whether another of the project's packages depends on it.
    pub is_needed: bool,
    pub superseded: &'a mut Vec<NodeId>,
    pub findings: &'a mut Vec<Finding>,
}

impl Handover<'_> {
    /// Visits each package of a project that leaves a flat manifest.
    pub fn each(
        context: &Context,
        project: &Project,
        draft: &mut Draft,
        visit: impl Fn(&mut Handover),
    ) -> Vec<Finding> {
        let mut findings = Vec::new();
        if !project.is_flat() {
            return findings;
        }
        let mut by_package: FxHashMap<&PackageId, Vec<&PackageUse>> = FxHashMap::default();
        project.uses.iter().for_each(|found| by_package.entry(&found.id).or_default().push(found));
        let Draft { dependencies, superseded, format, .. } = draft;
        let known: Vec<_> = dependencies.iter().map(|d| context.content(project, d)).collect();
        let needed: FxHashSet<&PackageId> =
            known.iter().flatten().flat_map(|(_, s)| &s.dependencies).map(|d| &d.id).collect();
        for (dependency, known) in dependencies.iter_mut().zip(known.iter().copied()) {
            let found = by_package.remove(&dependency.id).unwrap_or_default();
            if found.is_empty() && !dependency.is_written() {
                continue;
            }
            let (uses, strays): (Vec<_>, Vec<_>) =
                found.into_iter().partition(|found| found.listed);
            visit(&mut Handover {
                format: *format,
                is_needed: needed.contains(&dependency.id),
                project,
                dependency,
                known,
                uses,
                has_strays: !strays.is_empty(),
                superseded,
                findings: &mut findings,
            });
        }
        findings
    }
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

    /// Whether restore would import this file. Without the package, its name has to tell.
    pub fn is_automatic_import(&self, found: &PackageUse) -> bool {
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
}

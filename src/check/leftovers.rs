//! What a migration does to the projects and manifests that it leaves behind.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use crate::Format;
use crate::finding::{Code, Finding};
use crate::graph::{Kind, Project};
use crate::nuget::{PackageId, Version};
use crate::text::list;
use crate::workspace::paths;

pub struct Leftovers<'a> {
    /// The versions that stop being restored to the packages folder.
    vanishing: FxHashMap<&'a PackageId, Vec<&'a Version>>,
    /// The projects that go on using each manifest.
    remaining_users: FxHashMap<&'a Path, Vec<&'a Project>>,
    /// The manifests of converted projects, by [`paths::key`].
    replaced: FxHashSet<String>,
}

impl<'a> Leftovers<'a> {
    pub fn new(projects: &'a [Project]) -> Self {
        let installed = |is_converted: bool| {
            let flat = projects.iter().filter(move |p| {
                p.format == Some(Format::PackagesConfig) && p.is_converted() == is_converted
            });
            flat.flat_map(|project| &project.dependencies)
                .filter(|d| d.is_written())
                .filter_map(|d| Some((&d.id, d.version()?)))
                .collect::<FxHashSet<_>>()
        };
        let mut this = Self {
            vanishing: FxHashMap::default(),
            remaining_users: FxHashMap::default(),
            replaced: FxHashSet::default(),
        };
        for (id, version) in installed(true).difference(&installed(false)) {
            this.vanishing.entry(id).or_default().push(version);
        }
        for (project, manifest) in
            projects.iter().filter_map(|project| Some((project, project.manifest.as_deref()?)))
        {
            match project.is_converted() {
                true => drop(this.replaced.insert(paths::key(manifest))),
                false => this.remaining_users.entry(manifest).or_default().push(project),
            }
        }
        this
    }

    pub fn is_empty(&self) -> bool {
        self.vanishing.is_empty()
    }

    /// Whether this package, at this version or at any, leaves the packages folder.
    pub fn vanishes(&self, id: &PackageId, version: Option<&Version>) -> bool {
        self.vanishing
            .get(id)
            .is_some_and(|versions| version.is_none_or(|version| versions.contains(&version)))
    }

    pub fn check(&self, context: &Context, project: &Project) -> Vec<Finding> {
        let mut findings = self.manifests(context, project);
        if !project.starts_resolving() && project.kind != Kind::Foreign {
            let mut seen = FxHashSet::default();
            let borrowed = project.uses.iter().filter(|found| {
                found.statement.is_some()
                    && found.version.is_some()
                    && self.vanishes(&found.id, found.version.as_ref())
            });
            findings.extend(borrowed.filter(|found| seen.insert(&found.id)).map(|found| {
                Finding::warning(Code::PackagePath, format!("this project borrows {} from the packages folder, where nothing will restore it any more", found.id))
                    .about(&found.id)
                    .at(found.origin.location())
                    .advise("reference the package in this project, and delete the path")
            }));
        }
        for (reference, other) in
            project.references.iter().filter_map(|r| Some((r, &context.projects[r.project?])))
        {
            let is_xproj = paths::has_extension(&reference.path, "xproj");
            let is_broken = other.kind == Kind::Dnx
                && if is_xproj {
                    other.is_converted()
                } else {
                    project.is_converted() != other.is_converted() && project.kind == Kind::Dnx
                };
            findings.extend(is_broken.then(|| {
                Finding::warning(Code::PartlyMigrated, format!("the reference to {} breaks, since only one of the two projects is converted", other.name))
                    .in_file(&project.path)
                    .advise("convert both, and make the reference name the csproj")
            }));
        }
        findings
    }

    fn manifests(&self, context: &Context, project: &Project) -> Vec<Finding> {
        let mut findings = Vec::new();
        if let Some((manifest, users)) = project
            .manifest
            .as_deref()
            .and_then(|m| self.remaining_users.get_key_value(m))
            .filter(|_| project.is_converted())
        {
            let message = format!(
                "{} stays, because {} still uses it",
                paths::name(manifest),
                list(users.iter().map(|user| paths::name(&user.path)), 3)
            );
            findings.push(Finding::warning(Code::SharedManifest, message).in_file(manifest).advise("it goes once all its projects are migrated; until then update packages in both places"));
        }
        let Some(document) = &project.document else { return findings };
        for (item, path) in project
            .owned
            .manifest_items
            .iter()
            .filter(|(_, path)| paths::folder(path) != project.folder())
        {
            if project.draft.is_none() && self.replaced.contains(&paths::key(path))
                || project.is_converted() && !self.replaced.contains(&paths::key(path))
            {
                let fate = if project.is_converted() {
                    "which NuGet does not follow"
                } else {
                    "which is going away"
                };
                let finding = Finding::warning(
                    Code::LinkedManifest,
                    format!("this item links to {}, {fate}", context.workspace.show(path)),
                );
                findings.push(
                    finding.at(document.element(*item).location()).advise(
                        "delete the item, and reference any package that the project needs",
                    ),
                );
            }
        }
        findings
    }
}

//! The build looks for a reference among the `None` and `Content` items before it follows the
//! `HintPath`. Restore names its files by their full paths, so such an item no longer wins.

use std::path::Path;

use crate::catalog::included;
use crate::draft::Draft;
use crate::finding::Finding;
use crate::graph::{PackageUse, Project, Role};
use crate::msbuild;
use crate::nuget::{Package, file_name, is_assembly};
use crate::rules::{Context, Handover};
use crate::text::is_false;
use crate::text::xml::Element;
use crate::workspace::paths;

/// An assembly that an item names.
enum Loose<'a> {
    OnDisk(&'a Path),
    InPackage(&'a Package, &'a str),
}

impl Loose<'_> {
    fn name(&self) -> &str {
        match self {
            Self::OnDisk(path) => paths::name(path),
            Self::InPackage(_, path) => file_name(path),
        }
    }
}

pub fn apply(context: &Context, project: &Project, draft: &mut Draft) -> Vec<Finding> {
    let mut all: Vec<Loose> =
        project.loose_assemblies.iter().map(|own| Loose::OnDisk(own)).collect();
    for found in project.uses.iter().filter(|own| matches!(own.role, Role::Import | Role::Other)) {
        all.extend(in_package(context, project, found).into_iter().flatten());
    }
    if all.is_empty() {
        return Vec::new();
    }
    Handover::each(context, project, draft, |handover| {
        let references = handover.references();
        let winner = all.iter().find(|loose| {
            let mut twins =
                references.iter().filter(|own| own.file_name().eq_ignore_ascii_case(loose.name()));
            twins.any(|found| replaces(handover, loose, found))
        });
        if let Some(loose) = winner {
            let place = match loose {
                Loose::OnDisk(path) => context.workspace.show(path),
                Loose::InPackage(package, path) => format!("{path} of {}", package.nuspec.id),
            };
            handover.keep_references(&format!("the build takes {place} in place of its file"));
        }
    })
}

fn is_candidate(item: Element) -> bool {
    (item.is("None") || item.is("Content")) && !item.ancestors().any(|own| own.is("Target"))
}

/// The assemblies that a path into a package adds as items, by itself or through the file it imports.
fn in_package<'a>(
    context: &Context<'a>,
    project: &Project,
    found: &PackageUse,
) -> Option<Vec<Loose<'a>>> {
    let is_import = found.role == Role::Import;
    if !is_import && !project.statement_of(found).is_some_and(is_candidate) {
        return None;
    }
    let (version, target) = found.version.as_ref().zip(project.targets.first())?;
    let (package, _) = context.catalog.select(&found.id, version, target)?;
    let mut files = Vec::new();
    if is_import {
        for document in &context.catalog.build_file(package, &found.inner)?.documents {
            let items = document.root().descendants().filter(|item| is_candidate(*item));
            files.extend(items.flat_map(|item| included(package, item)));
        }
    } else {
        files = package.matching(&found.inner);
    }
    let assemblies = files.into_iter().filter(|(path, _)| is_assembly(path));
    Some(assemblies.map(|(path, _)| Loose::InPackage(package, path)).collect())
}

/// Whether the build takes a loose file for a reference of its name, and so gets other bytes.
fn replaces(handover: &Handover, loose: &Loose, found: &PackageUse) -> bool {
    let catalog = handover.context.catalog;
    let copy = match loose {
        Loose::InPackage(package, path) => {
            if package.nuspec.id == found.id && path.eq_ignore_ascii_case(&found.inner) {
                return false;
            }
            catalog.image(package, path)
        }
        Loose::OnDisk(path) => catalog.checked_in(path),
    };
    let (hash, version) = copy.map(|own| (own.hash, own.assembly.version)).unzip();
    let own = handover.known.and_then(|(package, _)| catalog.image(package, &found.inner));
    let asked = handover.project.statement_of(found).and_then(|reference| {
        let is_lenient =
            msbuild::metadata(reference, "SpecificVersion").is_some_and(|own| is_false(&own));
        handover.project.named_version(found).filter(|_| !is_lenient)
    });
    let is_refused = asked.zip(version).is_some_and(|(asked, version)| asked != version);
    !is_refused && own.is_none_or(|own| Some(own.hash) != hash)
}

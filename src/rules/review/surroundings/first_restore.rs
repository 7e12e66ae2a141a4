//! Settings in NuGet.Config that did no harm while the packages were committed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::Around;
use super::holds::Holds;
use crate::finding::{Code, Finding, Harm};
use crate::text::xml::{Document, Element};
use crate::workspace::{Config, PackageSource, Workspace};

pub fn review(around: &Around) -> Vec<Finding> {
    let workspace = around.outcome.context.workspace;
    let is_first = |holds: Holds| holds.contains(Holds::COMMITTED) && holds.starts_to_need_obj();
    let projects =
        around.outcome.context.graph.projects().filter(|own| is_first(around.holds[own.id]));
    let homes: BTreeSet<&Path> = projects.map(|own| workspace.config_folder(&own.path)).collect();
    let chains: BTreeSet<Vec<PathBuf>> =
        homes.iter().map(|home| Config::files(&workspace.disk, home)).collect();
    let mut findings = Vec::new();
    for files in chains {
        // The user's own settings are no part of the repository.
        let is_ours =
            |file: &&PathBuf| file.starts_with(workspace.repositories.of(workspace.root()).top());
        let strongest_first: Vec<_> = files
            .iter()
            .rev()
            .filter(is_ours)
            .filter_map(|file| workspace.disk.xml(file).ok())
            .collect();
        let documents = || strongest_first.iter().map(|own| &**own);
        findings.extend(switched_off(documents()));
        let sources = Config::load(&workspace.disk, &files).0.sources();
        for source in sources.iter().filter(|own| is_gone(workspace, own)) {
            findings.extend(
                entry(documents(), "packageSources", &source.name).map(|own| retired(source, own)),
            );
        }
    }
    findings
}

/// The entry that is in force for a key.
fn entry<'a>(
    documents: impl Iterator<Item = &'a Document>,
    section: &'a str,
    key: &str,
) -> Option<Element<'a>> {
    let mut entries =
        documents.flat_map(|own| own.root().named(section)).flat_map(Element::children);
    entries.find(|own| own.value("key").is_some_and(|name| name.eq_ignore_ascii_case(key)))
}

fn switched_off<'a>(documents: impl Iterator<Item = &'a Document> + Clone) -> Option<Finding> {
    let is_off =
        |own: &Element| own.value("value").is_some_and(|value| value.eq_ignore_ascii_case("false"));
    let mut entries = ["enabled", "automatic"]
        .into_iter()
        .filter_map(|key| entry(documents.clone(), "packageRestore", key));
    let message = "this keeps Visual Studio from restoring, which the projects now need although their packages are committed";
    let finding =
        Finding::warning(Code::RestoreNeeded, message).at(entries.find(is_off)?.location());
    Some(
        finding
            .advise("remove the `packageRestore` section")
            .harming(Harm::BuildFails)
            .caused_by("packageRestore"),
    )
}

/// Only a folder in the repository can be judged: a share may be there on another machine.
fn is_gone(workspace: &Workspace, source: &PackageSource) -> bool {
    let path = Path::new(&source.location);
    let is_plain = !source.location.contains(['%', '$']) && !workspace.show(path).contains(':');
    let repository = workspace.repositories.of(workspace.root());
    is_plain
        && path.starts_with(repository.top())
        && workspace.disk.find(path).is_none()
        && !workspace.repositories.is_foreign(path)
}

fn retired(source: &PackageSource, entry: Element) -> Finding {
    let message = format!(
        "the folder of the source {} does not exist, so the first restore fails (NU1301)",
        source.name
    );
    let finding = Finding::warning(Code::UnavailablePackage, message).at(entry.location());
    finding
        .advise("remove this line, or commit the folder")
        .harming(Harm::RestoreFails)
        .caused_by(format!("source {}", source.name))
}

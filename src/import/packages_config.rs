//! The importer for packages.config.

use std::cell::LazyCell;
use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::str::FromStr;

use rustc_hash::FxHashMap;

use super::leftovers::{self, Leftovers};
use super::{comments, uses};
use crate::Format;
use crate::finding::{Code, Finding, Harm};
use crate::graph::{Dependency, Origin, PackageUse, Project, Requirement, Role};
use crate::msbuild::Layout;
use crate::nuget::{Assets, Framework, InvalidValue, PackageId, Version, VersionRange};
use crate::text::xml::{Document, Element};
use crate::text::{Span, SyntaxError, contains_ignore_case, is_control, is_true};
use crate::workspace::Disk;

/// What is read from an entry, and `userInstalled`, which no restore or build looks at.
const ATTRIBUTES: [&str; 7] = [
    "id",
    "version",
    "targetFramework",
    "allowedVersions",
    "developmentDependency",
    "requireReinstallation",
    "userInstalled",
];

/// A parsed manifest.
struct Manifest {
    document: std::sync::Arc<Document>,
    entries: Vec<Dependency>,
}

fn attribute<T: FromStr<Err = InvalidValue>>(
    entry: Element,
    name: &str,
) -> Result<Option<T>, SyntaxError> {
    let Some(attribute) = entry.attribute(name).filter(|attribute| !attribute.value().is_empty())
    else {
        return Ok(None);
    };
    attribute.value().parse().map(Some).map_err(|error: InvalidValue| {
        let is_range = name == "version" && attribute.value().parse::<VersionRange>().is_ok();
        let hint =
            if is_range { ": packages.config takes one exact version, not a range" } else { "" };
        entry.document.source.error(attribute.value_span(), format!("{error}{hint}"))
    })
}

/// A comment as a project file can hold it.
fn printable((_, comment): (Span, &str)) -> String {
    comment.replace(is_control, " ")
}

fn read_entry(entry: Element) -> Result<Dependency, SyntaxError> {
    let source = &entry.document.source;
    let missing = |name: &str| source.error(entry.span(), format!("this package has no `{name}`"));
    let id: PackageId = attribute(entry, "id")?.ok_or_else(|| missing("id"))?;
    let version: Version = attribute(entry, "version")?.ok_or_else(|| missing("version"))?;
    let flag = |name| entry.value(name).is_some_and(|value| is_true(&value));
    Ok(Dependency {
        private: flag("developmentDependency").then_some(Assets::all()),
        allowed_versions: attribute(entry, "allowedVersions")?,
        retargeted: flag("requireReinstallation"),
        comments: comments::of(entry).into_iter().map(printable).collect(),
        ..Dependency::new(
            id,
            Requirement::Range(VersionRange::at_least(&version)),
            Origin::new(source, entry.span()),
        )
    })
}

/// Every fault of the file is returned, not only the first.
fn read(disk: &Disk, path: &Path) -> Result<Manifest, Vec<SyntaxError>> {
    let document = disk.xml(path).map_err(|error| vec![error])?;
    let root = document.root();
    if !root.is("packages") {
        return Err(vec![document.source.error(
            root.span(),
            format!("the root element is <{}>, not <packages>", root.name()),
        )]);
    }
    let (mut entries, mut errors) = (Vec::new(), Vec::new());
    for entry in root.children() {
        let unknown = || {
            document.source.error(entry.span(), format!("<{}> is not a <package>", entry.name()))
        };
        match if entry.is("package") { read_entry(entry) } else { Err(unknown()) } {
            Ok(dependency) => entries.push(dependency),
            Err(error) if errors.len() < 20 => errors.push(error),
            Err(_) => break,
        }
    }
    if errors.is_empty() { Ok(Manifest { document, entries }) } else { Err(errors) }
}

/// For a project that cannot be read itself: one run should list every bad file.
pub fn faults(disk: &Disk, path: &Path) -> Vec<Finding> {
    read(disk, path).err().into_iter().flatten().map(Finding::malformed).collect()
}

/// With `only_if_used`, the manifest counts only if the project points into one of its packages.
pub fn import(disk: &Disk, project: &mut Project, path: &Path, only_if_used: bool) -> Vec<Finding> {
    let findings = match read(disk, path) {
        Err(_) if only_if_used => return Vec::new(),
        Err(errors) => errors.into_iter().map(Finding::malformed).collect(),
        Ok(manifest) => {
            let found = uses::scan(project, &manifest.entries);
            let is_installed = |found: &PackageUse| {
                found.listed && found.version.is_some() && found.statement.is_some()
            };
            if only_if_used && !found.iter().any(is_installed) {
                return Vec::new();
            }
            project.uses = found;
            adopt(project, manifest)
        }
    };
    (project.format, project.manifest) = (Some(Format::PackagesConfig), Some(path.to_owned()));
    findings
}

fn adopt(project: &mut Project, manifest: Manifest) -> Vec<Finding> {
    let (document, root) = (&manifest.document, manifest.document.root());
    let outside = document
        .comments(0..root.span().start)
        .chain(document.comments(root.span().end..document.source.text.len()));
    // Each file of a project often has the same licence header.
    let is_new = |(_, text): &(_, &str)| {
        let mut own =
            project.document.iter().flat_map(|own| own.comments(0..own.source.text.len()));
        !own.any(|(_, own)| own.split_whitespace().eq(text.split_whitespace()))
    };
    let kept: Vec<String> =
        outside.filter(is_new).chain(comments::loose(root)).map(printable).collect();
    project.comments.extend(kept);
    if project.targets.is_empty() {
        let installed_for =
            root.children().filter_map(|entry| entry.value("targetFramework")).last();
        project.targets.extend(
            installed_for
                .map(|name| Framework::parse(&name))
                .filter(Framework::is_supported)
                .map(Into::into),
        );
    }
    let (entries, mut findings) = collapse(project, manifest.entries);
    findings.extend(left_over(document));
    project.dependencies.extend(entries);
    project.owned.files.push(document.source.clone());
    if let Some(document) = project.document.clone() {
        find_scaffolding(project, &document);
    }
    findings
}

/// Every part of the file that is neither read nor a comment.
fn left_over(document: &Document) -> Vec<Finding> {
    let (root, mut found) = (document.root(), Leftovers::of(&document.source));
    found.around_root(document);
    // The oldest client that may read this file says nothing about another one.
    found.attributes(root, &["minClientVersion"]);
    found.text_in(root);
    for entry in root.children() {
        found.attributes(entry, &ATTRIBUTES);
        found.flag(entry, "developmentDependency");
        found.flag(entry, "requireReinstallation");
        found.children(entry, &[]);
        found.text_in(entry);
    }
    found.finish().into_iter().chain(leftovers::guessed_encoding(&document.source)).collect()
}

/// Leaves one entry for each id: the version that the project's paths use most, else the highest.
fn collapse(project: &mut Project, entries: Vec<Dependency>) -> (Vec<Dependency>, Vec<Finding>) {
    let mut findings = Vec::new();
    let (mut result, mut places): (Vec<Dependency>, FxHashMap<PackageId, usize>) =
        Default::default();
    let uses = LazyCell::new(|| count_paths(&project.uses));
    let mut losers: BTreeSet<(PackageId, Option<Version>)> = BTreeSet::new();
    for mut entry in entries {
        let first = match places.entry(entry.id.clone()) {
            Entry::Occupied(place) => &mut result[*place.get()],
            Entry::Vacant(place) => {
                place.insert(result.len());
                result.push(entry);
                continue;
            }
        };
        if first.version() != entry.version() {
            let rank = |entry: &Dependency| {
                let key = (entry.id.clone(), entry.version().cloned());
                (uses.get(&key).copied().unwrap_or(0), key.1)
            };
            let location = entry.origin.location();
            if rank(&entry) > rank(first) {
                std::mem::swap(first, &mut entry);
            }
            let reason =
                if rank(first).0 > 0 { "which the project's paths use" } else { "the higher one" };
            let message = format!(
                "{} is listed as {} and as {}; took {}, {reason}",
                first.id, first.requirement, entry.requirement, first.requirement
            );
            let finding = Finding::warning(Code::DuplicatePackage, message)
                .harming(Harm::OutputDiffers)
                .advise("check that this is the version you want");
            findings.push(finding.about(&first.id).at(location));
            losers.insert((entry.id.clone(), entry.version().cloned()));
        }
        first.private = first.private.or(entry.private);
        first.allowed_versions = first.allowed_versions.take().or(entry.allowed_versions);
        first.comments.extend(entry.comments);
    }
    for found in project.uses.iter_mut().filter(|_| !losers.is_empty()) {
        found.listed &= !losers.contains(&(found.id.clone(), found.version.clone()));
    }
    (result, findings)
}

/// How many paths lead into each version of each package.
fn count_paths(uses: &[PackageUse]) -> BTreeMap<(PackageId, Option<Version>), usize> {
    let mut counts = BTreeMap::new();
    for found in uses.iter().filter(|found| found.role != Role::Guard) {
        *counts.entry((found.id.clone(), found.version.clone())).or_default() += 1;
    }
    counts
}

/// The import stamp, and the restore that NuGet before 2.7 put into each project.
fn find_scaffolding(project: &mut Project, document: &Document) {
    let (layout, root) = (Layout::of(document), document.root());
    let properties = ["NuGetPackageImportStamp", "RestorePackages"]
        .into_iter()
        .flat_map(|name| layout.assignments(name));
    // The evaluation reads a file of that name only if it is the repository's own.
    let is_named = |name: &str| name.eq_ignore_ascii_case("NuGet.targets");
    let has_own = project
        .imports
        .iter()
        .any(|file| is_named(crate::workspace::paths::name(&file.source.path)));
    let is_restore = |import: &Element| {
        let path = crate::msbuild::imported(*import);
        path.rsplit(['\\', '/', ')']).next().is_some_and(is_named)
            && (!has_own || contains_ignore_case(&path, ".nuget"))
    };
    let imports = root
        .named("Import")
        .chain(root.named("ImportGroup").flat_map(Element::children))
        .filter(is_restore);
    let errors = root
        .named("Target")
        .filter(|target| crate::msbuild::is_guard_target(*target))
        .flat_map(|target| target.named("Error"));
    let guards = errors.filter(|error| {
        error
            .value("Condition")
            .is_some_and(|c| contains_ignore_case(&c.replace('/', "\\"), r"nuget\NuGet.targets"))
    });
    project
        .owned
        .elements
        .extend(properties.chain(imports).chain(guards).map(|element| element.id));
}

//! What rules central versions out for a project.

use std::path::PathBuf;
use std::sync::Arc;

use super::{files, versions_sdk};
use crate::graph::{CentralVersions, Project};
use crate::msbuild::{self, Layout};
use crate::nuget::PackageId;
use crate::text::xml::{Document, Element};
use crate::text::{Location, strip_prefix_ignore_case};

/// SDKs that add no package, or mark those that they add as implicit. A name covers those below it.
const HARMLESS_SDKS: [&str; 9] = [
    "Microsoft.NET.Sdk",
    "Microsoft.Build.NoTargets",
    "Microsoft.Build.Traversal",
    "Microsoft.Build.Artifacts",
    "Microsoft.Build.CopyOnWrite",
    "Microsoft.Docker.Sdk",
    "MSBuild.Sdk.Extras",
    "Aspire.AppHost.Sdk",
    msbuild::VERSIONS_SDK,
];

/// Why a project keeps its own versions.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Obstacle {
    NotAsked,
    OptedOut,
    /// The central file itself must pass over this project or folder, for this reason.
    Exempt(PathBuf, String),
    /// Another file that would have to change lies outside the root.
    OutsideRoot,
    /// Its own build rules central versions out, for this reason.
    Build(String, Location),
    /// It gets versions from this file, and so does the named project, which keeps its own.
    Shares(PathBuf, String),
}

/// An SDK may add packages whose versions depend on the switch, and may read it before the project.
pub fn in_sdk(project: &Project) -> Option<Obstacle> {
    let is_harmless = |name: &str| {
        let mut rests = HARMLESS_SDKS.iter().filter_map(|own| strip_prefix_ignore_case(name, own));
        rests.any(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    let unknown = |element: Element| {
        let names = element.value(if element.is("Sdk") { "Name" } else { "Sdk" })?;
        let mut names = msbuild::split_list(&names).filter_map(|own| own.split('/').next());
        names.find(|name| !is_harmless(name.trim())).map(str::to_owned)
    };
    let roots = files::documents(project).map(|file| file.root());
    let named = roots.flat_map(|root| root.named("Sdk").chain([root]));
    let imports = project.statements.iter().map(|own| own.element()).filter(|own| own.is("Import"));
    let name = named.chain(imports).find_map(unknown)?;
    let reason =
        format!("{name} may add packages, with versions that a central file would refuse or lack");
    Some(Obstacle::Exempt(project.path.clone(), reason))
}

/// `imports` are the project's imported files with versioned items.
pub fn in_build(project: &Project, imports: &[Arc<Document>]) -> Option<Obstacle> {
    let found = |reason: &str, element: Option<Element>| {
        Some(Obstacle::Build(reason.into(), element?.location()))
    };
    let definition = || files::documents(project).find_map(|file| files::version_definition(file));
    let items =
        || project.document.iter().chain(imports).flat_map(|own| files::versioned_items(own));
    // An override that has been idle would outrank the version.
    let has_both = || {
        let files =
            files::documents(project).filter(|file| file.source.text.contains("VersionOverride"));
        let all = files.flat_map(|file| Layout::of(file).items("PackageReference"));
        let mut overrides =
            all.filter(|item| msbuild::metadata(*item, "VersionOverride").is_some());
        overrides.find(|own| {
            let ids = CentralVersions::ids_in(*own);
            let shares_id = |item| CentralVersions::ids_in(item).iter().any(|id| ids.contains(id));
            msbuild::metadata(*own, "Version").is_some()
                || project.settings.central.is_none() && items().any(shares_id)
        })
    };
    let is_asp_net = |id: &PackageId| CentralVersions::ASP_NET.iter().any(|own| id.is(own));
    let asp_net = || items().find(|item| CentralVersions::ids_in(*item).iter().any(is_asp_net));
    let copy = || {
        let files = files::documents(project).filter(|file| file.source.text.contains("@("));
        let mut items = files.flat_map(|file| Layout::of(file).items("PackageReference"));
        items.find(|item| item.value("Include").is_some_and(|own| own.contains("@(")))
    };
    found("an ItemDefinitionGroup gives every reference a Version", definition())
        .or_else(|| found("a package has both a Version and a VersionOverride", has_both()))
        .or_else(|| found("a reference may take its Version from other items", copy()))
        .or_else(|| found("the SDK would replace the version of ASP.NET Core", asp_net()))
        .or_else(|| versions_sdk::obstacle(project, imports))
}

/// For a project that gets no central file.
pub fn unread(project: &Project) -> Obstacle {
    let names = ["ImportDirectoryPackagesProps", "DirectoryPackagesPropsPath"];
    let origin = names.iter().find_map(|name| project.properties.origin(name));
    let place = origin.map(|(file, id, _)| file.element(id).location());
    let reason = "its build reads no Directory.Packages.props";
    Obstacle::Build(reason.into(), place.unwrap_or_else(|| Location::file(&project.path)))
}

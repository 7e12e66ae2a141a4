//! The parts of a package's manifest that affect a consumer.

use xmltree::Element;

use super::{Assets, Framework, PackageId, Version, VersionRange};
use crate::text::tree::{self, Tree};

/// What one package needs of another.
#[derive(Debug, Clone)]
pub struct PackageDependency {
    pub id: PackageId,
    pub range: VersionRange,
    /// The assets of the dependency that reach the consumer.
    pub assets: Assets,
}

/// How the `contentFiles` that match a pattern join the build.
#[derive(Debug, Clone)]
pub struct ContentRule {
    pub include: String,
    pub exclude: Option<String>,
    pub build_action: Option<String>,
    pub copy_to_output: Option<bool>,
}

/// A package's manifest. Lists are grouped by the framework that they are for.
#[derive(Debug, Clone)]
pub struct Nuspec {
    pub id: PackageId,
    pub version: Version,
    pub development_dependency: bool,
    pub dependencies: Vec<(Framework, Vec<PackageDependency>)>,
    /// The file names in `lib` that a project gets; all of them when there is no group.
    pub references: Vec<(Framework, Vec<String>)>,
    pub framework_assemblies: Vec<(Framework, Vec<String>)>,
    pub content_rules: Vec<ContentRule>,
}

impl Nuspec {
    /// A manifest that says nothing but who it is.
    pub fn bare(id: PackageId, version: Version) -> Self {
        Self {
            id,
            version,
            development_dependency: false,
            dependencies: Vec::new(),
            references: Vec::new(),
            framework_assemblies: Vec::new(),
            content_rules: Vec::new(),
        }
    }

    /// Reads a nuspec in any of its schema namespaces.
    pub fn parse(bytes: Vec<u8>) -> Result<Self, String> {
        let root = tree::parse_bytes(bytes)?;
        let metadata = root.child("metadata").ok_or("the nuspec has no <metadata>")?;
        let id = metadata.value("id").unwrap_or_default().parse().map_err(|e| format!("{e}"))?;
        let version = metadata.value("version").unwrap_or_default().parse();
        let development = metadata.value("developmentDependency");
        let file = |reference: &Element| reference.attribute("file").map(str::to_owned);
        let rules = metadata.child("contentFiles").into_iter().flat_map(|list| list.named("files"));
        Ok(Self {
            development_dependency: development.is_some_and(|v| v.eq_ignore_ascii_case("true")),
            dependencies: grouped(metadata.child("dependencies"), "dependency", dependency),
            references: grouped(metadata.child("references"), "reference", file),
            framework_assemblies: framework_assemblies(metadata),
            content_rules: rules.filter_map(content_rule).collect(),
            ..Self::bare(id, version.map_err(|e| format!("{e}"))?)
        })
    }
}

fn framework(name: Option<&str>) -> Framework {
    name.map_or_else(Framework::any, Framework::parse)
}

/// Reads a list that is flat or in groups. Beside a group, NuGet ignores the flat entries.
fn grouped<T>(
    list: Option<&Element>,
    entry: &str,
    read: impl Fn(&Element) -> Option<T>,
) -> Vec<(Framework, Vec<T>)> {
    let Some(list) = list else { return Vec::new() };
    let entries = |parent: &Element| parent.named(entry).filter_map(&read).collect::<Vec<_>>();
    let group = |group: &Element| (framework(group.attribute("targetFramework")), entries(group));
    match list.child("group") {
        Some(_) => list.named("group").map(group).collect(),
        None => Some(group(list)).filter(|(_, entries)| !entries.is_empty()).into_iter().collect(),
    }
}

fn dependency(element: &Element) -> Option<PackageDependency> {
    let flags = |name| element.attribute(name).and_then(Assets::parse);
    let included = flags("include").unwrap_or(Assets::all() - Assets::CONTENT_FILES);
    let range = element.attribute("version").and_then(|range| range.parse().ok());
    Some(PackageDependency {
        id: element.attribute("id")?.parse().ok()?,
        range: range.unwrap_or_else(VersionRange::any),
        assets: included - flags("exclude").unwrap_or(Assets::empty()),
    })
}

fn framework_assemblies(metadata: &Element) -> Vec<(Framework, Vec<String>)> {
    let mut groups: Vec<(Framework, Vec<String>)> = Vec::new();
    let list = metadata.child("frameworkAssemblies");
    for entry in list.into_iter().flat_map(|list| list.named("frameworkAssembly")) {
        let Some(name) = entry.attribute("assemblyName") else { continue };
        for target in entry.attribute("targetFramework").unwrap_or("any").split(',') {
            let target = Framework::parse(target);
            match groups.iter_mut().find(|(framework, _)| *framework == target) {
                Some((_, names)) => names.push(name.to_owned()),
                None => groups.push((target, vec![name.to_owned()])),
            }
        }
    }
    groups
}

fn content_rule(element: &Element) -> Option<ContentRule> {
    let text = |name| element.attribute(name).map(|value| value.replace('\\', "/"));
    Some(ContentRule {
        include: text("include")?,
        exclude: text("exclude"),
        build_action: text("buildAction"),
        copy_to_output: text("copyToOutput").map(|value| value.eq_ignore_ascii_case("true")),
    })
}

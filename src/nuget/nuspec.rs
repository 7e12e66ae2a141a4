//! The parts of a package's manifest that affect a consumer.

use xmltree::Element;

use super::{Assets, Framework, PackageId, Version, VersionRange};
use crate::text::is_true;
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
            dependencies: Self::dependencies_in(metadata),
            references: grouped(metadata.child("references"), "reference", file),
            framework_assemblies: framework_assemblies(metadata),
            content_rules: rules.filter_map(content_rule).collect(),
            ..Self::bare(id, version.map_err(|e| format!("{e}"))?)
        })
    }

    /// The dependency groups of a `<metadata>`.
    pub(crate) fn dependencies_in(metadata: &Element) -> Vec<(Framework, Vec<PackageDependency>)> {
        grouped(metadata.child("dependencies"), "dependency", dependency)
    }

    /// What a `<metadata>` says in words, as it is written and in its order. An attribute goes by
    /// a name such as `repository url`.
    pub(crate) fn fields_in(metadata: &Element) -> Vec<(String, String)> {
        let mut fields = Vec::new();
        for element in metadata.elements() {
            let (name, text) = (element.name.clone(), element.get_text().unwrap_or_default());
            match name.to_ascii_lowercase().as_str() {
                // Beside a license, a client writes this itself.
                "licenseurl" if metadata.child("license").is_some() => {}
                "license" if element.attribute("type") == Some("file") => {
                    fields.push(("license file".into(), text.trim().into()));
                }
                "repository" => fields.extend(["type", "url", "branch", "commit"].map(|key| {
                    (format!("{name} {key}"), element.attribute(key).unwrap_or_default().into())
                })),
                "packagetypes" => {
                    let kinds = element.elements().map(|kind| {
                        let parts =
                            ["name", "version"].iter().filter_map(|key| kind.attribute(key));
                        parts.collect::<Vec<_>>().join(", ")
                    });
                    fields.push((name, kinds.collect::<Vec<_>>().join(";")));
                }
                _ => fields.push((name, text.trim().into())),
            }
        }
        let client = metadata.attribute("minClientVersion").unwrap_or_default();
        fields.push(("minClientVersion".into(), client.into()));
        fields.retain(|(_, text)| !text.is_empty());
        fields
    }

    /// A field's text, spelled alike wherever it means the same. It is empty if it says nothing.
    pub(crate) fn normal_field(name: &str, text: &str) -> String {
        let list = |gaps: &[char], joint| {
            let entries = text.split(gaps).map(str::trim).filter(|own| !own.is_empty());
            entries.collect::<Vec<_>>().join(joint)
        };
        match name.to_ascii_lowercase().as_str() {
            "version" | "minclientversion" => {
                text.trim().parse::<Version>().map_or_else(|_| text.into(), |own| own.normalized())
            }
            "authors" => list(&[',', ';'], ", "),
            "tags" => list(&[',', ';', ' ', '\t', '\r', '\n'], " "),
            "icon" | "readme" | "license file" => list(&['/', '\\'], "/"),
            "requirelicenseacceptance" | "developmentdependency" | "serviceable" => {
                if is_true(text) { "true" } else { "" }.into()
            }
            _ => list(&[' ', '\t', '\r', '\n'], " "),
        }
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

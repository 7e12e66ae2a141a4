//! The importer for project.json beside a project (NuGet 3), and the parts that DNX shares.

mod reader;
mod shape;

use std::path::Path;

pub use reader::{Entry, Reader};
use rustc_hash::{FxHashMap, FxHashSet};

use super::leftovers::Leftovers;
use crate::Format;
use crate::finding::{Code, Finding};
use crate::graph::{Dependency, Project};
use crate::nuget::{Assets, Fallback, Framework, PackageId, Target};
use crate::text::Source;
use crate::text::json::{Json, Member, Value};
use crate::workspace::{Disk, paths};

/// Whether a project.json says nothing that only a whole project would say.
pub fn is_manifest_only(source: &Source) -> bool {
    let known = ["dependencies", "frameworks", "runtimes", "supports", "version", "$schema"];
    let is_known = |member: &Member| known.iter().any(|key| key.eq_ignore_ascii_case(&member.key));
    Json::parse(source).map_or(true, |json| json.root.members().iter().all(is_known))
}

/// Whether a project.json is another tool's: Nx, Unity, UiPath and others use the name.
pub fn is_foreign(source: &Source) -> bool {
    match Json::parse(source) {
        Ok(json) if json.root.get("frameworks").is_some() => false,
        Ok(json) => {
            let known = ["dependencies", "runtimes", "supports", "version"];
            json.root.get("dependencies").is_none()
                || json.root.members().iter().any(|m| !known.contains(&m.key.as_str()))
        }
        Err(_) => ["\"$schema\"", "\"sourceRoot\"", "\"projectType\""]
            .iter()
            .any(|key| source.text.contains(key)),
    }
}

/// A `frameworks` entry with its `imports`.
pub fn target(framework: &Member) -> Target {
    let imports = framework.value.get("imports").map(Value::texts).unwrap_or_default();
    let fallback = Fallback {
        frameworks: imports.into_iter().map(Framework::parse).collect(),
        whole_package: false,
    };
    Target { framework: Framework::parse(&framework.key), fallback }
}

pub fn keys(section: &Member) -> Vec<String> {
    section.value.members().iter().map(|member| member.key.clone()).collect()
}

pub fn import(disk: &Disk, project: &mut Project, path: &Path) -> Vec<Finding> {
    (project.format, project.manifest) = (Some(Format::ProjectJson), Some(path.to_owned()));
    let (mut reader, root) = match Reader::open(disk, path) {
        Ok(opened) => opened,
        Err(error) => return vec![Finding::malformed(error)],
    };
    let mut entries = Vec::new();
    project.targets_in_manifest = true;
    for member in root.members() {
        match member.key.to_ascii_lowercase().as_str() {
            "dependencies" => entries.extend(reader.dependencies(member, None)),
            "frameworks" => entries.extend(read_frameworks(&mut reader, project, member)),
            "runtimes" => project.runtimes = keys(member),
            "supports" => project.supports = keys(member),
            _ => reader.unmapped("", member),
        }
    }
    if project.runtimes == Project::DESKTOP_RUNTIMES {
        project.runtimes.clear();
    }
    // A framework's own entry wins over the common one.
    entries.sort_by_key(|entry: &Entry| entry.dependency.only_for);
    let (projects, packages): (Vec<_>, Vec<_>) =
        entries.into_iter().partition(|entry| entry.target.as_deref() == Some("project"));
    account_for_projects(&mut reader, project, projects);
    let mut listed: Vec<Option<Dependency>> = Vec::new();
    let mut places: FxHashMap<PackageId, usize> = FxHashMap::default();
    for Entry { mut dependency, is_platform, .. } in packages {
        reader.require_version(&dependency);
        dependency.only_for = None;
        dependency.include = dependency
            .include
            .or(is_platform.then_some(Assets::BUILD | Assets::COMPILE | Assets::ANALYZERS));
        let earlier = places.insert(dependency.id.clone(), listed.len());
        if let Some(common) = earlier.and_then(|place| listed[place].take()) {
            dependency.comments.splice(0..0, common.comments);
        }
        listed.push(Some(dependency));
    }
    project.dependencies.extend(listed.into_iter().flatten());
    reader.finish(disk, project)
}

/// An entry for a project says what a ProjectReference says, if there is one.
fn account_for_projects(reader: &mut Reader, project: &mut Project, entries: Vec<Entry>) {
    let referenced: FxHashSet<String> =
        project.references.iter().map(|own| paths::stem(&own.path).to_lowercase()).collect();
    let mut found = Leftovers::of(&reader.source);
    for Entry { dependency, .. } in entries {
        project.comments.extend(dependency.written_comments());
        let (id, span) = (&dependency.id, dependency.origin.span.clone());
        if !referenced.contains(&id.as_str().to_lowercase()) {
            found.dropped(span, &format!("the project {id}, which has no ProjectReference,"));
        } else if !dependency.assets().is_all() || dependency.private.is_some() {
            found.dropped(span, &format!("the choice of assets from the project {id}"));
        }
    }
    reader.findings.extend(found.finish());
}

/// The project's own framework takes over, so only the entry for it counts.
fn read_frameworks(reader: &mut Reader, project: &mut Project, list: &Member) -> Vec<Entry> {
    reader.require_object(list);
    let targets: Vec<(Framework, &Member)> =
        list.value.members().iter().map(|m| (Framework::parse(&m.key), m)).collect();
    let own = project.targets.first().map(|target| target.framework.clone());
    let Some((listed, chosen)) =
        own.as_ref().and_then(|own| own.nearest_group(&targets)).or(targets.first())
    else {
        return Vec::new();
    };
    let is_same = |own: &Framework| {
        own == listed
            || own.family() == listed.family()
                && own.accepts(listed)
                && (own.is_package_based() || listed.version() == [0; 4])
    };
    if !own.as_ref().is_some_and(is_same) {
        let own = own
            .as_ref()
            .map_or("does not name that framework".into(), |own| format!("is for {own}"));
        let message = format!(
            "project.json restores for {}, but the project file {own}, and it now decides",
            chosen.key
        );
        let finding = Finding::warning(Code::FrameworkMismatch, message)
            .at(reader.source.locate(chosen.span.clone()));
        reader.findings.push(finding.advise(
            "packages may supply other assemblies; retarget the project if project.json was right",
        ));
    }
    let mut target = target(chosen);
    target.framework = own.unwrap_or(target.framework);
    project.targets = vec![target];
    let mut entries = Vec::new();
    for (_, framework) in &targets {
        if framework.span != chosen.span {
            reader.unmapped("frameworks.", framework);
            continue;
        }
        for member in framework.value.members() {
            match member.key.to_ascii_lowercase().as_str() {
                "dependencies" => entries.extend(reader.dependencies(member, Some(0))),
                "imports" => {}
                _ => reader.unmapped(&format!("frameworks.{}.", framework.key), member),
            }
        }
    }
    entries
}

//! Scripts, templates, resources and shared build files that look into the packages folder.

use std::path::Path;

use globset::Glob;
use rustc_hash::FxHashSet;

use super::Around;
use super::packages_folder::Package;
use crate::finding::{Code, Finding, Harm};
use crate::nuget::{PackageId, Version};
use crate::workspace::package_folder::{MAX_NAME, readings};
use crate::workspace::paths;

/// The marks of wildcards, and then those of variables.
const OPEN: [char; 7] = ['*', '?', '$', '%', '{', '#', '!'];

/// A name in a path that may be a package's folder.
pub struct Segment<'a> {
    pub name: &'a str,
    /// The path below it, as far as it is spelled out.
    inner: &'a str,
    /// False if the folder before it is a variable that is not known, or lies at a fixed place.
    is_in_packages: bool,
}

pub fn review(around: &Around) -> Vec<Finding> {
    let Around { outcome, files, .. } = *around;
    if outcome.vanishing.is_empty() {
        return Vec::new();
    }
    // The rule for a project's own paths has spoken of the files that it imports.
    let converted = outcome.drafted.projects().filter(|project| project.is_converted());
    let imported = converted
        .flat_map(|project| &project.now.uses)
        .filter(|found| found.statement.is_none() && found.listed);
    let reported: FxHashSet<(&Path, &PackageId)> =
        imported.map(|found| (found.origin.source.path.as_path(), &found.id)).collect();
    let mut gone: Vec<Package> = outcome.vanishing.packages().collect();
    gone.sort();
    let folders = folder_names(around);

    let mut findings = Vec::new();
    for (script, line) in files.lines().filter(|(_, line)| !line.is_left_out) {
        let segments = segments(line.resolved(), &folders);
        // A line that only uses a variable is mended where the variable is set.
        let spelled_out = segments
            .iter()
            .filter(|own| line.code.contains(own.name.split(OPEN).next().unwrap_or_default()));
        for segment in spelled_out {
            let lost = lost(around, segment, &gone)
                .filter(|(id, _)| !reported.contains(&(&script.path, id)));
            findings
                .extend(lost.map(|package| warning(package).at(script.locate(line, segment.name))));
        }
    }
    findings
}

/// The names of the folders that packages were restored to, in lower case.
pub fn folder_names(around: &Around) -> FxHashSet<String> {
    let folders = around.outcome.context.workspace.inventory.package_folders.iter();
    folders.map(|folder| paths::name(folder).to_lowercase()).chain(["packages".into()]).collect()
}

pub fn help((id, version): Package) -> String {
    format!(
        "first run `nuget install {id} -Version {version} -OutputDirectory packages`, or use \
         `%USERPROFILE%\\.nuget\\packages\\{}\\{}`; in a project that is $({}), with GeneratePathProperty",
        id.lower(),
        version.normalized().to_lowercase(),
        id.path_property()
    )
}

fn warning(package @ (id, _): Package) -> Finding {
    let message = format!(
        "this path leads to {id} in the packages folder, where nothing will restore it any more"
    );
    let finding = Finding::warning(Code::PackagePath, message).about(id).advise(help(package));
    finding.harming(Harm::BuildFails).caused_by(id.lower())
}

impl Segment<'_> {
    /// Tells the names of the folders that it may stand for. Absent if it names no package.
    pub fn matcher(&self) -> Option<impl Fn(&str) -> bool + use<>> {
        let name = self.name;
        let cut = name.find(OPEN).or(name.strip_suffix('.').map(|_| name.len()));
        let pattern = match cut {
            Some(_) if !self.is_in_packages => return None,
            Some(cut) if name.contains(&OPEN[2..]) || cut == name.len() => {
                format!("{}*", &name[..cut])
            }
            _ => name.to_owned(),
        };
        pattern.contains(char::is_alphabetic).then_some(())?;
        let glob = Glob::new(&pattern).ok()?.compile_matcher();
        Some(move |folder: &str| glob.is_match(folder.to_lowercase()))
    }
}

/// The package that a folder's name or pattern stands for, if nothing that stays fits it.
fn lost<'a>(around: &Around, segment: &Segment, gone: &[Package<'a>]) -> Option<Package<'a>> {
    let (folder, workspace) = (&around.folder, around.outcome.context.workspace);
    // A committed package may still lack the file: ignore files often name `*.exe`.
    let is_committed = |package: Package| {
        folder.folders_of(package).any(|own| {
            let file = workspace
                .disk
                .find(&paths::join(&own.path, segment.inner))
                .filter(|_| !segment.inner.is_empty());
            let tracked = file.and_then(|file| workspace.repositories.of(&file).commits(&file));
            tracked.or(own.is_committed) == Some(true)
        })
    };
    if !segment.name.contains(OPEN) && !segment.name.ends_with('.') {
        let is_named = |(id, version): (PackageId, Version)| {
            gone.iter().copied().find(|own| *own == (&id, &version))
        };
        return readings(segment.name)
            .find_map(is_named)
            .filter(|own| !folder.is_restored(*own) && !is_committed(*own));
    }
    let matches = segment.matcher()?;
    let fits = |id: &PackageId, version: Option<&Version>| {
        matches(&format!("{id}.{}", version.map_or("0.0", Version::as_str)))
    };
    let found = gone.iter().copied().filter(|(id, version)| fits(id, Some(version)));
    let stays = folder.restored.iter().any(|(id, version)| fits(id, version.as_ref()))
        || found.clone().any(is_committed);
    found.min_by_key(|(id, _)| id.as_str().len()).filter(|_| !stays)
}

/// The names that follow a packages folder, or a variable that may stand for one.
pub fn segments<'a>(code: &'a str, folders: &FxHashSet<String>) -> Vec<Segment<'a>> {
    let is_name = |c: char| c.is_alphanumeric() || "._-+".contains(c);
    let mut found = Vec::new();
    let mut previous = ' ';
    for (at, c) in code.char_indices() {
        let starts = (is_name(c) || c == '*') && "/\"')%}".contains(previous);
        previous = c;
        if !starts {
            continue;
        }
        // Whatever joins two parts of a path, in any language.
        let before = code[..at].trim_end_matches(|c| "/\"' ,@+<>)%}".contains(c));
        let (way, parent) = before.split_at(before.trim_end_matches(is_name).len());
        let is_variable = way.ends_with(['$', '%', '(', '{', ':'])
            || ["+", "@@"].iter().any(|join| code[before.len()..at].contains(join))
                && !way.ends_with('/');
        let is_named_so =
            !way.ends_with('/') && (parent.contains("packages") || parent.contains("packagedir"));
        let path = way.rsplit([' ', '"', '\'', '>', '=']).next().unwrap_or_default();
        let is_absolute = path.get(1..3) == Some(":/");
        let is_elsewhere = path.contains("://")
            || path.ends_with(".nuget/")
            || is_absolute && path.len() == 3
            || ["appdata", "programdata", "programfiles", "temp%"]
                .iter()
                .any(|own| path.contains(own))
            || ["app_packages", "nuget_packages"].contains(&parent);
        let is_in_packages = folders.contains(parent) || is_named_so;
        let rest = &code[at..];
        let (name, rest) =
            rest.split_at(rest.find(|c| !is_name(c) && !OPEN.contains(&c)).unwrap_or(rest.len()));
        if (is_in_packages || is_variable && rest.starts_with('/'))
            && !is_elsewhere
            && name.len() <= MAX_NAME
            && !name.ends_with(".nupkg")
        {
            let inner = rest
                .strip_prefix('/')
                .and_then(|own| own.split(|c| !is_name(c) && c != '/').next());
            found.push(Segment {
                name,
                inner: inner.unwrap_or_default(),
                is_in_packages: is_in_packages && !is_absolute,
            });
        }
    }
    found
}

//! Scripts, templates and shared build files that look into the packages folder.

use std::path::Path;

use globset::Glob;
use rustc_hash::FxHashSet;

use super::{Around, packages_folder};
use crate::finding::{Code, Finding, Harm};
use crate::nuget::{PackageId, Version};
use crate::workspace::package_folder::{MAX_NAME, readings};
use crate::workspace::paths;

type Package<'a> = (&'a PackageId, &'a Version);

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
    let committed = packages_folder::committed(outcome);
    let mut kept = packages_folder::restored(outcome, files);
    kept.extend(committed.iter().map(|(id, version)| ((*id).clone(), Some((*version).clone()))));
    let mut gone: Vec<Package> = outcome.vanishing.packages().collect();
    gone.sort();
    let restored_to = outcome.context.workspace.inventory.package_folders.iter();
    let folders: FxHashSet<String> = restored_to.map(|f| paths::name(f).to_lowercase()).collect();

    let mut findings = Vec::new();
    for (script, line) in files.lines() {
        for segment in segments(&line.code, &folders) {
            let lost = lost(segment, &gone, &kept);
            if let Some((id, version)) =
                lost.filter(|(id, _)| !reported.contains(&(&script.path, id)))
            {
                findings.push(warning(id, version).at(script.locate(line, segment)));
            }
        }
    }
    findings
}

fn warning(id: &PackageId, version: &Version) -> Finding {
    let message = format!(
        "this path leads to {id} in the packages folder, where nothing will restore it any more"
    );
    let help = format!(
        "first run `nuget install {id} -Version {version} -OutputDirectory packages`, or use \
         `%USERPROFILE%\\.nuget\\packages\\{}\\{}`; in a project that is $({}), with GeneratePathProperty",
        id.lower(),
        version.normalized().to_lowercase(),
        id.path_property()
    );
    let finding = Finding::warning(Code::PackagePath, message).about(id).advise(help);
    finding.harming(Harm::BuildFails).caused_by(id.lower())
}

/// The package that a folder's name or pattern stands for, if nothing that stays fits it.
fn lost<'a>(
    segment: &str,
    gone: &[Package<'a>],
    kept: &[(PackageId, Option<Version>)],
) -> Option<Package<'a>> {
    let Some(cut) = segment
        .find(['*', '?', '$', '%', '{', '#', '!'])
        .or(segment.strip_suffix('.').map(|_| segment.len()))
    else {
        let is_kept = |(id, version): &Package| {
            kept.iter().any(|(own, at)| own == *id && at.as_ref().is_none_or(|at| at == *version))
        };
        let is_named = |(id, version): (PackageId, Version)| {
            gone.iter().copied().find(|package| *package == (&id, &version))
        };
        return readings(segment).find_map(is_named).filter(|package| !is_kept(package));
    };
    let is_wildcards = !segment.contains(['$', '%', '{', '#', '!']) && cut < segment.len();
    let pattern = if is_wildcards { segment.to_owned() } else { format!("{}*", &segment[..cut]) };
    // A bare wildcard names no package.
    pattern.contains(|c: char| c.is_alphabetic()).then_some(())?;
    let glob = Glob::new(&pattern).ok()?.compile_matcher();
    let fits = |id: &PackageId, version: Option<&Version>| {
        glob.is_match(format!("{id}.{}", version.map_or("0.0", Version::as_str)).to_lowercase())
    };
    let found = gone.iter().copied().filter(|(id, version)| fits(id, Some(version)));
    let found = found.min_by_key(|(id, _)| id.as_str().len())?;
    (!kept.iter().any(|(id, version)| fits(id, version.as_ref()))).then_some(found)
}

/// The names that follow a packages folder, or a variable that stands for one.
fn segments<'a>(code: &'a str, folders: &FxHashSet<String>) -> Vec<&'a str> {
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
        let is_variable =
            !way.ends_with('/') && (parent.contains("packages") || parent.contains("packagedir"));
        let path = way.rsplit([' ', '"', '\'', '>']).next().unwrap_or_default();
        let is_elsewhere = path.contains("://")
            || path.ends_with(".nuget/")
            || ["app_packages", "nuget_packages"].contains(&parent);
        if (parent == "packages" || folders.contains(parent) || is_variable) && !is_elsewhere {
            let rest = &code[at..];
            let end = rest.find(|c| !is_name(c) && !"*?$%{#!".contains(c)).unwrap_or(rest.len());
            found.extend(Some(&rest[..end]).filter(|name| name.len() <= MAX_NAME));
        }
    }
    found
}

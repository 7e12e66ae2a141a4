//! What a nuspec's `<file>` means to `nuget pack`.

use std::path::{Path, PathBuf};

use xmltree::Element;

use super::files::Usage;
pub use super::files::{extension, normal};
use crate::graph::Project;
use crate::msbuild::Layout;
use crate::text::is_true;
use crate::text::tree::Tree;
use crate::workspace::file_sets::{Pattern, is_wild};
use crate::workspace::{Disk, paths};

const OUTPUT_PROPERTIES: [&str; 3] = ["OutputPath", "OutDir", "BaseOutputPath"];

/// A `src` or an `exclude` with MSBuild's wildcards.
pub fn pattern(text: &str) -> String {
    let text = text.trim();
    if text.ends_with(['/', '\\']) {
        return format!("{text}**");
    }
    match text.rsplit_once("**") {
        Some((start, end)) if !end.is_empty() && !end.starts_with(['/', '\\']) => {
            format!("{start}**\\*{end}")
        }
        _ => text.into(),
    }
}

/// The folders that a pattern names before its first wildcard, with the last slash.
pub fn base(pattern: &str) -> &str {
    let fixed = pattern.split(['*', '?']).next().unwrap_or_default();
    &fixed[..fixed.rfind(['/', '\\']).map_or(0, |at| at + 1)]
}

/// An `exclude` as patterns. One that starts with `**` also reaches outside the nuspec's folder.
pub fn exclusions(source: &str, list: &str) -> Vec<String> {
    let each = list.split(';').map(pattern).filter(|own| !own.is_empty());
    let is_outside = source.starts_with("..");
    each.map(|own| match is_outside && own.starts_with("**") {
        true => format!("{}{own}", base(source)),
        false => own,
    })
    .collect()
}

/// Where the one file that `source` names lands. A target with its extension is its new name.
pub fn place(source: &str, target: &str) -> String {
    let is_folder = normal(target).is_empty() || target.ends_with(['/', '\\']);
    match !is_folder && extension(source) == extension(target) {
        true => normal(target),
        false => {
            normal(&format!("{target}/{}", source.rsplit(['/', '\\']).next().unwrap_or(source)))
        }
    }
}

/// Each file that an element names, with its path in the package. The tokens are filled in.
pub(super) fn files(
    disk: &Disk,
    folder: &Path,
    [source, target, exclude]: [&str; 3],
) -> Vec<(PathBuf, String)> {
    let source = pattern(source);
    let excluded: Vec<_> =
        exclusions(&source, exclude).iter().map(|own| Pattern::new(folder, own)).collect();
    let found = Pattern::new(folder, &source);
    let mut files = found.files(disk);
    // Here `*.*` needs its dot.
    files.retain(|file| !source.ends_with("*.*") || paths::name(file).contains('.'));
    files.retain(|file| !excluded.iter().any(|own| own.matches(file)));
    let path = |file: &Path| match found.is_recursive() {
        true => format!("{target}/{}", paths::slashed(&paths::relative(found.base(), file))),
        false if found.is_wild() => format!("{target}/{}", paths::name(file)),
        false => place(&source, target),
    };
    files.into_iter().map(|file| (file.clone(), path(&file))).collect()
}

/// The rules of `<contentFiles>` that hold for a path below that folder.
pub fn content_rules<'a>(metadata: &'a Element, path: &str) -> Vec<&'a Element> {
    let matches = |list: Option<&str>| {
        let mut patterns = list.into_iter().flat_map(|own| own.split(';')).map(pattern);
        patterns.any(|own| {
            Pattern::new(Path::new("files"), &own).matches(&Path::new("files").join(path))
        })
    };
    let rules = metadata.named("contentFiles").flat_map(Tree::elements);
    rules
        .filter(|own| matches(own.attribute("include")) && !matches(own.attribute("exclude")))
        .collect()
}

/// The last rule that sets something wins.
pub fn content_setting<'a>(rules: &[&'a Element], name: &str) -> Option<&'a str> {
    rules.iter().rev().find_map(|rule| rule.attribute(name))
}

pub(super) fn usage(metadata: &Element, path: &str) -> Usage {
    let rules = content_rules(metadata, path);
    let is_on = |name| content_setting(&rules, name).is_some_and(is_true);
    Usage {
        action: content_setting(&rules, "buildAction").unwrap_or("Compile").to_lowercase(),
        is_copied: is_on("copyToOutput"),
        is_flattened: is_on("flatten"),
    }
}

/// Whether a `src` names the assembly that the project builds.
pub fn is_own_assembly(project: &Project, source: &str) -> bool {
    let name = source.rsplit(['/', '\\']).next().unwrap_or(source);
    let (stem, extension) = name.rsplit_once('.').unwrap_or_default();
    ["dll", "exe"].iter().any(|own| own.eq_ignore_ascii_case(extension))
        && [project.assembly_name(), "$id$"].iter().any(|own| own.eq_ignore_ascii_case(stem))
}

/// The folder that a path names before its first wildcard, token or property.
fn fixed_part(project: &Project, text: &str) -> PathBuf {
    let fixed = match text.split_once(['*', '$']) {
        Some((start, _)) => base(start),
        None => text,
    };
    paths::key(&paths::join(project.folder(), fixed)).into()
}

/// Whether a `src` has a wildcard that may cover what the build writes. MSBuild would expand it
/// before the build, and no prediction can list its files.
pub fn covers_output(project: &Project, source: &str) -> bool {
    let source = &pattern(source);
    if !is_wild(source) {
        return false;
    }
    let written = project.document.iter().flat_map(|document| {
        OUTPUT_PROPERTIES.iter().flat_map(|name| Layout::of(document).assignments(name))
    });
    let written: Vec<_> = written.map(|property| property.text()).collect();
    let known = OUTPUT_PROPERTIES.iter().flat_map(|name| project.properties.possible(name));
    let (start, home) = (fixed_part(project, source), fixed_part(project, ""));
    let mut outputs =
        known.chain(written.iter().map(|text| &**text)).map(|text| fixed_part(project, text));
    source.split(['\\', '/']).any(|segment| segment.eq_ignore_ascii_case("bin"))
        // A token can lead anywhere, and is mostly there to name the output folder.
        || source.starts_with('$')
        || outputs.any(|output| {
            !home.starts_with(&output)
                && (start.starts_with(&output) || source.contains("**") && output.starts_with(&start))
        })
}

/// Whether a `src` leads into the packages folder, which restore fills only for packages.config.
pub fn is_in_packages_folder(project: &Project, source: &str) -> bool {
    let segments: Vec<&str> = source.split(['/', '\\']).collect();
    let is_package = |pair: &[&str]| {
        pair[0].eq_ignore_ascii_case("packages")
            && project.dependencies.iter().any(|own| {
                let rest = crate::text::strip_prefix_ignore_case(pair[1], own.id.as_str());
                rest.is_some_and(|rest| rest.starts_with(['.', '*']))
            })
    };
    project.is_flat() && segments.windows(2).any(is_package)
}

//! The exporter for project.json beside an old-style project (NuGet 3).

use rustc_hash::{FxHashMap, FxHashSet};

use super::project_file;
use crate::draft::Draft;
use crate::graph::{Dependency, Project};
use crate::nuget::Family;
use crate::text::json::quote;
use crate::text::xml::Editor;

/// Edits the project, and returns the manifest's text.
pub fn write(project: &Project, draft: &Draft, editor: &mut Editor) -> String {
    project.owned.settings.iter().for_each(|id| editor.remove(*id));
    let versions: FxHashMap<_, _> =
        draft.dependencies.iter().filter_map(|d| Some((&d.id, d.version()?))).collect();
    project_file::repoint(project, draft, editor, |found| {
        Some(format!(
            "$(NuGetPackageRoot)\\{}\\{}",
            found.id.lower(),
            versions.get(&found.id)?.normalized().to_lowercase()
        ))
    });
    manifest(project, draft).replace('\n', editor.document.source.newline())
}

/// A line break would end a `//` comment, and whatever followed would count as JSON.
fn comment(text: &str, margin: &str) -> String {
    let lines = text
        .split(['\n', '\r', '\u{2028}', '\u{2029}'])
        .map(str::trim)
        .filter(|line| !line.is_empty());
    lines.map(|line| format!("{margin}// {line}\n")).collect()
}

/// `{ … }` with one member to a line, for a value at `margin`.
fn object(members: impl IntoIterator<Item = String>, margin: &str) -> String {
    let members: Vec<String> = members.into_iter().collect();
    if members.is_empty() {
        "{}".into()
    } else {
        format!("{{\n{}\n{margin}}}", members.join(",\n"))
    }
}

fn entry(dependency: &Dependency) -> String {
    let version = quote(&dependency.requirement.to_string());
    let options = [
        dependency.include.map(|assets| ("include", quote(&assets.join(", ")))),
        (!dependency.exclude.is_empty())
            .then(|| ("exclude", quote(&dependency.exclude.join(", ")))),
        dependency.private.map(|assets| ("suppressParent", quote(&assets.join(", ")))),
        dependency.aliases.as_ref().map(|aliases| ("aliases", quote(aliases))),
        dependency.no_warn.as_ref().map(|codes| {
            (
                "noWarn",
                format!(
                    "[ {} ]",
                    codes
                        .split([';', ','])
                        .map(|code| quote(code.trim()))
                        .collect::<Vec<_>>()
                        .join(", ")
                ),
            )
        }),
    ];
    let value = match options.iter().any(Option::is_some) {
        true => object(
            [("version", version)]
                .into_iter()
                .chain(options.into_iter().flatten())
                .map(|(key, value)| format!("      \"{key}\": {value}")),
            "    ",
        ),
        false => version,
    };
    let comments: String =
        dependency.written_comments().map(|text| comment(&text, "    ")).collect();
    format!("{comments}    {}: {value}", quote(dependency.id.as_str()))
}

fn manifest(project: &Project, draft: &Draft) -> String {
    let empty_objects = |names: &mut dyn Iterator<Item = &str>| {
        object(names.map(|name| format!("    {}: {{}}", quote(name))), "  ")
    };
    let mut seen = FxHashSet::default();
    let entries =
        draft.dependencies.iter().filter(|dependency| seen.insert(&dependency.id)).map(entry);
    let frameworks = project.targets.iter().map(|target| {
        let imports: Vec<String> = target
            .fallback
            .frameworks
            .iter()
            .map(|framework| quote(&framework.to_string()))
            .collect();
        let imports =
            (!imports.is_empty()).then(|| format!("      \"imports\": [ {} ]", imports.join(", ")));
        format!("    {}: {}", quote(&target.framework.to_string()), object(imports, "    "))
    });
    let mut sections =
        vec![("dependencies", object(entries, "  ")), ("frameworks", object(frameworks, "  "))];
    // Under project.json the build has no default runtimes, and fails without its own.
    if !project.runtimes.is_empty() {
        sections
            .push(("runtimes", empty_objects(&mut project.runtimes.iter().map(String::as_str))));
    } else if project.targets.iter().any(|target| target.framework.family() == Family::Net) {
        sections.push(("runtimes", empty_objects(&mut Project::DESKTOP_RUNTIMES.into_iter())));
    }
    if !project.supports.is_empty() {
        sections
            .push(("supports", empty_objects(&mut project.supports.iter().map(String::as_str))));
    }
    let loose: String = project.comments.iter().map(|text| comment(text, "")).collect();
    format!(
        "{loose}{}\n",
        object(sections.into_iter().map(|(key, value)| format!("  \"{key}\": {value}")), "")
    )
}

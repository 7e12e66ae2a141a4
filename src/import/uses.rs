//! Finds where a project names files in packages, and what it does with them.

use rustc_hash::FxHashMap;

use crate::graph::{AssemblySettings, Dependency, Origin, PackageUse, Project, Role};
use crate::msbuild::{self, Mention, PathForm, Quoting};
use crate::nuget::{PackageId, Version};
use crate::text::xml::{self, Document, Element};
use crate::text::{
    Span, contains_ignore_case, ends_with_ignore_case, is_false, is_true, strip_prefix_ignore_case,
};

/// The top folders that packages have by convention.
const PACKAGE_PARTS: [&str; 8] =
    ["lib", "build", "tools", "content", "contentFiles", "analyzers", "ref", "runtimes"];

/// Names whose value is a path or a list of them.
const PATH_VALUES: [&str; 8] = [
    "HintPath",
    "Include",
    "Exclude",
    "Update",
    "Remove",
    "Project",
    "AssemblyFile",
    "SourceFiles",
];

/// Metadata that an install writes on a reference, or that we know how to carry.
const KNOWN_METADATA: [&str; 10] = [
    "Include",
    "Condition",
    "HintPath",
    "Private",
    "SpecificVersion",
    "Aliases",
    "EmbedInteropTypes",
    "RequiredTargetFramework",
    "Name",
    "IsWinMDFile",
];

type Declared<'a> = FxHashMap<&'a PackageId, Vec<Option<&'a Version>>>;

/// The uses in the project file, then those in its imports.
pub fn scan(project: &Project, dependencies: &[Dependency]) -> Vec<PackageUse> {
    let mut declared = Declared::default();
    dependencies.iter().for_each(|d| declared.entry(&d.id).or_default().push(d.version()));
    let mut found = Vec::new();
    for (index, document) in project.document.iter().chain(&project.imports).enumerate() {
        let mentions = msbuild::mentions(&document.source.text);
        let candidates: Vec<_> = mentions
            .iter()
            .filter_map(|mention| Some((read(document, mention, &declared, index == 0)?, mention)))
            .collect();
        // Outside `packages`, a versioned folder may be the repository's own copy of something.
        let is_sure = |(found, mention): &&(PackageUse, &Mention)| {
            let is_local = prefix(found).starts_with(|c: char| c.is_alphabetic())
                && !prefix(found).contains(':')
                && found.role == Role::Other;
            let is_conventional = is_conventional(&found.inner)
                || found.inner.is_empty() && prefix(found).starts_with('$');
            mention.in_packages
                || mention.form != PathForm::Folder
                || declared.contains_key(&found.id) && is_conventional && !is_local
        };
        let mut stores: Vec<&str> =
            candidates.iter().filter(is_sure).map(|(found, _)| prefix(found)).collect();
        stores.sort_unstable();
        stores.dedup();
        let keep: Vec<bool> = candidates
            .iter()
            .map(|c| {
                is_sure(&c) || stores.iter().any(|store| store.eq_ignore_ascii_case(prefix(&c.0)))
            })
            .collect();
        found.extend(
            candidates.into_iter().zip(keep).filter(|(_, keep)| *keep).map(|((found, _), _)| found),
        );
    }
    found
}

/// Whether a path in a package starts with one of the usual folders.
pub fn is_conventional(inner: &str) -> bool {
    let top = inner.split('/').next().unwrap_or_default();
    PACKAGE_PARTS.iter().any(|part| part.eq_ignore_ascii_case(top))
}

/// What comes before the package's own folder.
fn prefix(found: &PackageUse) -> &str {
    let text = found.origin.source.slice(found.origin.span.clone());
    &text[..text.rfind(['\\', '/', ')']).map_or(0, |index| index + 1)]
}

/// The package behind a mention, its version if spelled out, and whether the project has it.
fn identify(mention: &Mention, declared: &Declared) -> Option<(PackageId, Option<Version>, bool)> {
    match mention.form {
        PathForm::Property => {
            let guess = mention.name.get(3..)?.replace('_', ".").parse::<PackageId>().ok();
            let guess = guess.and_then(|id| declared.get_key_value(&id).map(|(id, _)| *id));
            let id = guess.or_else(|| {
                declared
                    .keys()
                    .copied()
                    .filter(|id| id.path_property().eq_ignore_ascii_case(&mention.name))
                    .min()
            })?;
            Some((id.clone(), None, true))
        }
        PathForm::Inexact => Some((
            (*declared.get_key_value(&mention.name.parse::<PackageId>().ok()?)?.0).clone(),
            None,
            false,
        )),
        PathForm::Folder | PathForm::GlobalFolder => {
            // `Shell.10.10.0.4` may be Shell or Shell.10: the manifest decides.
            let readings =
                mention.readings().map(|(id, version)| match declared.get_key_value(&id) {
                    Some((id, versions)) => {
                        (!versions.contains(&Some(&version)), false, (*id).clone(), version)
                    }
                    None => (true, true, id, version),
                });
            let (is_unlisted, is_unknown, id, version) =
                readings.min_by_key(|reading| (reading.0, reading.1))?;
            (!is_unknown || mention.form == PathForm::Folder).then_some((
                id,
                Some(version),
                !is_unlisted,
            ))
        }
    }
}

fn read(
    document: &Document,
    mention: &Mention,
    declared: &Declared,
    is_project: bool,
) -> Option<PackageUse> {
    let (id, version, listed) = identify(mention, declared)?;
    let (source, element) = (&document.source, document.element_at(mention.span.start)?);
    let attribute =
        element.attributes().find(|attribute| attribute.value_span().contains(&mention.span.start));
    let (holder, value) =
        attribute.map_or((element.name(), element.content()), |a| (a.name(), a.value_span()));
    let is = |name: &str| holder.eq_ignore_ascii_case(name);
    let statement =
        element.ancestors().find(|element| element.parent().is_none_or(is_container))?;
    if is("Link")
        || is("LogicalName")
        || statement.is("ProjectReference")
        || !value.contains(&mention.span.start)
    {
        return None;
    }

    let runs = ["Command", "Event"].iter().any(|end| ends_with_ignore_case(holder, end));
    let start_by =
        |quoting| msbuild::path_start(&source.text, value.start, mention.span.start, quoting);
    let (start, bare) = match start_by(Quoting::List) {
        _ if matches!(mention.form, PathForm::Property | PathForm::GlobalFolder) => {
            (mention.span.start, false)
        }
        found if PATH_VALUES.iter().any(|name| is(name)) => found,
        (start, _) if runs || is_several_words(source.slice(start..mention.span.start)) => {
            start_by(Quoting::Command)
        }
        found => found,
    };
    let rest = source.slice(mention.span.end..value.end);
    let is_hint = is("HintPath");
    let ends = |(at, byte): &(usize, u8)| match byte {
        b'"' | b'<' | b'\r' | b'\n' => true,
        b'&' => rest[*at..].starts_with("&quot;") || bare && rest[*at..].starts_with("&amp;"),
        b'\'' => !is_hint,
        byte => bare && byte.is_ascii_whitespace(),
    };
    let rest = &rest[..rest.bytes().enumerate().find(ends).map_or(rest.len(), |(at, _)| at)];
    let inner = xml::unescape(rest.strip_suffix("]]>").unwrap_or(rest));
    let inner = msbuild::unescape(inner.split(';').next()?.trim());
    Some(PackageUse {
        role: role(statement, holder, mention),
        inner: inner
            .split(['\\', '/'])
            .filter(|segment| !segment.is_empty())
            .collect::<Vec<_>>()
            .join("/"),
        origin: Origin::new(source, Span { start, end: mention.span.end }),
        end: mention.span.end + rest.len(),
        is_bare: bare && runs,
        statement: is_project.then_some(statement.id),
        condition: condition(statement, mention),
        form: mention.form,
        id,
        version,
        listed,
    })
}

fn is_container(element: Element) -> bool {
    element.id == 0
        || ["ItemGroup", "PropertyGroup", "ImportGroup", "Target", "Choose", "When", "Otherwise"]
            .iter()
            .any(|name| element.is(name))
}

/// Tells `run ..\packages\` from `..\My Libraries\packages\`.
fn is_several_words(prefix: &str) -> bool {
    let starts_path = |word: &str| {
        word.starts_with(['.', '$', '/', '-'])
            || strip_prefix_ignore_case(word, "packages").is_some()
    };
    prefix.contains('\'') || prefix.split_whitespace().skip(1).any(starts_path)
}

fn role(statement: Element, holder: &str, mention: &Mention) -> Role {
    let is = |name: &str| holder.eq_ignore_ascii_case(name);
    if let Some(target) = statement.ancestors().find(|element| element.is("Target")) {
        return if statement.is("Error") && msbuild::is_guard_target(target) {
            Role::Guard
        } else {
            Role::Other
        };
    }
    let is_single = || {
        statement
            .value("Include")
            .or_else(|| statement.value("Project"))
            .is_some_and(|path| !path.contains([';', '*']))
    };
    match () {
        () if ["Reference", "Import", "Analyzer"].iter().any(|name| statement.is(name))
            && is("Condition") =>
        {
            Role::Incidental
        }
        () if statement.is("Reference") && (is("HintPath") || is("Include")) && is_single() => {
            Role::Assembly(assembly_settings(statement, mention))
        }
        () if statement.is("Import") && is_single() => Role::Import,
        () if statement.is("Analyzer") && is("Include") && is_single() => Role::Analyzer,
        () if statement.is("ItemGroup")
            || statement.is("UsingTask")
            || statement.parent().is_some_and(|group| group.is("ItemGroup")) =>
        {
            Role::Other
        }
        () => Role::Property,
    }
}

fn assembly_settings(reference: Element, mention: &Mention) -> AssemblySettings {
    let get = |name| msbuild::metadata(reference, name);
    let mut names =
        reference.children().map(Element::name).chain(reference.attributes().map(|a| a.name()));
    let custom =
        names.find(|name| !KNOWN_METADATA.iter().any(|known| known.eq_ignore_ascii_case(name)));
    let is_conditional = |child: Element| {
        child.value("Condition").is_some_and(|text| !is_presence_check(&text, mention))
    };
    let leads_elsewhere = |path: Element| {
        !contains_ignore_case(&path.text(), &mention.name) && mention.form == PathForm::Folder
    };
    let special = match () {
        () if get("EmbedInteropTypes").is_some_and(|value| is_true(&value)) => {
            Some("EmbedInteropTypes")
        }
        () if reference.children().any(is_conditional) => Some("conditional metadata"),
        () if reference.named("HintPath").count() > 1
            && reference.named("HintPath").any(leads_elsewhere) =>
        {
            Some("a second HintPath")
        }
        () if get("Private").is_some_and(|value| value.contains('$')) => Some("a variable Private"),
        () => custom,
    };
    AssemblySettings {
        not_copied: get("Private").is_some_and(|value| is_false(&value)),
        aliases: get("Aliases").filter(|aliases| aliases != "global").map(Into::into),
        special: special.map(str::to_owned),
    }
}

/// Whether a condition only asks if a file of the mentioned package is there.
fn is_presence_check(condition: &str, mention: &Mention) -> bool {
    let name =
        if mention.form == PathForm::GlobalFolder { "$(NuGetPackageRoot)" } else { &mention.name };
    let path = strip_prefix_ignore_case(condition.trim(), "Exists")
        .and_then(|rest| rest.trim_start().strip_prefix('(')?.strip_suffix(')'));
    path.is_some_and(|path| path.matches('\'').count() <= 2 && contains_ignore_case(path, name))
}

fn condition(statement: Element, mention: &Mention) -> Option<String> {
    if statement
        .ancestors()
        .all(|element| element.attribute("Condition").is_none() && !element.is("Otherwise"))
    {
        return None;
    }
    let mut conditions = msbuild::conditions(statement);
    conditions.retain(|condition| !is_presence_check(condition, mention));
    // An install that finds a condition appends its own check to it.
    for condition in &mut conditions {
        let and = condition
            .to_ascii_lowercase()
            .rfind(" and ")
            .filter(|_| !contains_ignore_case(condition, " or "));
        if let Some(and) = and.filter(|and| is_presence_check(&condition[and + 5..], mention)) {
            condition.truncate(and);
        }
    }
    msbuild::all_of(&conditions)
}

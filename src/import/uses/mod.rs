//! Finds where a project names files in packages, and what it does with them.

mod changes;
mod role;

use std::collections::BTreeSet;

use role::{condition, role};
use rustc_hash::FxHashMap;

use crate::graph::{Dependency, Origin, PackageUse, Project, Role};
use crate::msbuild::{self, Mention, PathForm, Quoting};
use crate::nuget::{PackageId, Version};
use crate::text::xml::{self, Document, Element};
use crate::text::{Span, ends_with_ignore_case, strip_prefix_ignore_case};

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
    changes::mark(project, &mut found);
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
    let quotes = if runs { indirect_quotes(document) } else { Vec::new() };
    let opened = after_open_quote(source.slice(value.start..mention.span.start), &quotes);
    let (start, bare) = opened.map_or((start, bare), |at| {
        // A space does not end a path in quotes.
        let quoted =
            msbuild::path_start(&source.text, value.start + at, mention.span.start, Quoting::List);
        (quoted.0, false)
    });
    let lead = if runs { command_lead(source.slice(start..mention.span.start)) } else { 0 };
    let is_word = bare || source.slice(start..start + lead).contains(' ');
    let start = start + lead;
    let rest = source.slice(mention.span.end..value.end);
    let is_hint = is("HintPath");
    let ends = |(at, byte): &(usize, u8)| match byte {
        b'"' | b'<' | b'\r' | b'\n' => true,
        b'&' if rest[*at..].starts_with("&quot;") => true,
        b'\'' => !is_hint,
        b'%' | b'$' if quotes.iter().any(|quote| rest[*at..].starts_with(quote)) => true,
        _ => is_word && ends_word(rest, *at),
    };
    let rest = &rest[..rest.bytes().enumerate().find(ends).map_or(rest.len(), |(at, _)| at)];
    let inner = xml::unescape(rest.strip_suffix("]]>").unwrap_or(rest));
    let inner = msbuild::unescape(inner.split(';').next()?.trim());
    // `'$(PkgA)' != ''` waits for restore, and names no file.
    let after = source.slice(mention.span.end..value.end);
    let role = match role(statement, holder, mention) {
        Role::Other if is("Condition") && after.starts_with("' != ''") => Role::Incidental,
        role => role,
    };
    Some(PackageUse {
        role,
        inner: inner
            .split(['\\', '/'])
            .filter(|segment| !segment.is_empty())
            .collect::<Vec<_>>()
            .join("/"),
        origin: Origin::new(source, Span { start, end: mention.span.end }),
        end: mention.span.end + rest.len(),
        is_bare: bare && runs,
        is_indirect: false,
        statement: is_project.then_some(statement.id),
        condition: condition(statement, mention),
        form: mention.form,
        change: None,
        id,
        version,
        listed,
    })
}

/// What stands for a quote in a command: its escape, and the properties that hold one.
fn indirect_quotes(document: &Document) -> Vec<String> {
    let groups = document.root().descendants().filter(|own| own.is("PropertyGroup"));
    let holders =
        groups.flat_map(Element::children).filter(|own| ["\"", "%22"].contains(&own.text().trim()));
    // A shared file may define the usual ones.
    let usual = ["%22", "$(Quote)", "$(Quot)"].map(String::from);
    let all: BTreeSet<String> =
        holders.map(|own| format!("$({})", own.name())).chain(usual).collect();
    all.into_iter().collect()
}

/// Where the quotation starts that such a quote has opened at the end of a command.
fn after_open_quote(command: &str, quotes: &[String]) -> Option<usize> {
    let line = command.rfind('\n').unwrap_or(0);
    let found =
        quotes.iter().flat_map(|quote| command.match_indices(quote)).filter(|(at, _)| *at >= line);
    let ends: Vec<usize> = found.map(|(at, quote)| at + quote.len()).collect();
    ends.iter().copied().max().filter(|_| ends.len() % 2 == 1)
}

/// How much of a path's supposed prefix is the command before it, as in `cmd /c "del ..\packages\`,
/// or an option, as in `-I..\packages\`.
fn command_lead(prefix: &str) -> usize {
    let starts_path = |rest: &str| {
        [".\\", "./", "..", "$(", "%", r"packages\", "packages/"]
            .iter()
            .any(|start| strip_prefix_ignore_case(rest, start).is_some())
            || rest.get(1..3) == Some(":\\")
    };
    let after_gaps = prefix.match_indices(' ').map(|(at, _)| at + 1);
    let word = after_gaps.rev().find(|at| starts_path(&prefix[*at..]));
    let upper = prefix.to_ascii_uppercase();
    let breaks = ["%0A", "&#XA;", "&#10;"];
    let line = breaks.iter().filter_map(|end| Some(upper.rfind(end)? + end.len())).max();
    let option = prefix.rfind(" -").map(|at| at + 1);
    let lead = word.max(line).max(option).unwrap_or(0);
    let rest = &prefix[lead..];
    if !rest.starts_with('-') {
        return lead;
    }
    let mut letters = rest.char_indices().take_while(|(_, c)| !['\\', '/', ' '].contains(c));
    match letters.find(|(at, _)| starts_path(&rest[*at..])) {
        Some((at, _)) => lead + at,
        None => word.max(line).unwrap_or(0),
    }
}

/// Whether a shell ends a word without quotes at this byte of its raw XML.
fn ends_word(word: &str, at: usize) -> bool {
    let (before, rest) = word.as_bytes().split_at(at);
    let count = |sought: u8| before.iter().filter(|byte| **byte == sought).count();
    let operators = ["&amp;", "&gt;", "&lt;", "&#xD;", "&#xA;", "&#13;", "&#10;", "%0D", "%0A"];
    let is_next = |text: &&str| {
        rest.get(..text.len()).is_some_and(|own| own.eq_ignore_ascii_case(text.as_bytes()))
    };
    match rest.first() {
        // Brackets that the word has opened are MSBuild's, as in `$(Platform)`.
        Some(b')' | b',') => count(b'(') == count(b')'),
        Some(b';') => count(b'&') == count(b';'),
        Some(b'>') => !before.ends_with(b"]]"),
        Some(byte) => *byte == b'|' || byte.is_ascii_whitespace() || operators.iter().any(is_next),
        None => true,
    }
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

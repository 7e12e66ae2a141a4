//! What a statement does with the file of a package that it names, and in which builds.

use crate::graph::{AssemblySettings, Role};
use crate::msbuild::{self, Mention, PathForm};
use crate::text::xml::Element;
use crate::text::{contains_ignore_case, is_false, is_true, strip_prefix_ignore_case};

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

pub fn role(statement: Element, holder: &str, mention: &Mention) -> Role {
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

pub fn condition(statement: Element, mention: &Mention) -> Option<String> {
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

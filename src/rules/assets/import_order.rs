//! Restore reads a package's build files at a place of its own: the props after Directory.Build.props,
//! and the targets inside the language targets. Where that changes a result, they stay where they are.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::catalog::BuildFile;
use crate::draft::Draft;
use crate::finding::Harm;
use crate::finding::{Code, Finding};
use crate::graph::{PackageUse, Project, Role};
use crate::msbuild;
use crate::msbuild::Layout;
use crate::msbuild::{Effects, Manner, Phase, Statement};
use crate::nuget::{Assets, PackageId};
use crate::predict::import_order;
use crate::resolve::Resolved;
use crate::rules::inputs::set_property;
use crate::rules::{Context, Handover};
use crate::text::ends_with_ignore_case;
use crate::workspace::Workspace;

/// An import of a package's file.
struct Import<'a> {
    found: &'a PackageUse,
    /// Its place among the project's statements.
    place: usize,
    phase: Phase,
    is_props: bool,
    /// Whether restore takes it over.
    moves: bool,
    file: Option<&'a BuildFile>,
}

fn imports<'a>(context: &Context<'a>, project: &'a Project, draft: &Draft) -> Vec<Import<'a>> {
    let each = project
        .uses
        .iter()
        .filter(|found| found.role == Role::Import && draft.lists(found))
        .filter_map(|found| {
            let is_it =
                |own: &Statement| Some(own.id) == found.statement && project.is_own(&own.document);
            let place = project.statements.iter().position(is_it)?;
            let dependency = draft.dependencies.iter().find(|d| d.id == found.id)?;
            let file = context
                .content(project, dependency)
                .and_then(|(own, _)| context.catalog.build_file(own, &found.inner));
            let (phase, is_props) =
                (project.statements[place].phase, ends_with_ignore_case(&found.inner, ".props"));
            Some(Import { found, place, phase, is_props, moves: draft.removes(found), file })
        });
    each.collect()
}

pub fn apply(context: &Context, project: &Project, draft: &mut Draft) -> Vec<Finding> {
    let mut all = if project.is_restored() { Vec::new() } else { imports(context, project, draft) };
    if all.is_empty() {
        return Vec::new();
    }
    all.sort_by_key(|import| import.place);
    let order = restore_order(context, project, draft);
    let mut kept: FxHashMap<&PackageId, String> = FxHashMap::default();
    for (index, import) in all.iter().enumerate().filter(|(_, import)| import.moves) {
        // It now comes before the imports that stay, and before those that restore puts later.
        let overtakes = |earlier: &&Import| {
            earlier.is_props == import.is_props
                && earlier.found.id != import.found.id
                && (!earlier.moves
                    || kept.contains_key(&earlier.found.id)
                    || order.get(&import.found.id) < order.get(&earlier.found.id))
        };
        let swapped = all[..index].iter().filter(overtakes).find_map(|earlier| {
            let name = import.file?.effects.clashes(&earlier.file?.effects).next()?;
            Some(format!(
                "restore would read it before {}, and both have a say in {name}",
                earlier.found.file_name()
            ))
        });
        if let Some(reason) = crossing(project, import).or(swapped) {
            kept.entry(&import.found.id).or_insert(reason);
        }
    }
    let mut findings = Vec::new();
    if !kept.is_empty() {
        findings = Handover::each(context, project, draft, |handover| {
            if let Some(reason) = kept.get(&handover.dependency.id) {
                handover.keep_imports(reason);
            }
        });
    }
    for import in all.iter().filter(|import| import.is_props && import.phase == Phase::BeforeProps)
    {
        findings.extend(late_props(context.workspace, project, draft, import));
    }
    findings
}

fn restore_order<'a>(
    context: &Context<'a>,
    project: &Project,
    draft: &Draft,
) -> FxHashMap<&'a PackageId, usize> {
    let known =
        draft.dependencies.iter().filter_map(|d| context.content(project, d)).map(|content| {
            Resolved {
                offer: None,
                id: &content.0.nuspec.id,
                version: None,
                content: Some(content),
                assets: Assets::all(),
                own: true,
                through: None,
            }
        });
    import_order(&known.collect::<Vec<_>>())
}

/// What the project's own statements do, without the imports of packages.
fn effects<'a>(statements: impl Iterator<Item = &'a Statement>) -> Effects {
    Effects::of(
        statements
            .map(Statement::element)
            .filter(|element| !element.is("Import") && !msbuild::is_guard_target(*element)),
    )
}

/// Why an import must not pass the project's statements that lie between its old place and its new.
fn crossing(project: &Project, import: &Import) -> Option<String> {
    let (above, below) = project.statements.split_at(import.place);
    let is_above_targets = below.iter().any(|own| msbuild::is_language_targets(own.element()));
    if is_above_targets && !import.is_props {
        // The common targets replace these in a file that came before them.
        let is_replaced = |name: &String| msbuild::toolset::extension_target(name).is_some();
        let matters = |own: &Effects| !own.sets.is_empty() || own.targets.keys().any(is_replaced);
        return import
            .file
            .is_none_or(|file| matters(&file.effects))
            .then(|| "it is read before the language targets".into());
    }
    let from = if import.is_props { Phase::Body } else { Phase::DirectoryTargets };
    let crossed = effects(above.iter().filter(|own| own.phase >= from));
    let name = import.file?.effects.clashes(&crossed).next()?;
    Some(format!("restore would read it before the project has its say in {name}"))
}

/// Props that stood at the very top can come no earlier than Microsoft.Common.props.
fn late_props(
    workspace: &Workspace,
    project: &Project,
    draft: &mut Draft,
    import: &Import,
) -> Vec<Finding> {
    let Some(layout) = project.document.as_deref().map(Layout::of) else { return Vec::new() };
    let (id, name) = (&import.found.id, import.found.file_name());
    let shared = project.statements.iter().find(|own| own.phase == Phase::DirectoryProps);
    let warning = |message: String, help: String| {
        let finding =
            Finding::warning(Code::ImportOrder, message).advise(help).harming(Harm::OutputDiffers);
        finding.about(id).at(import.found.origin.location())
    };
    let mut findings = Vec::new();
    let has_common_props = project.statements.iter().any(|own| own.phase == Phase::Body)
        || layout.common_props().is_some();
    if !has_common_props && !std::mem::replace(&mut draft.needs_common_props, true) {
        let message = format!(
            "Microsoft.Common.props is now imported first, so that {name} is read before the project"
        );
        findings.push(match shared.map(|own| workspace.show(&own.document.source.path)) {
            Some(file) => warning(
                format!("{message}; so is {file}, which came after it"),
                format!("check that the project does not override what {file} must set"),
            ),
            None => Finding::note(Code::ImportOrder, message)
                .about(id)
                .at(import.found.origin.location()),
        });
    }
    let Some(file) = import.file else { return findings };
    let crossed = project.statements[import.place..].iter().filter(|own| own.phase < Phase::Body);
    let crossed = effects(crossed.filter(|_| has_common_props));
    let body = effects(project.statements.iter().filter(|own| own.phase == Phase::Body));
    for clash in file.effects.clashes(&crossed).collect::<BTreeSet<_>>() {
        let key = clash.to_lowercase();
        let (theirs, own) = (crossed.sets.get(&key), body.sets.get(&key));
        let is_read = file.effects.reads(clash) || crossed.reads(clash);
        let origin = project.properties.origin(clash).map(|(file, ..)| file);
        let file = origin
            .as_ref()
            .or(shared.map(|own| &own.document))
            .map_or("the project".into(), |own| workspace.show(&own.source.path));
        match (theirs, own, project.properties.get(clash)) {
            (_, Some(own), _) if own.manner == Manner::Replace && !is_read => {}
            (Some(set), None, Some(_))
                if set.manner == Manner::Replace && !is_read && !set.value.contains("$(") =>
            {
                set_property(project, &mut draft.amendments, clash, &set.value, Phase::Body);
                let message = format!(
                    "{clash} is repeated in the project, since {name} now overrides {file}"
                );
                findings.push(
                    Finding::note(Code::ImportOrder, message)
                        .about(id)
                        .at(import.found.origin.location()),
                );
            }
            _ => findings.push(
                warning(
                    format!("{name} is now read after {file}, and both have a say in {clash}"),
                    format!("set <{clash}> in the project to the value that it should have"),
                )
                .caused_by(format!("{name} {file} {clash}")),
            ),
        }
    }
    findings
}

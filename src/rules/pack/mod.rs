//! `--pack-metadata`: moves a project's own nuspec into MSBuild's pack properties.

mod files;
mod metadata;
mod tokens;

use std::path::Path;

use tokens::Tokens;
use xmltree::Element;

use super::Context;
use crate::Format;
use crate::draft::{Drafts, View};
use crate::finding::{Aspects, Code, Finding};
use crate::graph::{BuildGroup, Dependency, Kind, Origin, Project, Requirement};
use crate::msbuild::{self, Layout};
use crate::nuget::{Assets, VersionRange};
use crate::text::list;
use crate::text::tree::{self, Tree};
use crate::workspace::{Workspace, paths};

/// What gives an old-style project its `Pack` target.
const PACK_TARGETS: (&str, &str) = ("NuGet.Build.Tasks.Pack", "6.2.0");

/// The state of one nuspec's move.
struct Move<'a> {
    project: &'a Project,
    tokens: Tokens,
    group: BuildGroup,
    /// What pack properties cannot say.
    left_over: Vec<String>,
}

pub fn apply(context: &Context, drafts: &mut Drafts) -> Vec<Finding> {
    let mut findings = Vec::new();
    for project in context.graph.projects().filter(|_| context.options.pack_metadata) {
        let drafted = View::drafted(context.graph, drafts).project(project.id);
        let is_modern =
            drafted.final_format().is_none_or(|format| format == Format::PackageReference);
        if drafted.is_open() && is_modern {
            let declared = drafted.final_dependencies().to_vec();
            let found = move_nuspec(context.workspace, project, &declared, drafts);
            findings.extend(found.into_iter().map(|finding| finding.of(project.id)));
        }
    }
    findings
}

/// Whether this run will have MSBuild pack the project.
pub fn will_pack(context: &Context, project: &Project) -> bool {
    context.options.pack_metadata && own_nuspec(context.workspace, project).is_some()
}

fn move_nuspec(
    workspace: &Workspace,
    project: &Project,
    declared: &[Dependency],
    drafts: &mut Drafts,
) -> Vec<Finding> {
    let nuspec =
        own_nuspec(workspace, project).filter(|path| workspace.scope.holds(&workspace.disk, path));
    let (Some(document), Some(path)) = (&project.document, nuspec) else { return Vec::new() };
    let layout = Layout::of(document);
    // A project that says either was moved before, or packs this nuspec on purpose.
    if ["PackageId", "NuspecFile"].iter().any(|name| layout.assignments(name).next().is_some()) {
        let message = "the project already has its own pack settings, so this nuspec is left alone";
        return vec![Finding::note(Code::NuspecKept, message).in_file(&path)];
    }
    let (source, root) = match workspace
        .disk
        .read(&path)
        .and_then(|source| Ok((source.clone(), tree::parse(source)?)))
    {
        Ok(read) => read,
        Err(error) => return vec![Finding::malformed(error)],
    };
    let Some(metadata) = root.child("metadata") else {
        return vec![
            Finding::warning(
                Code::NuspecKept,
                "this nuspec has no <metadata>, so it is left alone",
            )
            .in_file(&path),
        ];
    };
    let mut moving = Move {
        project,
        tokens: Tokens::read(workspace, project),
        group: BuildGroup::default(),
        left_over: Vec::new(),
    };
    moving.read_metadata(metadata);
    moving.read_files(&root, metadata);
    let Move { group, left_over, tokens, .. } = moving;
    let mut findings = compare_dependencies(project, declared, metadata, &path);
    findings.extend(tokens.finding(&path));

    let lacks_targets =
        project.kind == Kind::Classic && !declared.iter().any(|d| d.id.is(PACK_TARGETS.0));
    let items = layout.items("None").chain(layout.items("Content"));
    let items = items.filter(|item| {
        item.value("Include").is_some_and(|include| {
            msbuild::unescape(&include).eq_ignore_ascii_case(paths::name(&path))
        })
    });
    let draft = drafts.amend(project, Format::PackageReference);
    group.properties.into_iter().for_each(|(name, value)| draft.additions.set(&name, value));
    draft.additions.items.extend(group.items);
    if let (true, Ok(id), Ok(range)) =
        (lacks_targets, PACK_TARGETS.0.parse(), PACK_TARGETS.1.parse())
    {
        let origin = Origin::new(&source, 0..0);
        draft.dependencies.push(Dependency {
            private: Some(Assets::all()),
            ..Dependency::new(id, Requirement::Range(range), origin)
        });
    }
    let added = if lacks_targets {
        format!(", and {} supplies the target", PACK_TARGETS.0)
    } else {
        String::new()
    };
    findings.push(
        Finding::note(
            Code::PackMetadata,
            format!("the nuspec's metadata is now in the project{added}"),
        )
        .in_file(&path)
        .explaining(Aspects::PRESENCE)
        .advise("pack with `msbuild -t:pack`"),
    );
    if left_over.is_empty() {
        draft.superseded.extend(items.map(|item| item.id));
        draft.obsolete.push(source);
    } else {
        let finding = Finding::warning(
            Code::NuspecKept,
            format!(
                "the nuspec is kept, because pack properties cannot express {}",
                list(left_over, 6)
            ),
        );
        findings.push(
            finding
                .in_file(&path)
                .advise("delete it if that can go; otherwise point NuspecFile at it"),
        );
    }
    findings
}

/// The nuspec that `nuget pack` would read with this project.
fn own_nuspec(workspace: &Workspace, project: &Project) -> Option<std::path::PathBuf> {
    let named = |name: &str| workspace.disk.file_in(project.folder(), &format!("{name}.nuspec"));
    let is_alone =
        workspace.disk.listing(project.folder()).files_of(paths::FileKind::Project).count() == 1;
    named(paths::stem(&project.path)).or_else(|| named(&project.name).filter(|_| is_alone))
}

/// Pack takes dependencies from the project, so the nuspec's own list stops counting.
fn compare_dependencies(
    project: &Project,
    declared: &[Dependency],
    metadata: &Element,
    nuspec: &Path,
) -> Vec<Finding> {
    let Some(list) = metadata.child("dependencies") else { return Vec::new() };
    let entries: Vec<&Element> = list
        .named("dependency")
        .chain(list.named("group").flat_map(|group| group.named("dependency")))
        .collect();
    let public: Vec<&Dependency> =
        declared.iter().filter(|dependency| !dependency.is_private()).collect();
    let finding = |message: String, help: &str| {
        Finding::warning(Code::NuspecDependency, message).in_file(nuspec).advise(help)
    };
    let mut findings = Vec::new();
    for entry in &entries {
        let (Some(Ok(id)), version) = (
            entry.attribute("id").map(str::parse),
            entry.attribute("version").unwrap_or("any version"),
        ) else {
            continue;
        };
        let is_project = project
            .references
            .iter()
            .any(|reference| crate::nuget::PackageId::is(&id, paths::stem(&reference.path)));
        findings.extend(
            match public.iter().find(|dependency| dependency.id == id) {
                Some(own) if own.range() == version.parse::<VersionRange>().ok().as_ref() => None,
                Some(own) => Some(finding(
                    format!(
                        "the nuspec asks for {id} {version}; the package will ask for {}",
                        own.requirement
                    ),
                    "change the project's version if the nuspec was right",
                )),
                None if is_project => None,
                None => Some(finding(
                    format!(
                        "the nuspec depends on {id} {version}, which the project does not reference"
                    ),
                    "reference it if the package should still depend on it",
                )),
            }
            .map(|finding| finding.about(&id)),
        );
    }
    for own in public.iter().filter(|own| {
        !entries.iter().any(|entry| entry.attribute("id").is_some_and(|id| own.id.is(id)))
    }) {
        let message = format!(
            "the package will depend on {} {}, which the nuspec does not list",
            own.id, own.requirement
        );
        findings
            .push(finding(message, "add PrivateAssets=\"all\" if it should not").about(&own.id));
    }
    findings
}

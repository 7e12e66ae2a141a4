//! Manifests that no project uses. One that only repeats what its project has is deleted.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Format;
use crate::draft::{Drafted, Drafts, Intending, View};
use crate::finding::{Code, Finding, Harm};
use crate::graph::{Kind, Project};
use crate::nuget::{PackageId, Version};
use crate::rules::Context;
use crate::text::json::Json;
use crate::text::{Source, list, strip_prefix_ignore_case};
use crate::workspace::Workspace;
use crate::workspace::build_files::manifest_mentions;
use crate::workspace::paths::{self, FileKind};

/// The packages of a manifest that its project is not known to have.
struct Missing {
    ids: Vec<PackageId>,
    /// Whether all of them are likely to come with packages that could not be read.
    may_arrive: bool,
}

/// The packages that projects have.
#[derive(Default)]
struct Had {
    ids: FxHashSet<PackageId>,
    /// Those whose own dependencies are not known.
    unread: Vec<PackageId>,
}

pub fn apply(context: &Context, drafts: &mut Intending) -> Vec<Finding> {
    let Context { workspace, graph, .. } = *context;
    let view = View::drafted(graph, drafts);
    let mut shadowing: FxHashMap<&Path, Vec<Drafted>> = FxHashMap::default();
    // What a second run would find beside a new project file is dealt with now.
    let shadows =
        |p: &Drafted| p.shadowed_manifest.is_some() || p.kind == Kind::Dnx && p.is_converted();
    for project in view.projects().filter(shadows) {
        shadowing.entry(project.now.folder()).or_default().push(project);
    }
    let (mut findings, mut stale) = (Vec::new(), Vec::new());
    for manifest in graph.unused_manifests() {
        let beside = shadowing.get(paths::folder(manifest)).into_iter().flatten().copied();
        let owners: Vec<Drafted> = beside.filter(|p| passes_over(p.now, manifest)).collect();
        let asked_for = |p: &&Drafted| workspace.scope.selects(&p.path, p.manifest.as_deref());
        let Some(owner) = owners.iter().find(asked_for) else {
            let is_orphan = workspace.scope.selects(manifest, None);
            if is_orphan {
                findings.extend(twin(context, manifest).or_else(|| orphan(workspace, manifest)));
            }
            continue;
        };
        let may_go = context.options.to == Format::PackageReference
            && owners
                .iter()
                .all(|p| p.is_open() && p.final_format() == Some(Format::PackageReference))
            && workspace.scope.holds(&workspace.disk, manifest)
            && !workspace.scope.excludes(manifest);
        let listed = listed(workspace, manifest).map(|(source, mut ids)| {
            let mut had = Had::default();
            owners.iter().for_each(|owner| had.add(context, view, *owner));
            ids.retain(|id| !had.ids.contains(id));
            let may_arrive = ids.iter().all(|id| had.may_bring(id));
            (source, Missing { ids, may_arrive })
        });
        match listed {
            Some((source, missing)) if missing.ids.is_empty() && may_go => {
                stale.push((source, owners.iter().map(|owner| owner.id).collect::<Vec<_>>()));
            }
            None if owner.shadowed_manifest.as_ref() != Some(manifest) => {}
            listed => {
                findings.push(ignored(owner.now, manifest, listed.map(|(_, missing)| missing)))
            }
        }
    }
    if stale.is_empty() {
        return findings;
    }
    let files = context.build_files(view);
    let exact = manifest_mentions(workspace, &files).into_iter().filter(|mention| mention.is_exact);
    let in_use: FxHashSet<&PathBuf> = exact.flat_map(|mention| mention.manifests).collect();
    for (source, owners) in stale.into_iter().filter(|(source, _)| !in_use.contains(&source.path)) {
        findings.extend(owners.into_iter().map(|id| delete(&graph[id], &source, drafts)));
    }
    findings
}

/// A project may pass over both a project.json and a packages.config.
fn passes_over(project: &Project, manifest: &PathBuf) -> bool {
    project.shadowed_manifest.as_ref() == Some(manifest)
        || paths::name(manifest).eq_ignore_ascii_case("packages.config")
}

fn delete(project: &Project, manifest: &Arc<Source>, drafts: &mut Drafts) -> Finding {
    let amendments = &mut drafts.draft(project).amendments;
    amendments.obsolete.push(manifest.clone());
    let items = project.owned.manifest_items.iter();
    let items = items.filter(|(_, path)| paths::key(path) == paths::key(&manifest.path));
    amendments.obsolete_items.extend(items.map(|(item, _)| *item));
    let name = paths::name(&manifest.path);
    let message =
        format!("{name} is deleted: NuGet ignores it, and the project has all its packages");
    Finding::note(Code::IgnoredManifest, message).in_file(&manifest.path).of(project.id)
}

/// A manifest and the packages that it lists, if it can be read.
fn listed(workspace: &Workspace, manifest: &Path) -> Option<(Arc<Source>, Vec<PackageId>)> {
    if FileKind::of(paths::name(manifest)) == Some(FileKind::PackagesConfig) {
        let document =
            workspace.disk.xml(manifest).ok().filter(|file| file.root().is("packages"))?;
        let ids = document.root().children().map(|entry| entry.value("id")?.parse().ok());
        return Some((document.source.clone(), ids.collect::<Option<_>>()?));
    }
    let source = workspace.disk.read(manifest).ok()?;
    let json = Json::parse(&source).ok()?;
    let frameworks = json.root.get("frameworks")?.members().iter().map(|member| &member.value);
    let sections = frameworks.chain([&json.root]).filter_map(|value| value.get("dependencies"));
    let ids = sections.flat_map(|section| section.members()).map(|member| member.key.parse().ok());
    let ids = ids.collect::<Option<_>>()?;
    Some((source, ids))
}

impl Had {
    /// Adds what a project declares, what its references pass on, and what those packages need.
    fn add(&mut self, context: &Context, view: View, top: Drafted) {
        let reached = view.graph.below([top.id], |_, reference| {
            reference.project.is_some_and(|id| view.project(id).will_resolve())
        });
        let mut pending: Vec<(&PackageId, Option<&Version>)> = Vec::new();
        for project in reached.into_iter().map(|id| view.project(id)) {
            let passed_on =
                project.now.dependencies.iter().filter(|d| project.id == top.id || !d.is_private());
            pending.extend(passed_on.map(|dependency| (&dependency.id, dependency.version())));
            // The rules for paths add such a package, or warn of it.
            let used = project.now.uses.iter().filter(|_| project.is_converted());
            pending.extend(used.map(|found| (&found.id, None)));
            pending.extend(project.now.package_id.iter().map(|id| (id, None)));
        }
        let mut read = FxHashSet::default();
        while let Some((id, version)) = pending.pop() {
            let known = version.zip(top.targets.first()).filter(|_| !read.contains(id));
            let content =
                known.and_then(|(version, target)| context.catalog.select(id, version, target));
            let needs = content.into_iter().flat_map(|(_, selection)| &selection.dependencies);
            pending.extend(needs.map(|need| (&need.id, need.range.lowest())));
            read.extend(known.map(|_| id));
            self.unread.extend(known.filter(|_| content.is_none()).map(|_| id.clone()));
            self.ids.insert(id.clone());
        }
    }

    /// Packages mostly need parts of the runtime, and others of their own family.
    fn may_bring(&self, id: &PackageId) -> bool {
        let is_part_of = |whole: &str| {
            strip_prefix_ignore_case(id.as_str(), whole).is_some_and(|rest| rest.starts_with('.'))
        };
        self.unread.iter().any(|unread| is_part_of("System") || is_part_of(unread.as_str()))
    }
}

/// `missing` is absent if the manifest cannot be read.
fn ignored(project: &Project, manifest: &Path, missing: Option<Missing>) -> Finding {
    let winner = match (&project.manifest, project.kind) {
        (Some(own), _) => format!("{} takes precedence", paths::name(own)),
        (None, Kind::Sdk) => "the project is SDK-style".into(),
        (None, _) => "the project uses PackageReference".into(),
    };
    let message = format!("NuGet ignores {}, because {winner}", paths::name(manifest));
    // NuGet ignored it before the run too.
    let note = |help: String| Finding::note(Code::IgnoredManifest, &message).advise(help);
    let finding = match missing {
        Some(missing) if missing.ids.is_empty() => Finding::note(Code::IgnoredManifest, &message)
            .advise("the project has all its packages, so it can be deleted"),
        Some(Missing { ids, may_arrive: true }) => Finding::note(Code::IgnoredManifest, &message)
            .advise(format!(
                "delete it if a restore brings in {}, as it likely does",
                list(ids, usize::MAX)
            )),
        Some(missing) => note(format!(
            "the project does not declare {}; add what it needs of that, then delete the file",
            list(missing.ids, usize::MAX)
        )),
        None => note(
            "move any package that is still needed into the project, then delete the file".into(),
        ),
    };
    finding
        .in_file(manifest)
        .of(project.id)
        .harming(Harm::Other)
        .caused_by(paths::name(manifest).to_lowercase())
}

/// Where case counts, a manifest can have a second spelling, which takes over once the first is gone.
fn twin(context: &Context, manifest: &Path) -> Option<Finding> {
    let (name, folder) = (paths::name(manifest), paths::folder(manifest));
    let mut files = context.workspace.disk.listing(folder).files();
    let other = files.find(|own| own.name != name && own.name.eq_ignore_ascii_case(name))?;
    let message = format!("{name} differs from {} only in case, and was not read", other.name);
    let finding = Finding::warning(Code::IgnoredManifest, message).in_file(manifest);
    Some(finding.advise("move any package that only it lists into the project, then delete it"))
}

fn orphan(workspace: &Workspace, manifest: &Path) -> Option<Finding> {
    let is_json = FileKind::of(paths::name(manifest)) == Some(FileKind::ProjectJson);
    if is_json
        && !workspace.disk.read(manifest).is_ok_and(|source| source.text.contains("\"frameworks\""))
    {
        return None;
    }
    let message = match paths::is_solution_manifest(manifest) {
        true => "this solution-level manifest belongs to no project, and stays as it is",
        false => "no project uses this manifest, so it stays as it is",
    };
    Some(Finding::note(Code::OrphanManifest, message).in_file(manifest))
}

//! The importer for project.json as a whole project: DNX and the .NET Core previews.

mod build_options;
mod copied;
mod dependencies;
mod file_set;
mod files;
mod inputs;
mod metadata;
mod scripts;
mod siblings;

use std::path::{Path, PathBuf};

use file_set::{Declared, Scope};
pub use siblings::Siblings;

use super::project_json::{self, Reader};
use crate::Format;
use crate::finding::{Code, Finding, Harm};
use crate::graph::{BuildGroup, BuildModel, CentralVersions, Kind, Project};
use crate::msbuild::escape;
use crate::nuget::{Family, Framework};
use crate::text::Source;
use crate::text::json::{Member, Value};
use crate::workspace::Workspace;
use crate::workspace::paths::{self, FileKind};

/// The state of one project's import.
struct Importer<'a> {
    workspace: &'a Workspace,
    siblings: &'a Siblings,
    reader: Reader,
    project: Project,
    model: BuildModel,
    /// One group for each framework.
    frameworks: Vec<BuildGroup>,
    is_web: bool,
    /// The file sets, in the order in which they were read.
    sets: Vec<Declared>,
}

/// Whether a project.json has no project file beside it.
pub fn stands_alone(workspace: &Workspace, manifest: &Path) -> bool {
    let mut projects = workspace.disk.listing(paths::folder(manifest)).files_of(FileKind::Project);
    paths::name(manifest).eq_ignore_ascii_case("project.json")
        && projects.all(|name| paths::has_extension(Path::new(name), "proj"))
}

/// The project.json that `path` is, or that it wraps as an xproj.
pub fn manifest_of(workspace: &Workspace, path: &Path) -> Option<PathBuf> {
    let is_ours = paths::has_extension(path, "xproj") || paths::has_extension(path, "json");
    is_ours.then(|| workspace.disk.file_in(paths::folder(path), "project.json"))?
}

/// Nothing for a lone project.json that is another tool's.
pub fn import(
    workspace: &Workspace,
    siblings: &Siblings,
    path: &Path,
    manifest: &Path,
) -> Option<(Project, Vec<Finding>)> {
    let (disk, folder) = (&workspace.disk, paths::folder(path));
    let marks = ["\"frameworks\"", "\"buildOptions\"", "\"compilationOptions\"", "\"packOptions\""];
    let is_ours = |source: &Source| {
        marks.iter().any(|mark| source.text.contains(mark))
            || source.text.contains("\"dependencies\"") && !project_json::is_foreign(source)
    };
    if path == manifest && !disk.read(path).is_ok_and(|source| is_ours(&source)) {
        return None;
    }
    let name = paths::name(folder).to_owned();
    let model = BuildModel {
        path: folder.join(format!("{name}.csproj")),
        sdk: "Microsoft.NET.Sdk",
        ..BuildModel::default()
    };
    let mut project = Project {
        path: path.to_owned(),
        name,
        kind: Kind::Dnx,
        format: Some(Format::ProjectJson),
        manifest: Some(manifest.to_owned()),
        ..Project::default()
    };
    project.settings.folder = folder.join("obj");
    // There is no MSBuild project to evaluate yet, so the central file itself has to tell.
    let central = disk.file_above(folder, CentralVersions::FILE_NAME);
    project.settings.central =
        central.and_then(|file| CentralVersions::of_file(disk.shared_xml(&file).ok()?));
    let (reader, root) = match Reader::open(disk, manifest) {
        Ok(opened) => opened,
        Err(error) => return Some((project, vec![Finding::malformed(error)])),
    };
    if path == manifest
        && matches!(root.get("frameworks"), Some(value) if !matches!(value, Value::Object(_)))
    {
        return None;
    }
    let mut importer = Importer {
        workspace,
        siblings,
        reader,
        project,
        model,
        frameworks: Vec::new(),
        is_web: false,
        sets: Vec::new(),
    };
    importer.read(&root);
    Some(importer.finish())
}

impl Importer<'_> {
    fn folder(&self) -> &Path {
        self.project.folder()
    }

    fn read(&mut self, root: &Value) {
        let mut common = BuildGroup::default();
        self.read_frameworks(root, &mut common);
        self.read_dependencies(root, &mut common);
        for member in root.members() {
            match member.key.to_ascii_lowercase().as_str() {
                "frameworks" | "dependencies" | "testrunner" | "$schema" => {}
                "buildoptions" | "compilationoptions" => {
                    self.read_build_options(member, "", Scope::Common, &mut common)
                }
                "configurations" => self.read_configurations(member),
                "packoptions" => {
                    member.value.members().iter().for_each(|option| {
                        self.read_pack_option(option, "packOptions.", &mut common)
                    })
                }
                "runtimeoptions" => self.read_runtime_options(member, &mut common),
                "scripts" => self.read_scripts(member, &mut common),
                "tools" => self.read_tools(member, &mut common),
                "runtimes" => {
                    self.project.runtimes = project_json::keys(member);
                    let list: Vec<String> =
                        self.project.runtimes.iter().map(|name| escape(name)).collect();
                    common.set("RuntimeIdentifiers", list.join(";"));
                }
                _ if self.read_metadata(member, &mut common) || self.read_root_files(member) => {}
                _ => self.read_pack_option(member, "", &mut common),
            }
        }
        for (index, framework) in root.section("frameworks").iter().enumerate() {
            let mut group = std::mem::take(&mut self.frameworks[index]);
            for member in framework.value.members() {
                let section = format!("frameworks.{}.", framework.key);
                match member.key.to_ascii_lowercase().as_str() {
                    "dependencies" | "frameworkassemblies" | "imports" => {}
                    "buildoptions" | "compilationoptions" => self.read_build_options(
                        member,
                        &section,
                        Scope::Framework(index),
                        &mut group,
                    ),
                    _ => self.reader.unmapped(&section, member),
                }
            }
            self.frameworks[index] = group;
        }
        let sources = self.add_files(&mut common);
        self.read_surroundings(sources, &mut common);
        self.spare_pack_warnings(&mut common);
        self.model.common = common;
    }

    fn read_frameworks(&mut self, root: &Value, common: &mut BuildGroup) {
        let listed = root.section("frameworks");
        if listed.is_empty() {
            self.project.obstacle =
                Some("its project.json names no framework, so there is nothing to target".into());
        }
        for member in listed {
            let target = project_json::target(member);
            self.check_framework(&target.framework, member);
            let condition = (listed.len() > 1)
                .then(|| format!("'$(TargetFramework)' == '{}'", target.framework));
            let mut group = BuildGroup { condition, ..BuildGroup::default() };
            if let Some(imports) =
                member.value.get("imports").map(Value::texts).filter(|imports| !imports.is_empty())
            {
                // From 2.0 on the SDK sets the newer property itself, and both at once are an error.
                let is_modern = target.framework.is_package_based()
                    && matches!(target.framework.version()[0], 2..=9);
                let name = if is_modern && target.framework.family() != Family::DnxCore {
                    "AssetTargetFallback"
                } else {
                    "PackageTargetFallback"
                };
                group.set(
                    name,
                    format!(
                        "$({name});{}",
                        imports.into_iter().map(escape).collect::<Vec<_>>().join(";")
                    ),
                );
            }
            // The SDK's own symbol leaves the profile out.
            let name = target.framework.to_string();
            if target.framework.family() == Family::Net && name.contains('-') {
                let symbol = escape(&name.to_uppercase().replace('-', "_"));
                group.set("DefineConstants", format!("$(DefineConstants);{symbol}"));
            }
            self.frameworks.push(group);
            self.project.targets.push(target);
        }
        let names: Vec<String> =
            self.project.targets.iter().map(|target| target.framework.to_string()).collect();
        common.set(
            if names.len() > 1 { "TargetFrameworks" } else { "TargetFramework" },
            names.join(";"),
        );
    }

    fn check_framework(&mut self, framework: &Framework, member: &Member) {
        if !framework.is_supported() {
            self.reader
                .refuse(member, format!("`{}` is not a framework that NuGet knows", member.key));
        } else if !matches!(
            framework.family(),
            Family::Net | Family::NetStandard | Family::NetCoreApp
        ) {
            let message = format!("the .NET SDK cannot build for {framework} by itself");
            let finding = Finding::warning(Code::FrameworkMismatch, message)
                .harming(Harm::BuildFails)
                .at(self.reader.source.locate(member.span.clone()));
            self.reader
                .findings
                .push(finding.advise("retarget to a net, netstandard or netcoreapp framework"));
        }
    }

    fn read_configurations(&mut self, list: &Member) {
        for configuration in list.value.members() {
            let condition = format!(
                "'$(Configuration)' == '{}'",
                escape(&configuration.key).replace('\'', "%27")
            );
            let mut group = BuildGroup { condition: Some(condition), ..BuildGroup::default() };
            let scope = Scope::Configuration(self.model.conditional.len());
            let section = format!("configurations.{}.", configuration.key);
            for member in configuration.value.members() {
                match member.key.to_ascii_lowercase().as_str() {
                    "buildoptions" | "compilationoptions" => {
                        self.read_build_options(member, &section, scope, &mut group)
                    }
                    _ => self.reader.unmapped(&section, member),
                }
            }
            self.model.conditional.push(group);
        }
    }

    fn finish(mut self) -> (Project, Vec<Finding>) {
        let disk = &self.workspace.disk;
        if let [only] = self.frameworks.as_mut_slice() {
            let only = std::mem::take(only);
            only.properties.into_iter().for_each(|(name, value)| {
                build_options::merge(&mut self.model.common, &name, &value)
            });
            self.model.common.items.extend(only.items);
        } else {
            self.model.conditional.splice(0..0, self.frameworks);
        }
        let listing = disk.listing(self.project.folder());
        let mut created =
            std::iter::once(&self.model.path).chain(self.model.files.iter().map(|(path, _)| path));
        if let Some(taken) = created.find(|path| listing.get(paths::name(path)).is_some()) {
            self.project.obstacle =
                Some(format!("{} already exists, and is never overwritten", paths::name(taken)));
        } else if listing.with_extension("xproj").count() > 1 {
            self.project.obstacle = Some("its folder has several xproj files".into());
        }
        let xproj =
            Some(self.project.path.clone()).filter(|path| paths::has_extension(path, "xproj"));
        let findings = self.reader.finish(disk, &mut self.project);
        self.project.owned.files.extend(xproj.and_then(|path| disk.read(&path).ok()));
        self.project.build = Some(Box::new(self.model));
        (self.project, findings)
    }
}

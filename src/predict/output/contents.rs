//! Every file of an output folder: the assemblies, what follows them, and what items copy.

use std::collections::BTreeMap;

use super::items::Items;
use super::{Binding, Output, Shipped, config_file, shims};
use crate::build::Extent;
use crate::catalog::{Binary, Source, is_assembly, stem};
use crate::graph::Kind;
use crate::nuget::{Assets, companions, file_name};
use crate::predict::{File, Slot, Supply};
use crate::text::{is_false, strip_prefix_ignore_case};
use crate::workspace::file_sets::Pattern;
use crate::workspace::paths;

/// The whole of one output folder.
#[derive(Debug)]
pub struct Contents {
    /// By their paths in lower case.
    pub files: BTreeMap<String, Shipped>,
    pub extent: Extent,
    /// What items copy, here and into the folders of the projects above.
    passed_on: Vec<Shipped>,
}

/// The folder of a project that a build references.
pub struct Referenced<'c> {
    pub output: &'c Output,
    pub contents: &'c Contents,
    /// False for `Private=False`.
    pub is_copied: bool,
}

/// Whether the build takes the file at `path` along with an assembly in the same folder.
fn follows(assembly: &str, path: &str) -> bool {
    let name = stem(assembly);
    let Some(rest) = strip_prefix_ignore_case(file_name(path), name) else { return false };
    match path.matches('/').count() {
        0 => {
            rest.eq_ignore_ascii_case(".pdb")
                || companions(assembly).iter().any(|own| own.eq_ignore_ascii_case(path))
        }
        1 => rest.eq_ignore_ascii_case(".resources.dll"),
        _ => false,
    }
}

impl Contents {
    pub(super) fn of(build: &Supply, output: &Output, referenced: &[Referenced]) -> Self {
        let project = &build.request.view.graph[build.request.root];
        let items = Items::of(build);
        let is_open = items.is_open
            || output.all().any(|own| own.is_guess)
            || build.restore.packages.iter().any(|own| own.content.is_none())
            || referenced.iter().any(|own| own.contents.extent != Extent::All);
        let below = referenced.iter().filter(|own| own.is_copied);
        let passed = below.flat_map(|own| &own.contents.passed_on).cloned().chain(items.copied);
        let passed: BTreeMap<_, _> = passed.map(|own| (own.path.to_lowercase(), own)).collect();
        let mut this = Self {
            files: BTreeMap::new(),
            extent: if is_open { Extent::AtLeast } else { Extent::All },
            passed_on: passed.into_values().collect(),
        };
        if let Some(target) = build.target().filter(|_| output.has_shims) {
            shims::files(&target.framework).iter().for_each(|own| this.add(own, Source::Toolset));
        }
        for binary in output.files.values() {
            this.add_followers(build, binary, referenced);
        }
        this.add_restored(build);
        output.all().for_each(|own| this.add(&own.file, own.source.clone()));

        let is_written = config_file(project)
            .is_some_and(|own| build.request.catalog.disk().find(&own).is_some());
        // Where it generates redirects, the SDK also names the runtime in a program's config.
        let names_runtime = project.kind == Kind::Sdk
            && project.is_program()
            && Binding::of(project).generates
            && !project.properties.get("GenerateSupportedRuntime").is_some_and(is_false);
        if is_written || names_runtime || !output.redirects.is_empty() {
            this.add(&format!("{}.config", output.own.file), Source::Project(project.id));
        }
        for file in items.local.into_iter().chain(this.passed_on.clone()) {
            this.add(&file.path, file.source);
        }
        this
    }

    fn add(&mut self, path: &str, source: Source) {
        self.files.insert(path.to_lowercase(), Shipped { path: path.into(), source });
    }

    /// The build looks for them where it has found the assembly.
    fn add_followers(&mut self, build: &Supply, binary: &Binary, referenced: &[Referenced]) {
        let has_name = |file: &&File| stem(file.name()).eq_ignore_ascii_case(binary.key());
        let mut named = build.files.iter().filter(has_name);
        let reference = named.clone().find(|file| file.slot == Slot::Reference);
        if reference.is_some_and(|file| file.named_by.is_none() && build.is_restored) {
            return;
        }
        let project = &build.request.view.graph[build.request.root];
        let is_primary = reference.is_some()
            || project.assemblies.iter().any(|own| own.file.eq_ignore_ascii_case(&binary.file));
        let holds = |own: &&Referenced| {
            own.output.own.is_same(binary)
                || own.output.files.get(binary.key()).is_some_and(|own| own.is_same(binary))
        };
        if let Some(holder) = referenced.iter().filter(|_| !is_primary).find(holds) {
            let files = holder.contents.files.values();
            for file in files.filter(|own| follows(&binary.file, &own.path)) {
                self.add(&file.path, file.source.clone());
            }
        } else if is_primary || !named.any(|file| file.slot == Slot::Output) {
            for (path, source) in beside(build, &binary.source) {
                if follows(&binary.file, &path) {
                    self.add(&path, source);
                }
            }
        }
    }

    /// What restore copies besides assemblies.
    fn add_restored(&mut self, build: &Supply) {
        let is_classic = build.request.view.graph[build.request.root].kind == Kind::Classic;
        let listed =
            build.files.iter().filter(|own| own.slot == Slot::Output && own.named_by.is_none());
        for file in listed.filter(|_| build.is_restored) {
            let source = |path: &str| Source::in_package(file.package, file.version, path);
            let symbols = format!("{}.pdb", stem(file.path));
            let content = build.package(file.package).and_then(|own| own.content);
            if !is_assembly(file.path) {
                self.add(file.name(), source(file.path));
            } else if is_classic && content.is_some_and(|(own, _)| own.has_file(&symbols)) {
                self.add(file_name(&symbols), source(&symbols));
            }
        }
        let is_shipped = |assets: Assets| (assets & build.supplied).contains(Assets::RUNTIME);
        for package in build.restore.packages.iter().filter(|own| is_shipped(own.assets)) {
            for path in package.content.iter().flat_map(|(_, own)| &own.satellites) {
                let below = path.splitn(3, '/').nth(2).unwrap_or(path);
                self.add(below, Source::in_package(package.id, package.version, path));
            }
        }
    }
}

/// The files in the folder of an assembly and right below it, by their paths from there.
fn beside(build: &Supply, source: &Source) -> Vec<(String, Source)> {
    let (catalog, mut found) = (build.request.catalog, Vec::new());
    match source {
        Source::Package { id, version, path } => {
            let folder = &path[..path.len() - file_name(path).len()];
            // An install copies a package of translations into the folder of the one that it translates.
            let translates = |other: &str| {
                strip_prefix_ignore_case(other, id.as_str())
                    .is_some_and(|rest| rest.starts_with('.'))
            };
            let installed = build
                .restore
                .packages
                .iter()
                .filter(|own| !build.is_restored && translates(own.id.as_str()));
            for (id, version) in
                installed.map(|own| (own.id, own.version)).chain([(id, version.as_ref())])
            {
                let content = version
                    .zip(build.target())
                    .and_then(|(own, target)| catalog.select(id, own, target));
                for (path, below) in content.iter().flat_map(|(package, _)| package.under(folder)) {
                    found.push((below.to_owned(), Source::in_package(id, version, path)));
                }
            }
        }
        Source::Repository(Some(path)) => {
            let (folder, name) = (paths::folder(path), paths::stem(path));
            for pattern in [format!("{name}.*"), format!("*/{name}.resources.dll")] {
                for file in Pattern::new(folder, &pattern).files(catalog.disk()) {
                    let below = paths::slashed(&paths::relative(folder, &file));
                    found.push((below, Source::Repository(Some(file))));
                }
            }
        }
        _ => {}
    }
    found
}

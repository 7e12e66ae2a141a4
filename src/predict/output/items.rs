//! The files that items copy to the output folder, and those that the compiler writes beside the assembly.

use std::path::Path;

use super::Shipped;
use crate::catalog::{Catalog, Source, included};
use crate::graph::{Kind, Project};
use crate::msbuild::{self, Evaluation, Item, Properties};
use crate::nuget::{Family, Package, PackageId, Version, file_name};
use crate::predict::{File, Slot, Supply};
use crate::text::xml::Element;
use crate::text::{is_true, strip_prefix_ignore_case};
use crate::workspace::file_sets::Pattern;
use crate::workspace::paths;

const COPIED_KINDS: [&str; 4] = ["None", "Content", "EmbeddedResource", "Compile"];

/// What one build's items and settings put into its folder.
#[derive(Default)]
pub struct Items {
    /// These also reach the folders of the projects above.
    pub copied: Vec<Shipped>,
    /// These stay here, unless they follow the project's assembly as its symbols do.
    pub local: Vec<Shipped>,
    /// Whether a target or an item that cannot be evaluated may add more.
    pub is_open: bool,
}

fn is_copied(when: &str) -> bool {
    !when.is_empty() && !when.eq_ignore_ascii_case("Never")
}

/// Whether a target does more than check and set things.
fn may_write(target: Element) -> bool {
    let is_idle = |own: Element| {
        ["Error", "Warning", "Message", "PropertyGroup"].iter().any(|name| own.is(name))
    };
    !target.children().all(is_idle)
}

/// Where an item's file goes. `below` is its path from where a wildcard starts, or else its name.
fn target_path(link: &str, below: &str) -> Option<String> {
    let name = file_name(below);
    let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
    let mut parts = link.split("%(");
    let mut path = parts.next()?.to_owned();
    for part in parts {
        let (key, rest) = part.split_once(')')?;
        path += match key.to_ascii_lowercase().as_str() {
            "recursivedir" => &below[..below.len() - name.len()],
            "filename" => stem,
            "extension" => extension,
            _ => return None,
        };
        path += rest;
    }
    let path = if path.is_empty() { name.to_owned() } else { path.replace('\\', "/") };
    (!path.contains("$(")).then(|| paths::slashed(&paths::normalize(Path::new(&path))))
}

fn link(item: Element) -> String {
    let text = msbuild::metadata(item, "TargetPath").or_else(|| msbuild::metadata(item, "Link"));
    text.unwrap_or_default().into_owned()
}

/// The file that a resource such as `Words.de.resx` is compiled into, if its name has a language.
fn satellite(assembly: &str, resource: &str) -> Option<String> {
    let (_, culture) = file_name(resource).rsplit_once('.')?.0.rsplit_once('.')?;
    let language = culture.split('-').next()?;
    let is_language = language.len() == 2 && language.bytes().all(|own| own.is_ascii_lowercase());
    is_language.then(|| format!("{culture}/{assembly}.resources.dll"))
}

impl Items {
    pub fn of(build: &Supply) -> Self {
        let (catalog, project) =
            (build.request.catalog, &build.request.view.graph[build.request.root]);
        // The SDK writes files for the host of any other framework.
        let is_open = build.target().is_none_or(|own| own.framework.family() != Family::Net);
        let mut this = Self { is_open, ..Self::default() };
        match evaluate(catalog, project, build) {
            Some(evaluation) => this.add_own(catalog, project, &evaluation),
            None => this.is_open = true,
        }
        for file in &build.files {
            let package = build.package(file.package).and_then(|own| own.content);
            match (file.slot, package) {
                (Slot::Import, Some((package, _))) => this.add_imported(catalog, package, file),
                (Slot::Import, None) => this.is_open = true,
                (Slot::Output, _) => this.add_named(project, file),
                _ => {}
            }
        }
        for own in build.restore.packages.iter().filter(|_| build.is_restored) {
            let Some((package, selection)) = own.content else { continue };
            for (path, target) in package.copied_content(selection, own.assets, project.language())
            {
                // An old-style project gets these items too late to pass them on.
                let files =
                    if project.kind == Kind::Sdk { &mut this.copied } else { &mut this.local };
                files.push(Shipped {
                    path: target,
                    source: Source::in_package(own.id, own.version, path),
                });
            }
        }
        this
    }

    fn add_packaged(
        &mut self,
        id: &PackageId,
        version: Option<&Version>,
        path: &str,
        target: Option<String>,
    ) {
        let source = Source::in_package(id, version, path);
        self.is_open |= target.is_none();
        self.copied.extend(target.map(|path| Shipped { path, source }));
    }

    /// An item of the project that names a package's file.
    fn add_named(&mut self, project: &Project, file: &File) {
        let found = file.named_by.filter(|found| found.assembly().is_none());
        if let Some(item) = found.and_then(|found| project.statement_of(found)) {
            let target = target_path(&link(item), file.name());
            self.add_packaged(file.package, file.version, file.path, target);
        }
    }

    fn add_imported(&mut self, catalog: &Catalog, package: &Package, file: &File) {
        let Some(build_file) = catalog.build_file(package, file.path) else {
            self.is_open = true;
            return;
        };
        for document in &build_file.documents {
            self.is_open |= document.root().named("Target").any(may_write);
            let items = document
                .root()
                .descendants()
                .filter(|own| COPIED_KINDS.iter().any(|kind| own.is(kind)));
            for item in items {
                if !msbuild::metadata(item, "CopyToOutputDirectory")
                    .is_some_and(|own| is_copied(&own))
                {
                    continue;
                }
                let include = item.value("Include").unwrap_or_default();
                let is_sure = msbuild::conditions(item).is_empty()
                    && strip_prefix_ignore_case(&include, "$(MSBuildThisFileDirectory)")
                        .is_some_and(|rest| !rest.contains("$("));
                self.is_open |= !is_sure;
                for (path, below) in included(package, item).into_iter().filter(|_| is_sure) {
                    self.add_packaged(
                        file.package,
                        file.version,
                        path,
                        target_path(&link(item), below),
                    );
                }
            }
        }
    }

    fn add_own(&mut self, catalog: &Catalog, project: &Project, evaluation: &Evaluation) {
        let has_event = |name| project.properties.possible(name).any(|own| !own.trim().is_empty());
        self.is_open |= project.build_targets().any(may_write)
            || has_event("PreBuildEvent")
            || has_event("PostBuildEvent")
            || !project.lost_imports.is_empty();
        let (name, source) = (project.assembly_name(), Source::Project(project.id));
        let mut compiled = Vec::new();
        for kind in COPIED_KINDS {
            let items = evaluation.items(kind);
            // The SDK's globs add the files that an `Update` names.
            let updates = items
                .lines()
                .filter(|line| project.kind == Kind::Sdk && line.verb == msbuild::Verb::Update);
            let entries = updates.flat_map(|line| evaluation.entries(line.element, "Update"));
            let files = entries
                .flat_map(|own| Pattern::new(project.folder(), &own.text).files(catalog.disk()));
            let updated =
                files.map(|file| paths::slashed(&paths::relative(project.folder(), &file)));
            if kind == "EmbeddedResource" && project.kind == Kind::Sdk {
                let globbed = Pattern::new(project.folder(), "**/*.*.resx").files(catalog.disk());
                let names = globbed
                    .iter()
                    .map(|file| paths::slashed(&paths::relative(project.folder(), file)));
                let kept = names.filter_map(|own| items.implicit(own));
                compiled.extend(kept.filter_map(|own| satellite(name, &own.name.text)));
            }
            for item in items.all().chain(updated.filter_map(|name| items.implicit(name))) {
                self.add_item(project, evaluation, &item);
                compiled.extend(
                    satellite(name, &item.name.text).filter(|_| kind == "EmbeddedResource"),
                );
            }
        }
        let value = |name| evaluation.see(name).known().unwrap_or_default();
        let has_symbols = match value("DebugType").to_ascii_lowercase().as_str() {
            "none" | "embedded" => false,
            "" => is_true(&value("DebugSymbols")),
            _ => true,
        };
        compiled.extend(has_symbols.then(|| format!("{name}.pdb")));
        let documentation = value("DocumentationFile").replace('\\', "/");
        compiled.extend((!documentation.is_empty()).then(|| file_name(&documentation).to_owned()));
        self.local
            .extend(compiled.into_iter().map(|path| Shipped { path, source: source.clone() }));
    }

    fn add_item(&mut self, project: &Project, evaluation: &Evaluation, item: &Item) {
        if !is_copied(&item.metadata("CopyToOutputDirectory").into_text()) {
            return;
        }
        if let Some(line) = item.line {
            let is_in_package = project.is_own(line.element.document)
                && project.uses.iter().any(|own| own.statement == Some(line.element.id));
            let holds = |text: &String| evaluation.decide_plainly(line.element.document, text);
            if is_in_package || line.conditions.iter().any(|own| holds(own) == Some(false)) {
                return;
            }
        }
        let name = &item.name.text;
        let links = ["TargetPath", "Link"].map(|own| item.metadata(own).into_text());
        let target = match links.iter().find(|own| !own.is_empty()) {
            _ if !item.name.is_known => None,
            Some(link) if item.name.is_from_tree_outside && link.contains("%(") => None,
            Some(link) => target_path(link, file_name(name)),
            None if name.starts_with("../") => Some(file_name(name).into()),
            None => Some(name.clone()),
        };
        self.is_open |= target.is_none();
        let source = Source::Repository(Some(paths::join(project.folder(), name)));
        self.copied.extend(target.map(|path| Shipped { path, source }));
    }
}

/// The project in its usual configuration. A migration leaves the items of the others alone too.
fn evaluate<'a>(catalog: &'a Catalog, project: &Project, build: &Supply) -> Option<Evaluation<'a>> {
    let mut globals = Properties::default();
    globals.set_global("Configuration", "Debug");
    globals.set_global("Platform", "AnyCPU");
    if let Some(folder) = project.properties.get("SolutionDir") {
        globals.set_global("SolutionDir", folder);
    }
    if let Some(target) = build.target().filter(|_| project.targets.len() > 1) {
        globals.set_global("TargetFramework", &target.framework.to_string());
    }
    Evaluation::of(catalog.disk(), project.document.as_ref()?, globals).ok()
}

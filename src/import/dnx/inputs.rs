//! Sources and resources: the items that turn what the SDK's globs find into the old sets.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::file_set::{Declared, FileSet, Purpose, Scope, Spec, any_matches, any_overlaps, joined};
use crate::msbuild::escape;
use crate::text::xml::Markup;
use crate::workspace::file_sets::{Glob, Tree};
use crate::workspace::{Disk, paths};

/// The item type of a set, and the extension that the SDK's glob finds for it.
fn kind(purpose: Purpose) -> (&'static str, &'static str) {
    if purpose == Purpose::Compile { ("Compile", "cs") } else { ("EmbeddedResource", "resx") }
}

/// One project's folder.
pub struct Inputs<'a> {
    disk: &'a Disk,
    folder: &'a Path,
    tree: &'a Tree,
    /// The files in folders whose names begin with a dot, which only the SDK passes over.
    hidden: Vec<PathBuf>,
}

impl<'a> Inputs<'a> {
    pub fn new(disk: &'a Disk, folder: &'a Path, tree: &'a Tree) -> Self {
        let is_tools = |path: &Path| [".git", ".vs", ".migrate"].contains(&paths::name(path));
        let is_output =
            |path: &Path| ["bin", "obj", "packages"].iter().any(|o| path == Path::new(o));
        let mut hidden = Tree::read(folder, |path| !is_tools(path) && !is_output(path)).files;
        hidden.retain(|file| paths::folder(file).iter().any(|s| s.as_encoded_bytes()[0] == b'.'));
        Self { disk, folder, tree, hidden }
    }

    fn spec(&self, text: &str) -> Spec {
        Spec::new(self.folder, text)
    }

    /// The `obj` and `bin` of the projects in a tree that begins at `start`.
    fn output_of(&self, start: &Path, folders: Vec<&Path>) -> Vec<Spec> {
        let each = folders.into_iter().flat_map(|own| ["obj/**", "bin/**"].map(|o| own.join(o)));
        each.map(|path| self.spec(&paths::slashed(&start.join(path)))).collect()
    }

    /// Where the projects inside this one now write sources of their own.
    pub fn nested_output(&self) -> Vec<Spec> {
        let mut folders = self.tree.project_folders();
        folders.retain(|folder| !folder.as_os_str().is_empty() && !folder.starts_with("packages"));
        self.output_of(Path::new(""), folders)
    }

    /// A set, with what the old model added to it, as far as the SDK's glob does not.
    pub fn with_built_ins(&self, declared: &Declared) -> FileSet {
        let (mut set, (_, extension)) = (declared.set.clone(), kind(declared.purpose));
        let is_compile = declared.purpose == Purpose::Compile;
        let holds = |folder: &str, extension: Option<&str>| {
            let pattern = self.spec(&format!("{folder}/**")).pattern;
            let mut files = self.tree.files.iter();
            files.any(|file| {
                extension.is_none_or(|extension| paths::has_extension(file, extension))
                    && pattern.matches(&self.folder.join(file))
            })
        };
        if !is_compile && holds("compiler/resources", None) {
            set.include.insert(0, self.spec("compiler/resources/**/*"));
        }
        let hidden = self.hidden.iter().filter(|file| paths::has_extension(file, extension));
        set.include.extend(hidden.map(|file| self.spec(&paths::slashed(file))));
        for (folder, applies) in [
            ("packages", true),
            ("compiler/preprocess", is_compile),
            ("compiler/resources", is_compile && declared.scope == Scope::Root),
        ] {
            let spec = self.spec(&format!("{folder}/**"));
            let is_reached = holds(folder, Some(extension))
                || !is_compile && holds(folder, None) && any_overlaps(&set.include, &spec);
            set.exclude.extend((applies && is_reached).then_some(spec));
        }
        set
    }

    pub fn sources(&self, set: &FileSet) -> BTreeSet<PathBuf> {
        let found = self.tree.files.iter().filter(|file| Glob::Extension("cs").finds(file));
        let mut sources = set.files(self.disk);
        sources.extend(
            found
                .map(|file| self.folder.join(file))
                .filter(|file| !set.excluded().any(|spec| spec.pattern.matches(file))),
        );
        sources
    }

    /// The item that picks up what a script has written since the globs were read.
    pub fn generated_sources(set: &FileSet) -> Markup {
        let removed = joined(set.excluded()).map(|list| format!(";{list}")).unwrap_or_default();
        Markup::new("Compile")
            .with("Include", r"**\*.cs")
            .with("Exclude", format!("@(Compile);$(DefaultItemExcludes){removed}"))
    }

    /// Whether the SDK's glob finds all that a pattern names.
    fn is_default(&self, spec: &Spec, extension: &str) -> bool {
        Glob::Extension(extension).finds(Path::new(&spec.text.replace('\\', "/")))
    }

    /// An `Include` that repeats no `earlier` item, and takes nothing that a build writes.
    fn include(&self, purpose: Purpose, spec: &Spec, earlier: &[Spec], set: &FileSet) -> Markup {
        let (name, extension) = kind(purpose);
        let default = self.spec(&format!("**/*.{extension}"));
        let may_be_found = spec.has_extension(extension) || spec.text.ends_with('*');
        let repeats = any_overlaps(earlier, spec)
            || may_be_found && default.pattern.may_overlap(&spec.pattern);
        let mut output = Vec::new();
        if spec.pattern.is_recursive() {
            let start = paths::relative(self.folder, spec.pattern.base());
            output = self.output_of(&start, spec.pattern.tree(self.disk).project_folders());
            output.retain(|own| !any_matches(&set.exclude, &own.pattern.base().join("a/a.cs")));
        }
        let excluded: Vec<String> =
            repeats.then(|| format!("@({name})")).into_iter().chain(joined(&output)).collect();
        // A resource from outside was named as if it lay in the project's folder.
        let is_flat = purpose == Purpose::Embed && spec.is_outside() && spec.pattern.is_recursive();
        Markup::new(name)
            .with("Include", &spec.text)
            .with_some("Exclude", (!excluded.is_empty()).then(|| excluded.join(";")))
            .with_some("Link", is_flat.then_some("%(Filename)%(Extension)"))
    }

    pub fn items(&self, purpose: Purpose, set: &FileSet) -> Vec<Markup> {
        let (name, extension) = kind(purpose);
        let remove = |spec: &Spec| Markup::new(name).with("Remove", &spec.text);
        let (mut items, mut earlier) = (Vec::new(), Vec::new());
        let steps = [
            (&set.include, &[][..], &set.exclude),
            (&set.include_files, &set.exclude, &set.exclude_files),
        ];
        for (include, removed, exclude) in steps {
            for spec in include {
                if !self.is_default(spec, extension) || any_overlaps(removed, spec) {
                    items.push(self.include(purpose, spec, &earlier, set));
                    earlier.push(spec.clone());
                }
            }
            items.extend(exclude.iter().map(remove));
        }
        for (logical_name, files) in &set.mappings {
            for spec in files.included() {
                let is_found = self.is_default(spec, extension);
                let file = spec.pattern.base();
                let is_embedded = !spec.pattern.is_wild()
                    && (set.holds(file)
                        || is_found && !set.excluded().any(|s| s.pattern.matches(file)));
                if spec.pattern.is_wild() && (is_found || any_overlaps(&earlier, spec)) {
                    items.push(remove(spec));
                }
                let item = Markup::new(name)
                    .with(if is_embedded { "Update" } else { "Include" }, &spec.text)
                    .with_some("Exclude", joined(files.excluded()).filter(|_| !is_embedded));
                items.push(item.with("LogicalName", mapped(logical_name)));
            }
        }
        items
    }
}

/// The path that a mapping gives each file. A key that ends in a slash is a folder.
pub fn mapped(key: &str) -> String {
    let rest = "%(RecursiveDir)%(Filename)%(Extension)";
    escape(key) + if key.ends_with(['/', '\\']) { rest } else { "" }
}

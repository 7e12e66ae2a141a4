//! The files that go to the output, the published folder and the package.

use std::path::{Path, PathBuf};

use super::file_set::{Declared, FileSet, Purpose, Scope, Spec, any_overlaps, joined};
use super::inputs::mapped;
use crate::msbuild::escape;
use crate::text::xml::Markup;
use crate::workspace::file_sets::{self, Glob, Tree};
use crate::workspace::{Disk, paths};

/// The SDK's glob for `None`.
const OTHER_FILES: Glob = Glob::Rest(&["cs", "resx"]);

/// The metadata that puts a file into a set, with its values for in and out.
fn switch(purpose: Purpose) -> (&'static str, &'static str, &'static str) {
    match purpose {
        Purpose::Pack => ("Pack", "true", "false"),
        Purpose::Publish => ("CopyToPublishDirectory", "PreserveNewest", "Never"),
        _ => ("CopyToOutputDirectory", "PreserveNewest", "Never"),
    }
}

/// Whether the Web SDK makes a file `Content`, which it publishes.
fn is_web_content(relative: &Path) -> bool {
    let is_in = |name: &str| relative.iter().any(|folder| folder.eq_ignore_ascii_case(name));
    let has_ending = ["cshtml", "json", "config"].iter().any(|e| paths::has_extension(relative, e));
    (has_ending || paths::key(relative).starts_with("wwwroot"))
        && !file_sets::is_left_out(relative)
        && !["node_modules", "bower_components", "jspm_packages"].into_iter().any(is_in)
}

/// Writes the items of one project.
pub struct Copies<'a> {
    disk: &'a Disk,
    folder: &'a Path,
    is_web: bool,
    /// The patterns whose `None` items have metadata by now.
    marked: Vec<Spec>,
}

impl<'a> Copies<'a> {
    pub fn new(disk: &'a Disk, folder: &'a Path, is_web: bool) -> Self {
        Self { disk, folder, is_web, marked: Vec::new() }
    }

    /// What a pattern finds, or else the pattern itself, from the project's folder.
    fn samples(&self, spec: &Spec) -> Vec<PathBuf> {
        let found = spec.pattern.files(self.disk);
        let mut found: Vec<_> = found.iter().map(|f| paths::relative(self.folder, f)).collect();
        // What a build has left there was in no set.
        found.retain(|file| !spec.start().is_empty() || !file_sets::is_left_out(file));
        if found.is_empty() { vec![spec.text.replace('\\', "/").into()] } else { found }
    }

    /// The types of the items that the SDK has for these files.
    fn kinds(&self, samples: &[PathBuf]) -> impl Iterator<Item = &'static str> + use<> {
        let content = samples.iter().filter(|file| self.is_web && is_web_content(file)).count();
        let kinds = [("Content", content > 0), ("None", content < samples.len())];
        kinds.into_iter().filter(|(_, is_there)| *is_there).map(|(kind, _)| kind)
    }

    /// A file from outside kept its path, less the steps up.
    fn outside(&self, purpose: Purpose, spec: &Spec) -> Markup {
        let (name, on, _) = switch(purpose);
        let place = spec.start().trim_start_matches("..\\").trim_end_matches('\\');
        let (key, place) = match (purpose, spec.pattern.is_wild()) {
            (Purpose::Pack, true) => ("PackagePath", Some(format!("{place}\\"))),
            (Purpose::Pack, false) => ("PackagePath", Some(place.to_owned())),
            (_, true) => ("LinkBase", (!place.is_empty()).then(|| place.to_owned())),
            (_, false) => ("Link", place.contains('\\').then(|| place.to_owned())),
        };
        Markup::new("None").with("Include", &spec.text).with_some(key, place).with(name, on)
    }

    fn inside(&mut self, purpose: Purpose, spec: &Spec, set: &FileSet) -> Vec<Markup> {
        let ((name, on, _), samples) = (switch(purpose), self.samples(spec));
        let item = |kind: &str, verb: &str| Markup::new(kind).with(verb, &spec.text);
        let mark = |item: Markup| {
            let path = (purpose == Purpose::Pack).then_some("%(Identity)");
            item.with(name, on).with_some("PackagePath", path)
        };
        // From the top of the folder, a pattern would also take what a build writes.
        let output = spec.start().is_empty().then_some("$(DefaultItemExcludes)");
        let mut items = Vec::new();
        // `Update` reaches only the files that have an item.
        if !samples.iter().all(|file| OTHER_FILES.finds(file)) {
            if !any_overlaps(&self.marked, spec) {
                self.marked.push(spec.clone());
                let output = output.filter(|_| spec.pattern.is_recursive());
                let all = item("None", "Include").with_some("Exclude", output);
                return vec![item("None", "Remove"), mark(all)];
            }
            let known = output.map_or("@(None)".into(), |output| format!("@(None);{output}"));
            items.push(item("None", "Include").with("Exclude", known));
        }
        self.marked.push(spec.clone());
        // The Web SDK publishes its content, unless an exclusion has just stopped that.
        let returns = set.include_files.iter().any(|own| own.text == spec.text)
            && any_overlaps(&set.exclude, spec);
        let is_published = purpose == Purpose::Publish && !returns;
        let kinds = self.kinds(&samples).filter(|kind| *kind != "Content" || !is_published);
        items.extend(kinds.map(|kind| mark(item(kind, "Update"))));
        items
    }

    fn without(&self, purpose: Purpose, spec: &Spec) -> Vec<Markup> {
        let (name, _, off) = switch(purpose);
        let kinds = self.kinds(&self.samples(spec));
        kinds.map(|kind| Markup::new(kind).with("Update", &spec.text).with(name, off)).collect()
    }

    pub fn items(&mut self, purpose: Purpose, set: &FileSet) -> Vec<Markup> {
        let mut items = Vec::new();
        for (include, exclude) in
            [(&set.include, &set.exclude), (&set.include_files, &set.exclude_files)]
        {
            for spec in include {
                match spec.is_outside() {
                    true => items.push(self.outside(purpose, spec)),
                    false => items.extend(self.inside(purpose, spec, set)),
                }
            }
            items.extend(exclude.iter().flat_map(|spec| self.without(purpose, spec)));
        }
        // A mapped file went only to its new place.
        let all: Vec<Spec> = set.included().cloned().collect();
        let moved = set.mappings.iter().flat_map(|(_, files)| files.included());
        let moved = moved.filter(|spec| any_overlaps(&all, spec));
        items.extend(moved.flat_map(|spec| self.without(purpose, spec)));
        for (place, files) in &set.mappings {
            let Some(include) = joined(files.included()) else { continue };
            let item = Markup::new("None").with("Include", include);
            let item = item.with_some("Exclude", joined(files.excluded()));
            let item = match purpose {
                Purpose::Pack => item.with("PackagePath", escape(place)),
                _ => item.with("Link", mapped(place)),
            };
            let (name, on, _) = switch(purpose);
            items.push(item.with(name, on));
        }
        items
    }

    /// Keeps the Web SDK from shipping the content that `publishOptions` left out.
    pub fn unpublished(&self, tree: &Tree, sets: &[Declared]) -> Vec<Markup> {
        let is_listed =
            |own: &&Declared| (own.purpose, own.scope) == (Purpose::Publish, Scope::Common);
        let Some(published) = sets.iter().find(is_listed).filter(|_| self.is_web) else {
            return Vec::new();
        };
        let is_ours = |file: &Path| {
            ["project.json", "project.lock.json", "properties/launchsettings.json"]
                .contains(&paths::slashed(file).to_lowercase().as_str())
        };
        let is_copied = |file: &Path| {
            let mut copied = sets.iter().filter(|own| own.purpose == Purpose::Output);
            copied.any(|own| own.set.holds(&self.folder.join(file)))
        };
        let content = tree.files.iter().map(PathBuf::as_path).filter(|file| is_web_content(file));
        let (shipped, left): (Vec<&Path>, Vec<&Path>) = content
            .filter(|file| !is_ours(file))
            .partition(|file| published.set.holds(&self.folder.join(file)));
        let (copied, idle): (Vec<&Path>, Vec<&Path>) = left.iter().partition(|f| is_copied(f));
        let item = |path: &PathBuf, is_idle: bool| {
            Markup::new("Content")
                .with("Update", Spec::new(self.folder, &paths::slashed(path)).text)
                .with_some("CopyToOutputDirectory", is_idle.then_some("Never"))
                .with("CopyToPublishDirectory", "Never")
        };
        let idle = file_sets::cover(&idle, shipped.iter().chain(&copied).copied());
        let copied = file_sets::cover(&copied, shipped.iter().copied());
        let idle = idle.iter().map(|path| item(path, true));
        idle.chain(copied.iter().map(|path| item(path, false))).collect()
    }
}

//! A nuspec's `<files>` and `<contentFiles>` as pack items.

use xmltree::Element;

use super::Move;
use crate::msbuild::escape;
use crate::packed::listed;
use crate::text::strip_prefix_ignore_case;
use crate::text::tree::Tree;
use crate::text::xml::Markup;
use crate::workspace::file_sets::is_wild;

/// A `contentFiles` rule's attributes and the item metadata for each.
const CONTENT_SETTINGS: [(&str, &str); 3] = [
    ("buildAction", "BuildAction"),
    ("copyToOutput", "PackageCopyToOutput"),
    ("flatten", "PackageFlatten"),
];

/// A `target` as a `PackagePath`. Only forward slashes work everywhere.
fn package_path(source: &str, target: &str) -> String {
    let (path, is_folder) = (listed::normal(target), target.ends_with(['/', '\\']));
    let (own, its) = (listed::extension(source), listed::extension(&path));
    if is_wild(source) || is_folder {
        // Pack takes a path with the file's extension for its new name.
        let looks_like_a_file = its.is_some_and(|its| its.starts_with(char::is_alphabetic));
        return if looks_like_a_file || path.is_empty() { path + "/" } else { path };
    }
    match path.rsplit_once('/') {
        // Where neither has an extension, `nuget pack` took the target for a file, and pack cannot.
        Some((folder, _)) if own.is_none() && its.is_none() => folder.into(),
        None if path.is_empty() || own.is_none() && its.is_none() => "/".into(),
        _ => path,
    }
}

impl<'a> Move<'a> {
    pub(super) fn read_files(&mut self) {
        let nuspec = self.nuspec;
        let mut unused: Vec<&Element> =
            nuspec.metadata.named("contentFiles").flat_map(Tree::elements).collect();
        for file in nuspec.files() {
            match file.attribute("src") {
                None => self.left_over.push(format!("a <{}> without src", file.name)),
                Some(source) if listed::covers_output(self.project, source) => self.left_over.push(
                    format!("`{source}`, whose wildcard MSBuild would expand before the build"),
                ),
                Some(source) if listed::is_in_packages_folder(self.project, source) => self
                    .left_over
                    .push(format!("`{source}`, since restore no longer fills that folder")),
                Some(source) => {
                    let rules = self.add_item(file, &listed::pattern(source));
                    unused.retain(|own| !rules.iter().any(|rule| std::ptr::eq(*rule, *own)));
                }
            }
        }
        let others = nuspec.root.elements().filter(|own| {
            !["metadata", "files"].iter().any(|known| known.eq_ignore_ascii_case(&own.name))
        });
        self.left_over.extend(others.map(|other| format!("<{}>", other.name)));
        self.left_over.extend(unused.iter().filter_map(|rule| rule.attribute("include")).map(
            |include| format!("the contentFiles rule `{include}`, which matches no whole <file>"),
        ));
    }

    /// Returns the `contentFiles` rules that the item carries.
    fn add_item(&mut self, file: &Element, source: &str) -> Vec<&'a Element> {
        let (nuspec, target) = (self.nuspec, file.attribute("target").unwrap_or_default());
        let exclude = file.attribute("exclude").map(|list| {
            let patterns = listed::exclusions(source, list);
            patterns.iter().map(|own| nuspec.msbuild_text(own)).collect::<Vec<_>>().join(";")
        });
        let mut item = Markup::new("None")
            .with("Include", nuspec.msbuild_text(source))
            .with_some("Exclude", exclude)
            .with("Pack", "true")
            .with("PackagePath", nuspec.msbuild_text(&package_path(source, target)))
            .with("Visible", "false");
        let path = match is_wild(source) {
            true => listed::normal(&format!(
                "{target}/{}",
                source.rsplit(['/', '\\']).next().unwrap_or(source)
            )),
            false => listed::place(source, target),
        };
        let mut rules = Vec::new();
        if let Some(below) = strip_prefix_ignore_case(&path, "contentFiles/") {
            rules = listed::content_rules(&nuspec.metadata, below);
            for (key, name) in CONTENT_SETTINGS {
                let value = listed::content_setting(&rules, key);
                item = item.with_some(
                    name,
                    value.or((key == "buildAction").then_some("Compile")).map(escape),
                );
            }
        }
        self.group.items.push(item);
        rules
    }

    /// Pack adds the assembly to `lib`, as `nuget pack` did only through the project.
    pub(super) fn place_build_output(&mut self) {
        let (project, nuspec) = (self.project, self.nuspec);
        let files = || {
            nuspec.files().filter_map(|own| {
                Some((own.attribute("src")?, own.attribute("target").unwrap_or_default()))
            })
        };
        let mut own = files().filter(|(source, _)| listed::is_own_assembly(project, source));
        if nuspec.is_alone() {
            // In place of a wildcard that cannot move, the assembly is better than nothing.
            if own.next().is_some()
                || !files().any(|(source, _)| listed::covers_output(project, source))
            {
                self.group.set("IncludeBuildOutput", "false");
            }
            return;
        }
        let Some(folder) = project.targets.first().map(|own| format!("lib/{}", own.framework))
        else {
            return;
        };
        let lands_as = |(source, target): (&str, &str), name: &str| {
            let path = nuspec.fill(&listed::place(source, target));
            path.is_some_and(|path| path.eq_ignore_ascii_case(&format!("{folder}/{name}")))
        };
        if own.any(|file| lands_as(file, &project.target_file())) {
            self.group.set("IncludeBuildOutput", "false");
            let documentation = format!("{}.xml", project.assembly_name());
            if project.properties.is_defined("DocumentationFile")
                && !files().any(|file| lands_as(file, &documentation))
            {
                let item = Markup::new("None")
                    .with("Include", "$(DocumentationFile)")
                    .with("Pack", "true");
                self.group.items.push(item.with("PackagePath", folder).with("Visible", "false"));
            }
        }
    }
}

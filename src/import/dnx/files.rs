//! File sets: what is compiled, embedded, copied, published and packed.

use super::Importer;
use crate::graph::BuildGroup;
use crate::msbuild::escape;
use crate::text::json::{Member, Value};
use crate::text::xml::Markup;
use crate::workspace::paths;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileSet {
    Compile,
    Embed,
    Output,
    Publish,
    Pack,
}

/// The older keys at the top of the file: the sets that each feeds, and whether it excludes.
const ROOT_KEYS: [(&str, &[FileSet], bool); 12] = [
    ("compile", &[FileSet::Compile], false),
    ("compilefiles", &[FileSet::Compile], false),
    ("compileexclude", &[FileSet::Compile], true),
    ("resource", &[FileSet::Embed], false),
    ("resourcefiles", &[FileSet::Embed], false),
    ("resourceexclude", &[FileSet::Embed], true),
    ("exclude", &[FileSet::Compile, FileSet::Embed], true),
    ("content", &[FileSet::Output, FileSet::Publish], false),
    ("contentfiles", &[FileSet::Output, FileSet::Publish], false),
    ("contentexclude", &[FileSet::Output, FileSet::Publish], true),
    ("publishexclude", &[FileSet::Publish], true),
    ("publishoptions", &[FileSet::Publish], false),
];

/// Whether the Web SDK already publishes what a pattern names.
fn is_web_content(pattern: &str) -> bool {
    let pattern = pattern.to_ascii_lowercase();
    pattern.starts_with("wwwroot")
        || [".cshtml", ".json", ".config"].iter().any(|end| pattern.ends_with(end))
}

impl Importer<'_> {
    /// MSBuild patterns, in which a folder does not stand for its contents.
    fn patterns(&self, value: &Value) -> Vec<String> {
        let convert = |pattern: &str| {
            let pattern =
                pattern.trim().trim_start_matches("./").replace('\\', "/").replace("**.", "**/*.");
            let names_folder = pattern.ends_with(['/'])
                || pattern.ends_with("**")
                || !pattern.rsplit('/').next().unwrap_or_default().contains(['.', '*'])
                    && self
                        .workspace
                        .disk
                        .find(&paths::join(self.folder(), &pattern))
                        .is_none_or(|path| self.workspace.disk.listing(&path).error.is_none());
            let pattern = if names_folder {
                format!("{}/**/*", pattern.trim_end_matches(['/', '*']))
            } else {
                pattern
            };
            escape(pattern.trim_start_matches('/')).replace('/', "\\")
        };
        value
            .texts()
            .into_iter()
            .flat_map(|list| list.split(';'))
            .filter(|pattern| !pattern.trim().is_empty())
            .map(convert)
            .collect()
    }

    fn add_files(&mut self, set: FileSet, value: &Value, excludes: bool, group: &mut BuildGroup) {
        for mut pattern in self.patterns(value) {
            let is_outside = pattern.starts_with("..");
            if set == FileSet::Compile && !excludes && pattern.ends_with("\\*") {
                pattern += ".cs";
            }
            let verb = if is_outside && !excludes { "Include" } else { "Update" };
            let kind = if self.is_web && is_web_content(&pattern) && !is_outside {
                "Content"
            } else {
                "None"
            };
            let copy = if excludes { "Never" } else { "PreserveNewest" };
            let item = |kind: &str, verb: &str| Markup::new(kind).with(verb, &pattern);
            if set == FileSet::Compile && !pattern.contains('*') {
                self.named_sources.push(paths::join(self.folder(), &pattern));
            }
            // The SDK's own globs already hold the project's *.cs and *.resx, and a duplicate is an error.
            group.items.extend(match set {
                FileSet::Compile if excludes => Some(item("Compile", "Remove")),
                FileSet::Compile => {
                    (is_outside || !pattern.ends_with(".cs")).then(|| item("Compile", "Include"))
                }
                FileSet::Embed if excludes => Some(item("EmbeddedResource", "Remove")),
                FileSet::Embed if pattern.ends_with(".resx") && !is_outside => None,
                FileSet::Embed => Some(item("EmbeddedResource", "Include").with_some(
                    "Exclude",
                    (pattern.ends_with('*') && !is_outside).then_some("@(EmbeddedResource)"),
                )),
                FileSet::Output => Some(item(kind, verb).with("CopyToOutputDirectory", copy)),
                FileSet::Publish => (kind == "None" || excludes)
                    .then(|| item(kind, verb).with("CopyToPublishDirectory", copy)),
                FileSet::Pack => Some(item(kind, verb).with("Pack", !excludes)),
            });
        }
    }

    /// Files that get another path in the output or the package.
    fn add_mapping(
        &mut self,
        set: FileSet,
        mapping: &Member,
        section: &str,
        group: &mut BuildGroup,
    ) {
        let (name, copy) = match set {
            FileSet::Output => ("Link", ("CopyToOutputDirectory", "PreserveNewest")),
            FileSet::Publish => ("Link", ("CopyToPublishDirectory", "PreserveNewest")),
            FileSet::Pack => ("PackagePath", ("Pack", "true")),
            FileSet::Embed => ("LogicalName", ("Visible", "true")),
            FileSet::Compile => return self.reader.unmapped(section, mapping),
        };
        let list = |keys: [&str; 2]| {
            keys.iter()
                .filter_map(|key| mapping.value.get(key))
                .flat_map(|value| self.patterns(value))
                .collect::<Vec<_>>()
        };
        let (mut include, exclude) =
            (list(["include", "includeFiles"]), list(["exclude", "excludeFiles"]));
        include.extend(self.patterns(&mapping.value));
        let into_folder = mapping.key.ends_with(['/', '\\']) && set != FileSet::Pack;
        let place = escape(&mapping.key)
            + if into_folder { "%(RecursiveDir)%(Filename)%(Extension)" } else { "" };
        let item = Markup::new(if set == FileSet::Embed { "EmbeddedResource" } else { "None" })
            .with("Include", include.join(";"));
        let item = item
            .with_some("Exclude", (!exclude.is_empty()).then(|| exclude.join(";")))
            .with(name, place);
        group.items.push(item.with_some(copy.0, (set != FileSet::Embed).then_some(copy.1)));
    }

    /// A file set is a pattern, a list of them, or an object. Single files outrank patterns.
    pub(super) fn read_files(
        &mut self,
        set: FileSet,
        member: &Member,
        section: &str,
        group: &mut BuildGroup,
    ) {
        self.add_files(set, &member.value, false, group);
        let section = format!("{section}{}.", member.key);
        let order = ["include", "exclude", "includefiles", "excludefiles", "mappings"];
        let mut parts: Vec<_> = member
            .value
            .members()
            .iter()
            .map(|part| (order.iter().position(|key| part.key.eq_ignore_ascii_case(key)), part))
            .collect();
        parts.sort_by_key(|(rank, _)| *rank);
        for (rank, part) in parts {
            match rank.map(|rank| order[rank]) {
                Some("mappings") => part.value.members().iter().for_each(|mapping| {
                    self.add_mapping(set, mapping, &format!("{section}mappings."), group)
                }),
                Some(key) => {
                    // A single file may come back after a pattern has removed it.
                    let returns = key == "includefiles"
                        && set == FileSet::Compile
                        && member.value.get("exclude").is_some();
                    for file in self
                        .patterns(&part.value)
                        .iter()
                        .filter(|file| returns && !file.starts_with("..") && file.ends_with(".cs"))
                    {
                        group.items.push(
                            Markup::new("Compile")
                                .with("Include", file)
                                .with("Exclude", "@(Compile)"),
                        );
                    }
                    self.add_files(set, &part.value, key.starts_with("exclude"), group);
                }
                None => self.reader.unmapped(&section, part),
            }
        }
    }

    /// Returns whether the key is about files.
    pub(super) fn read_root_files(
        &mut self,
        member: &Member,
        root: &Value,
        group: &mut BuildGroup,
    ) -> bool {
        if member.key.eq_ignore_ascii_case("packInclude") {
            member.value.members().iter().for_each(|mapping| {
                self.add_mapping(FileSet::Pack, mapping, "packInclude.", group)
            });
            return true;
        }
        let is_ours = |key: &str| ROOT_KEYS.iter().any(|(own, ..)| key.eq_ignore_ascii_case(own));
        // All at once at the first of them, since exclusions must come last.
        if root
            .members()
            .iter()
            .find(|other| is_ours(&other.key))
            .is_some_and(|first| first.span == member.span)
        {
            for (key, sets, excludes) in ROOT_KEYS {
                for (member, set) in root
                    .member(key)
                    .into_iter()
                    .flat_map(|member| sets.iter().map(move |set| (member, *set)))
                {
                    match excludes {
                        true => self.add_files(set, &member.value, true, group),
                        false => self.read_files(set, member, "", group),
                    }
                }
            }
        }
        is_ours(&member.key)
    }
}

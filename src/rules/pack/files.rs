//! A nuspec's `<files>` and `<contentFiles>` as pack items.

use xmltree::Element;

use super::Move;
use crate::text::strip_prefix_ignore_case;
use crate::text::tree::Tree;
use crate::text::xml::Markup;
use crate::workspace::paths;

/// A `contentFiles` rule's attributes and the item metadata for each.
const CONTENT_SETTINGS: [(&str, &str); 3] = [
    ("buildAction", "BuildAction"),
    ("copyToOutput", "PackageCopyToOutput"),
    ("flatten", "PackageFlatten"),
];

fn matches(pattern: Option<&str>, path: &str) -> bool {
    let glob = |pattern: &str| {
        globset::GlobBuilder::new(&pattern.replace('\\', "/"))
            .case_insensitive(true)
            .literal_separator(true)
            .build()
            .ok()
    };
    pattern.and_then(glob).is_some_and(|glob| glob.compile_matcher().is_match(path))
}

/// Where a file lands below `contentFiles`, wildcards and all.
fn content_path(source: &str, target: &str) -> Option<String> {
    let below = strip_prefix_ignore_case(&target.replace('\\', "/"), "contentFiles/")?
        .trim_end_matches('/')
        .to_owned();
    let name = source.rsplit(['\\', '/']).next()?;
    let extension =
        |path: &str| path.rsplit_once('.').map(|(_, extension)| extension.to_ascii_lowercase());
    Some(if extension(name).is_some() && extension(name) == extension(&below) {
        below
    } else {
        format!("{below}/{name}")
    })
}

impl Move<'_> {
    pub(super) fn read_files(&mut self, root: &Element, metadata: &Element) {
        let rules: Vec<&Element> =
            metadata.named("contentFiles").flat_map(Tree::elements).collect();
        let mut applied = vec![false; rules.len()];
        for file in root.named("files").flat_map(Tree::elements) {
            let (Some(source), target) =
                (file.attribute("src"), file.attribute("target").unwrap_or("\\"))
            else {
                continue;
            };
            let is_built =
                source.split(['\\', '/']).any(|segment| segment.eq_ignore_ascii_case("bin"));
            if is_built && source.contains('*') {
                self.left_over.push(format!(
                    "`{source}`, whose wildcard MSBuild would expand before the build"
                ));
                continue;
            }
            let stem = source
                .rsplit(['\\', '/'])
                .next()
                .and_then(|name| name.rsplit_once('.'))
                .map_or("", |(stem, _)| stem);
            if is_built
                && [&self.project.name, paths::stem(&self.project.path), "$id$"]
                    .iter()
                    .any(|own| own.eq_ignore_ascii_case(stem))
            {
                // The nuspec places the assembly itself, so pack must not add it again.
                self.group.set("IncludeBuildOutput", "false");
            }
            let exclude = file.attribute("exclude").map(|list| {
                list.split(';')
                    .map(|pattern| self.tokens.expand(pattern))
                    .collect::<Vec<_>>()
                    .join(";")
            });
            let mut item = Markup::new("None")
                .with("Include", self.tokens.expand(source))
                .with_some("Exclude", exclude);
            item = item
                .with("Pack", "true")
                .with("PackagePath", self.tokens.expand(target))
                .with("Visible", "false");
            if let Some(path) = content_path(source, target) {
                let applies = |rule: &&Element| {
                    matches(rule.attribute("include"), &path)
                        && !matches(rule.attribute("exclude"), &path)
                };
                applied
                    .iter_mut()
                    .zip(&rules)
                    .for_each(|(applied, rule)| *applied |= applies(rule));
                for (key, name) in CONTENT_SETTINGS {
                    let value = rules
                        .iter()
                        .copied()
                        .filter(applies)
                        .filter_map(|rule| rule.attribute(key))
                        .next_back();
                    item = item.with_some(
                        name,
                        value
                            .or((key == "buildAction").then_some("Compile"))
                            .map(crate::msbuild::escape),
                    );
                }
            }
            self.group.items.push(item);
        }
        let unused = rules
            .iter()
            .zip(applied)
            .filter(|(_, applied)| !applied)
            .filter_map(|(rule, _)| rule.attribute("include"));
        self.left_over.extend(unused.map(|include| {
            format!("the contentFiles rule `{include}`, which matches no whole <file>")
        }));
    }
}

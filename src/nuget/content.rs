//! The files of a package that its nuspec or its build files bring into a build as items.

use globset::{GlobBuilder, GlobMatcher};

use super::{Assets, Package, Selection};
use crate::text::strip_prefix_ignore_case;

fn glob(pattern: &str) -> Option<GlobMatcher> {
    let glob = GlobBuilder::new(pattern).case_insensitive(true).literal_separator(true).build();
    Some(glob.ok()?.compile_matcher())
}

fn matches(pattern: &str, path: &str) -> bool {
    glob(pattern).is_some_and(|own| own.is_match(path))
}

/// What the nuspec says about one entry of `contentFiles`.
struct Use {
    builds: bool,
    copies: bool,
}

impl Selection {
    /// The `contentFiles` for a language, or else those for any.
    pub fn content_for(&self, language: &str) -> Vec<&str> {
        let of = |name: &str| {
            let all = self.content_files.iter().map(String::as_str);
            let is_it = |path: &&str| {
                path.split('/').nth(1).is_some_and(|own| own.eq_ignore_ascii_case(name))
            };
            all.filter(is_it).collect::<Vec<_>>()
        };
        Some(of(language)).filter(|own| !own.is_empty()).unwrap_or_else(|| of("any"))
    }
}

impl Package {
    fn use_of(&self, path: &str) -> Use {
        let below = strip_prefix_ignore_case(path, "contentFiles/").unwrap_or(path);
        let mut found = Use { builds: true, copies: false };
        for rule in &self.nuspec.content_rules {
            let is_excluded = rule.exclude.as_deref().is_some_and(|own| matches(own, below));
            if matches(&rule.include, below) && !is_excluded {
                let action = rule.build_action.as_ref();
                found.builds = action.map_or(found.builds, |own| !own.eq_ignore_ascii_case("None"));
                found.copies = rule.copy_to_output.unwrap_or(found.copies);
            }
        }
        found
    }

    /// Whether the nuspec makes this `contentFiles` entry take part in the build or its output.
    pub fn content_is_active(&self, path: &str) -> bool {
        let Use { builds, copies } = self.use_of(path);
        builds || copies
    }

    /// The `contentFiles` that restore copies, each with its path in the output folder.
    pub fn copied_content<'a>(
        &self,
        selection: &'a Selection,
        assets: Assets,
        language: &str,
    ) -> Vec<(&'a str, String)> {
        let mut paths = selection.content_for(language);
        paths.retain(|path| assets.contains(Assets::CONTENT_FILES) && self.use_of(path).copies);
        paths
            .into_iter()
            .filter_map(|path| Some((path, path.splitn(4, '/').nth(3)?.into())))
            .collect()
    }

    /// The files that a pattern names, each with its path from the folder where the wildcards start.
    pub fn matching(&self, pattern: &str) -> Vec<(&str, &str)> {
        let plain = &pattern[..pattern.find(['*', '?']).unwrap_or(pattern.len())];
        let files = self.under(&plain[..plain.rfind('/').map_or(0, |slash| slash + 1)]);
        if plain == pattern {
            return files.filter(|(path, _)| path.eq_ignore_ascii_case(pattern)).collect();
        }
        let Some(glob) = glob(pattern) else { return Vec::new() };
        files.filter(|(path, _)| glob.is_match(path)).collect()
    }
}

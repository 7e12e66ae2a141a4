//! The stable names of problems, and the page that explains each.

/// One source for `--explain` and the manual.
const PAGES: &str = include_str!("../../docs/findings.md");

macro_rules! codes {
    ($($code:ident $name:literal,)*) => {
        /// The kind of a finding.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code { $($code,)* }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$code,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$code => $name,)* }
            }
        }
    };
}

// From `build.rs`, in the order of the pages, which is the order in every report.
include!(concat!(env!("OUT_DIR"), "/codes.rs"));

/// Each `## code` section of the manual: the code and its text.
fn pages() -> impl Iterator<Item = (&'static str, &'static str)> {
    let sections = PAGES.split("\n## ").skip(1);
    sections
        .filter_map(|section| section.split_once('\n'))
        .map(|(name, page)| (name.trim(), page.trim()))
}

impl Code {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.name().eq_ignore_ascii_case(name))
    }

    /// What the finding means, why it matters and what to do, in Markdown.
    pub fn page(self) -> &'static str {
        pages().find(|(name, _)| *name == self.name()).map_or("", |(_, page)| page)
    }

    /// The page's first line.
    pub fn summary(self) -> &'static str {
        self.page().lines().next().unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_page_is_complete() {
        for (name, page) in pages() {
            assert!(
                page.contains("**Why it matters.**") && page.contains("**What to do.**"),
                "{name}"
            );
        }
    }
}

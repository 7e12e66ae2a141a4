//! The kinds of asset that a dependency can include, exclude or keep private.

use std::fmt;

bitflags::bitflags! {
    /// A set of asset kinds.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
    pub struct Assets: u8 {
        const COMPILE = 1;
        const RUNTIME = 2;
        const BUILD = 4;
        const NATIVE = 8;
        const CONTENT_FILES = 16;
        const ANALYZERS = 32;
        const BUILD_TRANSITIVE = 64;
    }
}

const NAMES: [(&str, Assets); 7] = [
    ("compile", Assets::COMPILE),
    ("runtime", Assets::RUNTIME),
    ("build", Assets::BUILD),
    ("native", Assets::NATIVE),
    ("contentFiles", Assets::CONTENT_FILES),
    ("analyzers", Assets::ANALYZERS),
    ("buildTransitive", Assets::BUILD_TRANSITIVE),
];

impl Assets {
    /// What does not flow to a project's consumers unless it says otherwise.
    pub const PRIVATE_BY_DEFAULT: Self =
        Self::BUILD.union(Self::CONTENT_FILES).union(Self::ANALYZERS);

    /// The assemblies, for the compiler and for the output folder.
    pub const ASSEMBLIES: Self = Self::COMPILE.union(Self::RUNTIME);

    /// Reads a list separated by `;` or `,`. As in NuGet, unknown words count for nothing and
    /// `buildTransitive` implies `build`. A blank list is absent.
    pub fn parse(list: &str) -> Option<Self> {
        let word = |word: &str| match NAMES.iter().find(|(n, _)| n.eq_ignore_ascii_case(word)) {
            Some((_, Self::BUILD_TRANSITIVE)) => Self::BUILD_TRANSITIVE | Self::BUILD,
            Some((_, flag)) => *flag,
            None if word.eq_ignore_ascii_case("all") => Self::all(),
            None => Self::empty(),
        };
        (!list.trim().is_empty()).then(|| list.split([';', ',']).map(str::trim).map(word).collect())
    }

    /// The list that [`Assets::parse`] reads back.
    pub fn join(self, separator: &str) -> String {
        if self.is_all() {
            return "all".into();
        }
        let names = NAMES.iter().filter(|(_, flag)| self.contains(*flag)).map(|(name, _)| *name);
        Some(names.collect::<Vec<_>>().join(separator))
            .filter(|list| !list.is_empty())
            .unwrap_or_else(|| "none".into())
    }
}

impl fmt::Display for Assets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.join(";"))
    }
}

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

// Reports list findings of one level in this order, the weightiest first.
codes! {
    MalformedFile "malformed-file",
    MissingPackages "missing-packages",
    UnresolvedProject "unresolved-project",
    InvalidOutput "invalid-output",
    VersionConflict "version-conflict",
    DependencyCycle "dependency-cycle",
    NameClash "name-clash",
    IncompatibleProject "incompatible-project",
    IncompatiblePackage "incompatible-package",
    WarningsAsErrors "warnings-as-errors",
    LockedMode "locked-mode",
    Downgrade "downgrade",
    UpperBound "upper-bound",
    VersionChange "version-change",
    AddedPackage "added-package",
    Aligned "aligned",
    BindingRedirect "binding-redirect",
    DuplicatePackage "duplicate-package",
    UnlistedPackage "unlisted-package",
    PackagePath "package-path",
    DuplicateContent "duplicate-content",
    AddedAnalyzer "added-analyzer",
    NotExpressible "not-expressible",
    Unevaluated "unevaluated",
    UnmappedKey "unmapped-key",
    FrameworkMismatch "framework-mismatch",
    RuntimeIdentifiers "runtime-identifiers",
    PartlyMigrated "partly-migrated",
    SharedManifest "shared-manifest",
    IgnoredManifest "ignored-manifest",
    LinkedManifest "linked-manifest",
    PackDependencies "pack-dependencies",
    NuspecKept "nuspec-kept",
    NuspecDependency "nuspec-dependency",
    VsixContent "vsix-content",
    WpfBuildAssets "wpf-build-assets",
    CentralSources "central-sources",
    FeedUnavailable "feed-unavailable",
    UnreadableFile "unreadable-file",
    InterruptedRun "interrupted-run",
    UnknownPackages "unknown-packages",
    UnsupportedProject "unsupported-project",
    OrphanManifest "orphan-manifest",
    ObsoleteFormat "obsolete-format",
    ApproximateGraph "approximate-graph",
    ExplicitAsset "explicit-asset",
    ExcludedAsset "excluded-asset",
    ConditionalPackage "conditional-package",
    InheritedPackage "inherited-package",
    InstallActions "install-actions",
    RuntimeAssets "runtime-assets",
    FlowingPackages "flowing-packages",
    RestoreStyle "restore-style",
    SharedObj "shared-obj",
    BclBuild "bcl-build",
    WebProject "web-project",
    PlatformProject "platform-project",
    LockFile "lock-file",
    RestoreOutput "restore-output",
    VersionOverride "version-override",
    CentralOptOut "central-opt-out",
    PackMetadata "pack-metadata",
    Pruned "pruned",
    PendingMigration "pending-migration",
}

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
    fn the_manual_has_one_full_page_for_each_code() {
        let mut documented: Vec<_> = pages().map(|(name, _)| name).collect();
        let mut defined: Vec<_> = Code::ALL.iter().map(|code| code.name()).collect();
        documented.sort_unstable();
        defined.sort_unstable();
        assert_eq!(documented, defined);
        for (name, page) in pages() {
            assert!(
                page.contains("**Why it matters.**") && page.contains("**What to do.**"),
                "{name}"
            );
        }
    }
}

//! What a project says about itself, and what the files around it add.

use std::path::PathBuf;

use super::build_options::merge;
use super::file_set::{Purpose, Scope};
use super::{Importer, siblings};
use crate::finding::{Code, Finding, Harm};
use crate::graph::BuildGroup;
use crate::msbuild::escape;
use crate::text::is_true;
use crate::text::json::Member;
use crate::workspace::{AssemblyAttributes, paths};

const METADATA: [(&str, &str); 7] = [
    ("title", "AssemblyTitle"),
    ("title", "Title"),
    ("description", "Description"),
    ("copyright", "Copyright"),
    ("language", "NeutralLanguage"),
    ("authors", "Authors"),
    ("userSecretsId", "UserSecretsId"),
];

const PACK_OPTIONS: [(&str, &str); 5] = [
    ("tags", "PackageTags"),
    ("releaseNotes", "PackageReleaseNotes"),
    ("iconUrl", "PackageIconUrl"),
    ("projectUrl", "PackageProjectUrl"),
    ("licenseUrl", "PackageLicenseUrl"),
];

/// The attributes that the SDK generates, and that clash with one in source.
const GENERATED: [&str; 10] = [
    "AssemblyCompany",
    "AssemblyConfiguration",
    "AssemblyCopyright",
    "AssemblyDescription",
    "AssemblyFileVersion",
    "AssemblyInformationalVersion",
    "AssemblyProduct",
    "AssemblyTitle",
    "AssemblyVersion",
    "NeutralResourcesLanguage",
];

/// Sets the properties that `table` gives for a key, and returns whether it gives any.
fn set_listed(table: &[(&str, &str)], member: &Member, group: &mut BuildGroup) -> bool {
    let found = || table.iter().filter(|(key, _)| key.eq_ignore_ascii_case(&member.key));
    let value = member.value.texts().into_iter().map(escape).collect::<Vec<_>>().join(";");
    found().filter(|_| !value.is_empty()).for_each(|(_, name)| group.set(name, value.clone()));
    found().next().is_some()
}

impl Importer<'_> {
    /// Returns whether the key is plain metadata.
    pub(super) fn read_metadata(&mut self, member: &Member, group: &mut BuildGroup) -> bool {
        let text = member.value.text().unwrap_or_default();
        match member.key.to_ascii_lowercase().as_str() {
            "version" => {
                let version = text.trim_end_matches('*').trim_end_matches('-');
                let (prefix, suffix) = version.split_once('-').unwrap_or((version, ""));
                for (name, value) in [("VersionPrefix", prefix), ("VersionSuffix", suffix)] {
                    if !["", "1.0.0"].contains(&value) {
                        group.set(name, escape(value));
                    }
                }
            }
            "name" if text == self.project.name => {}
            "name" => {
                // `outputName` wins, wherever it stands.
                let name =
                    if group.get("AssemblyName").is_some() { "PackageId" } else { "AssemblyName" };
                group.set(name, escape(text));
                group.set("RootNamespace", escape(text));
            }
            _ => return set_listed(&METADATA, member, group),
        }
        true
    }

    pub(super) fn read_pack_option(
        &mut self,
        option: &Member,
        section: &str,
        group: &mut BuildGroup,
    ) {
        match option.key.to_ascii_lowercase().as_str() {
            _ if set_listed(&PACK_OPTIONS, option, group) => {}
            "requirelicenseacceptance" if option.value.text().is_some_and(is_true) => {
                group.set("PackageRequireLicenseAcceptance", "true")
            }
            "requirelicenseacceptance" => {}
            "repository" => {
                for part in option.value.members() {
                    if !set_listed(
                        &[("type", "RepositoryType"), ("url", "RepositoryUrl")],
                        part,
                        group,
                    ) {
                        self.reader.unmapped(&format!("{section}repository."), part);
                    }
                }
            }
            "files" if !section.is_empty() => {
                self.read_files(Purpose::Pack, Scope::Common, option, section)
            }
            _ => self.reader.unmapped(section, option),
        }
    }

    /// `warningsAsErrors` was the compiler's, and now also reaches pack's warnings about two URLs.
    pub(super) fn spare_pack_warnings(&self, common: &mut BuildGroup) {
        let is_strict =
            |group: &BuildGroup| group.get("TreatWarningsAsErrors").is_some_and(is_true);
        let mut others = self.frameworks.iter().chain(&self.model.conditional);
        if (is_strict(common) || others.any(is_strict))
            && ["PackageLicenseUrl", "PackageIconUrl"].iter().any(|url| common.get(url).is_some())
        {
            merge(common, "NoWarn", "$(NoWarn);NU5125;NU5048");
        }
    }

    /// The xproj, the source code and `global.json`.
    pub(super) fn read_surroundings(&mut self, sources: Vec<PathBuf>, common: &mut BuildGroup) {
        let (disk, folder) = (&self.workspace.disk, self.project.folder());
        if paths::has_extension(&self.project.path, "xproj") {
            self.reader.findings.extend(disk.xml(&self.project.path).err().map(Finding::malformed));
        }
        // Resources began with the project's name, whatever the xproj said. The SDK drops spaces.
        if common.get("RootNamespace").is_none() && self.project.name.contains(' ') {
            common.set("RootNamespace", escape(&self.project.name));
        }
        let attributes = AssemblyAttributes::read(disk, sources);
        if attributes.has_wildcard_version() {
            common.set("Deterministic", "false");
        }
        for name in GENERATED.iter().filter(|name| attributes.has(name)) {
            common.set(&format!("Generate{name}Attribute"), "false");
        }
        if let Some((path, global)) = siblings::global_json(self.workspace, folder)
            && let Some(version) = global.root.get("sdk").and_then(|sdk| sdk.get("version")?.text())
            && ["1.0.0-preview1", "1.0.0-preview2", "1.0.0-rc1", "1.0.0-rc2", "1.0.0-beta"]
                .iter()
                .any(|old| version.starts_with(old))
        {
            let finding = Finding::warning(
                Code::UnmappedKey,
                format!("`sdk.version` in global.json pins {version}, which cannot build a csproj"),
            );
            let finding = finding.harming(Harm::BuildFails).caused_by(self.workspace.show(&path));
            self.reader
                .findings
                .push(finding.in_file(&path).advise("raise it, or delete global.json"));
        }
    }
}

//! What a project says about itself, and what the files around it add.

use super::files::FileSet;
use super::{Importer, siblings};
use crate::finding::{Code, Finding};
use crate::graph::BuildGroup;
use crate::msbuild::escape;
use crate::text::is_true;
use crate::text::json::Member;
use crate::text::xml::Markup;
use crate::workspace::{AssemblyAttributes, paths, source_files};

const METADATA: [(&str, &str); 6] = [
    ("title", "AssemblyTitle"),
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

/// Sets the property that `table` gives for a key, and returns whether it gives one.
fn set_listed(table: &[(&str, &str)], member: &Member, group: &mut BuildGroup) -> bool {
    let found = table.iter().find(|(key, _)| key.eq_ignore_ascii_case(&member.key));
    let value = member.value.texts().into_iter().map(escape).collect::<Vec<_>>().join(";");
    found
        .filter(|_| !value.is_empty())
        .into_iter()
        .for_each(|(_, name)| group.set(name, value.clone()));
    found.is_some()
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
            "name" => group.set("AssemblyName", escape(text)),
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
                self.read_files(FileSet::Pack, option, section, group)
            }
            _ => self.reader.unmapped(section, option),
        }
    }

    /// The xproj, the source code and `global.json`.
    pub(super) fn read_surroundings(&mut self, common: &mut BuildGroup) {
        let (disk, folder) = (&self.workspace.disk, self.project.folder());
        match Some(&self.project.path)
            .filter(|path| paths::has_extension(path, "xproj"))
            .map(|path| disk.xml(path))
        {
            Some(Ok(xproj)) => {
                let namespace = xproj
                    .root()
                    .descendants()
                    .find(|property| property.is("RootNamespace"))
                    .map(|property| property.text());
                if let Some(namespace) = namespace
                    .filter(|namespace| !namespace.is_empty() && *namespace != self.project.name)
                {
                    common.set("RootNamespace", namespace);
                }
            }
            Some(Err(error)) => self.reader.findings.push(Finding::malformed(error)),
            None => {}
        }
        if disk.find(&folder.join("compiler").join("resources")).is_some() {
            common.items.push(
                Markup::new("EmbeddedResource")
                    .with("Include", r"compiler\resources\**\*")
                    .with("Exclude", "@(EmbeddedResource)"),
            );
        }
        let attributes = AssemblyAttributes::read(
            disk,
            source_files(folder).into_iter().chain(self.named_sources.drain(..)),
        );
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
            self.reader
                .findings
                .push(finding.in_file(&path).advise("raise it, or delete global.json"));
        }
    }
}

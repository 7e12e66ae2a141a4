//! The NuGet.Config hierarchy.

mod files;
mod section;
mod source;
mod values;

use std::env;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use section::Section;
pub use source::PackageSource;
use source::{Credentials, credentials_from_environment, read_credentials};
use values::{pair, variable};
use xmltree::Element;

use super::{Disk, paths};
use crate::nuget::PackageId;
use crate::text::tree::{self, Tree};
use crate::text::xml::Document;
use crate::text::{Source, SyntaxError};

/// The settings in force in one folder.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Config {
    /// The `config` section, with each value taken for a path.
    settings: Section<String>,
    /// The `config` section of the user's own files, as text.
    user_settings: Section<String>,
    sources: Section<String>,
    disabled: Section<()>,
    credentials: Section<Credentials>,
    mapping: Section<Vec<String>>,
    /// Whether a file said `<clear />`, which also rules out the default feed.
    pub sources_cleared: bool,
}

impl Config {
    /// The files that apply in `folder`, weakest first: machine, user, then each folder downwards.
    pub fn files(disk: &Disk, folder: &Path) -> Vec<PathBuf> {
        let global = disk
            .global_configs
            .get_or_init(|| [files::of_machine(disk), files::of_user(disk)].concat());
        global.iter().cloned().chain(files::down_to(disk, folder)).collect()
    }

    /// Reads `files` in order. One that cannot be read is passed over and returned.
    pub fn load(disk: &Disk, files: &[PathBuf]) -> (Self, Vec<SyntaxError>) {
        let (mut config, mut errors) = (Self::default(), Vec::new());
        let own = files::of_user(disk);
        for file in files {
            match disk.read(file).and_then(parse) {
                Ok(root) => {
                    config.merge(&root, paths::folder(file));
                    if own.contains(file) {
                        config.user_settings.merge(&root, "config", pair);
                    }
                }
                Err(mut error) => {
                    // The line may hold a password.
                    (error.location.snippet, error.location.marked) = Default::default();
                    errors.push(error);
                }
            }
        }
        (config, errors)
    }

    /// The settings for a solution or project in `folder`.
    pub fn of(disk: &Disk, folder: &Path) -> Self {
        Self::load(disk, &Self::files(disk, folder)).0
    }

    /// The settings of one file alone.
    #[cfg(any(test, fuzzing))]
    pub fn of_source(source: Arc<Source>) -> Result<Self, SyntaxError> {
        let mut config = Self::default();
        config.merge(&parse(source.clone())?, paths::folder(&source.path));
        Ok(config)
    }

    fn merge(&mut self, root: &Element, folder: &Path) {
        let located = |entry: &Element| {
            let (key, value) = pair(entry)?;
            Some((key, PackageSource::locate(folder, &value)))
        };
        // NuGet never looks at the value: `false` disables a source too.
        let listed = |entry: &Element| {
            let key = entry.attribute("key").filter(|_| entry.name.eq_ignore_ascii_case("add"))?;
            Some((key.to_owned(), ()))
        };
        let patterns = |entry: &Element| {
            let patterns = entry.elements().filter_map(|package| package.attribute("pattern"));
            Some((entry.attribute("key")?.to_owned(), patterns.map(str::to_lowercase).collect()))
        };
        self.settings.merge(root, "config", located);
        self.sources.merge(root, "packageSources", located);
        self.disabled.merge(root, "disabledPackageSources", listed);
        self.credentials.merge(root, "packageSourceCredentials", read_credentials);
        self.mapping.merge(root, "packageSourceMapping", patterns);
        self.sources_cleared |=
            root.named("packageSources").any(|list| list.child("clear").is_some());
    }

    /// Where packages.config packages are restored to, if that is configured.
    pub fn repository_path(&self) -> Option<PathBuf> {
        self.settings.get("repositoryPath").map(PathBuf::from)
    }

    pub fn global_packages_folder(&self) -> Option<PathBuf> {
        let chosen = variable("NUGET_PACKAGES")
            .or_else(|| self.settings.get("globalPackagesFolder").cloned());
        chosen.map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".nuget").join("packages")))
    }

    /// A setting that no repository can set or clear, such as the proxy.
    pub fn user_setting(&self, key: &str) -> Option<&str> {
        self.user_settings.get(key).map(String::as_str)
    }

    pub fn is_disabled(&self, source: &str) -> bool {
        self.disabled.get(source).is_some()
    }

    /// Whether any source is configured, enabled or not.
    pub fn names_sources(&self) -> bool {
        !self.sources.is_empty()
    }

    /// The enabled sources.
    pub fn sources(&self) -> Vec<PackageSource> {
        let enabled = self.sources.iter().filter(|(name, _)| !self.is_disabled(name));
        let source = |(name, location): &(String, String)| PackageSource {
            name: name.clone(),
            location: location.clone(),
            credentials: credentials_from_environment(name)
                .or_else(|| self.credentials.get(name).cloned()),
        };
        enabled.map(source).collect()
    }

    pub fn has_mapping(&self) -> bool {
        !self.mapping.is_empty()
    }

    /// Whether `packageSourceMapping` lets a source be asked for `id`: the longest pattern wins.
    pub fn allows(&self, source: &str, id: &PackageId) -> bool {
        let id = id.lower();
        let strength = |patterns: &Vec<String>| {
            let each = patterns.iter().filter_map(|pattern| match pattern.strip_suffix('*') {
                Some(prefix) => id.starts_with(prefix).then_some(prefix.len()),
                None => (*pattern == id).then_some(usize::MAX),
            });
            each.max()
        };
        let best = self.mapping.iter().filter_map(|(_, patterns)| strength(patterns)).max();
        !self.has_mapping() || best.is_some() && self.mapping.get(source).and_then(strength) == best
    }
}

/// Refuses another root, as NuGet does, and a value that depends on a guessed code page.
fn parse(source: Arc<Source>) -> Result<Element, SyntaxError> {
    let root = tree::parse(source.clone())?;
    // NuGet 1 had <settings>, which holds nothing that we read.
    if !["configuration", "settings"].iter().any(|name| name.eq_ignore_ascii_case(&root.name)) {
        let message = format!("the root element is <{}>, not <configuration>", root.name);
        return Err(source.error(0..0, message));
    }
    if source.encoding.is_guessed() {
        let document = Document::parse(source.clone())?;
        let mut attributes = document.root().descendants().flat_map(|entry| entry.attributes());
        if let Some(value) = attributes.find(|value| !source.slice(value.span()).is_ascii()) {
            return Err(source.error(value.span(), "this value cannot be read for certain"));
        }
    }
    Ok(root)
}

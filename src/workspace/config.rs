//! The NuGet.Config hierarchy.

use std::env;
use std::path::{Path, PathBuf};

use xmltree::Element;

use super::{Disk, paths};
use crate::nuget::PackageId;
use crate::text::tree::{self, Tree};
use crate::text::{SyntaxError, is_true, strip_prefix_ignore_case};

/// A user name and password for one source. It has no `Debug`, so that it cannot be printed.
#[derive(Clone, PartialEq, Eq)]
pub struct Credentials {
    pub user: String,
    pub password: String,
}

/// A feed: a URL or a folder.
#[derive(Clone, PartialEq, Eq)]
pub struct PackageSource {
    pub name: String,
    pub location: String,
    pub credentials: Option<Credentials>,
}

impl PackageSource {
    pub fn is_remote(&self) -> bool {
        ["http://", "https://"]
            .iter()
            .any(|scheme| strip_prefix_ignore_case(&self.location, scheme).is_some())
    }
}

/// A section's entries. Keys ignore case, and a later file replaces an earlier one's entry.
#[derive(Clone, PartialEq, Eq)]
struct Section<T>(Vec<(String, T)>);

impl<T> Default for Section<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Section<T> {
    fn merge(
        &mut self,
        root: &Element,
        name: &str,
        read: impl Fn(&Element) -> Option<(String, T)>,
    ) {
        for entry in root.named(name).flat_map(Tree::elements) {
            if entry.name.eq_ignore_ascii_case("clear") {
                self.0.clear();
            } else if let Some((key, value)) = read(entry) {
                self.0.retain(|(known, _)| !known.eq_ignore_ascii_case(&key));
                self.0.push((key, value));
            }
        }
    }

    fn get(&self, key: &str) -> Option<&T> {
        self.0.iter().find(|(known, _)| known.eq_ignore_ascii_case(key)).map(|(_, value)| value)
    }
}

/// The settings in force in one folder.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Config {
    settings: Section<String>,
    sources: Section<String>,
    disabled: Section<String>,
    credentials: Section<Credentials>,
    mapping: Section<Vec<String>>,
    /// Whether a file said `<clear />`, which also rules out the default feed.
    pub sources_cleared: bool,
}

/// Expands `%NAME%`, on every system.
fn expand(text: &str) -> String {
    let (mut result, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('%') {
        let known = after.split_once('%').and_then(|(name, tail)| Some((variable(name)?, tail)));
        let (value, tail) = known.unwrap_or_else(|| ("%".into(), after));
        result = result + before + &value;
        rest = tail;
    }
    result + rest
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

fn pair(entry: &Element) -> Option<(String, String)> {
    Some((entry.attribute("key")?.to_owned(), expand(entry.attribute("value")?)))
}

fn read_credentials(entry: &Element) -> Option<(String, Credentials)> {
    let get =
        |key: &str| entry.elements().filter_map(pair).find(|(k, _)| k.eq_ignore_ascii_case(key));
    let credentials =
        Credentials { user: get("Username")?.1, password: get("ClearTextPassword")?.1 };
    Some((entry.name.replace("_x0020_", " "), credentials))
}

/// `NuGetPackageSourceCredentials_<name>=Username=…;Password=…`
fn credentials_from_environment(source: &str) -> Option<Credentials> {
    let text = variable(&format!("NuGetPackageSourceCredentials_{source}"))?;
    let (user, rest) = strip_prefix_ignore_case(text.trim(), "Username=")?.split_once(';')?;
    let password = strip_prefix_ignore_case(rest.trim_start(), "Password=")?;
    let password = password.split(";ValidAuthenticationTypes=").next()?;
    Some(Credentials { user: user.into(), password: password.into() })
}

impl Config {
    /// The files that apply in `folder`, weakest first: machine, user, then each folder downwards.
    pub fn files(disk: &Disk, folder: &Path) -> Vec<PathBuf> {
        let from = |name: &str, rest: &str| variable(name).map(|base| Path::new(&base).join(rest));
        let machine = from("NUGET_COMMON_APPLICATION_DATA", "NuGet/Config")
            .or_else(|| from("ProgramFiles(x86)", "NuGet/Config"))
            .unwrap_or_else(|| "/etc/opt/NuGet/Config".into());
        let mut files: Vec<_> =
            disk.listing(&machine).with_extension("config").map(|n| machine.join(n)).collect();
        let user =
            [from("HOME", ".config/NuGet"), from("HOME", ".nuget/NuGet"), from("APPDATA", "NuGet")];
        let mut folders: Vec<PathBuf> = folder.ancestors().map(Path::to_owned).collect();
        folders.reverse();
        folders.extend(disk.listing(folder).get(".nuget").map(|entry| folder.join(&entry.name)));
        let folders = user.into_iter().flatten().chain(folders);
        files.extend(folders.filter_map(|folder| disk.file_in(&folder, "nuget.config")));
        files
    }

    /// Reads `files` in order. One that cannot be read is passed over and returned.
    pub fn load(disk: &Disk, files: &[PathBuf]) -> (Self, Vec<SyntaxError>) {
        let (mut config, mut errors) = (Self::default(), Vec::new());
        for file in files {
            match disk.read(file).and_then(tree::parse) {
                Ok(root) => config.merge(&root, paths::folder(file)),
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

    fn merge(&mut self, root: &Element, folder: &Path) {
        let located = |entry: &Element| {
            let (key, value) = pair(entry)?;
            let is_path = !value.contains("://") && !key.starts_with("http_proxy");
            let path = paths::join(folder, value.trim_start_matches("file://"));
            let is_path = is_path || value.starts_with("file://");
            Some((key, if is_path { path.to_string_lossy().into_owned() } else { value }))
        };
        let patterns = |entry: &Element| {
            let patterns = entry.elements().filter_map(|package| package.attribute("pattern"));
            Some((entry.attribute("key")?.to_owned(), patterns.map(str::to_lowercase).collect()))
        };
        self.settings.merge(root, "config", located);
        self.sources.merge(root, "packageSources", located);
        self.disabled.merge(root, "disabledPackageSources", pair);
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

    pub fn proxy(&self) -> Option<&str> {
        self.settings.get("http_proxy").map(String::as_str)
    }

    /// Whether any source is configured, enabled or not.
    pub fn names_sources(&self) -> bool {
        !self.sources.0.is_empty()
    }

    /// The enabled sources.
    pub fn sources(&self) -> Vec<PackageSource> {
        let enabled = self
            .sources
            .0
            .iter()
            .filter(|(name, _)| !self.disabled.get(name).is_some_and(|v| is_true(v)));
        let source = |(name, location): &(String, String)| PackageSource {
            name: name.clone(),
            location: location.clone(),
            credentials: credentials_from_environment(name)
                .or_else(|| self.credentials.get(name).cloned()),
        };
        enabled.map(source).collect()
    }

    pub fn has_mapping(&self) -> bool {
        !self.mapping.0.is_empty()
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
        let best = self.mapping.0.iter().filter_map(|(_, patterns)| strength(patterns)).max();
        !self.has_mapping() || best.is_some() && self.mapping.get(source).and_then(strength) == best
    }
}

//! Target frameworks: their names, which can use which, and which is nearest.

mod compatibility;
mod family;
mod nearest;
mod parse;
mod portable;
#[cfg(test)]
mod tests;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

pub use family::Family;

use super::memo::Memo;

/// A framework's version: four numbers, all zero when the name gives none.
type Numbers = [u32; 4];

/// A target framework, such as `net472`, `uap10.0` or `portable-net45+win8`.
#[derive(Clone)]
pub struct Framework(Arc<Parts>);

struct Parts {
    key: Key,
    /// The frameworks that a portable profile spans, without the optional ones.
    members: Vec<Framework>,
    /// What it can use, and its other names.
    reach: OnceLock<Vec<Key>>,
    names: OnceLock<Vec<Key>>,
}

/// What makes two frameworks the same. Text is in lower case.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Key {
    family: Family,
    version: Numbers,
    profile: String,
    platform: String,
    platform_version: Numbers,
}

impl Key {
    fn new(family: Family, version: Numbers, profile: &str) -> Self {
        let profile = profile.to_ascii_lowercase();
        Self { family, version, profile, platform: String::new(), platform_version: [0; 4] }
    }
}

impl Framework {
    fn from_key(key: Key, members: Vec<Framework>) -> Self {
        thread_local!(static FRAMEWORKS: Memo<Key, Framework> = Memo::default());
        let new = |key, members| {
            Self(Arc::new(Parts { key, members, reach: OnceLock::new(), names: OnceLock::new() }))
        };
        let shared = || FRAMEWORKS.with(|all| all.get(&key, || Some(new(key.clone(), Vec::new()))));
        members.is_empty().then(shared).flatten().unwrap_or_else(|| new(key, members))
    }

    /// A framework without a profile.
    pub fn new(family: Family, version: Numbers) -> Self {
        Self::from_key(Key::new(family, version, ""), Vec::new())
    }

    /// The framework of assets that name none, and suit every project.
    pub fn any() -> Self {
        Self::new(Family::Any, [0; 4])
    }

    pub fn family(&self) -> Family {
        self.0.key.family
    }

    pub fn version(&self) -> Numbers {
        self.0.key.version
    }

    /// False for a name that NuGet does not know.
    pub fn is_supported(&self) -> bool {
        self.family() != Family::Unsupported
    }

    fn is_portable(&self) -> bool {
        self.family() == Family::Portable
    }

    /// Whether the base class library itself comes from packages.
    pub fn is_package_based(&self) -> bool {
        use Family::*;
        matches!(
            self.family(),
            DnxCore | DotNet | NetStandard | NetStandardApp | NetCoreApp | Uap | Tizen
        ) || self.family() == NetCore && self.version()[0] >= 5
    }
}

/// Writes `4.6.1` as `461` where NuGet does.
fn write_version(
    f: &mut fmt::Formatter<'_>,
    version: Numbers,
    least: usize,
    dots: bool,
) -> fmt::Result {
    let Some(last) = version.iter().rposition(|number| *number > 0) else { return Ok(()) };
    let dots = dots || version.iter().any(|number| *number > 9);
    let count = (last + 1).max(if dots { 2 } else { least });
    let parts: Vec<String> = version.iter().take(count).map(u32::to_string).collect();
    f.write_str(&parts.join(if dots { "." } else { "" }))
}

/// The short name, as in a package's `lib` folder.
impl fmt::Display for Framework {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Family::*;
        let key = &self.0.key;
        if self.is_portable() {
            let mut names: Vec<String> = self.0.members.iter().map(Self::to_string).collect();
            names.sort();
            return match names.is_empty() {
                true => f.write_str("portable"),
                false => write!(f, "portable-{}", names.join("+")),
            };
        }
        let modern = key.family == NetCoreApp && key.version[0] >= 5;
        f.write_str(if modern { "net" } else { key.family.short_name() })?;
        if key.family == DotNet && key.version == [5, 0, 0, 0] {
            return Ok(());
        }
        let least = if matches!(key.family, Windows | WindowsPhone | Silverlight) { 1 } else { 2 };
        write_version(
            f,
            key.version,
            least,
            matches!(key.family, NetCoreApp | NetStandard | NetStandardApp | DotNet),
        )?;
        match key.profile.as_str() {
            "" if key.platform.is_empty() => Ok(()),
            "" => {
                write!(f, "-{}", key.platform)?;
                write_version(f, key.platform_version, 2, true)
            }
            "windowsphone" if key.family == Silverlight => f.write_str("-wp"),
            "windowsphone71" if key.family == Silverlight => f.write_str("-wp71"),
            "compactframework" if key.family == Net => f.write_str("-cf"),
            profile => write!(f, "-{profile}"),
        }
    }
}

impl fmt::Debug for Framework {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for Framework {
    fn eq(&self, other: &Self) -> bool {
        if Arc::ptr_eq(&self.0, &other.0) {
            return true;
        }
        let Key { family, version, profile, platform, platform_version } = &self.0.key;
        let other = &other.0.key;
        // By bytes: the texts are mostly empty, which is the slowest case of `memcmp` with AVX-512.
        (*family, *version, *platform_version)
            == (other.family, other.version, other.platform_version)
            && profile.bytes().eq(other.profile.bytes())
            && platform.bytes().eq(other.platform.bytes())
    }
}

impl Eq for Framework {}

impl Hash for Framework {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.key.hash(state);
    }
}

/// What a project restores for: its framework, and others whose assets it also accepts.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Target {
    pub framework: Framework,
    pub fallback: Fallback,
}

/// The frameworks tried, in order, when a package has nothing for the project's own.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Default)]
pub struct Fallback {
    pub frameworks: Vec<Framework>,
    /// `AssetTargetFallback` falls back for a whole package; `imports` for each kind of asset.
    pub whole_package: bool,
}

impl Target {
    /// The framework, then the fallbacks.
    pub fn frameworks(&self) -> impl Iterator<Item = &Framework> {
        std::iter::once(&self.framework).chain(&self.fallback.frameworks)
    }

    /// The group for the nearest framework, falling back when only a catch-all group matches.
    pub fn nearest<'a, T>(&self, groups: &'a [(Framework, T)]) -> Option<&'a T> {
        let found = || self.frameworks().filter_map(|framework| framework.nearest_group(groups));
        let best = match self.fallback.whole_package {
            true => found().next(),
            false => {
                found().take(2).find(|g| g.0.family() != Family::Any).or_else(|| found().next())
            }
        };
        best.map(|(_, group)| group)
    }
}

impl From<Framework> for Target {
    fn from(framework: Framework) -> Self {
        Self { framework, fallback: Fallback::default() }
    }
}

//! Package ids.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use super::InvalidValue;
use super::memo::Memo;

/// NuGet's own limit is 100; feeds that ignore it exist.
const MAX_LENGTH: usize = 200;

/// A package id. It keeps its spelling and compares without regard to case.
#[derive(Clone)]
pub struct PackageId(Arc<Parts>);

/// Behind one pointer, since every declaration, path and prediction holds an id.
struct Parts {
    text: Box<str>,
    /// Ids are the resolver's hash keys, so the case-folded hash is computed once.
    hash: u64,
}

impl PackageId {
    /// The id as it was written.
    pub fn as_str(&self) -> &str {
        &self.0.text
    }

    /// Whether this is the id `name`, in any letter case.
    pub(crate) fn is(&self, name: &str) -> bool {
        self.0.text.eq_ignore_ascii_case(name)
    }

    /// The spelling that feeds and the global packages folder use.
    pub(crate) fn lower(&self) -> String {
        self.0.text.to_lowercase()
    }

    /// The MSBuild property that `GeneratePathProperty` defines for this package.
    pub(crate) fn path_property(&self) -> String {
        format!("Pkg{}", self.0.text.replace('.', "_"))
    }
}

fn folded(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| match c.is_ascii() {
        true => c.to_ascii_lowercase(),
        false => c.to_lowercase().next().unwrap_or(c),
    })
}

fn parse(text: &str) -> Option<PackageId> {
    let (mut hasher, mut previous) = (rustc_hash::FxHasher::default(), '.');
    let is_valid = folded(text).all(|c| {
        hasher.write_u32(c.into());
        let follows_dot = std::mem::replace(&mut previous, c) == '.';
        c.is_alphanumeric() || c == '_' || c == '-' || c == '.' && !follows_dot
    });
    (is_valid && previous != '.' && text.len() <= MAX_LENGTH)
        .then(|| PackageId(Parts { text: text.into(), hash: hasher.finish() }.into()))
}

impl FromStr for PackageId {
    type Err = InvalidValue;

    /// Accepts words joined by dots and hyphens, so an id is always one safe path segment.
    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        thread_local!(static IDS: Memo<String, PackageId> = Memo::default());
        let text = text.trim();
        IDS.with(|ids| ids.get(text, || parse(text)))
            .ok_or_else(|| InvalidValue::new("package id", text))
    }
}

impl PartialEq for PackageId {
    fn eq(&self, other: &Self) -> bool {
        let is_alike = || self.0.text == other.0.text || self.cmp(other).is_eq();
        Arc::ptr_eq(&self.0, &other.0) || self.0.hash == other.0.hash && is_alike()
    }
}

impl Eq for PackageId {}

impl Hash for PackageId {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for PackageId {
    fn cmp(&self, other: &Self) -> Ordering {
        folded(&self.0.text).cmp(folded(&other.0.text))
    }
}

impl PartialOrd for PackageId {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for PackageId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.text)
    }
}

impl fmt::Debug for PackageId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ignores_case_and_keeps_spelling() {
        let (a, b): (PackageId, PackageId) =
            ("Ünï.Log".parse().unwrap(), " üNÏ.LOG ".parse().unwrap());
        assert_eq!(a, b);
        assert_eq!(b.as_str(), "üNÏ.LOG");
    }

    #[test]
    fn is_never_a_path_or_markup() {
        for text in ["", "..", "../x", "a/b", r"a\b", "a..b", "a b", "$(X)", "a;b", "a\"", "C:"] {
            assert!(text.parse::<PackageId>().is_err(), "{text}");
        }
    }

    #[test]
    fn path_property_keeps_hyphens() {
        assert_eq!("A-B.C".parse::<PackageId>().unwrap().path_property(), "PkgA-B_C");
    }
}

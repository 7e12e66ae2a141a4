//! Package versions: SemVer 2 with up to four numbers.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use super::InvalidValue;
use super::memo::Memo;

/// A package version. It keeps its spelling, and `1.0` equals `1.0.0.0+build`.
#[derive(Clone)]
pub struct Version(Arc<Parts>);

struct Parts {
    numbers: [u32; 4],
    prerelease: bool,
    text: Box<str>,
}

impl Version {
    /// The version as it was written.
    pub fn as_str(&self) -> &str {
        &self.0.text
    }

    pub(crate) fn numbers(&self) -> [u32; 4] {
        self.0.numbers
    }

    pub(crate) fn is_prerelease(&self) -> bool {
        self.0.prerelease
    }

    /// The prerelease label, or nothing.
    pub(crate) fn label(&self) -> &str {
        if !self.0.prerelease {
            return "";
        }
        let without_metadata = self.0.text.split('+').next().unwrap_or_default();
        without_metadata.split_once('-').map_or("", |(_, label)| label)
    }

    /// Three numbers, a fourth unless it is zero, the label, and no metadata.
    pub(crate) fn normalized(&self) -> String {
        let [major, minor, patch, revision] = self.0.numbers;
        let mut text = format!("{major}.{minor}.{patch}");
        if revision > 0 {
            text += &format!(".{revision}");
        }
        if self.0.prerelease {
            text += &format!("-{}", self.label());
        }
        text
    }
}

fn number(text: &str) -> Option<u32> {
    let digits = !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    digits.then(|| text.parse::<i32>().ok()?.try_into().ok())?
}

fn is_label(text: &str) -> bool {
    let allowed = |b: u8| b.is_ascii_alphanumeric() || b == b'-';
    text.split('.').all(|part| !part.is_empty() && part.bytes().all(allowed))
}

fn parse(text: &str) -> Option<Version> {
    let (rest, metadata) = text.split_once('+').map_or((text, None), |(a, b)| (a, Some(b)));
    let (digits, label) = rest.split_once('-').map_or((rest, None), |(a, b)| (a, Some(b)));
    let mut numbers = [0; 4];
    for (index, part) in digits.split('.').enumerate() {
        *numbers.get_mut(index)? = number(part)?;
    }
    (label.is_none_or(is_label) && metadata.is_none_or(is_label))
        .then(|| Version(Parts { numbers, prerelease: label.is_some(), text: text.into() }.into()))
}

impl FromStr for Version {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        thread_local!(static VERSIONS: Memo<String, Version> = Memo::default());
        let text = text.trim();
        VERSIONS
            .with(|versions| versions.get(text, || parse(text)))
            .ok_or_else(|| InvalidValue::new("version", text))
    }
}

/// One dotted part of a label. Numbers sort before words.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum LabelPart {
    Number(u32),
    Word(String),
}

fn label_parts(label: &str) -> impl Iterator<Item = LabelPart> {
    label.split('.').map(|part| {
        number(part).map_or_else(|| LabelPart::Word(part.to_ascii_uppercase()), LabelPart::Number)
    })
}

impl Ord for Version {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.numbers.cmp(&other.0.numbers).then_with(|| {
            match (self.0.prerelease, other.0.prerelease) {
                (true, true) if self.0.text == other.0.text => Ordering::Equal,
                (true, true) => label_parts(self.label()).cmp(label_parts(other.label())),
                (mine, theirs) => theirs.cmp(&mine),
            }
        })
    }
}

impl PartialOrd for Version {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Version {
    fn eq(&self, other: &Self) -> bool {
        let has_label = self.0.prerelease || other.0.prerelease;
        self.0.numbers == other.0.numbers && (!has_label || self.cmp(other).is_eq())
    }
}

impl Eq for Version {}

impl Hash for Version {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.numbers.hash(state);
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.text)
    }
}

impl fmt::Debug for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn v(text: &str) -> Version {
        text.parse().unwrap()
    }

    #[test]
    fn orders_like_nuget() {
        let ascending = [
            "0.9",
            "1.0.0-2",
            "1.0.0-10",
            "1.0.0-alpha",
            "1.0.0-alpha.2",
            "1.0.0-alpha.10",
            "1.0.0-alpha.x",
            "1.0.0-Beta10",
            "1.0.0-beta2",
            "1",
            "1.0.0.1",
            "1.2",
            "1.10",
        ];
        for pair in ascending.windows(2) {
            assert!(v(pair[0]) < v(pair[1]), "{pair:?}");
        }
    }

    #[test]
    fn spelling_does_not_matter() {
        assert_eq!(v("1.01"), v("1.1.0.0+sha-1"));
        assert_eq!(v("1.0-RC"), v("1.0.0-rc"));
        assert_eq!(v("1.01.0.0-RC+x").normalized(), "1.1.0-RC");
        assert_eq!(v("1.2.3.4").normalized(), "1.2.3.4");
    }

    #[test]
    fn rejects_what_is_no_version() {
        for text in ["", "1.", "1.2.3.4.5", "v1", "1.*", "[1.0]", "1-", "1-a..b", "2147483648"] {
            assert!(text.parse::<Version>().is_err(), "{text}");
        }
    }
}

//! Version ranges and floating versions.

use std::fmt;
use std::ops::Bound;
use std::str::FromStr;
use std::sync::Arc;

use super::memo::Memo;
use super::{InvalidValue, Version};

/// A set of versions, such as `1.2`, `[1.0,2.0)` or `1.*`. It keeps its spelling.
#[derive(Clone)]
pub struct VersionRange(Arc<Parts>);

struct Parts {
    lower: Bound<Version>,
    upper: Bound<Version>,
    float: Option<Float>,
    text: Box<str>,
}

/// The pattern of a floating version.
#[derive(PartialEq)]
struct Float {
    /// How many leading numbers are fixed.
    fixed: usize,
    /// The start of the prerelease labels that match, if any do.
    label: Option<String>,
}

impl VersionRange {
    fn new(lower: Bound<Version>, upper: Bound<Version>, text: &str) -> Self {
        Self(Arc::new(Parts { lower, upper, float: None, text: text.into() }))
    }

    /// `version` or anything higher, which is what a bare version means.
    pub(crate) fn at_least(version: &Version) -> Self {
        let text = version.as_str();
        text.parse()
            .unwrap_or_else(|_| Self::new(Bound::Included(version.clone()), Bound::Unbounded, text))
    }

    /// Every version.
    pub(crate) fn any() -> Self {
        Self::new(Bound::Unbounded, Bound::Unbounded, "(,)")
    }

    /// The range as it was written.
    pub fn as_str(&self) -> &str {
        &self.0.text
    }

    /// The lower bound, inclusive or not.
    pub(crate) fn min(&self) -> Option<&Version> {
        match &self.0.lower {
            Bound::Included(version) | Bound::Excluded(version) => Some(version),
            Bound::Unbounded => None,
        }
    }

    /// The version that a restore takes without looking at what else a feed has.
    pub(crate) fn lowest(&self) -> Option<&Version> {
        match &self.0.lower {
            Bound::Included(version) if self.0.float.is_none() => Some(version),
            _ => None,
        }
    }

    pub(crate) fn is_floating(&self) -> bool {
        self.0.float.is_some()
    }

    pub(crate) fn has_upper_bound(&self) -> bool {
        self.0.upper != Bound::Unbounded
    }

    pub(crate) fn is_exceeded_by(&self, version: &Version) -> bool {
        match &self.0.upper {
            Bound::Included(upper) => version > upper,
            Bound::Excluded(upper) => version >= upper,
            Bound::Unbounded => false,
        }
    }

    pub(crate) fn contains(&self, version: &Version) -> bool {
        let high_enough = match &self.0.lower {
            Bound::Included(lower) => version >= lower,
            Bound::Excluded(lower) => version > lower,
            Bound::Unbounded => true,
        };
        high_enough && !self.is_exceeded_by(version)
    }

    /// What a restore takes from a feed that has `available`: the highest match of a floating
    /// version, otherwise the lowest version in range.
    pub(crate) fn best_match<'a>(&self, available: &'a [Version]) -> Option<&'a Version> {
        let names_prerelease = [&self.0.lower, &self.0.upper].iter().any(
            |bound| matches!(bound, Bound::Included(v) | Bound::Excluded(v) if v.is_prerelease()),
        );
        let in_range = || {
            available
                .iter()
                .filter(|v| self.contains(v) && (names_prerelease || !v.is_prerelease()))
        };
        in_range().filter(|v| self.floats_to(v)).max().or_else(|| in_range().min())
    }

    fn floats_to(&self, version: &Version) -> bool {
        let (Some(float), Some(min)) = (&self.0.float, self.min()) else { return false };
        let label_matches =
            |start: &String| version.label().to_ascii_lowercase().starts_with(start);
        version.numbers().iter().zip(min.numbers()).take(float.fixed).all(|(a, b)| *a == b)
            && (!version.is_prerelease() || float.label.as_ref().is_some_and(label_matches))
    }

    /// Whether this range starts at or above `farther`, so that preferring it is no downgrade.
    pub(crate) fn starts_at_or_above(&self, farther: &Self) -> bool {
        let (Some(near), Some(far)) = (self.min(), farther.min()) else {
            return self.min().is_none();
        };
        if !self.is_floating() && !farther.is_floating() {
            return near >= far;
        }
        let ((near, near_label), (far, far_label)) = (self.top(near), farther.top(far));
        let shared = near_label.bytes().cmp(far_label.bytes().take(near_label.len()));
        match near.cmp(&far) {
            order if order.is_ne() => order.is_gt(),
            _ => near_label.is_empty() || !far_label.is_empty() && shared.is_ge(),
        }
    }

    /// The highest numbers that the lower bound can float to, and its label.
    fn top(&self, min: &Version) -> ([u32; 4], String) {
        let mut numbers = min.numbers();
        let Some(float) = &self.0.float else { return (numbers, min.label().to_ascii_lowercase()) };
        numbers.iter_mut().skip(float.fixed).for_each(|number| *number = u32::MAX);
        (numbers, float.label.clone().unwrap_or_default())
    }
}

/// Reads a lower bound, which alone may float.
fn parse_lower(text: &str) -> Option<(Version, Option<Float>)> {
    if !text.ends_with('*') {
        return Some((text.parse().ok()?, None));
    }
    let (digits, label) = match text.split_once('-') {
        Some((digits, label)) => (digits, Some(label.strip_suffix('*')?)),
        None => (text, None),
    };
    let (fixed, mut lowest) = match digits.strip_suffix('*') {
        // NuGet puts a zero in the star's place, so `1.1*` floats from 1.10.
        Some(start) if start.is_empty() || start.contains('.') || label.is_some() => {
            (start.matches('.').count(), format!("{start}0"))
        }
        Some(_) => return None,
        None => (4, digits.to_owned()),
    };
    if let Some(label) = label {
        let padding = if label.is_empty() || label.ends_with('.') { "0" } else { "" };
        lowest = format!("{lowest}-{label}{padding}");
    }
    let float = Float { fixed, label: label.map(str::to_ascii_lowercase) };
    Some((lowest.parse().ok()?, Some(float)))
}

fn parse(text: &str) -> Option<Parts> {
    let Some(inner) = text.strip_prefix(['[', '(']) else {
        let (min, float) = parse_lower(text)?;
        let (lower, upper) = (Bound::Included(min), Bound::Unbounded);
        return Some(Parts { lower, upper, float, text: text.into() });
    };
    let inner = inner.strip_suffix([']', ')'])?;
    let (low, high) = inner.split_once(',').unwrap_or((inner, inner));
    let (closed_low, closed_high) = (text.starts_with('['), text.ends_with(']'));
    if inner.trim().is_empty() {
        return None;
    }
    let (min, float) = match low.trim() {
        "" => (None, None),
        low => parse_lower(low).map(|(min, float)| (Some(min), float))?,
    };
    let max = match high.trim() {
        "" => None,
        high => Some(high.parse::<Version>().ok()?),
    };
    if let (Some(min), Some(max)) = (&min, &max)
        && (min > max || min == max && !(closed_low && closed_high))
    {
        return None;
    }
    let bound = |version: Option<Version>, closed: bool| {
        version.map_or(Bound::Unbounded, if closed { Bound::Included } else { Bound::Excluded })
    };
    let (lower, upper) = (bound(min, closed_low), bound(max, closed_high));
    Some(Parts { lower, upper, float, text: text.into() })
}

impl FromStr for VersionRange {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        thread_local!(static RANGES: Memo<String, VersionRange> = Memo::default());
        let text = text.trim();
        RANGES
            .with(|ranges| ranges.get(text, || Some(Self(Arc::new(parse(text)?)))))
            .ok_or_else(|| InvalidValue::new("version range", text))
    }
}

impl PartialEq for VersionRange {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        Arc::ptr_eq(a, b) || a.lower == b.lower && a.upper == b.upper && a.float == b.float
    }
}

impl Eq for VersionRange {}

impl fmt::Display for VersionRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for VersionRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn best(range: &str) -> Option<String> {
        let feed = ["1.0.0", "1.1.0-beta1", "1.1.0-beta2", "1.1.0", "1.2.0-rc", "2.0.0", "3.0.0-a"];
        let feed: Vec<Version> = feed.iter().map(|v| v.parse().unwrap()).collect();
        range.parse::<VersionRange>().unwrap().best_match(&feed).map(Version::to_string)
    }

    #[test]
    fn picks_like_a_restore() {
        for (range, expected) in [
            ("0.5", "1.0.0"),
            ("(1.0,)", "1.1.0"),
            ("(,2.0]", "1.0.0"),
            ("[2.0]", "2.0.0"),
            ("1.1.0-alpha", "1.1.0-beta1"),
            ("*", "2.0.0"),
            ("1.*", "1.1.0"),
            ("0.*", "1.0.0"),
            ("1.2.0-*", "1.2.0-rc"),
            ("1.1.0-beta*", "1.1.0"),
            ("1.*-*", "1.2.0-rc"),
            ("*-*", "3.0.0-a"),
            ("[1.*, 1.1)", "1.0.0"),
        ] {
            assert_eq!(best(range).as_deref(), Some(expected), "{range}");
        }
        assert_eq!(best("2.5"), None);
    }

    #[test]
    fn a_star_inside_a_number_is_a_last_digit() {
        let feed: Vec<Version> =
            ["1.1.0", "1.10.0", "1.20.0", "2.0.0"].map(|v| v.parse().unwrap()).into();
        for text in ["1.1*", "1.1*-*"] {
            let range: VersionRange = text.parse().unwrap();
            assert_eq!(range.best_match(&feed), Some(&feed[2]), "{text}");
            assert!(!range.contains(&feed[0]) && range.contains(&feed[1]), "{text}");
        }
    }

    #[test]
    fn rejects_what_is_no_range() {
        for text in ["", "[]", "(1.0)", "[2,1]", "[1,2,3]", "[1.0", "1*", "1.*.2", "[1,2.*]"] {
            assert!(text.parse::<VersionRange>().is_err(), "{text}");
        }
    }
}

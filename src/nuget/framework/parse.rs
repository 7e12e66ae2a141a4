//! Reads framework names, short (`net40-client`) and long (`.NETFramework,Version=v4.0`).

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Family, Framework, Key, Numbers, portable};

const MAX_KNOWN: usize = 1024;

thread_local! {
    /// The same few names recur in every package, and each framework remembers what it can use.
    static KNOWN: RefCell<FxHashMap<String, Framework>> = RefCell::default();
}

impl Framework {
    /// Reads any spelling. As in NuGet, an unknown name is a framework that nothing can use.
    pub fn parse(name: &str) -> Self {
        let name = name.trim();
        KNOWN.with_borrow(|known| known.get(name).cloned()).unwrap_or_else(|| {
            let parsed = if name.contains(',') { parse_long(name) } else { parse_short(name) };
            let framework = parsed.unwrap_or_else(|| Self::new(Family::Unsupported, [0; 4]));
            if KNOWN.with_borrow(|known| known.len() < MAX_KNOWN) {
                KNOWN.with_borrow_mut(|known| known.insert(name.to_owned(), framework.clone()));
            }
            framework
        })
    }

    /// From MSBuild's three properties, such as `.NETPortable`, `v4.5` and `Profile259`.
    pub fn from_moniker(identifier: &str, version: &str, profile: &str) -> Option<Self> {
        let version = dotted(version.trim().trim_start_matches(['v', 'V']))?;
        with_profile(Family::named(identifier.trim())?, version, profile.trim())
    }
}

fn dotted(text: &str) -> Option<Numbers> {
    let mut numbers = [0; 4];
    for (index, part) in text.split('.').enumerate().filter(|_| !text.is_empty()) {
        *numbers.get_mut(index)? = part.parse().ok()?;
    }
    Some(numbers)
}

/// Without dots, each digit is one number.
pub(super) fn compact(text: &str) -> Option<Numbers> {
    if text.contains('.') {
        return dotted(text);
    }
    let mut numbers = [0; 4];
    for (number, digit) in numbers.iter_mut().zip(text.chars()) {
        *number = digit.to_digit(10)?;
    }
    Some(numbers)
}

fn parse_long(name: &str) -> Option<Framework> {
    let part = |wanted: &str| {
        let mut pairs = name.split(',').filter_map(|part| part.split_once('='));
        pairs.find(|(key, _)| key.trim().eq_ignore_ascii_case(wanted)).map_or("", |pair| pair.1)
    };
    Framework::from_moniker(name.split(',').next()?, part("version"), part("profile"))
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_alphabetic() && c != '.').unwrap_or(text.len()))
}

fn parse_short(name: &str) -> Option<Framework> {
    let name = percent_encoding::percent_decode_str(name).decode_utf8().ok()?;
    if let "45" | "4.5" | "40" | "4.0" | "4" | "35" | "3.5" | "20" | "2.0" | "2" = &*name {
        return Some(Framework::new(Family::Net, compact(&name)?));
    }
    let (word, rest) = split_word(&name);
    let (digits, profile) = rest.split_once('-').unwrap_or((rest, ""));
    let allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '.' | '+' | '-');
    if rest.ends_with('-') || !profile.chars().all(allowed) {
        return None;
    }
    let (family, mut version) = (Family::named(word)?, compact(digits)?);
    if matches!(family, Family::Net | Family::NetCoreApp) && version[0] >= 5 {
        let (platform, platform_version) = split_word(profile);
        let key = Key {
            platform: platform.to_ascii_lowercase(),
            platform_version: dotted(platform_version)?,
            ..Key::new(Family::NetCoreApp, version, "")
        };
        return Some(Framework::from_key(key, Vec::new()));
    }
    if family == Family::DotNet && version == [0; 4] {
        version = [5, 0, 0, 0];
    }
    with_profile(family, version, profile)
}

fn with_profile(family: Family, version: Numbers, profile: &str) -> Option<Framework> {
    let profile = profile.to_ascii_lowercase();
    let profile = match (family, profile.as_str()) {
        (Family::Portable, _) => return portable::parse(version, &profile),
        (Family::Net, "full") => "",
        (Family::Net, "cf") => "compactframework",
        (Family::Silverlight, "wp") => "windowsphone",
        (Family::Silverlight, "wp71") => "windowsphone71",
        (_, profile) => profile,
    };
    Some(Framework::from_key(Key::new(family, version, profile), Vec::new()))
}

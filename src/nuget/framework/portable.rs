//! Portable class library profiles.

use std::sync::LazyLock;

use super::{Family, Framework, Key, Numbers};

/// Number, members, whether Xamarin's frameworks are optional members, and the minor version of
/// the .NET Standard 1.x that the profile supports.
const TABLE: [(u32, &str, bool, Option<u32>); 44] = [
    (2, "net40+win8+sl4+wp7", false, None),
    (3, "net40+sl4", false, None),
    (4, "net45+sl4+win8+wp7", false, None),
    (5, "net40+win8", true, None),
    (6, "net403+win8", true, None),
    (7, "net45+win8", true, Some(1)),
    (14, "net40+sl5", true, None),
    (18, "net403+sl4", false, None),
    (19, "net403+sl5", true, None),
    (23, "net45+sl4", false, None),
    (24, "net45+sl5", true, None),
    (31, "win81+wp81", false, Some(0)),
    (32, "win81+wpa81", false, Some(2)),
    (36, "net40+sl4+win8+wp8", false, None),
    (37, "net40+sl5+win8", true, None),
    (41, "net403+sl4+win8", false, None),
    (42, "net403+sl5+win8", true, None),
    (44, "net451+win81", true, Some(2)),
    (46, "net45+sl4+win8", false, None),
    (47, "net45+sl5+win8", true, None),
    (49, "net45+wp8", true, Some(0)),
    (78, "net45+win8+wp8", true, Some(0)),
    (84, "wp81+wpa81", false, Some(0)),
    (88, "net40+sl4+win8+wp75", false, None),
    (92, "net40+win8+wpa81", true, None),
    (95, "net403+sl4+win8+wp7", false, None),
    (96, "net403+sl4+win8+wp75", false, None),
    (102, "net403+win8+wpa81", true, None),
    (104, "net45+sl4+win8+wp75", false, None),
    (111, "net45+win8+wpa81", true, Some(1)),
    (136, "net40+sl5+win8+wp8", true, None),
    (143, "net403+sl4+win8+wp8", false, None),
    (147, "net403+sl5+win8+wp8", true, None),
    (151, "net451+win81+wpa81", true, Some(2)),
    (154, "net45+sl4+win8+wp8", false, None),
    (157, "win81+wp81+wpa81", false, Some(0)),
    (158, "net45+sl5+win8+wp8", true, None),
    (225, "net40+sl5+win8+wpa81", true, None),
    (240, "net403+sl5+win8+wpa81", false, None),
    (255, "net45+sl5+win8+wpa81", true, None),
    (259, "net45+win8+wpa81+wp8", true, Some(0)),
    (328, "net40+sl5+win8+wpa81+wp8", true, None),
    (336, "net403+sl5+win8+wpa81+wp8", true, None),
    (344, "net45+sl5+win8+wpa81+wp8", true, None),
];

const XAMARIN: [Family; 6] = [
    Family::MonoAndroid,
    Family::MonoTouch,
    Family::XamarinIos,
    Family::XamarinMac,
    Family::XamarinWatchos,
    Family::XamarinTvos,
];

/// No real folder name comes close, and matching is quadratic.
const MAX_MEMBERS: usize = 32;

struct Profile {
    name: String,
    members: Vec<Framework>,
    xamarin: bool,
    standard: Option<u32>,
}

static PROFILES: LazyLock<Vec<Profile>> = LazyLock::new(|| {
    let profile = |(number, members, xamarin, standard): (u32, &str, _, _)| Profile {
        name: format!("profile{number}"),
        members: members.split('+').map(Framework::parse).collect(),
        xamarin,
        standard,
    };
    TABLE.into_iter().map(profile).collect()
});

fn numbered(name: &str) -> Option<&'static Profile> {
    name.starts_with("profile").then(|| PROFILES.iter().find(|profile| profile.name == name))?
}

impl Profile {
    fn spans(&self, members: &[Framework]) -> bool {
        let same = |a: &Framework, b: &Framework| a.names().contains(&b.0.key);
        let required =
            || members.iter().filter(|m| !(self.xamarin && XAMARIN.contains(&m.family())));
        required().all(|member| self.members.iter().any(|own| same(own, member)))
            && self.members.iter().all(|own| required().any(|member| same(own, member)))
    }
}

/// Reads `profile259` or `net45+win8`, and gives a list its profile number if it has one.
pub(super) fn parse(version: Numbers, profile: &str) -> Option<Framework> {
    let build = |name: &str, members| {
        Framework::from_key(Key::new(Family::Portable, version, name), members)
    };
    if let Some(known) = numbered(profile) {
        return Some(build(profile, known.members.clone()));
    }
    if profile.is_empty()
        || profile.contains(['-', ','])
        || profile.split('+').count() > MAX_MEMBERS
    {
        return None;
    }
    let members: Vec<_> =
        profile.split('+').filter(|m| !m.is_empty()).map(Framework::parse).collect();
    Some(match PROFILES.iter().find(|known| known.spans(&members)) {
        Some(known) => build(&known.name, known.members.clone()),
        None => build(profile, members),
    })
}

impl Framework {
    /// The members of a portable profile, with the optional ones.
    pub(super) fn all_members(&self) -> Vec<Framework> {
        let xamarin = numbered(&self.0.key.profile).is_some_and(|profile| profile.xamarin);
        let optional = XAMARIN.iter().filter(|_| xamarin).map(|f| Framework::new(*f, [0; 4]));
        self.0.members.iter().cloned().chain(optional).collect()
    }
}

/// The highest .NET Standard that a profile supports.
pub(super) fn standard(profile: &str) -> Option<Numbers> {
    Some([1, numbered(profile)?.standard?, 0, 0])
}

//! Which frameworks a project can use assets from.

use super::Family::{self, *};
use super::{Framework, Key, Numbers, portable};

/// A framework in a table: family, the version's first three numbers, and profile.
type Row = (Family, [u32; 3], &'static str);

/// Each row lists names of one and the same framework.
const EQUIVALENT: &[&[Row]] = &[
    &[(Uap, [0, 0, 0], ""), (Uap, [10, 0, 0], "")],
    &[
        (Windows, [0, 0, 0], ""),
        (Windows, [8, 0, 0], ""),
        (NetCore, [0, 0, 0], ""),
        (NetCore, [4, 5, 0], ""),
        (WinRt, [0, 0, 0], ""),
        (WinRt, [4, 5, 0], ""),
    ],
    &[(Windows, [8, 1, 0], ""), (NetCore, [4, 5, 1], "")],
    &[
        (WindowsPhone, [0, 0, 0], ""),
        (WindowsPhone, [7, 0, 0], ""),
        (Silverlight, [3, 0, 0], "windowsphone"),
    ],
    &[(WindowsPhone, [7, 1, 0], ""), (Silverlight, [4, 0, 0], "windowsphone71")],
    &[(WindowsPhone, [8, 0, 0], ""), (Silverlight, [8, 0, 0], "windowsphone")],
    &[(WindowsPhone, [8, 1, 0], ""), (Silverlight, [8, 1, 0], "windowsphone")],
    &[(WindowsPhoneApp, [0, 0, 0], ""), (WindowsPhoneApp, [8, 1, 0], "")],
    &[(Tizen, [0, 0, 0], ""), (Tizen, [3, 0, 0], "")],
    &[(Dnx, [0, 0, 0], ""), (Dnx, [4, 5, 0], ""), (AspNet, [0, 0, 0], ""), (AspNet, [5, 0, 0], "")],
    &[
        (DnxCore, [0, 0, 0], ""),
        (DnxCore, [5, 0, 0], ""),
        (AspNetCore, [0, 0, 0], ""),
        (AspNetCore, [5, 0, 0], ""),
    ],
    &[(DotNet, [0, 0, 0], ""), (DotNet, [5, 0, 0], "")],
];

/// From this version on, a family supports this .NET Standard and this `dotnet5.x` generation.
type Standard = (Family, [u32; 3], [u32; 2], Option<u32>);

const STANDARDS: &[Standard] = &[
    (Net, [4, 5, 0], [1, 1], Some(2)),
    (Net, [4, 5, 1], [1, 2], Some(3)),
    (Net, [4, 6, 0], [1, 3], Some(4)),
    (Net, [4, 6, 1], [2, 0], Some(5)),
    (Net, [4, 6, 2], [2, 0], Some(6)),
    (NetCoreApp, [1, 0, 0], [1, 6], None),
    (NetCoreApp, [1, 1, 0], [1, 7], None),
    (NetCoreApp, [2, 0, 0], [2, 0], None),
    (NetCoreApp, [3, 0, 0], [2, 1], None),
    (NetCore, [4, 5, 0], [1, 1], Some(2)),
    (NetCore, [4, 5, 1], [1, 2], Some(3)),
    (NetCore, [5, 0, 0], [1, 4], Some(5)),
    (Uap, [0, 0, 0], [1, 4], Some(5)),
    (Uap, [10, 0, 15064], [2, 0], None),
    (WindowsPhone, [8, 0, 0], [1, 0], Some(1)),
    (WindowsPhoneApp, [8, 1, 0], [1, 2], Some(3)),
    (DnxCore, [0, 0, 0], [1, 5], Some(6)),
    (Tizen, [3, 0, 0], [1, 6], None),
    (Tizen, [4, 0, 0], [2, 0], None),
    (Tizen, [6, 0, 0], [2, 1], None),
];

fn widen([a, b, c]: [u32; 3]) -> Numbers {
    [a, b, c, 0]
}

fn key((family, version, profile): &Row) -> Key {
    Key::new(*family, widen(*version), profile)
}

/// Everything that `step` reaches from `start`, and `start` itself.
fn closure(start: &Key, step: impl Fn(&Key) -> Vec<Key>) -> Vec<Key> {
    let (mut found, mut next) = (vec![start.clone()], 0);
    while let Some(current) = found.get(next) {
        for other in step(current) {
            if !found.contains(&other) {
                found.push(other);
            }
        }
        next += 1;
    }
    found
}

impl Key {
    /// The other names of this framework, and of its lower versions if `or_lower`.
    fn synonyms(&self, or_lower: bool) -> Vec<Key> {
        let is_self = |(family, version, profile): &Row| {
            let version = widen(*version);
            (*family, *profile) == (self.family, self.profile.as_str())
                && (version == self.version || or_lower && version < self.version)
        };
        let rows = EQUIVALENT.iter().filter(|rows| rows.iter().any(is_self));
        let twin = match (self.family, self.profile.as_str()) {
            (Net, "") => Some("client"),
            (Net, "client") => Some(""),
            (Silverlight | WindowsPhone, "windowsphone") => Some("windowsphone71"),
            (Silverlight | WindowsPhone, "windowsphone71") => Some("windowsphone"),
            _ => None,
        };
        let twin = twin.map(|profile| Key::new(self.family, self.version, profile));
        rows.flat_map(|rows| rows.iter().map(key)).chain(twin).collect()
    }

    /// The other families that this framework can use directly, each at its highest version.
    fn supported(&self) -> Vec<Key> {
        let mut found = self.synonyms(true);
        let mut add = |family, version| found.push(Key::new(family, version, ""));
        if let Some(standard) = portable::standard(&self.profile) {
            add(NetStandard, standard);
        }
        if !self.profile.is_empty() {
            return found;
        }
        for (family, from, [major, minor], generation) in STANDARDS {
            if *family == self.family && self.version >= widen(*from) {
                add(NetStandard, [*major, *minor, 0, 0]);
                generation.iter().for_each(|generation| add(DotNet, [5, *generation, 0, 0]));
            }
        }
        match self.family {
            Dnx => add(Net, self.version),
            DnxCore => add(DotNet, self.version),
            NetStandardApp => add(NetStandard, self.version),
            Windows => add(WinRt, [4, 5, 0, 0]),
            Uap => {
                add(Windows, [8, 1, 0, 0]);
                add(WindowsPhoneApp, [8, 1, 0, 0]);
                add(NetCore, [5, 0, 0, 0]);
            }
            MonoAndroid | MonoTouch | MonoMac | XamarinIos | XamarinMac | XamarinTvos
            | XamarinWatchos => {
                add(NetStandard, [2, 1, 0, 0]);
                add(DotNet, [5, 6, 0, 0]);
            }
            XamarinPs3 | XamarinPs4 | XamarinPsVita | XamarinXbox360 | XamarinXboxOne => {
                add(NetStandard, [2, 0, 0, 0]);
                add(DotNet, [5, 6, 0, 0]);
            }
            _ => {}
        }
        found
    }

    fn covers(&self, other: &Key) -> bool {
        let platform = other.platform.is_empty()
            || other.platform == self.platform && other.platform_version <= self.platform_version;
        other.family == self.family
            && other.version <= self.version
            && other.profile == self.profile
            && platform
    }
}

impl Framework {
    /// This framework under all its names.
    pub(super) fn names(&self) -> &[Key] {
        self.0.names.get_or_init(|| closure(&self.0.key, |key| key.synonyms(false)))
    }

    /// Whether a project for this framework can use assets made for `candidate`.
    pub fn accepts(&self, candidate: &Framework) -> bool {
        match (self.family(), candidate.family()) {
            _ if self == candidate => true,
            (Any, _) | (_, Any) => true,
            (Unsupported, _) | (_, Unsupported) => false,
            (_, Agnostic) => true,
            (own, Portable) => {
                let offered = candidate.all_members();
                let needed = match own {
                    Portable => self.0.members.as_slice(),
                    _ => std::slice::from_ref(self),
                };
                needed.len() <= offered.len()
                    && needed.iter().all(|member| offered.iter().any(|o| member.accepts(o)))
            }
            _ => {
                let reach = self.0.reach.get_or_init(|| closure(&self.0.key, Key::supported));
                candidate.names().iter().any(|name| reach.iter().any(|own| own.covers(name)))
            }
        }
    }
}

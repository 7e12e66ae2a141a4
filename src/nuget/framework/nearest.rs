//! Chooses among the frameworks that a project could use.

use std::cmp::{Ordering, Reverse};

use super::{Family, Framework};

/// Keeps the frameworks that are `preferred`, unless that leaves none.
fn prefer(frameworks: &mut Vec<&Framework>, preferred: impl Fn(&Framework) -> bool) {
    if frameworks.iter().any(|framework| preferred(framework)) {
        frameworks.retain(|framework| preferred(framework));
    }
}

/// Drops each framework that another one can use, which makes the other the more specific.
fn most_specific<'a>(frameworks: &[&'a Framework]) -> Vec<&'a Framework> {
    let is_outdone = |x: &Framework, y: &Framework| {
        let unversioned =
            x.family() == y.family() && x.version() == [0; 4] && y.version() != [0; 4];
        x != y && y.accepts(x) && (!x.accepts(y) || unversioned)
    };
    frameworks.iter().copied().filter(|x| !frameworks.iter().any(|y| is_outdone(x, y))).collect()
}

/// Fewer members win, then higher versions of the shared ones, then the name.
fn compare_portable(a: &Framework, b: &Framework) -> Ordering {
    let version = |of: &Framework, family| {
        of.0.members.iter().find(|member| member.family() == family).map(Framework::version)
    };
    let higher = |family| Some(version(b, family)?.cmp(&version(a, family)?));
    let votes: i32 = a.0.members.iter().filter_map(|m| higher(m.family())).map(|o| o as i32).sum();
    (a.0.members.len().cmp(&b.0.members.len()))
        .then(votes.cmp(&0))
        .then(higher(Family::Net).unwrap_or(Ordering::Equal))
        .then_with(|| a.to_string().cmp(&b.to_string()))
}

/// The last tie-break: NuGet's fixed order of families.
fn precedence(framework: &Framework) -> impl Ord + use<> {
    use Family::*;
    let family = framework.family();
    let packages = framework.is_package_based() && family != NetCore;
    let order = match packages {
        true => [NetCoreApp, NetStandardApp, NetStandard, DotNet],
        false => [Net, NetCore, Windows, WindowsPhoneApp],
    };
    let rank = order.iter().position(|listed| *listed == family).unwrap_or(order.len());
    (packages, rank, Reverse((family.long_name().to_ascii_uppercase(), framework.0.key.clone())))
}

impl Framework {
    /// The candidate whose assets NuGet gives to a project for this framework.
    pub fn nearest<'a>(&self, candidates: impl IntoIterator<Item = &'a Self>) -> Option<&'a Self> {
        let mut usable: Vec<&Self> = Vec::new();
        for candidate in candidates {
            if candidate == self {
                return Some(candidate);
            }
            if !usable.contains(&candidate) && self.accepts(candidate) {
                usable.push(candidate);
            }
        }
        prefer(&mut usable, |f| f.family() != Family::Any);
        let mut best = most_specific(&usable);
        prefer(&mut best, |f| f.family() == self.family());
        prefer(&mut best, |f| !f.is_portable());
        if best.len() > 1 && best.iter().all(|f| f.is_portable()) {
            return self.nearest_portable(&best);
        }
        if !self.is_package_based() {
            prefer(&mut best, |f| !f.is_package_based());
        }
        prefer(&mut best, |f| f.family() == self.family() && f.0.key.profile == self.0.key.profile);
        prefer(&mut best, |f| f.0.key.profile.is_empty());
        best.into_iter().min_by_key(|f| precedence(f))
    }

    /// The profile that holds the nearest framework for the most of our own members.
    fn nearest_portable<'a>(&self, profiles: &[&'a Self]) -> Option<&'a Self> {
        let members: Vec<Vec<Self>> = profiles.iter().map(|p| p.all_members()).collect();
        let own = if self.is_portable() { self.all_members() } else { vec![self.clone()] };
        let nearest: Vec<_> =
            own.iter().filter_map(|m| m.nearest(members.iter().flatten())).collect();
        let score = |members: &[Self]| nearest.iter().filter(|n| members.contains(n)).count();
        let top = members.iter().map(|members| score(members)).max()?;
        let tied = profiles.iter().zip(&members).filter(|(_, members)| score(members) == top);
        tied.map(|(profile, _)| *profile).min_by(|a, b| compare_portable(a, b))
    }

    /// The first group for the nearest framework.
    pub fn nearest_group<'a, T>(&self, groups: &'a [(Self, T)]) -> Option<&'a (Self, T)> {
        let nearest = self.nearest(groups.iter().map(|(framework, _)| framework))?;
        groups.iter().find(|(framework, _)| framework == nearest)
    }
}

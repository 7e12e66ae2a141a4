//! How two packages differ. What either side does not know is no difference.

use std::collections::BTreeSet;

use super::dependencies::{self, Drift, Groups};
use super::files::Files;
use super::{FIELDS, Packed};
use crate::build::Change;
use crate::catalog::Catalog;
use crate::nuget::{Framework, PackageId, Target};
use crate::workspace::paths;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Difference {
    /// A field with its old and its new text. Either may be empty.
    Field(&'static str, String, String),
    Dependency(PackageId, Drift),
    /// Users on this framework had dependencies, and now find no group.
    Group(Framework),
    FrameworkAssembly(String, Change),
    File(String, Change),
}

pub fn differences(catalog: &Catalog, old: &Packed, new: &Packed) -> Vec<Difference> {
    let mut found = Vec::new();
    for (name, _) in FIELDS {
        let text =
            |packed: &Packed| packed.fields.get(name).cloned().unwrap_or(Some(String::new()));
        if let Some((before, after)) = text(old).zip(text(new)).filter(|(a, b)| a != b) {
            found.push(Difference::Field(name, before, after));
        }
    }
    found.extend(
        new.dependencies.iter().flat_map(|groups| dependency_differences(catalog, old, groups)),
    );
    for (one, other, change) in [(old, new, Change::Lost), (new, old, Change::Gained)] {
        // Every project gets System.Core anyway.
        let lone = one.framework_assemblies.iter().filter(|(key, _)| {
            !other.framework_assemblies.contains_key(*key) && *key != "system.core"
        });
        found.extend(lone.map(|(_, name)| Difference::FrameworkAssembly(name.clone(), change)));
    }
    found.extend(file_differences(&old.files, &new.files));
    found
}

/// For each framework that the old package served, and each that the new one has a group for.
pub fn dependency_differences(catalog: &Catalog, old: &Packed, new: &Groups) -> Vec<Difference> {
    let Some(groups) = &old.dependencies else { return Vec::new() };
    let named = groups.iter().chain(new).map(|(own, _)| own.clone());
    let frameworks = old.files.frameworks().into_iter().chain(named);
    let mut found = Vec::new();
    for framework in frameworks.filter(|own| *own != Framework::any()) {
        let before = framework.nearest_group(groups).map_or(&[][..], |(_, needs)| needs);
        let own: Vec<Difference> = match framework.nearest_group(new) {
            None if before.is_empty() => Vec::new(),
            None => vec![Difference::Group(framework)],
            Some((_, after)) => {
                let drifts =
                    dependencies::compare(catalog, &Target::from(framework), before, after);
                drifts.into_iter().map(|(id, drift)| Difference::Dependency(id, drift)).collect()
            }
        };
        for difference in own {
            if !found.contains(&difference) {
                found.push(difference);
            }
        }
    }
    found
}

fn file_differences(old: &Files, new: &Files) -> Vec<Difference> {
    let keys: BTreeSet<&String> = old.all.keys().chain(new.all.keys()).collect();
    let each = keys.into_iter().filter_map(|key| {
        let (file, change) = match (old.all.get(key), new.all.get(key)) {
            (Some(file), None) if !new.is_partial => (file, Change::Lost),
            (None, Some(file)) if !old.is_partial => (file, Change::Gained),
            (Some(before), Some(after)) => {
                let sources = before.source.as_deref().zip(after.source.as_deref());
                let is_other = sources.is_some_and(|(a, b)| paths::key(a) != paths::key(b));
                (is_other || before.usage != after.usage).then_some((after, Change::Changed))?
            }
            _ => return None,
        };
        Some(Difference::File(file.path.clone(), change))
    });
    each.collect()
}

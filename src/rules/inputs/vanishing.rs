//! The packages that stop being restored to the packages folder.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::draft::View;
use crate::nuget::{PackageId, Version};

pub struct Vanishing<'a>(FxHashMap<&'a PackageId, Vec<&'a Version>>);

impl<'a> Vanishing<'a> {
    pub fn of(view: View<'a>) -> Self {
        let installed = |is_converted: bool| {
            let flat =
                view.projects().filter(move |p| p.is_flat() && p.is_converted() == is_converted);
            flat.flat_map(|project| &project.now.dependencies)
                .filter(|d| d.is_written())
                .filter_map(|d| Some((&d.id, d.version()?)))
                .collect::<FxHashSet<_>>()
        };
        let mut versions: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (id, version) in installed(true).difference(&installed(false)) {
            versions.entry(*id).or_default().push(*version);
        }
        Self(versions)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether this package, at this version or at any, leaves the packages folder.
    pub fn contains(&self, id: &PackageId, version: Option<&Version>) -> bool {
        self.0
            .get(id)
            .is_some_and(|versions| version.is_none_or(|version| versions.contains(&version)))
    }
}

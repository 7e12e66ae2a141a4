//! The packages that stop being restored to the packages folder.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::draft::View;
use crate::nuget::{PackageId, Version};

pub struct Vanishing<'a> {
    gone: FxHashMap<&'a PackageId, Vec<&'a Version>>,
    staying: FxHashSet<(&'a PackageId, &'a Version)>,
}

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
        let (mut gone, staying) = (FxHashMap::<_, Vec<_>>::default(), installed(false));
        for (id, version) in installed(true).difference(&staying) {
            gone.entry(*id).or_default().push(*version);
        }
        Self { gone, staying }
    }

    pub fn is_empty(&self) -> bool {
        self.gone.is_empty()
    }

    /// Whether this package, at this version or at any, leaves the packages folder.
    pub fn contains(&self, id: &PackageId, version: Option<&Version>) -> bool {
        self.gone
            .get(id)
            .is_some_and(|versions| version.is_none_or(|version| versions.contains(&version)))
    }

    /// The packages that leave, in no order.
    pub fn packages(&self) -> impl Iterator<Item = (&'a PackageId, &'a Version)> {
        self.gone.iter().flat_map(|(id, versions)| versions.iter().map(|version| (*id, *version)))
    }

    /// The packages of the projects that keep packages.config, in no order.
    pub fn staying(&self) -> impl Iterator<Item = (&'a PackageId, &'a Version)> {
        self.staying.iter().copied()
    }
}

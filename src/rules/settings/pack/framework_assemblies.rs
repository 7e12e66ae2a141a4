//! Pack lists each framework assembly that the project references, and users' projects gain it.

use crate::draft::{Amendments, Edit};
use crate::graph::Project;
use crate::msbuild::{self, Layout};
use crate::packed::{self, Packed};

/// Keeps out those that the old package did not list.
pub fn apply(project: &Project, old: &Packed, amendments: &mut Amendments) {
    for reference in project.document.iter().flat_map(|file| Layout::of(file).items("Reference")) {
        let include = reference.value("Include").unwrap_or_default();
        let is_unlisted = packed::framework_assembly(&include).is_some_and(|name| {
            !name.is_empty() && !old.framework_assemblies.contains_key(&name.to_lowercase())
        });
        if is_unlisted
            && ["HintPath", "Pack"].iter().all(|name| msbuild::metadata(reference, name).is_none())
        {
            amendments.edits.push(Edit::Attribute {
                element: reference.id,
                name: "Pack",
                value: "false".into(),
            });
        }
    }
}

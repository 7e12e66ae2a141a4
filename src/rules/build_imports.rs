//! The handover of one package's props and targets, and of the checks that guard them.

use super::Handover;
use crate::graph::{PackageUse, Role};
use crate::nuget::{Assets, file_name};
use crate::text::list;

pub fn apply(handover: &mut Handover) {
    handover.supersede(&handover.with_role(|role| *role == Role::Guard));
    let all = handover.with_role(|role| *role == Role::Import);
    let (automatic, others): (Vec<&PackageUse>, Vec<&PackageUse>) =
        all.iter().copied().partition(|found| handover.is_automatic_import(found));
    let selection = handover.known.map(|(_, selection)| selection);
    let is_imported = |path: &&String| {
        automatic.iter().any(|found| file_name(&found.inner).eq_ignore_ascii_case(file_name(path)))
    };
    let offered = selection
        .into_iter()
        .flat_map(|selection| selection.build.iter().chain(&selection.build_transitive));
    let extra =
        offered.filter(|path| !is_imported(path) && !handover.has_strays).collect::<Vec<_>>();
    let reason = if automatic.iter().any(|found| found.condition != handover.dependency.condition) {
        "the import has a condition".to_owned()
    } else if !extra.is_empty() {
        format!("restore would import {}, which the project did not", list(extra, 2))
    } else {
        handover.supersede(&automatic);
        return handover.keep(&others, "restore does not import");
    };
    let transitive = selection.is_some_and(|selection| !selection.build_transitive.is_empty());
    handover.exclude(
        if transitive { Assets::BUILD | Assets::BUILD_TRANSITIVE } else { Assets::BUILD },
        &all,
        &reason,
    );
}

//! WPF compiles markup in a temporary project, which restore's imports do not reach.

use std::collections::BTreeSet;

use super::Outcome;
use crate::draft::Drafted;
use crate::finding::{Code, Finding};
use crate::graph::{Role, Traits};
use crate::msbuild::Layout;
use crate::text::list;

pub fn review(_: &Outcome, project: Drafted) -> Vec<Finding> {
    let finding = project.starts_resolving().then(|| wpf(project)).flatten();
    finding.into_iter().map(|finding| finding.in_file(&project.path)).collect()
}

fn wpf(project: Drafted) -> Option<Finding> {
    let layout =
        Layout::of(project.document.as_ref().filter(|_| project.traits.contains(Traits::WPF))?);
    layout.items("Page").chain(layout.items("ApplicationDefinition")).next()?;
    let packages: BTreeSet<_> = project
        .handed_over()
        .filter(|found| found.role == Role::Import)
        .map(|found| &found.id)
        .collect();
    let message =
        format!("WPF's temporary project does not see the build files of {}", list(&packages, 4));
    (!packages.is_empty()).then(|| {
        Finding::warning(Code::WpfBuildAssets, message)
            .advise("rebuild once; it matters only if they add source files or references")
    })
}

//! The handover of one package's analyzers.

use super::Handover;
use crate::finding::{Aspects, Code, Finding};
use crate::graph::{PackageUse, Role};
use crate::nuget::file_name;
use crate::text::{list, strip_prefix_ignore_case};

/// The old-style build loads every analyzer in the graph, whatever the asset flags say.
pub fn apply(handover: &mut Handover) {
    let all = handover.with_role(|role| *role == Role::Analyzer);
    let (loaded, others): (Vec<&PackageUse>, Vec<&PackageUse>) = all
        .iter()
        .copied()
        .partition(|found| strip_prefix_ignore_case(&found.inner, "analyzers/").is_some());
    let offered = handover
        .known
        .map(|(package, _)| package.analyzers(handover.project.language()))
        .unwrap_or_default();
    let is_loaded = |path: &&str| {
        loaded.iter().any(|found| file_name(&found.inner).eq_ignore_ascii_case(file_name(path)))
    };
    let conditional = loaded
        .iter()
        .filter(|found| found.condition != handover.dependency.condition)
        .map(|found| found.inner.as_str());
    let new = offered
        .into_iter()
        .filter(|path| !is_loaded(path) && !handover.has_strays)
        .chain(conditional);
    let new = list(new.map(file_name), 3);
    if !new.is_empty() {
        let finding = Finding::warning(
            Code::AddedAnalyzer,
            format!("every build will now load {new} from {}", handover.dependency.id),
        );
        handover.report(
            finding
                .explaining(Aspects::ANALYZERS)
                .advise("build once, and silence or fix the diagnostics that are new"),
            None,
        );
    }
    handover.supersede(&loaded);
    handover.keep(&others, "restore does not load");
}

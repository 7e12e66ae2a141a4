//! Keeps solutions true: an xproj becomes its csproj, and a deleted file loses its entry.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::change::FileChange;
use crate::draft::View;
use crate::text::{Edits, Source, SyntaxError};
use crate::workspace::{MemberKind, Solution, Workspace, paths};

/// The project type of an SDK-style C# project.
const SDK_CSHARP: &str = "9A19103F-16F7-4668-BE54-9A1E7A4F7556";

pub fn changes(
    workspace: &Workspace,
    view: View,
    obsolete: &[Arc<Source>],
) -> Result<Vec<FileChange>, SyntaxError> {
    let converted = view.projects().filter(|project| project.is_converted());
    let renamed: FxHashMap<String, &str> = converted
        .filter_map(|p| Some((paths::key(&p.path), paths::name(&p.now.build.as_ref()?.path))))
        .collect();
    let deleted: FxHashSet<String> = obsolete.iter().map(|file| paths::key(&file.path)).collect();
    let mut changes = Vec::new();
    for solution in workspace
        .solutions
        .iter()
        .filter(|solution| workspace.scope.holds(&workspace.disk, &solution.source.path))
    {
        let (source, mut edits, mut is_changed) = (&solution.source, Edits::default(), false);
        for member in solution.members.iter().filter(|member| {
            !member.span.is_empty() && (member.kind == MemberKind::File || !renamed.is_empty())
        }) {
            let key = paths::key(&member.path);
            if let Some(name) = renamed.get(&key).filter(|_| member.kind == MemberKind::Project) {
                let start = source
                    .slice(member.span.clone())
                    .rfind(['\\', '/'])
                    .map_or(0, |slash| slash + 1);
                edits.replace(member.span.start + start..member.span.end, *name);
                member.type_span.iter().for_each(|span| edits.replace(span.clone(), SDK_CSHARP));
            } else if member.kind == MemberKind::File && deleted.contains(&key) {
                edits.delete(member.span.clone());
            } else {
                continue;
            }
            is_changed = true;
        }
        if is_changed {
            Solution::parse(Arc::new(Source::new(&source.path, source.edited(&edits)?)))?;
            changes.push(FileChange::modify(edits, source.clone()));
        }
    }
    Ok(changes)
}

//! A file that the run creates or asks for, and that git would leave out of the commit.

use std::path::Path;

use crate::change::FileChange;
use crate::draft::View;
use crate::finding::{Code, Finding, Harm};
use crate::rules::settings::lock_file;
use crate::workspace::{Workspace, paths};

pub fn review(workspace: &Workspace, view: View, changes: &[FileChange]) -> Vec<Finding> {
    let created = changes.iter().filter(|change| change.old.is_none()).map(FileChange::path);
    let lock_files: Vec<_> = view.projects().filter_map(lock_file::new_file).collect();
    let created = created.filter_map(|file| warning(workspace, file, Harm::RestoreFails));
    created
        .chain(lock_files.iter().filter_map(|file| warning(workspace, file, Harm::Other)))
        .collect()
}

fn warning(workspace: &Workspace, file: &Path, harm: Harm) -> Option<Finding> {
    let repository = workspace.repositories.of(file);
    // A folder that is ignored as a whole was never meant for a commit.
    if repository.ignores(paths::folder(file), true) {
        return None;
    }
    let rule = repository.ignore_rule(file, false)?;
    let name = paths::name(file);
    let is_committed =
        paths::name(&rule.file) == ".gitignore" && rule.file.starts_with(repository.top());
    let list = if is_committed { rule.file.clone() } else { repository.top().join(".gitignore") };
    let help = match rule.matched.ends_with(name) {
        true => format!("add the line `!{name}` at the end of {}", workspace.show(&list)),
        // No line takes back a file in an ignored folder.
        false => format!("commit it with `git add --force \"{}\"`", workspace.show(file)),
    };
    let message = format!("git ignores the new {name}, so the commit would lack it");
    let finding = Finding::warning(Code::IgnoredFile, message).advise(help).harming(harm);
    let place = workspace.disk.read(&rule.file).ok().filter(|_| is_committed);
    let finding = finding.caused_by(format!("{} {name}", workspace.show(&list)));
    Some(match place {
        Some(source) => finding.at(source.locate_line(rule.line)),
        None => finding.in_file(file),
    })
}

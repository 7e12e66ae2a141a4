//! Keeps a package's `contentFiles` from joining a build that did not have them.

use crate::nuget::{Assets, file_name};
use crate::rules::Handover;
use crate::text::list;

/// An install ignores `contentFiles`, and a restore ignores `content`.
pub fn apply(handover: &mut Handover) {
    let Some((package, selection)) = handover.known else { return };
    let offered = selection.content_for(handover.project.language()).into_iter();
    let active: Vec<&str> =
        offered.filter(|path| package.content_is_active(path)).map(file_name).collect();
    let was_copied = |name: &&&str| {
        package.under("content/").any(|(path, _)| file_name(path).eq_ignore_ascii_case(name))
    };
    let twins = list(active.iter().filter(was_copied), 3);
    let reason = match () {
        () if active.is_empty() => return,
        () if twins.is_empty() => format!("the project did not have {}", list(active, 2)),
        () => format!("restore would supply {twins} beside the copy that its install left"),
    };
    handover.exclude(Assets::CONTENT_FILES, &[], &reason);
}

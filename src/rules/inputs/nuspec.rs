//! Finds and reads the nuspec that `nuget pack` would use with a project.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::draft::{OwnNuspec, Way};
use crate::finding::{Code, Finding};
use crate::graph::Project;
use crate::text::tree::{self, Tree};
use crate::workspace::{Workspace, paths};

pub fn find(workspace: &Workspace, project: &Project) -> Option<PathBuf> {
    let named = |name: &str| workspace.disk.file_in(project.folder(), &format!("{name}.nuspec"));
    let is_alone =
        workspace.disk.listing(project.folder()).files_of(paths::FileKind::Project).count() == 1;
    named(paths::stem(&project.path)).or_else(|| named(&project.name).filter(|_| is_alone))
}

/// How it was packed, and what its tokens stand for, are yet to be found out.
pub fn read(workspace: &Workspace, path: &Path) -> Result<OwnNuspec, Box<Finding>> {
    let source = workspace.disk.read(path).map_err(Finding::malformed)?;
    let root = tree::parse(source.clone()).map_err(Finding::malformed)?;
    let metadata = root.child("metadata").cloned().ok_or_else(|| {
        Finding::warning(Code::NuspecKept, "this nuspec has no <metadata>, so it is left alone")
            .in_file(path)
    })?;
    let way = Way::Alone { is_guessed: true };
    Ok(OwnNuspec { source, root, metadata, way, tokens: BTreeMap::new(), callers: Vec::new() })
}

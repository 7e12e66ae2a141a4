//! Finds and reads the nuspec that `nuget pack` would use with a project.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use xmltree::Element;

use super::template;
use crate::finding::{Code, Finding};
use crate::graph::Project;
use crate::msbuild::Layout;
use crate::text::Source;
use crate::text::tree::{self, Tree};
use crate::workspace::{Workspace, paths};

pub struct Nuspec {
    pub source: Arc<Source>,
    pub root: Element,
    pub metadata: Element,
}

pub fn find(workspace: &Workspace, project: &Project) -> Option<PathBuf> {
    let named = |name: &str| workspace.disk.file_in(project.folder(), &format!("{name}.nuspec"));
    let is_alone =
        workspace.disk.listing(project.folder()).files_of(paths::FileKind::Project).count() == 1;
    named(paths::stem(&project.path)).or_else(|| named(&project.name).filter(|_| is_alone))
}

impl Nuspec {
    pub fn read(workspace: &Workspace, path: &Path) -> Result<Self, Box<Finding>> {
        let source = workspace.disk.read(path).map_err(Finding::malformed)?;
        let root = tree::parse(source.clone()).map_err(Finding::malformed)?;
        let metadata = root.child("metadata").cloned().ok_or_else(|| {
            Finding::warning(Code::NuspecKept, "this nuspec has no <metadata>, so it is left alone")
                .in_file(path)
        })?;
        Ok(Self { source, root, metadata })
    }

    /// The project's nuspec if it can move, or else what there is to say about that.
    pub fn movable(workspace: &Workspace, project: &Project) -> Result<Self, Option<Box<Finding>>> {
        let path =
            find(workspace, project).filter(|path| workspace.scope.holds(&workspace.disk, path));
        let (Some(document), Some(path)) = (&project.document, path) else { return Err(None) };
        let layout = Layout::of(document);
        // A project that says either was moved before, or packs this nuspec on purpose.
        if ["PackageId", "NuspecFile"].iter().any(|name| layout.assignments(name).next().is_some())
        {
            let message =
                "the project already has its own pack settings, so this nuspec is left alone";
            return Err(Some(Finding::note(Code::NuspecKept, message).in_file(&path).into()));
        }
        let nuspec = Self::read(workspace, &path)?;
        match template::review(&nuspec.root, &nuspec.metadata) {
            Some(finding) => Err(Some(finding.in_file(&path).into())),
            None => Ok(nuspec),
        }
    }

    pub fn path(&self) -> &Path {
        &self.source.path
    }

    /// Its `<dependency>` elements, in groups or not.
    pub fn dependencies(&self) -> impl Iterator<Item = &Element> {
        let lists = self.metadata.named("dependencies");
        let groups = lists.flat_map(|list| list.named("group").chain([list]));
        groups.flat_map(|group| group.named("dependency"))
    }
}

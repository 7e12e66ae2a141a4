//! The files of a package.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::graph::Project;
use crate::msbuild::Evaluation;
use crate::nuget::Framework;
use crate::text::is_true;
use crate::workspace::paths;

/// How a file below `contentFiles` joins its user's build.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Usage {
    /// In lower case.
    pub action: String,
    pub is_copied: bool,
    pub is_flattened: bool,
}

#[derive(Debug, Clone)]
pub struct File {
    /// In the package, with forward slashes.
    pub path: String,
    /// Absent for what the client takes from the build by itself.
    pub source: Option<PathBuf>,
    pub usage: Option<Usage>,
}

#[derive(Debug, Default)]
pub struct Files {
    /// By the path in lower case.
    pub all: BTreeMap<String, File>,
    /// Whether it may hold others.
    pub is_partial: bool,
    /// Whether two files wanted one place. The first has it.
    pub has_duplicate: bool,
    /// Whether a file is left out for its name, as both clients do.
    pub has_hidden: bool,
}

/// A path in a package, with single forward slashes.
pub fn normal(path: &str) -> String {
    let segments = path.split(['/', '\\']).filter(|own| !own.is_empty() && *own != ".");
    segments.collect::<Vec<_>>().join("/")
}

/// The extension in a path's last segment, in lower case.
pub fn extension(path: &str) -> Option<String> {
    let (_, extension) = path.rsplit(['/', '\\']).next()?.rsplit_once('.')?;
    Some(extension.to_ascii_lowercase())
}

impl Files {
    /// `usage` is asked only about a path below `contentFiles`, and gets the rest of it.
    pub(super) fn add(&mut self, path: &str, source: &Path, usage: impl Fn(&str) -> Usage) {
        if paths::name(source).starts_with('.') || paths::has_extension(source, "nupkg") {
            self.has_hidden = true;
        } else if !paths::has_extension(source, "nuspec") {
            let path = normal(path);
            let usage = crate::text::strip_prefix_ignore_case(&path, "contentFiles/").map(usage);
            self.insert(File { path, source: Some(source.into()), usage });
        }
    }

    pub(super) fn add_built(&mut self, path: &str) {
        self.insert(File { path: normal(path), source: None, usage: None });
    }

    fn insert(&mut self, file: File) {
        self.has_duplicate |= self.all.contains_key(&file.path.to_lowercase());
        self.all.entry(file.path.to_lowercase()).or_insert(file);
    }

    /// The frameworks that have a folder in `lib` or `ref`.
    pub fn frameworks(&self) -> Vec<Framework> {
        let mut frameworks = Vec::new();
        for path in self.all.keys() {
            if let ["lib" | "ref", name, _, ..] = path.split('/').collect::<Vec<_>>()[..] {
                let framework = Framework::parse(name);
                if framework.is_supported() && !frameworks.contains(&framework) {
                    frameworks.push(framework);
                }
            }
        }
        frameworks
    }
}

/// The name of the documentation file that the compiler writes.
pub fn documentation(project: &Project, evaluation: &Evaluation) -> Option<String> {
    let (properties, usual) = (&evaluation.properties, format!("{}.xml", project.assembly_name()));
    match properties.get("DocumentationFile") {
        Some(path) => path.rsplit(['/', '\\']).next().map(str::to_owned),
        None => {
            let is_unknown = properties.values("DocumentationFile").any(|own| own.is_none());
            (is_unknown || properties.get("GenerateDocumentationFile").is_some_and(is_true))
                .then_some(usual)
        }
    }
}

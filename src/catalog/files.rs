//! What single files in packages and in the repository say. Each is read once, and only when a rule asks.

use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use elsa::sync::FrozenMap;

use super::Catalog;
use super::words::{self, Words};
use crate::graph::Project;
use crate::msbuild::{Effects, split_list};
use crate::nuget::{Assembly, Package, PackageId, Version, public_types};
use crate::text::xml::{Document, Element};
use crate::text::{MAX_FILE_SIZE, Source, strip_prefix_ignore_case};
use crate::workspace::{Disk, paths, read_bytes};

/// The largest assembly that is read.
const MAX_ASSEMBLY_SIZE: u64 = 64 << 20;

/// How many of a package's build files one import may lead through.
const MAX_BUILD_FILES: usize = 32;

type Cache<T> = FrozenMap<(PackageId, Version, String), Box<OnceLock<Option<T>>>>;
type ByPath<T> = FrozenMap<PathBuf, Box<OnceLock<Option<T>>>>;

#[derive(Default)]
pub(super) struct Files {
    images: Cache<Arc<Image>>,
    build_files: Cache<BuildFile>,
    checked_in: ByPath<Arc<Image>>,
    /// By the project's file.
    words: ByPath<Words>,
    has_sources: ByPath<()>,
    disk: Disk,
}

/// What the model of a build needs of an assembly's file.
#[derive(Debug)]
pub struct Image {
    pub assembly: Assembly,
    /// The full names of its public types.
    pub types: Vec<Box<str>>,
    /// Of its bytes. It tells files apart within a run, and is never stored.
    pub hash: u64,
}

impl Image {
    fn parse(bytes: &[u8]) -> Option<Arc<Self>> {
        let (assembly, mut hasher) = (Assembly::parse(bytes)?, DefaultHasher::new());
        hasher.write(bytes);
        let types = public_types(bytes).unwrap_or_default();
        Some(Arc::new(Self { assembly, types, hash: hasher.finish() }))
    }
}

fn by_path<'a, T>(
    cache: &'a ByPath<T>,
    path: &Path,
    read: impl FnOnce() -> Option<T>,
) -> Option<&'a T> {
    let slot = cache.get(path).unwrap_or_else(|| cache.insert(path.to_owned(), Box::default()));
    slot.get_or_init(read).as_ref()
}

/// A package's props or targets, with the files of the package that it imports.
pub struct BuildFile {
    pub documents: Vec<Document>,
    pub effects: Effects,
}

impl BuildFile {
    /// Whether the two come to the same statements, as when one only imports the other.
    pub fn is_same_as(&self, other: &Self) -> bool {
        fn texts(file: &BuildFile) -> impl Iterator<Item = &str> {
            let forwards =
                |document: &&Document| document.root().children().all(|child| child.is("Import"));
            file.documents
                .iter()
                .filter(move |own| !forwards(own))
                .map(|own| own.source.text.as_str())
        }
        texts(self).eq(texts(other))
    }
}

fn cached<'a, T>(
    cache: &'a Cache<T>,
    package: &Package,
    path: &str,
    read: impl FnOnce() -> Option<T>,
) -> Option<&'a T> {
    let key = (package.nuspec.id.clone(), package.nuspec.version.clone(), path.to_lowercase());
    cache.get(&key).unwrap_or_else(|| cache.insert(key, Box::default())).get_or_init(read).as_ref()
}

/// The file of the same package that an import in `from` names.
fn imported(from: &str, text: &str) -> Option<String> {
    let relative = strip_prefix_ignore_case(text, "$(MSBuildThisFileDirectory)").unwrap_or(text);
    let mut segments: Vec<&str> = from.split('/').collect();
    segments.pop();
    for segment in relative.split(['\\', '/']).filter(|segment| !["", "."].contains(segment)) {
        match segment {
            ".." => drop(segments.pop()?),
            name => segments.push(name),
        }
    }
    Some(segments.join("/"))
}

/// What an entry in a package's build `file` names there. Behind another property, only the name tells.
fn pattern(file: &Path, include: &str) -> Option<String> {
    let name = include.rsplit(['\\', '/', ')']).next().filter(|name| !name.is_empty())?;
    match strip_prefix_ignore_case(include, "$(MSBuildThisFileDirectory)") {
        Some(rest) if !rest.contains('$') => {
            let rest = rest.trim_start_matches(['\\', '/']);
            Some(paths::slashed(&paths::join(paths::folder(file), rest)))
        }
        _ => (!name.contains('*')).then(|| format!("build/**/{name}")),
    }
}

/// The files that an item in one of a package's build files includes, as by [`Package::matching`].
pub fn included<'a>(package: &'a Package, item: Element) -> Vec<(&'a str, &'a str)> {
    let list = item.value("Include").unwrap_or_default();
    let patterns = split_list(&list).filter_map(|own| pattern(&item.document.source.path, own));
    patterns.flat_map(|own| package.matching(&own)).collect()
}

impl Catalog {
    /// The repository as it is before the run.
    pub fn disk(&self) -> &Disk {
        &self.files.disk
    }

    /// Nothing for a package that is known only from a feed or a lock file.
    fn bytes(&self, package: &Package, path: &str, limit: u64) -> Option<Vec<u8>> {
        let listed = package.files.iter().find(|file| file.eq_ignore_ascii_case(path))?;
        let (id, version) = (&package.nuspec.id, &package.nuspec.version);
        self.folders.iter().find_map(|folder| folder.read_file(id, version, listed, limit))
    }

    pub fn image(&self, package: &Package, path: &str) -> Option<&Arc<Image>> {
        let read = || Image::parse(&self.bytes(package, path, MAX_ASSEMBLY_SIZE)?);
        cached(&self.files.images, package, path, read)
    }

    pub fn assembly(&self, package: &Package, path: &str) -> Option<&Assembly> {
        self.image(package, path).map(|image| &image.assembly)
    }

    /// Whether two files of a package are known to be one assembly, byte for byte.
    pub fn is_same_assembly(&self, package: &Package, a: &str, b: &str) -> bool {
        let hash = |path| self.image(package, path).map(|image| image.hash);
        hash(a).is_some_and(|own| hash(b) == Some(own))
    }

    /// The bytes of a file that a project names, in whatever case.
    pub fn repository_file(&self, path: &Path) -> Option<Vec<u8>> {
        let read = |path: &Path| Some(read_bytes(path, MAX_ASSEMBLY_SIZE).ok()?.0);
        read(path).or_else(|| read(&self.files.disk.find(path)?))
    }

    /// An assembly that is in no package.
    pub fn checked_in(&self, path: &Path) -> Option<&Arc<Image>> {
        by_path(&self.files.checked_in, path, || Image::parse(&self.repository_file(path)?))
    }

    pub fn has_sources(&self, project: &Project) -> bool {
        let find = || words::are_there(&self.files.disk, project).then_some(());
        by_path(&self.files.has_sources, &project.path, find).is_some()
    }

    /// Absent if the project's sources cannot be read.
    pub fn words(&self, project: &Project) -> Option<&Words> {
        by_path(&self.files.words, &project.path, || Words::of(&self.files.disk, project))
    }

    pub fn build_file(&self, package: &Package, path: &str) -> Option<&BuildFile> {
        let parse = |path: &str| {
            let source = Source::decode(Path::new(path), self.bytes(package, path, MAX_FILE_SIZE)?);
            Document::parse(Arc::new(source.ok()?)).ok()
        };
        cached(&self.files.build_files, package, path, || {
            let (mut paths, mut documents) = (vec![path.to_owned()], Vec::new());
            while let Some(from) =
                paths.get(documents.len()).filter(|_| documents.len() < MAX_BUILD_FILES).cloned()
            {
                let document = parse(&from)?;
                let imports = document.root().descendants().filter(|element| element.is("Import"));
                for next in imports.filter_map(|import| imported(&from, &import.value("Project")?))
                {
                    if package.has_file(&next) && !paths.contains(&next) {
                        paths.push(next);
                    }
                }
                documents.push(document);
            }
            let effects = Effects::of(documents.iter().flat_map(|own| own.root().children()));
            Some(BuildFile { documents, effects })
        })
    }
}

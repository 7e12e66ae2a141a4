//! One assembly file, wherever it lies, and the requests that lead to it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Catalog, Image, Name, Offer, stem};
use crate::graph::Project;
use crate::nuget::{AssemblyVersion, Package, PackageId, Selection, Target, Version, file_name};
use crate::project_id::ProjectId;
use crate::text::ends_with_ignore_case;
use crate::workspace::paths;

/// Where a file was before any build copied it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Source {
    Package {
        id: PackageId,
        version: Option<Version>,
        path: String,
    },
    Project(ProjectId),
    /// It is checked in. The path is absent if it cannot be told.
    Repository(Option<PathBuf>),
    Toolset,
}

impl Source {
    pub fn in_package(id: &PackageId, version: Option<&Version>, path: &str) -> Self {
        Self::Package { id: id.clone(), version: version.cloned(), path: path.into() }
    }

    /// The file that has this `name` in an output folder, for a message.
    pub fn describe(&self, name: &str) -> String {
        match self {
            Self::Package { id, version: Some(version), path } => {
                format!("{path} of {id} {version}")
            }
            Self::Package { id, path, .. } => format!("{path} of {id}"),
            Self::Project(_) => format!("a project's own {name}"),
            Self::Repository(_) => format!("the checked-in {name}"),
            Self::Toolset => format!("MSBuild's {name}"),
        }
    }
}

/// A request for an assembly.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Need {
    pub key: Name,
    /// Absent if it is not known.
    pub version: Option<AssemblyVersion>,
    /// Absent unless the assembly is known to be signed.
    pub token: Option<Arc<str>>,
}

impl Need {
    pub fn named(name: &str) -> Self {
        Self { key: Name::of(name), version: None, token: None }
    }

    fn exactly(name: &str, version: AssemblyVersion, token: &str) -> Self {
        let token = (!token.is_empty()).then(|| token.into());
        Self { key: Name::of(name), version: Some(version), token }
    }
}

#[derive(Debug)]
pub struct Binary {
    pub file: String,
    pub source: Source,
    /// Absent if the file cannot be read, or is yet to be compiled.
    pub image: Option<Arc<Image>>,
    /// What an assembly that is compiled against it asks for.
    pub identity: Need,
    pub needs: Vec<Need>,
    /// Whether its package cannot be read, so that only projects' paths tell of it.
    pub is_guess: bool,
}

pub fn is_assembly(path: &str) -> bool {
    let has = |end| ends_with_ignore_case(path, end);
    (has(".dll") || has(".exe")) && !has(".resources.dll") && !is_native(path)
}

fn is_native(path: &str) -> bool {
    !path.starts_with("lib/") && path.contains("/native/")
}

impl Binary {
    fn new(file: &str, source: Source, image: Option<Arc<Image>>) -> Self {
        let (mut identity, mut needs) = (Need::named(stem(file)), Vec::new());
        if let Some(Image { assembly, .. }) = image.as_deref() {
            identity = Need::exactly(stem(file), assembly.version, &assembly.token);
            let references = assembly.references.iter();
            needs.extend(references.map(|own| Need::exactly(&own.name, own.version, &own.token)));
        }
        Self { file: file.into(), source, image, identity, needs, is_guess: false }
    }

    /// For a file that cannot be read, the package's version and dependencies stand in.
    fn in_package(
        catalog: &Catalog,
        (id, version): (&PackageId, Option<&Version>),
        content: Option<(&Package, &Selection)>,
        path: &str,
    ) -> Self {
        let source = Source::in_package(id, version, path);
        let image = content.and_then(|(package, _)| catalog.image(package, path)).cloned();
        let mut binary = Self::new(file_name(path), source, image);
        binary.is_guess = content.is_none();
        if binary.image.is_none() {
            let short = |number| u16::try_from(number).unwrap_or(u16::MAX);
            binary.identity.version = version.map(|own| AssemblyVersion(own.numbers().map(short)));
            let dependencies = content.into_iter().flat_map(|(_, own)| &own.dependencies);
            binary.needs.extend(dependencies.map(|own| Need::named(own.id.as_str())));
        }
        binary
    }

    pub fn of_project(project: &Project, needs: Vec<Need>) -> Self {
        Self { needs, ..Self::new(&project.target_file(), Source::Project(project.id), None) }
    }

    pub fn key(&self) -> &Name {
        &self.identity.key
    }

    pub fn package(&self) -> Option<&PackageId> {
        match &self.source {
            Source::Package { id, .. } => Some(id),
            _ => None,
        }
    }

    /// Equal for two files with the same bytes, as far as that is known.
    pub fn fingerprint(&self) -> String {
        match (&self.image, &self.source) {
            (Some(image), _) => format!("{:x}", image.hash),
            // Which of its folders a restore takes is not known.
            (_, Source::Package { id, version: Some(version), .. }) if self.is_guess => {
                format!("{id} {version}").to_lowercase()
            }
            _ => self.to_string().to_lowercase(),
        }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        if std::ptr::eq(self, other) {
            return true;
        }
        match (&self.image, &other.image, &self.source, &other.source) {
            (Some(own), Some(other), ..) => own.hash == other.hash,
            (.., Source::Package { version: a, .. }, Source::Package { version: b, .. })
                if a != b =>
            {
                false
            }
            _ => self.source == other.source || self.fingerprint() == other.fingerprint(),
        }
    }
}

impl Catalog {
    /// A package's assembly, whether or not it can be read.
    pub fn binary(
        &self,
        id: &PackageId,
        version: Option<&Version>,
        target: Option<&Target>,
        path: &str,
    ) -> &Arc<Binary> {
        let offer =
            version.zip(target).and_then(|(version, target)| self.offer(id, version, target));
        self.offered_binary((id, version), offer, path)
    }

    /// The same, for one who knows already what the package offers.
    pub fn offered_binary<'a>(
        &'a self,
        (id, version): (&PackageId, Option<&Version>),
        offer: Option<&'a Offer>,
        path: &str,
    ) -> &'a Arc<Binary> {
        let make =
            || Arc::new(Binary::in_package(self, (id, version), offer.map(Offer::content), path));
        let Some(offer) = offer else {
            let key = (id.clone(), version.cloned(), path.to_owned());
            return self
                .guessed
                .get(&key)
                .unwrap_or_else(|| self.guessed.insert(key, Box::new(make())));
        };
        let is_it = |own: &Arc<Binary>| matches!(&own.source, Source::Package { path: other, .. } if other == path);
        offer.binaries.find_or_add(is_it, make)
    }

    /// An assembly that is in no package, whether or not it can be read.
    pub fn loose_binary(&self, file: &str, path: Option<&Path>) -> &Arc<Binary> {
        let key = (file.to_owned(), path.map(Path::to_owned));
        self.loose.get(&key).unwrap_or_else(|| {
            let image = path.and_then(|path| self.checked_in(path)).cloned();
            let binary = Binary::new(file, Source::Repository(key.1.clone()), image);
            self.loose.insert(key, Box::new(Arc::new(binary)))
        })
    }

    /// The assembly of that name in the same folder of a package, or of the repository.
    pub fn beside(&self, other: &Binary, target: &Target, name: &str) -> Option<&Arc<Binary>> {
        match &other.source {
            Source::Package { id, version, path } => {
                let (package, _) = self.select(id, version.as_ref()?, target)?;
                let folder = path.get(..path.len() - file_name(path).len())?;
                let is_it = |rest: &str| stem(rest).eq_ignore_ascii_case(name) && is_assembly(rest);
                let (found, _) = package.under(folder).find(|(_, rest)| is_it(rest))?;
                Some(self.binary(id, version.as_ref(), Some(target), found))
            }
            Source::Repository(path) => {
                let path = paths::folder(path.as_ref()?).join(format!("{name}.dll"));
                let file = format!("{}.dll", self.checked_in(&path)?.assembly.name);
                Some(self.loose_binary(&file, Some(&path)))
            }
            Source::Project(_) | Source::Toolset => None,
        }
    }
}

impl fmt::Display for Binary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source.describe(&self.file))
    }
}

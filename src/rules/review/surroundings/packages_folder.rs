//! What the packages folder holds today, and what stays in it although its projects are migrated.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::nuget::{PackageId, Version};
use crate::rules::Outcome;
use crate::workspace::build_files::BuildFiles;
use crate::workspace::commands::Does;
use crate::workspace::package_folder::readings;
use crate::workspace::{Workspace, paths};

pub type Package<'a> = (&'a PackageId, &'a Version);

/// The folder of one package.
pub struct Unpacked {
    pub path: PathBuf,
    /// Whether a fresh checkout has its nupkg or its assemblies. Absent if that cannot be told.
    pub is_committed: Option<bool>,
}

pub struct PackagesFolder {
    /// The packages of the folders that are, or may be, committed.
    pub unpacked: Vec<Unpacked>,
    places: FxHashMap<(PackageId, Version), Vec<usize>>,
    /// The packages that something still restores, each with its version if that is known.
    pub restored: Vec<(PackageId, Option<Version>)>,
}

impl PackagesFolder {
    pub fn of(outcome: &Outcome, files: &BuildFiles) -> Self {
        let workspace = outcome.context.workspace;
        let mut all = Self {
            unpacked: Vec::new(),
            places: FxHashMap::default(),
            restored: restored(outcome, files),
        };
        for folder in
            workspace.inventory.package_folders.iter().filter(|_| !outcome.vanishing.is_empty())
        {
            let commits = workspace.repositories.of(folder).commits(folder);
            // Without git it matters only to a script.
            if commits == Some(false) || commits.is_none() && files.scripts.is_empty() {
                continue;
            }
            for entry in workspace.disk.listing(folder).entries.iter().filter(|own| own.is_folder) {
                for key in readings(&entry.name) {
                    all.places.entry(key).or_default().push(all.unpacked.len());
                }
                let path = folder.join(&entry.name);
                all.unpacked.push(Unpacked { is_committed: is_committed(workspace, &path), path });
            }
        }
        all
    }

    pub fn folders_of(&self, (id, version): Package) -> impl Iterator<Item = &Unpacked> {
        let places = self.places.get(&(id.clone(), version.clone()));
        places.into_iter().flatten().map(|at| &self.unpacked[*at])
    }

    pub fn commits(&self, package: Package) -> bool {
        self.folders_of(package).any(|own| own.is_committed == Some(true))
    }

    /// Whether a package is on disk, where no git says if it is committed.
    pub fn may_commit(&self, package: Package) -> bool {
        self.folders_of(package).any(|own| own.is_committed.is_none())
    }

    pub fn is_restored(&self, (id, version): Package) -> bool {
        self.restored
            .iter()
            .any(|(own, at)| own == id && at.as_ref().is_none_or(|at| at == version))
    }
}

/// Ignore files often let a package's xml files pass, and nothing that a build could use.
fn is_committed(workspace: &Workspace, package: &Path) -> Option<bool> {
    let repository = workspace.repositories.of(package);
    let archive = package.join(format!("{}.nupkg", paths::name(package)));
    let is_code = |name: &str| {
        [".dll", ".exe", ".nupkg"].iter().any(|end| name.to_ascii_lowercase().ends_with(end))
    };
    let by_index = repository.tracks_any(package, is_code);
    by_index.or_else(|| repository.commits(if archive.exists() { &archive } else { package }))
}

fn restored(outcome: &Outcome, files: &BuildFiles) -> Vec<(PackageId, Option<Version>)> {
    let (workspace, graph) = (outcome.context.workspace, outcome.context.graph);
    let staying = outcome.vanishing.staying();
    let mut packages: Vec<_> =
        staying.map(|(id, version)| (id.clone(), Some(version.clone()))).collect();
    let is_restored = |manifest: &&PathBuf| {
        let folder = paths::name(paths::folder(manifest)).to_ascii_lowercase();
        let named = format!("{folder}/{}", paths::name(manifest).to_ascii_lowercase());
        folder == ".nuget" || files.lines().any(|(_, line)| line.resolved().contains(&named))
    };
    // A Web Site is known by its manifest.
    let sites =
        graph.projects().filter(|own| own.is_flat() && own.manifest.as_ref() == Some(&own.path));
    let manifests =
        graph.unused_manifests().iter().filter(is_restored).chain(sites.map(|own| &own.path));
    for document in manifests.filter_map(|manifest| workspace.disk.xml(manifest).ok()) {
        packages.extend(document.root().children().filter_map(|entry| {
            Some((entry.value("id")?.parse().ok()?, entry.value("version")?.parse().ok()))
        }));
    }
    for script in &files.scripts {
        let installs = script.runs(Does::INSTALL).map(|(_, run)| run);
        packages.extend(
            installs.filter(|run| !run.has_option(&["-x", "-excludeversion"])).filter_map(|run| {
                let version = run.options.iter().skip_while(|word| *word != "-version").nth(1);
                Some((run.inputs.first()?.parse().ok()?, version.and_then(|own| own.parse().ok())))
            }),
        );
        if script.name().eq_ignore_ascii_case("paket.dependencies") {
            let names = script.lines.iter().filter_map(|line| line.code.strip_prefix("nuget "));
            packages.extend(
                names.filter_map(|rest| Some((rest.split(' ').next()?.parse().ok()?, None))),
            );
        }
    }
    packages
}

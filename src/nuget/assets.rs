//! What a package holds, and which of its files a project gets.

use super::{Assets, Family, Framework, Nuspec, PackageDependency, Target};
use crate::text::{ends_with_ignore_case, strip_prefix_ignore_case};

/// Marks a folder that is empty on purpose: the framework is supported and needs no file.
const PLACEHOLDER: &str = "_._";

const ASSEMBLY_EXTENSIONS: [&str; 3] = [".dll", ".exe", ".winmd"];

/// One version of a package.
#[derive(Debug)]
pub struct Package {
    pub nuspec: Nuspec,
    /// Paths inside the package, with forward slashes.
    pub files: Vec<String>,
}

/// The part of a package that is meant for one target, before any asset flags.
#[derive(Debug, Default)]
pub struct Selection {
    pub dependencies: Vec<PackageDependency>,
    /// What the compiler sees under PackageReference: `ref` if there is one, else `lib`.
    pub compile: Vec<String>,
    /// The assemblies from `lib`. A packages.config install references exactly these.
    pub runtime: Vec<String>,
    /// The [`companions`] of those, which a copied reference takes along and restore does not.
    pub companions: Vec<String>,
    /// The assemblies beside those that the nuspec's `references` leaves out.
    pub unlisted: Vec<String>,
    /// The translations that restore copies.
    pub satellites: Vec<String>,
    /// The imports from `build`. A packages.config install adds exactly these.
    pub build: Vec<String>,
    pub build_transitive: Vec<String>,
    pub content_files: Vec<String>,
    pub framework_assemblies: Vec<String>,
    /// If a project takes none of these assets, but does take assemblies, restore fails (NU1202).
    pub compatible_through: Assets,
    /// The kinds of asset that the package has for this target.
    pub kinds: Assets,
}

impl Selection {
    /// The files that a copied reference to one of its assemblies takes along.
    pub fn beside(&self, assembly: &str) -> impl Iterator<Item = &str> + use<'_> {
        let names = (!self.companions.is_empty()).then(|| companions(assembly));
        let all = self.companions.iter().map(String::as_str);
        all.filter(move |path| names.iter().flatten().any(|name| name.eq_ignore_ascii_case(path)))
    }

    /// Whether the output gets more of it than assemblies and their documentation.
    pub fn ships_more(&self) -> bool {
        self.kinds.intersects(Assets::NATIVE | Assets::CONTENT_FILES)
            || !self.satellites.is_empty()
            || self.companions.iter().any(|own| !is_documentation(own))
    }

    /// Whether restore accepts the package for a project that takes these assets.
    pub fn suits(&self, taken: Assets) -> bool {
        !taken.intersects(Assets::ASSEMBLIES) || taken.intersects(self.compatible_through)
    }
}

/// The last segment of a path inside a package.
pub fn file_name(path: &str) -> &str {
    // Names are short, so a plain loop beats a vectorised search.
    path.bytes().rposition(|byte| byte == b'/').map_or(path, |slash| &path[slash + 1..])
}

fn has_extension(path: &str, extensions: &[&str]) -> bool {
    extensions.iter().any(|extension| ends_with_ignore_case(path, extension))
}

/// The files that the build copies with an assembly, where they exist. Restore copies the pdb too.
pub fn companions(assembly: &str) -> [String; 4] {
    let stem = assembly.rsplit_once('.').map_or(assembly, |(stem, _)| stem);
    [
        format!("{stem}.xml"),
        format!("{assembly}.config"),
        format!("{stem}.pri"),
        format!("{stem}.XmlSerializers.dll"),
    ]
}

/// Whether a file is named like an assembly.
pub fn is_assembly(path: &str) -> bool {
    has_extension(path, &ASSEMBLY_EXTENSIONS)
}

/// Whether a companion is an assembly's documentation, which nothing runs on.
pub fn is_documentation(companion: &str) -> bool {
    ends_with_ignore_case(companion, ".xml")
}

/// The files of one top folder, by framework, each with its path below the framework's folder.
type Groups<'a> = Vec<(Framework, Vec<(&'a str, &'a str)>)>;

/// Restore compares folders two at a time, in the order that the disk lists them, which on Windows
/// is by name. "Nearer" is not transitive, so that can differ from the nearest of all.
fn nearest<'g, 'a>(
    framework: &Framework,
    groups: &'g Groups<'a>,
) -> Option<&'g [(&'a str, &'a str)]> {
    let mut usable: Vec<_> = groups.iter().filter(|(own, _)| framework.accepts(own)).collect();
    usable
        .sort_by_cached_key(|(_, files)| files.first().map(|(path, _)| path.to_ascii_uppercase()));
    let best = usable.into_iter().reduce(|best, next| {
        if framework.nearest([&best.0, &next.0]) == Some(&next.0) { next } else { best }
    });
    Some(&best?.1)
}

impl Package {
    /// The files in a top folder such as `tools/`, each with its path below that folder.
    pub fn under<'a>(&'a self, folder: &str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let below =
            move |path: &'a String| Some((path.as_str(), strip_prefix_ignore_case(path, folder)?));
        self.files.iter().filter_map(below)
    }

    pub fn has_file(&self, path: &str) -> bool {
        self.files.iter().any(|file| file.eq_ignore_ascii_case(path))
    }

    /// Files right in `folder` form a group for the framework `loose` if they have an extension.
    fn groups(&self, folder: &str, loose: Option<Framework>, extensions: &[&str]) -> Groups<'_> {
        let mut groups: Groups = Vec::new();
        let mut last: Option<(&str, Framework)> = None;
        for (path, below) in self.under(folder) {
            let (framework, rest) = match (below.split_once('/'), &loose) {
                (Some((name, rest)), _) => {
                    let parse = || match name {
                        // Outside `contentFiles`, a folder named `any` stands for `dotnet`.
                        "any" if !folder.starts_with("contentFiles") => Framework::parse("dotnet"),
                        name => Framework::parse(name),
                    };
                    let framework = last.take().filter(|l| l.0 == name).map_or_else(parse, |l| l.1);
                    (last.insert((name, framework)).1.clone(), rest)
                }
                (None, Some(loose)) if below == PLACEHOLDER || has_extension(below, extensions) => {
                    (loose.clone(), below)
                }
                (None, _) => continue,
            };
            match groups.iter_mut().find(|(known, _)| *known == framework) {
                Some((_, files)) => files.push((path, rest)),
                None => groups.push((framework, vec![(path, rest)])),
            }
        }
        groups
    }

    /// The assemblies in the nearest folder, or nothing if no folder suits.
    pub(super) fn assemblies(&self, folder: &str, framework: &Framework) -> Option<Vec<String>> {
        let loose = (folder == "lib/").then(|| Framework::new(Family::Net, [0; 4]));
        let groups = self.groups(folder, loose, &ASSEMBLY_EXTENSIONS);
        let wanted = |name: &str| !name.contains('/') && (name == PLACEHOLDER || is_assembly(name));
        let files = nearest(framework, &groups)?;
        Some(
            files.iter().filter(|(_, name)| wanted(name)).map(|(path, _)| (*path).into()).collect(),
        )
    }

    fn imports(&self, folder: &str, framework: &Framework) -> Option<Vec<String>> {
        let groups = self.groups(folder, Some(Framework::any()), &[".props", ".targets"]);
        let files = nearest(framework, &groups)?;
        let id = &self.nuspec.id;
        let names = [format!("{id}.props"), format!("{id}.targets"), PLACEHOLDER.to_owned()];
        let find = |name: &String| files.iter().find(|(_, file)| file.eq_ignore_ascii_case(name));
        Some(names.iter().filter_map(find).map(|(path, _)| (*path).into()).collect())
    }

    /// Those of the nearest folder that has any.
    fn satellites(&self, framework: &Framework) -> Option<Vec<String>> {
        let mut groups = self.groups("lib/", None, &[]);
        for (_, files) in &mut groups {
            files.retain(|(_, rest)| {
                rest.contains('/') && ends_with_ignore_case(rest, ".resources.dll")
            });
        }
        groups.retain(|(_, files)| !files.is_empty());
        Some(nearest(framework, &groups)?.iter().map(|(path, _)| (*path).into()).collect())
    }

    /// The nearest `contentFiles` of every language.
    fn content_files(&self, target: &Target) -> Vec<String> {
        let mut languages: Vec<String> = self
            .under("contentFiles/")
            .filter_map(|(_, below)| Some(below.split_once('/')?.0.to_ascii_lowercase()))
            .collect();
        languages.sort();
        languages.dedup();
        let nearest = |language: &String| {
            let groups = self.groups(&format!("contentFiles/{language}/"), None, &[]);
            let files = target.nearest(&groups).into_iter().flatten();
            files.map(|(path, _)| (*path).to_owned()).collect::<Vec<_>>()
        };
        languages.iter().flat_map(nearest).collect()
    }

    /// Chooses files as a restore does.
    pub fn select(&self, target: &Target) -> Selection {
        let mut selection = match target.fallback.whole_package {
            true => {
                let each = target.frameworks().map(|f| self.select_files(&f.clone().into()));
                each.reduce(|best, next| if best.suits(Assets::all()) { best } else { next })
                    .unwrap_or_default()
            }
            false => self.select_files(target),
        };
        if self.under("lib/").chain(self.under("ref/")).next().is_none() {
            selection.compatible_through = Assets::all();
        }
        selection.dependencies =
            target.nearest(&self.nuspec.dependencies).cloned().unwrap_or_default();
        selection
    }

    fn select_files(&self, target: &Target) -> Selection {
        let first = |pick: &dyn Fn(&Framework) -> Option<Vec<String>>| {
            target.frameworks().find_map(pick).unwrap_or_default()
        };
        let mut lists = [
            first(&|f| self.assemblies("ref/", f).or_else(|| self.assemblies("lib/", f))),
            first(&|f| self.assemblies("lib/", f)),
            first(&|f| self.imports("build/", f)),
            first(&|f| self.imports("buildTransitive/", f)),
            self.content_files(target),
        ];
        let mut unlisted = lists[1].clone();
        if let Some(names) = target.nearest(&self.nuspec.references) {
            let listed = |path: &str| names.iter().any(|n| n.eq_ignore_ascii_case(file_name(path)));
            let assemblies = lists.iter_mut().take(2);
            assemblies
                .for_each(|list| list.retain(|path| !path.starts_with("lib/") || listed(path)));
        }
        let framework_assemblies = (target.nearest(&self.nuspec.framework_assemblies))
            .filter(|_| !target.framework.is_package_based())
            .cloned()
            .unwrap_or_default();
        let satellites = first(&|f| self.satellites(f));
        let multi_targeting = ["buildMultiTargeting/", "buildCrossTargeting/"]
            .iter()
            .any(|folder| self.imports(folder, &target.framework).is_some_and(|l| !l.is_empty()));
        // Excluded files leave a placeholder that still counts; excluded satellites leave nothing.
        let compatible_through = if multi_targeting || lists.iter().any(|list| !list.is_empty()) {
            Assets::all()
        } else if !satellites.is_empty() || !framework_assemblies.is_empty() {
            Assets::RUNTIME
        } else {
            Assets::empty()
        };

        lists.iter_mut().for_each(|list| list.retain(|path| file_name(path) != PLACEHOLDER));
        let [compile, runtime, build, build_transitive, content_files] = lists;
        unlisted.retain(|path| !runtime.contains(path) && file_name(path) != PLACEHOLDER);
        let is_companion = |path: &String| {
            self.has_file(path) && !runtime.iter().any(|own| own.eq_ignore_ascii_case(path))
        };
        let companions = runtime.iter().flat_map(|path| companions(path)).filter(is_companion);
        let has = |folder| self.under(folder).next().is_some();
        let kinds = [
            (Assets::COMPILE, !compile.is_empty()),
            (Assets::RUNTIME, !runtime.is_empty() || !satellites.is_empty() || has("runtimes/")),
            (Assets::NATIVE, has("runtimes/")),
            (Assets::BUILD, !build.is_empty() || multi_targeting),
            (Assets::BUILD_TRANSITIVE, !build_transitive.is_empty()),
            (Assets::CONTENT_FILES, !content_files.is_empty()),
            (Assets::ANALYZERS, has("analyzers/")),
        ];
        Selection {
            dependencies: Vec::new(),
            companions: companions.collect(),
            unlisted,
            satellites,
            compile,
            runtime,
            build,
            build_transitive,
            content_files,
            framework_assemblies,
            compatible_through,
            kinds: kinds
                .into_iter()
                .filter(|(_, present)| *present)
                .map(|(kind, _)| kind)
                .collect(),
        }
    }

    /// The analyzers for a language folder (`cs`, `vb`), with those that name no language.
    pub fn analyzers(&self, language: &str) -> Vec<&str> {
        let in_folder =
            |path: &str, name: &str| path.split('/').any(|s| s.eq_ignore_ascii_case(name));
        let suits = |path: &str| {
            in_folder(path, language)
                || language != "fs" && !in_folder(path, "cs") && !in_folder(path, "vb")
        };
        let paths = self.under("analyzers/").map(|(path, _)| path);
        paths
            .filter(|path| {
                has_extension(path, &[".dll"]) && !has_extension(path, &[".resources.dll"])
            })
            .filter(|path| suits(path))
            .collect()
    }
}

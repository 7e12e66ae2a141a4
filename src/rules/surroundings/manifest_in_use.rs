//! Restore commands, globs and cache keys that name a manifest which is deleted.

use std::path::{Path, PathBuf};

use globset::GlobBuilder;
use rustc_hash::FxHashSet;

use super::Around;
use super::commands::arguments;
use crate::Format;
use crate::finding::{Code, Finding, Harm};
use crate::rules::obsolete_files::unused_files;
use crate::workspace::Workspace;
use crate::workspace::build_files::{BuildFiles, Line, Script};
use crate::workspace::paths::{self, FileKind};

/// A word of a script that names manifests.
struct Mention<'a> {
    script: &'a Script,
    line: &'a Line,
    word: &'a str,
    manifests: Vec<&'a PathBuf>,
    /// Whether the word means all of them, and not just one that we cannot tell.
    is_exact: bool,
}

pub fn review(around: &Around) -> Vec<Finding> {
    let Around { outcome, files, .. } = *around;
    let (workspace, to) = (outcome.context.workspace, outcome.context.options.to);
    let unused = unused_files(outcome.drafted);
    let deleted: FxHashSet<&PathBuf> = unused.iter().map(|file| &file.path).collect();
    let homes: FxHashSet<&Path> = outcome
        .context
        .graph
        .projects()
        .filter(|p| p.format.is_some())
        .map(|p| p.folder())
        .collect();
    let breaks = |mention: &Mention| {
        // A script in a project's folder is likely a part of the product.
        let mut above = mention.script.path.ancestors().take_while(|f| *f != workspace.root());
        mention.manifests.iter().any(|manifest| deleted.contains(manifest))
            && (mention.is_exact || !above.any(|folder| homes.contains(folder)))
    };
    let mentions = mentions(workspace, files);
    mentions.into_iter().filter(breaks).map(|mention| warning(&mention, to)).collect()
}

/// The manifests that a script names for certain.
pub fn named_manifests<'a>(
    workspace: &'a Workspace,
    files: &'a BuildFiles,
) -> FxHashSet<&'a PathBuf> {
    let exact = mentions(workspace, files).into_iter().filter(|mention| mention.is_exact);
    exact.flat_map(|mention| mention.manifests).collect()
}

fn warning(mention: &Mention, to: Format) -> Finding {
    let Mention { script, line, word, .. } = *mention;
    let name = mention.manifests.first().map_or("", |path| paths::name(path)).to_lowercase();
    let glob = match to {
        Format::PackageReference => "**/*.csproj",
        Format::PackagesConfig => "**/packages.config",
        Format::ProjectJson => "**/project.json",
    };
    let is_restore =
        ["restore", "install"].iter().any(|verb| arguments(line, "nuget", verb).is_some());
    let (kind, harm, effect, help) = match () {
        () if line.has(&["hashfiles", "checksum", "key:", "-> ", "cache"]) => (
            "cache",
            Harm::Other,
            "this cache key no longer follows the packages",
            match to {
                Format::PackagesConfig => format!("key the cache on `{glob}`"),
                _ => format!("key the cache on `{glob}`, and cache `~/.nuget/packages`"),
            },
        ),
        () if is_restore || line.has(&["restorepackages", "restoresolution"]) => (
            "restore",
            Harm::RestoreFails,
            "this no longer restores the packages",
            "restore the solution or project instead: `nuget restore <solution>`".into(),
        ),
        () => (
            "read",
            Harm::BuildFails,
            "this will not find it",
            match to {
                Format::PackageReference => format!(
                    "use the project file (`{glob}`), whose PackageReference items list the packages"
                ),
                _ => format!("use `{glob}`, which lists the packages now"),
            },
        ),
    };
    Finding::warning(Code::ManifestInUse, format!("{name} is deleted, so {effect}"))
        .at(script.locate(line, word))
        .advise(help)
        .harming(harm)
        .caused_by(format!("{kind} {name}"))
}

fn mentions<'a>(workspace: &'a Workspace, files: &'a BuildFiles) -> Vec<Mention<'a>> {
    let mut found = Vec::new();
    for (script, line) in files.lines() {
        // FAKE's function looks for the manifests itself.
        let implied =
            line.has(&["restorepackages()", "restorepackages ()"]).then_some("**/packages.config");
        let is_left_out = line.has(&["exclude", " remove=", "-- \"", "\"!", "'!", "- !"]);
        let words = line.words().map(|word| word.trim_end_matches(')')).filter(|_| !is_left_out);
        for word in
            words.filter(|word| word.ends_with(".config") || word.ends_with(".json")).chain(implied)
        {
            let name = word.rsplit(['/', ')', '(', '%', '}', '*']).next().unwrap_or(word);
            if FileKind::is_manifest(name) && !word.contains("://") {
                let (manifests, is_exact) = meaning(workspace, script, line, word, name);
                found.push(Mention { script, line, word, manifests, is_exact });
            }
        }
    }
    found
}

/// The manifests that a word may stand for, and whether that is certain.
fn meaning<'a>(
    workspace: &'a Workspace,
    script: &Script,
    line: &Line,
    word: &str,
    name: &str,
) -> (Vec<&'a PathBuf>, bool) {
    let all = workspace.inventory.manifests.iter();
    let all: Vec<_> = all.filter(|path| paths::name(path).eq_ignore_ascii_case(name)).collect();
    let key = |path: &Path| paths::slashed(path).to_lowercase();
    let word = word.trim_start_matches("%~dp0");
    for base in [paths::folder(&script.path), workspace.root()] {
        let meant = key(&paths::join(base, word));
        if let Some(manifest) = all.iter().find(|path| key(path) == meant) {
            return (vec![manifest], true);
        }
    }
    // What follows the last variable or step upwards is all that is known.
    let is_known = |part: &&str| {
        !part.contains(['$', '%', '{', '}', '(', ')', ':']) && !["", ".", ".."].contains(part)
    };
    let mut known: Vec<&str> = word.rsplit('/').take_while(is_known).collect();
    known.reverse();
    if known.len() > 1 {
        let glob =
            GlobBuilder::new(&format!("**/{}", known.join("/"))).literal_separator(true).build();
        let Ok(glob) = glob.map(|glob| glob.compile_matcher()) else { return (Vec::new(), false) };
        let fitting: Vec<_> = all.into_iter().filter(|path| glob.is_match(key(path))).collect();
        return (fitting, true);
    }
    // Cake's bootstrapper and its like have a manifest of their own, for tools.
    let is_for_tools = line.has(&["tool", "addin", "module", ".nuget", "nugetdir", "nuget_dir"])
        || script.has(&["cake.exe", "cake.dll", "cakebuild.net"]);
    let builds = script.has(&[
        "nuget",
        "msbuild",
        "dotnet",
        ".sln",
        "csproj",
        "-recurse",
        "getdependencies",
    ]);
    (if builds && !is_for_tools { all } else { Vec::new() }, false)
}

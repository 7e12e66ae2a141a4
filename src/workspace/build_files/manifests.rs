//! The words of scripts that name a manifest.

use std::path::{Path, PathBuf};

use globset::GlobBuilder;

use super::{BuildFiles, Line, Script};
use crate::workspace::Workspace;
use crate::workspace::paths::{self, FileKind};

/// A word of a script that names manifests.
pub struct ManifestMention<'a> {
    pub script: &'a Script,
    pub line: &'a Line,
    pub word: &'a str,
    pub manifests: Vec<&'a PathBuf>,
    /// Whether the word means all of them, and not just one that we cannot tell.
    pub is_exact: bool,
}

pub fn manifest_mentions<'a>(
    workspace: &'a Workspace,
    files: &'a BuildFiles,
) -> Vec<ManifestMention<'a>> {
    let mut found = Vec::new();
    for (script, line) in files.lines() {
        // FAKE's function looks for the manifests itself.
        let implied =
            line.has(&["restorepackages()", "restorepackages ()"]).then_some("**/packages.config");
        let is_left_out = line.is_left_out
            || line.has(&["exclude", "/xf ", "@include", " remove=", "-- \"", "\"!", "'!", "- !"]);
        let words = line.words().map(|word| word.trim_end_matches(')')).filter(|_| !is_left_out);
        for word in
            words.filter(|word| word.ends_with(".config") || word.ends_with(".json")).chain(implied)
        {
            let name = word.rsplit(['/', ')', '(', '%', '}', '*']).next().unwrap_or(word);
            if FileKind::is_manifest(name) && !word.contains("://") {
                let (manifests, is_exact) = meaning(workspace, script, line, word, name);
                found.push(ManifestMention { script, line, word, manifests, is_exact });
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
    // A script that converts the manifests has nothing left to do.
    let converts = script.has(&["packagereference"])
        || name.ends_with(".config") && script.has(&["project.json"]);
    let builds = !converts
        && script.has(&[
            "nuget",
            "msbuild",
            "dotnet",
            ".sln",
            "csproj",
            "-recurse",
            "getdependencies",
        ]);
    // A name alone, as an entry of a list, does not say that the file is read.
    let is_entry = line.code.starts_with('<') && !line.has(&["include=", "<exec"])
        || !line.has(&["=", "(", ":"])
            && (line.code.ends_with(',') || line.has(&[" + "]) || line.words().count() == 1);
    (if builds && !is_for_tools && !is_entry { all } else { Vec::new() }, false)
}

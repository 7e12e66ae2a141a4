//! Restore commands, globs and cache keys that name a manifest which is deleted.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::Around;
use crate::Format;
use crate::finding::{Code, Finding, Harm};
use crate::rules::placement::obsolete_files::unused_files;
use crate::workspace::build_files::{ManifestMention, manifest_mentions};
use crate::workspace::commands::Does;
use crate::workspace::paths;

const CACHE_KEYS: [&str; 5] = ["hashfiles", "checksum", "key:", "-> ", "cache"];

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
    let breaks = |mention: &ManifestMention| {
        // A script in a project's folder is likely a part of the product.
        let mut above = mention.script.path.ancestors().take_while(|f| *f != workspace.root());
        // A key that also hashes the project files goes on following the packages.
        let follows = to == Format::PackageReference
            && mention.line.has(&CACHE_KEYS)
            && mention.line.has(&["*.csproj", "*proj"]);
        !follows
            && mention.manifests.iter().any(|manifest| deleted.contains(manifest))
            && (mention.is_exact || !above.any(|folder| homes.contains(folder)))
    };
    let mentions = manifest_mentions(workspace, files);
    mentions.into_iter().filter(breaks).map(|mention| warning(&mention, to)).collect()
}

fn warning(mention: &ManifestMention, to: Format) -> Finding {
    let ManifestMention { script, line, word, .. } = *mention;
    let name = mention.manifests.first().map_or("", |path| paths::name(path)).to_lowercase();
    let glob = match to {
        Format::PackageReference => "**/*.csproj",
        Format::PackagesConfig => "**/packages.config",
        Format::ProjectJson => "**/project.json",
    };
    let is_restore =
        script.runs(Does::RESTORE | Does::INSTALL).any(|(step, _)| step.line.number == line.number);
    let (kind, harm, effect, help) = if line.has(&CACHE_KEYS) {
        (
            "cache",
            Harm::Other,
            "this cache key no longer follows the packages",
            match to {
                Format::PackagesConfig => format!("key the cache on `{glob}`"),
                _ => format!("key the cache on `{glob}`, and cache `~/.nuget/packages`"),
            },
        )
    } else if is_restore || line.has(&["restorepackages", "restoresolution"]) {
        (
            "restore",
            Harm::RestoreFails,
            "this no longer restores the packages",
            "restore the solution or project instead: `nuget restore <solution>`".into(),
        )
    } else {
        (
            "read",
            Harm::BuildFails,
            "this will not find it",
            match to {
                Format::PackageReference => format!(
                    "use the project file (`{glob}`), whose PackageReference items list the packages"
                ),
                _ => format!("use `{glob}`, which lists the packages now"),
            },
        )
    };
    Finding::warning(Code::ManifestInUse, format!("{name} is deleted, so {effect}"))
        .at(script.locate(line, word))
        .advise(help)
        .harming(harm)
        .caused_by(format!("{kind} {name}"))
}

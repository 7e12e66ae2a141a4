//! global.json pins a .NET SDK that is older than what the projects now use.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::central_file::new_home;
use crate::finding::{Code, Finding, Harm};
use crate::graph::Kind;
use crate::nuget::Version;
use crate::rules::Outcome;
use crate::text::json::Json;
use crate::workspace::Disk;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Csproj,
    CentralVersions,
}

pub fn review(outcome: &Outcome) -> Vec<Finding> {
    let (disk, options) = (&outcome.context.workspace.disk, outcome.context.options);
    let mut needs: BTreeMap<PathBuf, Need> = BTreeMap::new();
    // Visual Studio builds an old-style project without the SDK, and DNX has a rule of its own.
    let built = outcome
        .drafted
        .projects()
        .filter(|own| own.kind != Kind::Dnx && outcome.after[own.id].kind == Kind::Sdk);
    for project in built.filter(|_| options.central || options.sdk_style) {
        let central = new_home(outcome, project.id).map(|_| Need::CentralVersions);
        let need = central.or(project.becomes_sdk().then_some(Need::Csproj));
        if let Some((need, file)) =
            need.and_then(|own| Some((own, disk.file_above(project.folder(), "global.json")?)))
        {
            needs.entry(file).and_modify(|own| *own = need.max(*own)).or_insert(need);
        }
    }
    needs.iter().filter_map(|(file, need)| warning(disk, file, *need)).collect()
}

fn warning(disk: &Disk, file: &Path, need: Need) -> Option<Finding> {
    let source = disk.read(file).ok()?;
    let json = Json::parse(&source).ok()?;
    let sdk = json.root.get("sdk")?;
    let pinned = sdk.member("version")?;
    let version: Version = pinned.value.text()?.parse().ok()?;
    let policy =
        sdk.get("rollForward").and_then(|own| own.text()).unwrap_or_default().to_ascii_lowercase();
    let [major, ..] = version.numbers();
    let rolls_on = policy.ends_with("major")
        || major == 6 && (policy.ends_with("minor") || policy.ends_with("feature"));
    let (first, what) = match need {
        Need::Csproj => ("1.0.0-preview3", "cannot build an SDK-style csproj"),
        Need::CentralVersions => ("6.0.300", "does not support central versions"),
    };
    if rolls_on || version >= first.parse().ok()? {
        return None;
    }
    let message = format!("global.json pins the SDK {version}, which {what}");
    let help = "pin 8.0.100 or later, or add `\"rollForward\": \"latestMajor\"`";
    let finding =
        Finding::warning(Code::OutdatedTool, message).advise(help).harming(Harm::BuildFails);
    Some(finding.at(source.locate(pinned.span.clone())))
}

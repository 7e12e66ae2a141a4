//! Where NuGet.Config files are. Every list has the weakest file first.

use std::path::{Path, PathBuf};

use super::values::variable;
use crate::workspace::Disk;

const NAME: &str = "nuget.config";

fn below(name: &str, rest: &str) -> Option<PathBuf> {
    variable(name).map(|base| Path::new(&base).join(rest))
}

/// Every `*.config` in a folder. In NuGet the first by name wins.
fn all_in(disk: &Disk, folder: &Path) -> Vec<PathBuf> {
    let mut names: Vec<&str> = disk.listing(folder).with_extension("config").collect();
    if cfg!(target_os = "linux") {
        names.sort_unstable();
    }
    names.into_iter().rev().map(|name| folder.join(name)).collect()
}

pub fn of_machine(disk: &Disk) -> Vec<PathBuf> {
    let system =
        if cfg!(target_os = "macos") { "/Library/Application Support" } else { "/etc/opt" };
    let base = variable("NUGET_COMMON_APPLICATION_DATA")
        .or_else(|| variable("ProgramFiles(x86)"))
        .unwrap_or_else(|| system.into());
    all_in(disk, &Path::new(&base).join("NuGet/Config"))
}

/// The user's file and the additional ones below it, as Mono, dotnet and Windows keep them.
pub fn of_user(disk: &Disk) -> Vec<PathBuf> {
    let folders = [
        below("XDG_CONFIG_HOME", "NuGet").or_else(|| below("HOME", ".config/NuGet")),
        below("DOTNET_CLI_HOME", ".nuget/NuGet").or_else(|| below("HOME", ".nuget/NuGet")),
        below("APPDATA", "NuGet"),
    ];
    let files = |folder: PathBuf| {
        all_in(disk, &folder.join("config")).into_iter().chain(disk.file_in(&folder, NAME))
    };
    folders.into_iter().flatten().flat_map(files).collect()
}

/// Those in each folder down to `folder`, and in its `.nuget`.
pub fn down_to(disk: &Disk, folder: &Path) -> Vec<PathBuf> {
    let own = disk.listing(folder).get(".nuget").map(|entry| folder.join(&entry.name));
    let upwards = own.as_deref().into_iter().chain(folder.ancestors());
    let mut files: Vec<_> = upwards.filter_map(|folder| disk.file_in(folder, NAME)).collect();
    files.reverse();
    files
}

//! A project's files, set against the SDK's default globs.

mod pattern;
mod tree;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

pub use pattern::{Pattern, is_wild};
use rustc_hash::FxHashSet;
pub use tree::Tree;

use super::paths;
use crate::text::ends_with_ignore_case;

/// Whether the SDK leaves a file out of every glob. The path starts at the project's folder.
pub fn is_left_out(relative: &Path) -> bool {
    let mut folders = paths::folder(relative).iter().filter_map(|name| name.to_str()).peekable();
    let is_output = |name: &&str| ["bin", "obj"].iter().any(|own| own.eq_ignore_ascii_case(name));
    let name = paths::name(relative);
    let extension = name.rfind('.').map_or("", |dot| &name[dot..]);
    relative.is_absolute()
        || folders.peek().is_some_and(is_output)
        || folders.any(|name| name.starts_with('.'))
        || ["proj", ".user", ".sln", ".slnx", ".vssscc", ".DS_Store"]
            .iter()
            .any(|end| ends_with_ignore_case(extension, end))
}

/// One of the SDK's default globs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Glob<'a> {
    /// Every file with this extension.
    Extension(&'a str),
    /// The file of this name in the project's folder.
    File(&'a str),
    /// Every file that has none of these extensions.
    Rest(&'a [&'a str]),
}

impl Glob<'_> {
    /// Whether it finds a file, if that exists. The path starts at the project's folder.
    pub fn finds(self, relative: &Path) -> bool {
        let matches = match self {
            Self::Extension(extension) => paths::has_extension(relative, extension),
            Self::File(name) => relative.as_os_str().eq_ignore_ascii_case(name),
            Self::Rest(taken) => !taken.iter().any(|own| paths::has_extension(relative, own)),
        };
        matches && !is_left_out(relative)
    }
}

/// The fewest paths that name all of `unwanted` and none of `wanted`. A folder that holds several
/// unwanted files and no wanted one stands for them as `Folder/**`.
pub fn cover<'a>(
    unwanted: &[&'a Path],
    wanted: impl IntoIterator<Item = &'a Path>,
) -> Vec<PathBuf> {
    let needed: FxHashSet<String> =
        wanted.into_iter().flat_map(|file| file.ancestors().skip(1)).map(paths::key).collect();
    let widest = |file: &'a Path| {
        let free = |folder: &&Path| {
            !folder.as_os_str().is_empty() && !needed.contains(&paths::key(folder))
        };
        file.ancestors().skip(1).take_while(free).last()
    };
    let sorted: BTreeSet<(Option<&Path>, &Path)> =
        unwanted.iter().map(|file| (widest(file), *file)).collect();
    let sorted: Vec<_> = sorted.into_iter().collect();
    let each = sorted.chunk_by(|a, b| a.0.is_some() && a.0 == b.0).flat_map(|group| match group {
        [(Some(folder), _), _, ..] => Some(folder.join("**")),
        _ => group.first().map(|(_, file)| file.to_path_buf()),
    });
    each.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn globs_leave_out_output_and_hidden_folders() {
        let finds = |path| Glob::Extension("cs").finds(Path::new(path));
        assert!(finds("A.CS") && finds("Sub/obj/A.cs") && finds(".a.cs"));
        assert!(!finds("OBJ/A.cs") && !finds("Sub/.git/A.cs") && !finds("../A.cs"));
        let rest = |path| Glob::Rest(&["cs"]).finds(Path::new(path));
        assert!(rest("proj") && !rest("A.csproj") && !rest("A.csproj.user") && !rest("A.cs"));
    }

    #[test]
    fn a_folder_stands_for_its_files_unless_one_is_wanted() {
        let unwanted = ["Old/A.cs", "Old/Deep/B.cs", "Mixed/C.cs", "Mixed/D.cs", "One/E.cs"];
        assert_eq!(
            cover(&unwanted.map(Path::new), [Path::new("mixed/Kept.cs")]),
            ["Mixed/C.cs", "Mixed/D.cs", "Old/**", "One/E.cs"].map(PathBuf::from)
        );
    }
}

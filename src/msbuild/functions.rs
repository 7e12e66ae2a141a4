//! The property functions that imports and conditions commonly use.

use std::path::PathBuf;

use super::properties::Context;
use crate::nuget::Framework;
use crate::workspace::paths;

pub fn call_static(context: &Context, name: &str, arguments: &[String]) -> Option<String> {
    let text = |path: PathBuf| path.to_string_lossy().into_owned();
    let base = paths::folder(context.project);
    let joined =
        || text(arguments.iter().fold(base.to_owned(), |path, part| paths::join(&path, part)));
    let above = |start: &str, file: &str| context.disk.file_above(&paths::join(base, start), file);
    let here = text(paths::folder(context.file).to_owned());
    Some(match (name, arguments) {
        ("getdirectorynameoffileabove", [start, file]) => above(start, file)
            .map(|found| text(paths::folder(&found).to_owned()))
            .unwrap_or_default(),
        ("getpathoffileabove", [file]) => above(&here, file).map(text).unwrap_or_default(),
        ("getpathoffileabove", [file, start]) => above(start, file).map(text).unwrap_or_default(),
        ("normalizepath" | "getfullpath" | "combine", _) => joined(),
        ("normalizedirectory", _) => joined() + "\\",
        ("getdirectoryname", [path]) => path.rsplit_once(['\\', '/'])?.0.to_owned(),
        ("ensuretrailingslash", [path]) if path.is_empty() || path.ends_with(['\\', '/']) => {
            path.clone()
        }
        ("ensuretrailingslash", [path]) => format!("{path}\\"),
        ("valueordefault", [value, default]) => {
            if value.is_empty() { default } else { value }.clone()
        }
        ("isnullorempty" | "isnullorwhitespace", [value]) => value.trim().is_empty().to_string(),
        ("istargetframeworkcompatible", [target, candidate]) => {
            Framework::parse(target).accepts(&Framework::parse(candidate)).to_string()
        }
        _ => return None,
    })
}

pub fn call_method(value: &str, name: &str, arguments: &[String]) -> Option<String> {
    Some(match (name, arguments) {
        ("startswith", [part]) => value.starts_with(part).to_string(),
        ("endswith", [part]) => value.ends_with(part).to_string(),
        ("contains", [part]) => value.contains(part).to_string(),
        ("tolower" | "tolowerinvariant", []) => value.to_lowercase(),
        ("toupper" | "toupperinvariant", []) => value.to_uppercase(),
        ("trim", []) => value.trim().to_owned(),
        ("trimend", [characters]) => value.trim_end_matches(|c| characters.contains(c)).to_owned(),
        _ => return None,
    })
}

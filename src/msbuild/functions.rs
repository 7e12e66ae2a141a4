//! The property functions that imports and conditions commonly use.

use std::path::PathBuf;

use super::properties::{Context, balanced_length};
use crate::nuget::Framework;
use crate::workspace::paths;

/// The value of what stands inside `$(` and `)`.
pub fn evaluate(context: &Context, expression: &str, depth: usize) -> Option<String> {
    let (mut value, mut rest) =
        match expression.split_once("]::").filter(|_| expression.starts_with('[')) {
            Some((_, call)) => {
                let (name, arguments, rest) = split_call(context, call, depth)?;
                (call_static(context, &name, &arguments)?, rest)
            }
            None => {
                let (name, rest) =
                    expression.split_at(expression.find('.').unwrap_or(expression.len()));
                let is_name =
                    name.bytes().all(|b| b.is_ascii_alphanumeric() || matches!(b, b'_' | b'-'));
                (is_name.then(|| context.lookup(name))??, rest)
            }
        };
    while !rest.is_empty() {
        let (name, arguments, tail) = split_call(context, rest.strip_prefix('.')?, depth)?;
        (value, rest) = (call_method(&value, &name, &arguments)?, tail);
    }
    Some(value)
}

/// Splits `Name(a, 'b')rest` into the lower-case name, the expanded arguments and the rest.
fn split_call<'t>(
    context: &Context,
    text: &'t str,
    depth: usize,
) -> Option<(String, Vec<String>, &'t str)> {
    let (call, rest) = text.split_at(balanced_length(text)?);
    let (name, list) = call.strip_suffix(')')?.split_once('(')?;
    let (mut nesting, mut quoted) = (0i32, false);
    let separates = |c: char| {
        nesting += i32::from(c == '(') - i32::from(c == ')');
        quoted ^= nesting == 0 && matches!(c, '\'' | '`' | '"');
        c == ',' && nesting == 0 && !quoted
    };
    let arguments = list.split(separates).filter(|_| !list.trim().is_empty()).map(|argument| {
        let argument = argument.trim().trim_matches(['\'', '`', '"']);
        Some(context.expand_nested(argument, depth + 1)?.into_owned())
    });
    Some((name.trim().to_ascii_lowercase(), arguments.collect::<Option<_>>()?, rest.trim()))
}

fn call_static(context: &Context, name: &str, arguments: &[String]) -> Option<String> {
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

fn call_method(value: &str, name: &str, arguments: &[String]) -> Option<String> {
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

//! The assembly attributes that a project's source code sets.

use std::fs;
use std::path::{Path, PathBuf};

use super::walk::NEVER_SOURCE;
use super::{Disk, paths};
use crate::text::{Source, ends_with_ignore_case};

/// Attribute names without namespace and `Attribute`, each with its text if that is a literal.
#[derive(Debug, Default)]
pub struct AssemblyAttributes(Vec<(String, Option<String>)>);

/// The C# files below a folder.
pub fn source_files(folder: &Path) -> Vec<PathBuf> {
    let (mut files, mut pending) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let is_source =
                !NEVER_SOURCE.iter().any(|name| entry.file_name().eq_ignore_ascii_case(name));
            match entry.file_type() {
                Ok(kind) if kind.is_dir() && is_source => pending.push(entry.path()),
                _ => {
                    files.extend(Some(entry.path()).filter(|path| paths::has_extension(path, "cs")))
                }
            }
        }
    }
    files.sort();
    files
}

/// Splits off a comment or a literal, or else one character.
fn split_token(text: &str, is_basic: bool) -> (&str, &str) {
    let through = |skip: usize, end: &str| {
        text[skip..].find(end).map_or(text.len(), |at| skip + at + end.len())
    };
    let length = match text.as_bytes() {
        [b'\'', ..] if is_basic => through(1, "\n"),
        [b'"', ..] if is_basic => through(1, "\""),
        [b'/', b'/', ..] | [b'#', ..] => through(1, "\n"),
        [b'/', b'*', ..] => through(2, "*/"),
        [b'@', b'"', ..] => through(2, "\""),
        [b'\'', b'"', b'\'', ..] => 3,
        [b'"', rest @ ..] => {
            let mut is_escaped = false;
            let ends = |byte: &u8| {
                let ends = *byte == b'\n' || *byte == b'"' && !is_escaped;
                is_escaped = *byte == b'\\' && !is_escaped;
                ends
            };
            rest.iter().position(ends).map_or(text.len(), |at| at + 2)
        }
        _ => text.chars().next().map_or(0, char::len_utf8),
    };
    text.split_at(length)
}

/// The tokens of source code, without its comments and directives.
fn tokens(mut text: &str, is_basic: bool) -> impl Iterator<Item = &str> {
    let all = std::iter::from_fn(move || {
        let token;
        (token, text) = split_token(text, is_basic);
        Some(token).filter(|token| !token.is_empty())
    });
    all.filter(move |token| {
        let is_remark = is_basic && token.starts_with('\'');
        !is_remark && !["//", "/*", "#"].iter().any(|start| token.starts_with(start))
    })
}

/// Reads one attribute of a list, and says whether another follows.
fn read_call<'a>(tokens: &mut impl Iterator<Item = &'a str>) -> (String, String, bool) {
    let (mut name, mut argument, mut depth) = (String::new(), String::new(), 0usize);
    for token in tokens {
        match (token, depth) {
            ("," | "]" | ">" | ";", 0) => return (name, argument, matches!(token, "," | ";")),
            ("(", 0) | (")", 1) => depth = 1 - depth,
            (_, 0) => name += token.trim(),
            _ => {
                depth = depth + usize::from(token == "(") - usize::from(token == ")");
                argument += token;
            }
        }
    }
    (name, argument, false)
}

/// Reads each `[assembly: Name("text"), Other]`, and its VB and F# spellings.
fn parse(text: &str, is_basic: bool) -> Vec<(String, Option<String>)> {
    let (mut found, mut tokens) = (Vec::new(), tokens(text, is_basic).peekable());
    while tokens.any(|token| matches!(token, "[" | "<")) {
        let is_word = |token: &&str| token.chars().all(|c| c.is_alphabetic() || c.is_whitespace());
        let target: String = std::iter::from_fn(|| tokens.next_if(is_word)).collect();
        let mut goes_on =
            target.trim().eq_ignore_ascii_case("assembly") && tokens.next_if_eq(&":").is_some();
        while goes_on {
            let (name, argument);
            (name, argument, goes_on) = read_call(&mut tokens);
            let name = name.rsplit(['.', ':']).next().unwrap_or_default();
            let verbatim = argument.trim().strip_prefix("@\"").and_then(|s| s.strip_suffix('"'));
            let literal = verbatim.map(str::to_owned).or(serde_json::from_str(&argument).ok());
            found.push((name.trim_end_matches("Attribute").to_owned(), literal));
        }
    }
    found
}

impl AssemblyAttributes {
    /// Files that cannot be read set nothing.
    pub fn read(disk: &Disk, files: impl IntoIterator<Item = PathBuf>) -> Self {
        let sources = files.into_iter().filter_map(|file| disk.read(&disk.find(&file)?).ok());
        let mut attributes = Self::default();
        sources.for_each(|source| attributes.add(&source));
        attributes
    }

    /// Adds those of one more file.
    pub fn add(&mut self, source: &Source) {
        let is_target = |(at, _): (usize, &str)| {
            ends_with_ignore_case(source.text[..at].trim_end(), "assembly")
        };
        if source.text.match_indices(':').any(is_target) {
            self.0.extend(parse(&source.text, paths::has_extension(&source.path, "vb")));
        }
    }

    /// Whether the compiler makes up part of the version, which a deterministic build refuses.
    pub fn has_wildcard_version(&self) -> bool {
        let mut versions = self.0.iter().filter(|(name, _)| name == "AssemblyVersion");
        versions.any(|(_, text)| text.as_ref().is_some_and(|text| text.contains('*')))
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|(known, _)| known == name)
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        let (_, text) = self.0.iter().find(|(known, _)| known == name)?;
        text.as_deref().filter(|text| !text.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(text: &str, is_basic: bool) -> Vec<String> {
        let show = |(name, text): (String, Option<String>)| name + &text.unwrap_or_default();
        parse(text, is_basic).into_iter().map(show).collect()
    }

    #[test]
    fn attributes_are_read_in_lists_and_not_in_comments() {
        let text = "// [assembly: A]\n/* [assembly: B] */ [assembly: N.CAttribute(\"1,]\"),\n D(f(2))] \
                    [ assembly : E(@\"3\")] class X { string s = \"[assembly: F]\"; }";
        assert_eq!(names(text, false), ["C1,]", "D", "E3"]);
        assert_eq!(names("' <Assembly: A>\n<Assembly: B(\"1\"), Assembly: C>", true), ["B1", "C"]);
        assert_eq!(names("[<assembly: A(\"1\"); assembly: B>]", false), ["A1", "B"]);
    }
}

//! Finds paths that lead into a package, in project files and in scripts.

use std::sync::LazyLock;

use memchr::memmem::Finder;

use crate::nuget::{PackageId, Version};
use crate::text::{Span, ends_with_ignore_case, strip_prefix_ignore_case};
use crate::workspace::package_folder::{MAX_NAME, readings, split_package_folder};

/// How far back the start of a path is looked for.
const MAX_PREFIX: usize = 1024;

/// How a path names its package.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PathForm {
    /// A folder named `<Id>.<Version>`.
    Folder,
    /// A folder in `packages` whose version is a wildcard, a variable or absent.
    Inexact,
    /// `$(Pkg<Id>)`; the name is the property's.
    Property,
    /// `$(NuGetPackageRoot)\<id>\<version>`; the name is `<id>.<version>`.
    GlobalFolder,
}

/// A path segment that may be a package.
#[derive(Debug)]
pub struct Mention {
    pub form: PathForm,
    pub name: String,
    pub span: Span,
    /// Whether the segment before it is `packages`.
    pub in_packages: bool,
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_' | b'-' | b'+') || byte >= 0x80
}

fn is_slash(byte: u8) -> bool {
    byte == b'\\' || byte == b'/'
}

fn name_end(text: &str, start: usize) -> usize {
    start + text.as_bytes()[start..].iter().take_while(|byte| is_name_byte(**byte)).count()
}

impl Mention {
    /// Every package that the name could stand for.
    pub fn readings(&self) -> impl Iterator<Item = (PackageId, Version)> {
        readings(&self.name)
    }
}

fn follows_packages(text: &str, start: usize) -> bool {
    let before = &text[..start];
    let folder = before.trim_end_matches(['\\', '/']);
    folder.len() < before.len() && ends_with_ignore_case(folder, "packages")
}

/// The byte of a path that `%XX` or `&#N;` at the start of `text` stands for, and its length.
fn escaped_byte(text: &str) -> Option<(u8, usize)> {
    let (digits, radix, length) = match text.as_bytes() {
        [b'%', ..] => (text.get(1..3)?, 16, 3),
        [b'&', b'#', rest @ ..] => {
            let end = 2 + rest.iter().take(8).position(|byte| *byte == b';')?;
            text[2..end]
                .strip_prefix('x')
                .map_or((&text[2..end], 10, end + 1), |hex| (hex, 16, end + 1))
        }
        _ => return None,
    };
    let byte = u8::from_str_radix(digits, radix).ok()?;
    (byte.is_ascii() && (is_name_byte(byte) || is_slash(byte))).then_some((byte, length))
}

/// The mentions in `text`, in order, also where parts of them are written as escapes.
pub fn mentions(text: &str) -> Vec<Mention> {
    let (mut plain, mut copied) = (String::new(), 0);
    // From this offset in the plain text on, the real one is this much further along.
    let mut shifts = vec![(0, 0)];
    for at in memchr::memchr2_iter(b'%', b'&', text.as_bytes()) {
        let Some((byte, length)) = escaped_byte(&text[at..]).filter(|_| at >= copied) else {
            continue;
        };
        plain += &text[copied..at];
        plain.push(byte.into());
        copied = at + length;
        shifts.push((plain.len(), copied - plain.len()));
    }
    if copied == 0 {
        return plain_mentions(text);
    }
    let real = |at: usize| at + shifts[shifts.partition_point(|(from, _)| *from <= at) - 1].1;
    let found = plain_mentions(&(plain + &text[copied..])).into_iter();
    found
        .map(|mention| Mention {
            span: real(mention.span.start)..real(mention.span.end),
            ..mention
        })
        .collect()
}

/// Where a dot comes before a digit. Whole blocks are ruled out at once, which vectorises.
fn version_dots(bytes: &[u8]) -> impl Iterator<Item = usize> {
    const BLOCK: usize = 64;
    let is_hit = |dot: u8, next: u8| (dot == b'.') & (next.wrapping_sub(b'0') < 10);
    let may_hold = move |start: &usize| match bytes[*start..].first_chunk::<{ BLOCK + 1 }>() {
        Some(block) => {
            (0..BLOCK).fold(0, |any, at| any | u8::from(is_hit(block[at], block[at + 1]))) != 0
        }
        None => true,
    };
    (0..bytes.len()).step_by(BLOCK).filter(may_hold).flat_map(move |start| {
        let dots = memchr::memchr_iter(b'.', &bytes[start..bytes.len().min(start + BLOCK)]);
        dots.map(move |at| start + at)
            .filter(|at| bytes.get(at + 1).is_some_and(u8::is_ascii_digit))
    })
}

/// Looks only at properties, at names with a version in them, and after `packages`.
fn plain_mentions(text: &str) -> Vec<Mention> {
    let bytes = text.as_bytes();
    let name_start = |at: usize| {
        at - bytes[..at].iter().rev().take(MAX_NAME).take_while(|byte| is_name_byte(**byte)).count()
    };
    let after_folder =
        |at: usize| at + 7 + bytes[at + 7..].iter().take_while(|byte| is_slash(**byte)).count();
    static FINDERS: LazyLock<[Finder; 2]> =
        LazyLock::new(|| ["ackages", "ACKAGES"].map(Finder::new));
    let folders = FINDERS.iter().flat_map(|finder| finder.find_iter(bytes));
    let segments = version_dots(bytes).map(name_start).chain(folders.map(after_folder));
    let is_segment = |start: &usize| {
        bytes[..*start].last().is_some_and(|byte| is_slash(*byte))
            && !bytes[..*start].ends_with(b"</")
    };
    let properties = memchr::memchr_iter(b'$', bytes).filter(|at| bytes.get(at + 1) == Some(&b'('));
    let mut starts: Vec<usize> = segments.filter(is_segment).chain(properties).collect();
    starts.sort_unstable();
    starts.dedup();
    let mut found: Vec<Mention> = Vec::new();
    for start in starts {
        if found.last().is_none_or(|last| last.span.end <= start) {
            found.extend(if text[start..].starts_with("$(") {
                property(text, start)
            } else {
                segment(text, start)
            });
        }
    }
    found
}

fn segment(text: &str, start: usize) -> Option<Mention> {
    let end = name_end(text, start);
    let name = &text[start..end];
    let has_version =
        name.as_bytes().windows(2).any(|pair| pair[0] == b'.' && pair[1].is_ascii_digit());
    let in_packages = follows_packages(text, start);
    let ends_line =
        ["%0D", "%0A"].iter().any(|own| strip_prefix_ignore_case(&text[end..], own).is_some());
    let is_cut = text[end..].starts_with(['*', '$', '%', '?', '{']) && !ends_line;
    let form = match () {
        () if !is_cut && has_version && split_package_folder(name).is_some() => PathForm::Folder,
        () if in_packages => PathForm::Inexact,
        () => return None,
    };
    let completed = is_cut.then(|| split_package_folder(&format!("{name}0.0"))).flatten();
    let name =
        completed.map_or_else(|| name.trim_end_matches('.').to_owned(), |(id, _)| id.to_string());
    Some(Mention { form, name, span: start..end, in_packages })
}

fn property(text: &str, at: usize) -> Option<Mention> {
    let close = name_end(text, at + 2);
    let name = (text.as_bytes().get(close) == Some(&b')')).then(|| &text[at + 2..close])?;
    let mention = |form, name, end| Some(Mention { form, name, span: at..end, in_packages: false });
    if strip_prefix_ignore_case(name, "Pkg").is_some() {
        return mention(PathForm::Property, name.to_owned(), close + 1);
    } else if !name.eq_ignore_ascii_case("NuGetPackageRoot") {
        return segment(text, close + 1);
    }
    let skip_slashes =
        |from: usize| from + text.as_bytes()[from..].iter().take_while(|b| is_slash(**b)).count();
    let id = skip_slashes(close + 1);
    let version = skip_slashes(name_end(text, id));
    let end = name_end(text, version);
    mention(
        PathForm::GlobalFolder,
        format!("{}.{}", &text[id..name_end(text, id)], &text[version..end]),
        end,
    )
}

/// How the text around a path delimits it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quoting {
    /// A path or a list of paths, in which spaces mean nothing.
    List,
    /// A command or condition: spaces end a path that is not in quotes.
    Command,
}

/// Where the path that has a segment at `segment` starts in the raw XML `text`, and whether it is
/// a bare word of a command. The value that holds it starts at `floor`.
pub fn path_start(text: &str, floor: usize, segment: usize, quoting: Quoting) -> (usize, bool) {
    let before = text[floor..segment].rsplit(['\n', '\r']).next().unwrap_or_default();
    let skipped = (before.len().saturating_sub(MAX_PREFIX)..).find(|i| before.is_char_boundary(*i));
    let line = &before[skipped.unwrap_or(0)..];
    let is_quoted = || {
        (line.matches("&quot;").count() + line.matches('"').count()) % 2 == 1
            || line.matches('\'').count() % 2 == 1
    };
    let bare = quoting == Quoting::Command && !is_quoted();
    let (bytes, mut nesting) = (line.as_bytes(), 0);
    let is_drive = |colon: usize| {
        colon >= 1
            && (colon == 1
                || !bytes[colon - 2].is_ascii_alphanumeric() && !b"/-".contains(&bytes[colon - 2]))
    };
    let stop = (0..bytes.len()).rfind(|&index| match bytes[index] {
        b')' => {
            nesting += 1;
            false
        }
        b'(' if nesting > 0 => {
            nesting -= 1;
            false
        }
        _ if nesting > 0 => false,
        b';' if line[..=index].ends_with("&amp;") => bare,
        b';' if line[..index].rfind("&#").is_some_and(|at| {
            escaped_byte(&line[at..]).is_some_and(|(_, length)| at + length == index + 1)
        }) =>
        {
            false
        }
        b';' | b'"' | b'(' | b'>' | b'[' | b'|' | b'=' => true,
        b'\'' | b',' => quoting == Quoting::Command,
        b':' => !is_drive(index),
        b' ' | b'\t' => bare,
        _ => false,
    });
    let path = line[stop.map_or(0, |index| index + 1)..].trim_start();
    (segment - path.len(), bare)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn prefix(text: &str, quoting: Quoting) -> &str {
        let segment = mentions(text).remove(0).span.start;
        &text[path_start(text, 0, segment, quoting).0..segment]
    }

    #[test]
    fn finds_where_a_path_starts() {
        assert_eq!(prefix(r" ..\my libs\A.1.0\x.dll", Quoting::List), r"..\my libs\");
        assert_eq!(prefix(r"a.txt;$(Store)A.1.0\x", Quoting::List), "$(Store)");
        assert_eq!(prefix(r"C:\R&amp;D (old)\A.1.0\x", Quoting::List), r"C:\R&amp;D (old)\");
        assert_eq!(
            prefix(r"copy $(Dir)..\packages\A.1.0\x y", Quoting::Command),
            r"$(Dir)..\packages\"
        );
        assert_eq!(prefix(r"run &quot;..\a b\A.1.0\x&quot;", Quoting::Command), r"..\a b\");
        assert_eq!(prefix(r"tool /r:..\packages\A.1.0\x", Quoting::Command), r"..\packages\");
        assert_eq!(prefix(r"'$(X)' == '' And Exists('p\A.1.0\x')", Quoting::Command), r"p\");
    }

    #[test]
    fn names_the_package_behind_a_wildcard() {
        for path in [
            r"packages\My.Tool.*\a",
            r"packages\My.Tool.$(V)\a",
            "packages/My.Tool.2.*/a",
            "packages/My.Tool/a",
        ] {
            let found = mentions(path).remove(0);
            assert_eq!((found.form, found.name.as_str()), (PathForm::Inexact, "My.Tool"), "{path}");
        }
    }
}

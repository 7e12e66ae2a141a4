//! The lines of a script without their comments, in one spelling for every language.

use std::path::Path;

use crate::workspace::paths;

/// A longer line was written by a tool, and is read in pieces.
const MAX_LENGTH: usize = 4096;

#[derive(Debug, Clone, Default)]
pub struct Line {
    pub number: usize,
    pub written: String,
    /// Without comments and indentation, in lower case, and with single forward slashes.
    pub code: String,
    /// The same with the values of known variables, if it has any.
    pub(super) resolved: Option<String>,
    pub(super) indent: usize,
    /// Whether it is an entry of a list of things to delete or to leave out.
    pub is_left_out: bool,
}

impl Line {
    pub fn has(&self, parts: &[&str]) -> bool {
        parts.iter().any(|part| self.code.contains(part))
    }

    /// Its code, with the value of each variable that is known.
    pub fn resolved(&self) -> &str {
        self.resolved.as_deref().unwrap_or(&self.code)
    }

    /// Its paths, names and flags. Variables keep their marks.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        words_of(&self.code)
    }

    pub fn resolved_words(&self) -> impl Iterator<Item = &str> {
        words_of(self.resolved())
    }

    /// Whether it only prints, labels or deletes, and so works whatever its text names.
    pub fn only_speaks(&self) -> bool {
        let steps = ["cmd:", "ps:", "sh:", "run:", "script:"];
        let code = self.code.trim_start_matches(['-', '@', ' ']);
        let code =
            steps.iter().find_map(|step| code.strip_prefix(step)).unwrap_or(code).trim_start();
        let first = code.split([' ', '\t', '(', '"', '>']).next().unwrap_or_default();
        let labels = "name: displayname: description: title: desc <message <error <warning \
            <description <summary <delete <removedir <echo";
        let commands = "echo echo. printf printfn print puts trace information throw write-host \
            write-output write-verbose write-warning write-error write-debug console.writeline \
            rm del rd rmdir remove-item cleandir cleandirs deletedir";
        let is_in = |list: &str| list.split(' ').any(|word| word == first);
        is_in(labels)
            || is_in(commands) && !["&", "|", " >", "; "].iter().any(|more| code.contains(more))
    }
}

impl From<&str> for Line {
    /// A command from elsewhere than a script.
    fn from(text: &str) -> Self {
        let mut line =
            Self { number: 1, written: text.into(), code: fold(text), ..Self::default() };
        if line.only_speaks() || is_comment(&line.code) {
            line.code.clear();
        }
        line
    }
}

pub(super) fn words_of(code: &str) -> impl Iterator<Item = &str> {
    let is_gap = |c: char| c.is_whitespace() || "\"'`,;=<>|&[]".contains(c);
    code.split(is_gap).filter(|word| !word.is_empty())
}

/// Every line that has code.
pub fn code_lines(path: &Path, text: &str) -> Vec<Line> {
    let (mut comments, mut lines) = (Comments::of(path), Vec::new());
    // The indentation of each line above that a line stands under, and whether it leaves things out.
    let mut heads: Vec<(usize, bool)> = Vec::new();
    for (whole, number) in text.lines().zip(1..) {
        // YAML's dash may stand as far left as its key.
        let indent = whole.len() - whole.trim_start_matches([' ', '\t', '-']).len();
        for written in pieces(whole) {
            let code = fold(&comments.strip(written));
            if code.is_empty() {
                continue;
            }
            heads.truncate(heads.partition_point(|(own, _)| *own < indent));
            let is_left_out = heads.last().is_some_and(|(_, leaves_out)| *leaves_out);
            heads.push((indent, heads_a_list_of_leftovers(&code)));
            let written = written.to_owned();
            lines.push(Line { number, written, code, resolved: None, indent, is_left_out });
        }
    }
    lines
}

fn heads_a_list_of_leftovers(code: &str) -> bool {
    let signs = ["exclude", "ignore", "clean", "delete", "remove", "unwanted", "skip", "paths:"];
    let opens_a_list =
        code.ends_with(['[', '(', ':']) || code.starts_with('<') && code.ends_with('>');
    opens_a_list && !code.starts_with("<target") && signs.iter().any(|sign| code.contains(sign))
}

/// Cuts a long line between its words.
fn pieces(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let limit = rest.floor_char_boundary(MAX_LENGTH);
        let gap = || rest[..limit].rfind([' ', '>', ',', ';']).map_or(limit, |at| at + 1);
        let (piece, tail) = rest.split_at(if rest.len() > MAX_LENGTH { gap() } else { rest.len() });
        rest = tail;
        (!piece.is_empty()).then_some(piece)
    })
}

fn fold(code: &str) -> String {
    let mut folded = String::with_capacity(code.len());
    for c in code.trim().chars().map(|c| if c == '\\' { '/' } else { c.to_ascii_lowercase() }) {
        if c != '/' || !folded.ends_with('/') || folded.ends_with(":/") {
            folded.push(c);
        }
    }
    match folded.contains('&') {
        true => folded.replace("&quot;", "\"").replace("&amp;", "&"),
        false => folded,
    }
}

fn is_comment(line: &str) -> bool {
    let first = line.split([' ', '\t', '"']).next().unwrap_or_default().to_ascii_lowercase();
    let directives =
        ["#r", "#i", "#l", "#load", "#reference", "#tool", "#addin", "#define", "#include"];
    match line.as_bytes() {
        [b'#', ..] => !directives.contains(&first.as_str()),
        [b'/', b'/', ..] | [b':', b':', ..] | [b';', ..] => true,
        _ => ["rem", "@rem", "'"].contains(&first.as_str()),
    }
}

/// Follows the comments of a file from line to line.
struct Comments {
    /// Marks that open a comment only at the start of a line, since a glob may have them too.
    leading: (&'static str, &'static str),
    /// What ends the comment that is open.
    open: Option<&'static str>,
}

impl Comments {
    fn of(path: &Path) -> Self {
        let is = |extensions: &[&str]| extensions.iter().any(|own| paths::has_extension(path, own));
        let leading = if is(&["ps1", "psm1", "psd1"]) {
            ("<#", "#>")
        } else if is(&["fsx", "fs"]) {
            ("(*", "*)")
        } else if is(&["py"]) {
            ("\"\"\"", "\"\"\"")
        } else if is(&["rb"]) {
            ("=begin", "=end")
        } else {
            ("/*", "*/")
        };
        Self { leading, open: None }
    }

    fn strip(&mut self, line: &str) -> String {
        let (mut rest, mut code) = (line.trim(), String::new());
        if let Some(inside) = rest.strip_prefix(self.leading.0).filter(|_| self.open.is_none()) {
            (rest, self.open) = (inside, Some(self.leading.1));
        }
        loop {
            let mark = self.open.unwrap_or("<!--");
            let (before, after) = rest.split_once(mark).map_or((rest, None), |(b, a)| (b, Some(a)));
            code += if self.open.is_none() { before } else { "" };
            let Some(after) = after else { break };
            (rest, self.open) = (after, self.open.xor(Some("-->")));
        }
        let trailing = [" # ", " // "].iter().filter_map(|mark| code.find(mark)).min();
        code.truncate(if is_comment(code.trim_start()) {
            0
        } else {
            trailing.unwrap_or(code.len())
        });
        code
    }
}

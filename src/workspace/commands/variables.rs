//! Follows the variables that hold a tool, a project or a way into the packages folder.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::line::{Line, words_of};
use super::words::is_among;
use crate::workspace::paths;

/// A value without one of these changes no answer.
const TOPICS: [&str; 10] =
    ["pack", "nuget", "msbuild", "xbuild", "devenv", "dotnet", ".sln", "proj", "nuspec", "restore"];

/// No path is longer, and values that name each other cannot grow beyond it.
const MAX_VALUE: usize = 300;

const DECLARATIONS: [&str; 16] = [
    "- ",
    "@",
    "set /a ",
    "set ",
    "\"",
    "export ",
    "local ",
    "let ",
    "var ",
    "val ",
    "const ",
    "string ",
    "def ",
    "env ",
    "arg ",
    "<?define ",
];

/// What puts a path together, and adds nothing to it.
const JOINERS: &str = "join-path resolve-path convert-path -path -childpath -resolve path.combine \
    system.io.path.combine io.path ::combine system.io.path os.path.join path.join file.join fullname directory \
    file makeabsolute + @@ / @";

/// Gives each line the values of the variables that it names.
pub fn resolve(path: &Path, lines: &mut [Line]) {
    let programs = ["fsx", "fs", "cake", "cs", "csx", "rb", "py", "js", "kts", "groovy"];
    let has_bare_names = programs.iter().any(|own| paths::has_extension(path, own));
    let is_yaml = ["yml", "yaml"].iter().any(|own| paths::has_extension(path, own));
    let mut variables = Variables { values: FxHashMap::default(), has_bare_names };
    // A function may stand above the variables that it reads, so the first round only learns.
    for is_final in [false, true] {
        let mut named = None;
        for line in lines.iter_mut() {
            if is_final {
                line.resolved = variables.expand(&line.code);
            }
            // Azure Pipelines may give a name and its value a line each.
            let entry = line.code.trim_start_matches("- ").split_once(": ").filter(|_| is_yaml);
            let pair = match (entry, named.take()) {
                (Some(("name", name)), _) => {
                    named = Some(name.to_owned());
                    None
                }
                (Some(("value" | "default", value)), Some(name)) => Some((name, value)),
                _ => assignment(&line.code).or(entry).map(|(name, value)| (name.to_owned(), value)),
            };
            if let Some((name, value)) = pair {
                variables.set(&name, value);
            }
        }
        if variables.values.is_empty() {
            return;
        }
    }
}

struct Variables {
    values: FxHashMap<String, String>,
    /// Whether the language writes a variable without a mark.
    has_bare_names: bool,
}

fn is_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// `env:x`, `var.x` and `parameters.x` all mean `x`.
fn plain(name: &str) -> &str {
    name.trim().rsplit([':', '.', '$', ']']).next().unwrap_or(name)
}

impl Variables {
    fn set(&mut self, name: &str, value: &str) {
        let expanded = self.expand(value);
        let value = evaluate(expanded.as_deref().unwrap_or(value));
        if value.len() <= MAX_VALUE && TOPICS.iter().any(|topic| value.contains(topic)) {
            self.values.insert(plain(name).to_owned(), value);
        } else if !value.is_empty() {
            self.values.remove(plain(name));
        }
    }

    /// Absent if the text names no variable that is known.
    fn expand(&self, text: &str) -> Option<String> {
        if self.values.is_empty() {
            return None;
        }
        let (mut result, mut copied, mut at, mut is_quoted) = (String::new(), 0, 0, false);
        while let Some(letter) = text[at..].chars().next() {
            let rest = &text[at..];
            is_quoted ^= letter == '"';
            let is_bare = self.has_bare_names && !is_quoted && is_name(letter);
            let found = match is_bare {
                true => rest.split(|own| !is_name(own)).next().map(|name| (name, name.len())),
                false => reference(rest),
            };
            let Some((name, length)) = found else {
                at += letter.len_utf8();
                continue;
            };
            let after = rest[length..].trim_start();
            let is_set = after.starts_with('=') && !after.starts_with("==");
            let is_member =
                is_bare && (text[..at].ends_with('.') || rest[length..].starts_with('('));
            match self.values.get(plain(name)).filter(|_| !is_set && !is_member) {
                Some(value) => {
                    let quote = if is_bare { "\"" } else { "" };
                    result.extend([&text[copied..at], quote, value, quote]);
                    at += length;
                    copied = at;
                }
                // A percent sign may close one variable, or be no mark at all.
                None => at += if name.chars().all(is_name) { length } else { 1 },
            }
        }
        (copied > 0).then(|| result + &text[copied..])
    }
}

/// The variable that starts a text, and the length of its mention.
fn reference(text: &str) -> Option<(&str, usize)> {
    let marks = [("${{", "}}"), ("${", "}"), ("$(", ")"), ("@(", ")"), ("#{", "}"), ("{#", "}")];
    if !text.starts_with(['$', '%', '!', '@', '#', '{']) {
        return None;
    } else if let Some(name) = text.strip_prefix("%%").and_then(|rest| rest.get(..1)) {
        return Some((name, 3));
    }
    let is_part = |letter: char| is_name(letter) || ".:".contains(letter);
    for (open, close) in marks.into_iter().chain([("%", "%"), ("!", "!")]) {
        let Some(rest) = text.strip_prefix(open) else { continue };
        let inside = rest.trim_start_matches(' ');
        let name = inside.split(|letter| !is_part(letter)).next().unwrap_or_default();
        let after = inside[name.len()..].trim_start_matches(' ').strip_prefix(close)?;
        return (!name.is_empty()).then_some((name, text.len() - after.len()));
    }
    let rest = text.strip_prefix('$')?;
    let scopes = ["env:", "script:", "global:"];
    let inside = scopes.iter().find_map(|scope| rest.strip_prefix(scope)).unwrap_or(rest);
    let name = inside.split(|letter| !is_name(letter)).next().filter(|name| !name.is_empty())?;
    Some((name, text.len() - inside.len() + name.len()))
}

/// Writes `$(x)`, `${{ x }}` and their kin as `%x%`, which no shell takes apart.
pub(super) fn with_plain_variables(text: &str) -> String {
    let (mut result, mut rest) = (String::new(), text);
    while let Some(letter) = rest.chars().next() {
        match reference(rest).filter(|(_, length)| rest[..*length].ends_with([')', '}'])) {
            Some((name, length)) => {
                result.extend(["%", name, "%"]);
                rest = &rest[length..];
            }
            None => {
                result.push(letter);
                rest = &rest[letter.len_utf8()..];
            }
        }
    }
    result.replace("(x86)", "")
}

/// The variable that a line sets, and the text of its value.
fn assignment(code: &str) -> Option<(&str, &str)> {
    if code.starts_with('<') && !code.starts_with("<?") {
        return xml_assignment(code);
    } else if let Some(rest) = code.strip_prefix("!define ").or(code.strip_prefix("#define ")) {
        return rest.split_once(' ');
    } else if let Some(rest) = code.trim_start_matches('@').strip_prefix("for ") {
        // What a loop over vswhere's answer finds is in its variable, and in the one that it sets.
        let (head, body) = rest.split_once(" in ")?;
        let set = body
            .split_once("set ")
            .and_then(|(_, own)| own.trim_start_matches('"').split_once('='));
        let name = set.map_or(head.rsplit(['%', ' ']).next()?, |(name, _)| name);
        return Some((name, body.split(" do").next()?));
    }
    let conditional = code.starts_with("if ").then(|| code.find("set ")).flatten();
    let mut code = &code[conditional.unwrap_or(0)..];
    for start in DECLARATIONS {
        code = code.strip_prefix(start).unwrap_or(code).trim_start();
    }
    let (name, value) = code.split_once('=').filter(|(_, value)| !value.starts_with(['=', '>']))?;
    let name = name.trim_end().trim_end_matches([':', '?']).trim_end();
    let is_plain = name.chars().all(|letter| is_name(letter) || "$:[]".contains(letter));
    (is_plain && !name.is_empty()).then_some((name, value.trim_end_matches("?>")))
}

/// An MSBuild property or item, or a property of NAnt or TeamCity.
fn xml_assignment(code: &str) -> Option<(&str, &str)> {
    let name = code[1..].split([' ', '>']).next()?;
    if let Some((inside, _)) = code.rsplit_once("</") {
        return Some((name, inside.rsplit_once('>')?.1));
    }
    match attribute(code, "include") {
        Some(value) => Some((name, value)),
        None => attribute(code, "name").zip(attribute(code, "value")),
    }
}

pub(super) fn attribute<'a>(code: &'a str, name: &str) -> Option<&'a str> {
    let rest = code.split_once(&format!(" {name}="))?.1;
    let quote = rest.chars().next().filter(|quote| "\"'".contains(*quote))?;
    rest[1..].split(quote).next()
}

/// What an expression stands for: a tool by its name, a path in one piece, or else its own words.
fn evaluate(value: &str) -> String {
    let is_gap = |letter: char| "()".contains(letter);
    let protected = with_plain_variables(value);
    let words: Vec<&str> = words_of(&protected).flat_map(|word| word.split(is_gap)).collect();
    let tools = ["msbuild.exe", "devenv.com", "devenv.exe"];
    let is_lookup =
        ["vswhere", "get-command", "which ", "where "].iter().any(|own| value.contains(own));
    let last = words.iter().rfind(|word| !word.is_empty()).copied().unwrap_or_default();
    if let Some(tool) =
        tools.iter().find(|tool| last.ends_with(**tool) || is_lookup && value.contains(**tool))
    {
        return (*tool).to_owned();
    } else if is_lookup && words.contains(&"msbuild") {
        return "msbuild".into();
    }
    let signs = [
        "join",
        "combine",
        " + ",
        "\"+",
        "+\"",
        "@@",
        "</>",
        "resolve-path",
        "fullname",
        "directory(",
        "file(",
    ];
    if !signs.iter().any(|sign| value.contains(sign)) {
        return value.trim_matches(|letter: char| " \t\"';,@".contains(letter)).to_owned();
    }
    let parts = words.into_iter().filter(|word| !word.is_empty() && !is_among(word, JOINERS));
    parts.map(|part| part.trim_matches('/')).collect::<Vec<_>>().join("/")
}

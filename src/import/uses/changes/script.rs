//! Follows a script from command to command: its folder, its variables, its pipes and the shells
//! that it starts.

use super::names::is_among;
use super::programs::{self, Call};
use super::{Touched, marks};
use crate::graph::{Access, PackageUse};
use crate::workspace::commands::words;

/// How many shells and keywords may stand before a program.
const MAX_DEPTH: usize = 16;

/// Words that only lead up to a command.
const PREFIXES: &str = "call start do then else sudo env exec time nohup xargs ! . not";
const SHELLS: &str = "cmd comspec sh bash zsh powershell pwsh";
const FOLDER_CHANGES: &str = "cd chdir pushd set-location push-location sl";

/// The paths that a script may change, if it starts in `folder`.
pub fn changes(script: &str, folder: &str, uses: &[PackageUse]) -> Vec<Touched> {
    if !marks::is_in(script) && !marks::is_in(folder) {
        return Vec::new();
    }
    let mut shell = Shell { uses, folder: marks::only(folder), ..Shell::default() };
    shell.run_script(script, 0);
    shell.touched
}

#[derive(Default)]
struct Shell<'a> {
    uses: &'a [PackageUse],
    /// The marks of the current folder. Empty outside packages.
    folder: String,
    pushed_folders: Vec<String>,
    /// The marks of each variable that leads into a package, by its name in lower case.
    variables: Vec<(String, String)>,
    /// The marks of the files that the pipe may list.
    piped: String,
    touched: Vec<Touched>,
}

impl Shell<'_> {
    fn run_script(&mut self, script: &str, depth: usize) {
        for command in words::split(script) {
            if !command.is_piped {
                self.piped.clear();
            }
            for file in &command.redirections {
                if !is_among(file, "nul nul: con 1 2") {
                    let file = programs::locate(&self.substitute(file), &self.folder);
                    self.touched.extend(marks::touch(&file, Access::Writes));
                }
            }
            let words: Vec<String> = command.words.iter().map(|w| self.substitute(w)).collect();
            self.run(&words, depth);
        }
    }

    /// Puts the marks of each variable that a word names before it.
    fn substitute(&self, word: &str) -> String {
        let lower = word.to_ascii_lowercase();
        let mut names: Vec<&str> = Vec::new();
        for rest in lower.split(['%', '$', '!']).skip(1) {
            let rest = rest.trim_start_matches('{').trim_start_matches("env:");
            let end = rest.find(|c: char| !c.is_alphanumeric() && !"_~".contains(c));
            let name = &rest[..end.unwrap_or(rest.len())];
            match name.strip_prefix('~') {
                // `%~nxf` is the name of the file in `%f`, without its folder.
                Some(modified) if modified.starts_with(['n', 'x']) => {}
                Some(modified) => names.extend(modified.get(modified.len().saturating_sub(1)..)),
                None => names.push(name),
            }
        }
        let named = self.variables.iter().filter(|(name, _)| names.contains(&name.as_str()));
        let marks: String = named.map(|(_, marks)| marks.as_str()).collect();
        let at = word.find(['%', '$', '!']).unwrap_or(0);
        format!("{}{}{}", &word[..at], marks::only(&marks), &word[at..])
    }

    fn assign(&mut self, name: &str, value: &str) {
        let name = name.rsplit(['%', '$', ':']).next().unwrap_or(name).to_ascii_lowercase();
        if marks::is_in(value) {
            self.variables.push((name, marks::only(value)));
        }
    }

    fn run(&mut self, words: &[String], depth: usize) {
        let [first, rest @ ..] = words else { return };
        if depth == MAX_DEPTH {
            return self.touched.extend(marks::touch(&words.concat(), Access::Unknown));
        }
        let name = programs::name(first);
        let assignment = first.split_once('=').filter(|(name, _)| !name.contains(['/', '\\']));
        if let Some((variable, value)) = assignment {
            self.assign(variable, value);
            self.run(rest, depth + 1);
        } else if rest.first().is_some_and(|word| word == "=") {
            self.assign(first, &rest.concat());
        } else if is_among(&name, "set export") {
            if let Some((variable, value)) = rest.join(" ").split_once('=') {
                self.assign(variable.rsplit(' ').next().unwrap_or(variable), value);
            }
        } else if first.is_empty() || is_among(first.trim_start_matches('@'), PREFIXES) {
            let options = rest.iter().take_while(|word| programs::is_option(word)).count();
            // In `start "Title" tool.exe` the quotes are gone by now.
            let is_title = |title: &String, next: &String| {
                is_among(first, "start") && !title.contains(['.', '\\']) && next.ends_with(".exe")
            };
            let has_title = matches!(&rest[options..], [title, next, ..] if is_title(title, next) && !is_among(title, SHELLS));
            self.run(&rest[options + usize::from(has_title)..], depth + 1);
        } else if is_among(&name, "if elif") {
            self.run(after_test(rest), depth + 1);
        } else if is_among(&name, "for foreach") && rest.iter().any(|word| is_among(word, "in")) {
            self.run_loop(rest, depth);
        } else if is_among(&name, SHELLS) {
            self.run_shell(rest, depth);
        } else if is_among(&name, FOLDER_CHANGES) {
            let place = rest.iter().find(|word| !programs::is_option(word));
            let folder = programs::locate(place.map_or("~", String::as_str), &self.folder);
            self.pushed_folders.push(std::mem::replace(&mut self.folder, marks::only(&folder)));
        } else if is_among(&name, "popd pop-location") {
            self.folder = self.pushed_folders.pop().unwrap_or_default();
        } else {
            let call = Call::new(first, rest, &self.folder, &self.piped);
            if let Some(at) = call.launched() {
                return self.run(&rest[at..], depth + 1);
            }
            self.touched.extend(call.changes(self.uses));
            self.piped = call.listed();
        }
    }

    /// `for %f in (files) do command`, and the head of such a loop in sh or PowerShell.
    fn run_loop(&mut self, words: &[String], depth: usize) {
        let find = |keyword| words.iter().position(|word| is_among(word, keyword));
        let (head, body) = words.split_at(find("do").unwrap_or(words.len()));
        if let Some(variable) = find("in").and_then(|at| head.get(at.checked_sub(1)?)) {
            let files = head.iter().skip_while(|word| !is_among(word, "in")).nth(1);
            let files = programs::locate(files.map_or("", String::as_str), &self.folder);
            self.assign(variable, &(files + &head.concat()));
        }
        let body: Vec<String> = body.iter().map(|word| self.substitute(word)).collect();
        self.run(&body, depth + 1);
    }

    /// `cmd /c command`, `sh -c command`, `powershell -File script` and the like.
    fn run_shell(&mut self, mut words: &[String], depth: usize) {
        while let [option, rest @ ..] = words
            && programs::is_option(option)
        {
            let has_value = is_among(&option[1..], "ExecutionPolicy ep ex WindowStyle Version");
            words = rest.get(usize::from(has_value)..).unwrap_or_default();
        }
        let outer = self.folder.clone();
        match words {
            [script] => self.run_script(script, depth + 1),
            [script, ..] if script.contains(' ') => self.run_script(&words.join(" "), depth + 1),
            _ => self.run(words, depth + 1),
        }
        self.folder = outer;
    }
}

/// The command that follows the test of an `if`.
fn after_test(words: &[String]) -> &[String] {
    let start = words.iter().take_while(|word| is_among(word, "not /i !")).count();
    let length = match &words[start..] {
        [test, ..] if is_among(test, "exist defined errorlevel") => 2,
        [_, operator, ..] if is_among(operator, "== equ neq lss leq gtr geq") => 3,
        [_, right, ..] if right.starts_with("==") => 2,
        [comparison, ..] if comparison.contains("==") => 1,
        // In sh the test is a command itself.
        _ => 0,
    };
    words.get(start + length..).unwrap_or_default()
}

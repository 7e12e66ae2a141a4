//! Puts the commands of a file in their places: functions, CI jobs, Docker stages and conditions.

use std::path::Path;

use super::line::Line;
use super::words::is_among;
use super::{Action, Step, shell, tasks};
use crate::workspace::paths;

/// No command or task has more lines.
const MAX_LINES: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Language {
    Yaml,
    Batch,
    Docker,
    Xml,
    Other,
}

impl Language {
    fn of(path: &Path, lines: &[Line]) -> Self {
        let is =
            |extensions: [&str; 2]| extensions.iter().any(|own| paths::has_extension(path, own));
        if is(["yml", "yaml"]) {
            Self::Yaml
        } else if is(["cmd", "bat"]) {
            Self::Batch
        } else if paths::name(path).to_ascii_lowercase().contains("dockerfile") {
            Self::Docker
        } else if lines.first().is_some_and(|line| line.code.starts_with('<')) {
            Self::Xml
        } else {
            Self::Other
        }
    }
}

/// What a file runs, in the order of its lines.
pub fn steps(path: &Path, lines: &[Line]) -> Vec<Step> {
    let language = Language::of(path, lines);
    let has_jobs = lines
        .iter()
        .any(|line| line.code.starts_with("runs-on:") || line.code.starts_with("- job:"));
    let is_appveyor =
        language == Language::Yaml && paths::name(path).to_ascii_lowercase().contains("appveyor");
    let own_build = is_appveyor.then(|| tasks::appveyor_build(lines)).flatten();
    let (mut steps, mut section, mut job, mut next) = (Vec::new(), 0, 0, 0);
    // The function or task that is open, by its place.
    let mut function: Option<usize> = None;
    for (at, line) in lines.iter().enumerate() {
        let code = line.code.as_str();
        let starts_section = match language {
            Language::Yaml => line.indent == 0 || code == "steps:" || code == "script:",
            Language::Batch => code.starts_with(':'),
            Language::Docker => code.starts_with("from "),
            Language::Xml | Language::Other => false,
        };
        if starts_section {
            section = at + 1;
            job = if has_jobs { section } else { 0 };
        }
        function = function.filter(|head| line.indent > lines[*head].indent || code == "{");
        if matches!(language, Language::Xml | Language::Other) && starts_function(line) {
            function = Some(at);
        }
        if at < next {
            continue;
        }
        let (mut actions, length) = read(language, &lines[at..]);
        next = at + length;
        actions.extend(
            own_build.iter().filter(|(own, _)| *own == at).map(|(_, run)| Action::Run(run.clone())),
        );
        // An element may have its command on a later line.
        let line =
            lines[at..next].iter().find(|own| own.code.starts_with("command=")).unwrap_or(line);
        let flow = function.map_or(section, |head| head + 1);
        steps.extend(actions.into_iter().map(|action| Step {
            action,
            line: line.clone(),
            flow,
            job,
            skipped_by: skipped_by(language, lines, at).cloned(),
        }));
    }
    steps
}

fn starts_function(line: &Line) -> bool {
    let first = line.code.split([' ', '(', '.']).next().unwrap_or_default();
    let is_rule = line.indent == 0 && first.ends_with(':');
    is_among(first, "function task target def <target object")
        || is_rule
        || line.has(&["() {"])
        || line.code.ends_with("()")
}

/// What the first line does, and how many lines that takes.
fn read(language: Language, lines: &[Line]) -> (Vec<Action>, usize) {
    let lines = &lines[..lines.len().min(MAX_LINES)];
    let Some(first) = lines.first() else { return (Vec::new(), 1) };
    let below = |indent: usize| 1 + lines[1..].iter().take_while(|own| own.indent > indent).count();
    if let Some(task) = tasks::started_by(first).filter(|_| !first.only_speaks()) {
        let length = match language {
            Language::Yaml => item_length(lines),
            _ => below(first.indent),
        };
        return (
            tasks::run_of(task, &lines[..length]).map(Action::Run).into_iter().collect(),
            length,
        );
    }
    let length = match language {
        Language::Xml if first.code.starts_with("<exec") && !first.code.ends_with("/>") => {
            below(first.indent)
        }
        Language::Yaml if first.code.ends_with(": >") || first.code.ends_with(": >-") => {
            below(first.indent)
        }
        _ => {
            let goes_on = |own: &&Line| {
                own.written.trim_end().ends_with(['^', '`'])
                    || own.written.trim_end().ends_with(" \\")
            };
            (1 + lines.iter().take_while(goes_on).count()).min(lines.len())
        }
    };
    let parts = lines[..length].iter().map(|own| match length {
        1 => own.resolved(),
        _ => own
            .resolved()
            .trim_end_matches(['^', '`', '>'])
            .trim_end_matches(" /")
            .trim_end_matches(" >-"),
    });
    let code = parts.collect::<Vec<_>>().join(" ");
    let actions = match language {
        Language::Docker if code.starts_with("copy ") || code.starts_with("add ") => {
            vec![copy(&code)]
        }
        Language::Xml => shell::actions(&xml_command(&code)),
        _ => shell::actions(&code),
    };
    (actions, length)
}

/// The lines of the YAML list item from this one on.
fn item_length(lines: &[Line]) -> usize {
    let indent = lines.first().map_or(0, |line| line.indent);
    let belongs =
        |own: &&Line| own.indent > indent || own.indent == indent && !own.code.starts_with('-');
    1 + lines.iter().skip(1).take_while(belongs).count()
}

/// The command line in an element of MSBuild, NAnt or TeamCity.
fn xml_command(code: &str) -> String {
    let is_command = code.starts_with("<exec")
        || code.starts_with("<removedir")
        || code.contains("script.content");
    if !is_command {
        // The lines of a command that spans several have no tag.
        return if code.starts_with('<') { String::new() } else { code.to_owned() };
    }
    let after = |name: &str| code.split_once(name).map(|(_, rest)| rest);
    let command = ["command=", "program=", "cdata[", "value="].into_iter().find_map(after);
    let command = command.unwrap_or(code).split("workingdir").next().unwrap_or_default();
    let markup = ["commandline=", "<arg", "value=", "line=", "/>", "]]>", "\"", "'", "<", ">"];
    markup.iter().fold(command.to_owned(), |text, mark| text.replace(mark, " "))
}

fn copy(code: &str) -> Action {
    let mut words: Vec<&str> = super::line::words_of(code).skip(1).collect();
    words.pop();
    // What comes from another stage may be anything.
    let sources = if code.contains("--from") { vec!["*"] } else { words };
    Action::Copy(
        sources.into_iter().filter(|word| !word.starts_with("--")).map(str::to_owned).collect(),
    )
}

/// The condition under which a line runs only if the packages are missing.
fn skipped_by(language: Language, lines: &[Line], at: usize) -> Option<&Line> {
    let tests_folder = |line: &&Line| {
        let words = || line.resolved_words().map(|word| word.trim_matches(['(', ')', '/']));
        let test = words().take_while(|word| shell::program(word) != "nuget");
        line.code.trim_start_matches(['@', '-', ' ']).starts_with("if")
            && line.has(&["exist", "test-path", " -d "])
            && test.into_iter().any(|word| word.rsplit(['/', '0']).next() == Some("packages"))
    };
    let (line, earlier) = (&lines[at], &lines[at.saturating_sub(MAX_LINES)..at]);
    let heads = || {
        earlier
            .iter()
            .rev()
            .filter(|own| own.indent < line.indent && !is_among(&own.code, "{ } ( ) then"))
    };
    let head =
        heads().next().and_then(|head| match head.code.trim_matches(['}', ')', '{', '(', ' ']) {
            "else" => heads().find(|own| own.indent == head.indent && own.code.starts_with("if")),
            _ => Some(head),
        });
    let in_script = Some(line).filter(tests_folder).or(head.filter(tests_folder));
    let of_task = || {
        let start =
            (at.saturating_sub(MAX_LINES)..=at).rfind(|own| lines[*own].code.starts_with("- "))?;
        let item = &lines[start..lines.len().min(start + MAX_LINES)];
        let is_condition = |own: &&Line| {
            ["if:", "condition:"]
                .iter()
                .any(|key| own.code.trim_start_matches("- ").starts_with(key))
        };
        item[..item_length(item)].iter().filter(is_condition).find(|own| own.has(&["cache"]))
    };
    in_script.or_else(|| of_task().filter(|_| language == Language::Yaml))
}

//! What a command line does, in cmd, PowerShell or sh.

use super::variables::with_plain_variables;
use super::words::{self, is_among};
use super::{Action, Does, Run, Tool};

/// How many shells may stand inside each other.
const MAX_DEPTH: usize = 4;

/// These name a tool, and do not run it.
const LOOKERS: &str = "set export where which whereis hash type command get-command test-path \
    join-path resolve-path get-item get-childitem gci chmod curl wget invoke-webrequest iwr copy \
    copy-item cp xcopy move mv del rm function alias set-alias new-alias echo printf write-host \
    write-output write-error write-verbose write-warning throw choco cinst apt-get brew taskkill \
    stop-process path title param return goto uses: name: displayname:";

/// After these, the next word is the program.
const LAUNCHERS: &str = "call start exec run do then else mono sudo time & . - run: script: cmd: \
    ps: sh: pwsh: powershell: bash: /c /wait";

/// The options of nuget.exe and dotnet that take no value.
const SWITCHES: &str = "-noninteractive -nocache -force -recursive -symbols -build -tool -x \
    -excludeversion -prerelease -includereferencedprojects -nopackageanalysis -lockedmode \
    -nodefaultexcludes -disableparallelprocessing --nologo --force --locked-mode --no-restore \
    --no-build --no-cache --no-incremental --interactive";

/// The program that a word stands for, as a path, a variable or a call.
pub fn program(word: &str) -> &str {
    let name = word.rsplit('/').next().unwrap_or(word).trim_start_matches("%~dp0");
    let name = name.trim_matches(|c: char| !c.is_alphanumeric()).trim_start_matches("env:");
    let name = name.split('(').next().unwrap_or(name);
    let name = name.rsplit(['%', ')', '}']).next().unwrap_or(name);
    [".exe", ".bat", ".cmd", ".com"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(name)
}

/// A variable that is not known counts by its name.
fn tool(word: &str) -> Option<Tool> {
    let name = program(word);
    let is_variable = word.rsplit('/').next().is_some_and(|own| own.contains(['$', '%', '!']));
    let is_named = |tool: &str| {
        let endings =
            ["exe", "path", "cmd", "tool", "executable", "command", "exepath", "location"];
        name == tool
            || is_variable
                && tool != "xbuild"
                && name.rsplit_once(tool).is_some_and(|(_, end)| {
                    end.is_empty() || endings.contains(&end.trim_matches(['_', '.']))
                })
    };
    let tools = [
        ("msbuild", Tool::MsBuild),
        ("xbuild", Tool::XBuild),
        ("nuget", Tool::NuGet),
        ("dotnet", Tool::DotNet),
        ("devenv", Tool::Devenv),
        ("dnu", Tool::Dnx),
    ];
    let found = tools.into_iter().find(|(name, _)| is_named(name) && !word.ends_with('/'))?.1;
    // A variable that is named after xbuild may hold either tool.
    Some(if found == Tool::XBuild && is_variable { Tool::MsBuild } else { found })
}

/// What a folded command line does.
pub fn actions(code: &str) -> Vec<Action> {
    let mut found = Vec::new();
    read(&with_plain_variables(code), 0, &mut found);
    found
}

fn read(code: &str, depth: usize, found: &mut Vec<Action>) {
    let commands = words::split(code);
    found.extend(removed_obj(code, &commands).map(Action::RemoveObj));
    for command in &commands {
        let words: Vec<&str> =
            command.words.iter().map(|own| own.trim_start_matches('@')).collect();
        let start = words.iter().position(|word| !is_among(word, LAUNCHERS)).unwrap_or(0);
        let Some(first) = words.get(start).filter(|first| !is_among(first, LOOKERS)) else {
            continue;
        };
        // `$tool = "msbuild"` names it, and `$log = msbuild All.sln` runs it.
        let is_run = |at: &usize| {
            let is_set = words.get(at + 1) == Some(&"=") || words[*at].contains('=');
            let is_tested = *at > 0 && is_among(words[at - 1], "exist defined -f -x -e -v");
            tool(words[*at]).is_some() && !is_set && !is_tested
        };
        let at = (start..words.len())
            .find(is_run)
            .filter(|at| !words[start..*at].iter().any(|word| is_among(word, LOOKERS)));
        if let Some(at) = at {
            let rest = &words[at + 1..];
            let is_argument =
                |word: &&str| word.starts_with(['-', '/', '%', '$']) || is_buildable(word);
            let run = tool(words[at]).and_then(|tool| run_of(tool, rest));
            let has_verb =
                run.as_ref().is_some_and(|run| !matches!(run.tool, Tool::MsBuild | Tool::XBuild));
            // A tool's name alone on a line may be an entry of a list.
            let is_alone =
                at == start && rest.is_empty() && !code.contains([',', '"', '\'', '{', ':']);
            if has_verb
                || is_alone
                || rest.first().is_some_and(is_argument)
                || start > 0 && at == start
            {
                found.extend(run.map(|run| Action::Run(Run { program: words[at].into(), ..run })));
            }
        } else if depth < MAX_DEPTH && !first.ends_with('=') && words.get(start + 1) != Some(&"=") {
            // `bat "…"`, `cmd /c "…"` and `Invoke-Expression "…"` hold a command line.
            let quoted =
                words.iter().skip(usize::from(start == 0)).filter(|word| word.contains(' '));
            quoted.for_each(|word| read(word, depth + 1, found));
        }
    }
}

/// Whether a word names a solution, a project or a build file.
pub(super) fn is_buildable(word: &str) -> bool {
    let extension = word.rsplit_once('.').map_or("", |(_, extension)| extension);
    extension.ends_with("proj") || is_among(extension, "sln slnx slnf msbuild targets build")
}

/// What a tool does with these arguments, if that concerns packages.
pub(super) fn run_of(tool: Tool, words: &[&str]) -> Option<Run> {
    let (verb, rest) = words.split_first().map_or(("", words), |(verb, rest)| (*verb, rest));
    let has = |names: &str| words.iter().any(|word| is_among(word, names));
    let (does, rest) = match (tool, verb) {
        (Tool::MsBuild | Tool::XBuild, _) => (targets(words)?, words),
        (Tool::DotNet, "msbuild") => (targets(rest)?, rest),
        (Tool::Devenv, _) if has("/build /rebuild /deploy -build -rebuild") => (Does::BUILD, words),
        (Tool::NuGet | Tool::DotNet | Tool::Dnx, "restore") => (Does::RESTORE, rest),
        (Tool::NuGet, "install") => (Does::INSTALL, rest),
        (Tool::NuGet, "pack") => (Does::PACK, rest),
        (Tool::Dnx, "build" | "pack" | "publish") => (Does::BUILD, rest),
        (Tool::DotNet, "build" | "test" | "publish" | "pack") if !has("--no-build") => {
            (if has("--no-restore") { Does::BUILD } else { Does::BUILD | Does::RESTORE }, rest)
        }
        _ => return None,
    };
    let mut run = Run::new(tool, does);
    let takes_values =
        matches!(tool, Tool::NuGet | Tool::Devenv) || tool == Tool::DotNet && verb != "msbuild";
    let mut is_value = false;
    for word in rest {
        let is_option = word.starts_with('-')
            || word.starts_with('/') && (word.contains(':') || !is_buildable(word));
        if is_option || is_value && !is_buildable(word) {
            run.properties.extend(properties(word));
            run.options.push((*word).to_owned());
        } else {
            run.inputs.push((*word).to_owned());
        }
        is_value =
            takes_values && is_option && !word.contains([':', '=']) && !is_among(word, SWITCHES);
    }
    let is_locked =
        run.property("restorelockedmode") == Some("true") || has("--locked-mode -lockedmode");
    run.does.set(Does::LOCKED, is_locked);
    Some(run.settled())
}

/// The name and the value of an option of MSBuild.
fn option(word: &str) -> Option<(&str, &str)> {
    let option = word.strip_prefix(['-', '/'])?.trim_start_matches('-');
    Some(option.split_once(':').unwrap_or((option, "")))
}

pub(super) fn properties(word: &str) -> Vec<(String, String)> {
    let list =
        option(word).filter(|(name, _)| is_among(name, "p property")).map_or("", |own| own.1);
    let pairs = list.split([';', ',']).filter_map(|pair| pair.split_once('='));
    pairs.map(|(name, value)| (name.trim().to_owned(), value.trim().to_owned())).collect()
}

/// What MSBuild does for its targets. Cleaning needs no packages.
fn targets(words: &[&str]) -> Option<Does> {
    let options = || words.iter().filter_map(|word| option(word));
    if options().any(|(name, _)| is_among(name, "version ver help h ?")) {
        return None;
    }
    let lists = options().filter(|(name, _)| is_among(name, "t target"));
    let targets: Vec<&str> = lists.flat_map(|(_, list)| list.split([';', ','])).collect();
    let is_idle = |name: &&str| name.ends_with("clean") || *name == "restore";
    let builds = targets.is_empty() || !targets.iter().all(is_idle);
    let restores_first =
        options().any(|(name, value)| is_among(name, "r restore") && value != "false");
    let mut does = Does::empty();
    does.set(Does::BUILD, builds);
    does.set(Does::RESTORE, restores_first || targets.contains(&"restore"));
    does.set(Does::SINGLE_EVALUATION, builds && !restores_first && targets.contains(&"restore"));
    (!does.is_empty()).then_some(does)
}

/// The folder whose `obj` a line deletes, or `Some(None)` for all of them.
fn removed_obj(code: &str, commands: &[words::Command]) -> Option<Option<String>> {
    let deleters = "rd rmdir rm del remove-item ri -delete rimraf cleandirectories cleandirs \
        deletedirectories deletedirs cleandirectory <removedir removedir";
    let words =
        || commands.iter().flat_map(|own| &own.words).map(|own| own.trim_start_matches('@'));
    // Without `-e packages` this has always taken the packages with it.
    if code.contains("git clean") {
        let takes_ignored = words()
            .any(|word| word.starts_with('-') && !word.starts_with("--") && word.contains('x'));
        return (takes_ignored && code.contains("packages") && !code.contains("obj"))
            .then_some(None);
    }
    words().find(|word| is_among(word, deleters))?;
    let paths = words().flat_map(|word| word.split([',', ';']));
    let mut paths = paths.map(|path| path.trim_end_matches(['/', '*']));
    let above = paths.find_map(|path| {
        path.strip_suffix("obj").filter(|own| own.is_empty() || own.ends_with('/'))
    })?;
    let folder = above.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
    let searches = words().any(|word| is_among(word, "get-childitem gci dir ls find for"));
    Some(match folder {
        _ if folder.contains('*') || searches => None,
        _ => Some(folder.trim_matches('.').to_owned()),
    })
}

//! Scripts that search the whole packages folder for a file.

use globset::Glob;

use super::Around;
use super::packages_folder::Package;
use super::script_paths::{folder_names, help};
use crate::finding::{Code, Finding, Harm};
use crate::nuget::{PackageId, Version, file_name};
use crate::workspace::build_files::Line;
use crate::workspace::commands::Does;
use crate::workspace::commands::words::is_among;
use crate::workspace::paths;

/// These look below the folder that they are given.
const SEARCHERS: &str = "-recurse -r /r /s find findtoolinsubpath findtoolfolderinsubpath getfiles \
    directory.getfiles directory.enumeratefiles os.walk";

pub fn review(around: &Around) -> Vec<Finding> {
    let mut gone: Vec<Package> = around.outcome.vanishing.packages().collect();
    gone.retain(|package| !around.folder.commits(*package) && !around.folder.is_restored(*package));
    gone.sort();
    let folders = folder_names(around);
    let mut findings = Vec::new();
    for (script, line) in
        around.files.lines().filter(|(_, line)| !gone.is_empty() && !line.is_left_out)
    {
        let words: Vec<&str> =
            line.resolved_words().flat_map(|word| word.split(['(', ')'])).collect();
        let below = words.iter().find_map(|word| {
            let mut parts = word.split('/');
            let above: Vec<&str> = parts
                .by_ref()
                .take_while(|own| !folders.contains(own.trim_start_matches("%~dp0")))
                .collect();
            (above.len() < word.split('/').count() && is_beside_a_solution(around, &above))
                .then(|| parts.collect::<Vec<_>>())
        });
        let Some(below) = below.filter(|_| !only_tidies(line)) else { continue };
        let searches = words.iter().any(|word| is_among(word, SEARCHERS));
        let sought = match below[..] {
            ["*" | "**", .., last] if last.contains('.') => Some(last),
            [last] if searches && is_file(last) => Some(last),
            [] | [""] | ["*"] if searches => {
                let filter =
                    words.windows(2).find(|pair| is_among(pair[0], "-filter -name -iname"));
                let named = || words.iter().map(|word| file_name(word)).find(|word| is_file(word));
                filter.map(|pair| pair[1]).or_else(named)
            }
            _ => None,
        };
        let is_name = |own: &&str| own.contains(char::is_alphabetic) && !own.contains(['$', '%']);
        let sought = sought.filter(is_name).filter(|own| !own.ends_with("nupkg"));
        let Some((sought, loss)) = sought.and_then(|own| Some((own, loss(around, &gone, own)?)))
        else {
            continue;
        };
        let message = |what: &str| {
            format!(
                "this looks for {sought} in the packages folder, where nothing will restore {what} any more"
            )
        };
        let finding = match loss {
            Loss::Of(package @ (id, _)) => {
                Finding::warning(Code::PackagePath, message(id.as_str())).about(id).advise(help(package)).caused_by(id.lower())
            }
            Loss::Unread => Finding::warning(Code::PackagePath, message("the projects' packages"))
                .advise("first run `nuget install <Id> -Version <Version> -OutputDirectory packages` for the package that has it")
                .caused_by("search"),
        };
        findings.push(finding.at(script.locate(line, "")).harming(Harm::BuildFails));
    }
    findings
}

fn is_file(word: &str) -> bool {
    word.rsplit_once('.').is_some_and(|(stem, extension)| {
        !stem.is_empty()
            && is_among(extension, "exe dll ps1 psm1 psd1 targets props zip cmd bat pdb xml")
    })
}

fn only_tidies(line: &Line) -> bool {
    line.has(&[
        "exclude",
        "remove-item",
        " rm ",
        "-delete",
        "-prune",
        "-notmatch",
        "-notlike",
        "cache",
        "!**",
        "-- \"",
        "/xd",
    ])
}

/// `out/packages` is where a build puts its own packages.
fn is_beside_a_solution(around: &Around, above: &[&str]) -> bool {
    let workspace = around.outcome.context.workspace;
    let Some(parent) = above
        .last()
        .filter(|own| !own.contains(['$', '%', '}']) && !own.trim_matches(['.', '*']).is_empty())
    else {
        return true;
    };
    let mut beside =
        workspace.inventory.package_folders.iter().chain(&workspace.inventory.solutions);
    beside.any(|path| paths::name(paths::folder(path)).eq_ignore_ascii_case(parent))
}

enum Loss<'a> {
    Of(Package<'a>),
    /// It is in one of the packages that could not be read, if in any.
    Unread,
}

/// Absent if a package that stays has such a file. One that cannot be read goes by its name.
fn loss<'a>(around: &Around, gone: &[Package<'a>], sought: &str) -> Option<Loss<'a>> {
    let context = around.outcome.context;
    let glob = Glob::new(sought).ok()?.compile_matcher();
    let target = context.graph.projects().find_map(|project| project.targets.first())?;
    let content =
        |id: &PackageId, version: Option<&Version>| context.catalog.select(id, version?, target);
    let family = |text: &str| {
        text.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default().to_lowercase()
    };
    let has_it = |id: &PackageId, version: Option<&Version>| match content(id, version) {
        Some((package, _)) => {
            let mut names = package.files.iter().flat_map(|file| file.split('/'));
            names.any(|name| glob.is_match(name.to_lowercase()))
        }
        None => {
            family(id.as_str()) == family(sought) && !is_among(&family(sought), "microsoft system")
        }
    };
    let installs = around.files.scripts.iter().flat_map(|script| script.runs(Does::INSTALL));
    let mut installed =
        installs.filter_map(|(_, run)| run.inputs.first()?.parse::<PackageId>().ok());
    if installed.any(|id| has_it(&id, None))
        || around.folder.restored.iter().any(|(id, version)| has_it(id, version.as_ref()))
    {
        return None;
    }
    let holders = gone.iter().copied().filter(|(id, version)| has_it(id, Some(*version)));
    // Of one family, the runner has the program.
    let holder = holders.max_by_key(|(id, _)| {
        ["runner", "console", "tool"].iter().filter(|own| id.lower().contains(**own)).count()
    });
    let has_unread = || gone.iter().any(|(id, version)| content(id, Some(*version)).is_none());
    // A program is more likely from a package of tools that stays.
    let may_be_tool = sought.ends_with(".exe") && !around.folder.restored.is_empty();
    holder.map(Loss::Of).or_else(|| (has_unread() && !may_be_tool).then_some(Loss::Unread))
}

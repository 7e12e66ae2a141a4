//! Who packs a nuspec today, and how: by itself, or through its project.

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::draft::{OwnNuspec, Way};
use crate::graph::{Kind, Project};
use crate::packed::listed;
use crate::rules::Context;
use crate::rules::inputs::siblings;
use crate::text::tree::Tree;
use crate::text::xml::Element;
use crate::text::{Location, contains_ignore_case};
use crate::workspace::build_files::{BuildFiles, Line, Script};
use crate::workspace::paths;

/// The tokens that only a project fills in, as a rule.
const PROJECT_TOKENS: [&str; 5] = ["id", "author", "title", "description", "copyright"];

/// A line that names a nuspec, or packs a project with nuget.exe.
pub struct Call {
    pub place: Location,
    pub is_through_project: bool,
    /// The whole command in lower case.
    pub code: String,
}

/// A line that names a file, with the folder that it spells out right before the name.
type Mention<'a> = (&'a Script, &'a Line, Option<&'a str>);

/// The lines of scripts, by each name of a nuspec or project in them. A name may be `*.nuspec`.
pub struct Scripts<'a>(FxHashMap<&'a str, Vec<Mention<'a>>>);

/// A path's last folder if that is plain, and its name. A variable may stand for any nuspec.
fn split(word: &str) -> (Option<&str>, &str) {
    let is_plain =
        |text: &&str| !text.starts_with('.') && !text.contains(['$', '%', '{', '}', '(', ')', '*']);
    let mut segments = word.trim_end_matches(')').rsplit('/');
    let name = segments.next().and_then(|last| last.rsplit(['(', ')', '}']).next());
    let name = name.unwrap_or_default().trim_start_matches("%~dp0");
    let name = if name.ends_with(".nuspec") && !is_plain(&name) { "*.nuspec" } else { name };
    (segments.next().filter(|own| is_plain(own) && !own.is_empty()), name)
}

fn packs(line: &Line) -> bool {
    let words: Vec<&str> = line.words().collect();
    words.windows(2).any(|pair| pair[0].contains("nuget") && pair[1] == "pack")
        || line.has(&["nugetpack(", "packagestopack"])
}

impl<'a> Scripts<'a> {
    pub fn of(files: &'a BuildFiles) -> Self {
        let mut by_name: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let is_list = |own: &Script| {
            ["nuspec", "sln", "slnx"].iter().any(|end| paths::has_extension(&own.path, end))
        };
        for script in files.scripts.iter().filter(|own| !is_list(own)) {
            let may_pack = script.has(&["pack"]) && script.has(&["nuget"]);
            for line in script.lines.iter().filter(|line| !line.code.starts_with("<none ")) {
                for (folder, name) in line.words().map(split) {
                    let is_nuspec = name.ends_with(".nuspec") && (may_pack || name != "*.nuspec");
                    if is_nuspec || name.ends_with("proj") && packs(line) {
                        by_name.entry(name).or_default().push((script, line, folder));
                    }
                }
            }
        }
        Self(by_name)
    }

    /// The calls in scripts and in the project's own build. Those that name a file outrank wildcards.
    pub fn calls(&self, project: &Project, nuspec: &Path) -> Vec<Call> {
        let find = |names: [String; 2]| -> Vec<Call> {
            let lines = names.iter().zip([false, true]).flat_map(|(name, is_through_project)| {
                let lines = self.0.get(name.as_str()).into_iter().flatten();
                let lines = lines.filter(|(script, _, folder)| {
                    script.path != project.path
                        && folder.is_none_or(|own| {
                            own.eq_ignore_ascii_case(paths::name(project.folder()))
                        })
                });
                lines.map(move |(script, line, _)| Call {
                    place: script.locate(line, ""),
                    is_through_project,
                    code: line.code.clone(),
                })
            });
            lines.collect()
        };
        let mut calls = own_calls(project, nuspec);
        calls.extend(find(
            [nuspec, &project.path].map(|path| paths::name(path).to_ascii_lowercase()),
        ));
        if calls.is_empty() {
            calls = find(["*.nuspec".into(), format!("*.{}proj", project.language())]);
        }
        calls
    }
}

/// The targets and build events that read the nuspec or pack the project.
fn own_calls(project: &Project, nuspec: &Path) -> Vec<Call> {
    let files = project.document.iter().chain(&project.imports);
    let files = files.filter(|own| {
        ["nuspec", " pack"].iter().any(|word| contains_ignore_case(&own.source.text, word))
    });
    let is_listing = |own: &Element| own.is("None") || own.is("Content");
    let elements = files.flat_map(|file| file.root().descendants());
    let leaves = elements.filter(|own| own.children().next().is_none() && !is_listing(own));
    let each = leaves.filter_map(|element| {
        let texts = element.attributes().map(|own| own.value()).chain([element.text()]);
        let line =
            Line::from(texts.collect::<Vec<_>>().join(" ").replace(['\r', '\n'], " ").as_str());
        let name = paths::name(nuspec).to_ascii_lowercase();
        let reads = line.has(&[&name, ").nuspec", "*.nuspec"]);
        let packs_itself = packs(&line)
            && !line.has(&[".nuspec"])
            && (project.is_own(element.document) || line.has(&["$(project", "$(msbuildproject"]));
        (reads || packs_itself).then(|| Call {
            place: element.location(),
            is_through_project: !reads,
            code: line.code,
        })
    });
    each.collect()
}

/// A command tells. Without one, a nuspec that places assemblies itself is taken to stand alone.
pub fn way(context: &Context, project: &Project, nuspec: &OwnNuspec, calls: &[Call]) -> Way {
    let through = calls.iter().find(|call| call.is_through_project);
    // A wildcard or a variable may mean other nuspecs, so it needs one that lists files.
    let name = paths::name(nuspec.path()).to_ascii_lowercase();
    let is_packed_alone = calls.iter().any(|call| {
        (call.code.contains("pack ") || call.code.contains("pack("))
            && (call.code.contains(&name) || nuspec.files().next().is_some())
    });
    let places_assembly = nuspec.files().filter_map(|file| file.attribute("src")).any(|source| {
        listed::is_own_assembly(project, source) || listed::covers_output(project, source)
    });
    let needs_project = project.kind != Kind::Sdk
        && nuspec
            .token_names()
            .iter()
            .any(|name| PROJECT_TOKENS.iter().any(|own| own.eq_ignore_ascii_case(name)));
    if through.is_none() && (is_packed_alone || places_assembly && !needs_project) {
        return Way::Alone { is_guessed: !is_packed_alone };
    }
    // Without its siblings a package would not work, so the flag is assumed where no command shows.
    let has_flag = through.map(|call| call.code.contains("-includeref"));
    let (mut linked, mut bundled) = (Vec::new(), Vec::new());
    for sibling in siblings::of(context, project) {
        match (sibling.is_package, has_flag) {
            (true, Some(true) | None) => linked.extend(sibling.reference.project),
            (false, Some(true)) => bundled.extend(sibling.reference.project),
            _ => {}
        }
    }
    Way::ThroughProject { linked, bundled }
}

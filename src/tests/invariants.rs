//! What must hold for any input to each parser. `fuzz/` drives these, and so do the property tests.

#![allow(clippy::unwrap_used, reason = "a panic is how these report")]

use std::path::Path;
use std::sync::Arc;

use crate::build::{self, Build, Content, Extent, Item};
use crate::msbuild::{self, Evaluation, Properties, Quoting};
use crate::nuget::{
    Assembly, Assets, Framework, Nuspec, Package, PackageId, Version, VersionRange, product_version,
};
use crate::text::json::Json;
use crate::text::xml::{Document, Editor, Markup};
use crate::text::{Encoding, Source};
use crate::workspace::build_files::Script;
use crate::workspace::{Config, Disk, Solution};

/// No such folder exists, so nothing is found on disk.
const FOLDER: &str = "/nonexistent/fuzz";

/// A small tree, so that wildcards and the functions that look at files have something to find.
pub const PROJECT_FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fuzz/seeds/project");

fn source(name: &str, bytes: &[u8]) -> Option<Arc<Source>> {
    Source::decode(&Path::new(FOLDER).join(name), bytes.to_vec()).ok().map(Arc::new)
}

/// Decoding and encoding again gives the same bytes, and lines are counted as an editor does.
pub fn encoding(bytes: &[u8]) {
    if let Ok((text, encoding)) = Encoding::decode(bytes.to_vec()) {
        assert_eq!(encoding.encode(&text), bytes);
        encoding
            .other_readings(&text)
            .for_each(|(text, other)| assert_eq!(other.encode(&text), bytes));
    }
    if let Some(source) = source("a.txt", bytes) {
        let guess = source.first_guess();
        assert_eq!(guess.is_some(), source.encoding.is_guessed());
        assert!(guess.is_none_or(|span| !source.slice(span).is_ascii()));
        let text = source.text.replace("\r\n", "\n").replace('\r', "\n");
        let (end, lines) = (source.locate(source.text.len()..usize::MAX), text.rsplit('\n'));
        assert_eq!(end.line, Some(lines.clone().count()));
        assert_eq!(Some(end.column), lines.clone().next().map(|line| line.chars().count() + 1));
    }
}

/// Whatever parses can be edited, and then parses again with the right number of elements.
pub fn xml(bytes: &[u8]) {
    let Some(document) = source("a.xml", bytes).and_then(|source| Document::parse(source).ok())
    else {
        return;
    };
    let (root, mut editor) = (document.root(), Editor::new(&document));
    let mut expected = root.descendants().count() + 1;
    for (index, child) in root.children().enumerate() {
        let markup = [
            Markup::Comment(child.text().into()),
            Markup::leaf("new", child.text()).with("name", child.name()),
        ];
        expected += 1;
        match (index + bytes.len()) % 4 {
            0 => editor.insert_before(child, &markup),
            1 => editor.insert_after(child, &markup),
            2 => editor.append(child, &markup),
            _ => {
                editor.remove(child.id);
                expected -= 2 + child.descendants().count();
            }
        }
    }
    editor.append(root, &[Markup::new("last")]);
    let edited = Document::parse(Arc::new(Source::new(
        Path::new("b.xml"),
        document.source.edited(&editor.finish()).unwrap(),
    )));
    // One more level may be one too many.
    if !edited.as_ref().is_err_and(|error| error.message.contains("nested")) {
        assert_eq!(edited.unwrap().root().descendants().count(), expected);
    }
}

/// Comments and members lie where their spans say.
pub fn json(bytes: &[u8]) {
    let Some((json, source)) =
        source("a.json", bytes).and_then(|source| Some((Json::parse(&source).ok()?, source)))
    else {
        return;
    };
    assert!(json.comments.iter().all(|(span, text)| source.slice(span.clone()).contains(text)));
    assert!(
        json.root.members().iter().all(|member| source.slice(member.span.clone()).contains(':'))
    );
}

/// Each value reads back from its own text.
pub fn values(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    if let Ok(version) = text.parse::<Version>() {
        assert_eq!(version.normalized().parse::<Version>().unwrap(), version);
    }
    if let Ok(range) = text.parse::<VersionRange>() {
        assert!(
            range.lowest().is_none_or(|lowest| range.contains(lowest))
                && range.starts_at_or_above(&range)
        );
    }
    if let Ok(id) = text.parse::<PackageId>() {
        assert_eq!(Path::new(id.as_str()).components().count(), 1);
    }
    let (framework, net) = (Framework::parse(&text), Framework::parse("net472"));
    assert!(framework.accepts(&framework) && !framework.to_string().is_empty());
    assert_eq!(net.nearest([&framework]).is_some(), net.accepts(&framework));
    assert!(
        Assets::parse(&text)
            .is_none_or(|assets| Assets::parse(&assets.to_string()) == Some(assets))
    );
}

/// Conditions, property functions, wildcards and package paths, all in one project.
pub fn project(bytes: &[u8]) {
    let path = Path::new(PROJECT_FOLDER).join("a.csproj");
    let Ok(source) = Source::decode(&path, bytes.to_vec()).map(Arc::new) else { return };
    for mention in msbuild::mentions(&source.text) {
        for quoting in [Quoting::List, Quoting::Command] {
            let (start, _) = msbuild::path_start(&source.text, 0, mention.span.start, quoting);
            assert!(source.text.get(start..mention.span.end).is_some());
        }
    }
    let (disk, Ok(document)) = (Disk::default(), Document::parse(source)) else { return };
    if let Ok(evaluation) = Evaluation::of(&disk, &Arc::new(document), Properties::default()) {
        evaluation.items("PackageReference").all().for_each(|item| drop(item.metadata("Version")));
    }
}

/// Any text reads as a script of any language, and each step and line can be shown.
pub fn script(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let names = ["a.cmd", "a.ps1", "appveyor.yml", "a.cake", "a.proj", "Dockerfile"];
    for script in names.iter().filter_map(|name| Script::parse(name.into(), &text)) {
        for line in script.lines.iter().chain(script.steps.iter().map(|step| &step.line)) {
            assert!(text.lines().nth(line.number - 1).unwrap().contains(&line.written));
            assert_eq!(script.locate(line, "nuget").line, Some(line.number));
        }
    }
}

/// Every member lies inside its solution's text, in each of the three formats.
pub fn solution(bytes: &[u8]) {
    for solution in ["a.sln", "a.slnx", "a.slnf"]
        .iter()
        .filter_map(|name| Solution::parse(source(name, bytes)?).ok())
    {
        assert!(
            solution.members.iter().all(|member| solution
                .source
                .text
                .get(member.span.clone())
                .is_some())
        );
    }
}

/// A nuspec, then after a NUL the package's files. Only those files can be selected.
pub fn package(bytes: &[u8]) {
    let mut parts = bytes.split(|byte| *byte == 0);
    let Ok(nuspec) = Nuspec::parse(parts.next().unwrap_or_default().to_vec()) else { return };
    let package =
        Package { nuspec, files: parts.map(|path| String::from_utf8_lossy(path).into()).collect() };
    let selection = package.select(&Framework::parse("net472").into());
    let selected = selection.compile.iter().chain(&selection.build).chain(&selection.content_files);
    for path in selected {
        assert!(package.has_file(path));
        package.content_is_active(path);
    }
}

/// What reads as a journal is written back as one that reads the same.
pub fn journal(bytes: &[u8]) {
    let Ok(journal) = crate::apply::Journal::parse(bytes) else { return };
    let mut written = Vec::new();
    journal.write(&mut written).unwrap();
    assert_eq!(
        crate::apply::Journal::parse(&written).unwrap().entries.len(),
        journal.entries.len()
    );
}

/// An assembly's names are in its file, and a program's version reads back from its own text.
pub fn assembly(bytes: &[u8]) {
    if let Some(assembly) = Assembly::parse(bytes) {
        let names = assembly.references.iter().map(|other| &other.name).chain([&assembly.name]);
        names
            .take(64)
            .for_each(|name| assert!(memchr::memmem::find(bytes, name.as_bytes()).is_some()));
        assert!(assembly.references.len() <= bytes.len());
    }
    // A proof reads whatever a build writes, and finds no difference between a file and itself.
    for name in ["own.exe", "own.exe.config", "own.deps.json", "own.zip"] {
        let content = Some(Content::parse(name, bytes, &|_| true).into());
        let build = Build::of_output(Extent::All, [Item { content, ..Item::named(name) }]);
        assert!(build::compare(&build, &build).is_empty());
    }
    if let Some(version) = product_version(bytes) {
        assert_eq!(version.normalized().parse::<Version>().unwrap(), version);
    }
}

/// A source is listed once and only if it is enabled, and a repository sets nothing of the user's.
pub fn config(bytes: &[u8]) {
    let Some(Ok(config)) = source("NuGet.Config", bytes).map(Config::of_source) else { return };
    let (id, mut names) = ("A.B".parse().unwrap(), std::collections::BTreeSet::new());
    for source in config.sources() {
        assert!(
            names.insert(source.name.to_ascii_lowercase()) && !config.is_disabled(&source.name)
        );
        assert!(config.allows(&source.name, &id) || config.has_mapping());
    }
    assert!(config.user_setting("http_proxy").is_none());
}

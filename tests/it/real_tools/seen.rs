//! What a build gave the compiler, what it wrote, and what its programs print.

use std::collections::BTreeMap;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::process::Command;

use xmltree::Element;

use super::tools;
use super::tree::{Tree, file_name, stem};
use crate::support::{Files, read_tree};

/// Something that a build has or lacks.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact {
    /// The project, with `+Release` for that configuration. The log's errors belong to `log`.
    pub owner: String,
    pub kind: &'static str,
    pub name: String,
}

#[derive(Default)]
pub struct Seen {
    /// The packages that were packed.
    pub packages: Vec<Vec<u8>>,
    /// Each with what must stay equal, such as the digest of a file.
    pub facts: BTreeMap<Fact, String>,
    pub log: String,
    /// The names of the files that the compiler wrote, by their digests.
    compiled: BTreeMap<u64, String>,
}

/// What record.targets wrote.
struct Compilation {
    owner: String,
    folder: PathBuf,
    assembly: PathBuf,
    arguments: Vec<String>,
}

fn digest(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    hasher.finish()
}

/// Removes a folder that the harness had the build write, and gives its files.
fn take(folder: &Path) -> Files {
    fs::create_dir_all(folder).unwrap();
    let files = read_tree(folder);
    fs::remove_dir_all(folder).unwrap();
    files
}

impl Compilation {
    fn parse((owner, bytes): (String, Vec<u8>)) -> Self {
        let text = String::from_utf8(bytes).unwrap().replace('"', "");
        let mut lines = text.lines().map(String::from);
        let (folder, assembly) = (lines.next().unwrap().into(), lines.next().unwrap().into());
        Self { owner, folder, assembly, arguments: lines.collect() }
    }

    /// Symbols hold paths and every reference, and the assembly holds their checksum.
    fn is_reproducible(&self) -> bool {
        self.arguments.iter().any(|argument| argument == "/deterministic+")
            && !self.assembly.with_extension("pdb").exists()
    }
}

impl Seen {
    pub fn of(tree: &Tree, log: String) -> Self {
        let mut seen = Self::default();
        let all: Vec<_> =
            take(&tree.beside("record")).into_iter().map(Compilation::parse).collect();
        for line in log.lines() {
            for kind in ["error", "warning"] {
                if let Some((_, rest)) = line.split_once(&format!(": {kind} ")) {
                    seen.add("log", kind, rest.split(':').next().unwrap().trim(), "");
                }
            }
        }
        // Two builds that did nothing would be alike.
        if all.is_empty() && !seen.has_failed() {
            seen.add("log", "error", "nothing was compiled", "");
        }
        seen.log = log;
        if seen.has_failed() {
            return seen;
        }
        for file in
            all.iter().flat_map(|own| [own.assembly.clone(), own.assembly.with_extension("pdb")])
        {
            if let Ok(bytes) = fs::read(&file) {
                seen.compiled.insert(digest(&bytes), file_name(file.to_str().unwrap()).into());
            }
        }
        for compilation in &all {
            compilation.arguments.iter().for_each(|own| seen.add_argument(compilation, own));
            seen.add_output(tree, compilation);
        }
        for (name, bytes) in take(&tree.beside("packed")) {
            seen.add_package(&name, &bytes);
            seen.packages.push(bytes);
        }
        seen
    }

    pub fn has_failed(&self) -> bool {
        self.facts.keys().any(|fact| fact.kind == "error")
    }

    /// What each program printed, by its project.
    pub fn printed(&self) -> BTreeMap<&str, &str> {
        let all = self.facts.iter().filter(|(fact, _)| fact.kind == "prints");
        all.map(|(fact, text)| (fact.owner.as_str(), text.as_str())).collect()
    }

    fn add(&mut self, owner: &str, kind: &'static str, name: &str, value: &str) {
        let fact = Fact { owner: owner.into(), kind, name: name.into() };
        self.facts.insert(fact, value.into());
    }

    /// A copy of what a project compiled goes by its name, so that a change shows only in that project.
    fn describe(&self, bytes: &[u8]) -> String {
        let digest = digest(bytes);
        self.compiled.get(&digest).cloned().unwrap_or_else(|| digest.to_string())
    }

    fn add_argument(&mut self, compilation: &Compilation, argument: &str) {
        let Compilation { owner, folder, .. } = compilation;
        let (option, value) = argument.split_once(':').unwrap_or((argument, ""));
        let read = |path: &str| fs::read(folder.join(path.replace('\\', "/")));
        match option.trim_start_matches(['/', '-']) {
            "reference" | "r" | "link" | "analyzer" => {
                let (alias, paths) = value.split_once('=').unwrap_or(("", value));
                for path in paths.split(',') {
                    let kind = match option {
                        "/analyzer" => "analyzer",
                        "/link" => "embedded",
                        _ if path.contains("/frameworks/.NETFramework/") => "framework",
                        _ => "reference",
                    };
                    let name = format!("{} {alias}", file_name(path));
                    self.add(owner, kind, name.trim(), &self.describe(&read(path).unwrap()));
                }
            }
            "resource" => {
                let (path, name) = value.split_once(',').unwrap_or((value, file_name(value)));
                self.add(owner, "resource", name, &self.describe(&read(path).unwrap()));
            }
            name @ ("define" | "nowarn" | "imports" | "warnaserror+") if !value.is_empty() => {
                for part in value.split([';', ',']).filter(|part| !part.is_empty()) {
                    self.add(owner, "option", &format!("{name}:{}", part.replace('\\', "")), "");
                }
            }
            // The compiler takes this for `full`.
            "debug" if value == "pdbonly" => self.add(owner, "option", "debug:full", ""),
            // These name the build's own intermediate files.
            "out" | "o" | "refout" | "analyzerconfig" | "embed" | "pathmap" => {}
            _ if argument.contains("AssemblyAttributes.") => {}
            name => match read(argument) {
                Ok(text) => self.add(owner, "source", file_name(argument), &self.describe(&text)),
                Err(_) if value.is_empty() => self.add(owner, "option", name, ""),
                Err(_) => self.add(owner, "option", &format!("{name}:{}", file_name(value)), ""),
            },
        }
    }

    fn add_output(&mut self, tree: &Tree, compilation: &Compilation) {
        let Compilation { owner, assembly, .. } = compilation;
        let folder = assembly.parent().unwrap();
        let place = folder.strip_prefix(&tree.repo.root).unwrap();
        self.add(owner, "folder", place.to_str().unwrap(), "");
        for (name, mut bytes) in read_tree(folder) {
            // The build may write a program's configuration anew, in another layout.
            if name.ends_with(".exe.config") {
                bytes = format!("{:?}", Element::parse(&bytes[..]).unwrap()).into();
            }
            self.add(owner, "output", &name, &self.describe(&bytes));
        }
        if compilation.is_reproducible()
            && let Ok(bytes) = fs::read(assembly)
        {
            self.add(owner, "assembly", "", &digest(&bytes).to_string());
        }
        if compilation.arguments.iter().any(|own| own.ends_with("target:exe")) {
            // As .NET Framework does, this loader refuses another version of a signed assembly.
            let mut mono = Command::new("mono");
            mono.arg("--assembly-loader=strict").arg(assembly).current_dir(folder);
            self.add(owner, "prints", "", tools::run(&mut mono).1.trim());
        }
    }

    fn add_package(&mut self, name: &str, archive: &[u8]) {
        let mut archive = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
        for index in 0..archive.len() {
            let (mut entry, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
            entry.read_to_end(&mut bytes).unwrap();
            let path = String::from_utf8_lossy(entry.name_raw()).into_owned();
            if path.ends_with(".nuspec") {
                self.add_nuspec(stem(name), &Element::parse(&bytes[..]).unwrap());
            } else if !["_rels/", "package/", "["].iter().any(|start| path.starts_with(start)) {
                self.add(stem(name), "packed", &path, &self.describe(&bytes));
            }
        }
    }

    /// Each innermost element, with its text or the values of its attributes.
    fn add_nuspec(&mut self, owner: &str, parent: &Element) {
        for element in parent.children.iter().filter_map(|node| node.as_element()) {
            self.add_nuspec(owner, element);
            let mut words = vec![element.name.clone()];
            words.extend(element.attributes.values().cloned());
            words.extend(element.get_text().map(String::from));
            if words.len() > 1 && element.name != "group" {
                self.add(owner, "nuspec", &words.join(" "), "");
            }
        }
    }
}

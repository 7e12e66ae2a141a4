//! Modules import downward only.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up. A module may use only those before it.
const LAYERS: [&str; 30] = [
    "text",
    "error",
    "progress",
    "project_id",
    "nuget",
    "options",
    "finding",
    "change",
    "workspace",
    "build",
    "msbuild",
    "graph",
    "import",
    "catalog",
    "draft",
    "resolve",
    "predict",
    "packed",
    "rules",
    "decide",
    "export",
    "restyle",
    "verify",
    "check",
    "plan",
    "apply",
    "prove",
    "report",
    "pipeline",
    "cli",
];

/// The names that `lib.rs` exports, and the modules that they come from.
const EXPORTS: [(&str, &str); 12] = [
    ("Error", "error"),
    ("ErrorKind", "error"),
    ("PackageId", "nuget"),
    ("Format", "options"),
    ("Options", "options"),
    ("Finding", "finding"),
    ("Level", "finding"),
    ("FileChange", "change"),
    ("Plan", "plan"),
    ("ProjectReport", "plan"),
    ("Status", "plan"),
    ("Undone", "apply"),
];

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The product's files at or below a path.
fn files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        _ if path.file_stem().is_some_and(|name| name == "tests") => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// A file without its comments and its unit tests.
fn code(file: &Path) -> String {
    let text = fs::read_to_string(file).unwrap().replace('\r', "");
    let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    product
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .collect::<Vec<_>>()
        .join("\n")
}

/// The first segment of each path that follows `prefix`, also in a list in braces.
fn named_after(prefix: &str, code: &str) -> Vec<String> {
    let word =
        |text: &str| text.trim().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect();
    let each = code.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').map(word).collect(),
        None => vec![word(rest)],
    });
    each.filter(|name: &String| !name.is_empty()).collect()
}

fn height(name: &str) -> usize {
    let module =
        EXPORTS.iter().find(|(export, _)| *export == name).map_or(name, |(_, module)| module);
    LAYERS
        .iter()
        .position(|layer| *layer == module)
        .unwrap_or_else(|| panic!("`{name}` has no place in LAYERS"))
}

#[test]
fn modules_import_downward_only() {
    let (mut upward, mut seen) = (Vec::new(), 0);
    for file in files(&source_folder()) {
        let top = file.strip_prefix(source_folder()).unwrap().iter().next().unwrap();
        let module = Path::new(top).file_stem().unwrap().to_str().unwrap();
        if ["lib", "main"].contains(&module) {
            continue;
        }
        for used in named_after("crate::", &code(&file)) {
            seen += 1;
            upward.extend(
                (height(&used) > height(module)).then(|| format!("{} uses {used}", file.display())),
            );
        }
    }
    assert!(seen > 100 && upward.is_empty(), "{upward:#?}");
}

/// The folders of `rules`, in the order in which they run.
const PHASES: [&str; 8] =
    ["inputs", "intent", "assets", "flow", "versions", "settings", "placement", "review"];

#[test]
fn no_rule_uses_a_later_phase() {
    let rules = source_folder().join("rules");
    let (mut ahead, mut seen) = (Vec::new(), 0);
    for (place, phase) in PHASES.iter().enumerate() {
        for file in files(&rules.join(phase)) {
            seen += 1;
            let mut used = named_after("rules::", &code(&file));
            if file == rules.join(phase).join("mod.rs") {
                used.extend(named_after("super::", &code(&file)));
            }
            if used.iter().any(|name| PHASES[place + 1..].contains(&name.as_str())) {
                ahead.push(file);
            }
        }
    }
    assert!(ahead.is_empty(), "{ahead:#?}");
    assert_eq!(seen + 1, files(&rules).len(), "a rule lies outside every phase");
}

#[test]
fn no_two_sibling_files_import_each_other() {
    let uses = |file: &Path| {
        let siblings = named_after("super::", &code(file)).into_iter();
        siblings
            .map(|name| file.with_file_name(format!("{name}.rs")))
            .filter(|other| other.is_file())
            .collect::<Vec<_>>()
    };
    let mut all = files(&source_folder());
    all.retain(|file| !file.ends_with("mod.rs"));
    let mutual: Vec<_> = all
        .iter()
        .filter(|file| uses(file).iter().any(|other| uses(other).contains(file)))
        .collect();
    assert!(mutual.is_empty(), "{mutual:#?}");
}

#[test]
fn only_the_importers_can_change_a_project() {
    let may_change = |file: &&PathBuf| {
        ["import", "graph"].iter().any(|own| file.starts_with(source_folder().join(own)))
    };
    let changes = |file: &&PathBuf| {
        ["&mut Project,", "&mut Project)", "&mut Graph", "Graph::new"]
            .iter()
            .any(|mark| code(file).contains(mark))
    };
    let all = files(&source_folder());
    let (allowed, others): (Vec<_>, Vec<_>) = all.iter().filter(changes).partition(may_change);
    assert!(!allowed.is_empty() && others.is_empty(), "{others:#?}");
}

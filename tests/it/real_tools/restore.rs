//! Restores PackageReference projects. nuget.exe would have MSBuild describe them in a `.dg` file,
//! which xbuild cannot do, so this writes that file from the projects' text.

use serde_json::{Map, Value, json};
use xmltree::Element;

use super::mono;
use super::solution::Solution;

/// The elements of this name in a project's groups.
fn statements<'a>(project: &'a Element, name: &'a str) -> impl Iterator<Item = &'a Element> {
    let children =
        |parent: &'a Element| parent.children.iter().filter_map(|node| node.as_element());
    children(project).flat_map(children).filter(move |element| element.name == name)
}

/// An item's metadata, under the keys that restore has for them.
fn metadata(item: &Element, keys: &[(&str, &str)]) -> Map<String, Value> {
    let child = |name: &str| Some(item.get_child(name)?.get_text()?.into_owned());
    let value = |name: &str| item.attributes.get(name).cloned().or_else(|| child(name));
    let known = |key: &String| key == "Include" || keys.iter().any(|(name, _)| name == key);
    assert!(item.attributes.keys().all(known), "restore would not be told of all of {item:?}");
    let entry = |&(name, key): &(&str, &str)| {
        let text = value(name)?.replace(';', ", ");
        Some((key.to_owned(), if text == "true" { json!(true) } else { json!(text) }))
    };
    keys.iter().filter_map(entry).collect()
}

fn package(item: &Element) -> (String, Value) {
    let keys = [
        ("Version", "version"),
        ("IncludeAssets", "include"),
        ("ExcludeAssets", "exclude"),
        ("PrivateAssets", "suppressParent"),
        ("GeneratePathProperty", "generatePathProperty"),
    ];
    (item.attributes["Include"].clone(), metadata(item, &keys).into())
}

/// The description of one project, and whether restore takes it on.
fn describe(solution: &Solution, name: &str) -> (Value, bool) {
    let at = |path: &str| solution.repo.root.join(path).display().to_string();
    let file = Solution::project_file(name);
    let project = Element::parse(solution.repo.read(&file).as_bytes()).unwrap();
    let packages: Map<_, _> = statements(&project, "PackageReference").map(package).collect();
    let reference = |item: &Element| {
        let path = at(&item.attributes["Include"].trim_start_matches("..\\").replace('\\', "/"));
        let keys = [("ExcludeAssets", "excludeAssets"), ("PrivateAssets", "privateAssets")];
        let mut fields = metadata(item, &keys);
        fields.insert("projectPath".into(), json!(path));
        (path, fields.into())
    };
    let references: Map<_, _> = statements(&project, "ProjectReference").map(reference).collect();
    let is_restored =
        !packages.is_empty() || statements(&project, "RestoreProjectStyle").next().is_some();
    let beside = |folder: &str| solution.repo.root.with_file_name(folder).display().to_string();
    let description = json!({
        "version": "1.0.0",
        "restore": {
            "projectUniqueName": at(&file),
            "projectName": name,
            "projectPath": at(&file),
            "projectStyle": if is_restored { "PackageReference" } else { "Unknown" },
            "outputPath": at(&format!("{name}/obj")),
            "packagesPath": beside("global"),
            "originalTargetFrameworks": ["net45"],
            "sources": { beside("feed"): {} },
            "frameworks": { "net45": { "projectReferences": references } },
        },
        "frameworks": { "net45": { "dependencies": packages } },
        "runtimes": { "win": {}, "win-x86": {}, "win-x64": {} },
    });
    (description, is_restored)
}

/// Restores each project that uses PackageReference into its `obj`, and gives their names.
pub fn restore(solution: &Solution) -> Vec<&str> {
    let (mut projects, mut roots, mut names) = (Map::new(), Map::new(), Vec::new());
    for name in &solution.projects {
        let (description, is_restored) = describe(solution, name);
        let path = description["restore"]["projectPath"].as_str().unwrap().to_owned();
        if is_restored {
            roots.insert(path.clone(), json!({}));
            names.push(name.as_str());
        }
        projects.insert(path, description);
    }
    if !names.is_empty() {
        let graph = json!({ "format": 1, "restore": roots, "projects": projects });
        solution.repo.write("../work/all.dg", graph.to_string());
        mono::nuget_restore(&solution.repo, &["../work/all.dg"]);
    }
    names
}

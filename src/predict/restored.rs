//! The files that restore gives a project.

use super::build::{Build, File, Slot};
use crate::graph::Project;
use crate::nuget::{Assets, file_name};

pub fn add_files<'a>(build: &mut Build<'a>, project: &'a Project) {
    for package in &build.restore.packages {
        let Some((content, selection)) = package.content else { continue };
        let taken = |assets: Assets, paths: &'a [String]| {
            paths.iter().filter(move |_| package.assets.intersects(assets)).map(String::as_str)
        };
        let mut add = |slot, paths: &mut dyn Iterator<Item = &'a str>| {
            build.files.extend(paths.map(|path| File {
                slot,
                package: package.id,
                path,
                named_by: None,
            }));
        };
        let is_replaced = |path: &&str| {
            selection.build_transitive.iter().any(|other| file_name(other) == file_name(path))
        };
        add(Slot::Reference, &mut taken(Assets::COMPILE, &selection.compile));
        add(Slot::Output, &mut taken(Assets::RUNTIME, &selection.runtime));
        add(Slot::Import, &mut taken(Slot::Import.assets(), &selection.build_transitive));
        add(
            Slot::Import,
            &mut taken(Assets::BUILD, &selection.build).filter(|path| !is_replaced(path)),
        );
        // The build loads every analyzer in the graph, whatever the asset flags say.
        if selection.kinds.contains(Assets::ANALYZERS) {
            add(Slot::Analyzer, &mut content.analyzers(project.language()).into_iter());
        }
    }
}

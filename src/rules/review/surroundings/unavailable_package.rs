//! A package that only the packages folder has. PackageReference never looks there.

use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;

use super::Around;
use crate::draft::Drafted;
use crate::finding::{Code, Finding, Harm};
use crate::graph::Dependency;
use crate::nuget::Version;
use crate::text::list;
use crate::workspace::Config;
use crate::workspace::commands::Does;

pub fn review(around: &Around) -> Vec<Finding> {
    let Around { outcome, files, .. } = *around;
    let context = outcome.context;
    if context.workspace.inventory.package_folders.is_empty() {
        return Vec::new();
    }
    let mut restores = files.scripts.iter().flat_map(|script| script.runs(Does::RESTORE));
    let adds_sources =
        files.lines().any(|(_, line)| line.has(&["sources add", "add source", "restoresources"]))
            || restores.any(|(_, run)| {
                run.has_option(&[
                    "-source",
                    "--source",
                    "-configfile",
                    "--configfile",
                    "-fallbacksource",
                ])
            });
    let mut by_home: BTreeMap<&Path, Vec<Drafted>> = BTreeMap::new();
    for project in outcome.drafted.projects().filter(|p| p.hands_over() && !adds_sources) {
        let own = ["RestoreSources", "RestoreAdditionalProjectSources", "RestoreConfigFile"];
        if !own.iter().any(|name| project.properties.is_defined(name)) {
            by_home
                .entry(context.workspace.config_folder(&project.now.path))
                .or_default()
                .push(project);
        }
    }
    let mut by_config: BTreeMap<_, Vec<Drafted>> = BTreeMap::new();
    let files_of = |(home, projects)| (Config::files(&context.workspace.disk, home), projects);
    for (files, projects) in by_home.into_par_iter().map(files_of).collect::<Vec<_>>() {
        by_config.entry(files).or_default().extend(projects);
    }
    let mut findings = Vec::new();
    for (config_files, projects) in by_config {
        let (config, errors) = Config::load(&context.workspace.disk, &config_files);
        let feeds = context.catalog.feeds(&context.workspace.disk, &config, context.options);
        let Some(feeds) = feeds.filter(|_| errors.is_empty()) else { continue };
        let installed = projects.iter().flat_map(|project| {
            let written = project.final_dependencies().iter().filter(|d| d.is_written());
            written.filter_map(|d| Some((project.id, d, d.version()?)))
        });
        let installed: Vec<_> = installed
            .filter(|(_, d, version)| context.catalog.folder_name(&d.id, version).is_some())
            .collect();
        let missing =
            feeds.missing(installed.iter().map(|(_, d, version)| (&d.id, *version)).collect());
        for (project, dependency, version) in installed {
            let offered = missing.get(&(&dependency.id, version));
            findings
                .extend(offered.map(|offered| warning(dependency, version, offered).of(project)));
        }
    }
    findings
}

fn warning(dependency: &Dependency, version: &Version, offered: &[Version]) -> Finding {
    let id = &dependency.id;
    let (harm, effect) = match offered.iter().filter(|other| *other > version).min() {
        Some(next) => (Harm::OutputDiffers, format!("restore takes {next} (NU1603)")),
        None if offered.is_empty() => (Harm::RestoreFails, "restore fails (NU1101)".into()),
        None => (Harm::RestoreFails, format!("restore finds only {} (NU1102)", list(offered, 3))),
    };
    let message = format!("{id} {version} is in the packages folder and on no feed, so {effect}");
    let help = format!(
        "push {id}.{version}.nupkg to a feed, or copy it to a folder and add \
         `<add key=\"local\" value=\"<folder>\" />` to packageSources in NuGet.Config"
    );
    let finding = Finding::warning(Code::UnavailablePackage, message).about(id).advise(help);
    finding
        .at(dependency.origin.location())
        .harming(harm)
        .caused_by(format!("{} {version}", id.lower()))
}

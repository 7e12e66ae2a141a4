//! On the way back, generated redirects are computed from the real assemblies. A reference assembly
//! may have hidden that one of those needs a redirect.

use std::collections::BTreeSet;

use crate::draft::Drafted;
use crate::finding::{Code, Finding, Harm};
use crate::nuget::{Assembly, file_name};
use crate::predict::output::Binding;
use crate::rules::Outcome;
use crate::text::list;

pub fn review(outcome: &Outcome, project: Drafted) -> Vec<Finding> {
    let installed = project.draft.map_or(&[][..], |draft| &draft.installed);
    if installed.is_empty() || !project.is_desktop() || !Binding::of(project.now).generates {
        return Vec::new();
    }
    let catalog = outcome.context.catalog;
    // Each assembly that is referenced now, with what the compiler saw before.
    let mut pairs: Vec<(&Assembly, &Assembly)> = Vec::new();
    for one in installed {
        let target = project.targets.first();
        let content = target.and_then(|own| catalog.select(&one.dependency.id, &one.version, own));
        pairs.extend(one.assemblies.iter().filter_map(|(path, _)| {
            let (package, selection) = content?;
            let seen = selection.compile.iter().find(|own| file_name(own) == file_name(path));
            catalog.assembly(package, path).zip(catalog.assembly(package, seen.unwrap_or(path)))
        }));
    }
    let mut names = BTreeSet::new();
    for (real, seen) in &pairs {
        for needed in &real.references {
            let Some((found, was)) = pairs.iter().find(|(own, _)| own.name == needed.name) else {
                continue;
            };
            let was_hidden = !seen.references.contains(needed) || was.version != found.version;
            if was_hidden && found.version != needed.version {
                names.insert(&needed.name);
            }
        }
    }
    if names.is_empty() {
        return Vec::new();
    }
    let config = format!("{}.config", project.target_file());
    let message = format!(
        "{config} may gain a redirect for {}, which a reference assembly hid from the build",
        list(&names, 4)
    );
    let finding = Finding::warning(Code::BindingRedirect, message)
        .advise("ship the new config, without which that assembly cannot be loaded")
        .in_file(&project.path);
    // A redirect counts as a difference of the assembly that it is for.
    let files: Vec<String> =
        names.iter().map(|name| format!("{name}.dll")).chain([config]).collect();
    vec![finding.explaining_files(files.iter().map(String::as_str)).harming(Harm::OutputDiffers)]
}

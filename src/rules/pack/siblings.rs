//! Pack makes a dependency of every referenced project, also of one that is no package.

use super::nuspec::{self, Nuspec};
use crate::draft::{Draft, Edit};
use crate::finding::{Code, Finding, Harm};
use crate::graph::{Project, ProjectReference};
use crate::rules::Context;
use crate::text::is_true;
use crate::text::tree::Tree;
use crate::workspace::paths;

/// A referenced project.
pub struct Sibling<'a> {
    reference: &'a ProjectReference,
    /// Its file name, and the ids that its package may have.
    names: Vec<String>,
    is_package: bool,
}

impl Sibling<'_> {
    pub fn is_named(&self, id: &str) -> bool {
        self.names.iter().any(|name| name.eq_ignore_ascii_case(id))
    }
}

pub fn of<'a>(context: &Context, project: &'a Project) -> Vec<Sibling<'a>> {
    let describe = |reference: &'a ProjectReference| {
        let mut sibling = Sibling {
            reference,
            names: vec![paths::stem(&reference.path).into()],
            is_package: false,
        };
        if let Some(other) = reference.project.map(|id| &context.graph[id]) {
            let (properties, own) = (&other.properties, nuspec::find(context.workspace, other));
            let is_on = |name| properties.get(name).is_some_and(is_true);
            sibling.is_package = own.is_some()
                || properties.is_defined("PackageId")
                || is_on("IsPackable")
                || is_on("GeneratePackageOnBuild");
            let id = own
                .and_then(|path| Nuspec::read(context.workspace, &path).ok()?.metadata.value("id"));
            let assembly = properties.get("AssemblyName").unwrap_or(&other.name);
            sibling.names.extend(id.map(|id| id.replace("$id$", assembly)));
            sibling.names.extend(
                [assembly].into_iter().chain(properties.get("PackageId")).map(str::to_owned),
            );
        }
        sibling
    };
    project
        .references
        .iter()
        .filter(|reference| !reference.private.is_all())
        .map(describe)
        .collect()
}

pub fn apply(
    context: &Context,
    project: &Project,
    siblings: &[Sibling],
    nuspec: &Nuspec,
    draft: &mut Draft,
) -> Vec<Finding> {
    let is_listed = |sibling: &Sibling| {
        nuspec
            .dependencies()
            .filter_map(|entry| entry.attribute("id"))
            .any(|id| sibling.is_named(id))
    };
    // A private reference would also take the project from those that get it through this one today.
    let passes_on = || {
        let resolving =
            context.graph.projects().filter(|other| other.format.is_some_and(|own| own.resolves()));
        let mut references = resolving.flat_map(|other| &other.references);
        !project.is_flat() && references.any(|reference| reference.project == Some(project.id))
    };
    let mut findings = Vec::new();
    for sibling in siblings.iter().filter(|sibling| !is_listed(sibling)) {
        let name = paths::stem(&sibling.reference.path);
        let help = r#"add PrivateAssets="all" to the ProjectReference"#;
        let finding = match sibling.reference.item {
            _ if sibling.is_package => {
                let message = format!(
                    "the package will depend on that of {name}, as with -IncludeReferencedProjects"
                );
                Finding::note(Code::PackDifference, message)
                    .advise(format!("if it should not, {help}"))
            }
            Some(item) if !passes_on() => {
                let edit = Edit::Metadata { item, name: "PrivateAssets", value: "all".into() };
                if !draft.edits.contains(&edit) {
                    draft.edits.push(edit);
                }
                let message = format!(
                    "{name} is no package, so its reference is now private, and the package does not depend on it"
                );
                Finding::note(Code::PackMetadata, message).advise(
                    "if -IncludeReferencedProjects packed its assembly, add an item for that file",
                )
            }
            _ => {
                let message =
                    format!("the package will depend on {name}, which has no nuspec or PackageId");
                Finding::warning(Code::PackDifference, message)
                    .harming(Harm::OutputDiffers)
                    .advise(format!("{help}, and reference {name} directly where it is needed"))
            }
        };
        findings.push(finding.in_file(&project.path));
    }
    findings
}

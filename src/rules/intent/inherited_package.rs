//! Reconciles a manifest with the packages that are declared elsewhere.

use crate::Format;
use crate::draft::Intending;
use crate::draft::{Draft, Edit};
use crate::finding::{Aspects, Code, Finding, Harm};
use crate::graph::{CentralVersions, Dependency, Home, Project, Role};
use crate::msbuild::Layout;
use crate::nuget::Assets;
use crate::predict::Switch;
use crate::rules::Context;
use crate::text::xml::Markup;
use crate::workspace::paths;

pub fn apply(context: &Context, drafts: &mut Intending) -> Vec<Finding> {
    drafts.each_converted(context.graph, declare_once)
}

fn declare_once(project: &Project, draft: &mut Draft) -> Vec<Finding> {
    let mut findings = Vec::new();
    if draft.dependencies.iter().all(|d| d.home == Home::Manifest) {
        return findings;
    }
    let (mut own, others): (Vec<_>, Vec<_>) =
        draft.dependencies.drain(..).partition(|d| d.home == Home::Manifest);
    let mut kept = Vec::new();
    for other in others {
        let file = paths::name(&other.origin.source.path).to_owned();
        let listed = own.iter().position(|dependency| dependency.id == other.id);
        if draft.format() != Format::PackageReference {
            // Imported items stay where they are, so restore must be told not to go by them.
            let style = if draft.format().resolves() { "ProjectJson" } else { "PackagesConfig" };
            draft.amendments.additions.set("RestoreProjectStyle", style);
            let message = format!(
                "{file} declares {}, which {} cannot inherit; it is now listed there too",
                other.id,
                draft.format()
            );
            let finding = Finding::warning(Code::NotExpressible, message)
                .advise("update the package in both places from now on");
            findings.push(finding.about(&other.id).at(other.origin.location()));
            if listed.is_none() {
                own.push(Dependency { home: Home::Manifest, ..other });
            }
        } else if let Some(index) = listed {
            let finding = displace_global(project, draft, &mut own[index], &other)
                .unwrap_or_else(|| reconcile(project, &mut own[index], &other, &file));
            findings.push(finding.about(&other.id).at(other.origin.location()));
        } else {
            kept.push(other);
        }
    }
    draft.dependencies = kept;
    draft.dependencies.extend(own);
    findings
}

/// A `GlobalPackageReference` gives the compiler nothing, and has one version for all. A project
/// that needs more removes it, which it can only do once the central file has been read.
fn displace_global(
    project: &Project,
    draft: &mut Draft,
    listed: &mut Dependency,
    other: &Dependency,
) -> Option<Finding> {
    let id = &listed.id;
    project.settings.central.as_ref().filter(|central| central.global.contains(id))?;
    let is_compiled_against = match project.is_flat() {
        true => project.uses.iter().any(|u| u.id == *id && matches!(u.role, Role::Assembly(_))),
        false => listed.assets().contains(Assets::COMPILE) && !listed.is_private(),
    };
    if !is_compiled_against && listed.requirement == other.requirement {
        return None;
    }
    let version = &listed.requirement;
    let layout = Layout::of(project.document.as_ref()?);
    let Some(props) = layout.common_props() else {
        let message = format!(
            "{id} {version} was installed, but a GlobalPackageReference to {} wins, and gives the compiler nothing",
            other.requirement
        );
        let help = format!(
            r#"import Microsoft.Common.props at the top, then add <GlobalPackageReference Remove="{id}" /><PackageReference Include="{id}" VersionOverride="{version}" />"#
        );
        reconcile(project, listed, other, CentralVersions::FILE_NAME);
        let finding = Finding::warning(Code::InheritedPackage, message).advise(help);
        return Some(finding.harming(Harm::BuildFails).explaining(Aspects::all()));
    };
    let removal = vec![Markup::new("ItemGroup").containing([
        Markup::Comment(format!("The project has its own reference to {id}.")),
        Markup::new("GlobalPackageReference").with("Remove", id),
    ])];
    // The targets turn what is left of these items into references.
    draft.amendments.edits.push(match layout.language_targets() {
        Some(targets) => Edit::Before(targets.id, removal),
        None => Edit::After(props.id, removal),
    });
    let message = format!(
        "{id} is also a GlobalPackageReference; the project replaces that with its own item"
    );
    Some(Finding::note(Code::InheritedPackage, message))
}

/// Makes one declaration of a package that is both listed and declared in `file`.
fn reconcile(
    project: &Project,
    listed: &mut Dependency,
    other: &Dependency,
    file: &str,
) -> Finding {
    let (id, installed) = (listed.id.clone(), listed.requirement.clone());
    let is_certain = other.condition.is_none() && other.range().is_some();
    let is_late = other.home == Home::Import { late: true };
    if !is_certain && !is_late {
        listed.home = Home::Replace;
        return Finding::note(
            Code::InheritedPackage,
            format!("{file} may also declare {id}; the project now replaces that item"),
        );
    } else if other.condition.is_some() {
        return Finding::warning(
            Code::Unevaluated,
            format!("{file} declares {id} again under a condition that cannot be evaluated"),
        )
        .advise("if the condition holds, restore reports a duplicate: remove one of the two");
    }
    let is_overruled = other.requirement != installed && (is_late || other.home == Home::Project);
    let had_won = other.requirement != installed && had_won(project, listed, other);
    *listed = Dependency {
        requirement: if is_overruled || had_won {
            other.requirement.clone()
        } else {
            installed.clone()
        },
        private: listed.private.or(other.private),
        allowed_versions: listed.allowed_versions.take(),
        comments: std::mem::take(&mut listed.comments),
        origin: listed.origin.clone(),
        home: if is_late { other.home } else { Home::Update },
        ..other.clone()
    };
    match is_overruled && (is_late || !had_won) {
        true => Finding::warning(
            Code::VersionChange,
            format!(
                "{id} {installed} was installed, but {file} declares {}, which wins",
                other.requirement
            ),
        )
        .explaining(Aspects::all())
        .advise("check that the project works with that version"),
        false if had_won => Finding::note(
            Code::InheritedPackage,
            format!(
                "{id} stays at the {} that {file} declares, which the build took in place of the listed {installed}",
                other.requirement
            ),
        )
        .explaining(Aspects::all()),
        false => Finding::note(
            Code::InheritedPackage,
            format!("{file} already declares {id}, so it is not added again"),
        ),
    }
}

/// Restore honours an inherited item beside packages.config too. Its assembly displaces the
/// project's reference, unless that has a full name with a higher version.
fn had_won(project: &Project, listed: &Dependency, inherited: &Dependency) -> bool {
    if !project.is_flat() || Switch::Style.is_off(project) || inherited.version().is_none() {
        return false;
    }
    let mut references = project
        .uses
        .iter()
        .filter(|own| own.id == listed.id && own.assembly().is_some())
        .peekable();
    if references.peek().is_none() {
        // The build had the files of both, unless the project never named the listed package.
        let is_left_over =
            inherited.home == Home::Project && project.uses.iter().all(|own| own.id != listed.id);
        return is_left_over || inherited.version() > listed.version();
    }
    let is_higher = listed.version() > inherited.version();
    inherited.assets().contains(Assets::ASSEMBLIES)
        && !(is_higher && references.any(|own| project.named_version(own).is_some()))
}

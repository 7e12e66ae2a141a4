//! Under a central file, the F# SDK no longer references FSharp.Core, and the program dies at start.

use crate::draft::{Amending, Edit, Placement};
use crate::finding::{Code, Finding};
use crate::graph::{CentralVersions, Dependency, Project};
use crate::msbuild::{self, Layout};
use crate::text::Span;
use crate::text::xml::{Element, Markup};

const WHY: &str = "Under a central file, the SDK does not add FSharp.Core itself.";

/// Makes the SDK's reference the project's own, if it has one.
pub fn apply(project: &Project, drafts: &mut Amending, placement: Placement) -> Option<Finding> {
    let is_implicit =
        |d: &&Dependency| d.id.is(CentralVersions::FSHARP_CORE) && d.origin.span.is_empty();
    let core = project.dependencies.iter().find(is_implicit)?;
    let layout = Layout::of(project.document.as_ref()?);
    let find = |verb| {
        let mut items = layout.items("PackageReference");
        items.find(|item| item.value(verb).is_some_and(|id| core.id.is(&id)))
    };
    let (own, update) = (find("Include"), find("Update"));
    let (code, name) = match placement {
        Placement::Inline => (Code::CentralOptOut, "Version"),
        _ => (Code::VersionOverride, "VersionOverride"),
    };
    let amendments = drafts.amend(project);
    let is_complete = |item: &Element| {
        msbuild::conditions(*item).is_empty() && msbuild::metadata(*item, "Version").is_some()
    };
    let is_overruled = |item: Element| {
        let edit = amendments.version_edits.get(&item.id);
        is_complete(&item) && edit.is_some_and(|edit| edit.placement == Placement::Central)
    };
    if own.is_some_and(is_overruled) {
        // An `Update` has the last word, as before.
        return None;
    } else if let Some(span) = own.filter(is_complete).and_then(version_span) {
        // The SDK's item came first, so this one's version never counted.
        amendments.edits.push(Edit::Text(span, core.requirement.to_string()));
    } else if let Some(verb) = update.filter(is_complete).and_then(|item| item.attribute("Update"))
    {
        amendments.edits.push(Edit::Text(verb.name_span(), "Include".into()));
    } else {
        let is_everywhere = |d: &Dependency| {
            let same = project
                .dependencies
                .iter()
                .filter(is_implicit)
                .filter(|o| o.requirement == d.requirement);
            same.count() >= project.targets.len()
        };
        // Where an `Update` holds for some frameworks only, it still follows and has the last word.
        let mut all = project.dependencies.iter().filter(is_implicit);
        let base = all.find(|d| d.range().is_none() || is_everywhere(d)).unwrap_or(core);
        let item =
            Markup::new("PackageReference").with("Include", &core.id).with(name, &base.requirement);
        let lines = [Markup::Comment(WHY.into()), item];
        let top = own
            .or(update)
            .and_then(|item| item.ancestors().filter(|own| own.parent().is_some()).last());
        match top {
            Some(top) => amendments
                .edits
                .push(Edit::Before(top.id, vec![Markup::new("ItemGroup").containing(lines)])),
            None => amendments.additions.items.extend(lines),
        }
    }
    let mut message = format!(
        "FSharp.Core is now referenced with {name}, because the SDK does not add it under a central file"
    );
    if let Some(version) = own.and_then(|item| msbuild::metadata(item, "Version")) {
        message +=
            &format!("; the SDK's version outranked the project's {version}, and still counts");
    }
    Some(Finding::note(code, message).about(&core.id).in_file(&project.path))
}

fn version_span(item: Element) -> Option<Span> {
    let child = item.named("Version").last().map(Element::content);
    child.or_else(|| Some(item.attribute("Version")?.value_span()))
}

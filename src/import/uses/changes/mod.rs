//! Finds the paths into packages that a build does not only read.
//!
//! Each path is replaced by a mark, and properties and items are filled in. A mark that then stands
//! where a task or a command writes or deletes tells which path leads there.

mod marks;
mod names;
mod programs;
mod script;
mod tasks;
mod values;

use values::{Value, Values};

use crate::graph::{Access, Change, Origin, PackageUse, Project, Role};
use crate::msbuild;
use crate::text::contains_ignore_case;
use crate::text::xml::Element;

/// Properties that name a place where the toolset writes, and where it deletes in a clean.
const OUTPUT_PROPERTIES: &str = "OutputPath BaseOutputPath OutDir IntermediateOutputPath \
    BaseIntermediateOutputPath DocumentationFile PublishDir PublishUrl PackageOutputPath \
    WebProjectOutputDir CodeAnalysisLogFile ErrorLog PdbFile";

/// Items whose files a clean deletes.
const CLEANED_ITEMS: &str = "FileWrites FileWritesShareable Clean";

/// A path, by its place among the project's uses, and what is done to it.
type Touched = (usize, Access);

/// Gives each use the worst change that a step makes to it.
pub fn mark(project: &Project, uses: &mut [PackageUse]) {
    if !may_change(project, uses) {
        return;
    }
    let documents = || project.document.iter().chain(&project.imports);
    let elements = || documents().flat_map(|document| document.root().descendants());
    let mut values = Values::new(elements(), uses);
    let mut changes = Vec::new();
    for element in elements() {
        for (value, touched) in steps(element, &mut values, uses) {
            let step = Origin::new(&element.document.source, value.span);
            changes.extend(touched.into_iter().map(|(at, access)| (at, access, step.clone())));
        }
    }
    for (place, access, step) in changes {
        let Some(found) = uses.get_mut(place) else { continue };
        if found.change.as_ref().is_none_or(|known| known.access < access) {
            found.change = Some(Box::new(Change { access, step }));
        }
    }
}

/// Most projects only have the paths that an install wrote, and no step that could reach them.
fn may_change(project: &Project, uses: &[PackageUse]) -> bool {
    let documents = project.document.iter().chain(&project.imports);
    let mut targets = documents.flat_map(|document| document.root().named("Target"));
    let names_references = |target: Element| {
        contains_ignore_case(target.document.source.slice(target.content()), "(Reference")
    };
    uses.iter().any(|found| matches!(found.role, Role::Other | Role::Property))
        || targets.any(names_references)
}

/// The values of an element that act on files, each with the paths that it may change.
fn steps<'a>(
    element: Element<'a>,
    values: &mut Values<'a>,
    uses: &[PackageUse],
) -> Vec<(Value<'a>, Vec<Touched>)> {
    let is_in = |group: &str| element.parent().is_some_and(|parent| parent.is(group));
    let content = Value::content(element);
    if is_in("PropertyGroup") && names::is_among(element.name(), "PreBuildEvent PostBuildEvent") {
        let touched = script::changes(&msbuild::unescape(&values.fill(&content)), "", uses);
        vec![(content, touched)]
    } else if is_in("PropertyGroup") && names::is_among(element.name(), OUTPUT_PROPERTIES) {
        let touched = marks::touch(&values.fill(&content), Access::Writes);
        vec![(content, touched)]
    } else if is_in("ItemGroup") && names::is_among(element.name(), CLEANED_ITEMS) {
        let Some(include) = Value::attribute(element, "Include") else { return Vec::new() };
        let touched = marks::touch(&values.fill(&include), Access::Deletes);
        vec![(include, touched)]
    } else if is_in("Target") && element.is("Exec") {
        let Some(command) = Value::attribute(element, "Command") else { return Vec::new() };
        let folder = Value::attribute(element, "WorkingDirectory");
        let folder = folder.map(|folder| values.fill(&folder)).unwrap_or_default();
        let script = values.fill(&command);
        let mut touched = script::changes(&msbuild::unescape(&script), &folder, uses);
        if let Some(outputs) = Value::attribute(element, "Outputs") {
            touched.extend(marks::touch(&values.fill(&outputs), Access::Writes));
        }
        vec![(command, touched)]
    } else if is_in("Target") {
        let each = element.attributes().map(|parameter| {
            let value = Value { element, span: parameter.value_span() };
            let touched = tasks::changes(element, parameter.name(), &values.fill(&value));
            (value, touched)
        });
        each.collect()
    } else {
        Vec::new()
    }
}

//! Sets a property where it has the last word.

use crate::draft::Draft;
use crate::draft::Edit;
use crate::graph::Project;
use crate::msbuild;
use crate::msbuild::Layout;
use crate::msbuild::Phase;
use crate::text::contains_ignore_case;
use crate::text::xml::Element;
use crate::text::xml::Markup;

/// Overrides whatever sets a property now. `deadline` is the last phase in which that still counts.
pub fn set_property(
    project: &Project,
    draft: &mut Draft,
    name: &str,
    value: &str,
    deadline: Phase,
) {
    let (Some(document), Some((file, id, phase))) =
        (&project.document, project.properties.origin(name))
    else {
        return draft.additions.set(name, value);
    };
    let (layout, is_own) = (Layout::of(document), project.is_own(&file));
    let is_plain = is_own && msbuild::conditions(file.element(id)).is_empty();
    let group = vec![Markup::new("PropertyGroup").containing([Markup::leaf(name, value)])];
    let is_before_body = phase == Phase::DirectoryProps && layout.common_props().is_some();
    match layout.language_targets() {
        _ if is_plain || is_before_body => draft.additions.set(name, value),
        Some(targets)
            if phase == Phase::Body || phase == Phase::BeforeProps || deadline < Phase::Tail =>
        {
            draft.edits.push(Edit::Before(targets.id, group))
        }
        _ => draft.edits.push(Edit::Last(group)),
    }
}

/// Makes an element count only if `condition` holds too.
pub fn require(draft: &mut Draft, element: Element, condition: &str) {
    let Some(own) = element.attribute("Condition").filter(|own| !own.value().is_empty()) else {
        return draft.edits.push(Edit::Attribute {
            element: element.id,
            name: "Condition",
            value: condition.into(),
        });
    };
    let (span, is_choice) = (own.value_span(), contains_ignore_case(&own.value(), " or "));
    let (open, close) = if is_choice { ("(", ")") } else { ("", "") };
    draft.edits.push(Edit::Text(span.start..span.start, format!("{condition} and {open}")));
    draft.edits.extend(is_choice.then(|| Edit::Text(span.end..span.end, close.into())));
}

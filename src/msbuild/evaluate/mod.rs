//! Walks a project and its local imports for properties and statements.

mod common;
mod imports;
mod versions_sdk;

use std::borrow::Cow;
use std::sync::Arc;

pub use imports::imports_package;
pub use versions_sdk::{VERSIONS_SDK, names_versions_sdk};

use super::budget::Budget;
use super::context::{Context, Undefined};
use super::effects::property_names;
use super::evaluation::Evaluation;
use super::properties::{Assigned, Change, Properties};
use super::statement::{Phase, Statement};
use super::toolset::Toolset;
use super::{condition, expand};
use crate::text::SyntaxError;
use crate::text::xml::{Document, Element};
use crate::workspace::{Disk, Listing, paths};

type Step = Result<(), SyntaxError>;

/// An evaluation under way.
struct Walk<'a> {
    result: Evaluation<'a>,
    /// The conditions around the current element that could not be decided.
    undecided: Vec<String>,
    /// How many imports and groups lie around it. One count keeps the stack small.
    depth: usize,
    /// The project's folder, then each one above it.
    folders: Vec<&'a Listing>,
    props_done: bool,
    targets_done: bool,
}

impl<'a> Evaluation<'a> {
    /// Evaluates a project, starting from its global properties.
    pub fn of(
        disk: &'a Disk,
        project: &Arc<Document>,
        properties: Properties,
    ) -> Result<Self, SyntaxError> {
        let root = project.root();
        let mut walk = Walk {
            result: Self::new(disk, project, properties),
            undecided: Vec::new(),
            depth: 0,
            folders: paths::folder(&project.source.path)
                .ancestors()
                .map(|own| disk.listing(own))
                .collect(),
            props_done: false,
            targets_done: false,
        };
        let in_elements = root.named("Sdk").filter_map(|sdk| sdk.value("Name"));
        root.value("Sdk").into_iter().chain(in_elements).for_each(|names| walk.name_sdk(&names));
        if walk.result.progress.toolset == Toolset::Sdk {
            walk.common_props()?;
        }
        walk.children(project, root)?;
        walk.language_targets(false)?;
        walk.end_of_file(root)?;
        walk.check_budget(root)?;
        // Later questions have a limit of their own, beyond which the answers are unknown.
        Ok(Self { budget: Budget::default(), ..walk.result })
    }
}

impl Walk<'_> {
    fn children(&mut self, file: &Arc<Document>, parent: Element) -> Step {
        self.depth += 1;
        parent.children().try_for_each(|element| self.element(file, element))?;
        self.depth -= 1;
        Ok(())
    }

    fn element(&mut self, file: &Arc<Document>, element: Element) -> Step {
        if element.is("PropertyGroup") {
            self.guarded(element, |this| {
                this.note(file, element);
                element.children().try_for_each(|property| {
                    this.guarded(property, |this| this.assign(file, property))
                })
            })?;
        } else if element.is("Import") {
            self.import(file, element)?;
        } else if element.is("ImportGroup") {
            self.import_group(file, element)?;
        } else if element.is("Choose") {
            self.choose(file, element)?;
        } else if ["ItemGroup", "ItemDefinitionGroup", "Target", "UsingTask"]
            .iter()
            .any(|name| element.is(name))
        {
            self.note(file, element);
        }
        self.check_budget(element)
    }

    fn check_budget(&self, element: Element) -> Step {
        let message =
            "evaluating the project up to here takes more than the limit of memory and work";
        match self.result.budget.is_spent() {
            true => Err(element.document.source.error(element.span(), message)),
            false => Ok(()),
        }
    }

    /// Lists a statement.
    fn note(&mut self, file: &Arc<Document>, element: Element) {
        let (phase, part) = (self.result.phase, self.result.progress.part);
        let late = self.targets_done && !Arc::ptr_eq(file, &self.result.project);
        let (document, id, undecided) = (file.clone(), element.id, self.undecided[..].into());
        let size: usize = self.undecided.iter().map(|text| size_of::<String>() + text.len()).sum();
        // Each item of a group gets a copy too.
        if size > 0 {
            self.result.budget.spend(size * (1 + element.children().count()));
        }
        self.result.statements.push(Statement { document, id, undecided, phase, part, late });
    }

    /// Decides an element's own condition with the properties so far.
    fn holds(&self, element: Element) -> Option<bool> {
        let Some(text) = element.value("Condition") else { return Some(true) };
        let file = element.document;
        let undefined = match element.is("When") {
            true => Undefined::UnknownUnlessSetBy(file.root()),
            false => Undefined::Empty,
        };
        let folder = match ["Import", "ImportGroup", "PropertyGroup"].iter().any(|n| element.is(n))
        {
            true => paths::folder(&file.source.path),
            false => self.result.folder(),
        };
        condition::decide(&self.result.context(file, undefined), folder, &text)
    }

    /// Runs `visit` unless the element's condition is false.
    fn guarded(&mut self, element: Element, visit: impl FnOnce(&mut Self) -> Step) -> Step {
        self.under(element, self.holds(element), visit)
    }

    fn under(
        &mut self,
        element: Element,
        holds: Option<bool>,
        visit: impl FnOnce(&mut Self) -> Step,
    ) -> Step {
        match holds {
            Some(false) => Ok(()),
            Some(true) => visit(self),
            None => {
                self.undecided.push(element.value("Condition").unwrap_or_default().into_owned());
                let result = visit(self);
                self.undecided.pop();
                result
            }
        }
    }

    fn choose(&mut self, file: &Arc<Document>, choose: Element) -> Step {
        // All are decided first, since only a branch that is taken changes properties.
        let branches: Vec<_> =
            choose.children().map(|branch| (branch, self.holds(branch))).collect();
        let outer = self.undecided.len();
        for (branch, holds) in branches {
            self.under(branch, holds, |this| this.children(file, branch))?;
            match (holds, branch.value("Condition")) {
                (Some(true), _) => break,
                (None, Some(condition)) => self.undecided.push(format!("!({condition})")),
                _ => {}
            }
        }
        self.undecided.truncate(outer);
        Ok(())
    }

    fn assign(&mut self, file: &Arc<Document>, property: Element) -> Step {
        let (text, context) = (property.text(), self.result.context(file, Undefined::Empty));
        let (name, mut whole) = (property.name(), None);
        let mut value = expand::expand(&context, &text).map(Cow::into_owned);
        // What the toolset has put into a list is nothing that the project says.
        if (value.is_none() || text.contains([';', ',']))
            && property_names(&text).any(|own| own.eq_ignore_ascii_case(name))
        {
            let share = self.result.properties.own_share(name);
            if share != context.see(name) {
                let own = expand::expand(&Context { own: Some((name, &share)), ..context }, &text);
                whole = Some(std::mem::replace(&mut value, own.map(Cow::into_owned)).into());
            }
        }
        let value = match value {
            Some(value) => Assigned::Known(value),
            // Only restore's folder is read as a pattern, and it is fixed by then.
            None if self.result.phase > Phase::DirectoryProps => Assigned::Unknown,
            None => expand::pattern(&context, &text).map_or(Assigned::Unknown, Assigned::Pattern),
        };
        let (certain, part) = (self.undecided.is_empty(), self.result.progress.part);
        let origin = Some((file.clone(), property.id, self.result.phase));
        self.result.properties.assign(name, Change { value, whole, certain, part, origin });
        self.check_budget(property)
    }
}

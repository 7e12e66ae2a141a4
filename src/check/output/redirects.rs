//! The binding redirects that a project ships, and whether its program still loads.

use std::sync::Arc;

use super::Review;
use crate::build::{Difference, Redirect};
use crate::catalog::{Binary, Name, stem};
use crate::finding::{Aspects, Code, Finding, Harm};
use crate::predict::Change;
use crate::predict::output::{Binding, Output, config_file, shims};
use crate::project_id::ProjectId;
use crate::rules::Outcome;
use crate::rules::versions::align;

impl Review<'_> {
    /// Where a conflict ends or starts, the build writes other redirects. Unless a raise is the
    /// cause, only the folders that tell best what the code calls `are_trusted` with that.
    pub(super) fn generated_redirects(&mut self, old: &Output, new: &Output, are_trusted: bool) {
        if !Binding::of(self.comparison.written).generates {
            return;
        }
        let config = format!("{}.config", new.own.file);
        let gained = new.redirects.iter().filter(|own| !old.redirects.contains(own));
        let lost = old.redirects.iter().filter(|own| !new.redirects.contains(own));
        for (redirect, is_gained) in
            lost.map(|own| (own, false)).chain(gained.map(|own| (own, true)))
        {
            let name = Name::of(&redirect.assembly);
            let finding = match self.raise_behind(name, old, new) {
                Some(finding) => Some(finding.explaining(Aspects::empty())),
                None if are_trusted => self.other_redirect(redirect, is_gained, old, new),
                None => None,
            };
            let Some(finding) = finding else { continue };
            let is_it =
                |own: &Finding| (&own.message, &own.help) == (&finding.message, &finding.help);
            if !self.said.iter().copied().chain(&self.findings).any(is_it) {
                self.findings.push(finding.explaining_files([&*config]));
            }
        }
    }

    /// The warning about a raised package that has the assembly, or asks for it.
    fn raise_behind(&self, name: Name, old: &Output, new: &Output) -> Option<Finding> {
        let asks = |own: &&Arc<Binary>| own.needs.iter().any(|need| need.key == name);
        let files = [new, old].into_iter().filter_map(|own| own.files.get(&name));
        let mut packages =
            files.chain(new.sorted().into_iter().filter(asks)).filter_map(|own| own.package());
        packages
            .find_map(|id| align::reaching(self.outcome.drafted, self.comparison.project.id, id))
    }

    fn other_redirect(
        &self,
        redirect: &Redirect,
        is_gained: bool,
        old: &Output,
        new: &Output,
    ) -> Option<Finding> {
        let (project, config) = (self.comparison.project, format!("{}.config", new.own.file));
        let file = new.files.get(&Name::of(&redirect.assembly));
        // A package that arrives may ask for another version, and its own finding covers that.
        let has_arrival =
            self.comparison.differences.iter().any(|own| matches!(own.change, Change::Added(_)));
        let packages = Vec::from_iter(file.and_then(|own| own.package()));
        if is_gained && has_arrival || self.is_told(&config, &packages) {
            return None;
        }
        let name = file.map_or(&*redirect.assembly, |own| stem(&own.file));
        let finding = match is_gained {
            true if old.redirects.is_empty() && config_file(project.now).is_none() => {
                let message = format!("the output may gain {config}, with a redirect for {name}");
                Finding::note(Code::GainedFiles, message)
            }
            true => Finding::warning(Code::BindingRedirect, format!("{config} may gain a redirect for {name}"))
                .advise("ship the new config, without which that assembly cannot be loaded"),
            false => Finding::warning(Code::BindingRedirect, format!("{config} may lose its redirect for {name}"))
                .advise("if the program needs it, copy it into App.config; `--prove` shows whether it is lost"),
        };
        // A redirect counts as a difference of the assembly that it is for.
        let finding =
            finding.explaining_files([&*format!("{name}.dll")]).harming(Harm::OutputDiffers);
        Some(finding.in_file(&project.path))
    }

    /// A referenced project's config file is copied with its assembly.
    pub(super) fn copied_config(&mut self, owner: ProjectId) {
        let Outcome { context, drafted, after, holdings, .. } = self.outcome;
        let old = self.folders.before.written(owner);
        let mut changed = holdings.outputs.written(owner).to_vec();
        changed.retain(|redirect| !old.contains(redirect));
        if changed.is_empty() && !Binding::of(&after[owner]).generates {
            return;
        }
        let below = context.graph.below([owner], |_, _| true).into_iter();
        let raised = below.filter_map(|id| drafted.project(id).draft).flat_map(|own| &own.raised);
        let cause = raised.min_by_key(|(id, _)| !changed.iter().any(|own| id.is(&own.assembly)));
        let finding = cause.and_then(|(id, _)| align::reaching(*drafted, owner, id));
        let name = format!("{}.config", after[owner].target_file());
        let about_file = |own: Finding| own.explaining(Aspects::empty()).explaining_files([&*name]);
        self.findings.extend(finding.map(about_file));
    }

    pub(super) fn loading(&mut self, difference: &Difference, new: &Output, name: &str) {
        let key = Name::of(name);
        let is_unread = new.files.get(&key).is_some_and(|file| file.image.is_none())
            || self.comparison.after.restore.packages.iter().any(|own| self.is_unread(own.id))
                && !new.files.contains_key(&key);
        let mut needs = new.needs().filter(|own| own.key == key);
        let is_inbox = self.comparison.after.target().is_some_and(|target| {
            shims::answer_for(&target.framework, new.has_shims) && needs.all(shims::cover)
        });
        if is_unread || is_inbox || !self.seen.insert(key.to_string()) {
            return;
        }
        let help = match new.files.get(&key).and_then(|file| file.identity.version) {
            Some(version) => format!("add a binding redirect that leads {name} to {version}"),
            None => format!("reference the package of {name} in this project"),
        };
        let finding = Finding::warning(Code::BindingRedirect, difference.to_string()).advise(help);
        self.findings
            .push(finding.harming(Harm::OutputDiffers).in_file(&self.comparison.project.path));
    }
}

//! Compares the predicted output folders, as the proof compares real ones.
//!
//! The other reviews judge what packages supply to a project. This one judges what the build takes
//! from the folders of referenced projects, the shims, and whether a program still loads.

mod redirects;

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::build::{Change, Detail, Difference, compare};
use crate::catalog::{Binary, Name, Source};
use crate::finding::{Code, Finding, Harm, Level};
use crate::graph::{Kind, Project};
use crate::nuget::PackageId;
use crate::predict;
use crate::predict::output::{Calls, Contents, Output, Outputs, shims};
use crate::project_id::PerProject;
use crate::rules::versions::align;
use crate::rules::{Comparison, Outcome};
use crate::text::list;

/// The old side of every comparison.
pub struct Folders<'a> {
    before: &'a Outputs<'a>,
    /// Whether a project, or one below it, changes the version of a package.
    is_raised: PerProject<bool>,
    /// Whether it, or one below it, has a package that ships more than assemblies.
    has_extras: PerProject<bool>,
}

/// What is said about one build.
struct Review<'r> {
    folders: &'r Folders<'r>,
    outcome: &'r Outcome<'r>,
    comparison: &'r Comparison<'r>,
    said: &'r [&'r Finding],
    /// What is dealt with, since most differences show for both kinds of [`Calls`].
    seen: BTreeSet<String>,
    gains: BTreeSet<String>,
    findings: Vec<Finding>,
}

impl<'a> Folders<'a> {
    pub fn of(outcome: &Outcome<'a>) -> Self {
        let (graph, view) = (outcome.context.graph, outcome.drafted);
        let raises =
            |own: &Project| view.project(own.id).draft.is_some_and(|d| !d.raised.is_empty());
        let ships_more = |project: &Project| {
            let declared =
                project.dependencies.iter().chain(&outcome.after[project.id].dependencies);
            let mut known = declared.filter_map(|own| outcome.context.content(project, own));
            known.any(|(_, selection)| selection.ships_more())
        };
        let has_more: PerProject<bool> =
            graph.par_projects().map(|own| ships_more(own)).collect::<Vec<_>>().into();
        Self {
            has_extras: graph.above(|own| has_more[own.id], |_| true),
            before: outcome.context.shipped,
            is_raised: graph.above(raises, |_| true),
        }
    }

    pub fn review(
        &self,
        outcome: &Outcome,
        comparison: &Comparison,
        said: &[&Finding],
    ) -> Vec<Finding> {
        let id = comparison.project.id;
        let may_get_shims =
            comparison.after.target().is_some_and(|own| shims::may_get(&own.framework));
        let has_shims = |build| shims::are_added(build, &|_| true);
        let is_doubtful = self.is_raised[id]
            || self.has_extras[id]
            || outcome.holdings.is_mixed(id)
            || may_get_shims && has_shims(comparison.before) != has_shims(comparison.after);
        // DNX had no output folder to compare.
        let was_built = comparison.project.kind != Kind::Dnx;
        if !is_doubtful || !was_built {
            return Vec::new();
        }
        let (seen, gains, findings) = Default::default();
        let mut review = Review { folders: self, outcome, comparison, said, seen, gains, findings };
        for calls in [Calls::All, Calls::Named] {
            let old = self.before.of(comparison.before, calls);
            let new = outcome.holdings.outputs.of(comparison.after, calls);
            review.judge(&old, &new);
            if self.has_extras[id] {
                let had = self.before.contents(comparison.before, &old, calls);
                let has = outcome.holdings.outputs.contents(comparison.after, &new, calls);
                review.judge_extras([&old, &new], [&had, &has]);
            }
            let is_last =
                calls == Calls::Named || !(old.has_rivals || new.has_rivals) || !old.has_sources;
            review.generated_redirects(&old, &new, is_last);
            if is_last {
                break;
            }
        }
        review.finish()
    }
}

impl Review<'_> {
    fn judge(&mut self, old: &Output, new: &Output) {
        // The load check needs a whole folder. Elsewhere most files are plainly the same.
        let is_run = old.has_program() || new.has_program();
        let packages = self.comparison.differences.iter().map(|own| own.package);
        let judged: FxHashSet<&PackageId> = packages.collect();
        let is_settled =
            |file: &Binary| match (old.files.get(file.key()), new.files.get(file.key())) {
                (Some(had), Some(has)) => had.is_same(has),
                (None, Some(has)) => has.package().is_some_and(|id| judged.contains(id)),
                _ => false,
            };
        let [had, has] = [old, new].map(|own| own.build(|file| is_run || !is_settled(file)));
        for difference in compare(&had, &has) {
            if let Some((Detail::Loading, name)) = &difference.detail {
                self.loading(&difference, new, name);
                continue;
            }
            let key = &Name::of_file(&difference.name);
            let (had, has) = (old.files.get(key), new.files.get(key));
            let is_guess = had.into_iter().chain(has).any(|own| own.is_guess);
            self.file(&difference, [had, has].map(|own| Some(&own?.source)), is_guess);
        }
        let has_raise = self.folders.is_raised[self.comparison.project.id];
        for file in if has_raise { new.sorted() } else { Vec::new() } {
            if let Source::Project(id) = file.source
                && self.folders.is_raised[id]
                && self.seen.insert(format!("{}.config", file.file))
            {
                self.copied_config(id);
            }
        }
        if old.has_shims != new.has_shims && self.seen.insert("netstandard.dll".into()) {
            self.shims(new.has_shims);
        }
    }

    /// The files of packages that follow an assembly, or that an item copies.
    fn judge_extras(&mut self, outputs: [&Output; 2], [old, new]: [&Contents; 2]) {
        for difference in compare(&old.build(), &new.build()) {
            let (name, path) = (Name::of_file(&difference.name), difference.name.to_lowercase());
            let mut assemblies = outputs.iter().filter_map(|own| own.files.get(&name));
            let is_judged = assemblies.any(|own| own.file.eq_ignore_ascii_case(&path));
            if !is_judged && difference.packages().any(|id| !self.is_unread(id)) {
                let sources = [old, new].map(|own| Some(&own.files.get(&path)?.source));
                self.file(&difference, sources, false);
            }
        }
    }

    /// Whether a warning on this project is about the file or its package already.
    fn is_told(&self, name: &str, packages: &[&PackageId]) -> bool {
        let mut warnings = self
            .said
            .iter()
            .copied()
            .chain(&self.findings)
            .filter(|own| own.level == Level::Warning);
        warnings.any(|own| {
            own.explains.files.iter().any(|file| file.eq_ignore_ascii_case(name))
                || !own.explains.aspects.is_empty()
                    && own.explained_packages().any(|id| packages.contains(&id))
        })
    }

    /// Of a package that cannot be read, restore may supply any file.
    fn is_unread(&self, id: &PackageId) -> bool {
        [self.comparison.before, self.comparison.after].iter().any(|build| {
            build.is_restored && build.package(id).is_some_and(|own| own.content.is_none())
        })
    }

    fn file(&mut self, difference: &Difference, sources: [Option<&Source>; 2], is_guess: bool) {
        let (name, project) = (&difference.name, self.comparison.project);
        let [had, has] = sources.map(|own| Some(own?.describe(name)));
        let fate = format!("{} {}", name.to_lowercase(), difference.change.name());
        if had.is_none() && has.is_none() || !self.seen.insert(fate) {
            return;
        }
        let packages: Vec<&PackageId> = difference.packages().collect();
        // What differs about the project's own packages is judged with those.
        let is_own = self.comparison.differences.iter().any(|own| {
            packages.contains(&own.package)
                && (difference.change == Change::Gained
                    || !matches!(own.change, predict::Change::Added(_)))
        });
        if is_own || self.is_told(name, &packages) {
            return;
        }
        let raised =
            packages.iter().find_map(|id| align::reaching(self.outcome.drafted, project.id, id));
        let finding = match (raised, had, has) {
            (Some(finding), ..) => finding,
            _ if is_guess => return,
            (_, None, _) => {
                self.gains.insert(name.clone());
                return;
            }
            (_, Some(had), has) => {
                let fate = has.map_or("may leave the output".into(), |has| {
                    format!("may become {has} in the output")
                });
                let finding = Finding::warning(Code::OutputChange, format!("{name} was {had}, and {fate}"))
                    .advise("if this project needs the old file, reference it here; `--prove` shows whether it differs")
                    .caused_by(name.to_lowercase());
                packages
                    .first()
                    .copied()
                    .into_iter()
                    .fold(finding, Finding::about)
                    .in_file(&project.path)
            }
        };
        let finding = finding.harming(Harm::OutputDiffers).explaining_files([name.as_str()]);
        self.findings.push(finding);
    }

    fn shims(&mut self, are_there: bool) {
        let Some(target) =
            self.comparison.after.target().filter(|_| !self.is_told("netstandard.dll", &[]))
        else {
            return;
        };
        let is_unread = |id| self.is_unread(id);
        if self.comparison.after.restore.packages.iter().any(|own| is_unread(own.id)) {
            return;
        }
        let files = shims::files(&target.framework);
        let finding = match are_there {
            true => Finding::warning(
                Code::OutputChange,
                "the output gains the .NET Standard shims, which a new version needs",
            )
            .advise(format!("ship them with the rest: {}", files.join(", "))),
            false => Finding::warning(
                Code::OutputChange,
                "the output loses the .NET Standard shims, as no reference needs them now",
            )
            .advise(format!(
                "take them out of whatever lists the shipped files: {}",
                files.join(", ")
            )),
        };
        let finding =
            finding.harming(Harm::OutputDiffers).explaining_files(files.iter().map(String::as_str));
        self.findings.push(finding.in_file(&self.comparison.project.path));
    }

    fn finish(mut self) -> Vec<Finding> {
        if !self.gains.is_empty() {
            let message = format!(
                "the output may gain {} from the folders of referenced projects",
                list(&self.gains, 24)
            );
            let finding =
                Finding::note(Code::FlowingPackages, message).harming(Harm::OutputDiffers);
            let finding = finding.explaining_files(self.gains.iter().map(String::as_str));
            self.findings.push(finding.in_file(&self.comparison.project.path));
        }
        self.findings
    }
}

//! Compares a project's real output folders with what they held, and with the prediction.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::allowance::{Allowance, Fate, Fates, assembly_of};
use super::record::{Entry, Record, shown};
use crate::finding::{Code, Finding, Harm};
use crate::nuget::{Family, file_name};
use crate::text::list;
use crate::workspace::build_output::{self, Built, Contents, Stamp};

/// What running or debugging a program leaves beside it.
fn is_litter(name: &str) -> bool {
    let endings = [".log", ".tmp", ".trx", "testresult.xml", "visualstate.xml"];
    name.contains(".vshost.") || endings.iter().any(|ending| name.ends_with(ending))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    /// It was built neither before the migration nor after it.
    Absent,
    /// It was built before only.
    Stale,
    /// It was built after only.
    Predicted,
    Compared,
}

/// The output folders of all projects of a record.
pub struct Outputs<'a> {
    root: &'a Path,
    record: &'a Record,
    /// In the order of the record's projects, as is every index here.
    allowances: Vec<&'a Allowance>,
    by_path: FxHashMap<String, usize>,
    /// The projects that had built into each folder.
    writers: FxHashMap<&'a str, Vec<usize>>,
}

/// By the lower-case path, with the path as it is spelled.
type Folded<'a> = BTreeMap<String, (&'a str, Stamp)>;

fn folded(contents: &Contents) -> Folded<'_> {
    contents.iter().map(|(path, stamp)| (path.to_lowercase(), (path.as_str(), *stamp))).collect()
}

fn not_compared(message: String, help: &str) -> Finding {
    Finding::note(Code::NotCompared, message).advise(help)
}

fn differs(folder: &str, path: &str, what: &str, cause: &str) -> Finding {
    let help = "find the package or target behind it; `migrate --undo` takes the run back";
    let finding = Finding::warning(Code::OutputDiffers, format!("{folder}/{path} {what}"));
    let cause = format!("{cause} {}", path.to_lowercase());
    finding.advise(help).harming(Harm::OutputDiffers).caused_by(cause)
}

impl<'a> Outputs<'a> {
    pub fn new(root: &'a Path, record: &'a Record, allowances: Vec<&'a Allowance>) -> Self {
        let (mut by_path, mut writers) = (FxHashMap::default(), FxHashMap::<_, Vec<_>>::default());
        for (index, entry) in record.projects.iter().enumerate() {
            by_path.insert(entry.path.to_lowercase(), index);
            entry
                .built
                .keys()
                .for_each(|name| writers.entry(name.as_str()).or_default().push(index));
        }
        Self { root, record, allowances, by_path, writers }
    }

    pub fn compare(&self, index: usize) -> (State, Vec<Finding>) {
        let entry = &self.record.projects[index];
        let (mut state, mut findings, mut rebuilt) = (State::Absent, Vec::new(), BTreeSet::new());
        for built in entry.builds(self.root) {
            let name = shown(self.root, &built.folder);
            let old = entry.built.get(&name);
            if old.is_some_and(|old| old.assembly == built.assembly) {
                continue;
            }
            let enters = |inner: &Path| !self.record.folders.contains_key(&shown(self.root, inner));
            let now = build_output::contents(&built.folder, enters);
            match old.zip(self.record.folders.get(&name)) {
                Some((old, before)) => {
                    state = State::Compared;
                    let sides = (&folded(before), &folded(&now));
                    findings.extend(self.with_before(index, &name, &old.listed, &built, sides));
                }
                None => {
                    state = if state == State::Compared { state } else { State::Predicted };
                    findings.extend(self.with_prediction(index, &name, &now));
                }
            }
            rebuilt.insert(name);
        }
        let stale: Vec<_> = entry.built.keys().filter(|name| !rebuilt.contains(*name)).collect();
        if state == State::Absent && !stale.is_empty() {
            let message =
                "the project has not been rebuilt since the migration, or its build failed";
            let finding = Finding::warning(Code::NotRestored, message).harming(Harm::BuildFails);
            return (State::Stale, vec![finding.advise("run `msbuild -restore -t:Rebuild`")]);
        } else if state == State::Absent {
            let message = "no build of the project was found, so its output was not compared";
            findings.push(not_compared(message.into(), "run `msbuild -restore -t:Rebuild`"));
        } else if !stale.is_empty() {
            let message = format!("{} has not been rebuilt, and was not compared", list(stale, 3));
            let note = not_compared(message, "rebuild that configuration too");
            findings.push(note.caused_by("another configuration"));
        }
        (state, findings)
    }

    /// The allowances of these projects and of all that they reference, whose output they copy.
    fn reach(&self, projects: &[usize]) -> Vec<&Allowance> {
        let (mut pending, mut seen) =
            (projects.to_vec(), projects.iter().copied().collect::<FxHashSet<_>>());
        while let Some(index) = pending.pop() {
            let paths = self.record.projects[index].references.iter();
            let known = paths.filter_map(|path| self.by_path.get(&path.to_lowercase()).copied());
            pending.extend(known.filter(|other| seen.insert(*other)));
        }
        seen.into_iter().map(|index| self.allowances[index]).collect()
    }

    fn is_own(&self, name: &str) -> bool {
        assembly_of(name).is_some_and(|stem| self.record.assemblies.contains(stem))
    }

    /// Restore copies no package's documentation, and the SDK no package's symbols.
    fn is_documentation(&self, entry: &Entry, path: &str, before: &Folded) -> bool {
        let stem = path.strip_suffix(".xml").or(path.strip_suffix(".pdb").filter(|_| entry.sdk));
        let describes = |stem: &str| {
            ["dll", "exe"].iter().any(|ending| before.contains_key(&format!("{stem}.{ending}")))
        };
        stem.is_some_and(describes) && !self.is_own(file_name(path))
    }

    fn with_before(
        &self,
        index: usize,
        folder: &str,
        was_listed: &BTreeSet<String>,
        built: &Built,
        (before, now): (&Folded, &Folded),
    ) -> Vec<Finding> {
        let entry = &self.record.projects[index];
        let writers = self.writers.get(folder).map_or(&[][..], Vec::as_slice);
        let reach = std::cell::LazyCell::new(|| self.reach(writers));
        let (mut findings, mut unknown, mut untouched) = (Vec::new(), Vec::new(), Vec::new());
        let added = now.iter().filter(|(key, _)| !before.contains_key(*key));
        for (key, (path, _)) in before.iter().chain(added) {
            let (name, is_listed) = (file_name(key), built.listed.contains(key));
            if !is_listed && is_litter(name) {
                continue;
            }
            let stamps = [before, now].map(|side| side.get(key).map(|(_, stamp)| *stamp));
            let (fate, what) = match stamps {
                [None, _] => (Fate::APPEARS, "is new".to_owned()),
                [_, None] => (Fate::VANISHES, "is gone".to_owned()),
                [old, new] if old == new && !is_listed => {
                    if !was_listed.contains(key) || built.listed.is_empty() || writers.len() > 1 {
                        untouched.push(*path);
                        continue;
                    }
                    (Fate::VANISHES, "is only left over: the build no longer writes it".to_owned())
                }
                [Some(old), Some(new)] if old.size != new.size && !self.is_own(name) => {
                    (Fate::RESIZED, format!("went from {} to {} bytes", old.size, new.size))
                }
                _ => continue,
            };
            let any = |fates: fn(&Allowance) -> &Fates| {
                reach.iter().any(|allowance| fates(allowance).covers(name, fate))
            };
            if self.record.reported.files.contains(name)
                || self.is_documentation(entry, key, before)
                || any(|allowance| &allowance.reported)
            {
            } else if any(|allowance| &allowance.unknown) {
                unknown.push(*path);
            } else {
                findings.push(differs(folder, path, &what, &fate.bits().to_string()));
            }
        }
        if !unknown.is_empty() {
            let message = format!(
                "{folder} differs in {}, from packages that the run could not predict",
                list(unknown, 5)
            );
            findings.push(not_compared(message, "see that these files are wanted"));
        }
        if !untouched.is_empty() {
            let message = format!(
                "{folder} holds files that may be left over from before the migration: {}",
                list(untouched, 3)
            );
            let note =
                not_compared(message, "empty the folder and rebuild, to see that they return");
            findings.push(note.caused_by("left over"));
        }
        findings
    }

    /// Only an old-style .NET Framework build is sure to copy its packages' assemblies, and even
    /// that leaves out those that the framework has itself.
    fn with_prediction(&self, index: usize, folder: &str, now: &Contents) -> Vec<Finding> {
        let entry = &self.record.projects[index];
        let message = "the project had not been built like this before the migration, so its output was compared with the prediction only";
        let help = "to compare every file: `migrate --undo`, build, migrate, and rebuild";
        let mut findings = vec![not_compared(message.into(), help)];
        let present: FxHashSet<String> =
            now.keys().map(|path| file_name(path).to_lowercase()).collect();
        let copying = entry.frameworks.iter().filter(|e| e.framework.0.family() == Family::Net);
        for name in copying.filter(|_| !entry.sdk).flat_map(|expected| expected.kept.iter()) {
            let key = name.to_lowercase();
            if !present.contains(&key)
                && !key.starts_with("system.")
                && !self.allowances[index].reported.covers(&key, Fate::VANISHES)
            {
                findings.push(differs(folder, name, "was predicted, and is missing", "missing"));
            }
        }
        findings
    }
}

//! What flowing packages do to an output folder: it is worked out with them and without them.

use rustc_hash::FxHashMap;

use super::offence::Offence;
use super::output::{Binding, Calls, Output, Outputs};
use super::supply::{File, Slot, Supply};
use crate::catalog::{Binary, Name, Need};
use crate::nuget::PackageId;
use crate::resolve::Resolution;

/// The first offence of each package. `is_new` tells the files that did not arrive before,
/// and `shipped` has the folders before the run.
pub fn offences<'a>(
    build: &Supply<'a>,
    outputs: &Outputs,
    shipped: Option<&Outputs>,
    is_new: &dyn Fn(&File) -> bool,
) -> FxHashMap<&'a PackageId, Offence> {
    let project = &build.request.view.graph[build.request.root];
    let is_assembly = |file: &&File| matches!(file.slot, Slot::Reference | Slot::Output);
    let distinct = build.files.chunk_by(File::is).filter_map(|own| own.iter().find(is_assembly));
    let arriving = distinct.filter(|file| is_new(file));
    let arriving: Vec<_> = arriving.map(|file| (file, build.binary(file))).collect();
    if arriving.is_empty() && build.framework_assemblies.is_empty() {
        return FxHashMap::default();
    }
    let binding = Binding::of(project);
    let is_run = binding.is_application || binding.generates;
    // A property keeps packages' framework assemblies from a project that this run may edit.
    let can_switch_off = build.request.view.project(project.id).starts_restoring();
    // The later resolver may take another version than the one that is predicted. Where restore
    // complains about the package, that warning says so.
    let Resolution { doubts, problems, .. } = &build.restore;
    let choices = doubts.iter().filter(|own| own.versions.len() > 1).map(|own| own.id);
    let is_quiet = |id: &&PackageId| problems.iter().all(|own| own.package.as_ref() != Some(id));
    let in_doubt: Vec<&PackageId> = choices.filter(is_quiet).collect();
    let judge = |pair: Pair| {
        let mut found = Vec::new();
        for (file, binary) in &arriving {
            let offence = pair
                .displaces(binary, file.slot)
                .or_else(|| {
                    let old = in_doubt
                        .contains(&file.package)
                        .then(|| pair.without.files.get(binary.key()))??;
                    Some(Offence::Competes(old.file.clone()))
                })
                .or_else(|| binary.needs.iter().find_map(|need| pair.strands(need)))
                .or_else(|| is_run.then(|| pair.upsets(binary)).flatten());
            found.extend(offence.map(|own| (file.package, own)));
        }
        for (package, name) in build.framework_assemblies.iter().filter(|_| !can_switch_off) {
            let name = Name::of(name);
            let lost =
                pair.without.files.get(&name).filter(|_| !pair.with.files.contains_key(&name));
            found.extend(lost.map(|old| (*package, Offence::Drops(old.file.clone()))));
        }
        found
    };
    let mut found = FxHashMap::default();
    for calls in [Calls::All, Calls::Named] {
        let with = &outputs.of(build, calls);
        // What leaves the folder as it was before the run needs no repair.
        let old = shipped.and_then(|own| own.like(build, calls));
        let has_rivals = match old.filter(|without| judge(Pair { without, with }).is_empty()) {
            Some(old) => old.has_rivals,
            None => {
                let written = outputs.written(project.id);
                let without = &outputs.supposing(build, calls, &|file| !is_new(file), written);
                for (package, offence) in judge(Pair { without, with }) {
                    found.entry(package).or_insert(offence);
                }
                without.has_rivals
            }
        };
        // A reference assembly hides what the real one needs, so there each call matters.
        let hides = || arriving.iter().any(|(file, _)| file.path.starts_with("ref/"));
        let may_depend = has_rivals || with.has_rivals || hides();
        if !may_depend || !with.has_sources {
            break;
        }
    }
    found
}

struct Pair<'o> {
    without: &'o Output,
    with: &'o Output,
}

impl Pair<'_> {
    /// Its name stood for a file that is now gone, or is another.
    fn displaces(&self, binary: &Binary, slot: Slot) -> Option<Offence> {
        let key = &binary.identity.key;
        let (old, file) = (self.without.files.get(key)?, || binary.file.clone());
        match self.with.files.get(key) {
            Some(new) if new.is_same(old) => None,
            _ if old.package() != binary.package() => Some(Offence::Replaces(file())),
            None if slot == Slot::Output => Some(Offence::Drops(file())),
            _ => Some(Offence::Competes(file())),
        }
    }

    /// The build no longer copies what it needs, or now takes another version for its sake.
    fn strands(&self, need: &Need) -> Option<Offence> {
        let old = self.without.files.get(&need.key)?;
        match self.with.files.get(&need.key) {
            None => Some(Offence::Lacks(old.file.clone())),
            Some(new) if !new.is_same(old) && new.identity.version == need.version => {
                Some(Offence::Competes(old.file.clone()))
            }
            Some(_) => None,
        }
    }

    /// What it does to the redirects of a program, and to what that loads.
    fn upsets(&self, binary: &Binary) -> Option<Offence> {
        let is_redirected = |own: &Output| {
            own.redirects.iter().any(|own| own.assembly.eq_ignore_ascii_case(binary.key()))
        };
        // The build writes a redirect also to a version that it cannot find.
        if !self.without.files.contains_key(binary.key())
            && is_redirected(self.without)
            && !is_redirected(self.with)
        {
            return Some(Offence::Unredirected(binary.file.clone()));
        }
        self.misleads(binary).or_else(|| self.stumbles(binary))
    }

    /// A request that it makes, or one for it, is no longer redirected to the file that is there.
    fn misleads(&self, binary: &Binary) -> Option<Offence> {
        let key = &binary.identity.key;
        let made = self.without.files.get(key).into_iter().flat_map(|own| &own.needs);
        // A reference assembly of another version has the redirect lead to that one.
        let is_odd = self.with.files.get(key).is_some_and(|own| own.identity != binary.identity);
        let asked = is_odd.then(|| self.without.needs()).into_iter().flatten();
        let met = asked.filter(|own| own.key == *key);
        let is_lost = |need: &&Need| {
            let [old, new] = [self.without, self.with].map(|own| own.files.get(&need.key));
            old.zip(new).is_some_and(|(old, new)| old.is_same(new))
                && self.without.loads(need)
                && !self.with.loads(need)
        };
        let need = made.chain(met).find(is_lost)?;
        Some(Offence::Unredirected(self.with.files.get(&need.key)?.file.clone()))
    }

    /// The program missed it before. Now it finds it, but not the version of a file that it asks for.
    fn stumbles(&self, binary: &Binary) -> Option<Offence> {
        let (key, files) = (&binary.identity.key, &self.with.files);
        let new = files.get(key).filter(|_| !self.without.files.contains_key(key))?;
        let unmet = new.needs.iter().filter(|need| !self.with.loads(need));
        let file = unmet.filter_map(|need| files.get(&need.key)).next()?;
        self.with.reaches(key).then(|| Offence::Unredirected(file.file.clone()))
    }
}

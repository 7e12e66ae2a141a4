//! Which scripts run each other, going by the names of files in them.

use rustc_hash::FxHashMap;

use crate::workspace::build_files::{BuildFiles, Line, Script};

pub struct Calls<'a> {
    scripts: &'a [Script],
    /// For each script, the places of those that it names, and of those that name it.
    called: Vec<Vec<usize>>,
    callers: Vec<Vec<usize>>,
}

impl<'a> Calls<'a> {
    pub fn of(files: &'a BuildFiles) -> Self {
        let scripts = files.scripts.as_slice();
        let mut by_name: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (at, script) in scripts.iter().enumerate() {
            let name = script.name().rsplit(' ').next().unwrap_or_default().to_ascii_lowercase();
            by_name.entry(name).or_default().push(at);
        }
        let (mut called, mut callers) = (Vec::new(), vec![Vec::new(); scripts.len()]);
        for (at, script) in scripts.iter().enumerate() {
            let words = script.lines.iter().flat_map(Line::words);
            let names = words
                .flat_map(|word| word.split(['/', '(', ')', '}']))
                .map(|name| name.trim_start_matches("%~dp0"));
            let mut own: Vec<usize> =
                names.filter_map(|name| by_name.get(name)).flatten().copied().collect();
            own.sort_unstable();
            own.dedup();
            own.iter().for_each(|other| callers[*other].push(at));
            called.push(own);
        }
        Self { scripts, called, callers }
    }

    /// The other scripts that may run with this one: those that it calls, those that call it and
    /// pass `test`, and what they call.
    pub fn around(&self, script: &Script, test: impl Fn(&Script) -> bool) -> Vec<&'a Script> {
        let Ok(start) = self.scripts.binary_search_by(|own| own.path.cmp(&script.path)) else {
            return Vec::new();
        };
        let (mut found, mut is_found) = (vec![start], vec![false; self.scripts.len()]);
        is_found[start] = true;
        for (edges, is_upwards) in [(&self.callers, true), (&self.called, false)] {
            let mut next = 0;
            while let Some(at) = found.get(next).copied() {
                for &other in &edges[at] {
                    if !is_found[other] && (!is_upwards || test(&self.scripts[other])) {
                        is_found[other] = true;
                        found.push(other);
                    }
                }
                next += 1;
            }
        }
        found[1..].iter().map(|at| &self.scripts[*at]).collect()
    }
}

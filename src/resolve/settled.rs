//! Reads packages and asset flags off a resolved tree.

use std::collections::VecDeque;

use super::Resolved;
use super::choose::Choice;
use super::libraries::{Libraries, ROOT, Subject};
use super::unfold::Tree;
use crate::nuget::{Assets, Version};

pub struct Settled<'r, 'a> {
    pub libraries: &'r Libraries<'a>,
    pub tree: &'r Tree,
    pub choice: &'r Choice,
    /// The first accepted node of each name.
    pub chosen: Vec<Option<usize>>,
}

impl<'r, 'a> Settled<'r, 'a> {
    pub fn new(libraries: &'r Libraries<'a>, tree: &'r Tree, choice: &'r Choice) -> Self {
        let mut chosen = vec![None; libraries.names.len()];
        for (index, node) in tree.nodes.iter().enumerate().filter(|(at, _)| choice.accepted[*at]) {
            chosen[libraries.all[node.library].name].get_or_insert(index);
        }
        Self { libraries, tree, choice, chosen }
    }

    pub fn library(&self, name: usize) -> Option<usize> {
        Some(self.tree.nodes[self.chosen[name]?].library)
    }

    pub fn version(&self, name: usize) -> Option<&'a Version> {
        self.libraries.all[self.library(name)?].version
    }

    /// What reaches the root along any path, except that its own declarations have the last word.
    pub fn assets(&self) -> Vec<Assets> {
        let mut assets: Vec<Option<Assets>> = vec![None; self.chosen.len()];
        let direct = || self.libraries.edges_of(ROOT).map(|(_, edge)| (edge.name, edge.assets));
        let mut queue: VecDeque<(usize, Assets)> = VecDeque::with_capacity(self.chosen.len());
        let mut offer = |queue: &mut VecDeque<_>, name: usize, flags: Assets| {
            if assets[name].is_none_or(|known| !known.contains(flags)) {
                assets[name] = Some(assets[name].unwrap_or_default() | flags);
                queue.push_back((name, flags));
            }
        };
        direct().for_each(|(name, flags)| offer(&mut queue, name, flags));
        while let Some((name, flags)) = queue.pop_front() {
            let edges =
                self.library(name).into_iter().flat_map(|library| self.libraries.edges_of(library));
            for (_, edge) in edges.filter(|(_, edge)| !edge.private.is_all()) {
                offer(&mut queue, edge.name, flags & (edge.assets - edge.private));
            }
        }
        direct().for_each(|(name, flags)| assets[name] = Some(flags));
        assets.into_iter().map(|flags| flags.unwrap_or(Assets::all())).collect()
    }

    pub fn packages(&self, assets: &[Assets]) -> Vec<Resolved<'a>> {
        let package = |name: usize| match self.libraries.names[name].subject {
            Subject::Package(id) => Some(id),
            Subject::Project(_) => None,
        };
        // For each name that the root's own packages lead to, the name that it is reached from.
        let mut own: Vec<Option<usize>> = vec![None; self.chosen.len()];
        let mut queue = VecDeque::from([ROOT]);
        while let Some(from) = queue.pop_front() {
            for (_, edge) in
                self.library(from).into_iter().flat_map(|library| self.libraries.edges_of(library))
            {
                if package(edge.name).is_some() && own[edge.name].is_none() {
                    own[edge.name] = Some(from);
                    queue.push_back(edge.name);
                }
            }
        }
        let resolved = (0..self.chosen.len()).filter_map(|name| {
            let library = &self.libraries.all[self.library(name)?];
            let parent = || {
                Some(
                    self.libraries.all
                        [self.tree.nodes[self.tree.nodes[self.chosen[name]?].parent?].library]
                        .name,
                )
            };
            Some(Resolved {
                id: package(name)?,
                version: library.version,
                offer: library.offer,
                content: library.content,
                assets: assets[name],
                own: own[name].is_some(),
                through: own[name].or_else(parent).and_then(package),
            })
        });
        let mut packages = Vec::with_capacity(self.chosen.len());
        packages.extend(resolved);
        packages
    }
}

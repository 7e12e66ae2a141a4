//! One model of what scripts and CI files run: restores, builds, packs, and what gets in their way.
//!
//! It reads text, and runs nothing. What it cannot tell stays open, so a rule claims a failure only
//! from what is written.

mod flow;
mod line;
mod shell;
mod tasks;
#[cfg(test)]
mod tests;
mod variables;
pub mod words;

pub use flow::steps;
pub use line::{Line, code_lines};
pub use shell::{actions, program};
pub use variables::resolve;

/// The program that a command runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    NuGet,
    MsBuild,
    XBuild,
    DotNet,
    /// Visual Studio itself.
    Devenv,
    Dnx,
}

bitflags::bitflags! {
    /// What one run of a tool does.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub struct Does: u8 {
        const RESTORE = 1;
        const BUILD = 2;
        const PACK = 4;
        /// It fetches one package, or those of a packages.config, to a folder.
        const INSTALL = 8;
        /// It restores in locked mode.
        const LOCKED = 16;
        /// It restores as one of its targets, so the build sees the projects as they were before.
        const SINGLE_EVALUATION = 32;
        /// It is a CI task or a build library's call, and no command line that takes a switch.
        const INDIRECT = 64;
    }
}

/// One run of a tool. All its text is folded as [`Line::code`] is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Run {
    pub tool: Tool,
    /// The word that starts it. Empty for a task.
    pub program: String,
    pub does: Does,
    /// What it works on: solutions, projects, nuspecs, folders, or variables that are not known.
    pub inputs: Vec<String>,
    /// The MSBuild properties that it is given.
    pub properties: Vec<(String, String)>,
    /// Its other words.
    pub options: Vec<String>,
}

impl Run {
    fn new(tool: Tool, does: Does) -> Self {
        Self {
            tool,
            program: String::new(),
            does,
            inputs: Vec::new(),
            properties: Vec::new(),
            options: Vec::new(),
        }
    }

    /// To restore a packages.config is to fill a folder, and serves no project.
    fn settled(mut self) -> Self {
        if self.does.contains(Does::RESTORE)
            && self.inputs.first().is_some_and(|own| own.ends_with(".config"))
        {
            self.does = (self.does - Does::RESTORE) | Does::INSTALL;
        }
        self
    }

    pub fn property(&self, name: &str) -> Option<&str> {
        self.properties.iter().rfind(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    pub fn has_option(&self, names: &[&str]) -> bool {
        self.options.iter().any(|word| names.contains(&word.as_str()))
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Action {
    Run(Run),
    /// It deletes the `obj` in the folder of this name, or else all of them.
    RemoveObj(Option<String>),
    /// A Dockerfile takes these paths from its context.
    Copy(Vec<String>),
}

/// An action, and its place among the others of its script.
#[derive(Debug, Clone)]
pub struct Step {
    pub action: Action,
    pub line: Line,
    /// The steps of one function, task or stage have the same, and run in the order of their lines.
    pub flow: usize,
    /// CI jobs with different ones run on machines of their own.
    pub job: usize,
    /// The condition that skips it if the packages are there already.
    pub skipped_by: Option<Line>,
}

impl Step {
    /// Its run of a tool, if that does any of these things.
    pub fn doing(&self, does: Does) -> Option<&Run> {
        match &self.action {
            Action::Run(run) if run.does.intersects(does) => Some(run),
            _ => None,
        }
    }

    /// Whether it is sure to run before another step of its script.
    pub fn precedes(&self, other: &Self) -> bool {
        self.flow == other.flow && self.line.number < other.line.number
    }
}

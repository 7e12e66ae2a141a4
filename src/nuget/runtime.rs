//! The files that a package has for one Windows runtime.

use std::fmt;

use super::assets::file_name;
use super::{Framework, Package};

/// What an old-style .NET Framework build asks restore's output for.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Runtime(String);

/// The part of a package's `runtimes` folder that a build takes.
#[derive(Debug, Default)]
pub struct RuntimeFiles<'a> {
    /// The assemblies that replace those from `lib`, even if there are none.
    pub lib: Option<Vec<&'a str>>,
    pub native: Vec<&'a str>,
}

impl Runtime {
    pub fn named(name: &str) -> Self {
        Self(name.trim().to_ascii_lowercase())
    }

    /// The runtime for a `PlatformTarget`.
    pub fn of_platform(platform: &str) -> Self {
        match platform.trim().to_ascii_lowercase().as_str() {
            "" | "anycpu" | "any cpu" => Self::named("win"),
            architecture => Self(format!("win-{architecture}")),
        }
    }

    /// Itself, then the more general ones whose files it can use.
    fn fallbacks(&self) -> impl Iterator<Item = &str> {
        [self.0.as_str(), "win", "any"].into_iter()
    }
}

impl fmt::Display for Runtime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Package {
    pub fn for_runtime(&self, framework: &Framework, runtime: &Runtime) -> RuntimeFiles<'_> {
        let is_real = |path: &&str| file_name(path) != "_._";
        let lib = runtime
            .fallbacks()
            .find_map(|name| self.assemblies(&format!("runtimes/{name}/lib/"), framework));
        let lib = lib.map(|paths| {
            self.files
                .iter()
                .filter(|file| paths.contains(file))
                .map(String::as_str)
                .filter(is_real)
                .collect()
        });
        let native = |name| {
            let files: Vec<&str> =
                self.under(&format!("runtimes/{name}/native/")).map(|(path, _)| path).collect();
            (!files.is_empty()).then_some(files)
        };
        let native =
            runtime.fallbacks().find_map(native).into_iter().flatten().filter(is_real).collect();
        RuntimeFiles { lib, native }
    }
}

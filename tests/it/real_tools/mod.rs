//! Builds repositories with MSBuild before and after their migration, and compares the builds.
//!
//! This judges the prediction and `--verify`, so it uses nothing of the library. docs/testing.md
//! describes the cases in `tests/builds`.

mod assemblies;
mod case;
mod cases;
mod difference;
mod edit;
mod msbuild;
mod nuget_exe;
mod packages;
mod packs;
mod project;
mod proof;
mod random;
mod seen;
mod tools;
mod tree;
mod trial;

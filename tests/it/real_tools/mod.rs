//! End to end with Mono's compiler, xbuild and the real NuGet client, all offline. `.ci/run`
//! installs them and sets `NUGET_EXE`.

mod assemblies;
mod builds;
mod mono;
mod project;
mod random;
mod restore;
mod solution;
mod trial;
mod xbuild;

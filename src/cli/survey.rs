//! What a bare `migrate` says: what is here, and the command to try.

use std::ffi::OsStr;

use super::shell;
use crate::error::Error;
use crate::graph::{Kind, Project};
use crate::progress::Progress;
use crate::report::summary;
use crate::text::count;
use crate::workspace::Workspace;
use crate::{Format, Options, import};

const USAGE: &str = "`migrate [PATH]... --to <FORMAT>` converts; `migrate --help` has the rest";

pub fn render(
    options: &Options,
    progress: &dyn Progress,
    width: Option<usize>,
) -> Result<String, Error> {
    let workspace = Workspace::discover(options)?;
    let (graph, _) = import::import(&workspace, progress);
    let is_asked = |p: &&Project| workspace.scope.selects(&p.path, p.manifest.as_deref());
    let projects: Vec<&Project> = graph.projects().filter(is_asked).collect();
    if projects.is_empty() {
        return Ok(summary::table(
            &["No projects were found.".into()],
            &[("Usage", USAGE.into())],
            width,
        ));
    }
    let number = |test: &dyn Fn(&Project) -> bool| projects.iter().filter(|p| test(p)).count();
    let with = |format| number(&|project| project.format == format);
    let formats = Format::ALL.map(|format| (with(Some(format)), format!("with {format}")));
    let formats = formats.into_iter().chain([(with(None), "without packages".into())]);
    let formats = formats.filter(|(n, _)| *n > 0).map(|(n, name)| format!("{n} {name}"));
    let central = number(&|project| project.settings.central.is_some());
    let versions = match central {
        0 => "in each project, and not central".to_owned(),
        _ => format!("central for {}", count(central, "project")),
    };
    let further = match with(Some(Format::PackagesConfig)) + with(Some(Format::ProjectJson)) {
        0 if central == 0 && with(Some(Format::PackageReference)) > 1 => Some("--central"),
        0 if number(&|project| project.kind == Kind::Classic) > 0 => Some("--sdk-style"),
        _ => None,
    };
    let flags = ["--to", "packagereference", "--dry-run"].into_iter().chain(further);
    let excluded = options.exclude.iter().flat_map(|glob| ["--exclude", glob]);
    let words = flags.clone().chain(excluded).map(OsStr::new);
    let next = match shell::command(options.paths.iter().map(|path| path.as_os_str()).chain(words))
    {
        Some(command) => format!("`{command}` shows the patch, and writes nothing"),
        None => format!("add `{}` to see the patch", flags.collect::<Vec<_>>().join(" ")),
    };
    let rows = [
        ("Formats", formats.collect::<Vec<_>>().join(", ")),
        ("Versions", versions),
        ("Try", next),
        ("Usage", USAGE.into()),
    ];
    Ok(summary::table(&[format!("Found {}.", count(projects.len(), "project"))], &rows, width))
}

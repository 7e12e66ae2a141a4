//! Pack warns about much that a package may hold, and `TreatWarningsAsErrors` makes that a failure.

use crate::draft::{Amendments, Edit};
use crate::graph::Project;
use crate::msbuild::Layout;
use crate::nuget::{Version, file_name};
use crate::packed::{Groups, Packed};
use crate::text::xml::Markup;

/// The folders in which pack expects assemblies.
const ASSEMBLY_FOLDERS: [&str; 9] = [
    "lib",
    "ref",
    "tools",
    "runtimes",
    "native",
    "analyzers",
    "build",
    "buildtransitive",
    "buildmultitargeting",
];

/// The warnings for a package that holds what the old one did, and has these dependencies.
fn warnings(project: &Project, old: &Packed, groups: &Groups) -> Vec<&'static str> {
    let field = |name| old.fields.get(name).cloned().flatten().unwrap_or_default();
    let paths =
        || old.files.all.keys().map(|path| (path.split_once('/').map_or("", |(top, _)| top), path));
    let with = |ending: &'static str| paths().filter(move |(_, path)| path.ends_with(ending));
    let (served, id) = (old.files.frameworks(), field("id").to_lowercase());
    let fits = served.len() == project.targets.len()
        && project.targets.iter().all(|own| served.contains(&own.framework));
    let mut ranges =
        groups.iter().flat_map(|(_, needs)| needs).filter_map(|need| need.range.as_ref());
    let is_stable = !field("version").parse().is_ok_and(|own: Version| own.is_prerelease());
    let is_misnamed = |ending| {
        let mut imports = with(ending).filter(|(top, _)| top.starts_with("build")).peekable();
        imports.peek().is_some()
            && imports.all(|(_, path)| file_name(path) != format!("{id}{ending}"))
    };
    let scripts = ["init.ps1", "install.ps1", "uninstall.ps1"];
    let all = [
        ("NU5048", old.fields.contains_key("iconUrl") && !old.fields.contains_key("icon")),
        ("NU5100", with(".dll").any(|(top, _)| !ASSEMBLY_FOLDERS.contains(&top))),
        (
            "NU5101",
            with(".dll")
                .chain(with(".exe"))
                .any(|(top, path)| top == "lib" && path.matches('/').count() == 1),
        ),
        ("NU5104", is_stable && ranges.any(|own| own.min().is_some_and(Version::is_prerelease))),
        ("NU5110", with(".ps1").any(|(top, _)| top != "tools")),
        ("NU5111", with(".ps1").any(|(_, path)| !scripts.contains(&file_name(path)))),
        ("NU5118", old.files.has_duplicate),
        ("NU5119", old.files.has_hidden),
        ("NU5125", old.fields.contains_key("licenseUrl")),
        ("NU5128", !fits),
        ("NU5129", is_misnamed(".props") || is_misnamed(".targets")),
    ];
    all.into_iter().filter_map(|(code, applies)| applies.then_some(code)).collect()
}

pub fn apply(project: &Project, old: &Packed, groups: &Groups, amendments: &mut Amendments) {
    let fatal =
        warnings(project, old, groups).into_iter().filter(|code| project.settings.is_fatal(code));
    let codes: String = fatal.map(|code| format!(";{code}")).collect();
    if codes.is_empty() {
        return;
    }
    let mut files = project.document.iter().chain(&project.imports);
    // Any assignment of the project's own may start afresh, so ours must follow them all.
    if files.any(|file| Layout::of(file).assignments("NoWarn").next().is_some()) {
        let property = Markup::leaf("NoWarn", format!("$(NoWarn){codes}"));
        amendments
            .edits
            .push(Edit::Last(vec![Markup::new("PropertyGroup").containing([property])]));
    } else {
        let so_far = amendments.additions.get("NoWarn").unwrap_or("$(NoWarn)");
        amendments.additions.set("NoWarn", format!("{so_far}{codes}"));
    }
}

//! The files and folders that their names alone rule out. Every other file is judged by its content.

use std::path::Path;

use crate::text::{contains_ignore_case, ends_with_ignore_case};
use crate::workspace::paths::FileKind;

/// Nothing runs a file with this extension, or the importers read it.
#[rustfmt::skip]
fn is_inert(extension: &str) -> bool {
    matches!(extension,
        "csproj" | "vbproj" | "fsproj" | "xproj" | "sln" | "slnx" | "slnf" | "filters"
        // Prose
        | "md" | "markdown" | "mdx" | "rst" | "adoc" | "asciidoc" | "textile" | "txt" | "rtf"
        | "tex" | "htm" | "html" | "aml" | "pdf" | "chm" | "doc" | "docx" | "feature"
        // Views, resources and data
        | "xaml" | "axaml" | "cshtml" | "vbhtml" | "razor" | "aspx" | "ascx" | "master" | "css"
        | "scss" | "less" | "map" | "resx" | "resw" | "xlf" | "lcl" | "po" | "pot" | "mo" | "xsd"
        | "sql" | "csv" | "tsv" | "edmx" | "il" | "svg" | "vstemplate"
        // Media, archives and compiled code
        | "png" | "jpg" | "jpeg" | "gif" | "ico" | "bmp" | "psd" | "ttf" | "otf" | "eot" | "woff"
        | "woff2" | "zip" | "gz" | "7z" | "nupkg" | "dll" | "exe" | "pdb" | "so" | "snk" | "pfx"
        // What tools write, and old copies
        | "lock" | "log" | "cache" | "trx" | "user" | "dotsettings" | "ncrunchsolution"
        | "ncrunchproject" | "patch" | "diff" | "sarif" | "bak" | "old" | "orig" | "disabled" | "snap"
        | "gitattributes" | "gitmodules" | "editorconfig"
    )
}

/// The code of a product is most of a repository, and only a build program among it matters.
#[rustfmt::skip]
fn is_program(extension: &str) -> bool {
    matches!(extension,
        "cs" | "vb" | "fs" | "fsi" | "c" | "cc" | "cpp" | "h" | "hpp" | "m" | "java" | "swift"
        | "js" | "mjs" | "cjs" | "jsx" | "ts" | "tsx" | "coffee" | "vue"
        | "rs" | "go" | "kt" | "scala" | "php" | "dart"
    )
}

pub fn may_drive_a_build(name: &str, folder_is_for_builds: bool) -> bool {
    let name = name.to_ascii_lowercase();
    let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
    if is_program(extension) {
        let programs = ["build", "make", "gulpfile", "gruntfile", "jakefile", "webpack"];
        return folder_is_for_builds || programs.contains(&stem.split('.').next().unwrap_or(stem));
    } else if is_inert(extension) {
        return name == "cmakelists.txt";
    }
    let prose = ["readme", "changelog", "changes", "license", "notice", "codeowners", "todo"];
    // NuGet and Paket wrote these.
    let generated =
        ["nuget.targets", "paket.targets", "paket.restore.targets", "repositories.config"];
    let endings = ["ignore", "lock.json", "lock.yaml", ".assets.json", ".deps.json", ".tests.ps1"];
    !prose.contains(&name.as_str())
        && !generated.contains(&name.as_str())
        && !endings.iter().any(|ending| name.ends_with(ending))
        && !FileKind::is_manifest(&name)
}

/// Whether a file may take resources from other files. A translation repeats the links of its original.
pub fn may_link_files(name: &str) -> bool {
    let is_culture = |part: &str| part.split('-').next().is_some_and(|own| own.len() == 2);
    ends_with_ignore_case(name, ".resx")
        && !(name.matches('.').count() > 1 && name.rsplit('.').nth(1).is_some_and(is_culture))
}

/// Whether a folder, given from the root, is where NUKE, Cake Frosting and the like keep their code.
pub fn is_for_builds(folder: &Path) -> bool {
    let names = folder.iter().take(2).filter_map(|name| name.to_str());
    // Below `src`, a folder of such a name is a part of the product.
    let mut names = names
        .take_while(|name| !["src", "source"].iter().any(|own| own.eq_ignore_ascii_case(name)));
    names.any(|name| {
        ["build", "_build", ".build", "nuke", "cake", "eng"]
            .iter()
            .any(|own| own.eq_ignore_ascii_case(name))
    })
}

pub fn is_test_data(folder: &str) -> bool {
    let name = folder.replace(['-', '_', '.'], "");
    let endings = ["testdata", "testassets", "testfiles", "testcases", "testresources", "fixtures"];
    endings.iter().any(|ending| ends_with_ignore_case(&name, ending))
}

pub fn is_vendored(folder: &str) -> bool {
    let name = folder.replace(['-', '_'], "");
    let names = ["vendor", "external", "externals", "extern", "bowercomponents", "paketfiles"];
    names.iter().any(|own| own.eq_ignore_ascii_case(&name))
        || ["thirdparty", "3rdparty"].iter().any(|part| contains_ignore_case(&name, part))
}

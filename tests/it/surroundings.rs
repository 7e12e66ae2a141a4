//! The scripts and other files around the projects.

mod leftovers;
mod reaches;
#[cfg(unix)]
mod repository;
mod restores;
mod shipping;
mod tools;

use crate::support::{Repo, Run};

const REPORT: &str = "--to packagereference --dry-run --format json";

fn repo() -> Repo {
    let repo = Repo::new();
    repo.install("App", &["Acme.Tool 1.2.0"], &[]);
    repo
}

/// A solution with these projects, and these loose files.
fn solution(projects: &[&str], files: &[&str]) -> String {
    let entry = |name: &&str| {
        format!(
            "Project(\"{{1}}\") = \"{name}\", \"{name}\\{name}.csproj\", \"{{2}}\"\nEndProject\n"
        )
    };
    let items: String = files.iter().map(|file| format!("\t\t{file} = {file}\n")).collect();
    format!(
        "Microsoft Visual Studio Solution File\n{}\tProjectSection(SolutionItems) = preProject\n{items}\tEndProjectSection\n",
        projects.iter().map(entry).collect::<String>()
    )
}

fn edit(repo: &Repo, path: &str, old: &str, new: &str) {
    assert!(repo.read(path).contains(old), "{old}");
    repo.write(path, repo.read(path).replacen(old, new, 1));
}

/// The files that have a warning with this code.
fn warned(run: &Run, code: &str) -> Vec<String> {
    let warnings = run.findings(code).into_iter().filter(|finding| finding["level"] == "warning");
    let mut files: Vec<_> = warnings.map(|f| f["file"].as_str().unwrap().to_owned()).collect();
    files.sort();
    files
}

/// Writes all the files, and expects the code for just the first list.
fn judge(repo: &Repo, code: &str, broken: &[(&str, &str)], sound: &[(&str, &str)]) -> Run {
    broken.iter().chain(sound).for_each(|(path, text)| repo.write(path, text));
    let run = repo.succeed(REPORT);
    let mut expected: Vec<&str> = broken.iter().map(|(path, _)| *path).collect();
    expected.sort();
    assert_eq!(warned(&run, code), expected);
    run
}

const TOOL: &str = r"packages\Acme.Tool.1.2.0\tools\a.exe";

#[test]
fn a_path_into_the_packages_folder_is_found_in_any_spelling() {
    let broken = [
        ("Dockerfile", "COPY packages/acme.tool.1.2.0/tools ."),
        ("setup.nsi", TOOL),
        ("App/App.config", r#"<add value="..\packages\Acme.Tool.1.2.0\a" />"#),
        ("doubled.json", r#"{ "tool": "packages\\Acme.Tool.1.2.0\\a.exe" }"#),
        ("wildcard.ps1", r"& $root\packages\acme*\tools\a.exe"),
        ("variable.cmd", r"packages\Acme.Tool.%VERSION%\a.exe"),
        ("joined.fsx", r#"let tool = packagesDir @@ "Acme.Tool.1.2.0""#),
        ("load.csx", r#"#r "packages/Acme.Tool.1.2.0/lib/a.dll""#),
        ("build/Tasks.cs", r#"Run("packages/Acme.Tool.1.2.0/a.exe");"#),
    ];
    let sound = [
        ("README.md", TOOL),
        ("packages.lock.json", TOOL),
        ("App/Program.cs", TOOL),
        ("tests/TestData/run.cmd", TOOL),
        ("third-party/x/run.cmd", TOOL),
        ("binary", "\0\0\0\0 packages/Acme.Tool.1.2.0/a"),
        ("comment.cmd", r"REM packages\Acme.Tool.1.2.0\a.exe"),
        ("block.ps1", "<#\npackages/Acme.Tool.1.2.0/a\n#>"),
        ("block.proj", "<Project><!--\npackages/Acme.Tool.1.2.0/a\n--></Project>"),
        ("print.sh", "echo packages/Acme.Tool.1.2.0/a"),
        ("link.yml", "url: https://example.org/packages/Acme.Tool.1.2.0/"),
        ("older.cmd", r"packages\Acme.Tool.1.1.0\a.exe"),
        ("unversioned.cmd", r"packages\Acme.Tool\a.exe"),
        ("source.cmd", r"copy App_Packages\Acme.Tool.1.2.0\a.cs ."),
        ("artifacts.yml", r"path: out\packages\*.nupkg"),
    ];
    judge(&repo(), "package-path", &broken, &sound);
}

#[test]
fn a_script_gets_one_warning_for_a_package() {
    let repo = repo();
    let wide: Vec<u8> = format!("\u{feff}\n{TOOL}\n{TOOL}\n{TOOL}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    repo.write("run.ps1", wide);
    let found = repo.succeed(REPORT).findings("package-path");
    assert_eq!((found.len(), found[0]["line"].as_u64()), (1, Some(2)));
    let help = found[0]["help"].as_str().unwrap();
    assert!(
        help.contains("nuget install Acme.Tool -Version 1.2.0") && help.ends_with("lines 3 and 4")
    );
}

#[test]
fn a_package_that_something_still_restores_is_no_loss() {
    let restorers = [
        (
            ".nuget/packages.config",
            r#"<packages><package id="Acme.Tool" version="1.2.0" /></packages>"#,
        ),
        ("tools.cmd", "nuget.exe install Acme.Tool -Version 1.2.0 -OutputDirectory packages"),
        ("paket.dependencies", "nuget Acme.Tool version_in_path: true"),
    ];
    for restorer in restorers {
        judge(&repo(), "package-path", &[], &[("run.cmd", TOOL), restorer]);
    }
}

/// A git index of version 2. The names must be in order.
fn index(names: &[&str]) -> Vec<u8> {
    let mut bytes = [*b"DIRC", 2u32.to_be_bytes(), (names.len() as u32).to_be_bytes()].concat();
    for name in names {
        let mut entry =
            [&[0; 60][..], &(name.len() as u16).to_be_bytes(), name.as_bytes()].concat();
        entry.resize((entry.len() + 1).next_multiple_of(8), 0);
        entry[24..28].copy_from_slice(&0o100644u32.to_be_bytes());
        bytes.extend(entry);
    }
    // Git may leave the checksum empty.
    bytes.extend([0; 20]);
    bytes
}

#[test]
fn git_ignores_only_what_it_does_not_track() {
    let repo = repo();
    repo.write(".gitignore", "out/\n*.tmp\n");
    repo.write("ci/.gitignore", "!kept.tmp\n");
    repo.write(".git/HEAD", "");
    repo.write(".git/index", index(&["a", "out/tracked.cmd"]));
    let broken = [("out/tracked.cmd", TOOL), ("ci/kept.tmp", TOOL)];
    judge(&repo, "package-path", &broken, &[("out/made.cmd", TOOL), ("ci/made.tmp", TOOL)]);
}

#[test]
fn a_committed_package_stays_but_its_build_needs_a_restore() {
    let repo = repo();
    repo.restore("Acme.Tool 1.2.0 | | lib/net45/Acme.Tool.dll");
    repo.write(".git/HEAD", "");
    repo.write(".git/index", index(&["App/App.csproj"]));
    judge(&repo, "package-path", &[("run.cmd", TOOL)], &[]);
    judge(&repo, "restore-needed", &[], &[("build.cmd", "msbuild App/App.csproj")]);
    repo.write(".git/index", index(&["packages/Acme.Tool.1.2.0/Acme.Tool.1.2.0.nupkg"]));
    judge(&repo, "package-path", &[], &[]);
    judge(&repo, "restore-needed", &[("build.cmd", "msbuild App/App.csproj")], &[]);
}

#[test]
fn a_use_of_a_deleted_manifest_is_found() {
    let repo = repo();
    repo.write(".nuget/packages.config", "<packages />");
    let broken = [
        ("ci.yml", "key: ${{ hashFiles('**/packages.config') }}"),
        ("appveyor.yml", "cache:\n  - packages -> **\\packages.config"),
        ("restore.cmd", r"nuget install %ROOT%\App\packages.config -o packages"),
        (
            "deps.fsx",
            "let file = folder @@ \"packages.config\"\ngetDependencies file // nuget\nNuGetPack file",
        ),
        ("fake.fsx", "RestorePackages()"),
        ("Dockerfile", "COPY App/packages.config ."),
    ];
    let sound = [
        ("tools.cmd", r"nuget install .nuget\packages.config"),
        ("build.ps1", "$file = Join-Path $TOOLS_DIR \"packages.config\"\nnuget install"),
        (
            "stage.proj",
            r#"<Project>
            <Delete Files="out\App\packages.config" /></Project>"#,
        ),
        ("CODEOWNERS", "App/packages.config @owners"),
    ];
    let run = judge(&repo, "manifest-in-use", &broken, &sound);
    assert!(
        run.expect_finding("manifest-in-use")["message"].as_str().unwrap().contains("is deleted")
    );
}

#[test]
fn a_run_on_one_of_several_solutions_passes_over_the_scripts_of_the_others() {
    let repo = Repo::new();
    for (folder, name) in [("shop", "App"), ("blog", "Site")] {
        repo.write(format!("{folder}/{name}.sln"), solution(&[name], &[]));
        repo.write(format!("{folder}/{name}/{name}.csproj"), crate::support::project(""));
        let manifest = r#"<packages><package id="A" version="1.0" /></packages>"#;
        repo.write(format!("{folder}/{name}/packages.config"), manifest);
        repo.write(format!("{name}.sh"), format!("cd {folder}\nxbuild\n"));
    }
    repo.write("shop/build.sh", "xbuild\n");
    repo.write("shop/main.rs", "run(\"xbuild\");\n");
    let scripts = || warned(&repo.succeed(&format!("shop {REPORT}")), "outdated-tool");
    assert_eq!(scripts(), ["App.sh", "shop/build.sh"]);
    repo.write("All.sln", solution(&["App"], &[]).replace("\"App\\", "\"shop\\App\\"));
    assert!(scripts().contains(&"Site.sh".to_owned()));
}

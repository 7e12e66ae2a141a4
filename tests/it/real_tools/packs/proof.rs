//! `--prove` compares the package of nuget.exe with that of MSBuild.

use crate::real_tools::case::Case;
use crate::real_tools::tools;
use crate::real_tools::tree::Tree;
use crate::support::Run;

const LIBRARY: &str = r#"case: library
package: A 1.0.0
project: Lib sdk | A 1.0.0
file: Lib/Lib.nuspec <package><metadata><id>Acme.Lib</id><version>2.0</version><authors>a, b</authors><description>d</description>
    <dependencies><dependency id="A" version="1.0" /></dependencies></metadata>
    <files><file src="bin/Debug/net472/Lib.dll" target="lib/net472" /></files></package>
"#;

#[test]
#[ignore = "needs scripts/toolset.sh and NUGET_EXE"]
fn a_proof_judges_a_package_by_its_meaning() {
    for (flags, differs) in [("", false), ("-p:Title=Other", true)] {
        let tree = Tree::of(&Case::parse_all(LIBRARY)[0]).unwrap();
        let (feed, global) = (tree.beside("feed"), tree.beside("global"));
        let script = format!(
            r#"set -e
            msbuild() {{ '{}' Lib/Lib.csproj -v:q -p:UseSharedCompilation=false "$@"; }}
            msbuild -restore '-p:RestoreSources={}' '-p:RestorePackagesPath={}'
            if [ -e Lib/Lib.nuspec ]; then
              mono '{}' pack Lib/Lib.nuspec -ConfigFile nuget.config -OutputDirectory out
            else
              msbuild -t:pack -p:NoBuild=true "-p:PackageOutputPath=$PWD/out" {flags}
            fi"#,
            tools::toolset().join("bin/msbuild").display(),
            feed.display(),
            global.display(),
            std::env::var("NUGET_EXE").unwrap(),
        );
        // Outside the repository, so that the migration finds no script that needs the nuspec.
        tree.repo.write("../build.sh", script);
        let build = format!("sh '{}'", tree.beside("build.sh").display());
        let mut command = tree.repo.command("--to packagereference --pack-metadata --prove");
        command
            .args(["--build", &build])
            .env("PATH", "/usr/bin:/bin")
            .env("TMPDIR", tree.beside("."));
        let run = Run::of(&mut command);
        assert_eq!(run.code, i32::from(differs), "{}", run.stderr);
        assert_eq!(run.stderr.contains("Acme.Lib.2.0.0.nupkg gains its title"), differs);
    }
}

use std::path::Path;

use super::*;

/// Each step in short: its line, what it does, and its inputs.
fn read(name: &str, text: &str) -> String {
    let mut lines = code_lines(Path::new(name), text);
    resolve(Path::new(name), &mut lines);
    let describe = |step: &Step| {
        let what = match &step.action {
            Action::Run(run) => {
                let does =
                    (run.does - Does::INDIRECT).iter_names().map(|(name, _)| name.to_lowercase());
                let properties =
                    run.properties.iter().map(|(name, value)| format!("{name}={value}"));
                let words: Vec<String> = does.chain(run.inputs.clone()).chain(properties).collect();
                format!("{:?} {}", run.tool, words.join(" "))
            }
            other => format!("{other:?}"),
        };
        let skipped = step.skipped_by.as_ref().map(|line| format!(" unless {}", line.number));
        format!("{} {what}{}", step.line.number, skipped.unwrap_or_default())
    };
    steps(Path::new(name), &lines).iter().map(describe).collect::<Vec<_>>().join("; ")
}

#[test]
fn shells() {
    #[rustfmt::skip]
    let cases = [
        ("a.cmd", r#""%ProgramFiles(x86)%\VS\MSBuild.exe" "My Shop.sln" /p:A=1;B=2 /m"#, "1 MsBuild build my shop.sln a=1 b=2"),
        ("a.cmd", "msbuild ^\n  A.sln ^\n  /t:Restore;Build", "1 MsBuild restore build single_evaluation a.sln"),
        ("a.cmd", "set S=src\\A.sln\nset \"T=C:\\A B\\msbuild.exe\"\ncall \"%T%\" %S% -r", "3 MsBuild restore build src/a.sln"),
        ("a.cmd", "for /f %%i in (`vswhere -find **\\MSBuild.exe`) do (\n set B=%%i\n)\n\"%B%\" A.sln", "4 MsBuild build a.sln"),
        ("a.cmd", "if not exist packages %~dp0nuget.exe restore A.sln -Source x", "1 NuGet restore a.sln unless 1"),
        ("a.cmd", "if not exist %MSBUILD% goto fail\nwhere msbuild /q\necho msbuild A.sln\nmsbuild /t:Clean\nmsbuild -version", ""),
        ("a.cmd", "devenv.com A.sln /Rebuild Release\ndevenv A.sln", "1 Devenv build a.sln"),
        ("a.cmd", "for /d /r . %%d in (bin,obj) do @rd /s /q \"%%d\"\nrd /s App\\obj\nrd App\\obj\\Debug", "1 RemoveObj(None); 2 RemoveObj(Some(\"app\"))"),
        ("a.ps1", "$t = & vswhere -find **\\MSBuild.exe | select -First 1\n$s = Join-Path $root 'A.sln'\nexec { & $t $s }", "3 MsBuild build $root/a.sln"),
        ("a.ps1", "$p = \"$root\\packages\"\nif (Test-Path $p)\n{\n  'there'\n}\nelse\n{\n  & $nugetExe restore\n}", "8 NuGet restore unless 2"),
        ("a.ps1", "$tool = \"msbuild\"\n$list = @(\n  \"msbuild\",\n  \"x\")\niex \"nuget restore A.sln\"", "5 NuGet restore a.sln"),
        ("a.sh", "mono .nuget/NuGet.exe restore && check xbuild //p:A=b \\\n A.sln", "1 NuGet restore; 1 XBuild build a.sln a=b"),
        ("a.sh", "dotnet restore --locked-mode A.sln; dotnet build -c Release --no-restore src", "1 DotNet restore locked a.sln; 1 DotNet build src"),
        ("Jenkinsfile", "bat 'nuget restore A.sln'\nbat \"\\\"${tool 'MSBuild'}\\\" x\"", "1 NuGet restore a.sln"),
        ("Dockerfile", "COPY [\"a/A.csproj\", \"a/\"]\nRUN dotnet restore a/A.csproj", "1 Copy([\"a/a.csproj\"]); 2 DotNet restore a/a.csproj"),
    ];
    for (name, text, expected) in cases {
        assert_eq!(read(name, text), expected, "{text}");
    }
}

#[test]
fn tasks() {
    let azure = "variables:\n  sln: 'A.sln'\nsteps:\n- task: NuGetCommand@2\n  condition: ne(variables.CACHE_RESTORED, true)\n  inputs:\n    \
        restoreSolution: $(sln)\n- task: VSBuild@1\n  inputs:\n    solution: '$(sln)'\n    msbuildArgs: '/p:A=b'\n- task: NuGetCommand@2\n  inputs:\n    command: push";
    let github = "env:\n  S: A.sln\nsteps:\n  - if: steps.a.outputs.cache-hit != 'true'\n    run: nuget restore ${{ env.S }}\n  - run: >\n      msbuild\n      B.sln";
    let runner = "<build-type>\n<runner type=\"MSBuild\">\n  <param name=\"build-file-path\" value=\"A.sln\" />\n</runner>";
    let nant = "<project>\n<exec program=\"nuget.exe\">\n  <arg value=\"restore\" />\n</exec>";
    let project = "<Project>\n<S Include=\"A.sln\" />\n<Exec\n  Command=\"&quot;$(NuGetExe)&quot; restore @(S)\" />\n<MSBuild Projects=\"@(S)\"\n  Properties=\"A=b\" />\n<MSBuild Projects=\"B.sln\" Targets=\"Clean\" />";
    #[rustfmt::skip]
    let cases = [
        ("a.yml", azure, "4 NuGet restore a.sln unless 5; 8 MsBuild build a.sln a=b"),
        ("a.yml", github, "5 NuGet restore a.sln unless 4; 6 MsBuild build b.sln"),
        ("appveyor.yml", "build:\n  project: A.sln", "2 MsBuild build a.sln"),
        ("appveyor.yml", "build: off\nconfiguration: Release", ""),
        ("a.kts", "steps {\n  nuGetInstaller {\n    projects = \"A.sln\"\n  }\n  msBuild {\n    path = \"B.sln\"\n  }\n}", "2 NuGet restore a.sln; 5 MsBuild build b.sln"),
        ("a.xml", runner, "2 MsBuild build a.sln"),
        ("a.build", nant, "2 NuGet restore"),
        ("a.proj", project, "4 NuGet restore a.sln; 5 MsBuild build a.sln a=b"),
        ("a.cake", "var sln = \"./A.sln\";\nNuGetRestore(sln);\nMSBuild(sln, s => s\n  .WithRestore());", "2 NuGet restore ./a.sln; 3 MsBuild restore build ./a.sln"),
    ];
    for (name, text, expected) in cases {
        assert_eq!(read(name, text), expected, "{text}");
    }
}

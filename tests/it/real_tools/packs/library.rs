//! Writes a seeded library with its nuspec as the text of a case.

use fastrand::Rng;

/// Rest needs Log 1.0.0. Only Store has a build file.
const FEED: &str = r#"package: NuGet.Build.Tasks.Pack 6.2.0 | |
  holds: build/NuGet.Build.Tasks.Pack.targets <Project><Import Project="$(MSBuildToolsPath)\NuGet.Build.Tasks.Pack.targets" /></Project>
package: Log 1.0.0
package: Log 2.0.0
package: Rest 1.0.0 | Log 1.0.0
package: Store 1.0.0 | | lib/net45/Store.dll build/Store.targets
package: Beta 1.0.0-rc1 | | lib/net45/Beta.dll=1.0.0
"#;

const FILES: [&str; 14] = [
    "Lib/docs/guide.md",
    "Lib/docs/api/index.md",
    "Lib/docs/api/NOTES",
    "Lib/docs/.draft.md",
    "Lib/NOTICE",
    "Lib/data/rates.txt",
    "Lib/Web.Debug.config",
    "Lib/tools/install.ps1",
    "Lib/tools/setup.ps1",
    "Lib/build/Acme.Lib.targets",
    "shared/terms.txt",
    "shared/old/terms.txt",
    "shared/old/scratch.tmp",
    "shared/icon.png",
];

/// Each has a folder of its own in the package.
const LISTED: [&str; 16] = [
    r#"src="docs\guide.md""#,
    r#"src="docs\guide.md" target="a\README.md""#,
    r#"src="docs\*.md" target="b""#,
    r#"src="docs\**" target="c\""#,
    r#"src="docs/**.md" target="d/docs""#,
    r#"src="docs\**\*.*" target="e""#,
    r#"src="docs\*\*.md" target="f""#,
    r#"src="docs/" target="g" exclude="docs\api\*.md""#,
    r#"src="docs\*.md" target="h\guide.md""#,
    r#"src="NOTICE" target="i\NOTICE""#,
    r#"src="NOTICE" target="j\LEGAL""#,
    r#"src="..\shared\**" target="k" exclude="**\*.tmp""#,
    r#"src="tools\*.ps1" target="tools""#,
    r#"src="build\Acme.Lib.targets" target="build""#,
    r#"src="data\rates.txt" target="l""#,
    r#"src="..\shared\terms.txt" target="content\m\""#,
];

const FIELDS: [&str; 9] = [
    "<title>Rates &amp; fees</title>",
    "<copyright>© Acme; 100% of $(it)</copyright>",
    "<tags>rates fees, money</tags>",
    "<releaseNotes>One; two @(three).</releaseNotes>",
    "<projectUrl>https://example.com/a?b=c</projectUrl>",
    "<licenseUrl>https://example.com/licence</licenseUrl>",
    "<requireLicenseAcceptance>false</requireLicenseAcceptance>",
    r#"<repository type="git" url="https://example.com/a.git" />"#,
    "<language>en-GB</language>",
];

const ITEMS: [&str; 5] = [
    r#"<Content Include="data\rates.txt" />"#,
    r#"<Content Include="Web.Debug.config" />"#,
    r#"<Content Include="..\shared\terms.txt"><Link>legal\terms.txt</Link></Content>"#,
    r#"<None Include="tools\install.ps1" />"#,
    r#"<Reference Include="System.Xml" />"#,
];

/// Each of `all` with a chance of one in `odds`.
fn some<'a>(rng: &mut Rng, all: &[&'a str], odds: u8) -> Vec<&'a str> {
    all.iter().copied().filter(|_| rng.u8(..odds) == 0).collect()
}

fn one<'a>(rng: &mut Rng, all: &[&'a str]) -> &'a str {
    all[rng.usize(..all.len())]
}

/// A list that mostly fits the installed packages.
fn dependencies(rng: &mut Rng, installed: &[&str], is_alone: bool) -> String {
    let mut entries = String::new();
    for package in installed.iter().chain(&["Gone 1.0.0"]) {
        let (id, version) = package.split_once(' ').unwrap();
        let version = version.split(' ').next().unwrap();
        let (version, flags) = match rng.u8(..12) {
            choice if choice > 8 || id == "Gone" && choice > 0 => continue,
            1 => (format!("[{version},3)"), ""),
            2 => ("0.9.0".into(), ""),
            3 => (version.into(), r#" exclude="Build""#),
            4 => (version.into(), r#" exclude="Compile""#),
            _ => (version.into(), ""),
        };
        entries += &format!(r#"<dependency id="{id}" version="{version}"{flags} />"#);
    }
    match rng.u8(..6) {
        0 => String::new(),
        1 if is_alone => format!(
            r#"<dependencies><group targetFramework="net472">{entries}</group></dependencies>"#
        ),
        _ => format!("<dependencies>{entries}</dependencies>"),
    }
}

/// An odd seed also becomes SDK-style.
pub fn text(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let is_alone = rng.bool();
    let style = if seed % 2 == 1 { " --sdk-style" } else { "" };
    let mut text = format!(
        "case: {seed}\nargs: --pack-metadata{style}\nsteps: Restore; Build; Pack Lib\n{FEED}"
    );
    for path in FILES {
        text += &format!("file: {path} <Project Label=\"{path}\" />\n");
    }

    let store = one(rng, &["Store 1.0.0", "Store 1.0.0", "Store 1.0.0 development"]);
    let mut installed = some(rng, &["Rest 1.0.0", store, "Beta 1.0.0-rc1"], 2);
    if installed.contains(&"Rest 1.0.0") || rng.bool() {
        installed.push(one(rng, &["Log 1.0.0", "Log 2.0.0"]));
    }
    let sibling = some(rng, &["Core"], 4);
    text.extend(sibling.iter().map(|name| format!("project: {name}\n")));
    text += &format!("project: Lib | {}\n", [&installed[..], &sibling].concat().join("; "));
    text += "  items: <Compile Include=\"AssemblyInfo.cs\" />\n";
    text.extend(some(rng, &ITEMS, 3).iter().map(|item| format!("  items: {item}\n")));
    let strict = "<TreatWarningsAsErrors>true</TreatWarningsAsErrors><NoWarn>1591</NoWarn>";
    let documented = r"<DocumentationFile>bin\Debug\Lib.xml</DocumentationFile>";
    text.extend(
        some(rng, &[strict, documented], 3).iter().map(|own| format!("  properties: {own}\n")),
    );
    if rng.u8(..4) == 0 {
        text += "project: App | Lib\n";
    }
    text += "file: Lib/AssemblyInfo.cs [assembly: System.Reflection.AssemblyInformationalVersion(\"2.1.0\")]\n    \
             [assembly: System.Reflection.AssemblyCompany(\"Acme\")]\n";

    let mut metadata = String::from(match is_alone || rng.bool() {
        true => "<id>Acme.Lib</id><version>2.1</version><authors>Ann, Bo</authors>",
        false => "<id>$id$</id><version>$version$</version><authors>$author$</authors>",
    });
    metadata += "<description>Rates.</description>";
    metadata.extend(some(rng, &FIELDS, 3));
    metadata += &dependencies(rng, &installed, is_alone);
    if rng.u8(..4) == 0 {
        metadata += r#"<frameworkAssemblies><frameworkAssembly assemblyName="System.Xml" /></frameworkAssemblies>"#;
    }
    let mut files: Vec<String> = some(rng, &LISTED, 5).into_iter().map(String::from).collect();
    if rng.u8(..4) == 0 {
        metadata += r"<icon>images\icon.png</icon>";
        files.push(r#"src="..\shared\icon.png" target="images\""#.into());
    }
    if is_alone || rng.u8(..3) == 0 {
        let target = one(rng, &[r"lib\net472", r"lib\net472\", r"lib\net46", "tools"]);
        files.push(format!(r#"src="bin\$configuration$\Lib.dll" target="{target}""#));
    }
    let files: String = files.iter().map(|own| format!("<file {own} />")).collect();
    let files =
        if files.is_empty() && rng.bool() { files } else { format!("<files>{files}</files>") };
    text += &format!(
        "file: Lib/Lib.nuspec <package><metadata>{metadata}</metadata>{files}</package>\n"
    );
    match is_alone {
        true => text + "file: release.cmd nuget pack Lib\\Lib.nuspec\n",
        false => text + "tokens: project\nfile: release.cmd nuget pack Lib\\Lib.csproj\n",
    }
}

//! An old-style project with packages.config, as Visual Studio writes it.

use super::assemblies;
use crate::support::Repo;

/// Something that a project uses.
#[derive(Debug, Clone, Copy)]
pub enum Item<'a> {
    /// By its id and version, such as `A 1.0.0`.
    Package(&'a str),
    /// A package that is installed and referenced, and that the project's code does not call.
    Idle(&'a str),
    /// A package whose reference has `Private=False`.
    Uncopied(&'a str),
    /// A package with `developmentDependency="true"`, which the project's code does not call.
    Development(&'a str),
    /// A package whose targets the project imports.
    Imported(&'a str),
    Project(&'a str),
    /// A project reference with `Private=False`.
    UncopiedProject(&'a str),
    /// An assembly that is checked in beside the project.
    Own(&'a str),
    /// Text for the place between the language's targets and those of packages.
    Late(&'a str),
}

const UNCOPIED: &str = "      <Private>False</Private>\n";

/// The parts of a project's files.
#[derive(Default)]
struct Parts<'a> {
    items: String,
    late: String,
    imports: String,
    entries: String,
    callees: Vec<&'a str>,
}

impl<'a> Parts<'a> {
    fn reference(&mut self, name: &str, folder: &str, metadata: &str) {
        self.items += &format!(
            "    <Reference Include=\"{name}\">\n      <HintPath>{folder}\\{name}.dll</HintPath>\n{metadata}    </Reference>\n"
        );
    }

    fn package(&mut self, package: &'a str, item: Item) {
        let (id, version) = package.split_once(' ').unwrap();
        let folder = format!("..\\packages\\{id}.{version}");
        let metadata = if matches!(item, Item::Uncopied(_)) { UNCOPIED } else { "" };
        self.reference(id, &format!("{folder}\\lib\\net45"), metadata);
        let flag = match item {
            Item::Development(_) => " developmentDependency=\"true\"",
            _ => "",
        };
        self.entries += &format!(
            "  <package id=\"{id}\" version=\"{version}\" targetFramework=\"net45\"{flag} />\n"
        );
        if let Item::Imported(_) = item {
            let path = format!("{folder}\\build\\{id}.targets");
            self.imports +=
                &format!("  <Import Project=\"{path}\" Condition=\"Exists('{path}')\" />\n");
        }
        if !matches!(item, Item::Idle(_) | Item::Development(_)) {
            self.callees.push(id);
        }
    }

    fn project(&mut self, name: &'a str, metadata: &str) {
        self.items += &format!(
            "    <ProjectReference Include=\"..\\{name}\\{name}.csproj\">\n      <Name>{name}</Name>\n{metadata}    </ProjectReference>\n"
        );
        self.callees.push(name);
    }
}

/// Writes the folder `name`. `App` is a program, and any other project is a library.
pub fn write(repo: &Repo, name: &str, uses: &[Item]) {
    let mut parts = Parts::default();
    for &item in uses {
        match item {
            Item::Package(package)
            | Item::Idle(package)
            | Item::Uncopied(package)
            | Item::Development(package)
            | Item::Imported(package) => parts.package(package, item),
            Item::Project(other) => parts.project(other, ""),
            Item::UncopiedProject(other) => parts.project(other, UNCOPIED),
            Item::Own(own) => {
                let bytes = assemblies::compile(repo, own, "0.9.0", &format!("own {own}"), &[]);
                repo.write(format!("{name}/libs/{own}.dll"), bytes);
                parts.reference(own, "libs", "");
                parts.callees.push(own);
            }
            Item::Late(text) => parts.late += &format!("  {text}\n"),
        }
    }
    let Parts { mut items, late, imports, entries, callees } = parts;
    if !entries.is_empty() {
        items += "    <None Include=\"packages.config\" />\n";
        repo.write(
            format!("{name}/packages.config"),
            format!("<packages>\n{entries}</packages>\n"),
        );
    }
    let kind = if name == "App" { "Exe" } else { "Library" };
    let text = format!(
        r#"<Project ToolsVersion="14.0" DefaultTargets="Build" xmlns="http://schemas.microsoft.com/developer/msbuild/2003">
  <Import Project="$(MSBuildExtensionsPath)\$(MSBuildToolsVersion)\Microsoft.Common.props" />
  <PropertyGroup>
    <OutputType>{kind}</OutputType>
    <AssemblyName>{name}</AssemblyName>
    <OutputPath>bin\Debug\</OutputPath>
    <TargetFrameworkVersion>v4.5</TargetFrameworkVersion>
  </PropertyGroup>
  <ItemGroup>
    <Compile Include="{name}.cs" />
{items}  </ItemGroup>
  <Import Project="$(MSBuildToolsPath)\Microsoft.CSharp.targets" />
{late}{imports}</Project>
"#
    );
    repo.write(format!("{name}/{name}.csproj"), text);
    repo.write(format!("{name}/{name}.cs"), assemblies::source(name, name, &callees));
}

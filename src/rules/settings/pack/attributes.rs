//! The SDK makes assembly attributes of some pack properties, which the assembly must not gain.

use crate::finding::{Code, Finding, Harm};
use crate::graph::{BuildGroup, Kind, Project};
use crate::msbuild::{escape, unescape};
use crate::text::is_false;

pub fn apply(project: &Project, group: &mut BuildGroup) -> Option<Finding> {
    let properties = &project.properties;
    let is_off = |name: &str| properties.get(name).is_some_and(is_false);
    if project.kind != Kind::Sdk || is_off("GenerateAssemblyInfo") {
        return None;
    }
    for (name, _) in group.properties.iter_mut().filter(|(name, _)| name == "Description") {
        *name = "PackageDescription".into();
    }
    // The company is the authors unless it is set, and they are the assembly's name.
    let authors = group.get("Authors").filter(|own| *own != "$(Company)");
    let before = properties.get("Authors");
    if authors.is_some_and(|own| unescape(own) != before.unwrap_or(project.assembly_name()))
        && !properties.is_defined("Company")
        && !is_off("GenerateAssemblyCompanyAttribute")
    {
        group.set("Company", before.map_or("$(AssemblyName)".into(), escape));
    }
    let switch = "GenerateAssemblyCopyrightAttribute";
    let copyright = unescape(group.get("Copyright").filter(|_| !is_off(switch))?).into_owned();
    if !properties.is_defined("Copyright") {
        group.set(switch, "false");
    }
    let old = properties.get("Copyright").filter(|old| *old != copyright)?;
    let message = format!(
        "the assembly's copyright changes from `{old}` to the nuspec's, since one property sets both"
    );
    let finding = Finding::warning(Code::PackDifference, message).harming(Harm::OutputDiffers);
    Some(finding.in_file(&project.path).advise("keep the Copyright that is right for both"))
}

//! A nuspec's `$name$` replacement tokens.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::conditional_code;
use crate::draft::{OwnNuspec, Token};
use crate::finding::{Code, Finding, Harm};
use crate::graph::{Kind, Project};
use crate::msbuild::{self, Layout, escape};
use crate::nuget::Version;
use crate::packed;
use crate::text::{Location, Source, contains_ignore_case, list};
use crate::workspace::{AssemblyAttributes, Workspace, paths, source_files};

/// Each token, the attributes that `nuget pack` reads it from, and the SDK's property for it.
const FROM_ASSEMBLY: [(&str, &[&str], &str); 5] = [
    ("version", &["AssemblyInformationalVersion", "AssemblyVersion"], "Version"),
    ("author", &["AssemblyCompany"], "Company"),
    ("title", &["AssemblyTitle"], "AssemblyTitle"),
    ("description", &["AssemblyDescription"], "Description"),
    ("copyright", &["AssemblyCopyright"], "Copyright"),
];

/// What a nuspec's tokens stand for.
#[derive(Default)]
pub struct Tokens {
    pub all: BTreeMap<String, Token>,
    pub findings: Vec<Finding>,
    /// Where a value stands in a file whose code page was guessed.
    pub guessed: Option<Location>,
    /// Properties that the build must now supply.
    open: BTreeSet<String>,
}

/// The source files that may hold assembly attributes, with those.
fn sources(workspace: &Workspace, project: &Project) -> Vec<(Arc<Source>, AssemblyAttributes)> {
    let items = project.document.iter().flat_map(|document| Layout::of(document).items("Compile"));
    let named = items.filter_map(|item| {
        Some(paths::join(project.folder(), &msbuild::unescape(&item.value("Include")?)))
    });
    let usual = ["Properties/AssemblyInfo.cs", "My Project/AssemblyInfo.vb"]
        .map(|path| paths::join(project.folder(), path));
    let globbed = (project.kind == Kind::Sdk).then(|| source_files(project.folder()));
    let files = named.chain(usual).chain(globbed.into_iter().flatten()).filter(|file| {
        ["Info", "Version"].iter().any(|part| contains_ignore_case(paths::name(file), part))
    });
    let disk = &workspace.disk;
    let each = files.filter_map(|file| disk.read(&disk.find(&file)?).ok()).map(|source| {
        let mut attributes = AssemblyAttributes::default();
        attributes.add(&source);
        (source, attributes)
    });
    each.collect()
}

impl Tokens {
    pub fn of(workspace: &Workspace, project: &Project, nuspec: &OwnNuspec) -> Self {
        let (mut tokens, names) = (Self::default(), nuspec.token_names());
        let sources = if names.is_empty() { Vec::new() } else { sources(workspace, project) };
        for name in names {
            let key = name.to_ascii_lowercase();
            if !tokens.all.contains_key(&key) {
                let token = tokens.find(project, &sources, &name);
                tokens.all.insert(key, token);
            }
        }
        if !tokens.open.is_empty() {
            let message = format!(
                "the nuspec's tokens have no value in the source code, so pack needs {}",
                list(&tokens.open, 6)
            );
            let finding =
                Finding::warning(Code::PackMetadata, message).harming(Harm::OutputDiffers);
            let help = "set each in the project, or pass it as -p:Name=value";
            tokens.findings.push(finding.in_file(nuspec.path()).advise(help));
        }
        tokens
    }

    fn find(
        &mut self,
        project: &Project,
        sources: &[(Arc<Source>, AssemblyAttributes)],
        name: &str,
    ) -> Token {
        let of = |property: &str, value: Option<&str>| Token {
            text: format!("$({property})"),
            value: value.map(str::to_owned),
        };
        let own_name = of("AssemblyName", Some(project.assembly_name()));
        let row = FROM_ASSEMBLY.iter().find(|(own, ..)| own.eq_ignore_ascii_case(name));
        let property = match (name.to_ascii_lowercase().as_str(), row) {
            ("id", _) => return own_name,
            ("configuration", _) => return of("Configuration", Some(packed::CONFIGURATION)),
            ("platform", _) => return of("Platform", Some("AnyCPU")),
            (_, Some((token, attributes, property))) => {
                match attributes.iter().find_map(|own| self.attribute(sources, token, own)) {
                    Some(text) => return Token { text: escape(&text), value: Some(text) },
                    None if *token == "title" && !project.properties.is_defined(property) => {
                        return own_name;
                    }
                    None => property,
                }
            }
            (_, None) => name,
        };
        // `nuget pack` also took a token from the project's properties.
        let is_supplied =
            project.properties.is_defined(property) || row.is_some() && project.kind == Kind::Sdk;
        self.open.extend((!is_supplied).then(|| property.to_owned()));
        of(property, project.properties.get(property))
    }

    /// An attribute's text, if it is the same in every build and can stand for the token.
    fn attribute(
        &mut self,
        sources: &[(Arc<Source>, AssemblyAttributes)],
        token: &str,
        name: &str,
    ) -> Option<String> {
        if let Some(at) = sources.iter().find_map(|(file, _)| conditional_code::find(file, name)) {
            let message = format!(
                "${token}$ depends on a symbol, since {name} stands in an #if; the project does not take it from there"
            );
            let finding =
                Finding::warning(Code::PackDifference, message).harming(Harm::OutputDiffers);
            self.findings
                .push(finding.at(at).advise("set the pack property under the same condition"));
            return None;
        }
        let (file, text) = sources.iter().find_map(|(file, all)| Some((file, all.text(name)?)))?;
        if let Some(span) = file.first_guess().filter(|_| !text.is_ascii()) {
            self.guessed = Some(file.locate(span));
        }
        if token == "version" {
            // An informational version is free text, and with a `*` the compiler makes one up.
            text.parse::<Version>().ok()?;
            let message =
                format!("the package's version is now {text}, and no longer follows {name}");
            let help = "change PackageVersion along with it, or pass -p:PackageVersion= where a script sets the attribute";
            let finding =
                Finding::warning(Code::PackMetadata, message).harming(Harm::OutputDiffers);
            self.findings.push(finding.in_file(&file.path).advise(help).caused_by("$version$"));
        }
        Some(text.into())
    }
}

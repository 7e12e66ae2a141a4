//! The importer for project.json beside a project (NuGet 3), and the parts that DNX shares.

use std::path::Path;
use std::sync::Arc;

use super::comments;
use crate::Format;
use crate::finding::{Code, Finding};
use crate::graph::{Dependency, Origin, Project, Requirement};
use crate::nuget::{Assets, Fallback, Framework, InvalidValue, Target};
use crate::text::json::{Json, Member, Value};
use crate::text::{Source, SyntaxError, is_true};
use crate::workspace::{Disk, paths};

/// Whether a project.json is another tool's: Nx, Unity, UiPath and others use the name.
pub fn is_foreign(source: &Source) -> bool {
    match Json::parse(source) {
        Ok(json) if json.root.get("frameworks").is_some() => false,
        Ok(json) => {
            let known = ["dependencies", "runtimes", "supports", "version"];
            json.root.get("dependencies").is_none()
                || json.root.members().iter().any(|m| !known.contains(&m.key.as_str()))
        }
        Err(_) => ["\"$schema\"", "\"sourceRoot\"", "\"projectType\""]
            .iter()
            .any(|key| source.text.contains(key)),
    }
}

/// Reads one file, and collects what there is to say about it.
pub struct Reader {
    pub source: Arc<Source>,
    /// The comments that no dependency has taken yet.
    comments: Vec<(crate::text::Span, String)>,
    pub findings: Vec<Finding>,
}

/// One entry under `dependencies`.
pub struct Entry {
    pub dependency: Dependency,
    /// `project` or `package`, if it says.
    pub target: Option<String>,
    pub is_platform: bool,
}

impl Reader {
    pub fn open(disk: &Disk, path: &Path) -> Result<(Self, Value), SyntaxError> {
        let source = disk.read(path)?;
        let json = Json::parse(&source)?;
        if !matches!(json.root, Value::Object(_)) {
            return Err(source.error(0..1, "the file is not a JSON object"));
        }
        Ok((Self { source, comments: json.comments, findings: Vec::new() }, json.root))
    }

    pub fn refuse(&mut self, member: &Member, message: impl Into<String>) {
        self.findings.push(Finding::malformed(self.source.error(member.span.clone(), message)));
    }

    /// Reports a key that has no counterpart. `section` is the path to it, ending in a dot.
    pub fn unmapped(&mut self, section: &str, member: &Member) {
        let finding = Finding::warning(
            Code::UnmappedKey,
            format!("`{section}{}` has no counterpart and is not carried over", member.key),
        );
        self.findings.push(
            finding
                .at(self.source.locate(member.span.clone()))
                .advise("set up what it did by hand, if it is still needed"),
        );
    }

    /// The entries of a `dependencies` object, each with its comments.
    pub fn dependencies(&mut self, list: &Member, only_for: Option<usize>) -> Vec<Entry> {
        if !matches!(list.value, Value::Object(_)) {
            self.refuse(list, format!("`{}` is not an object", list.key));
        }
        let (mut entries, mut from): (Vec<Entry>, _) = (Vec::new(), list.span.start);
        for member in list.value.members() {
            let source = self.source.clone();
            let is_own = |span: &crate::text::Span| {
                span.start >= from
                    && (span.start < member.span.end
                        || comments::trails(&source, member.span.end, span))
            };
            let remarks: Vec<_> = self.comments.extract_if(.., |(span, _)| is_own(span)).collect();
            from = member.span.end;
            match self.entry(&list.key, member) {
                Ok(mut entry) => {
                    remarks.iter().for_each(|(_, comment)| entry.dependency.read_comment(comment));
                    entry.dependency.only_for = only_for;
                    entries.retain(|known| known.dependency.id != entry.dependency.id);
                    entries.push(entry);
                }
                Err(error) => self.refuse(member, error.to_string()),
            }
        }
        entries
    }

    fn entry(&mut self, section: &str, member: &Member) -> Result<Entry, InvalidValue> {
        let version =
            member.value.text().or_else(|| member.value.get("version")?.text()).unwrap_or_default();
        let requirement = match version.trim() {
            "" => Requirement::Unevaluated(String::new()),
            range => Requirement::Range(range.parse()?),
        };
        let mut dependency = Dependency::new(
            member.key.parse()?,
            requirement,
            Origin::new(&self.source, member.span.clone()),
        );
        let (mut target, mut kind) = (None, String::new());
        for option in member.value.members() {
            let text = option.value.texts().join(",");
            match option.key.to_ascii_lowercase().as_str() {
                "version" => {}
                "include" => dependency.include = Assets::parse(&text),
                "exclude" => dependency.exclude = Assets::parse(&text).unwrap_or_default(),
                "suppressparent" => dependency.private = Assets::parse(&text),
                "type" => kind = text.to_ascii_lowercase(),
                "target" => target = Some(text.to_ascii_lowercase()),
                "nowarn" => dependency.no_warn = Some(text.replace(',', ";")),
                "aliases" => dependency.aliases = Some(text),
                "generatepathproperty" => dependency.path_property = is_true(&text),
                _ => self.unmapped(&format!("{section}.{}.", member.key), option),
            }
        }
        let is_kind = |names: &[&str]| kind.split(',').any(|word| names.contains(&word.trim()));
        dependency.private = dependency
            .private
            .or(is_kind(&["build", "dev", "preprocess"]).then_some(Assets::all()));
        Ok(Entry { dependency, target, is_platform: is_kind(&["platform"]) })
    }

    /// Refuses a package that has no version.
    pub fn require_version(&mut self, dependency: &Dependency) {
        if dependency.range().is_none() {
            let error = self
                .source
                .error(dependency.origin.span.clone(), format!("{} has no version", dependency.id));
            self.findings.push(Finding::malformed(error).about(&dependency.id));
        }
    }

    /// Hands the loose comments, the file and its lock file to the project, and returns the findings.
    pub fn finish(mut self, disk: &Disk, project: &mut Project) -> Vec<Finding> {
        let path = &self.source.path;
        let lock = disk.file_in(paths::folder(path), &format!("{}.lock.json", paths::stem(path)));
        // Lines that follow each other are one comment, often a section that was switched off.
        let blocks = self
            .comments
            .chunk_by(|(a, _), (b, _)| self.source.slice(a.end..b.start).trim().is_empty());
        project.comments.extend(blocks.map(|lines| {
            lines.iter().map(|(_, text)| text.as_str()).collect::<Vec<_>>().join("\n")
        }));
        project.owned.files.push(self.source.clone());
        match lock.filter(|lock| !disk.is_link(lock)).map(|lock| disk.read(&lock)) {
            Some(Ok(lock)) => project.owned.files.push(lock),
            Some(Err(error)) => self.findings.push(Finding::unreadable(error)),
            None => {}
        }
        self.findings
    }
}

/// A `frameworks` entry with its `imports`.
pub fn target(framework: &Member) -> Target {
    let imports = framework.value.get("imports").map(Value::texts).unwrap_or_default();
    let fallback = Fallback {
        frameworks: imports.into_iter().map(Framework::parse).collect(),
        whole_package: false,
    };
    Target { framework: Framework::parse(&framework.key), fallback }
}

pub fn keys(section: &Member) -> Vec<String> {
    section.value.members().iter().map(|member| member.key.clone()).collect()
}

pub fn import(disk: &Disk, project: &mut Project, path: &Path) -> Vec<Finding> {
    (project.format, project.manifest) = (Some(Format::ProjectJson), Some(path.to_owned()));
    let (mut reader, root) = match Reader::open(disk, path) {
        Ok(opened) => opened,
        Err(error) => return vec![Finding::malformed(error)],
    };
    let mut entries = Vec::new();
    project.targets_in_manifest = true;
    for member in root.members() {
        match member.key.to_ascii_lowercase().as_str() {
            "dependencies" => entries.extend(reader.dependencies(member, None)),
            "frameworks" => entries.extend(read_frameworks(&mut reader, project, member)),
            "runtimes" => project.runtimes = keys(member),
            "supports" => project.supports = keys(member),
            _ => reader.unmapped("", member),
        }
    }
    if project.runtimes == Project::DESKTOP_RUNTIMES {
        project.runtimes.clear();
    }
    // A framework's own entry wins over the common one.
    entries.sort_by_key(|entry: &Entry| entry.dependency.only_for);
    let mut packages: Vec<Dependency> = Vec::new();
    for Entry { mut dependency, target, is_platform } in entries {
        if target.as_deref() == Some("project") {
            continue;
        }
        reader.require_version(&dependency);
        dependency.only_for = None;
        dependency.include = dependency
            .include
            .or(is_platform.then_some(Assets::BUILD | Assets::COMPILE | Assets::ANALYZERS));
        packages.retain(|known| known.id != dependency.id);
        packages.push(dependency);
    }
    project.dependencies.extend(packages);
    reader.finish(disk, project)
}

/// The project's own framework takes over, so only the entry for it counts.
fn read_frameworks(reader: &mut Reader, project: &mut Project, list: &Member) -> Vec<Entry> {
    let targets: Vec<(Framework, &Member)> =
        list.value.members().iter().map(|m| (Framework::parse(&m.key), m)).collect();
    let own = project.targets.first().map(|target| target.framework.clone());
    let Some((listed, chosen)) =
        own.as_ref().and_then(|own| own.nearest_group(&targets)).or(targets.first())
    else {
        return Vec::new();
    };
    let is_same = |own: &Framework| {
        own == listed
            || own.family() == listed.family()
                && own.accepts(listed)
                && (own.is_package_based() || listed.version() == [0; 4])
    };
    if !own.as_ref().is_some_and(is_same) {
        let own = own
            .as_ref()
            .map_or("does not name that framework".into(), |own| format!("is for {own}"));
        let message = format!(
            "project.json restores for {}, but the project file {own}, and it now decides",
            chosen.key
        );
        let finding = Finding::warning(Code::FrameworkMismatch, message)
            .at(reader.source.locate(chosen.span.clone()));
        reader.findings.push(finding.advise(
            "packages may supply other assemblies; retarget the project if project.json was right",
        ));
    }
    let mut target = target(chosen);
    target.framework = own.unwrap_or(target.framework);
    project.targets = vec![target];
    let mut entries = Vec::new();
    for (_, framework) in &targets {
        if framework.span != chosen.span {
            reader.unmapped("frameworks.", framework);
            continue;
        }
        for member in framework.value.members() {
            match member.key.to_ascii_lowercase().as_str() {
                "dependencies" => entries.extend(reader.dependencies(member, Some(0))),
                "imports" => {}
                _ => reader.unmapped(&format!("frameworks.{}.", framework.key), member),
            }
        }
    }
    entries
}

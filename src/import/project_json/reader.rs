//! Reads the parts of project.json that both dialects have.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::shape;
use crate::finding::{Code, Finding, Harm};
use crate::graph::{Dependency, Origin, Project, Requirement};
use crate::import::comments;
use crate::import::leftovers::{self, Leftovers};
use crate::nuget::{Assets, InvalidValue};
use crate::text::json::{Json, Member, Value};
use crate::text::{Source, Span, SyntaxError, is_control, is_true, list};
use crate::workspace::{Disk, paths};

/// Each key may become a finding, or an entry for every framework.
const MAX_KEYS: usize = 100_000;
const MAX_FRAMEWORKS: usize = 64;

/// The words that a dependency's `type` could hold.
const TYPES: [&str; 5] = ["default", "build", "dev", "preprocess", "platform"];

/// Reads one file, and collects what there is to say about it.
pub struct Reader {
    pub source: Arc<Source>,
    /// The comments that no dependency has taken yet, by their start.
    comments: BTreeMap<usize, (Span, String)>,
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
    /// The value has one member for each key, and no `null` or wrong type under a key that we know.
    pub fn open(disk: &Disk, path: &Path) -> Result<(Self, Value), SyntaxError> {
        let source = disk.read(path)?;
        let Json { mut root, comments } = Json::parse(&source)?;
        if !matches!(root, Value::Object(_)) {
            return Err(source.error(0..1, "the file is not a JSON object"));
        } else if count_keys(&root) > MAX_KEYS {
            return Err(source.error(0..1, format!("the file has more than {MAX_KEYS} keys")));
        } else if let Some(extra) = root.section("frameworks").get(MAX_FRAMEWORKS) {
            let message = format!("the file names more than {MAX_FRAMEWORKS} frameworks");
            return Err(source.error(extra.span.clone(), message));
        }
        let mut found = Leftovers::of(&source);
        shape::conform(&mut root, &mut found);
        let mut findings = found.finish();
        findings.extend(leftovers::guessed_encoding(&source));
        let printable =
            |(span, text): (Span, String)| (span.start, (span, text.replace(is_control, " ")));
        let comments = comments.into_iter().map(printable).collect();
        Ok((Self { source, comments, findings }, root))
    }

    pub fn require_object(&mut self, member: &Member) {
        if !matches!(member.value, Value::Object(_)) {
            self.refuse(member, format!("`{}` is not an object", member.key));
        }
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
                .harming(Harm::Other)
                .advise("set up what it did by hand, if it is still needed"),
        );
    }

    /// The entries of a `dependencies` object, each with its comments.
    pub fn dependencies(&mut self, list: &Member, only_for: Option<usize>) -> Vec<Entry> {
        self.require_object(list);
        let (mut entries, mut from) = (Vec::new(), list.span.start);
        for member in list.value.members() {
            let is_own = |span: &Span| {
                span.start < member.span.end
                    || comments::trails(&self.source, member.span.end, span)
            };
            let own = self.comments.range(from..).take_while(|(_, (span, _))| is_own(span));
            let own: Vec<usize> = own.map(|(start, _)| *start).collect();
            let remarks: Vec<_> = own.iter().filter_map(|at| self.comments.remove(at)).collect();
            from = member.span.end;
            match self.entry(&list.key, member) {
                Ok(mut entry) => {
                    remarks.iter().for_each(|(_, comment)| entry.dependency.read_comment(comment));
                    entry.dependency.only_for = only_for;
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
        let (mut target, mut kind) = (None, Vec::new());
        for option in member.value.members() {
            let text = option.value.texts().join(",");
            match option.key.to_ascii_lowercase().as_str() {
                "version" => {}
                "include" => dependency.include = Some(self.assets(&dependency, option)),
                "exclude" => dependency.exclude = self.assets(&dependency, option),
                "suppressparent" => dependency.private = Some(self.assets(&dependency, option)),
                "type" => kind = self.choices(option, &TYPES),
                "target" => target = self.choices(option, &["package", "project"]).pop(),
                "nowarn" => dependency.no_warn = Some(text.replace(',', ";")),
                "aliases" => dependency.aliases = Some(text),
                "generatepathproperty" => dependency.path_property = is_true(&text),
                _ => self.unmapped(&format!("{section}.{}.", member.key), option),
            }
        }
        let is_kind = |names: &[&str]| kind.iter().any(|word| names.contains(&word.as_str()));
        dependency.private = dependency
            .private
            .or(is_kind(&["build", "dev", "preprocess"]).then_some(Assets::all()));
        Ok(Entry { dependency, target, is_platform: is_kind(&["platform"]) })
    }

    /// As in NuGet, an unknown word counts for nothing.
    fn assets(&mut self, dependency: &Dependency, option: &Member) -> Assets {
        let asset = |word: &str| {
            let assets = Assets::parse(word).filter(|_| !word.contains(';'));
            assets.filter(|assets| !assets.is_empty() || word.eq_ignore_ascii_case("none"))
        };
        let words = words(&option.value);
        let unknown = words.iter().filter(|word| asset(word).is_none());
        let unknown = list(unknown.map(|word| format!("`{}`", leftovers::excerpt(word))), 3);
        if !unknown.is_empty() {
            let message =
                format!("NuGet knows no asset {unknown} in `{}`, and passes over it", option.key);
            let help = "the project gets what it got before; the assets are compile, runtime, build, \
                        buildTransitive, native, contentFiles, analyzers, all and none";
            let finding = Finding::warning(Code::InvalidValue, message).about(&dependency.id);
            let location = self.source.locate(option.span.clone());
            self.findings.push(finding.at(location).harming(Harm::Other).advise(help));
        }
        words.into_iter().filter_map(asset).collect()
    }

    /// The words of an option that are among the `known` ones, in lower case.
    fn choices(&mut self, option: &Member, known: &[&str]) -> Vec<String> {
        let words = words(&option.value).into_iter().map(str::to_ascii_lowercase);
        let (chosen, unknown): (Vec<_>, Vec<_>) = words.partition(|word| known.contains(&&**word));
        if !unknown.is_empty() {
            let mut found = Leftovers::of(&self.source);
            found.invalid(option.span.clone(), &option.key, &known.join(" or "));
            self.findings.extend(found.finish());
        }
        chosen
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
        let comments: Vec<_> = self.comments.into_values().collect();
        let blocks =
            comments.chunk_by(|(a, _), (b, _)| self.source.slice(a.end..b.start).trim().is_empty());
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

/// The words of a list. NuGet splits at commas and spaces, and not at semicolons.
fn words(value: &Value) -> Vec<&str> {
    let words = value.texts().into_iter().flat_map(|text| text.split([' ', ',']));
    words.filter(|word| !word.is_empty()).collect()
}

fn count_keys(value: &Value) -> usize {
    value.members().iter().map(|member| 1 + count_keys(&member.value)).sum()
}

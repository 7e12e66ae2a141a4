//! Writes a seeded solution as the text of a case.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::real_tools::assemblies::TOKEN;

/// A package in all its versions. Each needs 1.0.0 of its dependencies.
struct Published {
    id: &'static str,
    needs: &'static [&'static str],
    /// `*` stands for the id.
    files: &'static str,
    /// The versions count up to this from 1.
    majors: u8,
}

const fn published(
    id: &'static str,
    needs: &'static [&'static str],
    files: &'static str,
    majors: u8,
) -> Published {
    Published { id, needs, files, majors }
}

const FEED: &[Published] = &[
    published("Json", &[], "lib/net40/*.dll lib/net45/*.dll lib/net45/*.xml", 3),
    published("Log", &[], "lib/net45/*.dll", 2),
    published("Rest", &["Json"], "lib/net45/*.dll lib/net46/*.dll", 2),
    published("Cloud", &["Rest", "Log"], "lib/net45/*.dll", 2),
    published("Unsafe", &[], "lib/net45/*.dll", 2),
    published("Memory", &["Unsafe"], "lib/net45/*.dll ref/net45/*.dll", 2),
    published("Crypto", &[], "lib/net45/*.dll runtimes/win/lib/net45/*.dll", 1),
    published("Words", &[], "lib/net45/*.dll lib/net45/de/*.resources.dll", 2),
    published("Store", &[], "lib/net45/*.dll lib/net45/*.dll.config build/bin/x64/store.so", 2),
    published("Image", &[], "lib/net45/*.dll runtimes/win-x64/native/codec.dll", 1),
    published("Hosting", &["Memory"], "lib/net45/*.dll analyzers/dotnet/cs/Rules.dll", 1),
    published("Weaver", &[], "build/*.targets", 2),
    published("Modern", &[], "lib/net45/*.dll lib/net45/*.pdb lib/net45/*.pri", 2),
];
/// Store's targets, which copy its native files as SQLite's do.
const COPYING: &str = r#"<Project><ItemGroup><Content Include="$(MSBuildThisFileDirectory)bin\**\*.so" Link="%(RecursiveDir)%(FileName)%(Extension)" CopyToOutputDirectory="Always" /></ItemGroup></Project>"#;
const SIGNED: [&str; 5] = ["Json", "Rest", "Unsafe", "Memory", "Crypto"];
const FRAMEWORKS: [&str; 4] = ["v4.5", "v4.5.2", "v4.6.1", "v4.7.2"];
const ARGS: [&str; 10] = [
    "",
    "",
    "",
    "--isolate",
    "--prune",
    "--align",
    "--central",
    "--sdk-style",
    "--sdk-style --central --prune",
    "--to packagesconfig",
];

/// The major version of each package, by its id.
type Versions = BTreeMap<&'static str, u8>;

fn find(id: &str) -> &'static Published {
    FEED.iter().find(|package| package.id == id).unwrap()
}

struct Solution {
    rng: Rng,
    /// The version that most projects have, of the packages that they choose from.
    usual: Versions,
    /// The chance, in tenths, that a project has another version.
    drift: u8,
    is_on_references: bool,
    /// Each version that the feed must have.
    needed: Vec<(&'static str, u8)>,
    text: String,
}

pub fn text(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let args = rng.choice(ARGS).unwrap();
    let mut favourites = rng.choose_multiple(&FEED[1..], 4);
    favourites.push(&FEED[0]);
    let usual = favourites.iter().map(|own| (own.id, rng.u8(1..=own.majors))).collect();
    let (count, drift) = (rng.usize(2..=5), rng.choice([0, 1, 4]).unwrap());
    // A project's framework is at least that of the projects that it references.
    let two = rng.choose_multiple(FRAMEWORKS, 2);
    let mut frameworks: Vec<_> = (0..count).map(|_| two[rng.usize(..2)]).collect();
    frameworks.sort();

    let text = format!("case: seed-{seed}\nargs: {args}\nsigned: {}\n", SIGNED.join(" "));
    let is_on_references = args == "--to packagesconfig";
    let mut solution = Solution { rng, usual, drift, is_on_references, needed: Vec::new(), text };
    for (place, framework) in frameworks.iter().enumerate() {
        solution.add_project(place, framework, place == count - 1);
    }
    solution.add_feed();
    solution.text
}

impl Solution {
    fn one_in(&mut self, cases: u8) -> bool {
        self.rng.u8(..cases) == 0
    }

    /// Adds a package with all that it needs.
    fn install(&mut self, id: &'static str, installed: &mut Versions) {
        let major = match self.rng.u8(..10) < self.drift {
            true => self.rng.u8(1..=find(id).majors),
            false => self.usual.get(id).copied().unwrap_or(1),
        };
        installed.insert(id, major);
        self.needed.push((id, major));
        for need in find(id).needs {
            self.needed.push((need, 1));
            self.install(need, installed);
        }
    }

    fn add_project(&mut self, place: usize, framework: &str, is_last: bool) {
        let is_program = is_last || place > 1 && self.one_in(4);
        let style = if self.is_on_references {
            "references"
        } else if is_last && self.one_in(4) {
            "sdk"
        } else {
            ""
        };
        let count = self.rng.usize(usize::from(place == 0)..=3);
        let chosen = self.rng.choose_multiple(self.usual.keys().copied(), count);
        let mut installed = Versions::new();
        chosen.iter().for_each(|id| self.install(id, &mut installed));
        // Only packages.config lists what its packages need.
        installed.retain(|id, _| style.is_empty() || chosen.contains(id));

        let mut uses = Vec::new();
        for (id, major) in &installed {
            let word = match self.rng.u8(..20) {
                _ if *id == "Weaver" => "development",
                0 if style.is_empty() => "uncopied",
                1..5 => "idle",
                _ => "",
            };
            uses.push(format!("{id} {major}.0.0 {word}"));
        }
        if style.is_empty() && !installed.contains_key("Log") && self.one_in(10) {
            uses.push("own Log".into());
        }
        let count = self.rng.usize(1..=2);
        for other in self.rng.choose_multiple(0..place, count) {
            let word = if self.one_in(12) { "uncopied" } else { "" };
            uses.push(format!("P{other} {word}"));
        }

        let kind = if is_program { "program" } else { "" };
        self.text +=
            &format!("project: P{place} {framework} {style} {kind} | {}\n", uses.join("; "));
        if is_program && !self.one_in(3) {
            self.text +=
                "  properties: <AutoGenerateBindingRedirects>true</AutoGenerateBindingRedirects>\n";
        }
        if is_program && self.one_in(5) {
            self.text += "  properties: <PlatformTarget>x64</PlatformTarget>\n";
        }
        let has_data = self.one_in(4);
        if has_data {
            let verb = if style == "sdk" { "Update" } else { "Include" };
            self.text += &format!(
                "  items: <None {verb}=\"Data\\P{place}.txt\" CopyToOutputDirectory=\"Always\" />\n"
            );
        }
        if style.is_empty() {
            self.add_redirects(place, &installed);
        }
        if has_data {
            self.text += &format!("file: P{place}/Data/P{place}.txt data of P{place}\n");
        }
    }

    /// An install writes one for each signed package that is newer than another asks for.
    fn add_redirects(&mut self, place: usize, installed: &Versions) {
        let mut redirects = String::new();
        for (id, major) in installed {
            let is_needed = installed.keys().any(|other| find(other).needs.contains(id));
            if *major > 1 && is_needed && SIGNED.contains(id) {
                redirects += &format!(
                    "<dependentAssembly><assemblyIdentity name=\"{id}\" publicKeyToken=\"{TOKEN}\" culture=\"neutral\" />\
                     <bindingRedirect oldVersion=\"0.0.0.0-{major}.0.0.0\" newVersion=\"{major}.0.0.0\" /></dependentAssembly>"
                );
            }
        }
        if !redirects.is_empty() {
            self.text += &format!(
                "  items: <None Include=\"App.config\" />\nfile: P{place}/App.config <configuration><runtime>\
                 <assemblyBinding xmlns=\"urn:schemas-microsoft-com:asm.v1\">{redirects}</assemblyBinding></runtime></configuration>\n"
            );
        }
    }

    fn add_feed(&mut self) {
        self.needed.sort();
        self.needed.dedup();
        for (id, major) in &self.needed {
            let needs: Vec<_> = find(id).needs.iter().map(|need| format!("{need} 1.0.0")).collect();
            let files = find(id).files.replace('*', id);
            self.text += &format!("package: {id} {major}.0.0 | {} | {files}\n", needs.join("; "));
            if *id == "Store" {
                self.text += &format!("  holds: build/Store.targets {COPYING}\n");
            }
        }
    }
}

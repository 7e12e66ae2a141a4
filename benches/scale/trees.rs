//! Generated repositories, the same on every run.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::Path;

use fastrand::Rng;

/// As many projects as a large real solution has.
const SOLUTION_SIZE: usize = 86;
const CATALOG_SIZE: usize = 120;

/// Real projects are about this long, mostly with source files.
const PROJECT_SIZE: usize = 17_000;

/// Package numbers, each with a major version.
type Packages = BTreeMap<usize, usize>;

pub struct Tree {
    folder: tempfile::TempDir,
    /// The bytes of all projects, manifests and packages.
    pub size: u64,
}

fn id(package: usize) -> String {
    format!("Acme.Library{package}")
}

/// Each package needs up to two with lower numbers.
fn needs(package: usize) -> impl Iterator<Item = usize> {
    [(!package.is_multiple_of(3)).then_some(package / 3), (package % 7 == 6).then_some(package / 2)]
        .into_iter()
        .flatten()
}

/// Some packages and all that they need. One in `odd` has a second version.
fn pick(rng: &mut Rng, count: usize, odd: u32) -> Packages {
    let (mut packages, mut pending): (Packages, Vec<usize>) =
        (Packages::new(), (0..count).map(|_| rng.usize(..CATALOG_SIZE)).collect());
    while let Some(package) = pending.pop() {
        packages.entry(package).or_insert_with(|| 1 + usize::from(rng.u32(..odd) == 0));
        pending.extend(needs(package));
    }
    packages
}

impl Tree {
    fn new(packages: usize, versions: usize) -> Self {
        let mut tree = Self { folder: tempfile::tempdir().unwrap(), size: 0 };
        for (package, major) in
            (0..packages).flat_map(|package| (1..=versions).map(move |major| (package, major)))
        {
            let (name, options) = (id(package), zip::write::SimpleFileOptions::default());
            let needed: String = needs(package)
                .map(|other| format!("<dependency id=\"{}\" version=\"1.0.0\" />", id(other)))
                .collect();
            let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
            zip.start_file(format!("{name}.nuspec"), options).unwrap();
            write!(zip, "<package><metadata><id>{name}</id><version>{major}.0.0</version><dependencies>{needed}</dependencies></metadata></package>").unwrap();
            for folder in ["net40", "net45", "netstandard2.0", "portable-net45+win8"] {
                zip.start_file(format!("lib/{folder}/{name}.dll"), options).unwrap();
            }
            tree.write(
                &format!("packages/{name}.{major}.0.0/{name}.{major}.0.0.nupkg"),
                &zip.finish().unwrap().into_inner(),
            );
        }
        tree
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    pub fn keep(self) -> std::path::PathBuf {
        self.folder.keep()
    }

    fn write(&mut self, path: &str, bytes: &[u8]) {
        let path = self.root().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
        self.size += bytes.len() as u64;
    }

    fn project(
        &mut self,
        solution: usize,
        index: usize,
        packages: &Packages,
        references: impl IntoIterator<Item = usize>,
    ) {
        let (mut items, mut entries) = (String::new(), String::new());
        for (name, major) in packages.iter().map(|(package, major)| (id(*package), major)) {
            items += &format!(
                "    <Reference Include=\"{name}, Version={major}.0.0.0, Culture=neutral, PublicKeyToken=31bf3856ad364e35, processorArchitecture=MSIL\">\n      \
                 <HintPath>..\\..\\packages\\{name}.{major}.0.0\\lib\\net45\\{name}.dll</HintPath>\n      <Private>True</Private>\n    </Reference>\n"
            );
            entries += &format!(
                "  <package id=\"{name}\" version=\"{major}.0.0\" targetFramework=\"net472\" />\n"
            );
        }
        let reference = |other| {
            format!(
                "    <ProjectReference Include=\"..\\Module{other}\\Module{other}.csproj\">\n      <Name>Module{other}</Name>\n    </ProjectReference>\n"
            )
        };
        let text = include_str!("project.xml")
            .replace("NAME", &format!("Module{index}"))
            .replace("REFERENCES\n", &items);
        let text =
            text.replace("PROJECTS\n", &references.into_iter().map(reference).collect::<String>());
        let files = (0..PROJECT_SIZE.saturating_sub(text.len()) / 68).map(|n| {
            format!(
                "    <Compile Include=\"Services\\Area{}\\SomethingHandler{n:03}.cs\" />\n",
                n % 9
            )
        });
        let text = text.replace("FILES\n", &files.collect::<String>());
        let manifest = format!(
            "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<packages>\n{entries}</packages>\n"
        );
        for (name, text) in
            [(format!("Module{index}.csproj"), text), ("packages.config".into(), manifest)]
        {
            self.write(
                &format!("Solution{solution}/Module{index}/{name}"),
                format!("\u{FEFF}{text}").replace('\n', "\r\n").as_bytes(),
            );
        }
    }
}

/// Solutions whose projects have 8 packages on average, and reference up to four earlier ones.
pub fn solutions(projects: usize) -> Tree {
    let (mut tree, rng) = (Tree::new(CATALOG_SIZE, 2), &mut Rng::with_seed(1));
    for (solution, index) in
        (0..projects).map(|number| (number / SOLUTION_SIZE, number % SOLUTION_SIZE))
    {
        let packages = pick(rng, 3, 50);
        tree.project(solution, index, &packages, rng.choose_multiple(0..index, 4));
    }
    tree
}

/// Each project references the one before. One package in `odd` has a second version, and each
/// project above it that has the first gets a finding.
pub fn chain(length: usize, odd: u32) -> Tree {
    let (mut tree, rng) = (Tree::new(CATALOG_SIZE, 2), &mut Rng::with_seed(2));
    (0..length).for_each(|index| tree.project(0, index, &pick(rng, 3, odd), index.checked_sub(1)));
    tree
}

/// Each project references every project of the layer below.
pub fn diamonds(layers: usize, width: usize) -> Tree {
    let (mut tree, rng) = (Tree::new(CATALOG_SIZE, 2), &mut Rng::with_seed(3));
    for index in 0..layers * width {
        let layer_start = index / width * width;
        tree.project(0, index, &pick(rng, 3, 50), layer_start.saturating_sub(width)..layer_start);
    }
    tree
}

pub fn wide(packages: usize) -> Tree {
    let mut tree = Tree::new(packages, 1);
    tree.project(0, 0, &(0..packages).map(|package| (package, 1)).collect(), []);
    tree
}

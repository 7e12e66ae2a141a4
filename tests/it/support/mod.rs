//! A scratch repository, and runs of the binary in it.

pub mod assembly;
pub mod case;
pub mod package;
pub mod patch;
pub mod server;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// File contents by relative path.
pub type Files = BTreeMap<String, Vec<u8>>;

pub const TO_REFERENCE: &str = "--to packagereference";

/// A temporary repository, beside a home folder of its own.
pub struct Repo {
    scratch: tempfile::TempDir,
    pub root: PathBuf,
}

pub struct Run {
    pub code: i32,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

/// Every file below `root`, apart from the journal.
pub fn read_tree(root: &Path) -> Files {
    let (mut files, mut pending) = (Files::new(), vec![root.to_owned()]);
    while let Some(folder) = pending.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_file() {
                let name = path.strip_prefix(root).unwrap().to_str().unwrap().replace('\\', "/");
                files.insert(name, fs::read(&path).unwrap());
            } else if !path.ends_with(".migrate") && !path.is_symlink() {
                pending.push(path);
            }
        }
    }
    files
}

pub fn manifest_folder() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// An old-style project with `items` in one group.
pub fn project(items: &str) -> String {
    format!(
        "<Project>\n  <PropertyGroup>\n    <TargetFrameworkVersion>v4.7.2</TargetFrameworkVersion>\n  </PropertyGroup>\n  \
         <ItemGroup>\n    <Reference Include=\"System\" />\n{items}  </ItemGroup>\n</Project>\n"
    )
}

impl Repo {
    pub fn new() -> Self {
        let scratch = tempfile::tempdir().unwrap();
        let root = scratch.path().join("repo");
        fs::create_dir(&root).unwrap();
        Self { scratch, root }
    }

    pub fn with(files: &Files) -> Self {
        let repo = Self::new();
        files.iter().for_each(|(path, bytes)| repo.write(path, bytes));
        repo
    }

    /// A folder outside the repository, which runs take for the user's home.
    pub fn home(&self) -> PathBuf {
        self.scratch.path().join("home")
    }

    pub fn write(&self, path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.root.join(path)).unwrap()
    }

    pub fn files(&self) -> Files {
        read_tree(&self.root)
    }

    /// Adds `<name>/<name>.csproj` with each `id version` installed, and references to other projects.
    pub fn install(&self, name: &str, packages: &[impl AsRef<str>], references: &[String]) {
        let (mut items, mut entries) = (String::new(), String::new());
        for (id, version) in
            packages.iter().map(|package| package.as_ref().split_once(' ').unwrap())
        {
            let path = format!("..\\packages\\{id}.{version}\\lib\\net45\\{id}.dll");
            items += &format!(
                "    <Reference Include=\"{id}\">\n      <HintPath>{path}</HintPath>\n    </Reference>\n"
            );
            entries += &format!("  <package id=\"{id}\" version=\"{version}\" />\n");
        }
        items.extend(references.iter().map(|other| {
            format!("    <ProjectReference Include=\"..\\{other}\\{other}.csproj\" />\n")
        }));
        self.write(format!("{name}/{name}.csproj"), project(&items));
        self.write(
            format!("{name}/packages.config"),
            format!("<packages>\n{entries}</packages>\n"),
        );
    }

    /// Adds a package, described as in `case.txt`, to the packages folder.
    pub fn restore(&self, description: &str) {
        let package = package::Package::parse(description);
        self.write(package.restored_path(), package.archive());
    }

    /// The binary, cut off from this machine's NuGet settings, caches and proxies.
    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_migrate"));
        command.args(args.split_whitespace()).current_dir(&self.root).env_clear();
        command
            .envs(std::env::vars_os().filter(|(name, _)| name.eq_ignore_ascii_case("SystemRoot")));
        for name in ["HOME", "USERPROFILE", "APPDATA", "NUGET_COMMON_APPLICATION_DATA"] {
            command.env(name, self.home());
        }
        // Without it Windows keeps temporary files in the home folder, which need not exist.
        command.env("TMP", self.scratch.path());
        command
    }

    pub fn run(&self, args: &str) -> Run {
        Run::of(&mut self.command(args))
    }

    /// Runs, and expects exit status 0.
    pub fn succeed(&self, args: &str) -> Run {
        let run = self.run(args);
        assert_eq!(run.code, 0, "{}", run.stderr);
        run
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        Self {
            code: output.status.code().unwrap_or_else(|| panic!("killed: {stderr}")),
            stdout: output.stdout,
            stderr,
        }
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}: {}", self.stderr))
    }

    /// The first finding of `--format json` with this code, of which there must be one.
    pub fn expect_finding(&self, code: &str) -> Value {
        self.findings(code)
            .into_iter()
            .next()
            .unwrap_or_else(|| panic!("no {code}: {}", self.text()))
    }

    /// The findings of `--format json` with this code, the projects' first.
    pub fn findings(&self, code: &str) -> Vec<Value> {
        let report = self.json();
        let owners = report["projects"].as_array().unwrap().iter().chain([&report]);
        owners
            .flat_map(|owner| owner["findings"].as_array().unwrap())
            .filter(|finding| finding["code"] == code)
            .cloned()
            .collect()
    }
}

/// Compares with `snapshots/<name>.snap`.
pub fn assert_snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(manifest_folder().join("snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}

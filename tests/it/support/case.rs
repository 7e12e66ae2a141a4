//! A folder in `tests/fixtures`: a small tree, and a `case.txt` that says how to run on it.

use super::package::Package;
use super::{Files, manifest_folder, read_tree};

pub struct Case {
    pub args: String,
    pub files: Files,
}

impl Case {
    pub fn names() -> Vec<String> {
        let entries = std::fs::read_dir(manifest_folder().join("tests/fixtures")).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `case.txt` has one `args:` line, and a `package:` line for each restored package. A
    /// line `file: ID PATH TEXT` adds a text file to a package.
    pub fn load(name: &str) -> Self {
        let mut files = read_tree(&manifest_folder().join("tests/fixtures").join(name));
        let text = String::from_utf8(files.remove("case.txt").unwrap()).unwrap();
        for mut package in
            text.lines().filter_map(|line| line.strip_prefix("package:")).map(Package::parse)
        {
            let own = format!("file: {} ", package.id);
            let texts = text.lines().filter_map(|line| line.strip_prefix(&own)?.split_once(' '));
            package.files.extend(texts.map(|(path, text)| (path.into(), text.into())));
            files.insert(package.restored_path(), package.archive());
        }
        Self {
            args: text
                .lines()
                .find_map(|line| line.strip_prefix("args:"))
                .unwrap()
                .trim()
                .to_owned(),
            files,
        }
    }

    /// The same tree with each text file changed.
    pub fn map_text(&self, change: impl Fn(&str, &str) -> Vec<u8>) -> Files {
        let each = |(path, bytes): (&String, &Vec<u8>)| match path.ends_with(".nupkg") {
            true => (path.clone(), bytes.clone()),
            false => (path.clone(), change(path, std::str::from_utf8(bytes).unwrap())),
        };
        self.files.iter().map(each).collect()
    }
}

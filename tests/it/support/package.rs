//! Builds a `.nupkg` from one line: `Id 1.0 | Needs 1.0; Other [2.0] Build | files | more metadata`.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

pub struct Package {
    pub id: String,
    pub version: String,
    pub nuspec: String,
    pub files: Vec<(String, Vec<u8>)>,
}

/// `A.dll` is empty. `A.dll=1.0.0.0,B:2.0.0.0` is an assembly of that version which references B.
fn file(text: &str) -> (String, Vec<u8>) {
    let Some((path, contents)) = text.split_once('=') else { return (text.into(), Vec::new()) };
    let mut parts = contents.split(',');
    let version = parts.next().unwrap();
    let references: Vec<_> = parts.map(|reference| reference.split_once(':').unwrap()).collect();
    let name = std::path::Path::new(path).file_stem().unwrap().to_str().unwrap();
    (path.into(), super::assembly::assembly(name, version, &references))
}

impl Package {
    /// A dependency's third word is the assets that it excludes.
    pub fn parse(description: &str) -> Self {
        let mut fields = description.split('|').map(str::trim);
        let (id, version) = fields.next().unwrap().split_once(' ').unwrap();
        let dependency = |text: &str| {
            let words: Vec<&str> = text.split_whitespace().collect();
            Some(format!(
                "<dependency id=\"{}\" version=\"{}\" exclude=\"{}\"/>",
                words.first()?,
                words[1],
                words.get(2).unwrap_or(&"")
            ))
        };
        let dependencies: String =
            fields.next().unwrap_or_default().split(';').filter_map(dependency).collect();
        let files = fields.next().unwrap_or_default().split_whitespace().map(file).collect();
        let nuspec = format!(
            "<package xmlns=\"http://schemas.microsoft.com/packaging/2013/05/nuspec.xsd\"><metadata><id>{id}</id><version>{version}</version>\
             <authors>-</authors><description>-</description><dependencies>{dependencies}</dependencies>{}</metadata></package>",
            fields.next().unwrap_or_default(),
        );
        Self { id: id.into(), version: version.into(), nuspec, files }
    }

    pub fn restored_path(&self) -> String {
        format!("packages/{0}.{1}/{0}.{1}.nupkg", self.id, self.version)
    }

    pub fn archive(&self) -> Vec<u8> {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        zip.start_file(format!("{}.nuspec", self.id), SimpleFileOptions::default()).unwrap();
        zip.write_all(self.nuspec.as_bytes()).unwrap();
        for (path, bytes) in &self.files {
            zip.start_file(
                path,
                SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
            )
            .unwrap();
            zip.write_all(bytes).unwrap();
        }
        zip.finish().unwrap().into_inner()
    }
}

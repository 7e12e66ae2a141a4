//! A predicted folder as the [`Build`] that the proof's comparison and load check take.

use std::sync::Arc;

use super::{Contents, Output, Shipped};
use crate::build::{Bindings, Build, Content, Extent, Item, Origin};
use crate::catalog::{Binary, Source, stem};
use crate::nuget::{Assembly, AssemblyName};
use crate::text::ends_with_ignore_case;

fn origin(source: &Source) -> Origin {
    match source {
        Source::Package { id, .. } => Origin::Package(id.clone()),
        Source::Project(id) => Origin::Project(id.place().to_string()),
        Source::Repository(_) => Origin::Repository,
        Source::Toolset => Origin::Toolset,
    }
}

impl Contents {
    /// Its files go by where they come from, since none is read.
    pub fn build(&self) -> Build {
        let each = self.files.values().map(|Shipped { path, source }| {
            let digest = Some(source.describe(path).to_lowercase());
            let content = Some(Arc::new(Content { digest, ..Content::default() }));
            Item { origin: origin(source), content, ..Item::named(path) }
        });
        // What a target adds, it adds on both sides.
        Build::of_output(Extent::All, each)
    }
}

impl Output {
    /// A project's assembly is not compiled yet, so it is made up of what it is going to ask for.
    fn assembly(&self, binary: &Binary) -> Option<Assembly> {
        if !matches!(binary.source, Source::Project(_)) {
            return binary.image.as_ref().map(|image| image.assembly.clone());
        }
        let references = binary.needs.iter().map(|need| AssemblyName {
            name: self.files.get(&need.key).map_or(&*need.key, |own| stem(&own.file)).into(),
            version: need.version.unwrap_or_default(),
            token: need.token.as_deref().unwrap_or_default().into(),
        });
        Some(Assembly {
            name: stem(&binary.file).into(),
            version: Default::default(),
            token: String::new(),
            references: references.collect(),
        })
    }

    pub fn has_program(&self) -> bool {
        self.all().any(|own| ends_with_ignore_case(&own.file, ".exe"))
    }

    /// It holds the redirects and the assemblies that `matter`, and none of the files that only follow those.
    pub fn build(&self, matters: impl Fn(&Binary) -> bool) -> Build {
        let item = |name: String, origin, content| Item {
            origin,
            content: Some(Arc::new(content)),
            ..Item::named(name)
        };
        let assemblies = self.all().filter(|own| matters(own)).map(|binary| {
            let (digest, assembly) = (Some(binary.fingerprint()), self.assembly(binary));
            item(
                binary.file.clone(),
                origin(&binary.source),
                Content { digest, assembly, ..Content::default() },
            )
        });
        let bindings = Some(Bindings { redirects: self.redirects.clone(), ..Bindings::default() });
        let config = Content { bindings, ..Content::default() };
        let config = item(format!("{}.config", self.own.file), Origin::Repository, config);
        Build::of_output(Extent::All, assemblies.chain([config]))
    }
}

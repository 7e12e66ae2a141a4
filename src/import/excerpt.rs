//! The part of a changed project that the check has to read again.
//!
//! Most of a project is lists of source files, from which an import takes nothing. They were parsed
//! before the change, so a list that no edit reaches is left out. Its lines stay, as empty ones.

use std::sync::Arc;

use crate::change::FileChange;
use crate::graph::{Dependency, Origin, Project};
use crate::msbuild;
use crate::text::Source;
use crate::text::xml::Element;

/// Items that matter only for a path into a package, or as the name of a manifest.
const FILE_ITEMS: [&str; 6] =
    ["Compile", "Content", "EmbeddedResource", "None", "Page", "Resource"];

/// `change` without the lists that say nothing. `old` is the project that it applies to.
pub fn of(old: &Project, change: &FileChange) -> Option<FileChange> {
    let (document, edits) = (old.document.as_ref()?, change.new.as_ref()?);
    let mut shorter = (**edits).clone();
    for group in edits.untouched(document.root().named("ItemGroup"), |group| group.span()) {
        let text = document.source.slice(group.content());
        // Other characters may decide how the file's encoding is guessed.
        if text.is_ascii() && is_silent(old, group) && msbuild::mentions(text).is_empty() {
            let lines = memchr::memchr_iter(b'\n', text.as_bytes()).count();
            shorter.replace(group.content(), "\n".repeat(lines));
        }
    }
    Some(FileChange::modify(shorter, document.source.clone()))
}

/// Frees the text of a project that was read again, unless a path in it leads into a package. A
/// prediction needs no other part of it, and findings point into the files as they are now.
pub fn release(new: &mut Project) {
    let Some(document) = new.document.take_if(|_| new.uses.is_empty()) else { return };
    let blank = Origin::new(&Source::new(&new.path, String::new()).into(), 0..0);
    let is_own = |d: &&mut Dependency| Arc::ptr_eq(&d.origin.source, &document.source);
    new.dependencies.iter_mut().filter(is_own).for_each(|d| d.origin = blank.clone());
    new.properties.forget_files();
    (new.statements, new.owned) = Default::default();
}

fn is_silent(project: &Project, group: Element) -> bool {
    let document = group.document;
    let mut manifests = project.owned.manifest_items.iter().map(|(id, _)| document.element(*id));
    !group.is_self_closing()
        && group.children().all(|item| FILE_ITEMS.iter().any(|name| item.is(name)))
        && document.comments(group.content()).next().is_none()
        && !manifests.any(|item| group.span().contains(&item.span().start))
}

#[cfg(test)]
mod tests {
    use crate::progress::Silent;
    use crate::text::Edits;
    use crate::workspace::Workspace;
    use crate::{Format, Options};

    use super::*;

    #[test]
    fn only_a_list_that_says_nothing_and_is_not_edited_is_left_out() {
        let kept = [
            r#"<Compile Include="Edited.cs" />"#,
            r#"<Content Include="..\packages\A.1.0\content\a.txt" />"#,
            r#"<None Include="packages.config" />"#,
            r#"<Reference Include="System" />"#,
            r#"<!-- isolated: --><Compile Include="B.cs" />"#,
            r#"<Compile Include="Größe.cs" />"#,
        ];
        let groups = kept.iter().chain([&r#"<Compile Include="Silent.cs" />"#]);
        let groups: String =
            groups.map(|own| format!("<ItemGroup>\n{own}\n</ItemGroup>")).collect();
        let (root, text) = (tempfile::tempdir().unwrap(), format!("<Project>{groups}</Project>"));
        std::fs::write(root.path().join("App.csproj"), &text).unwrap();
        std::fs::write(root.path().join("packages.config"), "<packages />").unwrap();
        let options =
            Options { directory: root.path().into(), ..Options::new(Format::PackageReference) };
        let (graph, _) = crate::import::import(&Workspace::discover(&options).unwrap(), &Silent);
        let project = graph.projects().next().unwrap();

        let mut edits = Edits::default();
        edits.insert(text.find("Edited").unwrap(), String::new());
        let change = FileChange::modify(edits, project.document.as_ref().unwrap().source.clone());
        let excerpt = of(project, &change).unwrap().new_text().unwrap();
        assert_eq!(excerpt, text.replace(r#"<Compile Include="Silent.cs" />"#, ""));
    }
}

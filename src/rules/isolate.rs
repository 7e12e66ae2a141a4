//! `--isolate`: no package flows along project references, as under packages.config.

use super::Context;
use super::pack;
use crate::Format;
use crate::draft::Draft;
use crate::finding::Finding;
use crate::graph::Privacy;
use crate::graph::Project;
use crate::nuget::Assets;

pub fn apply(context: &Context, project: &Project, draft: &mut Draft) -> Vec<Finding> {
    let isolates = context.options.isolate && !pack::will_pack(context, project);
    for dependency in draft.dependencies.iter_mut().filter(|d| d.is_written()) {
        if isolates {
            let privacy =
                if dependency.is_development() { Privacy::Development } else { Privacy::Isolated };
            (dependency.private, dependency.privacy) = (Some(Assets::all()), Some(privacy));
        } else if draft.format == Format::ProjectJson
            && dependency.privacy == Some(Privacy::Isolated)
        {
            // project.json has no place for one comment about all its packages.
            dependency.privacy = Some(Privacy::Repair("the project is isolated".into()));
        }
    }
    Vec::new()
}

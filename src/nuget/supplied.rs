//! The packages whose assemblies are part of .NET itself.

use super::{Family, Framework, PackageId, Version};
use crate::text::strip_prefix_ignore_case;

/// The first version of .NET whose restore leaves such packages out.
const FIRST_PRUNING: u32 = 10;

/// Packages that went on being released, with the version numbers of .NET, after it took them in.
const CURRENT: [&str; 17] = [
    "Microsoft.Win32.Registry",
    "System.Collections.Immutable",
    "System.ComponentModel.Annotations",
    "System.Diagnostics.DiagnosticSource",
    "System.Formats.Asn1",
    "System.IO.FileSystem.AccessControl",
    "System.IO.Pipelines",
    "System.Net.Http.Json",
    "System.Reflection.Metadata",
    "System.Runtime.CompilerServices.Unsafe",
    "System.Security.AccessControl",
    "System.Security.Principal.Windows",
    "System.Text.Encoding.CodePages",
    "System.Text.Encodings.Web",
    "System.Text.Json",
    "System.Threading.Channels",
    "System.Threading.Tasks.Dataflow",
];

/// Packages that ended with version 4, each with those whose ids continue its own.
const CLOSED: [&str; 21] = [
    "Microsoft.CSharp",
    "Microsoft.Win32.Primitives",
    "System.AppContext",
    "System.Buffers",
    "System.Collections",
    "System.Console",
    "System.Diagnostics.Debug",
    "System.Diagnostics.Tracing",
    "System.Globalization",
    "System.IO.Compression",
    "System.IO.FileSystem",
    "System.Linq.Expressions",
    "System.Memory",
    "System.Net.Primitives",
    "System.Net.Sockets",
    "System.Numerics.Vectors",
    "System.Reflection.Emit",
    "System.Text.RegularExpressions",
    "System.Threading.Tasks",
    "System.ValueTuple",
    "System.Xml",
];

/// The same, without those that continue them.
const CLOSED_ALONE: [&str; 6] = [
    "System.IO",
    "System.Linq",
    "System.Net.Http",
    "System.Reflection",
    "System.Runtime",
    "System.Threading",
];

impl Framework {
    /// Whether restore leaves out this package, because the framework has it at least that new.
    pub fn supplies(&self, id: &PackageId, version: &Version) -> bool {
        let (own, major) = (self.version()[0], version.numbers()[0]);
        let continues = |start: &&str| {
            strip_prefix_ignore_case(id.as_str(), start)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let is_closed = CLOSED.iter().any(continues) || CLOSED_ALONE.iter().any(|name| id.is(name));
        self.family() == Family::NetCoreApp
            && own >= FIRST_PRUNING
            && (major <= own && CURRENT.iter().any(|name| id.is(name)) || major <= 4 && is_closed)
    }
}

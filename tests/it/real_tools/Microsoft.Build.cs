// Stands in for the Microsoft.Build.dll of the .NET Framework, through which nuget.exe reads a project.
// It knows what the tests' projects need: plain properties and items, and no conditions or imports.
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Xml.Linq;

namespace Microsoft.Build.Evaluation
{
    public class ProjectCollection : IDisposable
    {
        public void Dispose() { }
    }

    public class ProjectProperty
    {
        public string Name { get; set; }
        public string EvaluatedValue { get; set; }
    }

    public class ProjectItem
    {
        public XElement Element;
        public string Folder;
        public string EvaluatedInclude => Element.Attribute("Include").Value.Replace('\\', '/');
        public bool HasMetadata(string name) => GetMetadataValue(name) != "";

        public string GetMetadataValue(string name) => name == "FullPath"
            ? Path.GetFullPath(Path.Combine(Folder, EvaluatedInclude))
            : Element.Elements().FirstOrDefault(own => own.Name.LocalName == name)?.Value.Replace('\\', '/') ?? "";
    }

    public class Project
    {
        readonly XElement root;
        readonly Dictionary<string, string> values = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);

        public Project(string path, IDictionary<string, string> globals, string toolsVersion)
        {
            FullPath = Path.GetFullPath(path);
            root = XElement.Load(path);
            foreach (var property in Members("PropertyGroup"))
                values[property.Name.LocalName] = property.Value;
            var extension = values["OutputType"] == "Exe" ? ".exe" : ".dll";
            values["TargetPath"] = Path.Combine(DirectoryPath, "bin/Debug", values["AssemblyName"] + extension);
            values["TargetFrameworkMoniker"] = ".NETFramework,Version=" + values["TargetFrameworkVersion"];
            foreach (var property in globals)
                values[property.Key] = property.Value;
        }

        public string FullPath { get; }
        public string DirectoryPath => Path.GetDirectoryName(FullPath);
        public IEnumerable<ProjectProperty> Properties => values.Keys.Select(GetProperty);
        public string GetPropertyValue(string name) => GetProperty(name)?.EvaluatedValue ?? "";
        public void SetProperty(string name, string value) => values[name] = value;
        public void ReevaluateIfNecessary() { }

        public ProjectProperty GetProperty(string name) =>
            values.ContainsKey(name) ? new ProjectProperty { Name = name, EvaluatedValue = values[name] } : null;

        public IEnumerable<ProjectItem> GetItems(string kind) => Members("ItemGroup")
            .Where(item => item.Name.LocalName == kind)
            .Select(item => new ProjectItem { Element = item, Folder = DirectoryPath });

        IEnumerable<XElement> Members(string group) =>
            root.Elements().Where(own => own.Name.LocalName == group).Elements();
    }
}

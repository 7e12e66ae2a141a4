#!/usr/bin/env python3
"""Packs built binaries as a .NET tool: one package for each platform, and one that lists them."""

import argparse
import sys
import tomllib
import zipfile
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

MANIFEST = Path(__file__).resolve().parent.parent / "Cargo.toml"
COMMAND = "migrate"
SETTINGS = "DotnetToolSettings.xml"

# How an executable starts on each system.
SIGNATURES = {"win": b"MZ", "linux": b"\x7fELF", "osx": b"\xcf\xfa\xed\xfe"}
PLATFORMS = [f"{system}-{processor}" for system in SIGNATURES for processor in ("x64", "arm64")]


class PackError(Exception):
    """Input that would make a package that cannot work."""


@dataclass(frozen=True)
class Crate:
    """What Cargo.toml says about the product."""

    name: str
    version: str
    description: str
    license: str
    keywords: list[str]

    @staticmethod
    def read() -> "Crate":
        table = tomllib.loads(MANIFEST.read_text(encoding="utf-8"))["package"]
        keys = ("name", "version", "description", "license", "keywords")
        return Crate(*(table[key] for key in keys))


@dataclass(frozen=True)
class Binary:
    """The program for one platform, which is a .NET runtime identifier."""

    platform: str
    name: str
    content: bytes


def read_binary(folder: Path) -> Binary:
    if folder.name not in PLATFORMS:
        raise PackError(f"{folder} is not named for a platform: {', '.join(PLATFORMS)}")
    system = folder.name.partition("-")[0]
    path = folder / (f"{COMMAND}.exe" if system == "win" else COMMAND)
    content = path.read_bytes()
    if not content.startswith(SIGNATURES[system]):
        raise PackError(f"{path} is not a program for {system}")
    return Binary(folder.name, path.name, content)


def read_binaries(folder: Path) -> list[Binary]:
    binaries = [read_binary(inner) for inner in sorted(folder.iterdir())]
    if not binaries:
        raise PackError(f"{folder} holds no binaries")
    return binaries


def document(root: Element) -> bytes:
    indent(root)
    text = tostring(root, encoding="unicode")
    return f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n'.encode()


def nuspec(crate: Crate, package: str, kind: str) -> bytes:
    root = Element("package", xmlns="http://schemas.microsoft.com/packaging/2013/05/nuspec.xsd")
    metadata = SubElement(root, "metadata")
    SubElement(metadata, "id").text = package
    SubElement(metadata, "version").text = crate.version
    SubElement(metadata, "authors").text = f"The {crate.name} maintainers"
    SubElement(metadata, "description").text = crate.description
    SubElement(metadata, "license", type="expression").text = crate.license
    # nuget.org wants this address beside an expression, for older clients.
    SubElement(metadata, "licenseUrl").text = f"https://licenses.nuget.org/{crate.license}"
    SubElement(metadata, "tags").text = " ".join(crate.keywords)
    SubElement(SubElement(metadata, "packageTypes"), "packageType", name=kind)
    return document(root)


def settings(command: dict[str, str], packages: dict[str, str]) -> bytes:
    root = Element("DotNetCliTool", Version="2")
    SubElement(SubElement(root, "Commands"), "Command", {"Name": COMMAND, **command})
    if packages:
        listed = SubElement(root, "RuntimeIdentifierPackages")
        for platform, package in packages.items():
            SubElement(listed, "RuntimeIdentifierPackage", RuntimeIdentifier=platform, Id=package)
    return document(root)


def write_zip(path: Path, files: dict[str, bytes]) -> Path:
    """No entry holds a date of its own, so the same files give the same archive."""
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name, (2000, 1, 1, 0, 0, 0))
            entry.create_system = 3  # Unix, whose mode bits follow.
            entry.external_attr = (0o100755 if Path(name).stem == COMMAND else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path


def pack(crate: Crate, binaries: list[Binary], out: Path) -> list[Path]:
    """Returns the packages in the order in which to push them."""

    def write(package: str, kind: str, platform: str, tools: dict[str, bytes]) -> Path:
        files = {f"{package}.nuspec": nuspec(crate, package, kind)}
        files |= {f"tools/any/{platform}/{name}": content for name, content in tools.items()}
        return write_zip(out / f"{package}.{crate.version}.nupkg", files)

    out.mkdir(parents=True, exist_ok=True)
    ids = {binary.platform: f"{crate.name}.{binary.platform}" for binary in binaries}
    written = []
    for binary in binaries:
        command = {"EntryPoint": binary.name, "Runner": "executable"}
        tools = {SETTINGS: settings(command, {}), binary.name: binary.content}
        written.append(write(ids[binary.platform], "DotnetToolRidPackage", binary.platform, tools))
    return [*written, write(crate.name, "DotnetTool", "any", {SETTINGS: settings({}, ids)})]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binaries", type=Path, help="holds win-x64/migrate.exe and the like")
    parser.add_argument("out", type=Path, help="the folder for the packages")
    args = parser.parse_args()
    try:
        print(*pack(Crate.read(), read_binaries(args.binaries), args.out), sep="\n")
    except (PackError, OSError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()

"""The contents of the packages and archives."""

import hashlib
import re
import subprocess
import sys
import tempfile
import unittest
import zipfile
from pathlib import Path
from xml.etree import ElementTree

SCRIPTS = Path(__file__).resolve().parent
MANIFEST = (SCRIPTS.parent / "Cargo.toml").read_text(encoding="utf-8")
VERSION = re.findall(r'^version = "(.+)"', MANIFEST, re.MULTILINE)[0]
BINARIES = {
    "linux-x64/migrate": b"\x7fELF for Linux",
    "osx-arm64/migrate": b"\xcf\xfa\xed\xfe for macOS",
    "win-x64/migrate.exe": b"MZ for Windows",
}


def canonical(text: str | bytes) -> str:
    return ElementTree.canonicalize(text, strip_text=True)


class Release(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.out = self.folder / "out"
        (self.folder / "in").mkdir()

    def run_script(self, name: str, binaries: dict[str, bytes], *more: str) -> tuple[int, str]:
        for file, content in binaries.items():
            path = self.folder / "in" / file
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content)
        command = [sys.executable, str(SCRIPTS / name), "in", "out", *more]
        run = subprocess.run(command, cwd=self.folder, capture_output=True, text=True)
        return run.returncode, run.stderr

    def entries(self, name: str) -> dict[str, bytes]:
        with zipfile.ZipFile(self.out / name) as archive:
            return {entry: archive.read(entry) for entry in archive.namelist()}

    def tools_of(self, package: str, kind: str) -> dict[str, bytes]:
        """Checks the nuspec of a package, and returns its other files."""
        files = self.entries(f"{package}.{VERSION}.nupkg")
        nuspec = ElementTree.fromstring(files.pop(f"{package}.nuspec"))
        self.assertEqual(nuspec.findtext("{*}metadata/{*}id"), package)
        self.assertEqual(nuspec.findtext("{*}metadata/{*}version"), VERSION)
        for required in ("authors", "description", "license"):
            self.assertTrue(nuspec.findtext("{*}metadata/{*}" + required), required)
        kinds = nuspec.findall("{*}metadata/{*}packageTypes/{*}packageType")
        self.assertEqual([own.attrib for own in kinds], [{"name": kind}])
        return files

    def test_the_main_package_lists_the_platforms(self) -> None:
        self.assertEqual(self.run_script("pack_tool.py", BINARIES), (0, ""))
        files = self.tools_of("nuget-migrate", "DotnetTool")
        expected = """<DotNetCliTool Version="2">
          <Commands><Command Name="migrate" /></Commands>
          <RuntimeIdentifierPackages>
            <RuntimeIdentifierPackage RuntimeIdentifier="linux-x64" Id="nuget-migrate.linux-x64" />
            <RuntimeIdentifierPackage RuntimeIdentifier="osx-arm64" Id="nuget-migrate.osx-arm64" />
            <RuntimeIdentifierPackage RuntimeIdentifier="win-x64" Id="nuget-migrate.win-x64" />
          </RuntimeIdentifierPackages>
        </DotNetCliTool>"""
        self.assertEqual(
            {name: canonical(content) for name, content in files.items()},
            {"tools/any/any/DotnetToolSettings.xml": canonical(expected)},
        )
        self.assertEqual(len(list(self.out.iterdir())), 4)

    def test_each_platform_has_its_own_binary(self) -> None:
        self.assertEqual(self.run_script("pack_tool.py", BINARIES), (0, ""))
        for path, content in BINARIES.items():
            platform, name = path.split("/")
            files = self.tools_of(f"nuget-migrate.{platform}", "DotnetToolRidPackage")
            settings = files.pop(f"tools/any/{platform}/DotnetToolSettings.xml")
            expected = f"""<DotNetCliTool Version="2"><Commands>
              <Command Name="migrate" EntryPoint="{name}" Runner="executable" />
            </Commands></DotNetCliTool>"""
            self.assertEqual(canonical(settings), canonical(expected))
            self.assertEqual(files, {f"tools/any/{path}": content})

    def test_a_release_has_archives_and_checksums(self) -> None:
        self.assertEqual(self.run_script("release.py", BINARIES, f"--tag=v{VERSION}"), (0, ""))
        files = self.entries(f"nuget-migrate-{VERSION}-win-x64.zip")
        self.assertEqual(list(files), ["migrate.exe", "LICENSE"])
        self.assertEqual(files["migrate.exe"], BINARIES["win-x64/migrate.exe"])
        with zipfile.ZipFile(self.out / f"nuget-migrate-{VERSION}-linux-x64.zip") as archive:
            self.assertEqual(archive.getinfo("migrate").external_attr >> 16 & 0o777, 0o755)
        made = [file for file in self.out.iterdir() if file.name != "SHA256SUMS"]
        sums = [f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}" for file in made]
        self.assertEqual(len(sums), 7)
        self.assertCountEqual((self.out / "SHA256SUMS").read_text().splitlines(), sums)

    def test_bad_input_is_named_and_nothing_is_made(self) -> None:
        cases: list[tuple[dict[str, bytes], str, str]] = [
            ({}, "", "holds no binaries"),
            ({"windows/migrate.exe": b"MZ"}, "", "not named for a platform"),
            ({**BINARIES, "win-arm64/migrate": b"MZ"}, "", "migrate.exe"),
            ({**BINARIES, "osx-x64/migrate": b"\x7fELF"}, "", "not a program for osx"),
            (BINARIES, "v0.0.0", "the tag is v0.0.0"),
        ]
        for binaries, tag, cause in cases:
            with self.subTest(cause):
                self.setUp()
                status, said = self.run_script("release.py", binaries, f"--tag={tag}")
                self.assertEqual(status, 1)
                self.assertRegex(said, f"^error: .*{cause}")
                self.assertFalse(self.out.exists())

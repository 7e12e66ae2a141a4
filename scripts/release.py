#!/usr/bin/env python3
"""Makes the files of a release: the .NET tool, an archive for each platform, and checksums."""

import argparse
import hashlib
import sys
from pathlib import Path

from pack_tool import MANIFEST, Crate, PackError, pack, read_binaries, write_zip


def assemble(folder: Path, out: Path, tag: str) -> list[Path]:
    crate = Crate.read()
    if tag and tag != f"v{crate.version}":
        raise PackError(f"the tag is {tag}, but Cargo.toml has the version {crate.version}")
    binaries = read_binaries(folder)
    files = pack(crate, binaries, out)
    licence = MANIFEST.with_name("LICENSE").read_bytes()
    for binary in binaries:
        path = out / f"{crate.name}-{crate.version}-{binary.platform}.zip"
        files.append(write_zip(path, {binary.name: binary.content, "LICENSE": licence}))
    lines = (f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n" for file in files)
    sums = out / "SHA256SUMS"
    sums.write_bytes("".join(lines).encode())
    return [*files, sums]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binaries", type=Path, help="holds win-x64/migrate.exe and the like")
    parser.add_argument("out", type=Path, help="the folder for the files")
    parser.add_argument("--tag", default="", help="unless empty, it must be v and the version")
    args = parser.parse_args()
    try:
        print(*assemble(args.binaries, args.out, args.tag), sep="\n")
    except (PackError, OSError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()

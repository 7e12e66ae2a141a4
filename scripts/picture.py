#!/usr/bin/env python3
"""Draws what `migrate` prints for the sample, as the SVG that the README shows.

Usage: scripts/picture.py MIGRATE > docs/terminal.svg
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from xml.sax.saxutils import escape

ROOT = Path(__file__).resolve().parent.parent
ARGUMENTS = ["examples/shop", "--to", "packagereference", "--dry-run"]
TEXT = "#d0d7de"
# By the last digit of the terminal's code, for the plain and the bright colours alike.
COLOURS = {1: "#ff7b72", 2: "#56d364", 3: "#e3b341", 4: "#79c0ff", 5: "#d2a8ff", 6: "#56d4dd"}
COLUMN, ROW, MARGIN = 8.5, 20, 16
STYLE = re.compile(r"\x1b\[([0-9;]*)m")


def spans(line: str) -> str:
    """One line, with its colour codes turned into markup."""
    colour, weight, markup = TEXT, "normal", ""
    for place, part in enumerate(STYLE.split(line)):
        if place % 2 == 0:
            style = f'fill="{colour}" font-weight="{weight}"'
            markup += f"<tspan {style}>{escape(part)}</tspan>" if part else ""
            continue
        for code in (int(code or "0") for code in part.split(";")):
            if code == 0:
                colour, weight = TEXT, "normal"
            elif code == 1:
                weight = "bold"
            elif code // 10 in (3, 9):
                colour = COLOURS.get(code % 10, TEXT)
    return markup


def draw(lines: list[str]) -> str:
    """A dark window that holds the lines."""
    width = round(max(len(STYLE.sub("", line)) for line in lines) * COLUMN) + 2 * MARGIN
    height = len(lines) * ROW + 2 * MARGIN
    rows = [
        f'<text x="{MARGIN}" y="{MARGIN + ROW * number - 5}">{spans(line)}</text>'
        for number, line in enumerate(lines, start=1)
    ]
    font = 'font-family="Consolas, Menlo, DejaVu Sans Mono, monospace" font-size="14"'
    size = f'width="{width}" height="{height}"'
    top = f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font} xml:space="preserve">'
    back = f'<rect {size} rx="8" fill="#0d1117"/>'
    return "\n".join([top, back, *rows, "</svg>\n"])


def main() -> None:
    """Runs the binary that the argument names."""
    command = [str(Path(sys.argv[1]).resolve()), *ARGUMENTS]
    # With `--color always`, the suggested command would repeat that flag.
    env = {**os.environ, "CLICOLOR_FORCE": "1", "NO_COLOR": ""}
    run = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, check=True)
    prompt = "$ migrate " + " ".join(ARGUMENTS)
    sys.stdout.write(draw([prompt, *run.stderr.strip().splitlines()]))


if __name__ == "__main__":
    main()

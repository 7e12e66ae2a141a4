#!/usr/bin/env bash
# Has a binary do the main job on a copy of the sample, and take it back.
# Usage: scripts/smoke.sh BINARY [SAMPLE]
set -euo pipefail
binary=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
sample=$(cd "${2:-$(dirname "$0")/../examples/shop}" && pwd)

work=$(mktemp -d)
trap 'cd / && rm -rf "$work"' EXIT
cp -R "$sample" "$work/shop"
cd "$work/shop"

"$binary" --to packagereference --quiet
grep -q '<PackageReference Include="Acme.Json" Version="9.0.1" />' Shop/Shop.csproj
test -z "$(find . -name '*.config' -exec grep -l '<packages>' {} +)"
"$binary" --undo --quiet
diff -r "$sample" .
echo "$1 migrates the sample"

#!/usr/bin/env bash
# Gets the binary in each way that a user can, and has it do the main job. Git's way sees only
# what is committed.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The steps of the release workflow, with a debug build.
scripts/build-binary.sh "$work/binaries" dev
scripts/release.py "$work/binaries" "$work/dist"
python3 -m zipfile --extract "$work"/dist/nuget-migrate.linux-*.nupkg "$work/tool"
chmod +x "$work"/tool/tools/any/*/migrate
scripts/smoke.sh "$work"/tool/tools/any/*/migrate

install() {
  cargo install --locked --debug --target-dir target --root "$@"
}

# Crates of earlier versions may still lie there.
rm -f target/package/nuget-migrate-*.crate
cargo package --locked --no-verify --target-dir target
tar -xzf target/package/nuget-migrate-*.crate -C "$work"
install "$work/crate" --path "$work"/nuget-migrate-*
scripts/smoke.sh "$work/crate/bin/migrate" "$work"/nuget-migrate-*/examples/shop

install "$work/git" --git "file://$PWD" --rev "$(git rev-parse HEAD)" nuget-migrate
scripts/smoke.sh "$work/git/bin/migrate"

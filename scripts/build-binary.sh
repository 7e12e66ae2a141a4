#!/usr/bin/env bash
# Builds for this machine, tries the binary, and leaves it in FOLDER/PLATFORM for pack_tool.py.
# Usage: scripts/build-binary.sh FOLDER [PROFILE]
set -euo pipefail
mkdir -p "$1"
out=$(cd "$1" && pwd)
profile=${2:-release}
cd "$(dirname "$0")/.."

host=$(rustc --print host-tuple)
case $host in
x86_64-*) processor=x64 ;;
aarch64-*) processor=arm64 ;;
*) processor= ;;
esac
name=migrate
case $host in
*-linux-gnu) system=linux ;;
*-apple-darwin) system=osx ;;
*-windows-msvc)
  system=win name=migrate.exe
  # So that it starts without the Visual C++ runtime.
  export RUSTFLAGS="${RUSTFLAGS:-} -C target-feature=+crt-static"
  ;;
*) system= ;;
esac
if [[ -z $system || -z $processor ]]; then
  echo "no package is made for $host" >&2
  exit 1
fi

cargo build --locked --bin migrate --profile "$profile" --target-dir target
[[ $profile != dev ]] || profile=debug
scripts/smoke.sh "target/$profile/$name"
mkdir -p "$out/$system-$processor"
cp "target/$profile/$name" "$out/$system-$processor/"

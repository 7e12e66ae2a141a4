#!/usr/bin/env bash
# Builds for Windows and runs the tests under Wine. Needs Debian 12, as root the first time.
# Usage: scripts/test-windows.sh [PARTS OF TEST NAMES]
set -euo pipefail
cd "$(dirname "$0")/.."

# Debian's Rust comes with the source of its library, which is built for Windows here.
# It is older than the Rust that we require, so the code has to build with both.
# It lands in /usr/bin, where it must not hide the Rust that is in use.
own=$(command -v cargo || true)
if [[ -n $own && ! -e /usr/bin/cargo && :$PATH: == *:/usr/bin:*"${own%/*}":* ]]; then
  echo "put ${own%/*} before /usr/bin in PATH, or Debian's Rust would become the default" >&2
  exit 1
fi
# The preloader reserves the addresses that Windows fixes. Without it, Linux now and then puts
# the heap there, and the program fails to start with error 1359.
scripts/apt-install.sh rustc-web cargo-web rust-web-src gcc-mingw-w64-x86-64-win32 \
  wine64 wine64-preloader

wine=/usr/lib/wine/wine64
wineserver=/usr/lib/wine/wineserver64
work=$(mktemp -d)
export WINEPREFIX=$work/prefix WINEDEBUG=-all LC_ALL=C.UTF-8
# Without these, Wine offers to download Mono and Gecko, and adds to the desktop's menus.
export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
unset DISPLAY WAYLAND_DISPLAY
finish() {
  # Both act on this prefix alone.
  "$wineserver" --kill || true
  "$wineserver" --wait || true
  rm -rf "$work"
}
trap finish EXIT

cargo_test() {
  PATH=/usr/bin:$PATH RUSTC_BOOTSTRAP=1 CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0 \
    CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER="timeout 30m $wine" \
    /usr/bin/cargo test --locked --ignore-rust-version -Zbuild-std \
    --target x86_64-pc-windows-gnu --target-dir target/windows --no-fail-fast "$@"
}
cargo_test --no-run --lib --test it

# One server for the whole run: a program that starts while the server shuts down can fail.
mkdir "$WINEPREFIX"
"$wineserver" --persistent
if ! timeout 5m "$wine" wineboot --init >"$work/boot.log" 2>&1; then
  cat "$work/boot.log" >&2
  exit 1
fi
x86_64-w64-mingw32-gcc -shared -Wall -Werror scripts/wine-prng.c -ladvapi32 \
  -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"

# One folder, as a drive of its own and as a share. tests/it/windows reads the two variables.
mkdir -p "$work/shared" "$WINEPREFIX/dosdevices/unc/localhost"
ln -s "$work/shared" "$WINEPREFIX/dosdevices/m:"
ln -s "$work/shared" "$WINEPREFIX/dosdevices/unc/localhost/share"
export MIGRATE_TEST_DRIVE=M:/ MIGRATE_TEST_SHARE='\\localhost\share'

x86_64-w64-mingw32-gcc -Wall -Werror scripts/stand-in.c -o "$WINEPREFIX/drive_c/stand-in.exe"
export MIGRATE_TEST_STAND_IN='C:\stand-in.exe'

status=0
cargo_test --lib --test it -- "$@" || status=$?
cargo_test --test it -- --ignored windows:: || status=$?
((status == 0))

#!/bin/sh
# Seeds the corpora and runs each fuzz target, or those that are named.
# Usage: fuzz/run.sh [SECONDS [TARGET...]]. With 0 seconds it only seeds. It needs cargo-fuzz.
set -eu
cd "$(dirname "$0")/.."
seconds=${1:-300}
[ $# -eq 0 ] || shift
targets=${*:-$(basename -s .rs fuzz/targets/*.rs)}

# The files that a target starts from, one on each line.
seeds() {
    [ ! -d "fuzz/seeds/$1" ] || find "fuzz/seeds/$1" -type f
    case $1 in
    config) pattern='/nuget\.config$' ;;
    encoding | xml) pattern='(proj|\.props|\.config|\.nuspec|\.slnx)$' ;;
    journal) pattern='\.done$' ;;
    json) pattern='\.(json|slnf)$' ;;
    package) pattern='\.nuspec$' ;;
    project) pattern='(proj|\.props|\.targets)$' ;;
    script) pattern='\.(cmd|ps1|sh|yml|cake|proj)$' ;;
    solution) pattern='\.sln[xf]?$' ;;
    *) return ;;
    esac
    find tests/fixtures tests/journals -type f | grep -iE "$pattern"
}

failed=
for target in $targets; do
    mkdir -p "fuzz/corpus/$target"
    seeds "$target" | while IFS= read -r file; do
        cp "$file" "fuzz/corpus/$target/seed-$(cksum <"$file" | cut -d ' ' -f 1)"
    done
    [ "$seconds" -gt 0 ] || continue
    # The crate has no unsafe code for a sanitizer to watch, and without one stable Rust will do.
    RUSTC_BOOTSTRAP=1 cargo fuzz run -s none "$target" -- \
        -max_total_time="$seconds" -timeout=10 -rss_limit_mb=1024 || failed="$failed $target"
done
[ -z "$failed" ] || { echo "failed:$failed" >&2; exit 1; }

#!/usr/bin/env bash
# Installs those of the named Debian packages that are missing. It never removes one to make room.
set -euo pipefail

missing=()
for package in "$@"; do
  status=$(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null) || true
  [[ $status == installed ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-remove --no-install-recommends \
  -o DPkg::Lock::Timeout=300 "${missing[@]}"

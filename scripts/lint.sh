#!/usr/bin/env bash
# Lints the scripts, the workflows and the action. Needs Debian, as root the first time.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/apt-install.sh shellcheck python3-venv
tools=$PWD/target/lint
/usr/bin/python3 -m venv "$tools"
"$tools/bin/pip" install --quiet --disable-pip-version-check --only-binary :all: \
  --requirement .ci/requirements.txt
PATH=$tools/bin:$PATH

git ls-files -z --cached --others --exclude-standard .ci/run '*.sh' ':!tests/fixtures' |
  xargs -0 shellcheck

ruff check --no-cache scripts
ruff format --no-cache --diff scripts
mypy --strict --cache-dir "$tools/mypy" scripts

actionlint .github/workflows/*.yml
check-jsonschema --builtin-schema vendor.github-actions action.yml
# Among much else, it finds an input that would be pasted into a shell command.
zizmor --offline --quiet --strict-collection action.yml .github/workflows/*.yml

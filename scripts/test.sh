#!/bin/bash
# Installs what is missing, builds, and runs all tests. Arguments are passed on to ctest: -R cli_verify runs one file.
# Tests on real graphs are skipped unless BALCUT_DATA names their folder.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

if [[ -n ${BALCUT_DATA:-} ]]; then
  BALCUT_DATA=$(realpath -e "$BALCUT_DATA")
  export BALCUT_DATA
fi
"$root/scripts/packages.sh" build test
build_project -DBALCUT_TESTS=ON
cd "$build"
ctest --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"

#!/bin/bash
# Installs the peers, builds, and prints the tables of docs/performance.md. BALCUT_DATA names the folder of graphs.
# Arguments are passed on to bench/run.py: names of tables, or --only GRAPH,GRAPH. Run nothing else meanwhile.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

"$root/scripts/packages.sh" build bench
build_project -DCMAKE_BUILD_TYPE=Release >&2
/usr/bin/python3 -B "$root/bench/run.py" --build "$build" "$@"

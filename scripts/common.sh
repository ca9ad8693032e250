# shellcheck shell=bash
# Sourced by the other scripts: where things are, and how to build.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$(realpath -m "${BALCUT_BUILD:-$root/build}")

# build_project [CMAKE_OPTION...]
build_project() {
  cmake -S "$root" -B "$build" --log-level=WARNING "$@"
  cmake --build "$build" --parallel "$(nproc)"
}

#!/bin/bash
# Installs the Debian or Ubuntu packages that are missing from the groups named. This is the only package list.
#
#     scripts/packages.sh [--list] build|test|slurm|index64|lint|fuzz|bench...
#
# --list prints the packages and installs nothing. With BALCUT_NO_INSTALL=1 nothing is checked or installed.
set -euo pipefail

declare -A groups=(
  [build]="gcc libc6-dev make cmake pkg-config openmpi-bin libopenmpi-dev libpetsc-real-dev libslepc-real-dev
           libhdf5-openmpi-dev libopenblas-dev zlib1g-dev libjansson-dev"
  [test]="libcmocka-dev g++ git dpkg-dev file man-db python3 python3-pytest python3-numpy python3-scipy python3-h5py"
  [slurm]="slurmctld slurmd slurm-client munge"
  [index64]="libpetsc64-real-dev libslepc64-real-dev"
  [lint]="clang-format clang-tidy shellcheck python3-flake8 python3-mypy python3-numpy"
  [fuzz]="clang libclang-rt-dev"
  [bench]="metis scotch ptscotch coinor-csdp python3 python3-numpy python3-scipy python3-h5py"
)

usage() {
  echo "usage: $0 [--list] build|test|slurm|index64|lint|fuzz|bench..." >&2
  exit 2
}

list_only=false
wanted=()
for argument in "$@"; do
  if [[ $argument == --list ]]; then
    list_only=true
  elif [[ -n $argument && -n ${groups[$argument]:-} ]]; then
    read -r -a packages <<<"${groups[$argument]//$'\n'/ }"
    wanted+=("${packages[@]}")
  else
    usage
  fi
done
((${#wanted[@]} > 0)) || usage
if $list_only; then
  echo "${wanted[*]}"
  exit
fi
[[ -z ${BALCUT_NO_INSTALL:-} ]] || exit 0
if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
  echo "This is not Debian or Ubuntu, so nothing is installed. Needed are the equivalents of: ${wanted[*]}" >&2
  exit 0
fi

# A name counts as present if an installed package has it or provides it, as pkgconf provides pkg-config.
present=$(dpkg-query -W -f '${db:Status-Status} ${Package} ${Provides} \n' | sed -n 's/^installed//p' | tr ',\n' '  ')
missing=()
for package in "${wanted[@]}"; do
  [[ $present == *" $package "* ]] || missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

as_root=()
if ((EUID != 0)); then
  echo "Installing needs root: ${missing[*]}" >&2
  if ! command -v sudo >/dev/null || ! sudo true; then
    printf '%s\n' "Packages are missing, and sudo is not available. Ask an administrator to run" "" \
      "    apt-get install ${missing[*]}" "" \
      "or set BALCUT_NO_INSTALL=1 to build against libraries of your own (see INSTALL.md)." >&2
    exit 1
  fi
  as_root=(sudo)
fi
# A new machine's automatic updates may hold the lock for some minutes.
apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=600)
"${apt[@]}" update || echo "Some package lists could not be updated; trying those at hand." >&2
"${apt[@]}" install -y --no-install-recommends "${missing[@]}"

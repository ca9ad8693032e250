#!/bin/bash
# Submits one of the batch scripts beside this file, with the site's settings.
#
#     submit.sh cut --ntasks=256 --time=2:00:00 -- -graph web.h5
set -euo pipefail
scripts=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=scripts/slurm/site.sh
source "${BALCUT_SITE:-$scripts/site.sh}"

job=$scripts/${1:-}.sbatch
own_options=()
shift || true
while (($# > 0)) && [[ $1 != -- ]]; do
  own_options+=("$1")
  shift
done
if [[ ! -f $job ]] || (($# == 0)); then
  echo "usage: $0 cut|decompose|partition|array|scaling [SBATCH_OPTION...] -- ARGUMENT..." >&2
  exit 2
fi
shift
BALCUT_SCRIPTS=$scripts exec sbatch "--signal=B:USR1@$warning_seconds" "${sbatch_options[@]}" "${own_options[@]}" \
  "$job" "$@"

#!/usr/bin/env bash
# Submits a multistage command to Slurm as an array of shards, and a job that merges them when they have all ended.
set -euo pipefail

fail() {
    echo "submit.sh: $1" >&2
    exit 2
}

usage='usage: submit.sh [--only 1,4-7] N FOLDER COMMAND [OPTION...] [-- MERGE-OPTION...]
  Shards and logs go to FOLDER, and so does the report, as FOLDER/report, unless the merge has an --output.
  --only runs some shards again. MULTISTAGE names the program; SBATCH_PARTITION and the like set up the jobs.
  It prints the id of the merge job.'

only=
if [[ ${1-} == --only && $# -ge 2 ]]; then
    only=$2
    shift 2
fi
[[ $# -ge 3 && $1 =~ ^[1-9][0-9]*$ ]] || fail "$usage"
count=$1 folder=$2
shift 2
command=()
while (($#)) && [[ $1 != -- ]]; do
    command+=("$1")
    shift
done
(($# == 0)) || shift

tool=$(command -v "${MULTISTAGE:-multistage}") || fail "cannot find ${MULTISTAGE:-multistage}: install it, or set MULTISTAGE"
here=$(dirname "$(readlink -f "$0")")
mkdir -p "$folder"

# If the new shards failed, older ones would be merged in their place.
older=("$folder"/shard-*.json)
[[ -n $only || ! -e ${older[0]} ]] || fail "$folder already holds shards: use another folder, or --only to run some again"

logs=${folder//%/%%}
array=$(sbatch --parsable --array="${only:-0-$((count - 1))}" --output="$logs/shard-%a.log" \
    "$here/shard.sbatch" "$tool" "$count" "$folder" "${command[@]}")

# After any ending, not only success: the merge then says which shards to run again.
merge=$(sbatch --parsable --dependency="afterany:${array%%;*}" --output="$logs/merge.log" "$here/merge.sbatch" "$tool" "$folder" "$@")
echo "${merge%%;*}"

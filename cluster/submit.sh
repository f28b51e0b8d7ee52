#!/usr/bin/env bash
# Submits a multistage command to Slurm as arrays of shards, and a job that merges them when they have all ended.
set -euo pipefail

fail() {
    echo "submit.sh: $1" >&2
    exit 2
}

usage='usage: submit.sh [--only 1,4-7] N FOLDER COMMAND [OPTION...] [-- MERGE-OPTION...]
  Shards and logs go to FOLDER, and so does the report, as FOLDER/report, unless the merge has an --output.
  --only runs some shards again. MULTISTAGE names the program; SBATCH_PARTITION and the like set up the jobs.
  It prints the id of the merge job as sbatch --parsable does: ID, or ID;CLUSTER.'

most_shards=100000
only=
if [[ ${1-} == --only && $# -ge 2 ]]; then
    only=$2
    shift 2
fi
[[ $# -ge 3 && $1 =~ ^[1-9][0-9]*$ ]] || fail "$usage"
count=$1 folder=$2
((${#count} <= ${#most_shards} && count <= most_shards)) || fail "N must be at most $most_shards, not $count"
shift 2
command=()
while (($#)) && [[ $1 != -- ]]; do
    command+=("$1")
    shift
done
(($# == 0)) || shift

# The shards to run, as the indices of an array, which keeps them in order. The syntax is that of --array: 1,4-7,10-20:5%2.
shards=()
list=${only:-0-$((count - 1))} throttle=
if [[ $list =~ ^(.*)(%[0-9]+)$ ]]; then
    list=${BASH_REMATCH[1]} throttle=${BASH_REMATCH[2]}
fi
IFS=, read -ra ranges <<<"$list,"
for range in "${ranges[@]}"; do
    [[ $range =~ ^([0-9]{1,9})(-([0-9]{1,9})(:([1-9][0-9]{0,8}))?)?$ ]] || fail "--only takes shards such as 1,4-7, not '$only'"
    first=$((10#${BASH_REMATCH[1]})) last=$((10#${BASH_REMATCH[3]:-${BASH_REMATCH[1]}})) step=${BASH_REMATCH[5]:-1}
    ((first <= last && last < count)) || fail "--only $range is not among the shards, which are 0-$((count - 1))"
    for ((shard = first; shard <= last; shard += step)); do
        shards[shard]=1
    done
done

tool=$(command -v "${MULTISTAGE:-multistage}") || fail "cannot find ${MULTISTAGE:-multistage}: install it, or set MULTISTAGE"
here=$(dirname "$(readlink -f "$0")")
mkdir -p "$folder"

# If the new shards failed, older ones would be merged in their place.
older=("$folder"/shard-*.json)
[[ -n $only || ! -e ${older[0]} ]] || fail "$folder already holds shards: use another folder, or --only to run some again"

# An array's indices must be below MaxArraySize, and max_array_tasks may allow fewer. With several clusters, the least holds.
configuration() {
    local clusters cluster
    IFS=, read -ra clusters <<<"${SBATCH_CLUSTERS:-${SLURM_CLUSTERS-}}"
    ((${#clusters[@]})) || scontrol show config
    for cluster in ${clusters[@]+"${clusters[@]}"}; do
        scontrol --clusters="$cluster" show config
    done
}
size=$(configuration | sed -nE 's/^(MaxArraySize *= *|SchedulerParameters.*max_array_tasks=)([0-9]+).*/\2/p' | sort -n | sed -n 1p) || true
if [[ -z $size ]]; then
    size=1001
    echo "submit.sh: scontrol did not tell MaxArraySize, so Slurm's default of $size is assumed" >&2
fi
((size > 0)) || fail "this cluster allows no job arrays: its MaxArraySize is 0"

# Array k holds the shards from k * size on, less that offset. Neighbours are joined into ranges.
arrays=()
for shard in "${!shards[@]}"; do
    array=$((shard / size)) task=$((shard % size))
    if ((task == 0)) || [[ -z ${shards[shard - 1]-} ]]; then
        arrays[array]+=,$task
    elif ((task == size - 1)) || [[ -z ${shards[shard + 1]-} ]]; then
        arrays[array]+=-$task
    fi
done

# A job can depend only on jobs of its own cluster, so all follow the first. If one is refused, none is left to run without a merge.
jobs=() cluster=
submit() {
    local answer
    if ! answer=$(sbatch --parsable ${cluster:+"--clusters=$cluster"} "$@"); then
        if ((${#jobs[@]})); then
            echo "submit.sh: cancelling the arrays that were submitted: ${jobs[*]}" >&2
            scancel ${cluster:+"--clusters=$cluster"} "${jobs[@]}"
        fi
        exit 1
    fi
    jobs+=("${answer%%;*}")
    [[ $answer != *\;* ]] || cluster=${answer#*;}
}

logs=${folder//%/%%}
for array in "${!arrays[@]}"; do
    offset=$((array * size)) log=shard-%a.log
    ((offset == 0)) || log=shard-$offset+%a.log
    submit --array="${arrays[array]#,}$throttle" --output="$logs/$log" \
        "$here/shard.sbatch" "$tool" "$count" "$offset" "$folder" "${command[@]}"
done

# After any ending, not only success: the merge then says which shards to run again.
submit --dependency="afterany$(printf ':%s' "${jobs[@]}")" --output="$logs/merge.log" "$here/merge.sbatch" "$tool" "$folder" "$@"
echo "${jobs[-1]}${cluster:+;$cluster}"

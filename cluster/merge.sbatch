#!/usr/bin/env bash
#SBATCH --job-name=multistage-merge
# Arguments: TOOL FOLDER [MERGE-OPTION...]
set -euo pipefail
tool=$1 folder=$2
shift 2
output=(--output "$folder/report")
for word in "$@"; do
    [[ $word != --output && $word != --output=* ]] || output=()
done
exec "$tool" merge "$folder"/shard-*.json --threads "${SLURM_CPUS_PER_TASK:-1}" "${output[@]}" "$@"

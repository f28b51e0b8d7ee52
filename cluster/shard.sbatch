#!/usr/bin/env bash
#SBATCH --job-name=multistage-shard
# One task of the array. Arguments: TOOL N FOLDER COMMAND [OPTION...]
set -euo pipefail
tool=$1 count=$2 folder=$3
shift 3
exec "$tool" "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$SLURM_ARRAY_TASK_ID/$count" --output "$folder/shard-$SLURM_ARRAY_TASK_ID.json"

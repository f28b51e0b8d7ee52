#!/usr/bin/env bash
#SBATCH --job-name=multistage-shard
# One task of an array whose task 0 is shard OFFSET. Arguments: TOOL N OFFSET FOLDER COMMAND [OPTION...]
set -euo pipefail
tool=$1 count=$2 shard=$(($3 + SLURM_ARRAY_TASK_ID)) folder=$4
shift 4
exec "$tool" "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$shard/$count" --output "$folder/shard-$shard.json"

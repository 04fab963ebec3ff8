#!/usr/bin/env bash
# One shard of a campaign. submit.sh sets the variables and passes on the options of fuzz.
#SBATCH --job-name=hvxdiff-shard
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# With exec, Slurm's SIGTERM reaches hvxdiff, which saves its state for a requeued job to resume.
exec "$HVXDIFF" fuzz --resume --seed "$SEED" --shard "$SLURM_ARRAY_TASK_ID/$SHARDS" \
  --jobs "${SLURM_CPUS_PER_TASK:-1}" --corpus "$CORPUS" --reports "$SHARD_REPORTS" "$@"

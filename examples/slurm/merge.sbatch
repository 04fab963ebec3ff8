#!/usr/bin/env bash
# Joins the shards once all have ended. Its exit status is the campaign's verdict.
#SBATCH --job-name=hvxdiff-merge
set -euo pipefail

exec "$HVXDIFF" merge "$SHARD_REPORTS" --corpus "$CORPUS" --reports "$REPORTS"

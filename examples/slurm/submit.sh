#!/usr/bin/env bash
# Submits a campaign as a job array, and a job that merges it. Prints the id of the merge job.
#
#   submit.sh SHARDS [FUZZ OPTION...]
#   SBATCH_TIMELIMIT=8:15:00 submit.sh 32 --against qemu --time 8h
#
# Run it in a folder that every node sees. sbatch takes the partition, account and time limit from
# its SBATCH_* variables. These choose the rest:
#
#   HVXDIFF  the hvxdiff program (default: node_modules/.bin/hvxdiff, or else the one on PATH)
#   SEED     default: today's date. Submitting a seed again resumes its unfinished shards.
#   CPUS     cores for each shard (default: 1)
#   CORPUS   default: corpus
#   REPORTS  default: reports
set -euo pipefail

fail() {
  echo "submit.sh: $1" >&2
  exit 2
}

[[ ${1:-} =~ ^[1-9][0-9]*$ ]] || fail 'usage: submit.sh SHARDS [FUZZ OPTION...]'
export SHARDS=$1
shift
for option; do
  case ${option%%=*} in
    --seed | --shard | --jobs | --corpus | --reports)
      fail "the job sets ${option%%=*}; use the variables SEED, CPUS, CORPUS and REPORTS"
      ;;
  esac
done

HVXDIFF=$(PATH=$PWD/node_modules/.bin:$PATH command -v "${HVXDIFF:-hvxdiff}") ||
  fail 'hvxdiff was not found; install it here, or set HVXDIFF to its path'
export HVXDIFF SEED=${SEED:-$(date -u +%Y%m%d)} CORPUS=${CORPUS:-corpus} REPORTS=${REPORTS:-reports}
[[ $SEED =~ ^[0-9]+$ ]] || fail 'SEED must be a whole number'
export SHARD_REPORTS=$REPORTS/shards-$SEED
mkdir -p "$SHARD_REPORTS"

here=$(dirname "$0")
array=$(sbatch --parsable --export=ALL --array="1-$SHARDS" --cpus-per-task="${CPUS:-1}" \
  --output="$SHARD_REPORTS/shard-%a.log" "$here/shard.sbatch" "$@")
# A shard with a finding exits 1, and the merge must run all the same: afterany, not afterok.
merge=$(sbatch --parsable --export=ALL --dependency="afterany:${array%%;*}" \
  --output="$REPORTS/merge-$SEED.log" "$here/merge.sbatch")
echo "seed $SEED: job array ${array%%;*}; the verdict will be in $REPORTS/merge-$SEED.log" >&2
echo "${merge%%;*}"

#!/usr/bin/env bash
# Runs a sweep as a Slurm job array, and merges its shards into one table.
#
#   slurm-sweep.sh SHARDS TABLE MODEL [FLAG...]
#   slurm-sweep.sh 8 table.csv plant.shadow --set discount=0.9..0.99:0.01 --cases scenarios.csv
#
# Run it, in a folder that the nodes share; it calls sbatch itself. If tasks fail or run out of time,
# run it again: each shard goes on where it stopped. SHADOWLP names the program if that is not on
# the PATH. Set what each task needs below, or in variables such as SBATCH_PARTITION.

#SBATCH --job-name=shadowlp
#SBATCH --cpus-per-task=1

set -euo pipefail
shadowlp=${SHADOWLP:-shadowlp}

submit() {
	if [[ $# -lt 4 || ! $1 =~ ^[1-9][0-9]*$ ]]; then
		echo "usage: $0 SHARDS TABLE MODEL [FLAG...]" >&2
		exit 1
	fi
	local shards=$1 table=$2 array merge
	local logs=${table//%/%%}.shards # sbatch expands % in these names
	mkdir -p -- "$table.shards"
	array=$(sbatch --parsable --array="1-$shards" --output="$logs/%a.log" "$0" --solve "$@")
	merge=$(sbatch --parsable --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes \
		--output="$logs/merge.log" "$0" --merge "$shards" "$table")
	echo "Job ${array%%;*} solves $shards shards, and job ${merge%%;*} then writes $table. Logs are in $table.shards."
}

solve() {
	local shards=$1 table=$2 k=$SLURM_ARRAY_TASK_ID
	shift 2
	exec "$shadowlp" sweep --shard "$k/$shards" --out "$table.shards/$k-of-$shards.csv" \
		--threads "${SLURM_CPUS_PER_TASK:-1}" --trace "$@"
}

merge() {
	local shards=$1 table=$2
	"$shadowlp" merge --out "$table" -- "$table.shards/"*"-of-$shards.csv.journal"
	rm -f -- "$table.shards/"*"-of-$shards.csv"{,.journal}
}

case ${1-} in
--solve) solve "${@:2}" ;;
--merge) merge "${@:2}" ;;
*) submit "$@" ;;
esac

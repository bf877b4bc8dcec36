#!/bin/sh
# One task of a Slurm array: gives its ROWS rows of TABLE to the command, on standard input.
#   ROWS=100000 sbatch --array=0-99 slurm-array.sh TABLE TOOL ARGUMENT...
#   cat piece-*.out     # once all have ended
# HEADER is how many lines of TABLE stand above its records (1), and BASE the tool's --base (0).
set -eu
table=$1
shift
header=${HEADER:-1}
before=$((SLURM_ARRAY_TASK_ID * ROWS))

[ -r "$table" ] || { echo "slurm-array.sh: cannot read $table" >&2 && exit 1; }

# The piece's file appears only if the tool succeeds.
{
    head -n "$header" "$table"
    tail -n "+$((header + before + 1))" "$table" | head -n "$ROWS"
} | "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" --first-id $((before + ${BASE:-0})) \
    -o "$(printf 'piece-%06d.out' "$SLURM_ARRAY_TASK_ID")"

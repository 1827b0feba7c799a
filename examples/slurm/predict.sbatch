#!/bin/bash
# Shares the rows of a file of samples among the tasks of a job array. It needs neither PETSc nor MPI.
#   sbatch predict.sbatch MODEL SAMPLES.csv OUT
# To finish shards that were cut short, submit them again with the same count: SHARDS=16 sbatch --array=3,7 ...
#SBATCH --job-name=rompetsc-predict
#SBATCH --array=1-16
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --time=01:00:00
#SBATCH --requeue
set -euo pipefail

model=${1:?Give a model file.} samples=${2:?Give a CSV file of samples.} out=${3:?Give a folder for the results.}
shard=$SLURM_ARRAY_TASK_ID shards=${SHARDS:-$SLURM_ARRAY_TASK_MAX}

rompetsc predict "$model" --samples "$samples" --shard "$shard/$shards" --out "$out/shard-$shard" \
  --threads "$SLURM_CPUS_PER_TASK" --resume

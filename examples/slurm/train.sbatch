#!/bin/bash
# Trains a model, and goes back into the queue whenever its time runs out or it is pre-empted.
#   sbatch train.sbatch CASE OUT [OPTIONS]
# A training goes on from its last finished full solve, so the time limit must hold at least one solve and one round
# of fitting. For one long solve, put 'solve' in place of 'train': it goes on from its last checkpoint.
#SBATCH --job-name=rompetsc-train
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=32
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@60
set -euo pipefail

# Load the site's .NET, MPI and PETSc here, and put rompetsc on the PATH.

case=${1:?Give a case file.} out=${2:?Give a folder for the model.}
most_restarts=20

# Nothing needs saving at the signal: checkpoints are written as the work goes.
requeue() {
  if ((${SLURM_RESTART_COUNT:-0} >= most_restarts)); then
    echo "Not finished after $most_restarts restarts. Give the job more time or ranks." >&2
    exit 1
  fi
  scontrol requeue "$SLURM_JOB_ID"
}
trap requeue USR1

# --resume starts from the beginning when there is nothing to resume. Some sites need srun --mpi=pmix, or mpiexec.
# The shell acts on a signal only between commands or in 'wait'.
srun --kill-on-bad-exit=1 rompetsc train "$case" --out "$out" --resume "${@:3}" &
wait "$!"

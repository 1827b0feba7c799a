#!/usr/bin/env bash
# Runs examples/slurm under a Slurm of its own, with one node, on the loopback interface and over TCP alone. It needs root.
# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../../scripts/lib/common.sh"

((EUID == 0)) || fail "Slurm's daemons need root."
ensure_packages munge slurmctld slurmd slurm-client
[[ -n "${ROMPETSC-}" ]] || "$root/scripts/build.sh"
PATH=$(dirname "${ROMPETSC:-$root/dist/bin/rompetsc}"):$PATH

work=$(mktemp -d)
daemons=()
finish() {
  if [[ -e "$work/slurmd.log" ]]; then scancel --me --quiet || true; fi
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$work"
}
trap finish EXIT
chmod 755 "$work"
cd "$work" || exit

# await WHAT COMMAND...: fails unless the command succeeds within five minutes.
await() {
  for _ in {1..3000}; do
    if "${@:2}" >/dev/null 2>&1; then return; fi
    sleep 0.1
  done
  tail -n 20 ./*.log ./*.out >&2 || true
  fail "Waited in vain for $1."
}

start_slurm() {
  say "Starting Slurm"
  export SLURM_CONF=$work/slurm.conf
  cat >"$SLURM_CONF" <<CONFIGURATION
ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket,cred_expire=10
StateSaveLocation=$work
SlurmdSpoolDir=$work
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SlurmdParameters=config_overrides
MpiDefault=pmix
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES
CONFIGURATION
  mungekey --create --keyfile munge.key
  munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" --pid-file "$work/munged.pid" \
    --seed-file "$work/munged.seed" 2>munged.log &
  daemons+=($!)
  await "munged" test -S munge.socket
  slurmctld -D >slurmctld.log 2>&1 &
  daemons+=($!)
  slurmd -D -N localhost >slurmd.log 2>&1 &
  daemons+=($!)
  await "the node" bash -c 'sinfo --noheader --format %t | grep -x idle'
}

queue_is_empty() { [[ -z "$(squeue --noheader)" ]]; }

summary() { /usr/bin/python3 -c 'import json, sys; print(json.load(open(sys.argv[1]))[sys.argv[2]])' "$1/summary.json" "$2"; }

try_training() {
  say "Training on two ranks, with a requeue"
  rompetsc new case --quiet >/dev/null
  local job
  job=$(sbatch --parsable --nodes 1 --ntasks-per-node 2 "$root/examples/slurm/train.sbatch" case.toml model)
  await "a full solve" test -e model/checkpoint/full-solve-002.h5
  scancel --batch --signal USR1 "$job"
  await "the requeued job" queue_is_empty
  [[ -e model/model.rom ]] || fail "No model was written: $(cat ./*.out)"
  (($(summary model ranks) == 2 && $(summary model reused_solves) >= 2)) || fail "The job did not go on from its solves on two ranks."
}

try_campaign() {
  say "Predicting in a job array"
  printf '%s\n' k 2e-20 3e-20 4e-20 5e-20 >samples.csv
  sbatch --quiet --array 1-2 --cpus-per-task 1 "$root/examples/slurm/predict.sbatch" model/model.rom samples.csv campaign
  await "the job array" queue_is_empty
  (($(cat campaign/shard-{1,2}/samples.csv | grep -c ',ok') == 4)) || fail "The shards do not hold four samples: $(cat ./*.out)"
}

allow_local_mpi
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=tcp,self OMPI_MCA_btl_tcp_if_include=lo OMPI_MCA_mpi_yield_when_idle=1
start_slurm
try_training
try_campaign
say "The Slurm scripts work."

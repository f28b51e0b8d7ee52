#!/usr/bin/env bash
# Usage: tests/slurm-test.sh TOOL. Runs cluster/submit.sh on a one-node Slurm of its own and compares the reports with unsharded runs.
# It needs root, or sudo, for a network namespace, in which no other Slurm can be reached.
set -euo pipefail
self=$(readlink -f "$0")
if [[ ${1-} != --inside ]]; then
    as_root=()
    ((EUID == 0)) || as_root=(sudo env "PATH=$PATH" ${DOTNET_ROOT:+"DOTNET_ROOT=$DOTNET_ROOT"})
    exec "${as_root[@]}" timeout --kill-after=20 240 unshare --net "$self" --inside "$(realpath -s "${1:?usage: slurm-test.sh TOOL}")"
fi

export MULTISTAGE=$2 PATH=$PATH:/usr/sbin:/sbin
submit=$(dirname "$self")/../cluster/submit.sh
state=$(mktemp -d)
export SLURM_CONF=$state/slurm.conf
daemons=()

stop() {
    local status=$?
    if ((status)); then
        timeout 5 scancel --partition=test || true
        tail -n 15 "$state"/*.log "$state"/*/*.log >&2 || true
    fi
    if ((${#daemons[@]})); then
        kill "${daemons[@]}" 2>/dev/null || true
        timeout 10 tail --pid="${daemons[-1]}" -s 0.1 -f /dev/null || kill -KILL "${daemons[@]}" 2>/dev/null || true
        wait "${daemons[@]}" || true
    fi
    rm -rf "$state"
}
trap stop EXIT
trap 'exit 1' INT TERM

await() {
    until "$@"; do sleep 0.2; done
}
node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
queue_is_empty() {
    local jobs
    jobs=$(squeue --noheader) && [[ -z $jobs ]]
}

# With no address but 127.0.0.1, the resolver gives Slurm none at all.
ip link set lo up
ip address add 127.0.0.2/8 dev lo

cd "$state"
chmod 755 .
mkdir controller node
cat >slurm.conf <<EOF
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MaxArraySize=3
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeAddr=127.0.0.1 CPUs=4
PartitionName=test Nodes=node Default=YES State=UP
EOF

(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --foreground --key-file="$state/munge.key" --socket="$state/munge.socket" --pid-file="$state/munged.pid" \
    --seed-file="$state/munged.seed" >munged.log 2>&1 &
daemons+=($!)
await test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D -N node >slurmd.log 2>&1 &
daemons+=($!)
await node_is_idle

sweep=(analyze paired:8 --load "1/4,1/2,1,p" --format csv)
faults=(faults paired:8 --count 2)
simulation=(analyze random:16 --method simulate --cycles 100000)

# More shards than MaxArraySize, so that they take two arrays.
merge=$("$submit" 4 sweep "${sweep[@]}")
[[ $(scontrol show job "$merge") == *JobName=multistage-merge* ]]
"$submit" 2 "a simulation" "${simulation[@]}" -- --output simulation.json

# Two shards are left out, as if their node had failed: the merge must ask for them.
"$submit" --only 0,2-3,5-6 7 faults "${faults[@]}"
await queue_is_empty
grep "Shards 1,4 of 7 are missing" faults/merge.log
test ! -e faults/report
"$submit" --only 1,4 7 faults "${faults[@]}"
await queue_is_empty

"$MULTISTAGE" "${sweep[@]}" | cmp - sweep/report
"$MULTISTAGE" "${faults[@]}" | cmp - faults/report
"$MULTISTAGE" "${simulation[@]}" --format json | cmp - simulation.json
echo "On Slurm, the merged reports equal the unsharded ones."

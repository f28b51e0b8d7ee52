#!/usr/bin/env bash
# Draws every picture of docs/gallery.md. MULTISTAGE names the command, if it is not the installed one.
set -euo pipefail
gallery=$(cd "$(dirname "$0")" && pwd)
command=$(realpath "$(command -v "${MULTISTAGE:-multistage}")")
cd "$gallery/../../derivations/networks"

draw() { "$command" "${@:2}" --plot "$gallery/$1.svg" >/dev/null; }

draw dilated-switch analyze crossbar:8,outputs=4,dilation=2 --load p
draw bandwidth analyze cube:16,radix=4 dilated-16.csv --load 0..1:0.05 --plot-result bandwidth
draw interwired analyze interwired-8.json --load p
draw three-networks analyze delta:16,copies=2 spread:16 random:16 --load 0.1..1:0.1 --method float
draw population-crossbar circuit --inputs 16 --population 1..64
draw population-delta circuit --stages 4 --population 1..64 --hot-spot 1/16,0.2 --method float
draw hot-spot circuit --stages 4 --population 8,16,inf --hot-spot 0.025..0.975:0.025 --method float
draw network network paired:8 --fail s2_1 --load 3/4 --hot-spot 0.3
draw leaf-spine network leaf-spine:16,spines=3 --load 1/2 --fail s1_0~s2_0 --reroute
draw spines analyze leaf-spine:256,leaves=16,spines=2..16 --load 0.1,0.25,0.5 --method float --plot-result blocking
draw tree-saturation network omega:16 --buffer 4 --when-full block --hot-spot 0.2 --cycles 100000
draw disciplines compare analyze 'analyze --retry' 'buffered --buffer 4' 'queueing --buffer 4 --load 1 --method float' circuit \
  --with 'paired:16 --hot-spot 1/16,0.1..0.6:0.05'
draw input-output-queues buffered omega:64,radix=4 --buffer 16 --queues output,input --when-full block \
  --source-buffer inf --load 0.025..1:0.025 --cycles 100000 --plot-result transit_time
draw oversubscription analyze leaf-spine:256,leaves=16,spines=2..16 --load 0.1 --method float --plot-result blocking

#!/usr/bin/env bash
# The rates in docs/workers.md, with worker processes on loopback. It needs Linux, two idle cores
# and `make build`. The two sides take turns, and their medians are compared.
set -euo pipefail
cd "$(dirname "$0")/.."
export LC_ALL=C
sgg=${SGG:-bin/sgg} turns=${TURNS:-5} runs=${RUNS:-1000}
work=$(mktemp -d)
pids=() addresses=()
trap 'kill "${pids[@]}"; rm -rf "$work"' EXIT

for worker in 0 1; do
	: >"$work/$worker.log"
	"$sgg" worker --listen 127.0.0.1:0 --threads 1 2>"$work/$worker.log" &
	pids+=($!)
	until address=$(grep -o -m1 '127.0.0.1:[0-9]*' "$work/$worker.log"); do
		kill -0 $! && sleep 0.05
	done
	addresses+=("$address")
done
both=${addresses[0]},${addresses[1]}

calc() { awk "BEGIN { printf \"%.9g\", $1 }"; }
# timed NAME COMMAND... adds its wall seconds and its own CPU seconds to NAME's runs.
timed() {
	local TIMEFORMAT='%R %U %S'
	{ time "${@:2}" >"$work/$1.json" 2>&3; } 3>&2 2> >(awk '{ print $1, $2 + $3 }' >>"$work/$1.runs")
	wait $!
}
median() { cut -d' ' -f"$2" "$work/$1.runs" | sort -g | awk '{ at[NR] = $1 } END { print at[int((NR + 1) / 2)] }'; }
workers_cpu() { for pid in "${pids[@]}"; do cat "/proc/$pid/stat"; done | awk -v hz="$(getconf CLK_TCK)" '{ sum += $14 + $15 } END { print sum / hz }'; }
first() { grep -o -m1 "\"$2\": [0-9]*" "$work/$1.json" | cut -d' ' -f2; }

sweep=("$sgg" sweep --json --vary "p=0,0.5,1" --runs "$runs")
for ((turn = 0; turn < turns; turn++)); do
	timed local "${sweep[@]}" --threads 1
	timed one "${sweep[@]}" --workers "${addresses[0]}"
	timed two "${sweep[@]}" --workers "$both"
	cmp "$work/local.json" "$work/one.json"
	cmp "$work/local.json" "$work/two.json"
done
printf '%d trials: one local thread %.2f s, one worker %.2f s, two workers %.2f s, ratio %.2f\n' $((3 * runs)) \
	"$(median local 1)" "$(median one 1)" "$(median two 1)" "$(calc "$(median one 1) / $(median two 1)")"

# What a trial costs the coordinator does not depend on its length, so many short ones show it best.
timed short "$sgg" sweep --json --nodes 10 --iterations 10 --runs 100000 --workers "$both"
timed curves "$sgg" sweep --json --runs "$runs" --workers "$both" --out "$work/first"
timed more "$sgg" sweep --json --runs $((5 * runs)) --workers "$both" --out "$work/second"
printf 'CPU time of the coordinator for a trial: %.0f us, and with --out %.0f us\n' \
	"$(calc "$(median short 2) * 10")" "$(calc "($(median more 2) - $(median curves 2)) * 1e6 / (4 * $runs)")"

before=$(workers_cpu)
timed split "$sgg" run --json --clock real --nodes 2000 --duration 10s --workers "$both"
printf '2000 nodes on two workers: %d packets a second, each %.1f us of CPU time on a worker; the coordinator uses %.0f%% of a core\n' \
	$(($(first split packets) / 10)) "$(calc "($(workers_cpu) - $before) * 1e6 / $(first split packets)")" "$(calc "$(median split 2) * 10")"

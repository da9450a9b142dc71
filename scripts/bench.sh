#!/usr/bin/env bash
# The figures of docs/performance.md. Times are of the whole process. The sides of a comparison
# take turns, so that a machine whose speed drifts affects both, and the medians are compared.
#
#   make bench                        against ns-3
#   make bench PARTS="threads log"    the parts named, of those at the end of this file
#   make bench PARTS=all
#
# It needs g++, ns-3 and GNU time: apt-get install g++ libns3-dev time
set -euo pipefail
cd "$(dirname "$0")/.."
export LC_ALL=C
turns=${TURNS:-5}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

workload() { echo "bin/sgg run --json --field linear --latency 1ms..5ms --window 10ms --nodes $1 --duration $2s"; }
sweep() { echo "bin/sgg sweep --json --field linear --iterations ${3:-10000} --engine model --runs $1 --threads $2"; }

ns3() {
	if [[ ! -x $work/ns3 ]] && ! g++ -O2 -std=c++17 scripts/ns3_workload.cc -o "$work/ns3" -lns3-core; then
		echo "The comparison needs ns-3: apt-get install g++ libns3-dev time" >&2
		exit 1
	fi
	echo "$work/ns3 $1 $2"
}

# race COMMAND... runs the commands in turns. Afterwards seconds, megabytes and count describe each by its number.
race() {
	rm -f "$work"/*.runs
	for ((turn = 0; turn < turns; turn++)); do
		for ((side = 1; side <= $#; side++)); do
			local began=$EPOCHREALTIME
			# shellcheck disable=SC2086 # a command is its words
			command time -f %M -o "$work/peak" ${!side} >"$work/$side.json"
			echo "$(calc "$EPOCHREALTIME - $began") $(calc "$(<"$work/peak") / 1024")" >>"$work/$side.runs"
		done
	done
}

calc() { awk "BEGIN { printf \"%.9g\", $1 }"; }
median() { cut -d' ' -f"$2" "$work/$1.runs" | sort -g | sed -n "$(((turns + 1) / 2))p"; }
seconds() { median "$1" 1; }
megabytes() { median "$1" 2; }
count() { grep -o "\"$2\": [0-9]*" "$work/$1.json" | tail -1 | cut -d' ' -f2; }
rate() { calc "$(count "$1" iterations) / $(seconds "$1")"; }

part_peer() {
	for size in "200 2000" "100000 3"; do
		read -r nodes duration <<<"$size"
		peer=$(ns3 "$nodes" "$duration")
		race "$peer" "$(workload "$nodes" "$duration")" "$(workload "$nodes" "$duration") --threads 1"
		printf '%s nodes, iterations a second: ns-3 %.0f, sgg %.0f, ratio %.2f (on one thread %.0f, ratio %.2f)\n' "$nodes" \
			"$(rate 1)" "$(rate 2)" "$(calc "$(rate 2) / $(rate 1)")" "$(rate 3)" "$(calc "$(rate 3) / $(rate 1)")"
	done
}

part_threads() {
	race "$(workload 100000 5) --threads 1" "$(workload 100000 5) --threads 2"
	printf '100000 nodes: one thread %.2f s, two %.2f s, ratio %.2f\n' "$(seconds 1)" "$(seconds 2)" "$(calc "$(seconds 1) / $(seconds 2)")"
}

part_scale() {
	race "$(workload 10000 30) --threads 1" "$(workload 100000 3) --threads 1"
	for side in 1 2; do
		printf '%s nodes: %.0f ns an event, %.0f bytes a node\n' "$(count $side nodes)" \
			"$(calc "$(seconds $side) * 1e9 / $(count $side events)")" "$(calc "$(megabytes $side) * 2^20 / $(count $side nodes)")"
	done
	for log in "" "--log /dev/null"; do
		race "$(workload 10000 10) $log" "$(workload 10000 100) $log"
		printf '10000 nodes %s: %.0f MiB for 10 s, %.0f MiB for 100 s\n' "${log:-without a log}" "$(megabytes 1)" "$(megabytes 2)"
	done
}

part_million() {
	local turns=1
	race "$(workload 1000000 1)"
	printf '1000000 nodes and %s links for one emulated second: %.1f s, %.0f MiB\n' "$(count 1 edges)" "$(seconds 1)" "$(megabytes 1)"
}

part_log() {
	for size in "200 2000" "100000 3"; do
		read -r nodes duration <<<"$size"
		race "$(workload "$nodes" "$duration")" "$(workload "$nodes" "$duration") --log $work/log"
		printf '%s nodes: %.2f s, with the exchange log %.2f s, ratio %.2f\n' "$nodes" "$(seconds 1)" "$(seconds 2)" "$(calc "$(seconds 2) / $(seconds 1)")"
	done
}

part_real() { go test ./actors -run '^$' -bench RealClock -benchtime "${turns}x" | grep ^Benchmark; }

part_sweep() {
	peer=$(ns3 200 2000)
	race "$peer" "$(sweep 1000 1)" "$(sweep 1000 2)" "$(sweep 100 2)" "$(sweep 10000 1 1000)"
	printf 'model engine: %.0f iterations a second on one core, %.1f times ns-3; two cores %.2f times one\n' \
		"$(calc "1e7 / $(seconds 2)")" "$(calc "1e7 / $(seconds 2) / $(rate 1)")" "$(calc "$(seconds 2) / $(seconds 3)")"
	printf 'in trials of 1000 iterations: %.1f times ns-3\n' "$(calc "1e7 / $(seconds 5) / $(rate 1)")"
	printf 'sweep memory: %.0f MiB for 100 runs, %.0f MiB for 1000\n' "$(megabytes 4)" "$(megabytes 3)"
}

parts=${*:-peer}
[[ $parts != all ]] || parts="peer threads scale million log real sweep"
for part in $parts; do
	"part_$part"
done

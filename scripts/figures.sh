#!/bin/sh
# Remakes docs/figures. Given a folder, it keeps the trials there, and resumes from them.
set -eu
cd "$(dirname "$0")/.."
work=${1:-}
if [ -z "$work" ]; then
	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
fi
mkdir -p "$work" docs/figures
go build -o "$work/sgg" ./cmd/sgg

"$work/sgg" paper --out "$work/paper"
for name in topology fields error-by-iterations error-by-p error-by-density error-by-transmissions error-by-packets; do
	cp "$work/paper/$name.svg" "docs/figures/paper-$name.svg"
done

"$work/sgg" sweep --vary algorithm=sgg,randomised,greedy,gge,geographic,path-averaging,broadcast,push-sum,consensus --out "$work/algorithms"
for measure in time transmissions packets; do
	cp "$work/algorithms/error-by-$measure.svg" "docs/figures/algorithms-by-$measure.svg"
done

"$work/sgg" sweep --vary loss=0..0.5:0.1 --vary p=0,0.5,1 --runs 20 --out "$work/loss"
cp "$work/loss/cost-by-loss.svg" docs/figures/

"$work/sgg" tune --target 0.01 --deadline 20s --out "$work/tune"
cp "$work/tune/frontier.svg" docs/figures/

# `sgg run --config` with this file replays the run.
topology: rgg
nodes: 30
density: 2
field: bumps
algorithm: sgg
p: 0.5
sampling: neighbour
seed: 1
clock: virtual
rate: 1
schedule: poisson
# by default, window: 10ms
latency: 1ms..5ms
loss: 0
duplicate: 0
target: 1e-06

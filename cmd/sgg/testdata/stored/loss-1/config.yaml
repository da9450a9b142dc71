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
loss: 0.1
duplicate: 0
crash:
    - 3@2s
recover:
    - 3@50s
partition:
    - 1,2@4s..8s
# by default, failure-timeout: 33.613333s
duration: 1m0s

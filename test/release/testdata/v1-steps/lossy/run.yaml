# The run with every default filled in. Give this file to saraband to repeat it.
version: 1
name: lossy
policy: sara
seed: 1
coverage_target: 0.8
rounds: 3
interval: 24h
pace: 0s
replan: interval
agents: virtual
max_missing: 0
area: 10x10
nodes: nodes.csv
energy:
  a: 0.12522222222222223
  b: 0.552
  c: 3
  sleep: 0
  per_message: 0
sara:
  criterion: energy-gain
  alpha_min: 0.05
  max_iterations: 20
hold:
  max_unwatched: 0s
open: false
time_limit: 0s
ride_out: 0s
lease:
  grace: 10m
  fallback: full
timeouts:
  join: 30s
  resend: 500ms
  step: 10s
  watch: 30s
faults:
  - at: 24h
    do: lose
    messages: 0.2

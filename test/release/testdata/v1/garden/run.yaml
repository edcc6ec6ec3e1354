# The run with every default filled in. Give this file to saraband to repeat it.
version: 1
name: garden
policy: hold
seed: 1
coverage_target: 0.7
rounds: 0
interval: 24h
pace: 1s
replan: interval
agents: external
max_missing: 0
area: 12x8
frame:
  origin: {lat: 47.37, lon: 8.54}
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
open: true
time_limit: 0s
ride_out: 0s
lease:
  grace: 365d
  fallback: "off"
timeouts:
  join: 30s
  resend: 500ms
  step: 10s
  watch: 30s

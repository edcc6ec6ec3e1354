# The run with every default filled in. Give this file to saraband to repeat it.
version: 1
name: scribed
policy: scribe
seed: 1
coverage_target: 0.5
rounds: 2
interval: 24h
pace: 0s
replan: interval
agents: virtual
max_missing: 0
area: 8x4
nodes: nodes.csv
walls: walls.geojson
harvest:
  file: sun.csv
  efficiency: 0.75
  battery_volts: 5
  start: "2025-06-01"
  repeat: true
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

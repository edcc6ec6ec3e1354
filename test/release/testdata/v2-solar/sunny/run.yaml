# The run with every default filled in. Give this file to saraband to repeat it.
version: 1
name: sunny
policy: sara
seed: 1
coverage_target: 0.8
until: stopped
rounds: 7
interval: 24h
pace: 0s
replan: interval
agents: virtual
max_missing: 0
area: 3x3
nodes: nodes.csv
harvest:
  file: sun.csv
  efficiency: 0.75
  battery_volts: 5
  start: "2001-06-01"
  repeat: true
energy:
  a: 0
  b: 2880
  c: 0
  sleep: 2880
  per_message: 0
  off: 39.6
  boot: 0.5277777777777778
  lead: 2m
sara:
  criterion: energy-gain
  alpha_min: 0.05
  max_iterations: 20
hold:
  max_unwatched: 0s
max_skips: 2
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

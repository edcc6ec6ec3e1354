# The run with every default filled in. Give this file to saraband to repeat it.
version: 1
name: roof
policy: all-on
seed: 1
coverage_target: 0.8
until: stopped
rounds: 5
interval: 6h
pace: 0s
replan: interval
agents: virtual
max_missing: 0
area: 8x8
nodes: nodes.csv
harvest:
  file: sun.csv
  efficiency: 0.7
  battery_volts: 3.7
  start: 2025-06-01 06:00
  repeat: true
energy:
  a: 0
  b: 1200
  c: 0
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

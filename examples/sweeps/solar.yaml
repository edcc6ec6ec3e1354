# The least panel that keeps 95% coverage through a year at 45° N. docs/energy.md has the results.
#
#   saraband sweep examples/sweeps/solar.yaml
name: solar
scenarios: [{file: ../solar/field.yaml, name: boards}]
policies: [all-on, sara, hold]
panel_watts: [1, 1.1, 1.2, 1.5, 2, 2.4, 2.8, 3, 6, 10, 14, 15, 16]
coverage_targets: [0.95]
duration: 365d
seeds: 3

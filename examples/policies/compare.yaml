# The programs of this folder against the built-in policies. docs/own-policy.md has the results.
#
#   saraband sweep examples/policies/compare.yaml --policies examples/policies
name: own-policies
scenarios: [adjustable-homogeneous, fixed-homogeneous]
nodes: [300]
seeds: [1, 2, 3]
coverage_targets: [0.8]
policies: [spare, lottery, sara, hold, dlm, vrcsc, all-on]

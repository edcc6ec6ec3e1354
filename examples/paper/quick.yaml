# A shorter full.yaml, with three seeds, two sizes and 600 nodes in place of 900.
#
#   saraband sweep examples/paper/quick.yaml --out runs/paper-quick
name: paper-quick
seeds: 3
coverage_targets: [0.8, 0.9, 0.95]
nodes: [600]
policies: [sara, dlm, {policy: vrcsc, replan: death, name: vrcsc}]

experiments:
  homogeneous:
    scenarios: [adjustable-homogeneous, fixed-homogeneous, mixed-homogeneous]
    nodes: &sizes [300, 600]

  heterogeneous:
    scenarios: [adjustable-heterogeneous, fixed-heterogeneous, mixed-heterogeneous]
    policies: [sara, dlm]
    nodes: *sizes

  course:
    scenarios: [adjustable-homogeneous, mixed-homogeneous]
    until: 0.2

  fixed-share:
    scenarios: [mixed-homogeneous]
    fixed_shares: [0, 0.5, 1]

  criteria:
    scenarios: [adjustable-homogeneous]
    policies: [sara]
    criteria: [energy-gain, residual-energy, residual-lifetime]

  iterations:
    scenarios: [adjustable-homogeneous]
    policies: [sara]
    max_iterations: [5, 20, 0]

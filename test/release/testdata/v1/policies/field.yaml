version: 1
area: 12x12
nodes: nodes.csv
seed: 7
coverage_target: 0.85
defaults: {capacity_mah: 150}

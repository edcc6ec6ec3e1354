scenarios: [field.yaml]
policies: [sara]
panel_watts: [1, 20]
capacity_mah: [8000]
coverage_targets: [0.9]
duration: 20d
seeds: 1

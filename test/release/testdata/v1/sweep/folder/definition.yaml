name: pinned
policies: [sara, hold]
scenarios:
  - name: yard
    area: 12x12
    defaults: {capacity_mah: 150}
    nodes:
      generate:
        count: 14
        classes: [{share: 0.5, max_radius: 6}, {class: fixed, max_radius: 4}]
coverage_targets: [0.8]
seeds: 2

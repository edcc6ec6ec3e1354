name: sunny
area: 3x3
nodes: nodes.csv
rounds: 7
until: stopped
max_skips: 2
defaults: {capacity_mah: 4000}
energy: {board: zero-2w-switched}
harvest: {file: sun.csv, repeat: true}

# A dense field of real boards with solar panels, through a year. docs/energy.md describes it.
#
#   saraband sim examples/solar/field.yaml --out runs/sunny
name: solar
policy: hold
coverage_target: 0.95
until: stopped
area: 40x40
interval: 1d
rounds: 365
nodes:
  generate: {count: 250, charge: full}
defaults: {max_radius: 6, capacity_mah: 20000, panel_watts: 2}
# The sonars draw 18 mA at any radius.
energy: {board: zero-2w-switched, b: 432}
# The year starts in spring, so that the batteries meet the winter with what the summer gave them.
harvest: {file: sky.csv, repeat: true, start: 2001-04-01}

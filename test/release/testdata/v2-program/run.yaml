name: scribed
policy: scribe
rounds: 2
coverage_target: 0.5
area: 8x4
walls: [[[4, 0], [4, 1]]]
harvest: {file: sun.csv, repeat: true}
nodes:
  - {id: gate, x: 2, y: 2, min_radius: 2, max_radius: 6, panel_watts: 0.1}
  - {id: shed, x: 6, y: 2, min_radius: 2, max_radius: 4, heading: 90, beam_width: 270, position_error: 0.25}
  - {id: well, x: 4, y: 3, min_radius: 2, max_radius: 6, energy_mah: 0}

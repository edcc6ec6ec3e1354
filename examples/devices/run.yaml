# Two plain devices, either of which can watch the yard alone. See docs/own-device.md.
agents: external
area: 4x4
nodes: [{id: gate, x: 1, y: 2}, {id: shed, x: 3, y: 2}]
pace: 10s
rounds: 6

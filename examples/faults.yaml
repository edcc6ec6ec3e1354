# A month of bad luck. The run's events.csv shows which nodes each fault hit,
# and how the planner reacted.
#   saraband sim examples/faults.yaml
version: 1
name: Bad luck
area: 40x40
rounds: 40
nodes: { generate: { count: 150, charge: full } }

# With a pace, faults begin between rounds and the planner replans at once. In
# sim it costs no time. For "saraband run", add --pace 0.
pace: 24h
# Continue below the target for this long, in case lost nodes come back.
ride_out: 3d

faults:
  # A tenth of the awake nodes fail at noon, and are fixed a week later.
  - { at: 2d12h, do: kill, nodes: { awake: true, share: 0.1 } }
  - { at: 9d, do: revive }
  # The western relay is down for two days. The nodes behind it keep working.
  - { at: 12d6h, for: 2d, do: cut, nodes: { within: { x: [0, 10], y: [0, 40] } } }
  # Somebody moves a node.
  - { at: 16d, do: move, nodes: n007, to: { x: 20, y: 20 } }
  # A stormy week.
  - { at: 20d, for: 7d, do: lose, messages: 0.3 }
  - { at: 20d, for: 7d, do: delay, messages: 0.1, latency: 2s }

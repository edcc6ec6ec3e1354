# A standing watch on real boards, with a round each day and whenever the field changes.
# Start it from inventory.yaml, which gives each node its sonars' beams.
name: garden
agents: external
nodes: nodes.csv
until: stopped # low coverage never ends it; "saraband stop" does

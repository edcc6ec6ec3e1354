# A standing watch on real boards, with a round each day and whenever the field changes.
name: garden
agents: external
nodes: nodes.csv
until: stopped # low coverage never ends it; "saraband stop" does

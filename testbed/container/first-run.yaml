# What "docker compose up" starts: a field that lives a day every two seconds.
name: first
area: 28x28
pace: 2s
# Agents are lost for a while when their container goes, and the run outlasts that.
ride_out: 30d
timeouts: {step: 3s}
intruders: {per_day: 4, stay: 20s}
nodes:
  generate:
    count: 120
    classes:
      - {share: 0.5, class: adjustable, min_radius: 2, max_radius: 6}
      - {share: 0.5, class: fixed, max_radius: 3}

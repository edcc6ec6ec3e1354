# As dense as the SARA paper's fields, and small enough to run to its end in seconds.
name: demo
area: 28x28
intruders: {per_day: 4, stay: 20s}
nodes:
  generate:
    count: 120
    classes:
      - {share: 0.5, class: adjustable, min_radius: 2, max_radius: 6}
      - {share: 0.5, class: fixed, max_radius: 3}

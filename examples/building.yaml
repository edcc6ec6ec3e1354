# A small building: an office, a store and a workshop off one corridor.
#   saraband check examples/building.yaml
#   saraband sim examples/building.yaml
#
#   y 10 +--------+------+----------+
#        | office | store| workshop |
#      3 +---  ---+--  --+----  ----+
#                 corridor          |
#      0 +--------------------------+
#        0        6      11         20 x
version: 1
name: Three rooms and a corridor
coverage_target: 0.9
area: 20x10

# Each wall is a line through its vertices, and a door is a gap between two. Walls that
# were drawn on a plan can stay in their file, as in "walls: plan.geojson".
walls:
  - [[0, 1], [0, 0], [20, 0], [20, 10], [0, 10], [0, 2]] # the shell, with the front door
  - [[0, 3], [2.5, 3]]
  - [[3.5, 3], [8, 3]]
  - [[9, 3], [15, 3]]
  - [[16, 3], [20, 3]]
  - [[6, 3], [6, 10]]
  - [[11, 3], [11, 10]]
  - [[15, 6], [16, 6], [16, 7], [15, 7], [15, 6]] # a pillar

defaults: { max_radius: 6, capacity_mah: 2600 }
devices:
  corner: { beam_angles: 0 -30 30, beam_width: 30 } # a fan of three sonars
  wall: { beam_angles: 0 -60 60, beam_width: 60 }
  trolley: { beams: 6, beam_width: 30, position_error: 0.3 } # never parked quite on its mark

# A heading is in degrees clockwise from north (+y). A node on a wall sees to the side that it faces.
nodes:
  - { id: office-sw, x: 0, y: 3, heading: 45, device: corner }
  - { id: office-ne, x: 6, y: 10, heading: 225, device: corner }
  - { id: office-nw, x: 0, y: 10, heading: 135, device: corner }
  - { id: office-e, x: 6, y: 5, heading: 270, device: wall }
  - { id: office-w, x: 0, y: 7, heading: 90, device: wall }
  - { id: store-w, x: 6, y: 6.5, heading: 90, device: wall }
  - { id: store-e, x: 11, y: 6.5, heading: 270, device: wall }
  - { id: store-ne, x: 11, y: 10, heading: 225, device: corner }
  - { id: shop-sw, x: 11, y: 3, heading: 45, device: corner }
  - { id: shop-nw, x: 11, y: 10, heading: 135, device: corner }
  - { id: shop-ne, x: 20, y: 10, heading: 225, device: corner }
  - { id: shop-se, x: 20, y: 3, heading: 315, device: corner }
  - { id: shop-n, x: 15.5, y: 10, heading: 180, device: wall }
  - { id: shop-s, x: 14.5, y: 3, heading: 0, device: wall }
  - { id: shop-trolley, x: 18, y: 6.5, heading: 15, device: trolley }
  - { id: hall-1, x: 2, y: 0, heading: 0, device: wall }
  - { id: hall-2, x: 6, y: 3, heading: 180, device: wall }
  - { id: hall-3, x: 10, y: 0, heading: 0, device: wall }
  - { id: hall-4, x: 14, y: 3, heading: 180, device: wall }
  - { id: hall-5, x: 18, y: 0, heading: 0, device: wall }

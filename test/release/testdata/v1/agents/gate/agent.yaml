version: 1
broker: mqtts://127.0.0.1:18883
key: /tmp/site/keys/gate.key
state: /tmp/site/agents/gate/state
sonars:
  - {driver: exec, command: [/bin/sh, /tmp/site/agents/sonar.sh], min_radius: 1, max_radius: 6}
detect_every: 1s
battery: {source: ina2xx, device: /tmp/site/hwmon, capacity_mah: 2000}
position: {source: gpsd, address: "127.0.0.1:12947", average: 1s, origin: {lat: 47.37, lon: 8.54}}
energy: {a: 0.1, b: 0.5, c: 3}

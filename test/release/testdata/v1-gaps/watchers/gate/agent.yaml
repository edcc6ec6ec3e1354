version: 1
broker: mqtts://127.0.0.1:18883
key: /tmp/site/keys/gate.key
state: /tmp/site/watchers/gate/state
sonars:
  - {driver: exec, command: [/bin/sh, /tmp/site/agents/sonar.sh], min_radius: 1, max_radius: 6}
detect_every: 2s
position: {x: 3, y: 4}

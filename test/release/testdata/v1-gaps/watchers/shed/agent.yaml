version: 1
broker: mqtts://127.0.0.1:18883
key: /tmp/site/keys/shed.key
state: /tmp/site/watchers/shed/state
virtual_sonar: true
position: {x: 9, y: 3}

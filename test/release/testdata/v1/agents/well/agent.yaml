version: 1
broker: mqtts://127.0.0.1:18883
key: /tmp/site/keys/well.key
state: /tmp/site/agents/well/state
virtual_sonar: true
position: {x: 6, y: 7}

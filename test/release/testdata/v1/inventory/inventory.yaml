version: 1
broker: mqtts://localhost:8883
nodes: nodes.csv
defaults:
  sonars:
    - {driver: srf, model: srf08, device: /dev/i2c-1}
  battery: {source: ina2xx, capacity_mah: 10000, shunt_ohms: 0.1}
hosts:
  - {id: gate, ssh: pi@127.0.0.1}
  - id: shed
    ssh: ssh://pi@127.0.0.1:2222
    sonars:
      - {driver: ping1d, device: /dev/ttyUSB0}
    deep_sleep: {halt: [systemctl, poweroff], lead: 2m}
  - {id: well, ssh: localhost, virtual_sonar: true, position: {x: 6, y: 7}}

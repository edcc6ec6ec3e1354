# Five boards for saraband deploy, check and run; docs/boards.md explains each key.
version: 1
broker: mqtts://base.local:8883
nodes: run.yaml

# An SRF10's beam is 72° wide and an SRF08's 55°. Headings are clockwise from north (+y).
hosts:
  - id: gate
    ssh: pi@gate.local
    sonars:
      - {driver: srf, model: srf08, device: /dev/i2c-1, heading: 20}
      - {driver: srf, model: srf08, device: /dev/i2c-1, address: 0x71, heading: 70}
  - id: shed
    ssh: pi@shed.local
    sonars:
      - {driver: srf, model: srf08, device: /dev/i2c-1, heading: 285}
      - {driver: srf, model: srf08, device: /dev/i2c-1, address: 0x71, heading: 335}
  - id: pond
    ssh: ssh://root@pond.local:2222
    sonars:
      - {driver: ping1d, device: /dev/ttyUSB0, heading: 95}
  - id: oak
    ssh: oak # a Host of ~/.ssh/config, which may have a ProxyJump
    sonars:
      # A MaxSonar has no published width, so measure your own.
      - {driver: maxsonar, model: lv, device: /dev/serial0, gpio_chip: pinctrl-bcm2711, gpio_line: 17, heading: 185, beam_width: 30}
  - id: well # five beams that abut make a full circle
    ssh: pi@well.local
    sonars:
      - {driver: srf, model: srf10, device: /dev/i2c-1, heading: 0}
      - {driver: srf, model: srf10, device: /dev/i2c-1, address: 0x71, heading: 72}
      - {driver: srf, model: srf10, device: /dev/i2c-1, address: 0x72, heading: 144}
      - {driver: srf, model: srf10, device: /dev/i2c-1, address: 0x73, heading: 216}
      - {driver: srf, model: srf10, device: /dev/i2c-1, address: 0x74, heading: 288}

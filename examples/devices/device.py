#!/usr/bin/python3
"""A plain device, with paho-mqtt. Usage: device.py KEYFILE HOST PORT X Y"""

import json
import queue
import signal
import ssl
import sys

import paho.mqtt.client as mqtt


def set_sonar(radius: float) -> float:
    """Drive your sonar here, and return the radius that it took. 0 is off."""
    print(f"sonar: {radius} m", flush=True)
    return radius


def charge() -> "float | None":
    """Return your gauge's mAh here. None leaves it to the run's energy model."""
    return None


def main(key_file: str, host: str, port: str, x: str, y: str) -> None:
    with open(key_file, encoding="utf-8") as file:
        key = json.load(file)
    root, node = f"saraband/{key['testbed']}", key["user"].removeprefix("node-")
    reports, commands = f"{root}/from/{node}/report", queue.SimpleQueue()

    def on_connect(client, _userdata, _flags, refusal):
        if refusal:
            print(mqtt.connack_string(refusal), file=sys.stderr)
            return
        client.subscribe([(f"{root}/to/{node}/set", 0), (f"{root}/to/{node}/ping", 0)])
        commands.put(b"{}")

    trust = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    trust.load_verify_locations(cadata=key["ca"])
    client = mqtt.Client()
    client.tls_set_context(trust)
    client.username_pw_set(key["user"], key["password"])
    client.will_set(reports, '{"online":false}')
    client.on_connect = on_connect
    client.on_message = lambda _client, _userdata, message: commands.put(message.payload)
    client.reconnect_delay_set(max_delay=5)
    client.connect_async(host, int(port))
    client.loop_start()

    seq, radius = 0, set_sonar(0)
    while True:
        try:
            command = json.loads(commands.get(timeout=15))
        except (queue.Empty, ValueError):
            command = {}  # The report below is then a heartbeat.
        if command.get("seq", 0) > seq:
            seq = command["seq"]
            if command.get("radius", radius) != radius:
                radius = set_sonar(command["radius"])
        report = {"seq": seq, "x": float(x), "y": float(y), "energy_mah": charge(), "radius": radius}
        client.publish(reports, json.dumps(report))


if __name__ == "__main__":
    if len(sys.argv) != 6:
        sys.exit(__doc__)
    for stop in signal.SIGINT, signal.SIGTERM:
        signal.signal(stop, lambda *_: sys.exit())
    try:
        main(*sys.argv[1:])
    finally:
        set_sonar(0)

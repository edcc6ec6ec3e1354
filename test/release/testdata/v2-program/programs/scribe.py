#!/usr/bin/env python3
"""Uses all of version 1 of the protocol, and copies each line to standard error: > to it, < from it."""
import json
import sys


def hear():
    line = sys.stdin.readline()
    if not line:
        sys.exit()
    sys.stderr.write("> " + line)
    return json.loads(line)


def say(**message):
    sys.stderr.write("< " + json.dumps(message) + "\n")
    print(json.dumps(message), flush=True)


while True:
    message = hear()
    if message["type"] == "round":
        for query in [
            dict(ask="neighbours", node=0),
            dict(ask="coverage"),
            dict(ask="coverage", plan=[6, 0, 0]),
            dict(ask="least", node=1, within=3),
            dict(ask="least", node=0, set={1: 4}),
        ]:
            say(**query)
            answer = hear()
        say(round=message["round"], radii=[answer["radius"], 4, 0], memo=[sum(message["memo"]) + 1])

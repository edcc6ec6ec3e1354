#!/usr/bin/env python3
"""Wakes nodes in a random order, at their offers, until the coverage target is met.

docs/own-policy.md has the protocol.
"""
import json
import random
import sys


def coverage(radii):
    print(json.dumps({"ask": "coverage", "plan": radii}), flush=True)
    return json.loads(sys.stdin.readline())["coverage"]


def plan(nodes, target, draw):
    places = draw.sample(range(len(nodes)), len(nodes))

    def first(count):
        return [node["offer"] if place < count else 0 for node, place in zip(nodes, places)]

    low, high = 0, len(nodes)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if coverage(first(middle)) >= target else (middle + 1, high)
    return first(low)


start = json.loads(sys.stdin.readline())
for line in sys.stdin:
    message = json.loads(line)
    if message["type"] == "round":
        draw = random.Random(f"{start['seed']} {message['round']}")  # a resumed run draws the same
        radii = plan(message["nodes"], start["coverage_target"], draw)
        print(json.dumps({"round": message["round"], "radii": radii}), flush=True)

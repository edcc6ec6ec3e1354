#!/usr/bin/env python3
"""Covers all that the living nodes can, and spares the emptiest batteries.

Every node starts at its offer. Emptiest first, each then shrinks to the least radius
that leaves no hole. docs/own-policy.md has the protocol.
"""
import json
import sys


def ask(**query):
    print(json.dumps(query), flush=True)
    return json.loads(sys.stdin.readline())


def plan(nodes):
    radii = [node["offer"] for node in nodes]  # the trial plan starts like this too
    change = {}
    for i in sorted(range(len(nodes)), key=lambda i: nodes[i]["charge_mah"]):
        if radii[i] > 0:
            radii[i] = ask(ask="least", node=i, set=change)["radius"]
            change = {i: radii[i]}
    return radii


for line in sys.stdin:
    message = json.loads(line)
    if message["type"] == "round":
        print(json.dumps({"round": message["round"], "radii": plan(message["nodes"])}), flush=True)

package main

import (
	"slices"
	"strings"
	"testing"
)

func TestCheckShowsWhatWasUnderstood(t *testing.T) {
	o := succeed(t, "check", write(t, "run.yaml", `
frame: {origin: {lat: 45, lon: 7}}
area: {outline: [[0, 0], [30, 0], [30, 30], [0, 30]], holes: [[[20, 20], [25, 20], [25, 25], [20, 25]]]}
nodes: [{id: a, x: 9, y: 9}, {id: b, x: 9, y: 9, class: fixed}, {id: c, x: 90, y: 9}, {id: spare}]`))
	for _, want := range []string{
		"3: 2 adjustable, 1 fixed", "1 with no position: spare", "2 nodes share 1 spot, so the field has 2 spots", " a, b\n",
		"875 m²", "1 polygon with 1 hole, 8 vertices", "latitude 45, longitude 7", "12.9", "out of reach from the start",
	} {
		contains(t, o.stdout, want)
	}
}

func TestCheckRoundsBeamsAsItsWarningsDo(t *testing.T) {
	contains(t, succeed(t, "check", "../../examples/boards/inventory.yaml").stdout, "sensing 8.3% to 29.1% of the circle")
}

func TestCheckSaysWhatTheEnergyGoesOn(t *testing.T) {
	// Either node covers the area, so one sleeps.
	const site = "area: 2x2\ndefaults: {class: fixed, capacity_mah: 20000}\nnodes: [{x: 1, y: 1}, {x: 1, y: 1.5}]\n"
	const futile = "Sleeping saves next to nothing on 2 nodes"
	for settings, wants := range map[string][]string{
		"energy: paper":                    {"1 awake and 1 asleep", "27.6 mAh a day", "goes on range", "constant draw 2.0%"},
		"energy: {board: zero-2w, b: 432}": {"6192.0 mAh a day", "sleepers 46.5%", "constant draw 7.0%", futile, "deep_sleep"},
		// The sleeper draws 72 mAh a day, and four times 1 mAh to boot and 117 mAh for an hour up.
		"energy: {board: zero-2w, b: 432, off: 72, boot: 1, lead: 1h}\ninterval: 6h": {
			"3856.0 mAh a day", "goes on boards that are awake", "wait for a round 12.2%", "sleepers 1.9%",
		},
		"energy: {board: zero-2w-switched, b: 432}\ninterval: 3m":       {futile, "Lengthen interval"},
		"energy: {board: zero-2w, b: 432, off: 2800}\nagents: external": {futile, "Cut their supply", "their own settings"},
	} {
		said := strings.Join(strings.Fields(succeed(t, "check", write(t, "run.yaml", site+settings)).stdout), " ")
		for _, want := range wants {
			contains(t, said, want)
		}
		if strings.Contains(said, futile) != slices.Contains(wants, futile) {
			t.Errorf("%s: %s", settings, said)
		}
	}
}

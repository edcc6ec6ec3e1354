package runfile

import (
	"fmt"
	"strings"
	"testing"

	"saraband/internal/input"
)

const faultyField = `area: 9x9
nodes: [{id: a, x: 1, y: 1}, {id: "007", x: 2, y: 2}, {id: "null", x: 3, y: 3}, {id: "<<", x: 4, y: 4}, {id: "b, c]", x: 5, y: 5}]
faults:
`

func TestFaultsRoundTrip(t *testing.T) {
	s := parse(t, faultyField+`
- {do: kill, nodes: 007, for: 36h}
- {at: 1d, do: Cut, nodes: ["null", "<<", "b, c]", a, a]}
- {at: 2d, do: kill, nodes: {awake: true, share: 0.1, within: {x: [-1, 1e-7], y: [0, 0]}}}
- {at: 2d, do: revive}
- {at: 3d, do: move, nodes: {count: 2}, to: {x: 0, y: 0}}
- {at: 3d, do: move, nodes: a, by: {y: -1.5}}
- {do: lose, messages: 0.25}
- {do: delay, latency: 1500ms}`)
	checkRoundTrip(t, s, t.TempDir())
	if again, err := Parse("x", append([]byte(`{"nodes": [{"id": "007", "x": 1, "y": 1}],`), parse(t, faultyField+
		"- {do: move, nodes: 007, by: {x: 1}}").Settings()[1:]...), Overrides{}); err != nil || again.Faults[0].By.X != 1 {
		t.Errorf("the settings do not load: %+v, %v", again, err)
	}
}

func TestBadFaultsAreNamedWithTheirLine(t *testing.T) {
	for item, want := range map[string]string{
		"{at: 1d}":                                 "say what the fault does",
		"{do: kil}":                                `"kil" is not known`,
		"{do: kill}":                               "say which nodes",
		"{do: kill, nodes: z}":                     `no node "z"`,
		"{do: kill, nodes: [a, 7]}":                `no node "7"`,
		"{do: lose, messages: 1, nodes: []}":       "the list is empty",
		"{do: kill, nodes: {share: 10}}":           "at most 1",
		"{do: kill, nodes: {count: 0}}":            "at least 1",
		"{do: kill, nodes: {count: 6}}":            "only 5 nodes",
		"{do: kill, nodes: {count: 1, share: 1}}":  "only one of",
		"{do: kill, nodes: {awake: true}}":         "before the first round",
		"{do: cut, nodes: {within: {x: [0, 1]}}}":  "lowest and the highest",
		"{do: kill, nodes: a, at: 400d}":           "must be from",
		"{do: kill, nodes: a, for: 0s}":            "must be from",
		"{do: kill, nodes: a, messages: 0.1}":      "does not apply to kill",
		"{do: revive, for: 1d}":                    "does not apply to revive",
		"{do: move, nodes: a}":                     "one of to and by",
		"{do: move, nodes: a, to: {x: 1}}":         "both x and y",
		"{do: move, nodes: a, to: {x: 1, y: 1e9}}": "must be within",
		"{do: lose}":                               "what share",
		"{do: lose, messages: 0}":                  "above 0",
		"{do: delay}":                              "needs a latency",
		"{do: delay, latency: 2h}":                 "needs a latency",
	} {
		_, err := Parse("site.yaml", []byte(faultyField+"- {do: revive}\n- "+item), Overrides{})
		if text := fmt.Sprint(err); !input.IsBad(err) || !strings.Contains(text, want) || !strings.Contains(text, "site.yaml:5") || strings.Contains(text, "\n") {
			t.Errorf("%s: got %v, want only %q", item, err, want)
		}
	}
}

func TestAFaultBetweenRoundsGivesAWarning(t *testing.T) {
	plan := faultyField + "- {at: 1h, for: 23h, do: kill, nodes: a}\n- {at: 1h, for: 24h, do: kill, nodes: a}\n"
	if got := parse(t, plan).Warnings; len(got) != 1 || !strings.Contains(got[0], "site.yaml:4") {
		t.Errorf("warnings: %q", got)
	}
	if got := parse(t, plan+"pace: 1s").Warnings; len(got) != 0 {
		t.Errorf("warnings with a pace: %q", got)
	}
}

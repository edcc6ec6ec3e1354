package runfile

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"saraband/field/energy"
)

func TestABoardAddsToTheSonarsAndSurvivesTheResolvedFile(t *testing.T) {
	for section, want := range map[string]energy.Model{
		"{board: zero-2w, b: 432, sleep: 10}":                   {B: 3312, Sleep: 2890},
		"{board: zero-2w-switched, b: 432, sleep: 10}":          {B: 3312, Sleep: 2890, Off: 49.6, Boot: 0.5278, Lead: 120},
		"{board: pi-5-halted, a: 1, c: 2, lead: 1.001s}":        {A: 1, B: 14400, C: 2, Sleep: 14400, Off: 48, Boot: 5.5556, Lead: 1.001},
		"{board: zero-2w-switched, off: 72, boot: 0, lead: 1m}": {B: 2880, Sleep: 2880, Off: 72, Lead: 60},
		"{b: 9, sleep: 5, off: 0}":                              {B: 9, Sleep: 5, Lead: 120},
	} {
		for _, form := range []string{"energy: %s", "devices: {adjustable: {energy: %s}}"} {
			s := parse(t, "area: 9x9\nnodes: {generate: 2}\nmax_skips: 7\n"+fmt.Sprintf(form, section))
			near := cmpopts.EquateApprox(0, 1e-4)
			draws := cmp.Transformer("draw", func(d energy.Draw) float64 { return float64(d) })
			charges := cmp.Transformer("charge", func(c energy.MilliampHours) float64 { return float64(c) })
			if diff := cmp.Diff(want, s.Nodes[0].Model, near, draws, charges); diff != "" || s.MaxSkips != 7 {
				t.Errorf("%s, with %d skips: %s", section, s.MaxSkips, diff)
			}
			checkRoundTrip(t, s, t.TempDir())
		}
	}
}

func TestBadDeepSleepIsRefused(t *testing.T) {
	for line, want := range map[string]string{
		"energy: {board: zero2w}":                "zero-2w",
		"energy: {board: zero-2w, boot: 1}":      "energy.off: boot and lead are for a board that powers off",
		"energy: {b: 9, off: 3}":                 "give that draw as sleep",
		"energy: {board: pi-5-halted, lead: 0s}": "energy.lead: it is the time to boot",
		"energy: {board: pi-5-halted, boot: -1}": "energy.boot: must be from 0",
		"max_skips: 1001":                        "max_skips: must be from 0 to 1000",
	} {
		_, err := Parse("site.yaml", []byte("area: 9x9\nnodes: {generate: 2}\n"+line), Overrides{})
		if got := fmt.Sprint(err); !strings.Contains(got, want) || !strings.Contains(got, "site.yaml:3") {
			t.Errorf("%s: got %s, want %q", line, got, want)
		}
	}
}

package agent

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/wire"
)

const hour wire.Millis = 3_600_000

// leased returns an agent at 3 m, whose day takes an hour. It draws 2 mAh a
// day for each metre, and its clock reads 1 h.
func leased(terms wire.Lease) *Agent {
	a, _ := newAgent(energy.Model{A: 2, C: 1})
	s := survey(1)
	s.Pace, s.Lease = hour, wire.Lease{For: hour, Off: terms.Off}
	a.Handle(time.Hour, s)
	a.Handle(time.Hour, &wire.Apply{Header: at(1, 1), Radius: 3, Lease: terms})
	return a
}

func radiusAt(a *Agent, now time.Duration) geom.Metres {
	a.Tick(now)
	return a.Status().Reading.Radius
}

func TestLeaseExpiryFallsBackAndTheLimitSwitchesOff(t *testing.T) {
	for name, c := range map[string]struct {
		terms wire.Lease
		want  [3]geom.Metres // just before 3 h, at 3 h, and at 6 h
	}{
		"full":        {wire.Lease{For: 2 * hour}, [3]geom.Metres{3, 6, 6}},
		"off":         {wire.Lease{For: 2 * hour, Off: true}, [3]geom.Metres{3, 0, 0}},
		"limit after": {wire.Lease{For: 2 * hour, Limit: 5 * hour}, [3]geom.Metres{3, 6, 0}},
		"limit first": {wire.Lease{For: 4 * hour, Limit: 2 * hour}, [3]geom.Metres{3, 0, 0}},
	} {
		a := leased(c.terms)
		if got := [3]geom.Metres{radiusAt(a, 3*time.Hour-1), radiusAt(a, 3*time.Hour), radiusAt(a, 6*time.Hour)}; got != c.want {
			t.Errorf("%s: radii are %v, want %v", name, got, c.want)
		}
	}
}

func TestFallbackUsesEnergy(t *testing.T) {
	a := leased(wire.Lease{For: 2 * hour})
	a.Tick(3 * time.Hour)
	// Two days at 3 m, and then one at 6 m.
	if got := a.Handle(4*time.Hour, survey(4)).(*wire.Telemetry); got.Charge != 100-2*6-12 {
		t.Errorf("the charge is %v", got.Charge)
	}
}

func TestASurveyNeverShortensALeaseAndAnEndCancelsIt(t *testing.T) {
	a := leased(wire.Lease{For: 5 * hour})
	a.Handle(2*time.Hour, survey(2))
	if a.Deadline() != 6*time.Hour {
		t.Errorf("the lease ends at %v", a.Deadline())
	}
	a.Handle(2*time.Hour, &wire.End{Header: at(2, 1)})
	if radiusAt(a, 9*time.Hour) != 0 {
		t.Error("the sonar came back on after the run's end")
	}
}

// stateV1 is a state file of format version 1, which every release must read.
const stateV1 = `{"version":1,"node":"n","clock":"boot-1","now_ns":5400000000000,` +
	`"latest":{"v":1,"run":"r","epoch":1,"round":1,"step":1,"incarnation":3},` +
	`"reading":{"x":1,"y":2,"energy_mah":50,"capacity_mah":200,"radius":3},` +
	`"account":{"elapsed_ns":0,"at_ns":3600000000000,"messages":4,"interval_ns":86400000000000,"pace_ns":3600000000000},` +
	`"lease":{"until_ns":10800000000000,"fallback_radius":6,"limit_ns":0}}`

func TestARestartKeepsPlanLeaseAndCharge(t *testing.T) {
	for name, c := range map[string]struct {
		clock         string
		now, deadline time.Duration
		radius        geom.Metres
	}{
		"same boot":       {"boot-1", 2 * time.Hour, 3 * time.Hour, 3},
		"after the lease": {"boot-1", 4 * time.Hour, never, 6},
		"rebooted":        {"boot-2", time.Minute, 91 * time.Minute, 3},
	} {
		a, _ := newAgent(energy.Model{A: 2, C: 1})
		if err := a.Restore(c.clock, c.now, []byte(stateV1)); err != nil {
			t.Fatal(err)
		}
		if s := a.Status(); s.Reading.Radius != c.radius || a.Deadline() != c.deadline || s.Incarnation != 7 {
			t.Errorf("%s: %+v until %v", name, s.Reading, a.Deadline())
		}
		if a.Handle(c.now, survey(1)) != nil {
			t.Errorf("%s: it obeyed a stale survey", name)
		}
		if got := a.Handle(c.now, survey(2)).(*wire.Telemetry); c.radius == 3 && got.Charge != 44 {
			t.Errorf("%s: the charge is %v, want its own count", name, got.Charge)
		}
	}
}

func TestTheStateFile(t *testing.T) {
	path, c := filepath.Join(t.TempDir(), "state.json"), clock{"boot", func() time.Duration { return 2 * time.Hour }}
	if err := leased(wire.Lease{For: 2 * hour}).save(path, c, 0); err != nil {
		t.Fatal(err)
	}
	a, _ := newAgent(energy.Paper())
	if err := a.load(path, c); err != nil || radiusAt(a, 2*time.Hour) != 3 {
		t.Errorf("%v, at %+v", err, a.Status().Reading)
	}
	for text, want := range map[string]string{
		`{"version":2}`: "format version 2", `{"version":1,"node":"m"}`: `node "m"`, stateV1[:40]: "damaged",
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := a.load(path, c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

package policy_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/planner/policy"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// constant is a policy that returns the same radii in every round.
type constant []geom.Metres

func (c constant) Plan(*policy.Field) []geom.Metres { return c }

// register adds p under a new name, so that a test can run more than once.
func register(t *testing.T, p policy.Policy) string {
	t.Helper()
	name := fmt.Sprint("test-", len(policy.Names()))
	if err := policy.Register(policy.Definition{Name: name, New: func(policy.Settings) policy.Policy { return p }}); err != nil {
		t.Fatal(err)
	}
	return name
}

func TestRegisterRejectsInvalidDefinitions(t *testing.T) {
	valid := func(policy.Settings) policy.Policy { return constant{} }
	taken := register(t, constant{})
	before := policy.Names()
	for _, c := range []struct {
		policy.Definition
		want string
	}{
		{policy.Definition{Name: taken, New: valid}, "is taken"},
		{policy.Definition{Name: policy.SARA, New: valid}, "is taken"},
		{policy.Definition{Name: "", New: valid}, "lower-case"},
		{policy.Definition{Name: "My Policy", New: valid}, "lower-case"},
		{policy.Definition{Name: strings.Repeat("a", 41), New: valid}, "up to 40"},
		{policy.Definition{Name: "mine"}, "New is nil"},
	} {
		if err := policy.Register(c.Definition); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("Register(%q) = %v, want an error with %q", c.Name, err, c.want)
		}
	}
	if after := policy.Names(); !slices.Equal(after, before) {
		t.Errorf("the names changed from %v to %v", before, after)
	}
}

func TestLookup(t *testing.T) {
	own := register(t, constant{})
	for name, want := range map[string]string{own: own, "": policy.SARA, "hold": policy.Hold} {
		if d, err := policy.Lookup(name); err != nil || d.Name != want {
			t.Errorf("Lookup(%q) = %q, %v; want %q", name, d.Name, err, want)
		}
	}
	if _, err := policy.Lookup("hodl"); err == nil || !strings.Contains(err.Error(), own) {
		t.Errorf("Lookup(hodl) = %v, want an error that lists %s", err, own)
	}
}

// simulate runs one round of p on two nodes whose radii span 2 to 6 m, and
// returns the radii that they confirmed.
func simulate(t *testing.T, p policy.Policy) (radii []geom.Metres, end history.End) {
	t.Helper()
	const runFile = `{version: 1, rounds: 1, area: 4x4, defaults: {min_radius: 2, max_radius: 6},
  nodes: [{id: a, x: 1, y: 2}, {id: b, x: 3, y: 2}]}`
	spec, err := runfile.Parse("run.yaml", []byte(runFile), runfile.Overrides{Policy: register(t, p)})
	if err != nil {
		t.Fatal(err)
	}
	end = testbed.Simulate(t.Context(), spec, func(r *history.Round) {
		for _, n := range r.Nodes {
			radii = append(radii, n.Radius)
		}
	})
	return radii, end
}

func TestAnUnusablePolicyFailsTheRun(t *testing.T) {
	for want, p := range map[string]policy.Policy{
		"0 radii for 2 nodes":  constant(nil),
		"1 radius for 2 nodes": constant{4},
		"3 radii for 2 nodes":  constant{4, 4, 4},
		"New returned nil":     nil,
	} {
		if radii, end := simulate(t, p); radii != nil || end.Status != history.Failed || !strings.Contains(end.Reason, want) {
			t.Errorf("radii %v and end %+v, want no round and a failure with %q", radii, end, want)
		}
	}
}

func TestARadiusOutOfRangeIsClamped(t *testing.T) {
	for _, c := range []struct{ planned, want float64 }{
		{7, 6}, {math.Inf(1), 6}, {0.5, 2}, {-1, 0}, {math.Inf(-1), 0}, {math.NaN(), 0},
	} {
		radii, end := simulate(t, constant{geom.Metres(c.planned), 4})
		if want := []geom.Metres{geom.Metres(c.want), 4}; !slices.Equal(radii, want) || end.Status != history.Finished {
			t.Errorf("a plan of %v m gave radii %v and end %+v, want %v", c.planned, radii, end, want)
		}
	}
}

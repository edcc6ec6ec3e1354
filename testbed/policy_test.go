package testbed

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/planner/policy"
)

type planFunc func(*policy.Field) []geom.Metres

func (f planFunc) Plan(field *policy.Field) []geom.Metres { return f(field) }

func TestAnUnknownPolicyIsAnError(t *testing.T) {
	spec, dir := faulty(t, twoPosts), filepath.Join(t.TempDir(), "run")
	spec.Policy = "hodl"
	const want = `policy "hodl" is not known; use one of sara, hold`
	if _, err := Run(t.Context(), spec, Options{Out: dir}); !input.IsBad(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("Run: %v", err)
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("the run left a folder")
	}
	end := Simulate(t.Context(), spec, func(*history.Round) { t.Error("a round was planned") })
	if end.Status != history.Failed || !strings.Contains(end.Reason, want) {
		t.Errorf("Simulate: %+v", end)
	}
}

func TestAFaultyDefinitionIsRefused(t *testing.T) {
	valid := func(policy.Settings) policy.Policy { return planFunc((*policy.Field).Offers) }
	for want, d := range map[string]policy.Definition{
		"is taken": {Name: "hold", New: valid}, "lower-case": {Name: "My Policy", New: valid}, "New is nil": {Name: "mine"},
	} {
		if err := policy.Register(d); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

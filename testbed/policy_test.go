package testbed

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"saraband/field/history"
	"saraband/internal/input"
)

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

func TestSimulateNeedsNoCallback(t *testing.T) {
	if end := Simulate(t.Context(), faulty(t, twoPosts), nil); end.Status != history.Finished {
		t.Errorf("%+v", end)
	}
}

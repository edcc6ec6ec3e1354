package mqttnet

import (
	"context"
	"testing"

	"saraband/field/history"
	"saraband/planner"
	"saraband/testbed/internal/fault"
	"saraband/testbed/runfile"
)

// The station repeats a run's end to nodes that missed it. It must not repeat the
// End with which a fault plan kills one node.
func TestAKillIsNotTakenForTheEndOfTheRun(t *testing.T) {
	spec, err := runfile.Parse("run.yaml", []byte(`{area: 4x4, nodes: [{id: a, x: 2, y: 2}, {id: b, x: 2, y: 2}],
		timeouts: {step: 200ms}, faults: [{at: 1d, do: kill, nodes: a}]}`), runfile.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	station, err := Open(t.Context(), Config{})
	if err != nil {
		t.Fatal(err)
	}
	defer station.Close()
	net, err := station.Join(t.Context(), spec, JoinOptions{Run: "run"})
	if err != nil {
		t.Fatal(err)
	}
	defer net.Close()

	ctx, suspend := context.WithCancelCause(t.Context())
	defer suspend(nil)
	run := history.Run{ID: "run", Policy: spec.Policy, Interval: spec.Interval, Area: spec.Area, Nodes: spec.Nodes}
	cfg := planner.Config{Run: run, SARA: spec.SARA, Epoch: net.Epoch, Resend: spec.Timeouts.Resend, StepTimeout: spec.Timeouts.Step}
	fault.Run(ctx, spec, cfg, net, func(r *history.Round) error {
		if r.Census().Lost == 1 {
			suspend(planner.ErrSuspended)
		}
		return nil
	})
	if end := station.ended.Load(); end == nil || end.Run != "" {
		t.Errorf("the station would repeat %+v", end)
	}
}

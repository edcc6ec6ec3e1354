package progress

import (
	"strings"
	"testing"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field/history"
)

func TestAChangeOfConfirmationIsNeverSkipped(t *testing.T) {
	var out strings.Builder
	run, tally, show := &api.Run{State: api.Running, RealTime: true}, api.NewTally(0.9), New(&out).Run()
	since := time.Date(2030, 1, 2, 3, 4, 5, 0, time.Local)
	for _, step := range []func(){
		func() { tally.Observe(&history.Round{Number: 1, Coverage: 1}) },
		func() { tally.Extend(history.Checkpoint{Elapsed: time.Minute, Coverage: 1}) },
		func() { tally.Extend(history.Checkpoint{Elapsed: time.Hour, At: since, Cause: history.NoAnswer}) },
		func() { tally.Observe(&history.Round{Number: 2, Start: time.Hour, At: since, Gap: history.NoAnswer}) },
		func() { tally.Observe(&history.Round{Number: 3, Start: 2 * time.Hour, Coverage: 0.95}) },
		func() { tally.Extend(history.Checkpoint{Elapsed: 4 * time.Hour, At: since, Cause: history.RunStopped}) },
	} {
		step()
		tally.Fill(run)
		show(run)
	}
	want := "round 1: coverage 100%, 0 awake, 0 dead\n" +
		"round 1: unconfirmed since " + since.Format(time.RFC3339) + ": no node answers\n" +
		"round 3: coverage 95%, 0 awake, 0 dead\n"
	if out.String() != want || *run.TimeAtTarget != 0.75 {
		t.Errorf("got %q with %v at the target, want %q", &out, *run.TimeAtTarget, want)
	}
}

func TestTheBarFollowsWhatEndsTheRun(t *testing.T) {
	first, spent := &api.Round{Number: 1, Coverage: 1, Charge: 100}, &api.Round{Number: 20, Charge: 25}
	for name, c := range map[string]struct {
		run  api.Run
		want float64
	}{
		"virtual, with a limit":   {api.Run{MaxRounds: 20}, 1},
		"real time, with a limit": {api.Run{RealTime: true, MaxRounds: 10, MaxDays: 10, Days: 2.5}, 0.25},
		"real time, in an outage": {api.Run{RealTime: true}, 0.75},
		"until stopped":           {api.Run{RealTime: true, UntilStopped: true}, 0},
	} {
		c.run.First, c.run.Latest = first, spent
		if got := estimate(&c.run); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

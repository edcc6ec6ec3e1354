package progress

import (
	"cmp"
	"fmt"
	"time"

	"saraband/cmd/internal/cli/display"
	"saraband/cmd/internal/server/api"
)

// Rounds returns a function that shows each round's progress. A field's lifetime
// is not known in advance, so the bar follows whichever is furthest along: the
// round limit, the energy spent, or the fall of coverage towards the target.
func (m *Meter) Rounds(maxRounds int, target float64) func(*api.Round) {
	var first *api.Round
	var share float64
	return func(r *api.Round) {
		first = cmp.Or(first, r)
		if maxRounds > 0 {
			share = max(share, float64(r.Number)/float64(maxRounds))
		}
		if first.Charge > 0 {
			share = max(share, 1-float64(r.Charge/first.Charge))
		}
		if fall := first.Coverage - target; fall > 0.01 {
			share = max(share, (first.Coverage-r.Coverage)/fall)
		}
		text := fmt.Sprintf("round %d: coverage %.1f%%, %d awake, %d dead", r.Number, 100*r.Coverage, r.Awake, r.Dead)
		if r.Lost > 0 {
			text += fmt.Sprintf(", %d lost", r.Lost)
		}
		m.Show(share, text)
	}
}

// RemoteRun is [Meter.Rounds] for a run on a server. It also says what the run is waiting for.
func (m *Meter) RemoteRun(run *api.Run) func(*api.Run) {
	show := m.Rounds(run.MaxRounds, run.CoverageTarget)
	var lastNote string
	var shown int
	return func(run *api.Run) {
		var note string
		if run.State == api.Starting {
			note = display.Escape(run.Reason)
		} else if run.Ahead > 0 {
			note = "waiting behind " + display.Count(run.Ahead, "run")
		}
		if note != lastNote && note != "" {
			fmt.Fprintln(m, note)
		}
		lastNote = note
		for _, round := range []*api.Round{run.First, run.Latest} {
			if round != nil && round.Number > shown {
				show(round)
				shown = round.Number
			}
		}
	}
}

// Sweep returns a function that shows a sweep's progress and, after the first 2%,
// an estimate of the time left.
func (m *Meter) Sweep() func(done, runs int, share float64) {
	start := time.Now()
	return func(done, runs int, share float64) {
		text := fmt.Sprintf("%d of %s done", done, display.Count(runs, "run"))
		if left := time.Duration(float64(time.Since(start)) * (1 - share) / max(share, 1e-3)); share > 0.02 && left > time.Second {
			text += fmt.Sprintf(", about %v left", left.Round(time.Second))
		}
		m.Show(share, text)
	}
}

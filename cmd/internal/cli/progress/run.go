package progress

import (
	"cmp"
	"fmt"

	"saraband/cmd/internal/cli/display"
	"saraband/cmd/internal/server/api"
	"saraband/field/history"
	"saraband/internal/say"
)

// Run returns a function that shows a run's progress at each change, and says what
// the run is waiting for.
func (m *Meter) Run() func(*api.Run) {
	var lastNote, lastDoubt string
	var shown int // the number of a round
	var share float64
	return func(run *api.Run) {
		note := waitingFor(run)
		if note != lastNote && note != "" {
			fmt.Fprintln(m, note)
		}
		lastNote = note
		// A run's last checkpoint comes just before its end, and is no cause for alarm.
		ending := run.State == api.Running && run.UnconfirmedCause == history.RunStopped
		if run.Latest == nil || ending || run.State.Over() && shown > 0 {
			return
		}
		if run.RealTime {
			share = 0 // its coverage can recover, so the bar can go back
		}
		share = max(share, estimate(run))

		doubt := display.Unconfirmed(run)
		changed := doubt != lastDoubt
		if changed {
			m.hurry()
		}
		switch {
		case !changed && run.Latest.Number == shown && m.bar == nil: // it would repeat a line
		case doubt != "":
			m.Show(share, fmt.Sprintf("round %d: %s", run.Latest.Number, doubt))
		default:
			if shown == 0 && run.First != nil && !run.RealTime {
				m.Show(0, describe(run.First)) // a fast run is far along by its first report
			}
			m.Show(share, describe(run.Latest))
		}
		lastDoubt, shown = doubt, run.Latest.Number
	}
}

func waitingFor(run *api.Run) string {
	switch {
	case run.State == api.Starting:
		return display.Escape(run.Reason)
	case run.Ahead > 0:
		return "waiting behind " + say.Count(run.Ahead, "run")
	}
	return ""
}

func describe(r *api.Round) string {
	text := fmt.Sprintf("round %d: coverage %s, %d awake, %d dead", r.Number, say.Share(r.Coverage), r.Awake, r.Dead)
	if r.Lost > 0 {
		text += fmt.Sprintf(", %d lost", r.Lost)
	}
	return text
}

// estimate returns the share of a run that is done. A field's lifetime is not known
// in advance, so it is whichever is furthest along: the round limit, the energy
// spent, or the fall of coverage towards the target.
func estimate(run *api.Run) (share float64) {
	first, latest := cmp.Or(run.First, run.Latest), run.Latest
	switch {
	case run.MaxDays > 0:
		return run.Days / run.MaxDays // a real-time run can have more rounds than intervals
	case run.MaxRounds > 0:
		share = float64(latest.Number) / float64(run.MaxRounds)
	}
	if run.UntilStopped {
		return share
	}
	if first.Charge > 0 {
		share = max(share, 1-float64(latest.Charge/first.Charge))
	}
	fall := first.Coverage - run.CoverageTarget
	if fall > 0.01 && !run.RealTime { // real nodes come back, so a fall says little
		share = max(share, (first.Coverage-latest.Coverage)/fall)
	}
	return share
}

// Package progress shows how a long job is going: as a bar on a terminal, and
// as occasional lines anywhere else.
package progress

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"saraband/cmd/internal/cli/display"
	"saraband/cmd/internal/server/api"
)

const (
	barSteps       = 1000
	redrawInterval = 100 * time.Millisecond
	minLineGap     = 2 * time.Second // between lines; it doubles up to maxLineGap
	maxLineGap     = time.Minute
)

// A Meter shows one job's progress. It is also a writer, for logs that must not
// overwrite the bar. It is safe for concurrent use.
type Meter struct {
	mu   sync.Mutex
	out  io.Writer
	bar  *progressbar.ProgressBar // nil unless out is a terminal
	gap  time.Duration
	next time.Time // before which nothing more is shown
}

// New returns a meter that writes to out.
func New(out io.Writer) *Meter {
	m := &Meter{out: out, gap: minLineGap}
	if f, ok := out.(*os.File); ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" {
		m.gap = redrawInterval
		m.bar = progressbar.NewOptions(barSteps,
			progressbar.OptionSetWriter(out),
			progressbar.OptionSetWidth(16),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd())
	}
	return m
}

// Show reports that a fraction of the job, from 0 to 1, is done.
func (m *Meter) Show(share float64, text string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	now := time.Now()
	if now.Before(m.next) {
		return
	}
	m.next = now.Add(m.gap)
	if m.bar == nil {
		m.gap = min(2*m.gap, maxLineGap)
		fmt.Fprintln(m.out, text)
		return
	}
	// A full bar could not be drawn again. Errors in showing progress are ignored.
	_ = m.bar.Set(min(max(int(share*barSteps), 0), barSteps-1))
	m.bar.Describe(text)
}

// Write erases the bar and writes p. The next Show brings the bar back.
func (m *Meter) Write(p []byte) (int, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.bar != nil {
		_ = m.bar.Clear()
	}
	return m.out.Write(p)
}

// Clear erases the bar.
func (m *Meter) Clear() { _, _ = m.Write(nil) }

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

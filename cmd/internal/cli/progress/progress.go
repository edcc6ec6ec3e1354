// Package progress shows how a long job is going: as a bar on a terminal, and
// as occasional lines anywhere else.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"saraband/internal/say"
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

// hurry makes sure that the next Show is not skipped for coming too soon.
func (m *Meter) hurry() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.next = time.Time{}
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

// Sweep returns a function that shows a sweep's progress and, after the first 2%,
// an estimate of the time left.
func (m *Meter) Sweep() func(done, runs int, share float64) {
	start := time.Now()
	return func(done, runs int, share float64) {
		text := fmt.Sprintf("%d of %s done", done, say.Count(runs, "run"))
		if left := time.Duration(float64(time.Since(start)) * (1 - share) / max(share, 1e-3)); share > 0.02 && left > time.Second {
			text += fmt.Sprintf(", about %v left", say.Duration(left.Round(time.Second)))
		}
		m.Show(share, text)
	}
}

// Package progress shows how a long job is going: as a bar on a terminal, and
// as sparse lines anywhere else.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	notches  = 1000
	redraw   = 100 * time.Millisecond
	firstGap = 2 * time.Second // between lines; it doubles up to lastGap
	lastGap  = time.Minute
)

// A Meter shows one job's progress. It is also a writer, for logs that must not
// run into the bar. It is safe for concurrent use.
type Meter struct {
	mu   sync.Mutex
	out  io.Writer
	bar  *progressbar.ProgressBar // nil unless out is a terminal
	gap  time.Duration
	next time.Time // before which nothing more is shown
}

// New returns a meter that writes to out.
func New(out io.Writer) *Meter {
	m := &Meter{out: out, gap: firstGap}
	if f, ok := out.(*os.File); ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" {
		m.gap = redraw
		m.bar = progressbar.NewOptions(notches,
			progressbar.OptionSetWriter(out),
			progressbar.OptionSetWidth(16),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd())
	}
	return m
}

// Show says that a share of the job, from 0 to 1, is done.
func (m *Meter) Show(share float64, text string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	now := time.Now()
	if now.Before(m.next) {
		return
	}
	m.next = now.Add(m.gap)
	if m.bar == nil {
		m.gap = min(2*m.gap, lastGap)
		fmt.Fprintln(m.out, text)
		return
	}
	// A full bar could not be drawn again. Progress is not worth failing for.
	_ = m.bar.Set(min(max(int(share*notches), 0), notches-1))
	m.bar.Describe(text)
}

// Write takes the bar away and writes p. The next Show brings the bar back.
func (m *Meter) Write(p []byte) (int, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.bar != nil {
		_ = m.bar.Clear()
	}
	return m.out.Write(p)
}

// Clear takes the bar away.
func (m *Meter) Clear() { _, _ = m.Write(nil) }

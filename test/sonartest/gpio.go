package sonartest

import (
	"fmt"
	"sync"
	"syscall"
)

// GPIO is a chip whose lines are exclusive, and float once released.
type GPIO struct {
	Label string

	mu    sync.Mutex
	lines map[int]*line
}

// A Pin is a line that is held as an output.
type Pin = interface {
	SetValue(level int) error
	Close() error
}

// Floating is the level of a line that nobody holds.
const Floating = -1

type line struct {
	chip    *GPIO
	level   int
	changed func(level int)
}

// line returns a line, creating it if necessary. The caller must hold the lock.
func (g *GPIO) line(offset int) *line {
	if g.lines == nil {
		g.lines = map[int]*line{}
	}
	if g.lines[offset] == nil {
		g.lines[offset] = &line{chip: g, level: Floating, changed: func(int) {}}
	}
	return g.lines[offset]
}

// Output takes a line and drives it low.
func (g *GPIO) Output(label string, offset int) (Pin, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	switch l := g.line(offset); {
	case label != g.Label:
		return nil, fmt.Errorf("no GPIO chip has the label %s", label)
	case l.level != Floating:
		return nil, syscall.EBUSY
	default:
		l.level = 0
		l.changed(0)
		return l, nil
	}
}

// Level returns 0, 1 or [Floating].
func (g *GPIO) Level(offset int) int {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.line(offset).level
}

func (g *GPIO) watch(offset int, changed func(level int)) {
	g.mu.Lock()
	defer g.mu.Unlock()
	l := g.line(offset)
	l.changed = changed
	changed(l.level)
}

func (l *line) SetValue(level int) error {
	l.chip.mu.Lock()
	defer l.chip.mu.Unlock()
	if l.level == Floating {
		return syscall.EBADF
	}
	l.level = level
	l.changed(level)
	return nil
}

func (l *line) Close() error { return l.SetValue(Floating) }

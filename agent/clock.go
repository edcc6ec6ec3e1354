package agent

import (
	"crypto/rand"
	"time"
)

// A clock is monotonic. Two readings are comparable only if their clocks have the same name.
type clock struct {
	name string
	now  func() time.Duration
}

// processClock returns a clock that is valid only within this process.
func processClock() clock {
	origin := time.Now()
	return clock{rand.Text(), func() time.Duration { return time.Since(origin) }}
}

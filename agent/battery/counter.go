package battery

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"math/rand/v2"
	"sync"
	"time"

	"saraband/field/energy"
	"saraband/internal/statefile"
)

const (
	// sampleEvery is the mean pause between samples. The pauses are random, so
	// that they cannot fall in step with a sonar's pings.
	sampleEvery = 200 * time.Millisecond
	// saveEvery bounds what a power cut takes from the count, and spares flash.
	saveEvery = 5 * time.Minute

	countVersion = 1
)

// count is a stored format. It holds what is gone rather than what is left, so
// that the pack's size can be corrected later.
type count struct {
	Version int                  `json:"version"`
	Used    energy.MilliampHours `json:"used_mah"`
}

// A Counter is a battery whose charge is the sum of a measured current. It is
// safe for concurrent use.
type Counter struct {
	measuring
	meter    Meter
	capacity energy.MilliampHours
	file     string

	mu      sync.Mutex
	used    energy.MilliampHours
	lost    error // why the count is unknown, which only Reset mends
	failure error // of the latest sample
	current Milliamps
	at      time.Time // of the latest good sample
}

// NewCounter goes on with the count in a file. Without the file, the pack is
// taken to be full. With a damaged one, the level is unknown until a Reset.
func NewCounter(meter Meter, capacity energy.MilliampHours, file string) *Counter {
	c := &Counter{meter: meter, capacity: capacity, file: file}
	var saved count
	if err := statefile.Read(file, countVersion, &saved); err != nil && !errors.Is(err, fs.ErrNotExist) {
		c.lost = fmt.Errorf("%w; say what the pack holds with `saraband-agent recharged`", err)
	}
	c.used = max(saved.Used, 0)
	c.sample()
	return c
}

// Run counts until ctx ends, and saves the count now and then and at the end.
func (c *Counter) Run(ctx context.Context, log *slog.Logger) {
	for saved := time.Now(); ctx.Err() == nil; {
		select {
		case <-time.After(sampleEvery/2 + rand.N(sampleEvery)):
		case <-ctx.Done():
		}
		if c.sample(); ctx.Err() != nil || time.Since(saved) >= saveEvery {
			saved = time.Now()
			if err := c.Save(); err != nil {
				log.Error("the charge count is not saved, so a restart would overrate the battery", "error", err)
			}
		}
	}
}

// sample adds the charge since the last good sample, so that a gap is bridged
// by the mean of its two ends.
func (c *Counter) sample() {
	current, err := c.meter.Current()
	now := time.Now()
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.failure = err; err != nil {
		return
	}
	if !c.at.IsZero() {
		// A full pack takes no more, whatever flows.
		c.used = max(c.used+energy.MilliampHours(float64(c.current+current)/2*now.Sub(c.at).Hours()), 0)
	}
	c.current, c.at = current, now
}

// Level implements [Battery].
func (c *Counter) Level() (Level, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := errors.Join(c.lost, c.failure); err != nil {
		return Level{}, err
	}
	return Level{Charge: max(c.capacity-c.used, 0), Capacity: c.capacity, Measured: true}, nil
}

// Reset says what the pack holds now, and saves that.
func (c *Counter) Reset(charge energy.MilliampHours) error {
	c.mu.Lock()
	c.used, c.lost = max(c.capacity-charge, 0), nil
	c.mu.Unlock()
	return c.Save()
}

// Save writes the count to its file. It leaves alone one that it could not read.
func (c *Counter) Save() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.lost != nil {
		return c.lost
	}
	return statefile.Write(c.file, count{countVersion, c.used}, statefile.Public)
}

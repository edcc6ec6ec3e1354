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
	"saraband/internal/wait"
)

const (
	// sampleEvery is the mean time between samples. It is randomised so that sampling cannot
	// synchronise with a sonar's pings.
	sampleEvery = 200 * time.Millisecond
	// saveEvery limits how much of the count a power cut loses, while keeping flash wear low.
	saveEvery = 5 * time.Minute

	countVersion = 1
)

// count is a file format. It holds the charge used rather than the charge left, so that the pack's
// capacity can be corrected later.
type count struct {
	Version int                  `json:"version"`
	Used    energy.MilliampHours `json:"used_mah"`
}

// A Counter is a coulomb counter: a battery whose charge is found by integrating a measured
// current. It is safe for concurrent use.
type Counter struct {
	measuring
	meter    Meter
	capacity energy.MilliampHours
	file     string

	mu        sync.Mutex
	used      energy.MilliampHours
	loadErr   error // why the saved count could not be read; only Reset clears it
	sampleErr error // of the latest sample
	current   Milliamps
	at        time.Time // of the latest good sample
}

// NewCounter resumes from the count saved in file. If the file is missing, the pack is assumed to
// be full. If it is damaged, the level is unknown until [Counter.Reset].
func NewCounter(meter Meter, capacity energy.MilliampHours, file string) *Counter {
	c := &Counter{meter: meter, capacity: capacity, file: file}
	var saved count
	if err := statefile.Read(file, countVersion, &saved); err != nil && !errors.Is(err, fs.ErrNotExist) {
		c.loadErr = fmt.Errorf("%w; set the pack's charge with `saraband-agent recharged`", err)
	}
	c.used = max(saved.Used, 0)
	c.sample()
	return c
}

// Run samples the current until ctx ends. It saves the count periodically and at the end.
func (c *Counter) Run(ctx context.Context, log *slog.Logger) {
	for saved := time.Now(); ctx.Err() == nil; {
		_ = wait.Sleep(ctx, sampleEvery/2+rand.N(sampleEvery)) // if ctx ends, sample and save once more
		c.sample()
		if ctx.Err() != nil || time.Since(saved) >= saveEvery {
			saved = time.Now()
			if err := c.Save(); err != nil {
				log.Error("cannot save the charge count, so a restart would overestimate the battery", "error", err)
			}
		}
	}
}

// sample adds the charge used since the last good sample, by the trapezoidal rule.
func (c *Counter) sample() {
	current, err := c.meter.Current()
	now := time.Now()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.sampleErr = err
	if err != nil {
		return
	}
	if !c.at.IsZero() {
		// Charging a full pack adds nothing.
		c.used = max(c.used+energy.MilliampHours(float64(c.current+current)/2*now.Sub(c.at).Hours()), 0)
	}
	c.current, c.at = current, now
}

// Level implements [Battery].
func (c *Counter) Level() (Level, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := errors.Join(c.loadErr, c.sampleErr); err != nil {
		return Level{}, err
	}
	return Level{Charge: max(c.capacity-c.used, 0), Capacity: c.capacity, Measured: true}, nil
}

// Reset sets the pack's current charge, and saves it.
func (c *Counter) Reset(charge energy.MilliampHours) error {
	c.mu.Lock()
	c.used, c.loadErr = max(c.capacity-charge, 0), nil
	c.mu.Unlock()
	return c.Save()
}

// Save writes the count to its file, but never overwrites a file that could not be read.
func (c *Counter) Save() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.loadErr != nil {
		return c.loadErr
	}
	return statefile.Write(c.file, count{countVersion, c.used}, statefile.Public)
}

package agent

import (
	"slices"
	"time"

	"saraband/agent/sonar"
	"saraband/wire"
)

const (
	// defaultDetectEvery is the least time between two detections of one sonar.
	defaultDetectEvery = 5 * time.Second
	// mostDetections wait for the planner before the oldest are dropped: 14 hours
	// of one sonar that never stops seeing something.
	mostDetections = 10_000
)

// detections are the echoes that the planner has yet to acknowledge.
type detections struct {
	run     string
	waiting []detection
	seq     uint32                // of the last one taken
	quiet   map[int]time.Duration // until when each sonar's echoes are ignored
}

type detection struct {
	wire.Detection
	at time.Duration
}

// hear takes in an echo, and reports whether it became a detection. One does if
// it is within the radius, in a run, and not too soon after that sonar's last.
func (a *Agent) hear(now time.Duration, e sonar.Echo) bool {
	d := &a.detections
	within := a.reading.Radius > 0 && e.Distance >= 0 && e.Distance <= a.reading.Radius
	if !within || now < d.quiet[e.Sonar] {
		return false
	}
	if d.run != a.latest.Run {
		d.run, d.waiting, d.quiet = a.latest.Run, nil, map[int]time.Duration{}
	}
	if len(d.waiting) == mostDetections {
		d.waiting = d.waiting[1:] // the gap in seq shows it
	}
	d.seq++
	d.quiet[e.Sonar] = now + a.cfg.DetectEvery
	d.waiting = append(d.waiting, detection{wire.Detection{Seq: d.seq, Round: a.planned, Sonar: e.Sonar, Distance: e.Distance}, now})
	return true
}

// unstored returns the oldest detections that wait for the planner, or nil if none does.
func (a *Agent) unstored(now time.Duration) *wire.Detections {
	d := &a.detections
	if len(d.waiting) == 0 {
		return nil
	}
	batch := &wire.Detections{Header: wire.Header{Version: wire.Version, Run: d.run, Incarnation: a.cfg.Incarnation}}
	for _, one := range d.waiting[:min(len(d.waiting), wire.MaxDetections)] {
		one.Age = wire.ToMillis(now - one.at)
		batch.Items = append(batch.Items, one.Detection)
	}
	return batch
}

// acknowledge forgets what the planner has stored.
func (a *Agent) acknowledge(c *wire.Stored) {
	if d := &a.detections; c.Run == d.run && c.Incarnation == a.cfg.Incarnation {
		d.waiting = slices.DeleteFunc(d.waiting, func(one detection) bool { return one.Seq <= c.Seq })
	}
}

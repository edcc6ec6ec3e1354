package agent

import (
	"slices"
	"time"

	"saraband/agent/sonar"
	"saraband/wire"
)

const (
	defaultDetectEvery = 5 * time.Second
	// maxQueuedDetections is the queue length at which the oldest are dropped: 14 hours of one
	// sonar that detects something all the time.
	maxQueuedDetections = 10_000
)

// detectionQueue holds the detections that the planner has not yet acknowledged.
type detectionQueue struct {
	run        string
	pending    []detection
	seq        uint32                // of the newest detection
	mutedUntil map[int]time.Duration // until when each sonar's echoes are ignored
}

type detection struct {
	wire.Detection
	at time.Duration
}

// recordEcho queues an echo as a detection, and reports whether it did. The echo must be within the
// radius, during a run, and at least DetectEvery after that sonar's last detection.
func (a *Agent) recordEcho(now time.Duration, e sonar.Echo) bool {
	d := &a.detections
	within := a.reading.Radius > 0 && e.Distance >= 0 && e.Distance <= a.reading.Radius
	if !within || now < d.mutedUntil[e.Sonar] {
		return false
	}
	if d.run != a.latest.Run {
		d.run, d.pending, d.mutedUntil = a.latest.Run, nil, map[int]time.Duration{}
	}
	if len(d.pending) == maxQueuedDetections {
		d.pending = d.pending[1:] // the planner sees the loss as a gap in seq
	}
	d.seq++
	d.mutedUntil[e.Sonar] = now + a.cfg.DetectEvery
	d.pending = append(d.pending, detection{wire.Detection{Seq: d.seq, Round: a.planned, Sonar: e.Sonar, Distance: e.Distance}, now})
	return true
}

// pendingDetections returns a batch of the oldest queued detections, or nil if there are none.
func (a *Agent) pendingDetections(now time.Duration) *wire.Detections {
	d := &a.detections
	if len(d.pending) == 0 {
		return nil
	}
	batch := &wire.Detections{Header: wire.Header{Version: wire.Version, Run: d.run, Incarnation: a.cfg.Incarnation}}
	for _, one := range d.pending[:min(len(d.pending), wire.MaxDetections)] {
		one.Age = wire.ToMillis(now - one.at)
		batch.Items = append(batch.Items, one.Detection)
	}
	return batch
}

// acknowledge drops the detections that the planner has stored.
func (a *Agent) acknowledge(c *wire.Stored) {
	if d := &a.detections; c.Run == d.run && c.Incarnation == a.cfg.Incarnation {
		d.pending = slices.DeleteFunc(d.pending, func(one detection) bool { return one.Seq <= c.Seq })
	}
}

package agent

import (
	"slices"
	"time"

	"saraband/agent/sonar"
	"saraband/field/geom"
	"saraband/wire"
)

const (
	defaultDetectEvery = 5 * time.Second
	// maxQueuedDetections is the queue length at which the oldest are dropped: 14 hours of one
	// sonar that detects something all the time.
	maxQueuedDetections = 10_000
	// maxDowntime is the longest time between two boots that the wall clock is believed about.
	// A longer one means that the clock was not set at one of them.
	maxDowntime = 366 * 24 * time.Hour
)

// detectionQueue holds the detections that no planner has acknowledged, oldest first. They may be
// of several runs and incarnations.
type detectionQueue struct {
	pending    []detection
	boots      []*boot               // the earlier ones, in order
	seq        uint32                // of this incarnation's newest detection
	mutedUntil map[int]time.Duration // until when each sonar's echoes are ignored
}

// detectionID identifies a detection of this node, however often it is sent.
type detectionID struct {
	Run         string           `json:"run"`
	Incarnation wire.Incarnation `json:"incarnation"`
	Seq         uint32           `json:"seq"`
}

// sameSeries reports whether one message can carry both detections.
func (id detectionID) sameSeries(other detectionID) bool {
	return id.Run == other.Run && id.Incarnation == other.Incarnation
}

// A detection is a queued echo. Its JSON is a file format.
type detection struct {
	detectionID
	Round    int           `json:"round"`
	Sonar    int           `json:"sonar"`
	Distance geom.Metres   `json:"distance"`
	At       time.Duration `json:"at_ns"` // on the steady clock of its boot
	Intruder int           `json:"intruder,omitempty"`
	Elapsed  wire.Millis   `json:"elapsed_ms,omitempty"`

	boot  *boot // nil for the present one
	saved bool  // it is in the backlog file
}

// A boot is the last known reading of a steady clock, with the wall clock's at that moment.
type boot struct {
	Clock string        `json:"clock"`
	Now   time.Duration `json:"now_ns"`
	Wall  time.Time     `json:"wall"`
}

// recordEcho queues an echo as a detection, and reports whether it did. The echo must be within the
// radius, during a run, and at least DetectEvery after that sonar's last detection.
func (a *Agent) recordEcho(now time.Duration, e sonar.Echo) bool {
	q := &a.detections
	within := a.reading.Radius > 0 && e.Distance >= 0 && e.Distance <= a.reading.Radius
	if !within || now < q.mutedUntil[e.Sonar] {
		return false
	}
	if q.mutedUntil == nil {
		q.mutedUntil = map[int]time.Duration{}
	}
	q.seq++
	q.mutedUntil[e.Sonar] = now + a.cfg.DetectEvery
	round := min(a.planned, a.latest.Round) // until a run's first plan, the one in force is another run's
	q.add(detection{detectionID: detectionID{a.latest.Run, a.cfg.Incarnation, q.seq}, Round: round, Sonar: e.Sonar, Distance: e.Distance, At: now})
	return true
}

func (q *detectionQueue) add(d detection) {
	if len(q.pending) == maxQueuedDetections {
		q.pending = q.pending[1:] // the planner sees the loss as a gap in seq
	}
	q.pending = append(q.pending, d)
}

// runs lists the runs that have detections queued.
func (q *detectionQueue) runs() (runs []string) {
	for i := range q.pending {
		if run := q.pending[i].Run; !slices.Contains(runs, run) {
			runs = append(runs, run)
		}
	}
	return runs
}

// batch returns a run's oldest queued detections, under the incarnation that heard them, or nil if
// there are none.
func (q *detectionQueue) batch(run string, now time.Duration, wall time.Time) *wire.Detections {
	start := slices.IndexFunc(q.pending, func(d detection) bool { return d.Run == run })
	if start < 0 {
		return nil
	}
	first := q.pending[start]
	batch := &wire.Detections{Header: wire.Header{Version: wire.Version, Run: run, Incarnation: first.Incarnation}}
	for _, d := range q.pending[start:] {
		if len(batch.Items) == wire.MaxDetections {
			break
		}
		if d.sameSeries(first.detectionID) {
			age := wire.ToMillis(q.age(d, now, wall))
			batch.Items = append(batch.Items, wire.Detection{
				Seq: d.Seq, Round: d.Round, Sonar: d.Sonar, Distance: d.Distance, Age: age, Intruder: d.Intruder, Elapsed: d.Elapsed,
			})
		}
	}
	return batch
}

// age returns how long ago a detection was heard. The steady clocks miss the time between boots,
// and so give the least that the age can be. The wall clock is used if it agrees with that. It is
// consulted at each sending, since a board without an RTC sets it some time after booting.
func (q *detectionQueue) age(d detection, now time.Duration, wall time.Time) time.Duration {
	if d.boot == nil {
		return max(now-d.At, 0)
	}
	sinceBoot := now // each steady clock starts at zero
	for _, later := range q.boots[slices.Index(q.boots, d.boot)+1:] {
		sinceBoot += later.Now
	}
	if byWall := wall.Sub(d.boot.Wall); byWall > sinceBoot && byWall-sinceBoot <= maxDowntime {
		sinceBoot = byWall
	}
	return max(d.boot.Now-d.At+sinceBoot, 0)
}

// drop removes the detections of a series up to last. It reports whether there were any, and
// whether any of them is in the backlog file.
func (q *detectionQueue) drop(last detectionID) (dropped, saved bool) {
	q.pending = slices.DeleteFunc(q.pending, func(d detection) bool {
		stored := d.sameSeries(last) && d.Seq <= last.Seq
		dropped, saved = dropped || stored, saved || stored && d.saved
		return stored
	})
	return dropped, saved
}

// acknowledge drops the detections that the planner has stored.
func (a *Agent) acknowledge(c *wire.Stored) { a.detections.drop(lastStored(c)) }

func lastStored(c *wire.Stored) detectionID { return detectionID{c.Run, c.Incarnation, c.Seq} }

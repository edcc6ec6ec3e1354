package agent

import (
	"slices"
	"time"

	"saraband/field/geom"
	"saraband/wire"
)

// activityLog records when the sonar was sensing, so that the planner can settle a gap. It is
// never acknowledged: it keeps the latest spans, and the planner takes those that it needs.
// Unless the run is in real time, it has only the changes since the last plan, for [Agent.watch].
type activityLog struct {
	Since  wire.Millis `json:"since_ms"` // see [wire.Activity]
	Spans  []wire.Span `json:"spans,omitempty"`
	Until  wire.Millis `json:"until_ms"`         // up to which it is written
	Broken bool        `json:"broken,omitempty"` // the sonar is set, but does not sense

	// Boot is set from a reboot until the next survey. It is the field time of the reboot if the
	// downtime had no length, and the spans from then on are too early by that downtime.
	Boot *wire.Millis `json:"boot_ms,omitempty"`
	// Incomplete says that spans before Boot were dropped.
	Incomplete bool `json:"incomplete,omitempty"`
}

// add notes the radius that the sonar has had since the last call.
func (l *activityLog) add(until time.Duration, radius geom.Metres) {
	s := wire.Span{From: l.Until, To: max(wire.ToMillis(until), l.Until), Radius: radius}
	l.Until = s.To
	last := len(l.Spans) - 1
	switch {
	case s.Radius == 0 || s.From == s.To || l.Broken:
	case last >= 0 && l.Spans[last].To == s.From && l.Spans[last].Radius == s.Radius && l.unplaced(l.Spans[last]) == l.unplaced(s):
		l.Spans[last].To = s.To
	case len(l.Spans) < wire.MaxSpans:
		l.Spans = append(l.Spans, s)
	default:
		l.Since = max(l.Since, l.Spans[0].To)
		l.Spans = append(slices.Delete(l.Spans, 0, 1), s)
	}
}

func (l *activityLog) unplaced(s wire.Span) bool { return l.Boot != nil && s.From >= *l.Boot }

// reboot notes a downtime of unknown length. What happened between two of those cannot be placed
// in time, and is dropped.
func (l *activityLog) reboot() {
	l.Spans = slices.DeleteFunc(l.Spans, l.unplaced)
	l.Incomplete, l.Boot = l.Boot != nil, new(l.Until)
}

// place moves the spans since the reboot to their time, once the downtime is known.
func (l *activityLog) place(downtime wire.Millis) {
	for i, s := range l.Spans {
		if l.unplaced(s) {
			l.Spans[i].From, l.Spans[i].To = s.From+downtime, s.To+downtime
		}
	}
	if l.Incomplete && l.Boot != nil {
		l.Since = *l.Boot + downtime
	}
	l.Until += downtime
	l.Boot, l.Incomplete = nil, false
}

// report returns the log in the planner's time, of which the log's own is ahead by lead.
func (l *activityLog) report(lead wire.Millis) *wire.Activity {
	activity := &wire.Activity{Since: max(l.Since-lead, 0), Spans: []wire.Span{}}
	for _, s := range l.Spans {
		if s.To > lead {
			activity.Spans = append(activity.Spans, wire.Span{From: max(s.From-lead, 0), To: s.To - lead, Radius: s.Radius})
		}
	}
	return activity
}

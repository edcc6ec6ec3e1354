package wire

import (
	"cmp"
	"fmt"

	"saraband/field/geom"
)

// MaxSpans is the most that an [Activity] holds.
const MaxSpans = 32

// Activity is an agent's record of when its sonar was sensing. Its times are field times.
type Activity struct {
	// Since is when the record became complete. From then on the sonar was off outside
	// the spans. Before, it may have sensed at other times too.
	Since Millis `json:"since_ms"`
	Spans []Span `json:"spans"` // oldest first; the last ends with the survey if the sonar is on
}

// Span is a stretch of field time in which a working sonar kept one radius, above zero.
type Span struct {
	From   Millis      `json:"from_ms"`
	To     Millis      `json:"to_ms"`
	Radius geom.Metres `json:"radius"`
}

func (a *Activity) validate() error {
	if len(a.Spans) > MaxSpans {
		return fmt.Errorf("activity has more than %d spans", MaxSpans)
	}
	err := within("since_ms", a.Since, 0, maxMillis)
	var previous Millis
	for _, s := range a.Spans {
		err = cmp.Or(err, within("from_ms", s.From, previous, maxMillis), within("to_ms", s.To, s.From, maxMillis), radius("radius", s.Radius))
		previous = s.To
	}
	return err
}

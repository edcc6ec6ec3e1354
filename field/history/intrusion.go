package history

import (
	"fmt"
	"time"

	"saraband/field"
	"saraband/internal/say"
)

// An Intrusion is the visit of one virtual intruder. Its times are field times.
type Intrusion struct {
	Intruder      int // from 1, in the order of entering
	Entered, Left time.Duration
	DetectedBy    field.NodeID  // the first to detect it; empty if none did
	Detected      time.Duration // when that was
}

// IntrusionTally sums up a run's intrusions. Its JSON is part of summary.json and of the API.
type IntrusionTally struct {
	Count         int     `json:"count"`
	Detected      int     `json:"detected"`
	ShareDetected float64 `json:"share_detected"`
	// The time from entering to the first detection, of those detected. Both are nil if none was.
	MeanSeconds *float64 `json:"mean_seconds_to_detection"`
	MaxSeconds  *float64 `json:"max_seconds_to_detection"`
}

// Observe counts the intrusions of the next round. It leaves earlier copies of the tally as they are.
func (t *IntrusionTally) Observe(r *Round) {
	for _, in := range r.Intrusions {
		t.Count++
		if in.DetectedBy != "" {
			t.Detected++
			took := (in.Detected - in.Entered).Seconds()
			mean, most := took, took
			if t.Detected > 1 {
				mean, most = *t.MeanSeconds+(took-*t.MeanSeconds)/float64(t.Detected), max(*t.MaxSeconds, took)
			}
			t.MeanSeconds, t.MaxSeconds = &mean, &most
		}
		t.ShareDetected = float64(t.Detected) / float64(t.Count)
	}
}

// Sentence puts the tally into words. It is empty if there was no intruder.
func (t IntrusionTally) Sentence() string {
	if t.Count == 0 {
		return ""
	}
	text := fmt.Sprintf("Intruders detected: %d of %d (%s)", t.Detected, t.Count, say.Share(t.ShareDetected))
	if t.MeanSeconds == nil || t.MaxSeconds == nil {
		return text + "."
	}
	return fmt.Sprintf("%s, after %.2f s on average and %.2f s at most.", text, *t.MeanSeconds, *t.MaxSeconds)
}

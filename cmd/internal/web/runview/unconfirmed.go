package runview

import (
	"cmp"
	"encoding/json"
	"time"

	"saraband/field/history"
)

// overdue is the age at which a checkpoint shows that its planner has stalled. One is due
// each minute. The SQL function open_gap allows the same time.
const overdue = 3 * time.Minute

// Unconfirmed says that the last round may not be what the field does now.
type Unconfirmed struct {
	Since    time.Time `json:"since"`
	Cause    string    `json:"cause"`    // in words
	Coverage float64   `json:"coverage"` // the share of the area that is still confirmed
}

// unconfirmed returns nil if the run has ended or its coverage is confirmed.
func (v *View) unconfirmed() *Unconfirmed {
	_, ended := v.source.End()
	c := v.checkpoint
	switch {
	case ended:
		return nil
	case v.killed || v.stalled():
		c.Cause, c.Coverage = history.PlannerDown, 0
	case c.Cause == "":
		return nil
	}
	return &Unconfirmed{Since: cmp.Or(c.At, v.run.StartedAt), Cause: c.Cause.Explain(), Coverage: c.Coverage}
}

// lacksPlanner reports whether the run has no end, and is read from a journal that nobody writes.
func (v *View) lacksPlanner() bool {
	_, ended := v.source.End()
	journal, ok := v.source.(interface{ HasWriter() bool })
	return ok && !ended && !journal.HasWriter()
}

// stalled reports whether checkpoints are due and have stopped. In a gap the checkpoint
// stays at the gap's start, and so says nothing about the planner.
func (v *View) stalled() bool {
	c := v.checkpoint
	inGap := c.Cause != "" && c.Cause != history.NodeDropped
	return len(v.rounds) > 0 && !inGap && time.Since(c.At) > overdue && inRealTime(v.run)
}

// inRealTime reports whether a run has external agents and a pace, and therefore checkpoints.
func inRealTime(run history.Run) bool {
	var settings struct{ Agents, Pace string }
	err := json.Unmarshal(run.Settings, &settings)
	return err == nil && settings.Agents == "external" && settings.Pace != "0s"
}

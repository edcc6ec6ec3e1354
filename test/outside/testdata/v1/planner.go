// Code generated from commit 63449d9. DO NOT EDIT.
// This file is frozen: if it stops compiling, mend the API.

package v1

import (
	"time"

	"saraband/planner"
)

// The constants, variables and functions of saraband/planner.
func _() {
	is[*error](&planner.ErrSuspended)
	historyRound, historyEnd = shape12(planner.Run)
}

func _(v *planner.Config) {
	historyRun = shape3(&v.Run)
	saraParams = shape3(&v.SARA)
	is[*int64](&v.Epoch)
	fieldNodeID = shape13(&v.Absent)
	is[*bool](&v.Open)
	historyRound = shape14(&v.Past)
	is[*time.Duration](&v.Downtime)
	is[*int](&v.Rounds)
	is[*time.Duration](&v.TimeLeft)
	is[*time.Duration](&v.RideOut)
	is[*time.Duration](&v.MaxUnwatched)
	is[*bool](&v.ReplanOnDeath)
	is[*time.Duration](&v.Pace)
	is[*time.Duration](&v.Grace)
	is[*bool](&v.FallbackOff)
	is[*time.Duration](&v.Resend)
	is[*time.Duration](&v.StepTimeout)
	is[*time.Duration](&v.Watch)
	_ = planner.Config{
		Run: v.Run, SARA: v.SARA, Epoch: v.Epoch, Absent: v.Absent,
		Open: v.Open, Past: v.Past, Downtime: v.Downtime, Rounds: v.Rounds,
		TimeLeft: v.TimeLeft, RideOut: v.RideOut, MaxUnwatched: v.MaxUnwatched, ReplanOnDeath: v.ReplanOnDeath,
		Pace: v.Pace, Grace: v.Grace, FallbackOff: v.FallbackOff, Resend: v.Resend,
		StepTimeout: v.StepTimeout, Watch: v.Watch,
	}
}

func _(v *planner.Network) {
	canCompare(v)
	is[func() time.Duration](value(v).Now)
	wireEnvelope = shape15(value(v).Receive)
	wireEnvelope = shape16(value(v).Send)
	is[func() bool](value(v).Shaky)
	*v = implementation3(wireEnvelope)
}

func _(v *planner.ParallelNetwork) {
	canCompare(v)
	wireEnvelope, wireBatch = shape17(value(v).FillAndSend)
	is[func() time.Duration](value(v).Now)
	wireEnvelope = shape15(value(v).Receive)
	wireEnvelope = shape16(value(v).Send)
	is[func() bool](value(v).Shaky)
	*v = implementation4(wireEnvelope, wireBatch)
}

package planner

import (
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/wire"
)

// member is what the planner knows of one node.
type member struct {
	node      field.Node
	telemetry wire.Telemetry // the latest; until there is one, the run file's figures

	// estimated is its charge at the round's start: as it reported, or else as the
	// energy model says.
	estimated   energy.Balance
	startCharge energy.MilliampHours // in its first telemetry
	messages    int                  // in this round, not counting repeats

	silent    bool // it missed a deadline and has not been heard since
	restarted bool // its agent has announced a new incarnation since the survey
	lost      bool // it takes no part in this round
	dead      bool // it offered nothing when last surveyed
	unfit     bool // its latest report was absurd
	ambiguous bool // see [geom.View]
	// dormantUntil is the field time before which it is powered down.
	dormantUntil time.Duration
	granted      int // how many rounds it may skip, if it powers down in this one
	learned      learnedHarvest
	failureRecord

	heardAt time.Duration // network time
	suspect bool          // its Last Will has arrived since it was last pinged
	trouble string        // why it needs the next round to start early

	asked   wire.Message // this step's command, until it is answered
	awaited bool
	obeyed  wire.Header // of its latest answer
	applied bool        // it has confirmed an Apply in this round
	fault   string      // why its sonar did not obey in this step

	tracking
	orders
	negotiation
	survey wire.Survey
	sun    wire.Harvest // of that survey
	apply  wire.Apply
}

// orders is what an operator's orders have made of a node.
type orders struct {
	override     history.Action        // see [history.Controls]
	confirmedOff bool                  // under that override, so its lease leaves it off
	recharged    *energy.MilliampHours // a charge that it has yet to take over
	held         geom.Metres           // its radius in a pause
	lastPlanned  geom.Metres           // its radius in the last planned round
}

// tracking is what only a run in real time knows of a node.
type tracking struct {
	lease      timeline         // what it does if it has heard nothing since it last took part
	leasedTo   wire.Incarnation // that took part; zero if that was under another planner
	announced  wire.Incarnation // in its latest status
	status     *wire.Status     // one that came during the round, and waits for its end
	reportedAt time.Duration    // the field time of its telemetry
	outSince   time.Duration    // the field time since which it is lost or dead, or never

	// If it is lost but heard, it starts no round before retryAt, in network time.
	retryAt, retryAfter time.Duration

	dropped     bool // it has not been heard since its Last Will
	covered     bool // its neighbours have grown over it in this round
	falseAlarms int  // times since the last scheduled round that it came back after that
}

func newMember(n field.Node) member {
	return member{node: n, estimated: energy.Balance{Charge: n.Charge}, tracking: tracking{outSince: never}, telemetry: wire.Telemetry{
		Reading:   wire.Reading{Point: n.Position, Charge: n.Charge, Capacity: n.Capacity},
		MinRadius: n.MinRadius,
		Model:     n.Model,
	}}
}

// acceptTelemetry refuses an offer that the survey did not allow.
func (mem *member) acceptTelemetry(t *wire.Telemetry) bool {
	if t.Offered > mem.node.MaxRadius {
		return false
	}
	if mem.startCharge == 0 {
		mem.startCharge = t.Charge
	}
	mem.telemetry, mem.estimated, mem.restarted, mem.status = *t, energy.Balance{Charge: t.Charge, Books: t.Books}, false, nil
	mem.reportedAt = mem.survey.Elapsed.Duration()
	return true
}

// row returns the node's line in the round's record.
func (mem *member) row(offered, confirmed geom.Metres) history.NodeRound {
	row := history.NodeRound{
		Node:          mem.node.ID,
		Position:      mem.telemetry.Point,
		State:         history.Asleep,
		Radius:        confirmed,
		MinRadius:     mem.telemetry.MinRadius,
		OfferedRadius: offered,
		Charge:        mem.estimated.Charge,
		Books:         mem.estimated.Books,
		Measured:      mem.telemetry.Measured && mem.messages > 0,
		Messages:      mem.messages,
	}
	switch {
	case mem.dead, mem.override == history.Retire && confirmed == 0:
		row.State = history.Dead
	case mem.lost:
		row.State = history.Lost
	case confirmed > 0:
		row.State = history.Awake
	}
	return row
}

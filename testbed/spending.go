package testbed

import (
	"context"
	"fmt"
	"time"

	"saraband/field/energy"
	"saraband/field/history"
	"saraband/field/walk"
	"saraband/planner/policy"
	"saraband/testbed/runfile"
)

// Spending is what a field draws under one plan, summed over its nodes, by purpose.
type Spending struct {
	history.Census
	Range energy.Draw // the part that grows with the radius
	// An awake node's constant draw is its board's as far as it would draw that asleep too,
	// and its sonars' beyond that.
	Sonars, Boards energy.Draw
	Sleepers       energy.Draw // idle, or powered off
	Boots          energy.Draw // and the time up before a round
	Messages       energy.Draw

	// These count the living nodes that save less than [LittleSaving] by sleeping, by cause.
	StayUp     int // they do not power off
	WakeOften  int // starting again takes most of what they draw
	DrawAnyway int // they draw too much while off

	// InsteadOf names the run's policy if that is a program. None is run, and the plan is SARA's.
	InsteadOf string
}

// LittleSaving is the share of a node's draw at its largest radius below which sleep hardly pays.
const LittleSaving = 0.25

// FirstSpending plans the run's first round in memory, without its faults, and returns what
// the run file's energy models draw under that plan.
func FirstSpending(ctx context.Context, spec *runfile.Spec) (Spending, error) {
	first := *spec
	first.Rounds, first.External, first.ReplanOnDeath, first.Faults, first.Intruders = 1, false, false, nil, walk.Intruders{}
	var s Spending
	if d, _ := policy.Lookup(spec.Policy); d.New == nil || d.Checksum != nil {
		first.Policy, s.InsteadOf = policy.SARA, spec.Policy
	}
	planned := false
	end := Simulate(ctx, &first, func(r *history.Round) {
		if planned {
			return
		}
		planned, s.Census = true, r.Census()
		for i := range r.Nodes {
			s.add(spec.Nodes[i].Model, &r.Nodes[i], spec.Interval)
		}
	})
	if !planned {
		return s, fmt.Errorf("no first round could be planned: %s", end.Reason)
	}
	return s, nil
}

func (s *Spending) add(m energy.Model, n *history.NodeRound, interval time.Duration) {
	if n.State != history.Awake && n.State != history.Asleep {
		return
	}
	s.Messages += energy.Draw(float64(m.PerMessage) * float64(n.Messages) / energy.Days(interval))

	asleep, boots := m.Sleep, energy.Draw(0)
	if m.PowersOff() && interval > 2*m.Lead.Duration() {
		asleep, boots = m.Off, energy.Draw(float64(m.Wake())/energy.Days(interval)/float64(1+n.Skips))
	}
	if n.State == history.Awake {
		board := min(m.Sleep, m.B)
		s.Range, s.Sonars, s.Boards = s.Range+m.Draw(n.Radius)-m.B, s.Sonars+m.B-board, s.Boards+board
	} else {
		s.Sleepers, s.Boots = s.Sleepers+asleep, s.Boots+boots
	}

	switch {
	case asleep+boots <= (1-LittleSaving)*m.Draw(n.OfferedRadius):
	case !m.PowersOff():
		s.StayUp++
	case boots > asleep || asleep > m.Off:
		s.WakeOften++
	default:
		s.DrawAnyway++
	}
}

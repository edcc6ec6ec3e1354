package planner

import (
	"slices"
	"time"

	"saraband/field"
	"saraband/field/geom"
	"saraband/field/history"
	"saraband/field/sara"
	"saraband/internal/cells"
	"saraband/internal/saranode"
	"saraband/planner/policy"
	"saraband/wire"
)

type phase int

const (
	idle    phase = iota // between rounds
	pinging              // between rounds, checking that nodes are alive
	probing              // a short survey before covering
	surveying
	covering // neighbours grow over a node whose connection dropped
	exchanging
	growing
	shrinking
	settling // storing the rounds of a gap
	ending
	done
)

// machine is the planner's side of the protocol. Its driver sets now, hands it
// what has arrived, calls tick, and has it flush its commands.
type machine struct {
	cfg      Config
	realTime bool          // field time follows the clock
	now      time.Duration // network time
	anchor   anchor
	epoch    int64 // rises whenever a round is surveyed again, so that its steps can restart
	phase    phase
	step     step
	link     link

	lastHeard time.Duration // network time of the latest message from any member
	bystander int           // the member last pinged to see whether the network works

	members   []member // in the order of their ids
	index     map[field.NodeID]int
	newcomers []field.Node // to be enrolled in the next round
	widest    geom.Metres  // of any member

	controls history.Controls
	target   float64         // for [history.Round]
	orders   []history.Order // those that wait for the next round

	policy    policy.Policy // nil under SARA
	field     policy.Field
	policyLog policyLog
	stopping  <-chan struct{} // closed when the run is to stop; only a policy waits on it

	layout          *cells.Layout
	sensors         []geom.Sensor // that it was made for
	gauge           *cells.Gauge
	offers, planned measurement // on this layout
	// Radii by member. Those that are dead or lost have zero offered and planned.
	offered, plan, confirmed []geom.Metres
	states                   []sara.State  // by member, as relayed in this exchange
	undecided                []int         // the members whose state is not final
	understudy               saranode.Node // takes the steps for which the planner stands in
	heard                    wire.Batch    // by it

	round    history.Round // the one under way, or else the last; its rows are always the last's
	underWay bool
	recorded recorded
	// Field times: of the next scheduled round, and since when coverage has been
	// below the target (negative if it is not).
	due, belowSince time.Duration
	// Network times: of the round's start and its end, and of the run's time limit.
	began, completed, timeLimit time.Duration
	monitor

	checkpoint    history.Checkpoint
	checkpointDue bool // it has yet to be stored
	gap           *gap // nil unless one is open

	endReason string // why the last round ends the run, if it does
	outcome   history.End
}

// recorded describes the last round that was completed or replayed.
type recorded struct {
	number   int
	start    time.Duration
	reach    float64 // the maximum coverage of the last planned round
	gap      history.Cause
	gapStart time.Duration // of the first round of its gap
}

// newMachine returns a machine that has replayed the run's past. Its policy must be closed.
func newMachine(cfg Config, stopping <-chan struct{}) (m *machine, err error) {
	m = &machine{
		cfg: cfg, realTime: cfg.External && cfg.Pace > 0, epoch: cfg.Epoch, belowSince: -1, orders: slices.Clone(cfg.Waiting),
		stopping: stopping, policyLog: policyLog{checksums: map[string]string{cfg.Run.Policy: cfg.Run.PolicyChecksum}},
		monitor:  monitor{replanAt: never, coverAt: never},
		controls: history.Controls{Target: cfg.Run.CoverageTarget, Policy: cfg.Run.Policy, UntilStopped: cfg.UntilStopped},
	}
	if m.policy, err = m.newPolicy(m.controls); err != nil {
		return nil, err
	}
	m.enrol(cfg.Run.Nodes)
	if err := m.replayAll(); err != nil {
		closePolicy(m.policy)
		return nil, err
	}
	return m, nil
}

// start begins the first round, or the first after those replayed.
func (m *machine) start(now time.Duration) {
	m.setClock(now)
	for _, id := range m.cfg.Absent {
		m.members[m.index[id]].silent = true
	}
	switch {
	case m.endReason != "" && len(m.orders) == 0:
		m.end(history.Finished, m.endReason)
	case m.realTime && m.recorded.number > 0:
		m.resumeInGap()
	default:
		m.startRound(m.anchor.field)
	}
}

// deadline returns when tick is due, if nothing arrives before.
func (m *machine) deadline() time.Duration {
	switch {
	case m.phase == idle:
		return min(m.idleUntil(), m.coverAt)
	case m.step.awaited == 0:
		return m.now
	case m.phase == pinging:
		return min(m.step.resendAt, m.step.giveUpAt, m.coverAt, m.dueAt())
	}
	return min(m.step.resendAt, m.step.giveUpAt, m.coverAt)
}

// tick moves the run on as far as the answers and the time allow. It returns a
// round that has just been completed.
func (m *machine) tick() *history.Round {
	switch {
	case m.now < m.deadline():
		return nil
	case m.now >= m.coverAt:
		m.startCover()
		return nil
	case m.stalled():
		m.loseContact(history.NoAnswer)
		return nil
	}
	// An exchange is not sent again, since the planner can answer it.
	if overdue := m.phase == exchanging || m.phase == pinging && m.now >= m.dueAt(); m.step.awaited > 0 && !overdue && m.retry() {
		return nil
	}
	switch m.phase {
	case idle:
		m.wake()
	case pinging:
		m.closePing()
	case probing:
		m.cover()
	case covering:
		m.closeCover()
	case surveying:
		m.closeSurvey()
	case exchanging:
		m.closeExchange()
	case growing:
		m.closeGrow()
	case shrinking:
		m.closeShrink()
		return m.completeRound()
	case settling:
		return m.nextSettled()
	case ending:
		m.phase = done
	case done:
	}
	return nil
}

// note adds an event to the round.
func (m *machine) note(kind history.EventKind, i int, detail string) {
	e := history.Event{Kind: kind, Detail: detail}
	if i != wholeField {
		e.Node = m.members[i].node.ID
		m.members[i].remember(kind, m.round.Start, m.cfg.Run.Interval)
	}
	m.round.Events = append(m.round.Events, e)
}

// wholeField replaces a member's index in an event that concerns no single node.
const wholeField = -1

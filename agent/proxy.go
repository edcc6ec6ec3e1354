package agent

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"saraband/agent/battery"
	"saraband/agent/position"
	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/wire"
)

const (
	// answerTime is how long a device gets to answer before a stray report makes its proxy ask again.
	answerTime = time.Second
	// maxChecks bounds the questions that stray reports cause within answerTime. Without it, a
	// device that sends each report twice would keep its proxy asking for ever.
	maxChecks = 3
	// abandonAfter is how long after the planner last sent a command the proxy stops repeating it.
	abandonAfter = 5 * time.Second
	// maxPatience bounds the wait before a Set is repeated to a slow device.
	maxPatience = 3 * time.Second
	// staleAfter is how long after a Set its answer is no longer believed.
	staleAfter = time.Minute
	// maxStrays is how many reports in a row may answer nothing before the device is blamed.
	maxStrays = 2
	// maxSeq is the highest seq that a proxy takes over from a device, and leaves room to count on.
	maxSeq = 1 << 52
)

// A Proxy is the agent of a plain device, on the planner's side of the broker. It turns each
// command into a [wire.Set], and once the device has answered that, lets an [Agent] answer the
// planner with the report for its sonar, battery and position.
//
// Each Set has a new seq, and a report is believed only if it is the first with the seq of a
// current one. Any other may be late, repeated or retained, so it only makes the proxy ask.
//
// Like an Agent it has no socket or clock, and is not safe for concurrent use.
type Proxy struct {
	agent  *Agent
	device reported
	origin int64 // the Unix time in milliseconds at which now is zero

	newest wire.Header  // of the planner's commands
	open   wire.Message // that command, until it is answered or abandoned
	openAt time.Duration
	pinged bool // a status is owed

	// Reports with a seq from first to last are believed. There are none if first is the greater.
	first, last int64
	askedAt     time.Duration // of the last Set
	patience    time.Duration // twice what the last answer took
	strays      int           // reports since one was last believed
	strayAt     time.Duration // of the first of them
	checks      int           // questions that stray reports have caused since checksAt
	checksAt    time.Duration
	proven      bool
}

// NewProxy returns the proxy of a device that has yet to answer. origin is the wall-clock time
// at which now is zero, by which its seqs lie above those of earlier proxies.
func NewProxy(id field.NodeID, incarnation wire.Incarnation, origin time.Time) *Proxy {
	p := &Proxy{origin: origin.UnixMilli(), first: 1, patience: maxPatience}
	p.agent = New(Config{ID: id, Incarnation: incarnation, Sonar: &p.device, Battery: &p.device, Position: &p.device, Model: energy.Paper()})
	return p
}

// Takes reports whether a command is for [Proxy.Command], and not for an agent on the node. Until
// the device has answered, the report that suggested it may have been one that a broker retained.
// The proxy then takes only the pings that would queue up behind its question.
func (p *Proxy) Takes(now time.Duration, command wire.Message) bool {
	_, ping := command.(*wire.Ping)
	return p.proven || ping && p.busy(now)
}

// busy reports whether the device may still be working on the last Set. Repeating it
// faster than the device answers would put every later one further back in its queue.
func (p *Proxy) busy(now time.Duration) bool { return p.first <= p.last && now-p.askedAt < p.patience }

// Command returns what to send the device for one of the planner's commands, or nil.
func (p *Proxy) Command(now time.Duration, command wire.Message) *wire.Set {
	head := command.Head()
	switch command.(type) {
	case *wire.Ping:
		p.pinged = true
		return p.askUnlessBusy(now)
	case *wire.Survey, *wire.End:
	case *wire.Apply:
		if !p.agent.followsSurvey(head) {
			return nil
		}
	default:
		return nil
	}
	order := head.Compare(&p.newest)
	if order < 0 || order == 0 && head.Run != p.newest.Run {
		return nil
	}
	if order > 0 || p.open == nil {
		p.first = p.last + 1 // an answer to an earlier Set says nothing of this command
	}
	p.newest, p.open, p.openAt = *head, wire.Clone(command), now
	return p.askUnlessBusy(now)
}

func (p *Proxy) askUnlessBusy(now time.Duration) *wire.Set {
	if p.busy(now) {
		return nil
	}
	return p.ask(now)
}

// seqAt returns the least seq of a Set that is sent at a time.
func (p *Proxy) seqAt(now time.Duration) int64 { return p.origin + now.Milliseconds() }

// ask returns the next Set. It repeats the open command, since its seq makes the device
// ignore an earlier Set that is still on its way.
func (p *Proxy) ask(now time.Duration) *wire.Set {
	if p.open != nil && now-p.openAt > abandonAfter {
		p.open = nil
	}
	set := &wire.Set{Version: wire.Version, Seq: max(p.last+1, p.seqAt(now))}
	if p.first > p.last {
		p.first = set.Seq
	}
	p.last, p.askedAt = set.Seq, now
	switch c := p.open.(type) {
	case *wire.Apply:
		set.Radius = new(c.Radius)
	case *wire.End:
		set.Radius = new(geom.Metres(0))
	}
	return set
}

// Hear takes a report. It returns messages for the planner, and what to send the device or nil.
// An error says why a device that keeps reporting is not believed; the Set is still to be sent.
func (p *Proxy) Hear(now time.Duration, r wire.Report) ([]wire.Message, *wire.Set, error) {
	switch {
	case r.Offline && p.proven:
		return []wire.Message{&wire.Status{Header: p.agent.latest}}, nil, nil
	case r.Offline:
		return nil, nil, nil
	case max(p.first, p.seqAt(now-staleAfter)) <= r.Seq && r.Seq <= p.last:
		p.first, p.strays, p.proven = r.Seq+1, 0, true
		p.patience = min(2*wire.Millis(max(p.seqAt(now)-r.Seq, 0)).Duration(), maxPatience)
		return p.believe(now, r), nil, nil
	case r.Seq > p.last && r.Seq > maxSeq:
		return nil, nil, fmt.Errorf("report of node %q: seq is %d, which no planner has sent; restart the device with a seq of 0", p.agent.ID(), r.Seq)
	case r.Seq > p.last: // an earlier planner's clock was ahead of this one's
		p.first, p.last = r.Seq+1, r.Seq
	}

	if p.strays++; p.strays == 1 {
		p.strayAt = now
	}
	var err error
	owed := p.first <= p.last
	if owed && p.strays > maxStrays && now-p.strayAt > 2*answerTime {
		err = fmt.Errorf(`report of node %q: seq is %d, and its latest "set" had %d; subscribe to that topic, and repeat each new seq in a report`,
			p.agent.ID(), r.Seq, p.last)
	}
	if now-p.checksAt >= answerTime {
		p.checks, p.checksAt = 0, now
	}
	if owed && now-p.askedAt < answerTime || p.proven && p.busy(now) || p.checks == maxChecks {
		return nil, nil, err
	}
	p.checks++
	return nil, p.ask(now), err
}

// believe answers the open command and any ping from a fresh report.
func (p *Proxy) believe(now time.Duration, r wire.Report) (answers []wire.Message) {
	a, command := p.agent, p.open
	p.device.take(r)
	if survey, ok := command.(*wire.Survey); ok {
		// The agent's log would have only what the device was told, and not what it did.
		a.cfg.Model, a.reading.Radius, survey.Report = survey.Model, r.Radius, false
	}
	if command != nil {
		if answer := a.Handle(now, command); answer != nil {
			a.telemetry.StandIn = true
			answers = append(answers, wire.Clone(answer))
		}
	}
	a.reading.Radius = r.Radius
	if command == nil || p.pinged {
		status := a.Status()
		status.Software, status.MaxRadius = "plain", r.MaxRadius
		answers = append(answers, status)
	}
	p.open, p.pinged = nil, false
	return answers
}

// reported is a plain device's sonar, battery and position, as its last believed report has them.
type reported struct {
	report   wire.Report
	modelled battery.Modelled // the charge if the device measures none, and the run's capacity
}

func (d *reported) take(r wire.Report) {
	if d.report = r; r.Measured {
		level, _ := d.Level()
		d.modelled.Assume(battery.Level{Charge: level.Charge, Capacity: level.Capacity})
	}
}

func (d *reported) Span() (smallest, largest geom.Metres) {
	return d.report.MinRadius, cmp.Or(d.report.MaxRadius, field.MaxRadius)
}

// SetRadius returns what the device made of the Set that carried the radius.
func (d *reported) SetRadius(geom.Metres) (geom.Metres, error) { return d.report.Radius, d.Health() }

func (d *reported) Health() error {
	if d.report.Fault != "" {
		return errors.New(d.report.Fault)
	}
	return nil
}

func (d *reported) Position() (position.Fix, error) {
	return position.Fix{Point: d.report.Point, Error: d.report.PositionError}, nil
}

func (d *reported) Level() (battery.Level, error) {
	level, err := d.modelled.Level()
	if level.Capacity = cmp.Or(d.report.Capacity, level.Capacity); d.report.Measured {
		level.Charge, level.Measured = d.report.Charge, true
	}
	return level, err
}

func (d *reported) Spend(used energy.MilliampHours) { d.modelled.Spend(used) }

func (d *reported) Assume(level battery.Level) { d.modelled.Assume(level) }

package mqttnet

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"saraband/field"
	"saraband/field/history"
	"saraband/wire"
)

const (
	// maxReports bounds each queue of reports. One that does not fit is sent again by its agent.
	maxReports = 1 << 14
	// warnAfter is how long dropped detections are counted for one warning.
	warnAfter = time.Second
)

// The errors with which [Config.LateDetections] says why it stored nothing.
var (
	// ErrUnknownRun means that there is no such run, or that the node was not part of it.
	ErrUnknownRun = errors.New("no run of that id with that node was found")
	// ErrRunBusy means that the node is part of the run, and that a planner has its journal.
	ErrRunBusy = errors.New("a planner has the run's journal")
)

// A report is a batch of detections as it reached the station.
type report struct {
	node    field.NodeID
	batch   *wire.Detections
	arrived time.Time // the ages count back from here, however long the report then waits
}

func (r report) run() history.RunID { return history.RunID(r.batch.Run) }

// after returns the detections that follow a seq.
func (r report) after(seq uint32) []history.Detection { return r.batch.Records(r.node, seq, r.arrived) }

func (s *Station) acknowledge(r report) {
	s.send(wire.Envelope{Node: r.node, Message: r.batch.Receipt()})
}

// detectionInbox takes the detections of the run under way off the planner's network.
// They come between rounds too, and are acknowledged only once they are stored.
type detectionInbox struct {
	run     history.RunID
	mailbox *mailbox
	store   func([]history.Detection) error
	stored  map[series]uint32 // the highest seq

	mu      sync.Mutex
	members map[field.NodeID]bool // the nodes that are known to be part of the run
	waiting []report
}

// A series is the detections that one incarnation of an agent has numbered.
type series struct {
	node        field.NodeID
	incarnation wire.Incarnation
}

// OnDetections makes Receive hand the run's detections to store, which must not
// return before they are safe. Without it, the agents keep them.
func (n *Network) OnDetections(store func([]history.Detection) error) {
	n.inbox = detectionInbox{run: n.run, mailbox: &n.mailbox, store: store, stored: map[series]uint32{}, members: map[field.NodeID]bool{}}
	n.station.inbox.Store(&n.inbox)
}

// currentInbox returns the inbox of the run under way, or nil.
func (s *Station) currentInbox() *detectionInbox {
	if inbox := s.inbox.Load(); inbox != nil && inbox.store != nil && inbox.mailbox == s.mailbox.Load() {
		return inbox
	}
	return nil
}

// admit notes that a node is part of a run, if that is the one under way.
func (s *Station) admit(run history.RunID, node field.NodeID) {
	if inbox := s.currentInbox(); inbox != nil && inbox.run == run {
		inbox.mu.Lock()
		defer inbox.mu.Unlock()
		inbox.members[node] = true
	}
}

// route queues a report without blocking, and says whether the planner is to be woken for it.
// A node that this planner has not surveyed goes the late way, where the journal says whether
// it is part of the run.
func (s *Station) route(r report) bool {
	inbox, hooked := s.currentInbox(), s.cfg.LateDetections != nil
	if inbox == nil && !hooked {
		return true
	}
	if inbox != nil && inbox.run == r.run() {
		inbox.mu.Lock()
		defer inbox.mu.Unlock()
		if inbox.members[r.node] || !hooked {
			if len(inbox.waiting) < maxReports {
				inbox.waiting = append(inbox.waiting, r)
			}
			return true
		}
	}
	select {
	case s.late <- r:
	default:
	}
	return false
}

// storeDetections stores and acknowledges the detections that wait, and returns the
// other messages.
func (n *Network) storeDetections(arrived []wire.Envelope) []wire.Envelope {
	inbox := &n.inbox
	if inbox.store == nil {
		return arrived
	}
	others := slices.DeleteFunc(arrived, func(e wire.Envelope) bool {
		_, ok := e.Message.(*wire.Detections)
		return ok
	})
	inbox.mu.Lock()
	reports := inbox.waiting
	inbox.waiting = nil
	inbox.mu.Unlock()

	var fresh []history.Detection
	for _, r := range reports {
		of := series{r.node, r.batch.Incarnation}
		fresh = append(fresh, r.after(inbox.stored[of])...)
		inbox.stored[of] = max(inbox.stored[of], r.batch.Receipt().Seq)
	}
	if len(fresh) > 0 {
		if err := inbox.store(fresh); err != nil {
			n.station.cfg.Log.Error("the agents keep their detections; the run fails at its next round", "error", err)
			clear(inbox.stored)
			return others
		}
		n.station.cfg.OnDetections(inbox.run, fresh)
	}
	for _, r := range reports {
		n.station.acknowledge(r)
	}
	return others
}

// storeLate hands the reports of other runs to [Config.LateDetections], until ctx ends.
func (s *Station) storeLate(ctx context.Context) {
	var (
		dropped  = droppedDetections{}
		warnDue  <-chan time.Time
		failures int
	)
	defer dropped.warn(s)
	for {
		select {
		case <-ctx.Done():
			return
		case <-warnDue:
			warnDue = nil
			dropped.warn(s)
		case r := <-s.late:
			err := ErrUnknownRun
			if s.cfg.LateDetections != nil {
				err = s.cfg.LateDetections(r.run(), r.node, r.after(0))
			}
			switch {
			case err == nil:
				s.cfg.OnDetections(r.run(), r.after(0))
				s.acknowledge(r)
			case errors.Is(err, ErrRunBusy):
				s.admit(r.run(), r.node) // the agent sends them again
			case !errors.Is(err, ErrUnknownRun):
				if failures++; failures&(failures-1) == 0 { // as in [Station.drop]
					s.cfg.Log.Error("an agent keeps its detections, since they cannot be stored", "run", r.run(), "node", r.node, "error", err, "so_far", failures)
				}
			case s.mayDrop(r):
				dropped[origin{r.run(), r.node}] += len(r.batch.Items)
				s.acknowledge(r)
				if warnDue == nil {
					warnDue = time.After(warnAfter)
				}
			}
		}
	}
}

// mayDrop reports whether a report of an unknown run has nowhere else to go. On an outside
// broker it may be meant for another planner, unless this one leads the testbed.
func (s *Station) mayDrop(r report) bool {
	inbox := s.currentInbox()
	if inbox == nil {
		return s.embedded != nil && s.cfg.LateDetections != nil
	}
	inbox.mu.Lock()
	defer inbox.mu.Unlock()
	return inbox.run != r.run() || s.cfg.LateDetections != nil && !inbox.members[r.node] // it may have joined while the report waited
}

// droppedDetections counts the detections that are yet to be warned of.
type droppedDetections map[origin]int

type origin struct {
	run  history.RunID
	node field.NodeID
}

func (d droppedDetections) warn(s *Station) {
	for from, count := range d {
		s.cfg.Log.Warn("detections dropped", "count", count, "run", from.run, "node", from.node, "reason", ErrUnknownRun)
	}
	clear(d)
}

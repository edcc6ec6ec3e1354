package mqttnet

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"saraband/field"
	"saraband/field/history"
	"saraband/testbed/runfile"
	"saraband/wire"
)

// Unfit is a node of a run that could not take part now.
type Unfit struct {
	Node    field.NodeID
	Reason  string
	Missing bool // it does not answer at all
}

// WaitReady pings the run's nodes until all are online and fit or the time is up,
// and returns those that are not. It changes nothing on them.
func (s *Station) WaitReady(ctx context.Context, spec *runfile.Spec, timeout time.Duration) []Unfit {
	const pollEvery = 10 * time.Millisecond
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	began := time.Now()
	var unfit []Unfit
	for nextPing := began; ; unfit = unfit[:0] {
		for i := range spec.Nodes {
			if u := checkFit(spec, &spec.Nodes[i], s.roster.get(spec.Nodes[i].ID), began); u.Reason != "" {
				unfit = append(unfit, u)
			}
		}
		if len(unfit) == 0 {
			return nil
		}
		if ctx.Err() != nil {
			return unfit
		}
		if time.Now().After(nextPing) {
			for _, u := range unfit {
				s.ping(u.Node)
			}
			nextPing = time.Now().Add(spec.Timeouts.Resend)
		}
		select {
		case <-ctx.Done():
		case <-time.After(pollEvery):
		}
	}
}

// checkFit says why a node is unfit, if it is. Only a message since the wait began
// proves that it is online.
func checkFit(spec *runfile.Spec, want *field.Node, is NodeStatus, began time.Time) Unfit {
	u := Unfit{Node: want.ID, Missing: !is.Online || is.LastSeen.Before(began)}
	switch {
	case u.Missing && is.LastFault != "" && is.LastFaultAt.After(is.LastSeen):
		u.Reason = "its messages are dropped: " + is.LastFault
	case is.LastSeen.IsZero():
		u.Reason = "never seen; check its power, broker address and key"
	case u.Missing:
		u.Reason = "does not answer; last seen " + is.LastSeen.Format(time.RFC3339)
	case is.Reading.Fault != "":
		u.Reason = is.Reading.Fault
	case is.MaxRadius > 0 && max(is.MinRadius, want.MinRadius) > min(is.MaxRadius, want.MaxRadius):
		u.Reason = fmt.Sprintf("its sonar spans %v to %v m, but the run asks for %v to %v m",
			is.MinRadius, is.MaxRadius, want.MinRadius, want.MaxRadius)
	case spec.External && is.Reading != (wire.Reading{}):
		u.Reason = is.Reading.Absurdity(want, spec.Area)
	}
	return u
}

// NoteUnfit makes the reason of each [history.NodeUnfit] event its node's last fault.
func (s *Station) NoteUnfit(events []history.Event) {
	for _, e := range events {
		if e.Kind == history.NodeUnfit {
			s.roster.recordBadMessage(e.Node, errors.New(e.Detail))
		}
	}
}

// UnfitError says that more nodes are missing or unfit than a run allows.
type UnfitError struct {
	Unfit   []Unfit
	Allowed int
}

func (e *UnfitError) Error() string {
	var text strings.Builder
	fmt.Fprintf(&text, "missing or unfit nodes: %d, and the run allows %d; fix them, or raise max_missing in the run file",
		len(e.Unfit), e.Allowed)
	for _, u := range e.Unfit {
		fmt.Fprintf(&text, "\n  node %q: %s", u.Node, u.Reason)
	}
	return text.String()
}

package planner

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"saraband/field/geom"
	"saraband/field/history"
	"saraband/internal/say"
	"saraband/planner/policy"
)

// newPolicy returns the policy that the controls ask for, which is nil for SARA.
func (m *machine) newPolicy(c history.Controls) (policy.Policy, error) {
	definition, err := policy.Lookup(c.Policy)
	if err != nil {
		return nil, err
	}
	p := definition.New(policy.Settings{
		Seed: m.cfg.Run.Seed, Interval: m.cfg.Run.Interval, Target: c.Target, MaxUnwatched: m.cfg.MaxUnwatched, Run: &m.cfg.Run, Done: m.stopping,
	})
	if p == nil && definition.Name != policy.SARA {
		return nil, fmt.Errorf("policy %q: its New returned nil; it must return a Policy", definition.Name)
	}
	return p, nil
}

func closePolicy(p policy.Policy) {
	if closer, ok := p.(io.Closer); ok {
		_ = closer.Close() // its plans are made, and nothing depends on it any more
	}
}

// policyLog is what the run's events say of its policies.
type policyLog struct {
	checksums map[string]string // by name, as last used
	failedIn  int               // the round of the last failure, or zero after a recovery
	failure   string
}

// observe takes in a new or replayed event.
func (l *policyLog) observe(e history.Event, round int) {
	switch e.Kind {
	case history.PolicyFailed:
		l.failedIn, l.failure = round, e.Detail
	case history.PolicyRecovered:
		l.failedIn = 0
	case history.PolicyLoaded, history.PolicyChanged:
		if words := strings.Fields(e.Detail); len(words) >= 2 {
			l.checksums[words[0]] = words[1]
		}
	}
}

func (m *machine) notePolicy(kind history.EventKind, detail string) {
	m.note(kind, wholeField, detail)
	m.policyLog.observe(history.Event{Kind: kind, Detail: detail}, m.round.Number)
}

// askPolicy returns the policy's radii, and notes how it fared. One that fails is asked once a round.
func (m *machine) askPolicy(f *policy.Field) ([]geom.Metres, error) {
	name, log := m.controls.Policy, &m.policyLog
	if log.failedIn == f.Round {
		return nil, errors.New(log.failure)
	}
	radii := m.policy.Plan(f)
	if loaded, ok := m.policy.(policy.Loaded); ok {
		switch was, is := log.checksums[name], loaded.Checksum(); {
		case is == was || is == "":
		case was == "":
			m.notePolicy(history.PolicyLoaded, name+" "+is)
		default:
			m.notePolicy(history.PolicyChanged, fmt.Sprintf("%s %s is not the program that the run last used, which was %s", name, is, was))
		}
	}
	if fallible, ok := m.policy.(policy.Fallible); ok && fallible.Err() != nil {
		err := fmt.Errorf("policy %q failed in round %d: %w", name, f.Round, fallible.Err())
		m.notePolicy(history.PolicyFailed, err.Error())
		return nil, err
	}
	if len(radii) != len(m.members) {
		return nil, fmt.Errorf("policy %q returned %d %s for %s in round %d, and must return one for each",
			name, len(radii), say.Agree(len(radii), "radius", "radii"), say.Count(len(m.members), "node"), f.Round)
	}
	if log.failedIn != 0 {
		m.notePolicy(history.PolicyRecovered, fmt.Sprintf("%s plans the rounds from here on", name))
	}
	return radii, nil
}

// interrupted reports whether the run is being stopped or suspended.
func (m *machine) interrupted() bool {
	select {
	case <-m.stopping:
		return true
	default:
		return false
	}
}

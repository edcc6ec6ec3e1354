// Package alert turns conditions that hold into messages that they were raised and
// resolved, and delivers those. Start at [Open].
//
// Its caller only says what holds now. A [Manager] compares that with what it has told
// its receivers, so a condition that is reported twice, or across a restart, is told once.
package alert

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode"

	"saraband/field"
	"saraband/field/history"
	"saraband/internal/say"
)

// Kind names a kind of alert. Later releases may add kinds.
type Kind string

// The kinds of condition.
const (
	NodeLost            Kind = "node_lost"
	NodeDead            Kind = "node_dead"
	NodeFaulty          Kind = "node_faulty"
	NodeUnfit           Kind = "node_unfit"
	NodeLow             Kind = "node_low"
	CoverageLow         Kind = "coverage_below_target"
	CoverageEnding      Kind = "coverage_ending"
	CoverageUnconfirmed Kind = "coverage_unconfirmed"
	PolicyFailed        Kind = "policy_failed"
	DatabaseBehind      Kind = "database_behind"
	DiskLow             Kind = "disk_low"
	CertificateExpiring Kind = "certificate_expiring"
	AuthorityExpiring   Kind = "authority_expiring"
)

// The kinds of notice. A notice is told once, and is neither active nor resolved.
const (
	RunFinished Kind = "run_finished"
	RunFailed   Kind = "run_failed"
	Dropped     Kind = "alerts_dropped"
)

// titles has every kind of condition.
var titles = map[Kind]string{
	NodeLost: "lost", NodeDead: "dead", NodeFaulty: "faulty", NodeUnfit: "unfit", NodeLow: "low on charge",
	CoverageLow: "coverage below the target", CoverageUnconfirmed: "coverage unconfirmed",
	CoverageEnding: "coverage will soon fall below the target",
	DatabaseBehind: "database behind", DiskLow: "disk nearly full", PolicyFailed: "on the safe plan",
	CertificateExpiring: "server's certificate near its end", AuthorityExpiring: "certificate authority near its end",
}

// Status says what a message tells of its alert.
type Status string

// The statuses.
const (
	Raised   Status = "raised"
	Resolved Status = "resolved"
	Notice   Status = "notice"
)

// An Alert is a message, or an entry in the list of active conditions.
type Alert struct {
	Kind Kind          `json:"kind"`
	Run  history.RunID `json:"run"` // empty if it concerns the server
	// Node is set if there is exactly one. A message lists at most maxNodes of its Count.
	Node   field.NodeID   `json:"node,omitempty"`
	Nodes  []field.NodeID `json:"nodes,omitempty"`
	Count  int            `json:"count,omitempty"`
	At     time.Time      `json:"at"`
	Text   string         `json:"text"` // one line, which may hold users' and agents' words
	Status Status         `json:"status"`
	// These are set only in messages. Seq rises by one, so a receiver can drop a repeat.
	Testbed string `json:"testbed,omitempty"`
	Seq     int64  `json:"seq,omitempty"`
}

// Details has the reason for each node that a condition holds for. A condition that
// concerns no node has the one key "".
type Details map[field.NodeID]string

// Whole returns the details of a condition that concerns no node, or none if reason is empty.
func Whole(reason string) Details {
	if reason == "" {
		return nil
	}
	return Details{"": reason}
}

// without returns the details of the nodes that other lacks.
func (d Details) without(other Details) Details {
	rest := maps.Clone(d)
	maps.DeleteFunc(rest, func(id field.NodeID, _ string) bool {
		_, found := other[id]
		return found
	})
	return rest
}

// A Run is the run that a condition concerns. The zero value stands for the server.
type Run struct {
	ID   history.RunID `json:"id,omitempty"`
	Name string        `json:"name,omitempty"`
}

func (r Run) String() string {
	if r.Name == "" {
		return "run " + string(r.ID)
	}
	return "run " + r.Name
}

const (
	maxNamed     = 10   // nodes in a text
	maxTextRunes = 1000 // chat services refuse long messages
)

// describe makes one alert of some of a group's nodes, of which there must be one or more.
func (g *group) describe(status Status, details Details, at time.Time) Alert {
	a := Alert{Kind: g.Kind, Run: g.Run.ID, At: at.UTC(), Status: status}
	ids, text := slices.Sorted(maps.Keys(details)), titles[g.Kind]
	reason := details[ids[0]]
	switch {
	case ids[0] == "":
	case len(ids) == 1:
		a.Node, a.Nodes, a.Count = ids[0], ids, 1
		text = fmt.Sprintf("node %s %s", ids[0], text)
	default:
		a.Nodes, a.Count = ids, len(ids)
		text, reason = fmt.Sprintf("%d nodes %s", len(ids), text), fmt.Sprintf("%s: %s", ids[0], reason)
		text += ": " + say.List(ids, maxNamed, func(id field.NodeID) string { return string(id) })
	}
	if g.Run.ID != "" {
		text = g.Run.String() + ": " + text
	}
	switch {
	case status == Raised:
		text += " (" + reason + ")"
	case g.Ended:
		text = "closed, as the run has ended: " + text
	default:
		text = "resolved: " + text
	}
	a.Text = oneLine(text)
	return a
}

// oneLine bounds a text, and blanks the characters with which it could pose as several messages.
func oneLine(text string) string {
	return fmt.Sprintf("%.*s", maxTextRunes, strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, text))
}

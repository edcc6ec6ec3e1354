package wire

import (
	"fmt"
	"net/url"
	"strings"

	"saraband/field"
)

// Testbed names one planner and its agents, so that several can share a broker.
// Its topics are saraband/TESTBED/to/NODE/KIND and saraband/TESTBED/from/NODE/KIND.
type Testbed string

// DefaultTestbed is the name of a testbed that was given none.
const DefaultTestbed Testbed = "default"

const (
	root     = "saraband"
	toNode   = "to"
	fromNode = "from"
)

// Commands returns the filter that a node subscribes to.
func (t Testbed) Commands(node field.NodeID) string {
	return t.topic(toNode, Escape(string(node)), "+")
}

// Answers returns the filter that the planner subscribes to.
func (t Testbed) Answers() string { return t.topic(fromNode, "+", "+") }

func (t Testbed) topic(direction, node, kind string) string {
	return root + "/" + Escape(string(t)) + "/" + direction + "/" + node + "/" + kind
}

// split takes a topic apart. Each node has one spelling only, so that no other
// spelling can bypass the broker's access rules.
func (t Testbed) split(topic string) (direction string, _ field.NodeID, name string, _ error) {
	var levels [5]string
	rest, more := topic, true
	for i := range levels {
		levels[i], rest, more = strings.Cut(rest, "/")
	}
	if more || levels[0] != root || levels[1] != Escape(string(t)) {
		return "", "", "", fmt.Errorf("topic %q is not of testbed %q", topic, t)
	}
	node, err := url.PathUnescape(levels[3])
	if err != nil || node == "" || len(node) > field.MaxIDLength || Escape(node) != levels[3] {
		return "", "", "", fmt.Errorf("topic %q does not name a node", topic)
	}
	return levels[2], field.NodeID(node), levels[4], nil
}

// parse returns a topic's node and kind. It returns the node beside an unknown kind too.
func (t Testbed) parse(topic string) (field.NodeID, kind, error) {
	direction, node, name, err := t.split(topic)
	if err != nil {
		return "", 0, err
	}
	for k, info := range &kinds {
		if info.name == name && info.direction == direction {
			return node, kind(k), nil
		}
	}
	return node, 0, fmt.Errorf("topic %q names no known kind of message", topic)
}

// Escape makes text one level of a topic. Every byte but an ASCII letter, a
// digit, "-" and "_" becomes %XX: besides "/", "+" and "#", some brokers give
// dots and spaces a meaning.
func Escape(text string) string {
	if !strings.ContainsFunc(text, needsEscape) {
		return text
	}
	var escaped strings.Builder
	for _, b := range []byte(text) {
		if needsEscape(rune(b)) {
			fmt.Fprintf(&escaped, "%%%02X", b)
		} else {
			escaped.WriteByte(b)
		}
	}
	return escaped.String()
}

func needsEscape(r rune) bool {
	return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9') && r != '-' && r != '_'
}

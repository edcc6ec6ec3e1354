package wire

import (
	"encoding/json"
	"fmt"
)

// Lead passes between the planners on a shared broker, so that only one drives
// a testbed. A planner claims the lead before a run, and asserts it during one.
type Lead struct {
	Version int    `json:"v"`
	Planner string `json:"planner"` // random, and new at every start
	Run     string `json:"run"`
	Epoch   int64  `json:"epoch"` // zero in a claim
}

// Planners returns the topic of [Lead] messages.
func (t Testbed) Planners() string { return root + "/" + Escape(string(t)) + "/planner" }

// Encode returns the message's payload.
func (l Lead) Encode() []byte {
	l.Version = Version
	payload, _ := json.Marshal(l) // strings and integers cannot fail
	return payload
}

// DecodeLead reads a [Lead].
func DecodeLead(payload []byte) (l Lead, err error) {
	if err := json.Unmarshal(payload, &l); err != nil {
		return Lead{}, fmt.Errorf("a planner's message: %w", err)
	}
	if l.Version != Version || l.Planner == "" || text("run", l.Run) != nil {
		return Lead{}, fmt.Errorf("a planner's message is not one of protocol version %d", Version)
	}
	return l, nil
}

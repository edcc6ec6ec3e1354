package wire

import (
	"encoding/json"
	"fmt"

	"github.com/fxamacker/cbor/v2"
)

type kind int

const (
	survey kind = iota
	begin
	exchange
	apply
	end
	ping
	telemetry
	state
	confirm
	status
	detections
	stored
	scene
	heard
)

// SARA's exchanges are nearly all of the traffic, and travel as CBOR. The rest
// is JSON, for people who watch with mosquitto_sub. Both keep floats exact.
var kinds = [...]struct {
	name, direction string
	binary          bool
	blank           func() Message
}{
	survey:     {"survey", toNode, false, func() Message { return new(Survey) }},
	begin:      {"begin", toNode, true, func() Message { return new(Begin) }},
	exchange:   {"exchange", toNode, true, func() Message { return new(Exchange) }},
	apply:      {"apply", toNode, false, func() Message { return new(Apply) }},
	end:        {"end", toNode, false, func() Message { return new(End) }},
	ping:       {"ping", toNode, false, func() Message { return new(Ping) }},
	telemetry:  {"telemetry", fromNode, false, func() Message { return new(Telemetry) }},
	state:      {"state", fromNode, true, func() Message { return new(State) }},
	confirm:    {"confirm", fromNode, false, func() Message { return new(Confirm) }},
	status:     {"status", fromNode, false, func() Message { return new(Status) }},
	detections: {"detections", fromNode, false, func() Message { return new(Detections) }},
	stored:     {"stored", toNode, false, func() Message { return new(Stored) }},
	scene:      {"scene", toNode, true, func() Message { return new(Scene) }},
	heard:      {"heard", fromNode, false, func() Message { return new(Heard) }},
}

func (*Survey) kind() kind     { return survey }
func (*Begin) kind() kind      { return begin }
func (*Exchange) kind() kind   { return exchange }
func (*Apply) kind() kind      { return apply }
func (*End) kind() kind        { return end }
func (*Ping) kind() kind       { return ping }
func (*Telemetry) kind() kind  { return telemetry }
func (*State) kind() kind      { return state }
func (*Confirm) kind() kind    { return confirm }
func (*Status) kind() kind     { return status }
func (*Detections) kind() kind { return detections }
func (*Stored) kind() kind     { return stored }
func (*Scene) kind() kind      { return scene }
func (*Heard) kind() kind      { return heard }

// The options are constant and valid, so there is no error to handle.
var compact, _ = cbor.EncOptions{ShortestFloat: cbor.ShortestFloat16, NilContainers: cbor.NilContainerAsEmpty}.EncMode()

// Encode returns the topic and payload that carry a message.
func (t Testbed) Encode(e Envelope) (topic string, payload []byte, err error) {
	info := kinds[e.Message.kind()]
	if info.binary {
		payload, err = compact.Marshal(e.Message)
	} else {
		payload, err = json.Marshal(e.Message)
	}
	if err != nil {
		return "", nil, fmt.Errorf("encode %s of node %q: %w", info.name, e.Node, err)
	}
	return t.topic(info.direction, Escape(string(e.Node)), info.name), payload, nil
}

// Decode reads a message, and refuses one that is malformed or absurd. The
// envelope names the node whenever the topic does, also beside an error.
func (t Testbed) Decode(topic string, payload []byte) (Envelope, error) {
	node, k, err := t.parse(topic)
	if err != nil {
		return Envelope{Node: node}, err
	}
	info := kinds[k]
	m := info.blank()
	switch b, isBegin := m.(*Begin); {
	case isBegin:
		err = b.decode(payload)
	case info.binary:
		err = cbor.Unmarshal(payload, m)
	default:
		err = json.Unmarshal(payload, m)
	}
	if err == nil {
		err = m.Head().validateHeader(info.direction)
	}
	if err == nil {
		err = m.validate()
	}
	if err != nil {
		return Envelope{Node: node}, fmt.Errorf("%s of node %q: %w", info.name, node, err)
	}
	return Envelope{Node: node, Message: m}, nil
}

// decode reads the area apart from the rest. In one pass the decoder would
// recurse so deep that the stack of each agent in a swarm doubles.
func (m *Begin) decode(payload []byte) error {
	shallow := struct {
		*Begin
		Area cbor.RawMessage `json:"area"`
	}{Begin: m}
	if err := cbor.Unmarshal(payload, &shallow); err != nil || shallow.Area == nil {
		return err
	}
	return cbor.Unmarshal(shallow.Area, &m.Area)
}

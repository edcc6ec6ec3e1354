package bench

import (
	"encoding/binary"
	"maps"
	"slices"
	"sync"
	"testing"

	"saraband/field"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
	"saraband/wire"
)

// BenchmarkTraffic counts what a node sends and receives in a round: MQTT
// packets, without TCP and TLS. The baseline is four exchanges an iteration.
func BenchmarkTraffic(b *testing.B) {
	spec, f := thousand(b, firstRounds), figures{}
	for b.Loop() {
		var messages, exchanges, sent, received float64
		byNode := map[field.NodeID]float64{}
		for _, step := range record(b, spec) {
			for node, c := range step {
				messages += 2
				if c.sara {
					exchanges += 2
				}
				sent, received = sent+c.answer.bytes(), received+c.command.bytes()
				byNode[node] += c.answer.bytes() + c.command.bytes()
			}
		}
		each := float64(len(spec.Nodes) * spec.Rounds)
		f.compare("messages", "plain", messages/each, (messages+exchanges)/each)
		f.add("sent-B", sent/each)
		f.add("received-B", received/each)
		f.add("busiest-node-B", slices.Max(slices.Collect(maps.Values(byNode)))/float64(spec.Rounds))
	}
	f.report(b)
}

// A step is the calls that the planner waits for together.
type step map[field.NodeID]call

type call struct {
	command, answer packet
	sara            bool
}

type packet struct {
	topic string
	size  int // of the payload
}

// bytes returns the size of a PUBLISH at QoS 0.
func (p packet) bytes() float64 {
	rest := 2 + len(p.topic) + p.size
	return float64(1 + len(binary.AppendUvarint(nil, uint64(rest))) + rest)
}

// record does a run, and returns the steps of its rounds, without any repeats.
func record(b *testing.B, spec *runfile.Spec) (steps []step) {
	station := must(mqttnet.Open(b.Context(), mqttnet.Config{}))(b)
	defer station.Close()
	var mu sync.Mutex
	var latest wire.Header
	must(station.Broker().Subscribe("#", func(topic string, payload []byte) {
		e, err := wire.DefaultTestbed.Decode(topic, payload)
		if err != nil {
			b.Error(err)
			return
		}
		mu.Lock()
		defer mu.Unlock()
		head := e.Message.Head()
		switch e.Message.(type) {
		case *wire.Survey, *wire.Begin, *wire.Exchange, *wire.Apply:
			if head.Compare(&latest) > 0 {
				latest, steps = *head, append(steps, step{})
			}
			if _, repeat := steps[len(steps)-1][e.Node]; !repeat {
				steps[len(steps)-1][e.Node] = call{command: packet{topic, len(payload)}}
			}
		case *wire.Telemetry, *wire.State, *wire.Confirm:
			// The planner may have heard this answer first, and be a step ahead.
			for _, s := range slices.Backward(steps) {
				if c, ok := s[e.Node]; ok && c.answer.size == 0 {
					_, c.sara = e.Message.(*wire.State)
					c.answer = packet{topic, len(payload)}
					s[e.Node] = c
					break
				}
			}
		}
	}))(b)
	storedRun(b, spec, station, nil)
	return steps
}

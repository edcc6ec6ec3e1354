package bench

import (
	"encoding/binary"
	"sync"
	"testing"
	"time"

	"saraband/broker"
	"saraband/testbed/runfile"
	"saraband/wire"
	"saraband/wire/link"
)

// echo times the recorded steps with blank payloads of the same sizes, over the
// same broker and clients. Nothing is encoded, checked or computed.
func echo(b *testing.B, spec *runfile.Spec, steps []step) time.Duration {
	server := must(broker.Start(broker.Config{}))(b)
	defer server.Close()
	var answers sync.WaitGroup
	must(server.Subscribe(wire.DefaultTestbed.Answers(), func(string, []byte) { answers.Done() }))(b)

	blank := make([]byte, 1<<16)
	for _, n := range spec.Nodes {
		var conn *link.Link
		topic := steps[0][n.ID].answer.topic
		conn = must(link.Dial(b.Context(), link.Config{
			URL: server.URL(), Filters: []string{wire.DefaultTestbed.Commands(n.ID)},
			OnMessage: func(_ string, command []byte) {
				if err := conn.Publish(topic, blank[:binary.BigEndian.Uint16(command)]); err != nil {
					b.Error(err)
					answers.Done()
				}
			},
		}))(b)
		defer conn.Close()
	}

	commands := make([][]link.Message, len(steps))
	for i, s := range steps {
		for _, c := range s {
			payload := make([]byte, c.command.size)
			binary.BigEndian.PutUint16(payload, uint16(c.answer.size))
			commands[i] = append(commands[i], link.Message{Topic: c.command.topic, Payload: payload})
		}
	}
	began := time.Now()
	for _, batch := range commands {
		answers.Add(len(batch))
		for _, m := range batch {
			check(b, server.Publish(m.Topic, m.Payload))
		}
		answers.Wait()
	}
	return time.Since(began)
}

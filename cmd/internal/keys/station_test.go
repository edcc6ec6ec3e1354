package keys_test

import (
	"path/filepath"
	"strings"
	"testing"

	"saraband/broker"
	"saraband/field/history"
	"saraband/test/testtool"
	"saraband/testbed"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
	"saraband/wire/link"
)

func TestInvalidMessagesAreCountedAndTheRunContinues(t *testing.T) {
	spec, err := runfile.Parse("run.yaml", []byte("area: 12x12\nrounds: 4\nnodes: {generate: {count: 12}}\n"), runfile.Overrides{})
	must(t, err)
	s := newSite(t)
	ephemeral := s.ring.NewEphemeralKeys()
	station, err := mqttnet.Open(t.Context(), mqttnet.Config{
		Testbed:  s.ring.Testbed(),
		Embedded: broker.Config{TLS: s.ring.ServerTLS(), Authority: s.ring},
		Uplink:   ephemeral.Uplink,
	})
	must(t, err)
	defer station.Close()

	// The nonsense comes under the identity of a node of the run.
	key, err := ephemeral.Issue(spec.Nodes[0].ID)
	must(t, err)
	cfg, err := key.Link(station.Broker().URL())
	must(t, err)
	faulty, err := link.Dial(t.Context(), cfg)
	must(t, err)
	defer faulty.Close()
	const confirm = `{"v":1,"run":"r","epoch":1,"round":1,"step":1,"incarnation":7,"radius":2}`
	const state = "\xa7\x61v\x01\x63run\x61r\x65epoch\x01\x65round\x01\x64step\x01\x6bincarnation\x07\x66radius\xf9\x40\x00" // CBOR
	topic := func(kind string) string { return "saraband/bed/from/" + string(key.Node) + "/" + kind }
	nonsense := []struct{ kind, sound, part, spoilt string }{
		{"state", state, "\xf9\x40\x00", "\xf9\x7e\x00"}, // NaN
		{"confirm", confirm, `"radius":2`, `"radius":NaN`},
		{"confirm", confirm, `"radius":2`, `"radius":1e300`},
		{"confirm", confirm, `"v":1`, `"v":99`},
	}
	for _, m := range nonsense {
		_, err := key.Testbed.Decode(topic(m.kind), []byte(m.sound))
		must(t, err) // so the spoilt part alone is the reason
	}

	var sent int64
	disturbed, err := testbed.Run(t.Context(), spec, testbed.Options{Station: station, Out: t.TempDir(), Watch: func(*history.Round) {
		for _, m := range nonsense {
			must(t, faulty.Publish(topic(m.kind), []byte(strings.Replace(m.sound, m.part, m.spoilt, 1))))
			sent++
		}
		testtool.Eventually(t, "the count", func() bool { return station.Dropped() == sent })
	}})
	must(t, err)
	calm, err := testbed.Run(t.Context(), spec, testbed.Options{Out: t.TempDir()})
	must(t, err)
	if disturbed.Rounds != 4 || read(t, filepath.Join(disturbed.Dir, "node_rounds.csv")) != read(t, filepath.Join(calm.Dir, "node_rounds.csv")) {
		t.Errorf("after %d rounds the run differs from a simulation", disturbed.Rounds)
	}
	if stats := station.Broker().Stats(); stats.Denied+stats.Refused+stats.Oversized+stats.Displaced > 0 {
		t.Errorf("honest agents met a guard: %+v", stats)
	}
}

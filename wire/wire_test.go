package wire

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/sara"
	"saraband/field/walk"
)

var head = Header{Version: Version, Run: "9f2c41d07ab3e865", Epoch: 1797745200000, Round: 12, Step: 2, Incarnation: 77}

func samples() []Message {
	const third = 1.0 / 3
	state := sara.State{Radius: 2 + third, Score: -third, Ticket: math.MaxUint32, Null: true, Needed: true, Trimming: true}
	batch := Exchange{head, []sara.Heard{{Peer: 0, State: state}, {Peer: 1, State: sara.State{Radius: 6, Final: true}}}, &state}
	reading := Reading{Point: geom.Point{X: 448251.3, Y: -third}, Charge: 1000 + third, Capacity: 1840, Radius: third}
	return []Message{
		&Survey{head, 950400000, 86400000, 2, 6, third, 1840, 2000, Lease{For: 1}, true, true, true, &Harvest{-5, 3600000, []energy.Draw{0, third}, 2}, energy.Books{Harvested: 3, Spent: 2, Spilled: third}, energy.Model{}},
		&Ping{head},
		&Begin{batch, sara.Defaults(), math.MinInt64, geom.Rectangle(3, third), []sara.Peer{{Senior: true}, {Offset: geom.Point{X: third}}}, []geom.Area{{}, {{{}, {X: 1}, {Y: 1}}}}, 0.5},
		&batch,
		&Apply{head, 2 + third, Lease{1, true, 2}, 5, 6},
		&Detections{head, []Detection{{1, 2, 3, third, 5, 3, 8}}},
		&Stored{head, 1},
		&Scene{Header: head, Now: 9, Pace: 0.5, Radius: new(geom.Metres(2)), Passes: []Pass{{3, []walk.Leg{{To: geom.Point{X: 1}, Start: 1, End: 2}}}}},
		&Heard{head, 1},
		&End{head},
		&Telemetry{head, reading, 2, 6, energy.Paper(), &Activity{5, []Span{{7, 90, 2.5}, {90, 100, 6}}}, true, energy.Books{Spent: third}, true, true},
		&State{head, state},
		&Confirm{head, third, "sonar: unplugged", true},
		&Status{head, true, "devel", &reading, 2, 6, energy.Paper(), field.Aim{Beams: geom.EvenBeams(third, 3, 55)}},
		&Status{Header: head, Aim: field.Aim{Directional: true, MaxShare: third}},
	}
}

func TestEveryMessageAndIDCrossesExactly(t *testing.T) {
	for _, id := range []field.NodeID{"n1", "007", "a/b", "+", "#", "$SYS", "50%", "é ü", "wsn.430", "<script>"} {
		for _, m := range samples() {
			topic, payload, err := Testbed("north field").Encode(Envelope{Node: id, Message: m})
			if err != nil {
				t.Fatal(err)
			}
			if strings.Count(topic, "/") != 4 || strings.ContainsAny(topic, "+#$. ") {
				t.Errorf("topic %q is not safe", topic)
			}
			got, err := Testbed("north field").Decode(topic, payload)
			if diff := cmp.Diff(Envelope{Node: id, Message: m}, got); err != nil || diff != "" {
				t.Errorf("%s: %v\n%s", topic, err, diff)
			}
		}
	}
}

func TestEveryMessageIsCloned(t *testing.T) {
	for _, m := range samples() {
		if c := Clone(m); c == m || !cmp.Equal(c, m) {
			t.Errorf("%T: got %+v", m, c)
		}
	}
}

// Agents in other languages rely on these very bytes.
func TestEncodingsAreStable(t *testing.T) {
	const one, six = "\x00\x00\x00\x00\x00\x00\xf0\x3f", "\x00\x00\x00\x00\x00\x00\x18\x40"
	short := Header{Version: 1, Run: "r", Epoch: 5, Round: 1, Step: 2, Incarnation: 7}
	for _, c := range []struct {
		message        Message
		topic, payload string
	}{{
		&Apply{short, 2.5, Lease{For: 9}, 0, 0}, "saraband/default/to/a%2Fb/apply",
		`{"v":1,"run":"r","epoch":5,"round":1,"step":2,"incarnation":7,"radius":2.5,"lease":{"for_ms":9,"off":false,"limit_ms":0}}`,
	}, {
		&Exchange{Header: short, Heard: []sara.Heard{{Peer: 3, State: sara.State{Radius: 6, Score: 1, Ticket: 9, Final: true}}}},
		"saraband/default/to/a%2Fb/exchange",
		"\xa7av\x01crunareepoch\x05eround\x01dstep\x02kincarnation\x07eheard\x57" +
			"\x03\x00" + six + one + "\x09\x00\x00\x00" + "\x02",
	}, {
		&Begin{Exchange{Header: short}, sara.Params{Criterion: "c"}, 1, nil, Peers{{Offset: geom.Point{X: 6, Y: 1}, Senior: true}}, nil, 0},
		"saraband/default/to/a%2Fb/begin",
		"\xabav\x01crunareepoch\x05eround\x01dstep\x02kincarnation\x07eheard\x40" +
			"fparams\xa3icriterionacialpha_min\xf9\x00\x00nmax_iterations\x00dseed\x01darea\x80epeers\x51" + six + one + "\x01",
	}, {
		&Status{Header: short, Online: true, Aim: field.Aim{Beams: geom.EvenBeams(90, 1, 55)}}, "saraband/default/from/a%2Fb/status",
		`{"v":1,"run":"r","epoch":5,"round":1,"step":2,"incarnation":7,"online":true,"aim":{"beams":[{"heading":90,"width":55}]}}`,
	}, {
		&Status{Header: short, Online: true, Aim: field.Aim{Directional: true, MaxShare: 0.2}}, "saraband/default/from/a%2Fb/status",
		`{"v":1,"run":"r","epoch":5,"round":1,"step":2,"incarnation":7,"online":true,"aim":{"directional":true,"max_share":0.2}}`,
	}} {
		topic, payload, err := DefaultTestbed.Encode(Envelope{Node: "a/b", Message: c.message})
		if err != nil || topic != c.topic || string(payload) != c.payload {
			t.Errorf("got %s %q %v, want %s %q", topic, payload, err, c.topic, c.payload)
		}
	}
}

func TestNonsenseIsRefused(t *testing.T) {
	encode := func(m Message) (pair [2]string) {
		topic, payload, err := DefaultTestbed.Encode(Envelope{Node: "n", Message: m})
		if err != nil {
			t.Fatal(err)
		}
		return [2]string{topic, string(payload)}
	}
	const confirmed = `{"v":1,"incarnation":1}`
	for want, c := range map[string][2]string{
		"radius is NaN":       encode(&State{head, sara.State{Radius: geom.Metres(math.NaN())}}),
		"score is +Inf":       encode(&State{head, sara.State{Score: math.Inf(1)}}),
		"radius is 1e+30":     encode(&Confirm{Header: head, Radius: 1e30}),
		"energy_mah is -1":    encode(&Telemetry{Header: head, Reading: Reading{Charge: -1}}),
		"offered_radius is 1": encode(&Telemetry{Header: head, MinRadius: 2, Offered: 1}),
		"out of order":        encode(&Exchange{Header: head, Heard: []sara.Heard{{Peer: 1}, {Peer: 1}}}),
		"max_share is 2":      encode(&Status{Header: head, Aim: field.Aim{MaxShare: 2}}),
		"width is 0°":         encode(&Status{Header: head, Aim: field.Aim{Beams: geom.EvenBeams(0, 1, 0)}}),
		"not whole rows":      {"saraband/default/to/n/exchange", "\xa2av\x01eheard\x41\x00"},
		"is not of":           {"saraband/default/from/n/confirm/", confirmed},
		"version is 2":        {"saraband/default/from/n/confirm", `{"v":2}`},
		"incarnation":         {"saraband/default/from/n/confirm", `{"v":1}`},
		"unexpected end":      {"saraband/default/from/n/confirm", `{"v":`},
		"no known kind":       {"saraband/default/from/n/apply", confirmed},
		"not name a node":     {"saraband/default/from/%6E/confirm", confirmed},
		"not of testbed":      {"saraband/other/from/n/confirm", confirmed},
	} {
		if _, err := DefaultTestbed.Decode(c[0], []byte(c[1])); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, m := range samples() {
		topic, payload, _ := DefaultTestbed.Encode(Envelope{Node: "n/1", Message: m})
		f.Add(topic, payload)
	}
	f.Fuzz(func(t *testing.T, topic string, payload []byte) {
		first, err := DefaultTestbed.Decode(topic, payload)
		if err != nil {
			return
		}
		again, payload, err := DefaultTestbed.Encode(first)
		if err != nil || again != topic {
			t.Fatalf("encoded again as %q: %v", again, err)
		}
		second, err := DefaultTestbed.Decode(topic, payload)
		if diff := cmp.Diff(first, second, cmpopts.EquateEmpty()); err != nil || diff != "" {
			t.Fatalf("%v\n%s", err, diff)
		}
	})
}

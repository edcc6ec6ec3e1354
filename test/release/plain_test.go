package release

import (
	"os"
	"slices"
	"strings"
	"testing"

	"saraband/field/geom"
	"saraband/wire"
)

// Devices in the field read these sets and write these reports.
func TestPlainDevicesKeepTheirMessages(t *testing.T) {
	frozen, err := os.ReadFile("testdata/v1-plain/messages.txt")
	must(t, err)
	lines := strings.Split(strings.TrimSpace(string(frozen)), "\n")
	sets := []wire.Set{{Seq: 1797745200000}, {Seq: 1797745200412, Radius: new(geom.Metres(2.75))}, {Seq: 1797745200900, Radius: new(geom.Metres(0))}}
	for i, set := range sets {
		set.Version = wire.Version
		topic, payload, err := wire.DefaultTestbed.EncodeSet("a/b", &set)
		if got := topic + " " + string(payload); err != nil || got != lines[i] {
			t.Errorf("got %s, %v; want %s", got, err, lines[i])
		}
	}

	var got []wire.Report
	for _, line := range lines[len(sets):] {
		topic, payload, _ := strings.Cut(line, " ")
		node, r, err := wire.DefaultTestbed.DecodeReport(topic, []byte(payload))
		if got = append(got, r); err != nil || node != "a/b" {
			t.Errorf("%s: node %q, %v", line, node, err)
		}
	}
	at := geom.Point{X: 1, Y: 2}
	want := []wire.Report{
		{Reading: wire.Reading{Point: at}},
		{Seq: 1797745200412, Reading: wire.Reading{Point: at, Charge: 1839.5, Measured: true, Radius: 2.75}},
		{Seq: 7, MinRadius: 0.5, MaxRadius: 6, Reading: wire.Reading{Point: at, Measured: true, Capacity: 2000, PositionError: 0.25, Fault: "unplugged"}},
		{Offline: true},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

package sonartest

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// The frames were packed by Blue Robotics' ping-python 0.2.3.
func TestPing1DSpeaksTheMakersFrames(t *testing.T) {
	p := &Ping1D{number: 6}
	p.Reset()
	p.Target(4321, 100)
	const set = "42 52 08 00 E9 03 00 00 F4 01 00 00 30 75 00 00 22 03"
	for _, step := range []struct {
		quirks     Quirks
		send, want string
	}{
		{Quirks{}, "00 55 55 42 52 01 00 EB 03 00 00 00 83 01", ""},
		{Quirks{RefuseRange: true}, set, "42 52 05 00 02 00 00 00 E9 03 62 61 64 AE 02"},
		{Quirks{Acks: true}, set, "42 52 02 00 01 00 00 00 E9 03 83 01"},
		{Quirks{Acks: true}, strings.Replace(set, "75", "76", 1), ""},
		{Quirks{}, "42 52 00 00 B4 04 00 00 4C 01", "42 52 08 00 B4 04 00 00 F4 01 00 00 30 75 00 00 EE 02"},
		{
			Quirks{OpenFirmware: true}, "42 52 02 00 06 00 00 00 BC 04 5C 01",
			"42 52 18 00 BC 04 00 00 E1 10 00 00 64 00 D0 00 07 00 00 00 F4 01 00 00 30 75 00 00 03 00 00 00 35 05",
		},
		{Quirks{}, "42 52 01 00 EE 03 00 00 00 86 01 42 52 02 00 06 00 00 00 BC 04 5C 01", ""},
	} {
		p.SetQuirks(step.quirks)
		data, err := hex.DecodeString(strings.ReplaceAll(step.send, " ", ""))
		if err != nil {
			t.Fatal(err)
		}
		var got []byte
		for piece := range slices.Chunk(data, 5) {
			p.receive(piece, func(answer []byte) { got = append(got, answer...) })
		}
		if fmt.Sprintf("% X", got) != step.want {
			t.Errorf("answer to %s:\n got % X\nwant %s", step.send, got, step.want)
		}
	}
	if got, want := p.Ranges(), []Range{{500, 30000}, {500, 30000}}; !slices.Equal(got, want) || p.Reach() != 0 {
		t.Errorf("ranges %v and reach %d, want %v and 0", got, p.Reach(), want)
	}
}

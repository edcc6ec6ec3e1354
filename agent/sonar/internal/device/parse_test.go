package device

import (
	"bytes"
	"encoding/hex"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func unhex(s string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

// The frames were packed by Blue Robotics' ping-python 0.2.3.
var golden = []struct {
	id             uint16
	payload, frame string
}{
	{pingRequest, "05 00", "42 52 02 00 06 00 00 00 05 00 A1 00"},
	{pingRequest, "BC 04", "42 52 02 00 06 00 00 00 BC 04 5C 01"},
	{1211, "", "42 52 00 00 BB 04 00 00 53 01"},
	{pingAuto.set, "00", "42 52 01 00 EB 03 00 00 00 83 01"},
	{pingRange.set, "F4 01 00 00 30 75 00 00", "42 52 08 00 E9 03 00 00 F4 01 00 00 30 75 00 00 22 03"},
	{pingEnable.set, "00", "42 52 01 00 EE 03 00 00 00 86 01"},
	{pingEnable.set, "01", "42 52 01 00 EE 03 00 00 01 87 01"},
	{pingInterval.set, "F4 01", "42 52 02 00 EC 03 00 00 F4 01 7A 02"},
	{1, "E9 03", "42 52 02 00 01 00 00 00 E9 03 83 01"},
	{pingNack, "E9 03 62 61 64", "42 52 05 00 02 00 00 00 E9 03 62 61 64 AE 02"},
	{5, "01 02 03 00", "42 52 04 00 05 00 00 00 01 02 03 00 A3 00"},
	{4, "01 02 03 1D 00 00", "42 52 06 00 04 00 00 00 01 02 03 1D 00 00 C1 00"},
	{pingRange.get, "F4 01 00 00 30 75 00 00", "42 52 08 00 B4 04 00 00 F4 01 00 00 30 75 00 00 EE 02"},
	{1211, "42 52 00 00 57", "42 52 05 00 BB 04 01 00 42 52 00 00 57 44 02"},
	{
		pingDistance, "E1 10 00 00 64 00 D0 00 07 00 00 00 F4 01 00 00 30 75 00 00 03 00 00 00",
		"42 52 18 00 BC 04 00 00 E1 10 00 00 64 00 D0 00 07 00 00 00 F4 01 00 00 30 75 00 00 03 00 00 00 35 05",
	},
	{1210, "03 00 1D 00 88 13 F4 01 03 00", "42 52 0A 00 BA 04 00 00 03 00 1D 00 88 13 F4 01 03 00 0F 03"},
}

func readPing(stream []byte, piece int) (messages []pingMessage, held int) {
	var f pingFrames
	for data := range slices.Chunk(stream, piece) {
		f.feed(data)
		for m, ok := f.next(); ok; m, ok = f.next() {
			messages = append(messages, m)
		}
	}
	return messages, len(f.pending)
}

func TestGoldenPingFrames(t *testing.T) {
	for _, g := range golden {
		frame, payload := unhex(g.frame), unhex(g.payload)
		if got, fromHost := (pingMessage{g.id, payload}).frame(), frame[6] == 0; fromHost && !bytes.Equal(got, frame) {
			t.Errorf("packed % X, want %s", got, g.frame)
		}
		damaged := bytes.Clone(frame)
		damaged[4]++
		stream := slices.Concat([]byte("\x55BBR\xff\xffBR\x00\x04"), damaged, frame[:7], frame)
		for piece := 1; piece <= len(stream); piece++ {
			got, _ := readPing(stream, piece)
			if len(got) != 1 || got[0].id != g.id || !bytes.Equal(got[0].payload, payload) {
				t.Fatalf("%s in pieces of %d read as %v", g.frame, piece, got)
			}
		}
	}
}

func FuzzPingFrames(f *testing.F) {
	for _, g := range golden {
		f.Add(unhex(g.frame), uint8(3))
	}
	f.Add(bytes.Repeat([]byte("BR\x00\x08"), 1000), uint8(200))
	f.Fuzz(func(t *testing.T, noise []byte, piece uint8) {
		if _, held := readPing(noise, int(piece)+1); held > pingHeader+pingMaxPayload+pingChecksumSize {
			t.Errorf("%d bytes are held", held)
		}
		// Noise could by chance end in a frame that swallows the first copy.
		frame := unhex(golden[4].frame)
		got, _ := readPing(slices.Concat(noise, frame, frame), int(piece)+1)
		if len(got) == 0 || !bytes.Equal(got[len(got)-1].frame(), frame) {
			t.Errorf("the frame after the noise was lost: %v", got)
		}
	})
}

func FuzzMaxSonarFrames(f *testing.F) {
	f.Add("\x52\x31\x32\x33\x0D")
	f.Add("PN:MB7386\rRoHS 1.8b090  0713\rTempI\rR1234\r")
	f.Add("\xffR0\xff300 \rR12\rR12345\rR-123\r123\rR1234  \rxR123\rR123")
	plain := regexp.MustCompile(`^R(\d{3,4}) ?$`)
	f.Fuzz(func(t *testing.T, stream string) {
		var got, want []int
		lines := strings.Split(strings.ReplaceAll(stream, "\xff", ""), "\r")
		for _, line := range lines[:len(lines)-1] {
			if match := plain.FindStringSubmatch(line); match != nil {
				count, _ := strconv.Atoi(match[1])
				want = append(want, count)
			}
		}
		frames := maxSonarFrames{digits: []int{3, 4}}
		for _, b := range []byte(stream) {
			if count, ok := frames.feed(b); ok {
				got = append(got, count)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("read %v, want %v", got, want)
		}
	})
}

func FuzzAnswer(f *testing.F) {
	for _, line := range []string{"ok", "ok 2.5\r", "echo none", "echo NaN", "echo -1", "echo 1e999", "error no bus", "okay", ""} {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		if a, ok := parseAnswer(line); ok && (a.word != strings.Fields(line)[0] || !(a.length >= 0 && a.length <= 1e7)) {
			t.Errorf("read %+v", a)
		}
	})
}

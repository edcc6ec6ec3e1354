package position

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"saraband/field/geom"
)

func checksummed(body string) string {
	var sum byte
	for _, b := range []byte(body) {
		sum ^= b
	}
	return fmt.Sprintf("$%s*%02X\r\n", body, sum)
}

var sentences = []struct {
	line  string
	error geom.Metres
	err   error
}{
	{"$GNGGA,120003.00,3351.5000,S,07039.0000,W,1,08,1.2,545.4,M,30.0,M,,*79\r\n", 6, nil},
	{"\xff\x00$GN$GNRMC,120003.00,A,3351.5000,S,07039.0000,W,0.0,0.0,150625,,,A*46\n", 0, nil},
	{checksummed("GPGGA,1,3351.5,S,7039,W,4,08,2,,,,,,"), 0.2, nil},
	{checksummed("GPGGA,1,3351.5,S,07039.0,W,1,08,NaN,,,,,,"), 0, nil},
	{"$GNGGA,120000.00,,,,,0,00,99.99,,,,,,*7B\r\n", 0, errNoFix},
	{"$GNRMC,120000.00,V,,,,,,,150625,,,N*65\r\n", 0, errNoFix},
	{checksummed("GPGGA,1,3351.5,S,07039.0,W,6,08,1,,,,,,"), 0, errNoFix},
	{checksummed("GPGGA,1,0000.0,N,00000.0,E,1,08,1,,,,,,"), 0, errNoFix},
	{checksummed("GPGGA,1,3361.5,S,07039.0,W,1,08,1,,,,,,"), 0, errNoFix},
	{checksummed("GPGGA,1,9100.0,S,07039.0,W,1,08,1,,,,,,"), 0, errNoFix},
	{checksummed("GPGGA,1,3351.5,W,07039.0,S,1,08,1,,,,,,"), 0, errNoFix},
	{checksummed("GPRMC,1,A,3351.5,S,07039.0,W,0,0,150625,,,E"), 0, errNoFix},
	{"$GNGGA,120003.00,3351.5001,S,07039.0000,W,1,08,1.2,545.4,M,30.0,M,,*79\r\n", 0, errSkip},
	{"$GNGGA,120003.00,3351.5000,S,07039.0000,W,1,08,1.2\r\n", 0, errSkip},
	{checksummed("PGRMC,1,A,3351.5,S,07039.0,W"), 0, errSkip},
	{checksummed("GPGGA,1"), 0, errSkip},
	{checksummed(""), 0, errSkip},
}

func TestSentences(t *testing.T) {
	for _, c := range sentences {
		got, err := new(nmea).decode([]byte(c.line))
		if !errors.Is(err, c.err) || got.Error != c.error || err == nil && (math.Abs(float64(got.Lat)+33.858333333) > 1e-9 || got.Lon != -70.65) {
			t.Errorf("%q: got %+v, %v; want an error of %v m, %v", c.line, got, err, c.error, c.err)
		}
	}
}

func TestGGAIsPreferredToRMC(t *testing.T) {
	var n nmea
	_, first := n.decode([]byte(sentences[0].line))
	if _, second := n.decode([]byte(sentences[1].line)); first != nil || !errors.Is(second, errSkip) {
		t.Errorf("got %v and %v", first, second)
	}
}

func FuzzNMEA(f *testing.F) {
	for _, c := range sentences {
		f.Add(c.line)
	}
	f.Add("GNGGA,120003.00,3351.5000,S,07039.0000,W,1,08,1.2,545.4,M,30.0,M,,")
	f.Add("GNRMC,120003.00,A,3351.5000,S,07039.0000,W,0.0,0.0,150625,,,A")
	f.Fuzz(func(t *testing.T, text string) {
		// A right checksum lets the fuzzer reach the fields.
		for _, line := range []string{text, checksummed(text)} {
			if got, err := new(nmea).decode([]byte(line)); err == nil && !(got.Valid() && got.Error >= 0 && got.Error <= maxError) {
				t.Errorf("%q gives %+v", line, got)
			}
		}
	})
}

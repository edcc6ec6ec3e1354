package position

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.bug.st/serial"

	"saraband/field/geo"
	"saraband/field/geom"
)

// NMEA returns a receiver that reads GGA or RMC sentences from a serial port.
// The default speed is 9600 baud.
func NMEA(port string, baud int, opts Options) *Receiver {
	baud = cmp.Or(baud, 9600)
	return newReceiver(&nmea{port: port, baud: baud}, opts,
		fmt.Errorf("no GGA or RMC sentence has come at %d baud; check the wiring and position.baud", baud))
}

type nmea struct {
	port string
	baud int
	// hasGGA is set once a GGA arrives. RMC repeats the fix without its quality, so it is then
	// ignored.
	hasGGA bool
}

func (n *nmea) String() string { return n.port }

func (n *nmea) open(context.Context) (io.ReadCloser, error) {
	n.hasGGA = false
	port, err := serial.Open(n.port, &serial.Mode{BaudRate: n.baud})
	if err == nil {
		return port, nil
	}
	fix := "plug the receiver in, or correct position.port"
	if e, ok := errors.AsType[*serial.PortError](err); ok && e.Code() == serial.PermissionDenied {
		fix = "add the agent's account to the port's group, which is often dialout"
	} else if ok && e.Code() == serial.PortBusy {
		fix = "if gpsd has the port, use source: gpsd"
	}
	return nil, fmt.Errorf("%w; %s", err, fix)
}

// These are the assumed errors of RTK at an HDOP of 1.
const fixedRTKError, floatRTKError geom.Metres = 0.1, 1

// errorPerHDOP is the assumed error at an HDOP of 1, by GGA fix quality. The other qualities mean
// no fix, or a fix that was not measured.
var errorPerHDOP = map[string]geom.Metres{
	"1": 5, // plain
	"2": 3, // differential
	"3": 5, // precise service
	"4": fixedRTKError,
	"5": floatRTKError,
}

func (n *nmea) decode(line []byte) (geoFix, error) {
	switch kind, f := parseSentence(line); {
	case kind == "GGA" && len(f) > 8:
		n.hasGGA = true
		scale, measured := errorPerHDOP[f[6]]
		at, ok := latLon(f[2:6])
		if !measured || !ok {
			return geoFix{}, errNoFix
		}
		if !decimal.MatchString(f[8]) {
			return geoFix{LatLon: at}, nil
		}
		hdop, _ := strconv.ParseFloat(f[8], 64) // the pattern has checked it
		return geoFix{at, scale * geom.Metres(hdop)}, nil
	case kind == "RMC" && len(f) > 6 && !n.hasGGA:
		at, ok := latLon(f[3:7])
		// The modes are: not valid, estimated, manual and simulated.
		if !ok || f[2] != "A" || len(f) > 12 && strings.ContainsAny(f[12], "NEMS") {
			return geoFix{}, errNoFix
		}
		return geoFix{LatLon: at}, nil
	}
	return geoFix{}, errSkip
}

// parseSentence returns the type and fields of a line with a valid checksum. Field 0 is the
// address. Noise before the sentence is skipped.
func parseSentence(line []byte) (kind string, fields []string) {
	start := bytes.LastIndexByte(line, '$')
	body, checksum, _ := strings.Cut(strings.TrimRight(string(line[start+1:]), "\r\n"), "*")
	want, err := strconv.ParseUint(checksum, 16, 8)
	for _, b := range []byte(body) {
		want ^= uint64(b)
	}
	fields = strings.Split(body, ",")
	// An address that starts with P is proprietary, such as PGRMC.
	if start < 0 || err != nil || len(checksum) != 2 || want != 0 || len(fields[0]) != 5 || body[0] == 'P' {
		return "", nil
	}
	return fields[0][2:], fields
}

var (
	decimal        = regexp.MustCompile(`^\d{1,3}(\.\d*)?$`)
	degreesMinutes = regexp.MustCompile(`^(\d{1,3})([0-5]\d(?:\.\d*)?)$`)
)

// latLon parses four fields, such as 3351.5,S,07039.0,W.
func latLon(f []string) (geo.LatLon, bool) {
	lat, hasLat := angle(f[0], f[1], "N", "S")
	lon, hasLon := angle(f[2], f[3], "E", "W")
	at := geo.LatLon{Lat: lat, Lon: lon}
	// Some receivers send zeros for "unknown".
	return at, hasLat && hasLon && at.Valid() && at != geo.LatLon{}
}

func angle(text, side, positive, negative string) (geo.Degrees, bool) {
	parts := degreesMinutes.FindStringSubmatch(text)
	if parts == nil || side != positive && side != negative {
		return 0, false
	}
	degrees, _ := strconv.ParseFloat(parts[1], 64) // the pattern has checked both
	minutes, _ := strconv.ParseFloat(parts[2], 64)
	if side == negative {
		return -geo.Degrees(degrees + minutes/60), true
	}
	return geo.Degrees(degrees + minutes/60), true
}

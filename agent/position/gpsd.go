package position

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/hostname"
)

// GPSD returns a receiver that reads from the gpsd at HOST:PORT, by default on this machine.
func GPSD(address string, opts Options) *Receiver {
	return newReceiver(gpsd(cmp.Or(address, "127.0.0.1:2947")), opts,
		errors.New("it has sent no position; check its receiver with `gpspipe -r`"))
}

// gpsd is the address of the daemon.
type gpsd string

func (g gpsd) String() string { return "gpsd at " + string(g) }

func (g gpsd) open(ctx context.Context) (io.ReadCloser, error) {
	conn, err := hostname.Dial(ctx, "tcp", string(g))
	if err != nil {
		return nil, fmt.Errorf("%w; start gpsd, or correct position.address", err)
	}
	if _, err := io.WriteString(conn, `?WATCH={"enable":true,"json":true};`+"\n"); err != nil {
		conn.Close()
		return nil, err
	}
	return conn, nil
}

// These are values of a report's status.
const fixedRTK, floatRTK, deadReckoning, simulated = 3, 4, 5, 8

// report holds the fields that are used from gpsd's TPV and DEVICES messages.
type report struct {
	Class   string       `json:"class"`
	Devices []struct{}   `json:"devices"`
	Mode    int          `json:"mode"` // 2 and 3 are fixes
	Status  int          `json:"status"`
	Lat     *geo.Degrees `json:"lat"`
	Lon     *geo.Degrees `json:"lon"`
	EPH     geom.Metres  `json:"eph"`
	EPX     geom.Metres  `json:"epx"`
	EPY     geom.Metres  `json:"epy"`
}

func (gpsd) decode(line []byte) (geoFix, error) {
	var r report
	switch err := json.Unmarshal(line, &r); {
	case err == nil && r.Class == "DEVICES" && len(r.Devices) == 0:
		return geoFix{}, errors.New("it has no receiver; name the port as DEVICES in /etc/default/gpsd")
	case err != nil || r.Class != "TPV":
		return geoFix{}, errSkip
	case r.Mode < 2 || r.Lat == nil || r.Lon == nil || r.Status == deadReckoning || r.Status == simulated:
		return geoFix{}, errNoFix
	}
	return geoFix{geo.LatLon{Lat: *r.Lat, Lon: *r.Lon}, r.uncertainty()}, nil
}

// uncertainty returns the error of a fix. If the receiver gives none, gpsd multiplies the HDOP by a
// constant, and for RTK it takes that of a plain fix. The HDOP is then recovered, and rated as in a
// GGA sentence. A report does not say whose figure it holds, but a receiver's own figure for RTK is
// below any that gpsd can make up.
func (r *report) uncertainty() geom.Metres {
	const (
		ephPerHDOP, epxPerDOP = 19, 15 // metres; gpsd's P_UERE_NO_DGPS and H_UERE_NO_DGPS
		leastHDOP             = 0.3    // it takes over 40 satellites
	)
	given, perHDOP := r.EPH, geom.Metres(ephPerHDOP)
	if given == 0 {
		given, perHDOP = geom.Point{X: r.EPX, Y: r.EPY}.Norm(), epxPerDOP
	}
	switch hdop := given / perHDOP; {
	case hdop >= leastHDOP && r.Status == fixedRTK:
		return hdop * fixedRTKError
	case hdop >= leastHDOP && r.Status == floatRTK:
		return hdop * floatRTKError
	}
	return given
}

package position

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"saraband/field/geo"
	"saraband/field/geom"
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
	conn, err := (&net.Dialer{Timeout: 5 * time.Second}).DialContext(ctx, "tcp", string(g))
	if err != nil {
		return nil, fmt.Errorf("%w; start gpsd, or correct position.address", err)
	}
	if _, err := io.WriteString(conn, `?WATCH={"enable":true,"json":true};`+"\n"); err != nil {
		conn.Close()
		return nil, err
	}
	return conn, nil
}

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
	const deadReckoning, simulated = 5, 8
	var r report
	switch err := json.Unmarshal(line, &r); {
	case err == nil && r.Class == "DEVICES" && len(r.Devices) == 0:
		return geoFix{}, errors.New("it has no receiver; name the port as DEVICES in /etc/default/gpsd")
	case err != nil || r.Class != "TPV":
		return geoFix{}, errSkip
	case r.Mode < 2 || r.Lat == nil || r.Lon == nil || r.Status == deadReckoning || r.Status == simulated:
		return geoFix{}, errNoFix
	}
	return geoFix{geo.LatLon{Lat: *r.Lat, Lon: *r.Lon}, cmp.Or(r.EPH, geom.Point{X: r.EPX, Y: r.EPY}.Norm())}, nil
}

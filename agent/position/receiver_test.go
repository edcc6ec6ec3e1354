package position

import (
	"context"
	"fmt"
	"log/slog"
	"math"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/test/testtool"
)

// The antenna starts 0.01 minutes of latitude north of the origin.
var quick = Options{Origin: geo.LatLon{Lat: -(33 + 51.51/60), Lon: -70.65}, Average: time.Millisecond}

const hundredth geom.Metres = 18.486

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// antenna is a receiver on a pty. It has no fix until it has a latitude.
type antenna struct {
	latitude atomic.Value // string
	quality  atomic.Int32 // of GGA
	unplug   func()
}

// plug links port to a new pty. Sentences come in pieces, with noise between.
func plug(t *testing.T, port, latitude string) *antenna {
	master, slave, err := pty.Open()
	must(t, err)
	_, err = term.MakeRaw(int(slave.Fd()))
	must(t, err)
	must(t, os.Chmod(slave.Name(), 0o666)) // gpsd gives up root
	must(t, os.Symlink(slave.Name(), port))

	a := new(antenna)
	a.latitude.Store(latitude)
	a.quality.Store(1)
	ctx, cancel := context.WithCancel(t.Context())
	var talking sync.WaitGroup
	talking.Go(func() {
		for clock := time.Date(2025, 6, 15, 12, 0, 0, 0, time.UTC); ctx.Err() == nil; clock = clock.Add(time.Second) {
			at, now := a.latitude.Load().(string), clock.Format("150405.00")
			text := checksummed("GNGGA,"+now+",,,,,0,00,99.99,,,,,,") + checksummed("GNRMC,"+now+",V,,,,,,,150625,,,N")
			if at != "" {
				text = checksummed("GNGGA,"+now+","+at+",S,07039.0000,W,"+fmt.Sprint(a.quality.Load())+",08,0.4,545.4,M,30.0,M,,") +
					checksummed("GNRMC,"+now+",A,"+at+",S,07039.0000,W,0.0,0.0,150625,,,A")
			}
			for _, piece := range []string{"\xff\r\n", text[:20], text[20:]} {
				_, _ = master.WriteString(piece)
				<-time.After(5 * time.Millisecond)
			}
		}
	})
	a.unplug = sync.OnceFunc(func() {
		cancel()
		_, _, _ = os.Remove(port), master.Close(), slave.Close()
		talking.Wait()
	})
	t.Cleanup(a.unplug)
	return a
}

func run(t *testing.T, r *Receiver) *Receiver {
	var running sync.WaitGroup
	running.Go(func() { r.Run(t.Context(), slog.New(slog.DiscardHandler)) })
	t.Cleanup(running.Wait)
	return r
}

func hasNoPosition(t *testing.T, r *Receiver, why string) {
	t.Helper()
	testtool.Eventually(t, why, func() bool {
		_, err := r.Position()
		return err != nil && strings.Contains(err.Error(), why)
	})
}

func arrives(t *testing.T, r *Receiver, north geom.Metres) (fix Fix) {
	t.Helper()
	testtool.Eventually(t, fmt.Sprint("a fix at 0,", north), func() bool {
		fix, _ = r.Position()
		return fix.Sub(geom.Point{Y: north}).Norm() < 0.05
	})
	return fix
}

func TestSerialReceiver(t *testing.T) {
	t.Parallel()
	port, opts := filepath.Join(t.TempDir(), "gps"), quick
	opts.File = filepath.Join(t.TempDir(), "position.json")
	r := run(t, NMEA(port, 0, opts))
	hasNoPosition(t, r, "plug the receiver in")

	a := plug(t, port, "")
	hasNoPosition(t, r, "has no fix")
	a.latitude.Store("3351.5000")
	first := arrives(t, r, hundredth)
	if first.Error != 2 {
		t.Errorf("the error is %v m at an HDOP of 0.4", first.Error)
	}

	a.unplug()
	testtool.Eventually(t, "a restart to find the very same position", func() bool {
		kept, _ := NMEA(port, 0, opts).Position()
		return kept == first
	})
	arrives(t, r, hundredth)
	plug(t, port, "3351.4500")
	arrives(t, r, 6*hundredth)
}

func TestRealGPSD(t *testing.T) {
	t.Parallel()
	program := testtool.Need(t, "gpsd")
	free, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	address := free.Addr().String()
	free.Close()
	r := run(t, GPSD(address, quick))
	hasNoPosition(t, r, "start gpsd")

	serve := func(latitude string) (*antenna, func()) {
		link := filepath.Join(t.TempDir(), "gps")
		a := plug(t, link, latitude)
		port, err := os.Readlink(link)
		must(t, err)
		daemon := exec.Command(program, "-N", "-n", "-b", "-S", strings.TrimPrefix(address, "127.0.0.1:"), port)
		must(t, daemon.Start())
		stop := sync.OnceFunc(func() { _, _ = daemon.Process.Kill(), daemon.Wait() })
		t.Cleanup(stop)
		return a, stop
	}
	a, stop := serve("")
	hasNoPosition(t, r, "has no fix")
	a.latitude.Store("3351.5000")
	if fix := arrives(t, r, hundredth); fix.Error <= 0 || fix.Error == defaultError {
		t.Errorf("the error is %v m, and not gpsd's own", fix.Error)
	}
	// At an HDOP of 0.4 gpsd says 7.6 m for both kinds of RTK.
	for quality, want := range map[int32]geom.Metres{4: 0.04, 5: 0.4} {
		a.quality.Store(quality)
		testtool.Eventually(t, fmt.Sprint("the error that GGA gives, ", want), func() bool {
			fix, _ := r.Position()
			return math.Abs(float64(fix.Error-want)) < 1e-6
		})
	}
	stop()
	serve("3351.4500")
	arrives(t, r, 6*hundredth)
}

func TestReports(t *testing.T) {
	for line, want := range map[string]string{
		`{"class":"TPV","mode":2,"lat":1,"lon":2,"epx":3,"epy":4}`:             "{{1 2} 5} <nil>",
		`{"class":"TPV","mode":3,"status":4,"lat":1,"lon":2,"eph":9.5}`:        "{{1 2} 0.5} <nil>",
		`{"class":"TPV","mode":3,"status":3,"lat":1,"lon":2,"epx":9,"epy":12}`: "{{1 2} 0.1} <nil>",
		`{"class":"TPV","mode":3,"status":3,"lat":1,"lon":2,"eph":0.014}`:      "{{1 2} 0.014} <nil>",
		`{"class":"TPV","mode":3,"status":4,"lat":1,"lon":2,"eph":2.5}`:        "{{1 2} 2.5} <nil>",
		`{"class":"TPV","mode":3,"lat":1,"lon":2,"eph":9.5}`:                   "{{1 2} 9.5} <nil>",
		`{"class":"TPV","mode":3,"lat":1}`:                                     "no fix",
		`{"class":"TPV","mode":1,"lat":1,"lon":2}`:                             "no fix",
		`{"class":"DEVICES","devices":[]}`:                                     "no receiver",
		`{"class":"SKY","satellites":[{"PRN":`:                                 "no position data",
	} {
		if got := fmt.Sprint(gpsd("").decode([]byte(line))); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}

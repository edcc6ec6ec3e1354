package sonar

import (
	"bytes"
	"log/slog"
	"strings"
	"sync"
	"testing"

	"go.uber.org/goleak"

	"saraband/agent/sonar/internal/device"
	"saraband/field/geom"
	"saraband/test/sonartest"
	"saraband/test/testtool"
)

var _ interface {
	Sonar
	Listener
} = (*Array)(nil)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// A rig is a board with an array on it.
type rig struct {
	*Array
	t    *testing.T
	bus  *sonartest.Bus
	gpio *sonartest.GPIO

	mu     sync.Mutex
	logged bytes.Buffer
}

// newRig makes the test parallel: these tests wait far more than they compute.
func newRig(t *testing.T) *rig {
	t.Parallel()
	return &rig{t: t, bus: &sonartest.Bus{Path: "/dev/i2c-1"}, gpio: &sonartest.GPIO{Label: "pinctrl-test"}}
}

func (r *rig) Write(p []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.logged.Write(p)
}

func (r *rig) hasLogged(text string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return strings.Contains(r.logged.String(), text)
}

func (r *rig) open(rate float64, configs ...Config) {
	r.t.Helper()
	options := Options{Rate: rate, Log: slog.New(slog.NewTextHandler(r, nil))}
	array, err := open(r.t.Context(), configs, options, device.Host{I2C: r.bus.Open, Output: r.gpio.Output})
	if err != nil {
		r.t.Fatal(err)
	}
	r.Array = array
	r.t.Cleanup(func() { _ = array.Close() })
}

func (r *rig) set(radius, want geom.Metres) {
	r.t.Helper()
	if got, err := r.SetRadius(radius); got != want || err != nil {
		r.t.Fatalf("SetRadius(%v) = %v, %v; want %v", radius, got, err, want)
	}
}

func (r *rig) refuses(radius geom.Metres, cause string) {
	r.t.Helper()
	if got, err := r.SetRadius(radius); err == nil || !strings.Contains(err.Error(), cause) {
		r.t.Fatalf("SetRadius(%v) = %v, %v; want an error with %q", radius, got, err, cause)
	}
}

// hears checks the very next echo.
func (r *rig) hears(want Echo) {
	r.t.Helper()
	if got := testtool.Receive(r.t, "an echo", r.Echoes()); got != want {
		r.t.Fatalf("heard %+v, want %+v", got, want)
	}
}

// hearsAgain checks for an echo that is yet to come.
func (r *rig) hearsAgain(want Echo) {
	r.t.Helper()
	for len(r.Echoes()) > 0 {
		<-r.Echoes()
	}
	r.hears(want)
}

func (r *rig) until(what string, holds func() bool) {
	r.t.Helper()
	testtool.Eventually(r.t, what, holds)
}

func (r *rig) fails(cause string) {
	r.t.Helper()
	r.until("a fault with "+cause, func() bool {
		err := r.Health()
		return err != nil && strings.Contains(err.Error(), cause)
	})
}

func (r *rig) recovers() {
	r.t.Helper()
	r.until("the fault to clear", func() bool { return r.Health() == nil })
}

// morePings waits for n further pings on the bus, and returns the last.
func (r *rig) morePings(n int) sonartest.BusPing {
	r.t.Helper()
	n += len(r.bus.Pings())
	r.until("pings", func() bool { return len(r.bus.Pings()) >= n })
	return r.bus.Pings()[n-1]
}

package sonar

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"saraband/field/geom"
	"saraband/test/sonartest"
)

func onBus(driver, model string, address uint16) Config {
	return Config{Driver: driver, Model: model, Device: "/dev/i2c-1", Address: fmt.Sprintf("%#x", address)}
}

func TestSRFRangeRegister(t *testing.T) {
	r := newRig(t)
	part := r.bus.SRF08(0x70)
	config := onBus("srf", "srf08", 0x70)
	config.Gain = new(9)
	r.open(20, config)
	if pings := r.bus.Pings(); len(pings) > 0 {
		t.Errorf("it pinged before it was switched on: %v", pings)
	}
	for _, c := range []struct {
		radius, want geom.Metres
		register     byte
	}{{0.001, 0.043, 0}, {6, 6.02, 139}, {1.033, 1.075, 24}, {1.032, 1.032, 23}} {
		r.set(c.radius, c.want)
		if part.Range() != c.register {
			t.Errorf("at %v m the register is %d, want %d", c.radius, part.Range(), c.register)
		}
	}
	r.refuses(6.03, "beyond the sonar's 6.02 m")
	r.refuses(-1, "not a radius")

	r.morePings(1)
	part.Plug() // a dip in the supply
	if ping := r.morePings(2); ping.Range != 23 || ping.Gain != 9 {
		t.Errorf("after a reset it pinged with %+v", ping)
	}
}

func TestI2CPartsOnABusyBus(t *testing.T) {
	for _, c := range []struct {
		config Config
		attach func(*sonartest.Bus, uint16) *sonartest.Part
	}{
		{onBus("srf", "srf08", 0x71), (*sonartest.Bus).SRF08},
		{onBus("srf", "srf10", 0x71), (*sonartest.Bus).SRF10},
		{onBus("maxsonar-i2c", "", 0x71), (*sonartest.Bus).I2CXL},
	} {
		t.Run(c.config.Driver+c.config.Model, func(t *testing.T) {
			r := newRig(t)
			r.bus.Contend(7)
			r.open(20, c.config)
			r.refuses(2, "/dev/i2c-1 at 0x71: no answer on the bus")
			part := c.attach(r.bus, 0x71)
			r.recovers()

			_, largest := r.Span()
			r.set(largest, largest)
			r.morePings(2) // of nothing
			r.set(4.3, 4.3)
			part.Target(431)
			r.morePings(2) // of something too far
			part.Target(300)
			r.hears(Echo{0, 3})

			part.Unplug()
			r.fails("i2cdetect")
			part.Plug()
			r.recovers()
			r.hearsAgain(Echo{0, 3})
		})
	}
}

func TestI2CXLOnTooFastABusIsAFault(t *testing.T) {
	r := newRig(t)
	part := r.bus.I2CXL(0x70)
	part.Target(100)
	part.IgnoreClockStretching(true)
	r.open(20, onBus("maxsonar-i2c", "", 0x70))
	r.set(2, 2)
	r.fails("50 kHz")
	part.IgnoreClockStretching(false)
	r.recovers()
	r.hears(Echo{0, 1})
}

func TestSixAreFiredInTurn(t *testing.T) {
	r := newRig(t)
	var configs []Config
	for address := uint16(0x70); address < 0x76; address++ {
		r.bus.SRF08(address).Target(address)
		configs = append(configs, onBus("srf", "srf08", address))
	}
	r.open(0, configs...)
	r.set(6, 6.02)
	for i := range 13 {
		r.hears(Echo{i % 6, geom.Metres(0x70+i%6) / 100})
	}
	if err := r.Close(); err != nil {
		t.Error(err)
	}
	pings := r.bus.Pings()
	for i, ping := range pings[1:] {
		if ping.Start.Before(pings[i].End) {
			t.Errorf("ping %d began while the one before was listening", i+1)
		}
	}
	// A slow machine can only lengthen the two periods, or start them late.
	if took := pings[12].Start.Sub(pings[0].Start); took < 900*ms {
		t.Errorf("two sweeps at 2 Hz took %v", took)
	}
	r.refuses(2, "closed")
}

func TestRateThatCannotBeKeptIsReported(t *testing.T) {
	r := newRig(t)
	var configs []Config
	for address := uint16(0x70); address < 0x76; address++ {
		r.bus.I2CXL(address)
		configs = append(configs, onBus("maxsonar-i2c", "", address))
	}
	r.open(2, configs...)
	r.set(2, 2)
	r.until("the warning", func() bool { return r.hasLogged("cannot keep the rate") })
}

func TestFailedRequestKeepsThePreviousRadius(t *testing.T) {
	r := newRig(t)
	first, second := r.bus.SRF08(0x70), r.bus.I2CXL(0x71)
	r.open(20, onBus("srf", "srf08", 0x70), onBus("maxsonar-i2c", "", 0x71))
	r.set(1.001, 1.01) // the lesser of 1.032 and 1.01

	second.Unplug()
	r.refuses(5, "0x71")
	r.until("the first to go back", func() bool { return first.Range() == 23 })
	if ping := r.morePings(1); ping.Address != 0x70 || ping.Range != 23 {
		t.Errorf("the one that is left pinged with %+v", ping)
	}

	r.set(0, 0) // neither pings unless it is told to
	r.fails("0x71")
	before := len(r.bus.Pings())
	second.Plug()
	r.recovers()
	if pings := r.bus.Pings()[before:]; len(pings) > 1 {
		t.Errorf("asleep, it pinged more than once to prove itself: %v", pings)
	}
}

func TestRealBoardWithoutTheHardware(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("I2C needs Linux")
	}
	dir := t.TempDir()
	plain := filepath.Join(dir, "plain")
	if err := os.WriteFile(plain, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	configs := []Config{
		{Driver: "maxsonar-i2c", Device: filepath.Join(dir, "absent")},
		{Driver: "srf", Model: "srf10", Device: plain},
		{Driver: "maxsonar", Model: "lv", Device: filepath.Join(dir, "tty"), GPIOChip: "no-such-chip", GPIOLine: new(0)},
		{Driver: "ping1d", Device: filepath.Join(dir, "tty2")},
	}
	a, err := Open(t.Context(), configs, Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer a.Close()
	for _, want := range []string{"i2c-dev", "is an I2C bus", "no-such-chip", "cannot open the port"} {
		if err := a.Health(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Health() = %v, want %q in it", err, want)
		}
	}

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Open(ended, configs, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupted Open gave %v", err)
	}
}

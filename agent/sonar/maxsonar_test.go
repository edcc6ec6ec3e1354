package sonar

import (
	"testing"

	"saraband/field/geom"
	"saraband/test/sonartest"
)

func (r *rig) maxSonar(model, frame string, line int) (*sonartest.MaxSonar, Config) {
	m := sonartest.NewMaxSonar(r.t, r.gpio, line, frame)
	return m, Config{Driver: "maxsonar", Model: model, Device: m.Path, GPIOChip: r.gpio.Label, GPIOLine: &line}
}

func TestMaxSonarFamiliesThroughNoise(t *testing.T) {
	for _, c := range []struct {
		model, nothing, frame string
		distance, rounded     geom.Metres
	}{
		{"LV", "R254\r", "\x52\x31\x32\x33\x0D", 3.1242, 4.0132},
		{"xl", "R765\r", "R123\r", 1.23, 4.01},
		{"xl-10m", "R1068\r", "R123\r", 1.23, 4.01},
		{"hrlv", "R5000\r", "R0300 \r", 0.3, 4.001},
		{"hrxl", "R4999\r", "R1234\r", 1.234, 4.001},
		{"hrxl-10m", "R9999\r", "R4001\r", 4.001, 4.001},
	} {
		t.Run(c.model, func(t *testing.T) {
			r := newRig(t)
			m, config := r.maxSonar(c.model, c.nothing, 17)
			m.Noisy()
			r.open(20, config)
			_, largest := r.Span()
			r.set(largest, largest)
			before := len(m.Pings())
			r.until("readings of no target", func() bool { return len(m.Pings()) > before+1 })
			r.set(4.0001, c.rounded)
			m.Report(c.frame)
			r.hears(Echo{0, c.distance})
			r.set(0, 0)
			if level := r.gpio.Level(17); level != 0 {
				t.Errorf("pin 4 is at %d while asleep", level)
			}
		})
	}
}

func TestMaxSonarUnplugged(t *testing.T) {
	r := newRig(t)
	m, config := r.maxSonar("xl", "R100\r", 17)
	m.Unplug()
	r.open(20, config)
	r.refuses(2, "cannot open the port")
	if level := r.gpio.Level(17); level != 0 {
		t.Errorf("pin 4 is at %d, so the sonar runs unheard", level)
	}
	m.Plug()
	r.recovers()
	r.set(2, 2)

	m.Unplug()
	r.fails("check the cable")
	m.Plug()
	r.recovers()
	r.hearsAgain(Echo{0, 1})

	r.set(0, 0)
	m.Unplug()
	r.fails("check the cable")
}

func TestDeadMaxSonarStaysAFaultWhileAsleep(t *testing.T) {
	r := newRig(t)
	m, config := r.maxSonar("xl", "R100\r", 17)
	r.open(20, config)
	r.set(2, 2)
	m.Power(false)
	r.fails("no answer to a pulse")
	r.refuses(0, m.Path)

	m.Report("\x2b\x67\x33\x79") // as if read without the inverter
	m.Power(true)
	r.fails("inverter")
	m.Report("R100\r")
	r.recovers()
	if level := r.gpio.Level(17); level != 0 {
		t.Errorf("pin 4 is at %d after recovering asleep", level)
	}
}

func TestMaxSonarSupplyFollowsTheRadius(t *testing.T) {
	r := newRig(t)
	m, config := r.maxSonar("hrxl", "R1500\r", 17)
	m.SupplyFrom(r.gpio, 27)
	config.PowerLine = new(27)
	r.open(20, config)
	for _, radius := range []geom.Metres{0, 2, 0, 3} {
		r.set(radius, radius)
		if r.gpio.Level(27) != int(min(radius, 1)) {
			t.Fatalf("at %v m the supply's line is at %d", radius, r.gpio.Level(27))
		}
	}
	r.hearsAgain(Echo{0, 1.5})
	if err := r.Close(); err != nil || r.gpio.Level(27) != sonartest.Floating {
		t.Errorf("Close: %v, with the line at %d", err, r.gpio.Level(27))
	}
}

package battery_test

import (
	"context"
	"errors"
	"log/slog"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"saraband/agent/battery"
	"saraband/field/energy"
)

// sysfs makes a tree from words such as "BAT0/type=Battery", and returns the
// pattern of its devices. A value of ! makes a file that cannot be read.
func sysfs(t *testing.T, files string) string {
	t.Helper()
	root := t.TempDir()
	for file := range strings.FieldsSeq(files) {
		name, value, _ := strings.Cut(file, "=")
		path := filepath.Join(root, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		if value == "!" {
			must(t, os.Mkdir(path, 0o755))
		} else {
			must(t, os.WriteFile(path, []byte(value+"\n"), 0o644))
		}
	}
	return filepath.Join(root, "*")
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func says(err error, want string) bool {
	return err == nil && want == "" || err != nil && want != "" && strings.Contains(err.Error(), want)
}

// cw2015 is what Linux's driver shows without a monitored-battery in the device tree, but for capacity.
const cw2015 = "b/present=1 b/status=Discharging b/voltage_now=3900000 b/charge_now=0 b/charge_full=0 b/charge_full_design=0 b/current_now=0 "

func TestSupplyLevel(t *testing.T) {
	for _, c := range []struct {
		name, files            string
		pack, charge, capacity energy.MilliampHours
		err                    string
	}{
		{"charge", "b/charge_now=1200000 b/charge_full=1800000 b/charge_full_design=2000000 b/capacity=1", 0, 1200, 1800, ""},
		{"design size", "b/charge_now=1200000 b/charge_full=0 b/charge_full_design=2000000", 0, 1200, 2000, ""},
		{"energy", "b/energy_now=3700000 b/energy_full=7400000 b/voltage_min_design=3700000 b/voltage_now=4100000", 0, 1000, 2000, ""},
		{"energy and a pack size", "b/energy_now=1000 b/energy_full=4000", 2000, 500, 2000, ""},
		{"percent", "b/capacity=40", 2500, 1000, 2500, ""},
		{"a CW2015", cw2015 + "b/capacity=80", 2500, 2000, 2500, ""},
		{"an empty CW2015", cw2015 + "b/capacity=0", 2500, 0, 2500, ""},
		{"a CW2015 and no pack size", cw2015 + "b/capacity=80", 0, 0, 0, "set battery.capacity_mah"},
		{"a CW2015 that cannot be read", cw2015 + "b/capacity=!", 2500, 0, 0, "capacity"},
		{"unknown energy", "b/energy_now=0 b/energy_full=4000 b/capacity=50", 2000, 1000, 2000, ""},
		{"empty by its only figure", "b/charge_now=0 b/charge_full=2000000", 0, 0, 2000, ""},
		{"overfull", "b/capacity=103", 2500, 2500, 2500, ""},
		{"truly empty", "b/capacity=0", 2500, 0, 2500, ""},
		{"a coarser figure", "b/charge_now=! b/charge_full=2000000 b/capacity=50", 0, 1000, 2000, ""},
		{"among others", "b/capacity=40 ac/type=Mains mouse/type=Battery mouse/scope=Device", 100, 40, 100, ""},
		{"percent alone", "b/capacity=40", 0, 0, 0, "set battery.capacity_mah"},
		{"a failed read", "b/charge_now=! b/charge_full=2000000", 0, 0, 0, "charge_now"},
		{"an empty file", "b/capacity=", 100, 0, 0, "not a number"},
		{"negative", "b/capacity=-1", 100, 0, 0, "impossible"},
		{"taken out", "b/capacity=0 b/present=0", 100, 0, 0, "there is no battery gauge"},
		{"no gauge", "b/voltage_now=3700000", 100, 0, 0, "not a fuel gauge"},
		{"two", "b/capacity=1 c/type=UPS", 100, 0, 0, "name one as battery.device"},
	} {
		got, err := battery.Supply{Device: sysfs(t, "b/type=Battery "+c.files), Capacity: c.pack}.Level()
		if want := (battery.Level{Charge: c.charge, Capacity: c.capacity, Measured: c.err == ""}); got != want || !says(err, c.err) {
			t.Errorf("%s: got %+v, %v; want %+v, %q", c.name, got, err, want, c.err)
		}
	}
}

func TestCurrent(t *testing.T) {
	supply := func(files string) battery.Meter { return battery.Supply{Device: sysfs(t, "b/type=Battery "+files)} }
	ina := func(files string, ohms float64, reversed bool) battery.Meter {
		return battery.INA{Device: sysfs(t, "h0/name=cpu_thermal h1/name=ina219 "+files), ShuntOhms: ohms, Reversed: reversed}
	}
	for i, c := range []struct {
		meter battery.Meter
		want  battery.Milliamps
		err   string
	}{
		{supply("b/current_now=-150000 b/status=Discharging"), 150, ""},
		{supply("b/current_now=150000 b/status=Discharging"), 150, ""},
		{supply("b/power_now=600000 b/voltage_now=4000000"), 150, ""},
		{supply("b/current_now=150000 b/status=Charging"), 0, "unplug the charger"},
		{supply("b/voltage_now=4000000"), 0, "does not measure current"},
		{supply(cw2015), 0, "does not measure current"},
		{ina("h1/curr1_input=1500", 0, false), 1500, ""},
		{ina("h1/curr1_input=-1500 h1/shunt_resistor=10000", 0.1, true), 150, ""},
		{ina("h1/curr1_input=150 h1/shunt_resistor=100000", 0.1, false), 150, ""},
		{ina("h1/curr1_input=150", 0.1, false), 0, "remove battery.shunt_ohms"},
		{ina("h1/curr1_input=!", 0, false), 0, "curr1_input"},
	} {
		if got, err := c.meter.Current(); math.Abs(float64(got-c.want)) > 1e-9 || !says(err, c.err) {
			t.Errorf("case %d: got %v, %v; want %v, %q", i, got, err, c.want, c.err)
		}
	}
}

type meterFunc func() (battery.Milliamps, error)

func (f meterFunc) Current() (battery.Milliamps, error) { return f() }

// count runs a counter for a span of a synctest bubble's time.
func count(t *testing.T, c *battery.Counter, span time.Duration) {
	ctx, cancel := context.WithTimeout(t.Context(), span)
	defer cancel()
	c.Run(ctx, slog.New(slog.DiscardHandler))
}

func holds(t *testing.T, c *battery.Counter, want, within energy.MilliampHours) {
	t.Helper()
	if got, err := c.Level(); err != nil || !got.Measured || got.Charge < want-within || got.Charge > want+within {
		t.Fatalf("got %+v, %v; want %v mAh, give or take %v", got, err, want, within)
	}
}

func TestCountSurvivesRestartsAndPowerCuts(t *testing.T) {
	meter := battery.INA{Device: sysfs(t, "h/name=ina226 h/curr1_input=600")}
	file := filepath.Join(t.TempDir(), "charge.json")
	synctest.Test(t, func(t *testing.T) {
		count(t, battery.NewCounter(meter, 1000, file), time.Minute)
		c := battery.NewCounter(meter, 1000, file)
		c.Assume(battery.Level{Charge: 1})
		c.Spend(500)
		holds(t, c, 990, 1e-6)

		go count(t, c, time.Hour)
		<-time.After(6 * time.Minute)
		holds(t, battery.NewCounter(meter, 1000, file), 940, 0.1) // as saved after five
	})
}

func TestCountSeesPulsesAndBridgesFailures(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var broken atomic.Bool
		start := time.Now()
		c := battery.NewCounter(meterFunc(func() (battery.Milliamps, error) {
			if broken.Load() {
				return 0, errors.New("bus error")
			} else if time.Since(start)%(200*time.Millisecond) < 50*time.Millisecond {
				return 400, nil
			}
			return 0, nil
		}), 1000, filepath.Join(t.TempDir(), "charge.json"))
		count(t, c, time.Hour)
		holds(t, c, 900, 8) // six standard deviations; sampling in step would give 600 or 1000

		broken.Store(true)
		count(t, c, time.Hour)
		if _, err := c.Level(); !says(err, "bus error") {
			t.Fatalf("got %v, want the failure", err)
		}
		broken.Store(false)
		count(t, c, time.Nanosecond)
		holds(t, c, 500, 8) // both ends of the gap fall on a pulse
	})
}

func TestChargingStopsAtFull(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		current := battery.Milliamps(-600)
		c := battery.NewCounter(meterFunc(func() (battery.Milliamps, error) { return current, nil }), 100, filepath.Join(t.TempDir(), "c"))
		must(t, c.Reset(80))
		count(t, c, time.Minute)
		holds(t, c, 90, 1e-6)
		count(t, c, 5*time.Minute)
		current = 600
		count(t, c, time.Minute)
		holds(t, c, 90, 0.1)
	})
}

func TestUnreadableCountIsNeitherFullNorOverwritten(t *testing.T) {
	meter := battery.INA{Device: sysfs(t, "h/name=ina226 h/curr1_input=0")}
	for content, want := range map[string]string{"": "damaged", `{"version":1,"used_mah":"x"}`: "damaged", `{"version":2}`: "version 2"} {
		file := filepath.Join(t.TempDir(), "charge.json")
		must(t, os.WriteFile(file, []byte(content), 0o644))
		c := battery.NewCounter(meter, 1000, file)
		count(t, c, 0)
		after, _ := os.ReadFile(file)
		if _, err := c.Level(); !says(err, want) || string(after) != content {
			t.Errorf("%q: got %v and the file %q", content, err, after)
		}
		must(t, c.Reset(700))
		holds(t, battery.NewCounter(meter, 1000, file), 700, 0)
	}
}

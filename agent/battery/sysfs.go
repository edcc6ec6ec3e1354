package battery

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"saraband/field"
	"saraband/field/energy"
)

// device is a folder of sysfs, in which each file holds one value.
type device string

func (d device) text(name string) (string, error) {
	data, err := os.ReadFile(filepath.Join(string(d), name))
	return strings.TrimSpace(string(data)), err
}

// is reports whether a file can be read and holds the value.
func (d device) is(name, value string) bool {
	text, err := d.text(name)
	return err == nil && text == value
}

func (d device) number(name string) (float64, error) {
	text, err := d.text(name)
	if err != nil {
		return 0, err
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%s holds %.20q, which is not a number", filepath.Join(string(d), name), text)
	}
	return float64(n), nil
}

// positive returns the first value above zero in the named files, or zero if there is none.
func (d device) positive(names ...string) float64 {
	for _, name := range names {
		if n, err := d.number(name); err == nil && n > 0 {
			return n
		}
	}
	return 0
}

// find returns the only device that matches both the glob and the filter. Drivers call it for each
// reading, since a device can appear late or be renumbered.
func find(what, pattern string, filter func(device) bool) (device, error) {
	paths, err := filepath.Glob(pattern)
	if err != nil {
		return "", fmt.Errorf("%s: %w", pattern, err)
	}
	var found []string
	for _, path := range paths {
		if filter(device(path)) {
			found = append(found, path)
		}
	}
	switch len(found) {
	case 0:
		return "", fmt.Errorf("there is no %s at %s; check its wiring and that its kernel driver is loaded", what, pattern)
	case 1:
		return device(found[0]), nil
	}
	return "", fmt.Errorf("there is more than one %s (%s); name one as battery.device", what, strings.Join(found, ", "))
}

// Supply is a fuel gauge of Linux's power_supply class.
type Supply struct {
	measuring
	// Device is its sysfs folder, or a glob. The default is the board's only battery.
	Device string
	// Capacity is the size of the pack, for a gauge that does not report it.
	Capacity energy.MilliampHours
}

func (s Supply) find() (device, error) {
	return find("battery gauge", cmp.Or(s.Device, "/sys/class/power_supply/*"), func(d device) bool {
		// A gauge with the scope Device belongs to a peripheral, such as a mouse.
		return (d.is("type", "Battery") || d.is("type", "UPS")) && !d.is("scope", "Device") && !d.is("present", "0")
	})
}

// Level implements [Battery]. It uses the most precise figure that can be read: charge, then
// energy, then whole percent. Drivers give 0 for what they do not know, as the CW2015's does for
// the charge of a pack that was not described to it. So a zero stands only if no other figure is
// above it, and the percentage, if there is one, can be read.
func (s Supply) Level() (Level, error) {
	d, err := s.find()
	if err != nil {
		return Level{}, err
	}
	var failure error
	var empty Level
	for _, read := range []func(device) (Level, error){s.byCharge, s.byEnergy, s.byPercent} {
		var level Level
		switch level, err = read(d); {
		case err == nil && level.Charge == 0 && level.Capacity <= field.MaxCharge:
			empty = Level{Capacity: level.Capacity, Measured: true}
			continue
		case err == nil && level.Charge > 0 && level.Capacity <= field.MaxCharge:
			return Level{Charge: min(level.Charge, level.Capacity), Capacity: level.Capacity, Measured: true}, nil
		case err == nil:
			err = fmt.Errorf("%s reports %g of %g mAh, which is impossible", d, level.Charge, level.Capacity)
		case errors.Is(err, fs.ErrNotExist):
			continue
		}
		failure = cmp.Or(failure, err)
	}
	if empty.Measured && (err == nil || errors.Is(err, fs.ErrNotExist)) {
		return empty, nil
	}
	return Level{}, cmp.Or(failure, fmt.Errorf("%s has no charge_now, energy_now or capacity, so it is not a fuel gauge", d))
}

func (s Supply) byCharge(d device) (Level, error) {
	microampHours, err := d.number("charge_now")
	capacity, unknown := s.capacity(d)
	return Level{Charge: energy.MilliampHours(microampHours / 1000), Capacity: capacity}, cmp.Or(err, unknown)
}

func (s Supply) byEnergy(d device) (Level, error) {
	now, err := d.number("energy_now")
	if err != nil {
		return Level{}, err
	}
	full := d.positive("energy_full", "energy_full_design")
	if full == 0 {
		return Level{}, fmt.Errorf("%s gives energy_now but no energy_full", d)
	}
	capacity, err := s.capacity(d)
	return Level{Charge: capacity * energy.MilliampHours(now/full), Capacity: capacity}, err
}

func (s Supply) byPercent(d device) (Level, error) {
	percent, err := d.number("capacity")
	capacity, unknown := s.capacity(d)
	return Level{Charge: capacity * energy.MilliampHours(percent) / 100, Capacity: capacity}, cmp.Or(err, unknown)
}

// capacity uses the present voltage only as a last resort, since it sags as the pack drains.
func (s Supply) capacity(d device) (energy.MilliampHours, error) {
	if microampHours := d.positive("charge_full", "charge_full_design"); microampHours > 0 {
		return energy.MilliampHours(microampHours / 1000), nil
	}
	if s.Capacity > 0 {
		return s.Capacity, nil
	}
	microwattHours, microvolts := d.positive("energy_full", "energy_full_design"), d.positive("voltage_min_design", "voltage_now")
	if microwattHours == 0 || microvolts == 0 {
		return 0, fmt.Errorf("%s does not report the size of the pack; set battery.capacity_mah", d)
	}
	return energy.MilliampHours(1000 * microwattHours / microvolts), nil
}

// Current implements [Meter]. Drivers differ on the sign, so the direction is
// taken from the status.
func (s Supply) Current() (Milliamps, error) {
	d, err := s.find()
	if err != nil {
		return 0, err
	}
	if d.is("status", "Charging") || d.is("status", "Full") || d.is("status", "Not charging") {
		return 0, fmt.Errorf("%s is on its charger, so its current is not the node's draw; unplug the charger", d)
	}
	microamps, err := d.number("current_now")
	// A gauge that derives the current from the pack's size gives 0 if it lacks that size.
	unknown := errors.Is(err, fs.ErrNotExist) || err == nil && microamps == 0 && d.is("charge_full", "0")
	if !unknown {
		return Milliamps(math.Abs(microamps) / 1000), err
	}
	microwatts, err := d.number("power_now")
	microvolts := d.positive("voltage_now")
	if errors.Is(err, fs.ErrNotExist) || microvolts == 0 {
		return 0, fmt.Errorf("%s does not measure current; an INA219 or INA226 in the battery's lead would", d)
	}
	return Milliamps(1000 * math.Abs(microwatts) / microvolts), err
}

// INA is a current monitor of the INA2xx family, read through Linux's hwmon class. It measures only
// current; wrap it in a [Counter] to get a [Battery].
type INA struct {
	// Device is its sysfs folder, or a glob. The default is the board's only INA2xx.
	Device string
	// ShuntOhms is the fitted shunt resistor. Zero uses the kernel's value, 0.01 by default.
	ShuntOhms float64
	// Reversed says that the chip reads a discharge as negative.
	Reversed bool
}

// Current implements [Meter].
func (m INA) Current() (Milliamps, error) {
	d, err := find("INA2xx", cmp.Or(m.Device, "/sys/class/hwmon/*"), func(d device) bool {
		name, _ := d.text("name")
		return strings.HasPrefix(name, "ina2")
	})
	if err != nil {
		return 0, err
	}
	current, err := d.number("curr1_input")
	if err != nil {
		return 0, err
	}
	if m.ShuntOhms > 0 {
		// Scale here, since setting the kernel's value needs write access to sysfs.
		microohms, err := d.number("shunt_resistor")
		if errors.Is(err, fs.ErrNotExist) {
			return 0, fmt.Errorf("%s has its shunt built in; remove battery.shunt_ohms", d)
		} else if err != nil {
			return 0, err
		}
		current *= microohms / 1e6 / m.ShuntOhms
	}
	if m.Reversed {
		current = -current
	}
	return Milliamps(current), nil
}

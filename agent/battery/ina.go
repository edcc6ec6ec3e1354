package battery

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"strings"
)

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

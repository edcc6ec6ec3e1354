package sonar

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"saraband/field/geom"
	"saraband/internal/hostname"
	"saraband/internal/yamlfile/source"
)

// Check validates the settings of one node's devices. It calls report for each problem, with the
// device's index, the key, and a message that gives the cause and the fix.
func Check(configs []Config, report func(index int, key, problem string)) {
	owners, valid := map[string]int{}, true
	for i, c := range configs {
		errorf := func(key, format string, args ...any) {
			valid = false
			report(i, key, fmt.Sprintf(format, args...))
		}
		c.check(configs, errorf)
		if i == geom.MaxBeams && c.Heading != nil {
			errorf("heading", "a node can have at most %d sonars with headings", geom.MaxBeams)
		}
		for _, claim := range c.claims() {
			if owner, taken := owners[claim.resource]; taken {
				errorf(claim.key, "sonar %d already uses %s; each needs its own", owner+1, claim.resource)
			}
			owners[claim.resource] = i
		}
	}
	if !valid {
		return
	}
	smallest, _ := span(configs)
	for i, c := range configs {
		if _, largest := c.span(); largest < smallest {
			report(i, "max_radius", fmt.Sprintf("this sonar ends at %v m and another starts at %v m; "+
				"a node's sonars share one radius", largest, smallest))
		}
	}
}

type errorFunc func(key, format string, args ...any)

func (c Config) check(all []Config, errorf errorFunc) {
	d, known := drivers[c.Driver]
	if names := slices.Sorted(maps.Keys(drivers)); c.Driver == "" {
		errorf("driver", "name the driver: %s", strings.Join(names, ", "))
		return
	} else if !known {
		errorf("driver", "unknown driver %s; %s", source.Quote(c.Driver), source.Suggest(c.Driver, names))
		return
	}
	given := c.given()
	for _, key := range given {
		if !slices.Contains(d.required, key) && !slices.Contains(d.optional, key) {
			errorf(key, "the %s driver has no such setting; remove it", c.Driver)
		}
	}
	for _, key := range d.required {
		if !slices.Contains(given, key) {
			errorf(key, "the %s driver needs %s", c.Driver, keyHelp[key])
		}
	}
	p, known := c.part()
	if names := slices.Sorted(maps.Keys(d.parts)); !known && c.Model == "" {
		errorf("model", "the %s driver needs the model: %s", c.Driver, strings.Join(names, ", "))
		return
	} else if !known {
		errorf("model", "unknown model %s; %s", source.Quote(c.Model), source.Suggest(strings.ToLower(c.Model), names))
		return
	}
	c.checkAddress(errorf)
	c.checkNumbers(p, errorf)
	c.checkBeam(all, errorf)
}

var keyHelp = map[string]string{
	"device":     "the path of its port or bus, such as /dev/serial0 or /dev/i2c-1",
	"gpio_chip":  "the label of the GPIO chip, such as pinctrl-bcm2711; gpiodetect lists them",
	"gpio_line":  "the GPIO line wired to pin 4, without which the sonar cannot be stopped",
	"command":    "the program to run, as a list with its arguments",
	"min_radius": "the smallest radius that the program takes, in metres",
	"max_radius": "the largest radius that the program takes, in metres",
}

// given lists the keys that are set, except driver, model and those of the beam, which every driver takes.
func (c Config) given() []string {
	set := map[string]bool{
		"device": c.Device != "", "address": c.Address != "", "baud": c.Baud != 0,
		"gpio_chip": c.GPIOChip != "", "gpio_line": c.GPIOLine != nil, "power_line": c.PowerLine != nil,
		"gain": c.Gain != nil, "confidence": c.Confidence != nil, "speed_of_sound": c.SpeedOfSound != 0,
		"command": len(c.Command) > 0 && c.Command[0] != "", "min_radius": c.MinRadius != 0, "max_radius": c.MaxRadius != 0,
	}
	maps.DeleteFunc(set, func(_ string, given bool) bool { return !given })
	return slices.Sorted(maps.Keys(set))
}

func (c Config) checkAddress(errorf errorFunc) {
	switch address := c.i2cAddress(); {
	case c.Driver == ping1D && (c.Device == "") == (c.Address == ""):
		errorf("device", "give either device, for a serial port, or address, for UDP")
	case c.Driver == ping1D && c.Address != "":
		if !hostname.Dialable(c.Address) {
			errorf("address", "expected a host and UDP port such as 192.168.2.2:9090, found %s", source.Quote(c.Address))
		}
		if c.Baud != 0 {
			errorf("baud", "UDP has no baud rate; remove it")
		}
	case !c.onBus():
	case address > 0x7F && address <= 0xFF:
		errorf("address", "%s is an 8-bit address; Linux takes 7 bits, so write %#x", c.Address, address>>1)
	case c.Driver == srf && address>>4 != 7:
		errorf("address", "expected an I2C address from 0x70 to 0x7f, found %s", source.Quote(c.Address))
	case address == 0 || address > 0x7F:
		errorf("address", "expected a 7-bit I2C address such as 0x70, found %s", source.Quote(c.Address))
	}
}

func (c Config) checkNumbers(p part, errorf errorFunc) {
	within := func(key string, value *int, low, high int) {
		if value != nil && (*value < low || *value > high) {
			errorf(key, "expected %d to %d, found %d", low, high, *value)
		}
	}
	within("gpio_line", c.GPIOLine, 0, 65535)
	within("power_line", c.PowerLine, 0, 65535)
	within("confidence", c.Confidence, 0, 100)
	if p.maxGain > 0 {
		within("gain", c.Gain, 0, p.maxGain)
	}
	if c.Baud != 0 {
		within("baud", &c.Baud, 1200, 4_000_000)
	}
	if c.SpeedOfSound != 0 {
		within("speed_of_sound", &c.SpeedOfSound, 100, 10_000)
	}

	low, high := metres(p.smallest), metres(p.largest)
	outside := func(r geom.Metres) bool { return r != 0 && !(r >= low && r <= high) }
	switch smallest, largest := c.span(); {
	case outside(c.MinRadius):
		errorf("min_radius", "the device spans %v to %v m, found %v", low, high, c.MinRadius)
	case outside(c.MaxRadius):
		errorf("max_radius", "the device spans %v to %v m, found %v", low, high, c.MaxRadius)
	case smallest > largest:
		errorf("min_radius", "%v m is above max_radius, %v m", smallest, largest)
	}
}

// A claim is a resource that two devices cannot share, and the key that names it.
type claim struct{ key, resource string }

func (c Config) claims() (claims []claim) {
	switch {
	case c.Device != "" && c.onBus():
		claims = append(claims, claim{"address", c.location()})
	case c.Device != "":
		claims = append(claims, claim{"device", c.Device})
	case c.Address != "":
		claims = append(claims, claim{"address", c.Address})
	}
	if c.GPIOLine != nil {
		claims = append(claims, claim{"gpio_line", fmt.Sprintf("line %d of %s", *c.GPIOLine, c.GPIOChip)})
	}
	if c.PowerLine != nil {
		claims = append(claims, claim{"power_line", fmt.Sprintf("line %d of %s", *c.PowerLine, c.GPIOChip)})
	}
	return claims
}

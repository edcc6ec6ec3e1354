package sonar

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	"saraband/agent/sonar/internal/device"
	"saraband/field/geom"
)

// Config describes one device. docs/sonars.md says which keys each driver takes.
type Config struct {
	// Driver is maxsonar, maxsonar-i2c, srf, ping1d or exec.
	Driver string `yaml:"driver"`
	Model  string `yaml:"model,omitempty"`

	// Device is the path of a serial port or an I2C bus.
	Device string `yaml:"device,omitempty"`
	// Address is a 7-bit I2C address such as 0x70, or a UDP host and port.
	Address string `yaml:"address,omitempty"`
	Baud    int    `yaml:"baud,omitempty"`

	// GPIOChip is the label of the chip that has the two lines.
	GPIOChip  string `yaml:"gpio_chip,omitempty"`
	GPIOLine  *int   `yaml:"gpio_line,omitempty"`  // wired to a MaxSonar's pin 4
	PowerLine *int   `yaml:"power_line,omitempty"` // high switches its supply on

	Gain         *int `yaml:"gain,omitempty"`           // the register's value
	Confidence   *int `yaml:"confidence,omitempty"`     // minimum percentage that counts as an echo
	SpeedOfSound int  `yaml:"speed_of_sound,omitempty"` // metres a second

	// Command is a program and its arguments. It is run without a shell.
	Command []string `yaml:"command,omitempty" want:"a list such as [/usr/local/bin/my-sonar, --fast]"`

	// MinRadius and MaxRadius narrow the model's span.
	MinRadius geom.Metres `yaml:"min_radius,omitempty"`
	MaxRadius geom.Metres `yaml:"max_radius,omitempty"`

	// Heading is that of the beam's middle. Either all of a node's devices have one, or none.
	Heading *geom.Degrees `yaml:"heading,omitempty" want:"degrees clockwise from north, such as 90"`
	// BeamWidth, from edge to edge, replaces the maker's figure.
	BeamWidth *geom.Degrees `yaml:"beam_width,omitempty" want:"a width in degrees, such as 55"`
}

func (c Config) onBus() bool { return c.Driver == srf || c.Driver == maxSonarI2C }

// i2cAddress returns zero if the address does not parse.
func (c Config) i2cAddress() uint16 {
	if c.Address == "" {
		return 0x70 // the factory default of both makers
	}
	address, err := strconv.ParseUint(c.Address, 0, 16)
	if err != nil {
		return 0
	}
	return uint16(address)
}

// location says where the device is, for messages.
func (c Config) location() string {
	switch {
	case c.onBus():
		return fmt.Sprintf("%s at %#x", c.Device, c.i2cAddress())
	case len(c.Command) > 0:
		return c.Command[0]
	}
	return c.Device + c.Address
}

// newDevice does not access the hardware. alone is true if this is the node's only sonar.
func (c Config) newDevice(host device.Host, period time.Duration, alone bool) device.Device {
	p, _ := c.part()
	switch c.Driver {
	case maxSonar:
		return &device.MaxSonar{
			Host: host, Path: c.Device, Chip: c.GPIOChip, Trigger: *c.GPIOLine, Power: c.PowerLine,
			Unit: p.step, Digits: p.digits,
		}
	case maxSonarI2C:
		return &device.I2CXL{I2C: device.I2C{Host: host, Path: c.Device, Address: c.i2cAddress()}}
	case srf:
		return &device.SRF{
			I2C:  device.I2C{Host: host, Path: c.Device, Address: c.i2cAddress()},
			Gain: byte(*cmp.Or(c.Gain, &p.maxGain)),
		}
	case ping1D:
		return &device.Ping1D{
			Path: c.Device, Baud: cmp.Or(c.Baud, 115200), Address: c.Address,
			Gain: c.Gain, Confidence: *cmp.Or(c.Confidence, new(50)), SpeedOfSound: c.SpeedOfSound,
			Period: period, Alone: alone,
		}
	default:
		return &device.Program{Command: c.Command}
	}
}

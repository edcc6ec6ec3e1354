package sonar

import (
	"cmp"
	"math"
	"strings"
	"time"

	"saraband/agent/sonar/internal/device"
	"saraband/field/energy"
	"saraband/field/geom"
)

const (
	maxSonar    = "maxsonar"
	maxSonarI2C = "maxsonar-i2c"
	srf         = "srf"
	ping1D      = "ping1d"
	program     = "exec"
)

// A driver lists its settings keys and its models. The model "" is the default.
type driver struct {
	required, optional []string
	parts              map[string]part
}

// A part holds the facts about one model. docs/sonars.md says which of them no
// datasheet confirms.
type part struct {
	smallest, largest, step device.Millimetres
	cycle                   time.Duration // from its ping to the next; zero if unknown
	beam                    geom.Degrees  // the full width that the maker gives; zero if there is none
	digits                  []int         // the valid digit counts of a serial frame
	maxGain                 int
	onCommand               bool // it pings only on command, so it is off even when unreachable
	// ranging and idle are currents in mA at 5 V. They are equal unless both are published.
	ranging, idle float64
}

const ms = time.Millisecond

// A MaxSonar's largest radius stops short of the values that mean "no target".
var drivers = map[string]driver{
	maxSonar: {
		required: []string{"device", "gpio_chip", "gpio_line"},
		optional: []string{"power_line", "min_radius", "max_radius"},
		parts: map[string]part{
			"lv":       {smallest: 6 * device.Inch, largest: 253 * device.Inch, step: device.Inch, cycle: 49 * ms, digits: []int{3}, ranging: 3, idle: 3},
			"xl":       {smallest: 200, largest: 7640, step: 10, cycle: 100 * ms, digits: []int{3}, ranging: 3.4, idle: 3.4},
			"xl-10m":   {smallest: 200, largest: 10_670, step: 10, cycle: 100 * ms, digits: []int{3, 4}, ranging: 3.4, idle: 3.4},
			"hrlv":     {smallest: 300, largest: 4998, step: 1, cycle: 100 * ms, digits: []int{4}, ranging: 3, idle: 3},
			"hrxl":     {smallest: 300, largest: 4998, step: 1, cycle: 148 * ms, digits: []int{4}, ranging: 3, idle: 3},
			"hrxl-10m": {smallest: 500, largest: 9998, step: 1, cycle: 181 * ms, digits: []int{4}, ranging: 3, idle: 3},
		},
	},
	maxSonarI2C: {
		required: []string{"device"},
		optional: []string{"address", "min_radius", "max_radius"},
		parts:    map[string]part{"": i2cXL, "i2cxl": i2cXL},
	},
	srf: {
		required: []string{"device"},
		optional: []string{"address", "gain", "min_radius", "max_radius"},
		parts: map[string]part{ // the range register allows 11 m, but echoes are not heard that far
			"srf08": {smallest: device.SRFStep, largest: 6020, step: device.SRFStep, cycle: 65 * ms, beam: 55, maxGain: 31, onCommand: true, ranging: 12, idle: 3},
			"srf10": {smallest: 2 * device.SRFStep, largest: 6020, step: device.SRFStep, cycle: 65 * ms, beam: 72, maxGain: 16, onCommand: true, ranging: 15, idle: 3},
		},
	},
	ping1D: {
		optional: []string{"device", "address", "baud", "gain", "confidence", "speed_of_sound", "min_radius", "max_radius"},
		parts:    map[string]part{"": pingV1, "ping": pingV1, "ping2": pingV2},
	},
	program: {
		required: []string{"command", "min_radius", "max_radius"},
		parts:    map[string]part{"": {smallest: 1, largest: 1_000_000, step: 1}},
	},
}

var (
	i2cXL  = part{smallest: 250, largest: 7640, step: 10, cycle: 100 * ms, onCommand: true, ranging: 4.4, idle: 4.4}
	pingV1 = part{smallest: 1000, largest: 50_000, step: 1, beam: 30, maxGain: 6, ranging: 100, idle: 100}
	pingV2 = part{smallest: 1000, largest: 100_000, step: 1, beam: 25, maxGain: 6, ranging: 100, idle: 100}
)

func (c Config) part() (part, bool) {
	p, known := drivers[c.Driver].parts[strings.ToLower(c.Model)]
	return p, known
}

// metres rounds to whole micrometres, so that 6 inches prints as 0.1524.
func metres(length device.Millimetres) geom.Metres {
	return geom.Metres(math.Round(float64(length)*1e3) / 1e6)
}

// roundUp returns the smallest device setting that is at least radius.
func (p part) roundUp(radius geom.Metres) device.Millimetres {
	if radius == 0 {
		return 0
	}
	steps := device.Millimetres(math.Floor(float64(radius) * 1e3 / float64(p.step)))
	for metres(steps*p.step) < radius {
		steps++
	}
	return steps * p.step
}

func (c Config) span() (smallest, largest geom.Metres) {
	p, _ := c.part()
	return cmp.Or(c.MinRadius, metres(p.smallest)), cmp.Or(c.MaxRadius, metres(p.largest))
}

// span returns the radii that every device can take.
func span(configs []Config) (smallest, largest geom.Metres) {
	largest = geom.Metres(math.Inf(1))
	for _, c := range configs {
		low, high := c.span()
		smallest, largest = max(smallest, low), min(largest, high)
	}
	return smallest, largest
}

// Model returns what the devices draw, without their board, when each is fired
// rate times a second (zero is the default of [Options]).
//
// No datasheet gives a current that falls with the range, so a smaller radius saves nothing. Sleep
// saves only where a standby current is published or the supply is cut. complete is false if the
// model omits a device whose draw is unknown, such as one with the exec driver.
func Model(configs []Config, rate float64) (model energy.Model, complete bool) {
	const hoursADay = 24
	model, complete = energy.Model{C: 1}, true
	for _, c := range configs {
		p, _ := c.part()
		complete = complete && p.ranging > 0
		duty := min(1, p.cycle.Seconds()*cmp.Or(rate, defaultRate))
		model.B += energy.Draw(hoursADay * (p.idle + duty*(p.ranging-p.idle)))
		if c.PowerLine == nil {
			model.Sleep += energy.Draw(hoursADay * p.idle)
		}
	}
	return model, complete
}

// Package board turns a Linux board into a node.
//
// [Settings] are the agent's settings file, which [Load] reads and [Merge] builds from an
// inventory's layers. [Run] assembles the node and runs it, and [WaitOnline] watches it from
// another process. [SelfTest] and [Calibrate] use the same devices without a planner.
package board

import (
	"bytes"
	"cmp"
	"errors"
	"time"

	"go.yaml.in/yaml/v3"

	"saraband/agent/sonar"
	"saraband/field/energy"
	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/energyfile"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
)

// settingsVersion is the format version of the settings file.
const settingsVersion = 1

// The default paths of an agent's files.
const (
	DefaultFile  = "/etc/saraband/agent.yaml"
	DefaultKey   = "/etc/saraband/node.key"
	DefaultState = "/var/lib/saraband"
)

// The sources of a battery's level and of a position.
const (
	modelled    = "modelled"
	powerSupply = "power_supply"
	ina2xx      = "ina2xx"

	surveyed = "surveyed"
	gpsd     = "gpsd"
	nmea     = "nmea"
)

// Settings describe one board; docs/agent.md explains each key. A zero value
// means "not given", so that the same type serves as a layer of an inventory.
type Settings struct {
	Broker string `yaml:"broker,omitempty"`
	Key    string `yaml:"key,omitempty"`
	State  string `yaml:"state,omitempty"`

	Sonars []sonar.Config `yaml:"sonars,omitempty"`
	// VirtualSonar replaces Sonars on a board that has none.
	VirtualSonar bool              `yaml:"virtual_sonar,omitempty"`
	PingRate     float64           `yaml:"ping_rate,omitempty"` // pings a second, for each sonar
	DetectEvery  yamlfile.Duration `yaml:"detect_every,omitempty"`

	Battery   Battery   `yaml:"battery,omitempty"`
	Position  Position  `yaml:"position,omitempty"`
	Energy    Energy    `yaml:"energy,omitempty"`
	DeepSleep DeepSleep `yaml:"deep_sleep,omitempty"`
}

// Battery says where the charge is read. The default source is the model.
type Battery struct {
	Source    string               `yaml:"source,omitempty"`
	Device    string               `yaml:"device,omitempty"`
	Capacity  energy.MilliampHours `yaml:"capacity_mah,omitempty"`
	ShuntOhms float64              `yaml:"shunt_ohms,omitempty"`
	Reversed  *bool                `yaml:"reversed,omitempty"`
}

// Position says where the board is, or how it finds out. The default source is
// a survey.
type Position struct {
	Source string       `yaml:"source,omitempty"`
	X      *geom.Metres `yaml:"x,omitempty"`
	Y      *geom.Metres `yaml:"y,omitempty"`
	Lat    *geo.Degrees `yaml:"lat,omitempty"`
	Lon    *geo.Degrees `yaml:"lon,omitempty"`
	Origin *Origin      `yaml:"origin,omitempty"`

	Address string            `yaml:"address,omitempty"`
	Port    string            `yaml:"port,omitempty"`
	Baud    int               `yaml:"baud,omitempty"`
	Average yamlfile.Duration `yaml:"average,omitempty"`
	Error   geom.Metres       `yaml:"error,omitempty"`
}

// Origin is the latitude and longitude of the field's 0,0.
type Origin struct {
	Lat *geo.Degrees `yaml:"lat"`
	Lon *geo.Degrees `yaml:"lon"`
}

// Energy overrides terms of the sonars' energy model, and names the board.
type Energy = energyfile.Terms

// DeepSleep is enabled if Halt is set.
type DeepSleep struct {
	Halt []string          `yaml:"halt,omitempty" want:"a list such as [systemctl, poweroff]"`
	Lead yamlfile.Duration `yaml:"lead,omitempty"`
	RTC  string            `yaml:"rtc,omitempty"`
	// Alarm is a command that sets the wake alarm, in place of the RTC.
	Alarm []string `yaml:"alarm,omitempty" want:"a list such as [/usr/local/bin/set-alarm, '{seconds}']"`
}

// Load reads and checks a settings file. Its errors are input errors.
func Load(path string) (Settings, error) {
	data, err := source.Read(path, yamlfile.MaxSize)
	if err != nil {
		return Settings{}, err
	}
	return Parse(path, data)
}

// Parse is [Load] for a file that has been read.
func Parse(name string, data []byte) (Settings, error) {
	var given Settings
	var report source.Report
	root, err := yamlfile.Decode(name, data, settingsVersion, &given, &report)
	if err != nil {
		return Settings{}, err
	}
	given.Check(root)
	s := Merge(given)
	s.CheckComplete(root)
	return s, report.Err()
}

// Marshal writes a settings file that [Parse] reads back as s.
func (s Settings) Marshal() ([]byte, error) {
	var text bytes.Buffer
	out := yaml.NewEncoder(&text)
	out.SetIndent(2)
	err := out.Encode(struct {
		Version  int `yaml:"version"`
		Settings `yaml:",inline"`
	}{settingsVersion, s})
	err = errors.Join(err, out.Close())
	return text.Bytes(), err
}

// Model returns the node's energy model: that of its sonars, with Energy applied. It powers off only
// if the board does. known is false if the model omits a sonar whose draw is unknown.
func (s Settings) Model() (m energy.Model, known bool) {
	m, known = s.sonarModel()
	e := s.Energy
	lead := yamlfile.Duration(s.lead())
	e.Lead = &lead
	if m = e.Model(m); !s.Sleeps() {
		m.Off, m.Boot, m.Lead = 0, 0, 0
	}
	return m, known || e.A != nil || e.B != nil
}

func (s Settings) sonarModel() (m energy.Model, known bool) {
	if s.VirtualSonar {
		return energy.Paper(), true
	}
	return sonar.Model(s.Sonars, s.PingRate)
}

// lead returns how long before its round the board starts. The alarm and the model share it.
func (s Settings) lead() time.Duration {
	return time.Duration(cmp.Or(s.DeepSleep.Lead, yamlfile.Or(s.Energy.Lead, yamlfile.Duration(energyfile.DefaultLead))))
}

// Sleeps reports whether the board powers down while its node is asleep.
func (s Settings) Sleeps() bool { return len(s.DeepSleep.Halt) > 0 }

// Unplaced reports whether the position is a surveyed one that has no coordinates yet.
func (p Position) Unplaced() bool {
	return p.source() == surveyed && p.X == nil && p.Y == nil && p.Lat == nil && p.Lon == nil
}

func (b Battery) source() string  { return cmp.Or(b.Source, modelled) }
func (p Position) source() string { return cmp.Or(p.Source, surveyed) }

func (o Origin) place() geo.LatLon {
	return geo.LatLon{Lat: yamlfile.Or(o.Lat, 0), Lon: yamlfile.Or(o.Lon, 0)}
}

// point returns a surveyed position. It reports false for one on the far side
// of the Earth from the origin.
func (p Position) point() (geom.Point, bool) {
	if p.Lat == nil || p.Lon == nil || p.Origin == nil {
		return geom.Point{X: yamlfile.Or(p.X, 0), Y: yamlfile.Or(p.Y, 0)}, true
	}
	return geo.Frame{Origin: p.Origin.place()}.Project(geo.LatLon{Lat: *p.Lat, Lon: *p.Lon})
}

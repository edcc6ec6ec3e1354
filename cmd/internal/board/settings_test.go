package board

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"saraband/agent/sonar"
	"saraband/internal/input"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func parse(t *testing.T, text string) Settings {
	t.Helper()
	s, err := Parse("agent.yaml", []byte(text))
	must(t, err)
	return s
}

func TestSettingsAreWrittenBack(t *testing.T) {
	s := parse(t, `
broker: mqtts://base:8883
sonars: [{driver: exec, command: [/bin/x, "no", "007"], min_radius: 0.1, max_radius: 6}]
ping_rate: 0.5
detect_every: 90s
battery: {source: ina2xx, capacity_mah: 2600, shunt_ohms: 0.00001, reversed: false}
position: {x: 0, y: -4500000.125}
energy: {a: 0, b: 3}
deep_sleep: {halt: [systemctl, poweroff], lead: 3m}`)
	text, err := s.Marshal()
	must(t, err)
	if diff := cmp.Diff(s, parse(t, string(text))); diff != "" || !strings.HasPrefix(string(text), "version: 1\n") {
		t.Errorf("%s\n%s", text, diff)
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	good := map[string]string{"broker": "mqtt://b", "virtual_sonar": "true", "position": "{x: 1, y: 2}"}
	for line, want := range map[string]string{
		"broker: b:1883":                             "broker: its scheme",
		"broker: mqtt://u:secret@b":                  "come from the key file",
		"key: node.key":                              "key: give a full path",
		"virtual_sonar: false":                       "list the board's sonars",
		"sonars: [{driver: srff}]":                   "sonars[1].driver",
		"battery: {source: ina2x}":                   "ina2xx",
		"battery: {source: ina2xx}":                  "battery.capacity_mah",
		"battery: {shunt_ohms: 0.1}":                 "is for the source ina2xx",
		"position: {x: 1}":                           "give x and y",
		"position: {lat: 1, lon: 2}":                 "position.origin",
		"position: {lat: 91, lon: 2}":                "from -90 to 90",
		"position: {source: gpsd, origin: {lat: 1}}": "both lat and lon",
		"position: {source: nmea}":                   "serial port",
		"energy: {c: 0}":                             "energy.c",
		"energy: {b: -1}":                            "energy.b",
		"deep_sleep: {halt: poweroff}":               "a list such as",
		"deep_sleep: {halt: [systemctl poweroff]}":   "without a shell",
		"deep_sleep: {lead: 1m}":                     "deep_sleep.halt",
		"version: 2":                                 "upgrade",
		"position: {lat: 50, lon: 170, origin: {lat: -50, lon: -10}}": "far side",
	} {
		text := "# a board\n" + line + "\n"
		for key, value := range good {
			if !strings.HasPrefix(line, key+":") {
				text += key + ": " + value + "\n"
			}
		}
		_, err := Parse("agent.yaml", []byte(text))
		got := fmt.Sprint(err)
		if !input.IsBad(err) || !strings.Contains(got, want) || strings.Contains(got, "secret") ||
			!strings.Contains(got, "agent.yaml:2: ") && line != "virtual_sonar: false" {
			t.Errorf("%s: got %v, want line 2 and %q", line, err, want)
		}
	}
}

func TestAnInventoryMergesLayers(t *testing.T) {
	var inventory struct {
		Defaults Settings `yaml:"defaults"`
		Hosts    []struct {
			SSH      string `yaml:"ssh"`
			Settings `yaml:",inline"`
		} `yaml:"hosts"`
	}
	const common = "broker: mqtt://b, "
	var report source.Report
	root, err := yamlfile.Decode("inventory.yaml", []byte(`
defaults: {`+common+`sonars: [{driver: srf, model: srf08, device: /dev/i2c-1}], energy: {b: 5},
  battery: {source: ina2xx, capacity_mah: 900, reversed: true}, deep_sleep: {halt: [poweroff], lead: 1m},
  position: {source: nmea, port: /dev/gps, origin: {lat: 0, lon: 9}}}
hosts:
- {ssh: a, battery: {reversed: false}, position: {baud: 4800}, energy: {sleep: 0}, deep_sleep: {lead: 5m}}
- {ssh: b, virtual_sonar: true, battery: {source: power_supply}, position: {lat: 0, lon: 9.001}, deep_sleep: {halt: []}}
`), 1, &inventory, &report)
	must(t, err)
	for i, want := range []string{
		`sonars: [{driver: srf, model: srf08, device: /dev/i2c-1}], energy: {b: 5, sleep: 0},
		 battery: {source: ina2xx, capacity_mah: 900, reversed: false}, deep_sleep: {halt: [poweroff], lead: 5m},
		 position: {source: nmea, port: /dev/gps, baud: 4800, origin: {lat: 0, lon: 9}}`,
		`virtual_sonar: true, energy: {b: 5}, battery: {source: power_supply, capacity_mah: 900},
		 position: {lat: 0, lon: 9.001, origin: {lat: 0, lon: 9}}`,
	} {
		got := Merge(inventory.Defaults, inventory.Hosts[i].Settings)
		got.CheckComplete(root.Key("hosts").Index(i))
		must(t, report.Err())
		if diff := cmp.Diff(parse(t, "{"+common+want+"}"), got); diff != "" {
			t.Errorf("host %d: %s", i, diff)
		}
	}

	first, second := Merge(inventory.Defaults), Merge(inventory.Defaults, inventory.Hosts[1].Settings)
	want, _ := sonar.Model(first.Sonars, 0)
	want.B = 5
	if got, _ := first.Model(); got != want {
		t.Errorf("the model is %+v, want %+v", got, want)
	}
	if fix, err := second.Position.open("").Position(); err != nil || math.Abs(float64(fix.X)-111.319) > 0.001 {
		t.Errorf("a thousandth of a degree along the equator is %v, %v", fix, err)
	}
}

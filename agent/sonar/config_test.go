package sonar

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"go.yaml.in/yaml/v3"

	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/internal/input"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
)

func decode(t *testing.T, list string) []Config {
	t.Helper()
	var file struct {
		Sonars []Config `yaml:"sonars"`
	}
	var report source.Report
	if _, err := yamlfile.Decode("agent.yaml", []byte("sonars:\n"+list), 1, &file, &report); err != nil || report.Err() != nil {
		t.Fatal(err, report.Err())
	}
	return file.Sonars
}

const lv = "- {driver: maxsonar, model: lv, device: /dev/a, gpio_chip: c, gpio_line: 0"

func TestSettingsReadBack(t *testing.T) {
	want := decode(t, lv+`, power_line: 1}
- {driver: srf, model: SRF10, device: /dev/i2c-1, address: 0x71, gain: 0, max_radius: 4.5}
- {driver: maxsonar-i2c, device: /dev/i2c-1}
- {driver: ping1d, address: "[::1]:9090", confidence: 0, speed_of_sound: 1480}
- {driver: exec, command: [a, "b c", 007], min_radius: 1, max_radius: 5}`)
	if err := validate(want, 2); err != nil {
		t.Fatal(err)
	}
	text, err := yaml.Marshal(want)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, decode(t, string(text))); diff != "" {
		t.Error(diff)
	}
	if smallest, largest := span(want); smallest != 1 || largest != 4.5 {
		t.Errorf("they span %v to %v m", smallest, largest)
	}
}

func TestCheckNamesTheKey(t *testing.T) {
	const bus = "- {driver: srf, model: srf10, device: /dev/i2c-1"
	for list, want := range map[string]string{
		"- {device: /dev/a}":                                            "0 driver: name the driver",
		"- {driver: ping1}":                                             "0 driver: unknown driver",
		"- {driver: srf, device: /dev/a}":                               "0 model: the srf driver needs the model: srf08, srf10",
		"- {driver: ping1d, model: s500}":                               "0 model: unknown model",
		"- {driver: ping1d}":                                            "0 device: give either",
		"- {driver: ping1d, address: boat}":                             "0 address: expected a host and UDP port",
		"- {driver: maxsonar, model: lv, device: /dev/a, gpio_chip: c}": "0 gpio_line: the maxsonar driver needs",
		"- {driver: exec, command: [a], min_radius: 1}":                 "0 max_radius: the exec driver needs",
		lv + ", gain: 3}":                                               "0 gain: the maxsonar driver has no such setting",
		lv + ", power_line: 0}":                                         "0 power_line: sonar 1 already uses line 0",
		lv + ", max_radius: 7}":                                         "0 max_radius: the device spans 0.1524 to 6.4262 m",
		lv + ", min_radius: 3, max_radius: 2}":                          "0 min_radius: 3 m is above",
		bus + ", gain: 17}":                                             "0 gain: expected 0 to 16",
		bus + ", address: 0xE2}":                                        "0 address: 0xE2 is an 8-bit address; Linux takes 7 bits, so write 0x71",
		bus + ", address: 70}":                                          "0 address: expected an I2C address from 0x70",
		bus + "}\n" + bus + ", address: 112}":                           "1 address: sonar 1 already uses /dev/i2c-1 at 0x70",
		lv + ", min_radius: 6.1}\n" + bus + "}":                         "1 max_radius: this sonar ends at 6.02 m",
		"- {driver: ping1d, device: /dev/a, baud: 9}":                   "0 baud: expected 1200",
	} {
		var got []string
		configs := decode(t, list)
		Check(configs, func(i int, key, problem string) { got = append(got, fmt.Sprintf("%d %s: %s", i, key, problem)) })
		if len(got) != 1 || !strings.HasPrefix(got[0], want) {
			t.Errorf("%s\n got %q\nwant %q", list, got, want)
		}
		if _, err := Open(t.Context(), configs, Options{}); !input.IsBad(err) {
			t.Errorf("%s: Open gave %v", list, err)
		}
	}
	for _, rate := range []float64{-1, 51, math.NaN()} {
		if err := validate(decode(t, lv+"}"), rate); !input.IsBad(err) {
			t.Errorf("rate %v gave %v", rate, err)
		}
	}
	if _, err := Open(t.Context(), nil, Options{}); !input.IsBad(err) {
		t.Errorf("no sonars gave %v", err)
	}
}

func TestRadiusRoundsUpByLessThanAStep(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, d := range drivers {
		for model, p := range d.parts {
			for range 2000 {
				radius := metres(p.smallest) + geom.Metres(random.Float64())*metres(p.largest-p.smallest)
				reach := p.roundUp(radius)
				if metres(reach) < radius || metres(reach-p.step) >= radius || metres(reach) > metres(p.largest) ||
					p.roundUp(metres(reach)) != reach {
					t.Fatalf("%s %s: %v m became %v mm", name, model, radius, reach)
				}
			}
		}
	}
}

func TestModelClaimsOnlyPublishedSavings(t *testing.T) {
	for list, want := range map[string]energy.Model{
		lv + "}\n" + lv + "}":           {B: 144, Sleep: 144, C: 1},
		lv + ", power_line: 1}":         {B: 72, C: 1},
		"- {driver: maxsonar-i2c}":      {B: 105.6, Sleep: 105.6, C: 1},
		"- {driver: srf, model: srf08}": {B: 24 * (3 + 9*0.13), Sleep: 72, C: 1},
		"- {driver: ping1d}":            {B: 2400, Sleep: 2400, C: 1},
		"- {driver: exec}":              {C: 1},
	} {
		got, complete := Model(decode(t, list), 0)
		draw := cmp.Transformer("mAh", func(d energy.Draw) float64 { return float64(d) })
		if !cmp.Equal(got, want, draw, cmpopts.EquateApprox(1e-12, 0)) || complete != (want.B > 0) {
			t.Errorf("%s: %+v, %v; want %+v", list, got, complete, want)
		}
	}
}

package sweep

import (
	"fmt"
	"strings"
	"testing"
)

// One node covers the area and draws 100 mAh a day. Each watt gives it 100 mAh on
// every other day, so it needs 2 W, and a battery that holds a dark day's draw.
const (
	sunnyField = `
policies: [all-on]
seeds: 1
coverage_targets: [0.9]
scenarios:
  - name: post
    area: 2x2
    nodes: site.csv
    energy: {b: 100}
    defaults: {capacity_mah: 400, panel_watts: 1}
    harvest: {file: sun.csv, efficiency: 1, battery_volts: 24, repeat: true}
`
	post        = "id,x,y\na,1,1\n"
	everyOther  = "time,W/m2\n2001-01-01,100\n2001-01-02,0\n"
	sunnySweep  = sunnyField + "duration: 40d\n"
	leastPanels = "panel_watts: [0, 1, 2, 3]\ncapacity_mah: [50, 400]\n"
)

func TestTheLeastPanelIsNamed(t *testing.T) {
	s, out := load(t, sunnySweep+leastPanels, "site.csv", post, "sun.csv", everyOther), t.TempDir()
	_, err := fill(t.Context(), t, s, Options{Out: out})
	must(t, err)
	again, err := fill(t.Context(), t, s, Options{Out: out})
	must(t, err)
	equal(t, again.Reused, 8)

	table := strings.Join(strings.Fields(s.table()), " ")
	for _, want := range []string{
		"all-on, 400 mAh 90% 0 W 10% day 4", "all-on, 400 mAh 90% 2 W 100% never", "all-on, 50 mAh 90% 3 W 50% day 1",
		"all-on, 400 mAh 90% 2 W (1 W falls short)", "all-on, 50 mAh 90% over 3 W, the largest tried",
	} {
		if !strings.Contains(table, want) {
			t.Errorf("the table lacks %q:\n%s", want, s.table())
		}
	}
}

func TestASunnyRunLastsAYearByDefault(t *testing.T) {
	s := load(t, sunnyField, "site.csv", post, "sun.csv", everyOther)
	equal(t, s.Warnings, nil)
	equal(t, s.jobs[0].duration.Hours(), 365*24)
}

func TestOnlyASweepWithoutPanelsWarnsOfThat(t *testing.T) {
	bare := strings.Replace(sunnySweep, ", panel_watts: 1", "", 1)
	equal(t, load(t, bare+leastPanels, "site.csv", post, "sun.csv", everyOther).Warnings, nil)
	if said := load(t, bare, "site.csv", post, "sun.csv", everyOther).Warnings; len(said) != 1 || !strings.Contains(said[0], "no node of post has a panel") {
		t.Errorf("the warnings are %q", said)
	}
}

func TestBadSolarSweepsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		sunnySweep + "panel_watts: [-1]":                                     "s.yaml:13: panel_watts[1]: must be from 0",
		sunnySweep + "capacity_mah: [0]":                                     "s.yaml:13: capacity_mah[1]: must be above 0",
		sunnyField + "duration: 0s":                                          "for a year write 365d",
		strings.Replace(sunnySweep, ", repeat: true", "", 1):                 "the weather of post ends after 2 days",
		"policies: [sara]\nscenarios: [fixed-homogeneous]\npanel_watts: [1]": "applies only to scenarios with a harvest",
		"policies: [{policy: sara, max_skips: -1}]":                          "max_skips: must be from 0 to 1000",
	} {
		if _, err := parse(t, text, "site.csv", post, "sun.csv", everyOther); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

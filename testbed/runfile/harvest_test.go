package runfile

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"saraband/field/energy"
	"saraband/internal/input"
)

const (
	solar     = room + "defaults: {panel_watts: 2}\n"
	threeDays = "time,W/m2\n2024-02-28,100\n2024-02-29,0.1\n2024-03-01,250\n"
)

// typicalDays has a row for each day, whose value is its number from 0. Its months are of different years.
func typicalDays() string {
	text := "time,W/m2\n"
	for day := range 365 {
		at := time.Date(2001, 1, 1+day, 0, 0, 0, 0, time.UTC)
		text += fmt.Sprintf("%d-%s,%d\n", 2020-int(at.Month()), at.Format("01-02"), day)
	}
	return text
}

func loadWithSun(t *testing.T, runFile, sun string) (*Spec, error) {
	t.Helper()
	dir := t.TempDir()
	write(t, dir, "w.csv", sun)
	return Load(write(t, dir, "site.yaml", runFile), Overrides{})
}

func TestHarvest(t *testing.T) {
	for _, c := range []struct {
		runFile, sun string
		firstHour    energy.MilliampHours
		rounds       int
		warning      string
	}{
		{solar + "harvest: w.csv", threeDays, 100 * 2 * 0.75 / 5, 3, "ends at 2024-03-02, on day 3 of the run, so the run ends there"},
		{solar + "rounds: 1\nharvest: {file: w.csv, efficiency: 0.6, battery_volts: 3.7, start: 2024-03-01}", threeDays, 250 * 2 * 0.6 / 3.7, 1, ""},
		{solar + "interval: 7d\nharvest: {file: w.csv, repeat: true, start: 2024-02-28 23:30}", threeDays, 50.05 * 0.3, 53, "ends after a year"},
		{solar + "rounds: 900\nharvest: {file: w.csv, start: 2028-02-29}", typicalDays(), 59 * 0.3, 900, ""},
		{solar + "harvest: {file: w.csv, start: 2028-12-30, repeat: false}", typicalDays(), 363 * 0.3, 2, "on day 2 "},
		{solar + "agents: external\nharvest: w.csv", threeDays, 30, 0, "on day 3 of the run, and modelled batteries harvest nothing"},
		{solar + "agents: external\ntime_limit: 2d\nharvest: w.csv", threeDays, 30, 0, ""},
		{solar + "agents: external", "", 0, 0, ""},
		{solar, "", 0, 0, "panel_watts does nothing"},
		{room + "rounds: 3\nharvest: w.csv", threeDays, 0, 3, "no node has a panel"},
	} {
		s, err := loadWithSun(t, c.runFile, c.sun)
		if err != nil {
			t.Errorf("%s: %v", c.runFile, err)
			continue
		}
		got := energy.Balance{}.After(energy.Use{To: time.Hour}, s.Sun.With(s.Nodes[0].Panel), 1e6).Charge
		warnings := strings.Join(s.Warnings, "\n")
		if max(got-c.firstHour, c.firstHour-got) > 1e-9 || s.Rounds != c.rounds || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: %g mAh in the first hour, %d rounds, warnings %q", c.runFile, got, s.Rounds, warnings)
		}
		dir := t.TempDir()
		checkRoundTrip(t, s, dir)
		if submitted, err := LoadFiles(dir); err != nil || !reflect.DeepEqual(submitted.Sun, s.Sun) {
			t.Errorf("%s: its files, as a submission, lose the sun: %v", c.runFile, err)
		}
	}
}

func TestHarvestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"harvest: {efficiency: 0.5}":                "there is no weather file",
		"harvest: absent.csv":                       "absent.csv",
		"harvest: {file: w.csv, efficiency: 80}":    "for 75% write 0.75",
		"harvest: {file: w.csv, battery_volts: 0}":  "must be from 0.1 to 1000 volts",
		"harvest: {file: w.csv, start: June}":       "is not a date",
		"harvest: {file: w.csv, start: 2024-03-02}": "w.csv, which runs from 2024-02-28 to 2024-03-02",
		"harvest: w.csv\nrounds: 4":                 "on day 3 of the run; lower rounds to 3",
		"harvest: w.csv\ninterval: 4d":              "before the first round",
		"harvest: w.csv\nreplan: death":             "does not go with replan: death",
	} {
		_, err := loadWithSun(t, solar+text, threeDays)
		if !input.IsBad(err) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "site.yaml:4") {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestASubmissionNamesNoOtherWeatherFile(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, nodeFileName, "id,x,y\na,1,1\n")
	write(t, dir, runFileName, "area: 9x9\nharvest: "+write(t, dir, "w.csv", threeDays))
	if _, err := LoadFiles(dir); err == nil || !strings.Contains(err.Error(), "a submitted run cannot name the file") {
		t.Errorf("got %v", err)
	}
}

func TestSettingsDifferWithTheSun(t *testing.T) {
	seen := map[string]bool{}
	for _, sun := range []string{threeDays, strings.Replace(threeDays, "250", "251", 1)} {
		s, err := Parse("site.yaml", []byte(solar), Overrides{Harvest: write(t, t.TempDir(), "w.csv", sun)})
		if err != nil {
			t.Fatal(err)
		}
		seen[string(s.Settings())] = true
	}
	if len(seen) != 2 {
		t.Errorf("both have the settings %v", seen)
	}
}

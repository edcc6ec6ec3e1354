package weather

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"saraband/internal/yamlfile/source"
)

// These hold the same four hours.
var files = []string{"plain.csv", "pvgis.csv", "pvgis.json", "nsrdb.csv", "part.epw"}

// edited returns a file of testdata after replacements, given in pairs.
func edited(t testing.TB, name string, edits ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.NewReplacer(edits...).Replace(string(data))
}

func parse(t *testing.T, text string) (*Series, []string) {
	t.Helper()
	report := new(source.Report)
	s := Parse("sun", text, report)
	if err := report.Err(); err != nil {
		t.Fatalf("%.300s\n%v", text, err)
	}
	return s, report.Warnings
}

func TestEveryKindGivesTheSameHours(t *testing.T) {
	texts := []string{
		edited(t, "plain.csv", "time,W/m2\n", ""),
		edited(t, "plain.csv", "time,W/m2", "\ufeffRoof, 2024\n\nTime;Irradiance (W/m²)", ",", ";", ".", ",", "\n", "\r\n"),
		edited(t, "plain.csv", "time,W/m2", "Date\tTime\tGHI", " ", "\t", ",", "\t", "-", "/"),
		edited(t, "plain.csv", "time,W/m2", "site,time,solar_w_m2", "2024", "roof,2024", ":00,0", ":00,-3"),
		edited(t, "plain.csv", " 09:00", "T09:00:00+02:00", " 10:00", "T08:00Z", " 11:00", "T10:00+01:00", " 12:00", " 10:00:00+00"),
	}
	for _, name := range files {
		texts = append(texts, edited(t, name))
	}
	for _, text := range texts {
		s, _ := parse(t, text)
		if s.First.Format("Jan 2 15:04") != "Jun 21 09:00" || s.Step != time.Hour || s.Typical ||
			!slices.Equal(s.Values, []Irradiance{0, 412.5, 1020, 96}) || math.Signbit(float64(s.Values[0])) {
			t.Errorf("%s\ngave %+v", text, s)
		}
	}
}

// year returns a row for each hour of months from the given years. The value is the month's number.
func year(yearOf func(time.Month) int, leapDay bool, row func(at time.Time, value int) string) string {
	var b strings.Builder
	for month := time.January; month <= time.December; month++ {
		for at := time.Date(yearOf(month), month, 1, 0, 0, 0, 0, time.UTC); at.Month() == month; at = at.Add(time.Hour) {
			if leapDay || !isLeapDay(at) {
				b.WriteString(row(at, int(month)) + "\n")
			}
		}
	}
	return b.String()
}

const nsrdbHeader = "Year,Month,Day,Hour,Minute,GHI\n"

func nsrdbRow(at time.Time, value int) string {
	return fmt.Sprint(at.Format("2006,1,2,15"), ",30,", value)
}

func TestTypicalYears(t *testing.T) {
	mixed := func(m time.Month) int { return 2008 + int(m)*10%7*4 } // leap years, in no order
	pvgis := func(at time.Time, v int) string { return fmt.Sprint(at.Format("20060102:1504,"), v) }
	epw := func(at time.Time, v int) string {
		return fmt.Sprintf("%s,%d,0,?,0,0,0,0,0,0,0,%d", at.Format("2006,1,2"), at.Hour()+1, v)
	}
	for _, text := range []string{
		"month,year\n1,2020\ntime(UTC),G(h)\n" + year(mixed, false, pvgis),
		"DATA PERIODS,1,1\n" + year(mixed, true, epw),
		nsrdbHeader + year(mixed, false, nsrdbRow),
	} {
		s, warnings := parse(t, text)
		const march = (31 + 28) * 24
		if !s.Typical || FormatTime(s.First) != "2001-01-01" || len(s.Values) != 8760 || s.Values[march-1] != 2 || s.Values[march] != 3 || warnings != nil {
			t.Errorf("%.40q: typical %t, %d values from %v, warnings %q", text, s.Typical, len(s.Values), s.First, warnings)
		}
	}
	if _, warnings := parse(t, edited(t, "part.epw")); len(warnings) != 1 || !strings.Contains(warnings[0], "does not repeat") {
		t.Errorf("part of a typical year: warnings %q", warnings)
	}
}

func TestNSRDBMayLeaveOutTheLeapDay(t *testing.T) {
	s, warnings := parse(t, nsrdbHeader+year(func(time.Month) int { return 2020 }, false, nsrdbRow))
	if s.Typical || FormatTime(s.End()) != "2021-01-01" || s.Values[60*24-1] != 2 || len(warnings) != 1 {
		t.Errorf("typical %t, ends at %v, warnings %q", s.Typical, s.End(), warnings)
	}
}

func TestEPWWithTwoRowsAnHour(t *testing.T) {
	s, _ := parse(t, edited(t, "part.epw", "1,1,Data", "1,2,Data", "10,60", "10,30", "11,60", "10,60", "12,60", "11,30", "13,60", "11,60"))
	if FormatTime(s.First) != "2001-06-21 09:00" || s.Step != 30*time.Minute {
		t.Errorf("got %+v", s)
	}
}

func TestErrorsNameTheLineAndTheCause(t *testing.T) {
	for _, c := range []struct{ file, old, new, want string }{
		{"plain.csv", "12:00", "15:00", "sun:5: there is a gap of 3h, from 2024-06-21 12:00 to 2024-06-21 15:00; add"},
		{"plain.csv", "12:00", "11:00", "sun:5: 2024-06-21 11:00 is not after"},
		{"plain.csv", "12:00", "11:20", "sun:5: 2024-06-21 11:20 is only 20m after"},
		{"plain.csv", "412.5", "", "sun:3: the irradiance is missing"},
		{"plain.csv", "412.5", "NaN", `sun:3: the irradiance is "NaN"`},
		{"plain.csv", "412.5", "-999", "sun:3: the irradiance is -999, which marks a missing value"},
		{"plain.csv", "412.5", "41250", "sun:3: an irradiance of 41250 W/m² is not sunlight"},
		{"plain.csv", "412.5", "412,5", "sun:3: the row has 3 cells"},
		{"plain.csv", "1020", `"1,020"`, `sun:4: "1,020" could be 1020 or 1.020`},
		{"plain.csv", "412.5\n2024-06-21 11:00,1020", "\"412,5\"\n2024-06-21 11:00,1.020", `sun:4: "1.020" could be`},
		{"plain.csv", "W/m2", "kW/m2", `sun:1: the unit of "kW/m2" is unknown`},
		{"plain.csv", "W/m2", "GHI (Wh/m2)", `sun:1: the unit of "GHI (Wh/m2)" is unknown`},
		{"plain.csv", "W/m2", "GHI,DNI (W/m2)", "sun:1: both"},
		{"plain.csv", "time", "when", "sun:2: no header"},
		{"plain.csv", "2024-06-21", "06/07/2024", `sun:2: "06/07/2024 09:00" is not a time`},
		{"pvgis.csv", "W/m2", "kWh/m2", `sun:10: the unit "kWh/m2" is unknown`},
		{"pvgis.csv", "110.0", "", "sun:6: the irradiance is missing"},
		{"pvgis.json", "412.5", "null", "sun:3: the irradiance is missing"},
		{"pvgis.json", "hourly", "monthly", "sun: no table of sunlight"},
		{"nsrdb.csv", "w/m2\n", "lux\n", `sun:2: the unit "lux" is unknown`},
		{"nsrdb.csv", ",GHI,", ",DNI,", "sun:3: there is no column GHI"},
		{"part.epw", "412.5", "9999", "sun:10: the irradiance is 9999, which marks a missing value"},
		{"part.epw", "21,13", "21,15", "sun:12: there is a gap of 2h, from 21 June 12:00"},
	} {
		report := new(source.Report)
		if s := Parse("sun", edited(t, c.file, c.old, c.new), report); s != nil || !strings.HasPrefix(fmt.Sprint(report.Err()), c.want) {
			t.Errorf("%s with %q: got %v, want %s", c.file, c.new, report.Err(), c.want)
		}
	}
}

// Whatever is accepted reads back exactly from its plain form.
func FuzzParse(f *testing.F) {
	for _, name := range files {
		f.Add(edited(f, name))
	}
	f.Fuzz(func(t *testing.T, text string) {
		report := new(source.Report)
		s := Parse("sun", text, report)
		if (s == nil) != report.Failed() {
			t.Fatalf("series %v, error %v", s, report.Err())
		}
		if s == nil {
			return
		}
		if again, _ := parse(t, string(s.Format())); s.Step <= 0 || !again.First.Equal(s.First) || again.Step != s.Step || !slices.Equal(again.Values, s.Values) {
			t.Errorf("%+v reads back as %+v", s, again)
		}
	})
}

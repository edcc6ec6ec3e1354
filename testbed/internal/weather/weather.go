// Package weather reads sunlight from the files that people download (PVGIS, EPW and NSRDB)
// or from a plain CSV file, and writes it as a plain one. docs/energy.md describes them.
package weather

import (
	"strconv"
	"strings"
	"time"

	"saraband/field/energy"
	"saraband/internal/yamlfile/source"
)

const (
	// MaxSize is the limit on a file's bytes.
	MaxSize = 64 * source.MiB
	// Year is the length of a typical year, which has no 29 February.
	Year = 365 * energy.Day

	// typicalYear stands for the years that a typical year's months come from. It is no leap year.
	typicalYear = 2001
	// maxRows keeps the result of [Series.Format] small enough to submit to a server.
	maxRows = 1_000_000
	// maxSpan keeps field time far from the range of a time.Duration.
	maxSpan = 100 * Year
)

// Irradiance is the power of sunlight in W/m².
type Irradiance float64

// A Series is sunlight in equal steps, with no gap. Its times are those of the file's own
// clock, held as if that were UTC.
type Series struct {
	First  time.Time // the start of the first step
	Step   time.Duration
	Values []Irradiance // at least two, and none negative
	// Typical says that the series is a whole typical year, which is meant to repeat.
	Typical bool
}

// End returns the end of the last step.
func (s *Series) End() time.Time { return s.First.Add(time.Duration(len(s.Values)) * s.Step) }

// Parse reads a file of any kind, which it tells from the content. It stops at the first
// error, which it adds to the report, and then returns nil.
func Parse(name, data string, report *source.Report) *Series {
	text, err := source.Text(name, data, report)
	if err != nil {
		report.Errorf(source.Place{Name: name}, "%s", strings.TrimPrefix(err.Error(), name+": "))
		return nil
	}
	r := &reader{name: name, report: report}
	if !r.read(text) {
		return nil
	}
	return r.series()
}

// Format returns a plain CSV file that reads back as the same times and values.
func (s *Series) Format() []byte {
	out := []byte("time,W/m2\n")
	for i, v := range s.Values {
		out = append(s.First.Add(time.Duration(i)*s.Step).AppendFormat(out, time.DateTime), ',')
		out = append(strconv.AppendFloat(out, float64(v), 'g', -1, 64), '\n')
	}
	return out
}

var layouts = []string{
	"2006-1-2 15:04:05", "2006-1-2 15:04", "20060102:1504", "2006-1-2", "2006-1-2 15:04:05Z07:00", "2006-1-2 15:04Z07:00",
	"2006-1-2 15:04:05Z0700", "2006-1-2 15:04:05Z07", "2006-1-2 15:04:05 Z07:00", "2006-1-2 15:04:05 Z0700", "2006-1-2 15:04:05 UTC",
}

var separators = strings.NewReplacer("/", "-", "UTC", "UTC", "T", " ")

// ParseTime reads a date with or without a time of day. The year must come first, since
// nothing says which of 01/02 is the month.
func ParseTime(text string) (time.Time, bool) {
	text = separators.Replace(text)
	for _, layout := range layouts {
		if t, err := time.ParseInLocation(layout, text, time.UTC); err == nil {
			return t, t.Nanosecond() == 0 && t.Year() >= 1800 && t.Year() < 3000
		}
	}
	return time.Time{}, false
}

// FormatTime returns the shortest text for a time that [ParseTime] reads.
func FormatTime(t time.Time) string {
	return strings.TrimSuffix(strings.TrimSuffix(t.Format(time.DateTime), ":00"), " 00:00")
}

// InYear returns the same day and time of day in another year. 29 February may become 1 March.
func InYear(t time.Time, year int) time.Time {
	return time.Date(year, t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), 0, time.UTC)
}

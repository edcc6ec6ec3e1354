package runfile

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/internal/say"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
	"saraband/testbed/internal/weather"
)

const (
	defaultEfficiency = 0.75
	defaultVolts      = 5 // the voltage at which the boards' draws are stated
	minVolts          = 0.1
	maxVolts          = 1000
)

type harvestSection struct {
	File         string   `yaml:"file,short"`
	Efficiency   *float64 `yaml:"efficiency" want:"a share such as 0.75"`
	BatteryVolts *float64 `yaml:"battery_volts"`
	Start        string   `yaml:"start" want:"a date such as 2025-06-01"`
	Repeat       *bool    `yaml:"repeat"`
}

// Weather is what a run's Sun was made from. Changing it does not change the Sun.
type Weather struct {
	// Start is field time 0 by the weather file's clock. A typical year's is in 2001.
	Start        time.Time
	Efficiency   float64
	BatteryVolts float64
	// Table is the sunlight as a plain CSV file.
	Table []byte
}

// SunRounds returns the number of rounds after which a run with virtual agents and no other
// limit ends: those that the sun lasts for, or a year's if it repeats. Without a sun it is zero.
func (s *Spec) SunRounds() int {
	switch {
	case len(s.Sun.Rates) == 0:
		return 0
	case s.Sun.Repeats:
		return int((weather.Year + s.Interval - 1) / s.Interval)
	}
	return int(s.Sun.End() / s.Interval)
}

// harvest resolves the sun, and fits the run's length to it. The nodes must be known.
func (l *loader) harvest(s *Spec) {
	given, section := l.doc.Harvest, l.root.Key("harvest")
	path, key := l.option("harvest", given.File)
	panels := slices.ContainsFunc(s.Nodes, func(n field.Node) bool { return n.Panel > 0 })
	switch {
	case path == "" && given != harvestSection{}:
		key.Errorf("there is no weather file; name one under file, or with --harvest")
		return
	case path == "":
		if panels && !s.External {
			l.report.Warnf(source.Place{Name: cmp.Or(l.file, l.flags.Nodes)}, "panel_watts does nothing without sunlight; name a weather file under harvest, or with --harvest")
		}
		return
	}
	if path = l.locate(path, l.flags.Harvest, sunFileName); path == "" {
		return
	}
	if s.ReplanOnDeath {
		key.Errorf("does not go with replan: death, since the sun brings flat nodes back; remove that, and shorten interval to plan more often")
	}
	if !panels && len(s.Nodes) > 0 && !l.inSweep {
		l.report.Warnf(key.Place(), "no node has a panel, so nothing is harvested; give panel_watts under defaults, or as a column of the node file")
	}
	w := &Weather{Efficiency: yamlfile.Or(given.Efficiency, defaultEfficiency), BatteryVolts: yamlfile.Or(given.BatteryVolts, defaultVolts)}
	checkShare(w.Efficiency, section.Key("efficiency"), defaultEfficiency)
	if !(w.BatteryVolts >= minVolts && w.BatteryVolts <= maxVolts) {
		section.Key("battery_volts").Errorf("must be from %g to %d volts, not %g", minVolts, maxVolts, w.BatteryVolts)
	}
	data, err := source.ReadString(path, weather.MaxSize)
	if err != nil {
		key.Errorf("%v", err)
		return
	}
	series := weather.Parse(path, data, l.report)
	if series == nil {
		return
	}
	repeats := yamlfile.Or(given.Repeat, series.Typical)
	var ok bool
	if w.Start, ok = harvestStart(given.Start, section.Key("start"), path, series, repeats); !ok {
		return
	}
	w.Table = series.Format()
	s.Weather = w
	s.Sun = energy.Harvest{Start: series.First.Sub(w.Start), Step: series.Step, Repeats: repeats, Rates: make([]energy.Draw, len(series.Values))}
	for i, g := range series.Values {
		s.Sun.Rates[i] = energy.Draw(float64(g) * 24 * w.Efficiency / w.BatteryVolts)
	}
	l.fitToSun(s, path, key)
}

// harvestStart returns the time in the series that is field time 0.
func harvestStart(text string, at yamlfile.Key, path string, series *weather.Series, repeats bool) (time.Time, bool) {
	if text == "" {
		return series.First, true
	}
	written, ok := weather.ParseTime(text)
	if !ok {
		at.Errorf("%s is not a date; write one such as 2025-06-01, or 2025-06-01 06:00", source.Quote(text))
		return written, false
	}
	first, end := series.First, series.End()
	starts := []time.Time{weather.InYear(written, written.Year())} // this drops a zone
	if series.Typical || repeats && end.Equal(first.AddDate(1, 0, 0)) {
		starts = append(starts, weather.InYear(written, first.Year()), weather.InYear(written, first.Year()+1))
	}
	for _, start := range starts {
		if !start.Before(first) && start.Before(end) {
			return start, true
		}
	}
	at.Errorf("%s is outside %s, which runs from %s to %s; choose a date between those, or remove start",
		text, path, weather.FormatTime(first), weather.FormatTime(end))
	return written, false
}

// fitToSun refuses a run that outlasts its sun, and limits one that might never end.
func (l *loader) fitToSun(s *Spec, path string, key yamlfile.Key) {
	most, lasts := s.SunRounds(), s.Sun.End()
	ends := fmt.Sprintf("%s ends at %s, on day %s of the run", path, weather.FormatTime(s.Weather.Start.Add(lasts)), say.Day(energy.Days(lasts)))
	const fix = "give a longer file or an earlier harvest.start, or set harvest.repeat: true"
	switch {
	case s.Sun.Repeats && (s.External || s.Rounds > 0):
	case s.Sun.Repeats:
		s.Rounds = most
		l.report.Warnf(key.Place(), "the sun could keep the field alive for ever, so the run ends after a year, at %s; set rounds for another length", say.Count(most, "round"))
	case most == 0:
		key.Errorf("%s, before the first round of %v is over; shorten interval, %s", ends, say.Duration(s.Interval), fix)
	case s.Rounds > most:
		key.Errorf("the run of %d rounds outlasts the weather: %s; lower rounds to %d, %s", s.Rounds, ends, most, fix)
	case s.Rounds > 0:
	case !s.External:
		s.Rounds = most
		l.report.Warnf(key.Place(), "%s, so the run ends there, at %s; set rounds for a shorter one", ends, say.Count(most, "round"))
	case s.TimeLimit == 0 || float64(s.TimeLimit)/float64(s.Pace) > float64(most):
		l.report.Warnf(key.Place(), "%s, and modelled batteries harvest nothing after that; set rounds, %s", ends, fix)
	}
}

// resolvedHarvest names the weather file, or else identifies its content, so that the
// settings of runs under different skies differ.
func (s *Spec) resolvedHarvest(withFile bool) object {
	w := s.Weather
	file := member{"sha256", fmt.Sprintf("%x", sha256.Sum256(w.Table))}
	if withFile {
		file = member{"file", sunFileName}
	}
	return object{file, {"efficiency", w.Efficiency}, {"battery_volts", w.BatteryVolts}, {"start", weather.FormatTime(w.Start)}, {"repeat", s.Sun.Repeats}}
}

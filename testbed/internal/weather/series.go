package weather

import (
	"slices"
	"time"

	"saraband/field/energy"
	"saraband/internal/say"
	"saraband/internal/yamlfile/source"
)

// series checks that the samples are evenly spaced, and joins them. It returns nil after an error.
func (r *reader) series() *Series {
	typical := r.kind == epw || r.kind == pvgisTypical || mixesYears(r.samples)
	if typical {
		r.samples = slices.DeleteFunc(r.samples, func(s sample) bool { return isLeapDay(s.at) })
		for i, s := range r.samples {
			r.samples[i].at = InYear(s.at, typicalYear)
		}
	}
	if len(r.samples) < 2 {
		r.fail(0, "there are fewer than two rows of sunlight; give at least two, so that their spacing is known")
		return nil
	}
	show := FormatTime
	if typical {
		show = func(t time.Time) string { return t.Format("2 January 15:04") }
	}
	s := &Series{First: r.samples[0].at, Step: usualStep(r.samples), Values: []Irradiance{r.samples[0].value}}
	for i, row := range r.samples[1:] {
		before := r.samples[i]
		due := before.at.Add(s.Step)
		switch gap := row.at.Sub(due); {
		case !row.at.After(before.at):
			r.fail(row.line, "%s is not after %s on line %d; sort the rows by time and remove repeats, and use a clock with no summer time",
				show(row.at), show(before.at), before.line)
			return nil
		case r.kind == nsrdb && gap == energy.Day && isLeapDay(due) && s.Step <= time.Hour && len(s.Values) >= int(gap/s.Step):
			r.report.Warnf(source.Place{Name: r.name, Line: row.line}, "29 February is left out, so it gets the sun of the day before; NSRDB includes it on request")
			s.Values = append(s.Values, s.Values[len(s.Values)-int(gap/s.Step):]...)
		case gap > 0:
			r.fail(row.line, "there is a gap of %v, from %s to %s; add the missing rows, one every %v, or cut the file there",
				say.Duration(gap), show(due), show(row.at), say.Duration(s.Step))
			return nil
		case gap < 0:
			r.fail(row.line, "%s is only %v after the row before, and most rows are %v apart; space them evenly",
				show(row.at), say.Duration(s.Step+gap), say.Duration(s.Step))
			return nil
		}
		s.Values = append(s.Values, row.value)
	}
	if len(s.Values) > maxRows || s.Step > maxSpan/time.Duration(len(s.Values)) {
		r.fail(0, "the limits are %d rows and %d years; keep only the years that the run needs, or average the rows by the hour", maxRows, maxSpan/Year)
		return nil
	}
	if r.kind != plain { // PVGIS stamps an hour at about ten past, and NSRDB at half past
		s.First = s.First.Truncate(min(s.Step, time.Hour))
	}
	if s.Typical = typical && s.End().Sub(s.First) == Year; typical && !s.Typical {
		r.report.Warnf(source.Place{Name: r.name}, "this typical year runs only from %s to %s, so it does not repeat; download it again if it was cut short",
			show(s.First), show(s.End()))
	}
	return s
}

func isLeapDay(t time.Time) bool { return t.Month() == time.February && t.Day() == 29 }

// mixesYears reports whether the samples go once from January to December, with months of different years.
func mixesYears(samples []sample) (mixes bool) {
	for i := 1; i < len(samples); i++ {
		a, b := samples[i-1].at, samples[i].at
		if b.Month() < a.Month() || b.Month() == a.Month() && b.Year() != a.Year() {
			return false
		}
		mixes = mixes || a.Year() != b.Year()
	}
	return mixes && samples[0].at.Month() == time.January && samples[len(samples)-1].at.Month() == time.December
}

// usualStep is the median time between samples, so that an error names the row that is odd.
func usualStep(samples []sample) time.Duration {
	var steps []time.Duration
	for i, s := range samples[1:] {
		if step := s.at.Sub(samples[i].at); step > 0 {
			steps = append(steps, step)
		}
	}
	if len(steps) == 0 {
		return 0
	}
	slices.Sort(steps)
	return steps[(len(steps)-1)/2]
}

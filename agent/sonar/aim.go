package sonar

import (
	"cmp"
	"slices"

	"saraband/field"
	"saraband/field/geom"
)

// Aim returns the directions in which the devices sense. It is true only of settings that pass [Check].
func Aim(configs []Config) field.Aim {
	var beams []geom.Beam
	var total geom.Degrees
	directional, widthsKnown := false, true
	for _, c := range configs {
		width := c.width()
		if c.Heading != nil {
			beams = append(beams, geom.Beam{Heading: c.Heading.Compass(), Width: width}) // as a node file has it
		}
		// Only a program's device may sense all round without saying so.
		directional = directional || width > 0 || c.Driver != program
		total, widthsKnown = total+width, widthsKnown && width > 0
	}
	switch {
	case beams != nil:
		return field.Aim{Beams: geom.NewBeams(beams...)}
	case !widthsKnown && total < geom.FullCircle:
		return field.Aim{Directional: directional}
	}
	return field.Aim{Directional: directional, MaxShare: min(1, float64(total/geom.FullCircle))}
}

// width is zero if neither the settings nor the maker give one.
func (c Config) width() geom.Degrees {
	p, _ := c.part()
	return *cmp.Or(c.BeamWidth, &p.beam)
}

// checkBeam checks the heading and width of a known model, which is one of the node's devices.
func (c Config) checkBeam(all []Config, errorf errorFunc) {
	if w := c.BeamWidth; w != nil && !(*w > 0 && *w <= geom.FullCircle) {
		errorf("beam_width", "expected degrees above 0 and at most 360, found %v", *w)
	}
	aimed := slices.IndexFunc(all, func(other Config) bool { return other.Heading != nil })
	switch h := c.Heading; {
	case h == nil && aimed >= 0:
		errorf("heading", "sonar %d has a heading, so this one needs its own, in degrees clockwise from north", aimed+1)
	case h == nil:
	case !(*h >= -geom.FullCircle && *h <= geom.FullCircle):
		errorf("heading", "expected degrees clockwise from north, from -360 to 360, found %v", *h)
	case c.BeamWidth == nil && c.width() == 0:
		errorf("beam_width", "a heading needs a width, and the %s driver has no maker's figure; "+
			"give the beam's full width in degrees, as measured at the largest radius", c.Driver)
	}
}

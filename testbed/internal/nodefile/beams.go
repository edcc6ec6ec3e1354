package nodefile

import (
	"fmt"
	"strconv"
	"strings"

	"saraband/field/geom"
	"saraband/internal/yamlfile/source"
)

// aim holds the traits that make a node's beams. They are kept apart, because each
// is inherited on its own: a device may give the width, and a row the heading.
type aim struct {
	heading geom.Degrees
	faces   bool // a heading was given
	count   int
	width   geom.Degrees
	angles  string // if not empty, it replaces count
}

func (a aim) beams() geom.Beams {
	heading := a.heading.Compass()
	switch listed, _ := parseBeamAngles(a.angles, a.width); {
	case len(listed) > 0:
		for i := range listed {
			listed[i].Heading = (heading + listed[i].Heading).Compass()
		}
		return geom.NewBeams(listed...)
	case a.width < geom.FullCircle:
		return geom.EvenBeams(heading, min(max(a.count, 1), geom.MaxBeams), a.width) // Check reports any other count
	case a.faces:
		return geom.EvenBeams(heading, 1, geom.FullCircle)
	}
	return geom.Beams{}
}

// aimOf is the inverse of [aim.beams]. What need not be written is left zero.
func aimOf(beams geom.Beams) aim {
	list := beams.List()
	if len(list) == 0 {
		return aim{}
	}
	even := aim{heading: list[0].Heading, faces: true, count: len(list), width: list[0].Width}
	if even.beams() == beams {
		return even
	}
	var angles []string
	for _, b := range list {
		angles = append(angles, formatFloat(b.Heading)+":"+formatFloat(b.Width))
	}
	return aim{angles: strings.Join(angles, " ")}
}

// parseBeamAngles reads a list such as "0 -45 45:90". Each item is an angle from the
// heading, and may have a width of its own after a colon.
func parseBeamAngles(text string, width geom.Degrees) (beams []geom.Beam, err error) {
	for item := range strings.FieldsSeq(text) {
		parts, values := strings.SplitN(item, ":", 2), []geom.Degrees{0, width}
		for i, part := range parts {
			value, err := strconv.ParseFloat(part, 64)
			if err != nil {
				return nil, fmt.Errorf(`expected angles with spaces between them, such as "0 -45 45", or with widths "0:30 90:60", found %s`, source.Quote(item))
			}
			values[i] = geom.Degrees(value)
		}
		if len(beams) == geom.MaxBeams {
			return nil, fmt.Errorf("there are more than the limit of %d beams", geom.MaxBeams)
		}
		beams = append(beams, geom.Beam{Heading: values[0], Width: values[1]})
	}
	if err := geom.NewBeams(beams...).Check(); err != nil {
		return nil, err
	}
	return beams, nil
}

package nodefile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"saraband/field"
	"saraband/field/geo"
)

// Format returns nodes as CSV that [Parse] reads back exactly, except for their
// energy models. Device names must need no quoting. Beams and position errors get
// columns, after the others, only if some node has them.
//
// If any id could be mistaken for a formula, a comment, a total or padding, all ids
// are percent-encoded, and their column is named escaped_id.
func Format(nodes []field.Node) []byte { return FormatIn(nil, nodes) }

// FormatIn is [Format] with positions in degrees, to 0.1 mm, unless frame is nil.
func FormatIn(frame *geo.Frame, nodes []field.Node) []byte {
	idColumn := colID
	if slices.ContainsFunc(nodes, func(n field.Node) bool { return escape(n.ID) != string(n.ID) }) {
		idColumn = colEscapedID
	}
	prototypes := make([]Prototype, len(nodes))
	for i, n := range nodes {
		prototypes[i] = Prototype{n, aimOf(n.Beams)}
	}
	columns := []writtenColumn{
		{idColumn, func(p *Prototype) string { return escape(p.ID) }},
		{colX, func(p *Prototype) string { return formatFloat(p.Position.X) }},
		{colY, func(p *Prototype) string { return formatFloat(p.Position.Y) }},
		{colClass, func(p *Prototype) string { return string(p.Class) }},
	}
	if frame != nil {
		columns[1] = writtenColumn{colLat, func(p *Prototype) string { return formatFloat(frame.Locate(p.Position).Rounded(9).Lat) }}
		columns[2] = writtenColumn{colLon, func(p *Prototype) string { return formatFloat(frame.Locate(p.Position).Rounded(9).Lon) }}
	}
	var optional []writtenColumn
	for _, tr := range traits {
		if tr.stated == nil {
			columns = append(columns, writtenColumn{tr.column, tr.format})
		} else {
			optional = append(optional, writtenColumn{tr.column, tr.format})
		}
	}
	columns = append(columns, writtenColumn{colDevice, func(p *Prototype) string { return p.Device }})
	for _, c := range append(optional, writtenColumn{colBeamAngles, func(p *Prototype) string { return p.aim.angles }}) {
		if slices.ContainsFunc(prototypes, func(p Prototype) bool { return c.cell(&p) != "" }) {
			columns = append(columns, c)
		}
	}

	var out []byte
	for _, c := range columns {
		out = append(append(out, c.name...), ',')
	}
	out[len(out)-1] = '\n'
	for i := range prototypes {
		for _, c := range columns {
			out = append(append(out, c.cell(&prototypes[i])...), ',')
		}
		out[len(out)-1] = '\n'
	}
	return out
}

type writtenColumn struct {
	name column
	cell func(*Prototype) string
}

func (tr trait) format(p *Prototype) string {
	if tr.stated != nil && !tr.stated(p) {
		return ""
	}
	return formatFloat(tr.get(p))
}

func formatFloat[T ~float64](value T) string {
	if text := strconv.FormatFloat(float64(value), 'f', -1, 64); len(text) <= 24 {
		return text
	}
	return strconv.FormatFloat(float64(value), 'e', -1, 64)
}

func escape(id field.NodeID) string {
	var out strings.Builder
	for i, c := range string(id) {
		plain := unicode.IsLetter(c) || unicode.IsDigit(c) || i > 0 && strings.ContainsRune("-_.:/", c)
		if plain && (i > 0 || !isSummary(string(id))) {
			out.WriteRune(c)
			continue
		}
		for _, b := range []byte(string(c)) {
			fmt.Fprintf(&out, "%%%02X", b)
		}
	}
	return out.String()
}

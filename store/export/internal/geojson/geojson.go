// Package geojson writes a round as a map: the area, the disks and the nodes.
package geojson

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
)

// common holds the properties of every feature, since a GIS shows no file-level ones.
type common struct {
	Kind  string        `json:"kind"` // area, disk or node
	Run   history.RunID `json:"run_id"`
	Round int           `json:"round"`
	Day   float64       `json:"day"`
}

type areaProperties struct {
	common
	Coverage float64 `json:"coverage"`
}

type nodeProperties struct {
	common
	Node          field.NodeID         `json:"node"`
	State         history.State        `json:"state"`
	Radius        geom.Metres          `json:"radius"`
	OfferedRadius geom.Metres          `json:"offered_radius"`
	Charge        energy.MilliampHours `json:"energy_mah"`
	X             geom.Metres          `json:"x"`
	Y             geom.Metres          `json:"y"`
}

// writer streams features, a line for each. It keeps its first error.
type writer struct {
	out       *bufio.Writer
	place     Placement
	separator string
	err       error
}

// Write writes a FeatureCollection, in the order in which to draw it. With an
// EPSG code it has the "crs" member of GeoJSON 2008, which RFC 7946 dropped and
// GDAL still reads.
func Write(out io.Writer, run history.Run, round *history.Round, place Placement) error {
	w := &writer{out: bufio.NewWriter(out), place: place}
	fmt.Fprint(w.out, `{"type":"FeatureCollection",`)
	if place.Frame == nil {
		fmt.Fprintf(w.out, `"crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::%d"}},`, place.EPSG)
	}
	fmt.Fprint(w.out, `"features":[`)

	about := func(kind string) common { return common{kind, run.ID, round.Number, energy.Days(round.Start)} }
	describe := func(kind string, n history.NodeRound) json.RawMessage {
		return encode(w, nodeProperties{about(kind), n.Node, n.State, n.Radius, n.OfferedRadius, n.Charge, n.Position.X, n.Position.Y})
	}
	// Pieces share edges, which the parts of one MultiPolygon may not.
	for _, piece := range run.Area {
		w.polygon(encode(w, areaProperties{about("area"), round.Coverage}), piece)
	}
	for _, n := range round.Nodes {
		if n.State == history.Awake && n.Radius > 0 {
			w.polygon(describe("disk", n), circle(n.Position, n.Radius))
		}
	}
	for _, n := range round.Nodes {
		w.feature(describe("node", n), encode(w, geometry[position]{"Point", place.rounded(place.position(n.Position))}))
	}
	if w.err != nil {
		return w.err
	}
	fmt.Fprint(w.out, "\n]}\n")
	return w.out.Flush()
}

func (w *writer) polygon(properties json.RawMessage, outline geom.Polygon) {
	switch parts, err := w.place.polygons(outline); {
	case err != nil:
		w.err = err
	case len(parts) == 1:
		w.feature(properties, encode(w, geometry[[][]position]{"Polygon", parts[0]}))
	case len(parts) > 1:
		w.feature(properties, encode(w, geometry[[][][]position]{"MultiPolygon", parts}))
	}
}

func (w *writer) feature(properties, shape json.RawMessage) {
	if w.err == nil {
		_, w.err = fmt.Fprintf(w.out, "%s\n"+`{"type":"Feature","properties":%s,"geometry":%s}`, w.separator, properties, shape)
		w.separator = ","
	}
}

func encode[T any](w *writer, value T) json.RawMessage {
	text, err := json.Marshal(value)
	if w.err == nil {
		w.err = err
	}
	return text
}

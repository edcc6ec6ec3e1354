// Package geojson writes a round as a map: the area, the footprints, the walls and the nodes.
package geojson

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
	"saraband/field/history"
)

// properties describe a feature. Each names the run and the round, since a GIS shows no
// file-level properties.
type properties struct {
	Kind            string        `json:"kind"` // area, disk, footprint, wall or node
	Run             history.RunID `json:"run_id"`
	Round           int           `json:"round"`
	Day             float64       `json:"day"`
	Coverage        *float64      `json:"coverage,omitempty"` // of the area
	*nodeProperties               // of a disk, a footprint or a node
}

type nodeProperties struct {
	Node          field.NodeID         `json:"node"`
	State         history.State        `json:"state"`
	Radius        geom.Metres          `json:"radius"`
	OfferedRadius geom.Metres          `json:"offered_radius"`
	Charge        energy.MilliampHours `json:"energy_mah"`
	X             geom.Metres          `json:"x"`
	Y             geom.Metres          `json:"y"`
	PositionError geom.Metres          `json:"position_error,omitempty"`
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

	area := properties{Kind: "area", Run: run.ID, Round: round.Number, Day: energy.Days(round.Start), Coverage: &round.Coverage}
	describe := func(kind string, n history.NodeRound) properties {
		node := nodeProperties{n.Node, n.State, n.Radius, n.OfferedRadius, n.Charge, n.Position.X, n.Position.Y, n.PositionError}
		return properties{Kind: kind, Run: area.Run, Round: area.Round, Day: area.Day, nodeProperties: &node}
	}
	// Pieces share edges, which the parts of one MultiPolygon may not.
	for _, piece := range run.Area {
		w.polygon(area, piece)
	}
	awake, sensors := sensing(run, round)
	for i, view := range run.Walls.Views(run.Area, sensors) {
		if view.Limited {
			w.polygon(describe("footprint", awake[i]), footprint(sensors[i].Disk, view)...)
		} else {
			w.polygon(describe("disk", awake[i]), circle(sensors[i].Centre, sensors[i].Radius))
		}
	}
	for _, wall := range run.Walls {
		about := properties{Kind: "wall", Run: area.Run, Round: area.Round, Day: area.Day}
		if parts := place.lines(wall); len(parts) == 1 {
			writeFeature(w, about, "LineString", parts[0])
		} else {
			writeFeature(w, about, "MultiLineString", parts)
		}
	}
	for _, n := range round.Nodes {
		writeFeature(w, describe("node", n), "Point", place.rounded(place.position(n.Position)))
	}
	if w.err != nil {
		return w.err
	}
	fmt.Fprint(w.out, "\n]}\n")
	return w.out.Flush()
}

func (w *writer) polygon(about properties, outlines ...geom.Polygon) {
	var parts [][][]position
	for _, outline := range outlines {
		placed, err := w.place.polygons(outline)
		parts, w.err = append(parts, placed...), cmp.Or(w.err, err)
	}
	switch {
	case len(parts) == 1:
		writeFeature(w, about, "Polygon", parts[0])
	case len(parts) > 1:
		writeFeature(w, about, "MultiPolygon", parts)
	}
}

func writeFeature[C position | []position | [][]position | [][][]position](w *writer, about properties, geometry string, coordinates C) {
	const format = "%s\n" + `{"type":"Feature","properties":%s,"geometry":{"type":%q,"coordinates":%s}}`
	aboutText, aboutErr := json.Marshal(about)
	coordinatesText, coordinatesErr := json.Marshal(coordinates)
	w.err = cmp.Or(w.err, aboutErr, coordinatesErr)
	if w.err == nil {
		_, w.err = fmt.Fprintf(w.out, format, w.separator, aboutText, geometry, coordinatesText)
		w.separator = ","
	}
}
